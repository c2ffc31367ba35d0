#include "algorithms/fronts/auto/portfolio.hpp"

#include <cmath>

namespace wolfcore::fronts {
namespace {

// When a solver may be used, as shares of the run's budget, and what a task must at least get.
struct TaskLimits {
  double from, budget, least_per_dim;
};
constexpr std::array<TaskLimits, kSolvers> kTaskLimits{
    {{0.15, 0.2, 3}, {0.25, 0.15, 100}, {0.2, 0.35, 60}}};
constexpr double kLastTask = 0.65;

}  // namespace

void Portfolio::SolverHistory::state(Serializer& serializer) {
  serializer.fields(tasks, patience, pause);
  serializer.lists(pushed);
}

Portfolio::Portfolio(search::Context& context)
    : Search(context), evolution_(context), filler_(context), corrector_(context) {}

std::size_t Portfolio::population_size() const {
  const double directions =
      std::max(1.0, static_cast<double>(evolution_.scale().objective_count) - 1);
  const double wanted = 0.35 * std::sqrt(context_.budget() * directions);
  return static_cast<std::size_t>(std::min(std::max(16.0, wanted), 100.0));
}

// n evenly spread points of a front with d dimensions miss about n^(-1/d) / 2 of its hypervolume.
// This is what one more would gain, if most of the evaluations that are left went to filling.
double Portfolio::filling_pace() const {
  const double d = std::max(1.0, static_cast<double>(evolution_.scale().objective_count) - 1);
  const double n =
      1 + 0.3 * static_cast<double>(filler_.size()) + 0.7 * std::max(0.0, context_.left());
  return 0.5 / (d * n * math::pow(n, 1 / d));
}

// Filling comes late: a front that moves on wastes it, and its points make a population too alike.
double Portfolio::filling_share(double progress) {
  const bool due = progress > 0.95 || (progress > 0.4 && filling_pace() > evolution_.pace());
  const double share = due ? 0.85 : pushed_ ? 0.5 : 0;
  pushed_ = false;
  return share * std::min(1.0, 0.2 + 1.5 * filler_success_);
}

// SQP finds each end first. Then it takes turns between the inside and the ends, as CMA-ES does.
std::size_t Portfolio::next_axis(Solver solver) const {
  const std::size_t inside = evolution_.scale().objective_count;
  const std::size_t turn = histories_[solver].tasks;
  if (solver == kSweep) return inside;
  if (solver == kCma) return (turn + inside) % (inside + 1);
  if (turn < inside) return turn;
  return (turn - inside) % 2 == 0 ? inside : (turn - inside) / 2 % inside;
}

// The leader at that end. For the inside, one near the middle and far from earlier tasks.
const Member& Portfolio::start_of(Solver solver, std::size_t axis) const {
  const Scale& scale = evolution_.scale();
  const auto cost = [&](const Member& member) {
    if (axis < scale.objective_count) return scale.sum(member.f, axis, 1, kLeastWeight);
    double worst = 0;
    for (std::size_t k = 0; k < scale.objective_count; ++k)
      worst = std::max(worst, scale.scaled(member.f, k));
    double nearest = 1e6;
    for (const Member& other : histories_[solver].pushed) {
      nearest = std::min(nearest, scale.distance(member.f, other.f));
    }
    return (worst - 1.2) * nearest;
  };
  std::pair best{kInfinity, std::size_t{0}};
  for (std::size_t i = 0; i < evolution_.leading(); ++i) {
    best = std::min(best, {cost(evolution_.members()[i]), i});
  }
  return evolution_.members()[best.second];
}

bool Portfolio::begin_task(double progress) {
  const Scale& scale = evolution_.scale();
  if (scale.objective_count == 0 || progress > kLastTask) return false;
  // The keys of a permutation have no slopes.
  const auto keys = std::count(cube_.kinds.begin(), cube_.kinds.end(), VariableKind::key);
  if (2 * static_cast<std::size_t>(keys) > dim_) return false;
  for (const Solver solver : {kSqp, kSweep, kCma}) {
    const TaskLimits& limits = kTaskLimits[solver];
    const double sharers = solver == kSqp ? static_cast<double>(scale.objective_count) : 1;
    const double budget = limits.budget * context_.budget() / sharers;
    SolverHistory& history = histories_[solver];
    if (history.pause > 0 || progress < limits.from) continue;
    if (!(budget >= context_.per_dim(limits.least_per_dim))) continue;
    const std::size_t axis = next_axis(solver);
    Task task{solver, axis, budget, start_of(solver, axis), scale};
    // An end that SQP has found already may be only a local one.
    if (solver == kSqp && task.seeks_end() && history.tasks >= scale.objective_count) {
      task.start.x = search::random_point(context_);
    }
    history.tasks += 1;
    task_ = std::make_unique<Scalarised>(context_, context_.random.word(), std::move(task));
    return true;
  }
  return false;
}

void Portfolio::end_task() {
  constexpr std::size_t kRemembered = 50;
  const Member& best = task_->best();
  const Solver solver = task_->task().solver;
  const bool feasible = infeasibility(best, {}) == 0;
  const double lead = feasible ? std::sqrt(filler_.lead(best.f, evolution_.scale())) : 0;
  pushed_ = lead > (solver == kSqp ? 1.5 : 3) * pace() * task_->spent();

  SolverHistory& history = histories_[solver];
  history.patience = 0.5 + (pushed_ ? 0 : 2 * history.patience);
  const bool ends_left = solver == kSqp && history.tasks < evolution_.scale().objective_count;
  history.pause = ends_left ? 0 : std::max(12.0, history.patience * task_->spent());
  if (history.pushed.size() >= kRemembered) history.pushed.erase(history.pushed.begin());
  history.pushed.push_back(best);
  if (!feasible || filler_.add(best)) evolution_.adopt(best, population_size());
  task_.reset();
}

search::SearchStatus Portfolio::propose(search::Batch& batch, const search::Request& request) {
  const double progress = request.progress;
  batch.wants_outputs = true;
  task_points_ = corrector_points_ = filler_points_ = 0;
  while (batch.size() == 0 && (task_ || begin_task(progress))) {
    task_->propose(batch, evolution_.scale(), pace());
    if (batch.size() == 0) end_task();
  }
  task_points_ = batch.size();
  if (task_ && task_points_ % context_.batch_size == 0) return batch.proposed_by("start");

  batch.proposed_by("start");
  corrector_.propose(batch);
  batch.proposed_by("corrector");
  corrector_points_ = batch.size() - task_points_;
  const std::size_t usual = task_ ? 0 : std::max<std::size_t>(12, population_size() / 2);
  const std::size_t size = rounded_up(std::max(usual, batch.size()), context_.batch_size);
  const double filled = filling_share(progress) * static_cast<double>(size - batch.size());
  filler_.propose(batch, static_cast<std::size_t>(filled + context_.random.uniform()),
                  evolution_.scale());
  filler_points_ = batch.size() - task_points_ - corrector_points_;
  batch.proposed_by("gap filler");
  evolution_.propose(batch, size - batch.size());
  return batch.proposed_by("evolution");
}

void Portfolio::accept(const search::Batch& batch) {
  const search::Scores& scores = batch.scores;
  // Only a damaged file gives another count.
  if (batch.outputs.size() != batch.size()) return;
  task_points_ = std::min(task_points_, batch.size());
  Members members(batch.size());
  for (std::size_t i = 0; i < batch.size(); ++i) {
    members[i].x.assign(batch[i], batch[i] + dim_);
    members[i].set_outcome(scores[i], batch.outputs[i]);
  }
  if (task_) task_->accept(members, batch.outputs, task_points_);
  members.erase(members.begin(), members.begin() + static_cast<std::ptrdiff_t>(task_points_));
  if (members.empty()) return;

  const Outputs* outputs = &batch.outputs[task_points_];
  corrector_.accept(members.data(), outputs, std::min(corrector_points_, members.size()));
  for (std::size_t i = 0; i < members.size(); ++i) {
    const bool feasible = infeasibility(members[i], {}) == 0;
    const bool joined = feasible && filler_.add(members[i]);
    if (i >= corrector_points_ + filler_points_) continue;
    if (!feasible && i >= corrector_points_ && corrector_.add(members[i], outputs[i])) continue;
    filler_success_ += ((joined ? 1 : 0) - filler_success_) / 50;
  }
  for (SolverHistory& history : histories_) history.pause -= static_cast<double>(members.size());
  evolution_.accept(std::move(members), population_size());
}

void Portfolio::adopt(const Member& member) {
  if (infeasibility(member, {}) == 0) filler_.add(member);
  evolution_.adopt(member, population_size());
}

void Portfolio::propose_aside(search::Batch& aside, const search::Rows& /*pending*/) {
  evolution_.append_child(aside);
  aside.proposed_by("evolution");
}

void Portfolio::state(Serializer& serializer) {
  bool has_task = task_ != nullptr;
  serializer.fields(evolution_, filler_, corrector_, histories_, task_points_, corrector_points_,
                    filler_points_, filler_success_, pushed_, has_task);
  serializer.require(filler_success_ >= 0 && filler_success_ <= 1);
  serializer.require(has_task == (task_points_ > 0) && !(has_task && evolution_.members().empty()));
  if (!has_task) return;
  if (serializer.restoring()) task_ = std::make_unique<Scalarised>(context_, 0, Task{});
  task_->state(serializer);
}

}  // namespace wolfcore::fronts
