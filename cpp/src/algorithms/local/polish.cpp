#include "algorithms/local/polish.hpp"

#include "algorithms/discrete/annealing.hpp"
#include "algorithms/local/descent.hpp"
#include "algorithms/local/directions.hpp"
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

}  // namespace

Polish::Polish(Context& context, const Settings& settings, Experience& experience)
    : Search(context),
      end_(context.spent() + settings.allowance),
      to_beat_(settings.to_beat),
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

Polish::Step Polish::first_step() const {
  return experience_.trust > 0 && Sqp::suits(context_, context_.episode_best(), own_scale_)
             ? Step::sqp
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
  if (step_ == Step::sqp) {
    const bool modelled = count_terms(context_.episode_best().outputs) > 0;
    if (modelled) experience_.trust += trust_gained(status);
    experience_.visit(context_.episode_best().x);
    own_scale_ = false;
    const bool whole = largest_magnitude(cube_.grid) > 0;
    if (!modelled || (whole && !context_.found.constrained)) return Step::descent;
  }
  const bool descended = step_ == Step::sqp || step_ == Step::descent;
  if (descended && largest_magnitude(cube_.grid) > 0) {
    before_moves_ = context_.episode_best().score;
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
  serializer.fields(own_scale_, end_, to_beat_, before_moves_, directions_, finds_, sweeps_,
                    misses_, worth_learning_);
  current_.state(serializer);
}

}  // namespace wolfcore::search
