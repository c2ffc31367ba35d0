#include "engine/runner.hpp"
#include "problems/catalogue.hpp"
#include "support/text.hpp"
#include "wolfcore/wolfcore.hpp"

namespace wolfcore {
namespace {

using Rows = std::vector<std::vector<double>>;

Result solve(const Method& method, const ProblemData& problem, const RunSettings& settings,
             const Execution& execution) {
  if (settings.options.penalty && !problem.objective->has_outputs()) {
    refuse("penalty was given, but the problem has no constraints");
  }
  Driver driver(configure(method.name, method.parameters), Space(problem.variables), problem.repair,
                settings);
  Runner runner(driver, problem.objective, execution.threads);
  const bool watched = static_cast<bool>(execution.callback);
  while (!driver.done()) {
    runner.advance(kInfinity, watched);
    if (watched && execution.callback(driver.result())) driver.stop(Status::callback);
  }
  return driver.result();
}

std::size_t row_length(const char* name, const Rows& rows, std::size_t count) {
  if (rows.empty()) return 0;
  if (rows.size() != count) refuse(name, " has ", rows.size(), " rows for ", count, " points");
  for (std::size_t i = 0; i < count; ++i) {
    if (rows[i].size() == rows[0].size()) continue;
    refuse(name, "[", i, "] has ", rows[i].size(), " entries, but the first row has ",
           rows[0].size());
  }
  return rows[0].size();
}

}  // namespace

Result minimize(const Method& method, const Problem& problem, const Options& options,
                const Execution& execution) {
  return solve(method, problem.data(), {options, false}, execution);
}

Result maximize(const Method& method, const Problem& problem, const Options& options,
                const Execution& execution) {
  return solve(method, problem.data(), {options, true}, execution);
}

Run::Run(const Method& method, const std::vector<Variable>& variables, const Options& options)
    : driver_(std::make_unique<Driver>(configure(method.name, method.parameters), Space(variables),
                                       nullptr, RunSettings{options})) {}

Run::Run(Run&&) noexcept = default;
Run& Run::operator=(Run&&) noexcept = default;
Run::~Run() = default;

bool Run::done() const {
  driver_->look_ahead();
  return driver_->done();
}

Result Run::result() const { return driver_->result(); }

Rows Run::ask() {
  const Span span = driver_->ask();
  Rows rows(span.size(), std::vector<double>(driver_->points().dim()));
  for (std::size_t k = 0; k < rows.size(); ++k)
    driver_->points().get(span.first + k, rows[k].data());
  return rows;
}

void Run::tell(const std::vector<double>& values, const Rows& inequalities,
               const Rows& equalities) {
  if (values.size() < driver_->awaited()) {
    refuse("tell() got ", values.size(), " values for ", driver_->awaited(), " points");
  }
  const OutputCounts told{row_length("inequalities", inequalities, values.size()),
                          row_length("equalities", equalities, values.size())};
  std::vector<Outputs> outputs(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    outputs[i].told = told;
    outputs[i].tolerances.resize(told.equalities);
    if (!inequalities.empty()) outputs[i].inequalities = inequalities[i];
    // The caller has taken the tolerance off, and the sign is lost.
    for (std::size_t k = 0; k < told.equalities; ++k) {
      outputs[i].equalities.push_back(std::max(equalities[i][k], 0.0));
    }
  }
  driver_->tell(values.size(), {values.data(), outputs.data()});
}

}  // namespace wolfcore
