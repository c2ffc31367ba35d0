// The default for several objectives. Models choose the first points, and then the portfolio of
// cheap searches goes on from all points so far.
#include <cmath>

#include "algorithms/common/unit_box_adapter.hpp"
#include "algorithms/fronts/auto/front_model.hpp"
#include "algorithms/fronts/auto/noise_check.hpp"
#include "algorithms/fronts/auto/portfolio.hpp"
#include "algorithms/fronts/methods.hpp"

namespace wolfcore::fronts {
namespace {

using search::Batch;
using search::Rows;

// A front has room for several new points, so they do as well as one at a time, for fewer fits.
constexpr std::size_t kModelBatch = 4;
// The portfolio begins with so many points.
constexpr std::size_t kFirstPoints = 24;
constexpr std::size_t kIterationSize = 100;
constexpr double kTinySpace = 100;

// How many points the models choose. A point costs them milliseconds, and more with each variable.
// A large budget shows that evaluations are cheap, so there the number falls smoothly to none.
double model_allowance(double budget, double dim) {
  constexpr double kBase = 120;
  constexpr double kPerVariable = 6;
  constexpr double kMostCoordinates = 25'000;
  constexpr double kSmallBudgetPerVariable = 30;
  constexpr double kSmallBudget = 600;
  const double most = std::min(kBase + kPerVariable * dim, kMostCoordinates / dim);
  const double fade = std::max(kSmallBudget, kSmallBudgetPerVariable * dim) / std::max(budget, 1.0);
  return most * std::min(1.0, fade * fade);
}

// Whether it has so few points that all may as well be evaluated, and each only once.
bool is_tiny(const search::Cube& cube) {
  double points = 1;
  for (const double grid : cube.grid) points *= grid > 0 ? std::round(1 / grid) : kInfinity;
  return points <= kTinySpace;
}

class ParetoAuto final : public search::Search {
 public:
  ParetoAuto(search::Context& context, std::size_t starts)
      : Search(context),
        starts_(starts),
        model_(context),
        portfolio_(context),
        noise_check_(context) {}

  search::SearchStatus propose(Batch& batch, const search::Request& request) override {
    if (!begun_) adopt_known_rows();
    batch.wants_outputs = true;
    const bool checks = noise_check_.due() && !is_tiny(cube_);
    const std::size_t wanted = own_batch_size(checks);
    from_portfolio_ = wanted == 0;
    if (from_portfolio_) {
      if (!context_.observations().full()) context_.discard_observations();
      return portfolio_.propose(batch, request);
    }

    const std::size_t size = rounded_up(wanted, context_.batch_size);
    append_points(batch, size - (checks ? 1 : 0), context_.observations().pending());
    if (checks) noise_check_.propose(batch);
    return search::SearchStatus::running;
  }

  void propose_aside(Batch& aside, const Rows& pending) override {
    append_points(aside, 1, pending);
  }

  void accept(const Batch& batch) override {
    if (batch.outputs.size() != batch.size()) return;  // only in a damaged file
    if (from_portfolio_) portfolio_.accept(batch);
    Member member;
    for (std::size_t i = 0; i < batch.size() && (!from_portfolio_ || noise_check_.open()); ++i) {
      member.x.assign(batch[i], batch[i] + dim_);
      member.set_outcome(batch.scores[i], batch.outputs[i]);
      if (i + batch.repeats >= batch.size()) {
        noise_check_.accept(member);
        continue;
      }
      if (!from_portfolio_) adopt(member);
      if (batch.repeats == 0 && (begun_ || i >= starts_)) noise_check_.offer(member);
    }
    begun_ = true;
  }

  void receive(const Vector& point, const Score& score, const Outputs& outputs) override {
    Member member;
    member.x = point;
    member.set_outcome(score, outputs);
    adopt(member);
  }

  void state(Serializer& serializer) override {
    serializer.fields(model_, portfolio_, noise_check_, modelled_, adopted_, begun_,
                      from_portfolio_);
  }

