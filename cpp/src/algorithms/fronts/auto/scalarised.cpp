#include "algorithms/fronts/auto/scalarised.hpp"

#include <cmath>
#include <utility>

#include "algorithms/baselines/cma.hpp"
#include "algorithms/local/sqp.hpp"
#include "algorithms/local/sweep.hpp"

namespace wolfcore::fronts {

void Task::state(Serializer& serializer) {
  serializer.bounded(solver, kSolvers - 1);
  serializer.fields(axis, budget, start, scale);
  serializer.require(budget >= 0);
}

Scalarised::Scalarised(const search::Context& run, std::uint64_t seed, Task task)
    : task_(std::move(task)),
      own_(run.cube, seed),
      best_(task_.start),
      no_directions_(run.cube.dim) {
  own_.set_budget(task_.budget);
  best_.score = {};
}

// SQP makes the sum small, within the limits of add_limits. The others also count the objective
// that has gained least, so that they stay opposite the start on a front of any shape.
double Scalarised::value(const Member& member) const {
  const Scale& scale = task_.scale;
  if (member.objective_count == 0) return kInfinity;
  double sum = 0;
  double worst = -kInfinity;
  for (std::size_t k = 0; k < scale.objective_count; ++k) {
    const double change = (member.f[k] - task_.start.f[k]) * scale.weight[k];
    sum += task_.seeks_end() && k != task_.axis ? kLeastWeight * change : change;
    worst = std::max(worst, change);
  }
  const bool plain = task_.seeks_end() || task_.solver == kSqp;
  const double total = 1 + (plain ? sum : worst + sum / static_cast<double>(scale.objective_count));
  return std::isfinite(total) ? total : kInfinity;
}

// No objective may get much worse than at the start, unless the task is to find an end. An
// infeasible start may lie beyond the front, so there the first objective is left free.
void Scalarised::add_limits(const Member& member, Score& score, Vector& inequalities) const {
  constexpr double kAllowance = 0.02;
  const std::size_t first = infeasibility(task_.start, {}) > 0 ? 1 : 0;
  for (std::size_t k = first; k < member.objective_count && !task_.seeks_end(); ++k) {
    inequalities.push_back((member.f[k] - task_.start.f[k]) * task_.scale.weight[k] - kAllowance);
    score.violation += std::max(0.0, inequalities.back());
  }
  // SQP expects some constraint.
  if (inequalities.empty()) inequalities.push_back(-1);
}

std::size_t Scalarised::offspring() const {
  const double generations = 12 * (own_.per_dim(1) + 3);
  return std::max(search::default_offspring(own_.cube.dim),
                  static_cast<std::size_t>(std::min(task_.budget / generations, 200.0)));
}

// Judges a window of two gradients, or of twenty generations and more.
bool Scalarised::stalled(const Scale& latest, double pace) {
  const double window = task_.solver == kSqp
                            ? own_.per_dim(2) + 6
                            : own_.per_dim(30) + 20 * static_cast<double>(offspring());
  if (task_.solver == kSweep || own_.spent() - marked_at_ < window) return false;
  // The front may have become much smaller than it was when the task was set.
  double magnified = 1;
  for (std::size_t k = 0; k < latest.objective_count; ++k) {
    magnified = std::max(magnified, latest.weight[k] / task_.scale.weight[k]);
  }
  const double before = marked_value_;
  if (infeasibility(best_, {}) == 0) marked_value_ = value(best_);
  const bool first = std::exchange(marked_at_, own_.spent()) == 0;
  const double gain = (before - marked_value_) * magnified;
  // A search may need its first window to get back to the start's value.
  return gain < pace * window / 2 && (gain > 0 || !first);
}

void Scalarised::propose(search::Batch& batch, const Scale& latest, double pace) {
  if (own_.left() <= 0) return;
  if (!search_) {
    batch.append(task_.start.x.data());
    return;
  }
  if (stalled(latest, pace)) {
    if (task_.solver != kSqp || !own_.found.constrained) return;
    // With so little left, SQP turns to finding a feasible point.
    own_.set_budget(std::min(own_.budget(), own_.spent() + own_.per_dim(1) + 3));
  }
  search_->propose(batch, {own_.spent() / own_.budget(), own_.left()});
}

void Scalarised::begin_search() {
  if (task_.solver == kSqp) {
    search_ = std::make_unique<search::Sqp>(own_, own_.episode_best(), false);
  } else if (task_.solver == kSweep) {
    search::Sweep::Settings settings;
    settings.samples = 40;
    settings.impatient = true;
    search_ = std::make_unique<search::Sweep>(own_, settings, no_directions_, finds_);
  } else {
    search::Cma::Settings settings;
    settings.offspring = offspring();
    settings.sigma = 0.15;
    settings.penalises = true;
    search_ = std::make_unique<search::Cma>(own_, settings, task_.start.x);
  }
}

void Scalarised::accept(const Members& members, const std::vector<Outputs>& outputs,
                        std::size_t count) {
  search::Batch batch(own_.cube.dim);
  batch.wants_outputs = task_.solver == kSqp;
  search::Scores scores(count);
  for (std::size_t i = 0; i < count; ++i) {
    const Member& member = members[i];
    if (member.objective_count > 0 || infeasibility(member, {}) > 0) scores[i] = member.score;
    scores[i].value = value(member);
    if (Ordering{}.better(scores[i],
                          {value(best_), best_.score.violation, best_.score.equality_violation})) {
      best_ = member;
    }
    Outputs limited;
    if (task_.solver == kSqp) {
      limited = outputs[i];
      add_limits(member, scores[i], limited.inequalities);
    }
    own_.note(batch.append(member.x.data()), scores[i], limited);
    batch.add_result(scores[i], limited);
  }
  if (search_) {
    search_->accept(batch);
  } else if (task_.solver != kSqp || search::Sqp::can_model(own_, own_.episode_best().outputs)) {
    if (infeasibility(best_, {}) == 0) marked_value_ = value(best_);
    begin_search();
  } else {
    own_.set_budget(0);
  }
}

void Scalarised::state(Serializer& serializer) {
  bool searching = search_ != nullptr;
  serializer.fields(task_, own_, best_, marked_value_, marked_at_, finds_, searching);
  serializer.require(task_.start.x.size() == own_.cube.dim && best_.x.size() == own_.cube.dim);
  if (!searching) return;
  if (serializer.restoring()) begin_search();
  search_->state(serializer);
}

}  // namespace wolfcore::fronts
