#include "algorithms/local/polish.hpp"

#include "algorithms/discrete/annealing.hpp"
#include "algorithms/local/derivative_check.hpp"
#include "algorithms/local/descent.hpp"
#include "algorithms/local/directions.hpp"
#include "algorithms/local/exact_descent.hpp"
#include "algorithms/local/sweep.hpp"

namespace wolfcore::search {
namespace {

// In evaluations a dimension: a sweep with a descent after it, and a budget that can afford misses.
constexpr double kSweepCost = 60;
constexpr double kAmpleBudget = 1000;

double trust_gained(SearchStatus of_sqp) {
  if (of_sqp == SearchStatus::converged) return 2;
  if (of_sqp == SearchStatus::stalled) return -1;
  return of_sqp == SearchStatus::no_slopes ? -2 : 0;
}

// A user's start tells how large the variables are, however wide their bounds.
double first_step_from(const Cube& cube, const Vector& x, bool own_scale) {
  constexpr double kUsual = 0.1;
  double size = 0;
  for (std::size_t j = 0; j < cube.dim; ++j) size = std::max(size, std::fabs(x[j] - cube.zero[j]));
  return own_scale && size > 1e-14 ? std::min(kUsual, size / 2) : kUsual;
}

}  // namespace

Polish::Polish(Context& context, const Settings& settings, Experience& experience)
    : Search(context),
      end_(context.spent() + settings.allowance),
      to_beat_(settings.to_beat),
      checked_(context.incumbent().score),
      experience_(experience),
      own_scale_(settings.own_scale),
      current_(context),
      directions_(dim_) {
  begin(first_step());
}

void Polish::Experience::visit(const Vector& point) {
  constexpr std::size_t kRemembered = 32;
  if (visited.size() >= kRemembered) visited.drop_first();
  visited.append(point.data());
}

Polish::Step Polish::first_step(bool revisited) const {
  const EvaluatedPoint& start = context_.episode_best();
  const bool has_derivatives = context_.uses_derivatives() && !start.outputs.derivatives.empty();
  const bool lacks_outputs = (context_.found.has_residuals && start.outputs.residuals.empty()) ||
                             context_.uses_derivatives() != has_derivatives;
  const bool has_reals = std::count(cube_.grid.begin(), cube_.grid.end(), 0.0) > 0;
  if (lacks_outputs && has_reals && !revisited && std::isfinite(start.score.value))
    return Step::revisit;
  if (has_derivatives && has_reals && !experience_.derivatives_checked) return Step::first_check;
  const bool exact = has_derivatives && has_reals && !given_gradient(start.outputs, dim_).empty();
  const bool modelled = count_terms(start.outputs) > 0;
  if (experience_.trust > 0 && (modelled || !exact) && Sqp::suits(context_, start, own_scale_)) {
    return Step::sqp;
  }
  return exact && context_.ordering.infeasibility(start.score) == 0 ? Step::exact_descent
                                                                    : Step::descent;
}

bool Polish::thorough() const { return context_.budget() >= context_.per_dim(kAmpleBudget); }

SearchStatus Polish::propose(Batch& batch, const Request& request) {
  while (step_ != Step::ended) {
    const SearchStatus status = current_.propose(batch, request);
    if (status == SearchStatus::running) return status;
    begin(next_step(status));
  }
  return SearchStatus::ended;
}

Polish::Step Polish::next_step(SearchStatus status) {
  const EvaluatedPoint& best = context_.episode_best();
  if (step_ == Step::revisit) return first_step(true);
  if (step_ == Step::first_check) {
    experience_.derivatives_checked = true;
    checked_ = {};
    return first_step(true);
  }
  if (step_ == Step::last_check && !context_.uses_derivatives()) {
    experience_.trust = Experience::kFirstTrust;
    return first_step();
  }
  if (step_ == Step::exact_descent) {
    experience_.hopping.arrive(best.x, context_.feasible_value(best.score));
  }
  if (step_ == Step::sqp) {
    if (count_terms(best.outputs) > 0) experience_.trust += trust_gained(status);
    experience_.visit(best.x);
  }
  if (step_ == Step::sqp || step_ == Step::exact_descent) {
    own_scale_ = false;
    const bool notable =
        context_.clearly_better(best.score, checked_) || status == SearchStatus::stalled;
    if (context_.uses_derivatives() && notable) {
      checked_ = context_.incumbent().score;
      return Step::last_check;
    }
  }
  const bool whole = largest_magnitude(cube_.grid) > 0;
  if (step_ == Step::sqp &&
      (count_terms(best.outputs) == 0 || (whole && !context_.found.constrained))) {
    return Step::descent;
  }
  if (step_ < Step::moves && whole) {
    before_moves_ = best.score;
    return Step::moves;
  }
  if (step_ == Step::moves &&
      context_.clearly_better(context_.episode_best().score, before_moves_)) {
    return first_step();
  }
  if (step_ == Step::directions) {
    if (directions_.size() == 0) return Step::ended;
    sweeps_ = misses_ = 0;
    worth_learning_ = false;
  }
  if (step_ == Step::sweep) {
    ++sweeps_;
    misses_ = finds_ > 0 ? 0 : misses_ + 1;
    if (misses_ == 0) {
      worth_learning_ = experience_.sweeps_paid = true;
      return first_step();
    }
  }
  if (!context_.clearly_better(context_.episode_best().score, to_beat_)) return Step::ended;
  const double spare = room() - context_.per_dim(kSweepCost);
  if (spare < 0 || std::isinf(context_.feasible_value(context_.episode_best().score)))
    return Step::ended;
  const bool axes = directions_.size() == 0;
  if (misses_ < (thorough() ? 2U : 1U) && (!axes || sweeps_ < 4)) return Step::sweep;
  const bool can_learn = dim_ > 1 && dim_ <= kMatrixLimit && Directions::cost(dim_) < spare &&
                         largest_magnitude(cube_.grid) == 0;
  return worth_learning_ && can_learn ? Step::directions : Step::ended;
}

void Polish::begin(Step step) {
  step_ = step;
  const double left = context_.left();
  const EvaluatedPoint& start = context_.episode_best();
  switch (step) {
    case Step::sqp:
      current_.begin(std::make_unique<Sqp>(context_, start, own_scale_), kInfinity);
      break;
    case Step::descent: {
      const bool affordable = left > context_.per_dim(2);
      current_.begin(std::make_unique<Descent>(context_, start), affordable ? left : 0);
      break;
    }
    case Step::revisit:
      current_.begin(std::make_unique<Revisit>(context_), kInfinity);
      break;
    case Step::first_check:
    case Step::last_check:
      current_.begin(std::make_unique<DerivativeCheck>(context_, start), kInfinity);
      break;
    case Step::exact_descent: {
      const Hopping& hopping = experience_.hopping;
      const ExactDescent::Settings settings{first_step_from(cube_, start.x, own_scale_),
                                            hopping.to_beat(), hopping.resolution()};
      current_.begin(std::make_unique<ExactDescent>(context_, start, settings), kInfinity);
      break;
    }
    case Step::moves:
      current_.begin(std::make_unique<Annealing>(context_, Annealing::Extent::first_descent), left);
      break;
    case Step::sweep: {
      finds_ = 0;
      Sweep::Settings settings;
      settings.impatient = !thorough() || (directions_.size() == 0 && sweeps_ > 0);
      if (thorough()) {
        settings.samples = 48;
        // Every other sweep looks for dips too narrow for the wide grid.
        settings.reach = sweeps_ % 2 == 0 ? 1 : 0.1;
      }
      current_.begin(std::make_unique<Sweep>(context_, settings, directions_, finds_), room());
      break;
    }
    case Step::directions:
      current_.begin(std::make_unique<Directions>(context_, start.x, directions_), kInfinity);
      break;
    case Step::ended:
      current_.begin(nullptr, 0);
      break;
  }
}

void Polish::state(Serializer& serializer) {
  serializer.bounded(step_, static_cast<std::size_t>(Step::ended));
  serializer.require(step_ != Step::directions || dim_ <= kMatrixLimit);
  serializer.require(step_ != Step::sqp || dim_ <= Sqp::kMostVariables);
  serializer.require(step_ != Step::moves || largest_magnitude(cube_.grid) > 0);
  if (serializer.restoring()) begin(step_);
  serializer.fields(own_scale_, end_, to_beat_, before_moves_, checked_, directions_, finds_,
                    sweeps_, misses_, worth_learning_);
  current_.state(serializer);
}

}  // namespace wolfcore::search