 private:
  // Their maximiser cannot hit an equality, and the keys of a permutation have no useful distance.
  [[nodiscard]] bool suits_models() const {
    const search::Observations& observations = context_.observations();
    for (std::size_t row = 0; row < observations.size(); ++row) {
      if (!observations.outputs(row).equalities.empty()) return false;
    }
    return cube_.permutations.empty();
  }

  [[nodiscard]] bool models_are_due() const {
    // Unlike the evolution, they never repeat a point, and so they finish a tiny space.
    const double allowance =
        model_allowance(is_tiny(cube_) ? 0 : context_.budget(), context_.per_dim(1));
    return static_cast<double>(modelled_ + kModelBatch) <= allowance &&
           !context_.observations().full() && suits_models();
  }

  // 0 if it is the portfolio's turn. The first batch has room for a whole earlier front as x0.
  [[nodiscard]] std::size_t own_batch_size(bool checks) const {
    const auto lacking = [this](std::size_t wanted) { return wanted - std::min(wanted, adopted_); };
    if (!begun_) return std::max({starts_, kModelBatch, lacking(FrontModel::design_size(dim_))});
    if (models_are_due()) return kModelBatch;
    if (portfolio_.size() < 2) return kFirstPoints;
    return std::max<std::size_t>(lacking(kFirstPoints), checks ? 1 : 0);
  }

  void append_points(Batch& batch, std::size_t count, const Rows& pending) {
    const std::size_t rows = context_.observations().size();
    // Each pending point enlarges the models, and a user's own points replace the first batch.
    const std::size_t room = kIterationSize - std::min(kIterationSize, pending.size());
    if (models_are_due() && (begun_ || starts_ < count)) {
      model_.propose(batch, std::min(count, room), pending);
      modelled_ += std::min(count, room);
      batch.proposed_by(rows < FrontModel::design_size(dim_) ? "design" : "model");
    }
    while (batch.size() < count && adopted_ >= kFirstPoints && portfolio_.size() >= 2) {
      portfolio_.propose_aside(batch, pending);
    }
    search::append_uniform(batch, count - batch.size(), context_.random);
    batch.proposed_by("uniform");
  }

  void adopt(const Member& member) {
    portfolio_.adopt(member);
    adopted_ += 1;
  }

  // They were observed before this search was built.
  void adopt_known_rows() {
    const search::Observations& observations = context_.observations();
    for (std::size_t row = 0; row < observations.size(); ++row) {
      const Vector point(observations.points()[row], observations.points()[row] + dim_);
      if (std::all_of(point.begin(), point.end(), [](double x) { return x == search::clip(x); })) {
        receive(point, observations.scores()[row], observations.outputs(row));
      }
    }
  }

  std::size_t starts_;
  FrontModel model_;
  Portfolio portfolio_;
  NoiseCheck noise_check_;
  std::size_t modelled_ = 0;     // the points that the models were asked for
  std::size_t adopted_ = 0;      // by the portfolio
  bool begun_ = false;           // the first batch has come back
  bool from_portfolio_ = false;  // the open batch
};

}  // namespace

Blueprint configure_pareto_auto(ParameterReader& read) {
  const std::size_t batch_size = read.has("batch_size") ? read.count("batch_size", 1, 1) : 1;
  const auto for_starts = [batch_size](std::size_t count) {
    search::Recipe recipe;
    const std::size_t iteration = rounded_up(std::max(kIterationSize, count), batch_size);
    recipe.pop_size = [iteration](std::size_t /*dim*/) { return iteration; };
    recipe.counted_iterations = recipe.reads_outputs = recipe.keeps_observations = true;
    recipe.copies = 8;
    recipe.batch_size = batch_size;
    recipe.build = [count](search::Context& context,
                           const Rows& /*starts*/) -> std::unique_ptr<search::Search> {
      return std::make_unique<ParetoAuto>(context, count);
    };
    return search::unit_box_blueprint(recipe);
  };
  Blueprint blueprint = for_starts(0);
  blueprint.build = [for_starts](const Setup& setup) {
    return for_starts(setup.starts.size()).build(setup);
  };
  blueprint.default_iterations = 200;
  blueprint.caches_by_default = blueprint.is_default = blueprint.learns_from_rows = true;
  return for_fronts(blueprint, read);
}

}  // namespace wolfcore::fronts
