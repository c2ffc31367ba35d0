#include "algorithms/discrete/order_search.hpp"

#include "algorithms/local/polish.hpp"

namespace wolfcore::search {
namespace {

// Between two refinements the run grows by this part, and by this many times the last one's cost.
constexpr double kLeastGrowth = 0.25;
constexpr double kAnnealingPerRefinement = 4;
// In evaluations for each variable that is refined.
constexpr double kLeastAllowance = 4;
constexpr double kLastAllowance = 30;
constexpr double kMostAllowance = 300;
constexpr double kLargestPart = 0.15;  // of the budget

Cube part_of(const Cube& cube, const std::vector<std::size_t>& coordinates) {
  Cube part;
  part.dim = coordinates.size();
  for (const std::size_t j : coordinates) {
    part.grid.push_back(cube.grid[j]);
    part.kinds.push_back(cube.kinds[j]);
    part.zero.push_back(cube.zero[j]);
  }
  return part;
}

// They are by the coordinates of the whole cube.
Outputs without_derivatives(Outputs outputs) {
  outputs.derivatives.clear();
  return outputs;
}

}  // namespace

struct OrderSearch::Refinement {
  Refinement(Context its_context, Vector its_start)
      : context(std::move(its_context)),
        start(std::move(its_start)),
        experience(context.cube.dim),
        polish(context, {}, experience),
        batch(context.cube.dim) {}

  Context context;
  Vector start;  // in the whole cube
  Polish::Experience experience;
  Polish polish;
  Batch batch;
};

OrderSearch::OrderSearch(Context& context, bool warm)
    : Search(context),
      annealing_(context, warm),
      others_(variables_where(context,
                              [&](std::size_t j) { return cube_.kinds[j] != VariableKind::key; })),
      their_cube_(part_of(cube_, others_)) {}

OrderSearch::~OrderSearch() = default;

bool OrderSearch::refinement_is_due() const {
  if (others_.empty() || context_.found.noisy) return false;
  const double largest = kLargestPart * context_.budget();
  if (std::min(largest, context_.left()) < their_cube_.per_dim(kLeastAllowance)) return false;
  if (!context_.ordering.better(context_.incumbent().score, refined_)) return false;
  const double pause = context_.spent() - refined_at_;
  const double last = std::min(std::max(their_cube_.per_dim(kLastAllowance), its_cost_), largest);
  if (context_.left() <= last && context_.left() + pause > last) return true;
  return pause >= std::max({kLeastGrowth * refined_at_, kAnnealingPerRefinement * its_cost_,
                            context_.per_dim(kAnnealingPerRefinement)});
}

void OrderSearch::begin_refinement(std::uint64_t seed) {
  const EvaluatedPoint& start = context_.incumbent();
  Context own(their_cube_, seed, context_.batch_size);
  own.ordering = context_.ordering;
  own.found = context_.found;
  own.set_budget(std::min(
      {context_.left(), kLargestPart * context_.budget(), their_cube_.per_dim(kMostAllowance)}));
  Vector part;
  for (const std::size_t j : others_) part.push_back(start.x[j]);
  own.note(part.data(), start.score, without_derivatives(start.outputs));
  refinement_ = std::make_unique<Refinement>(std::move(own), start.x);
}

bool OrderSearch::propose_refinement(Batch& batch, const Request& request) {
  auto& [own, start, experience, polish, part] = *refinement_;
  part.clear();
  if (own.left() > 0) polish.propose(part, {0, own.left(), request.slots});
  for (std::size_t i = 0; i < part.size(); ++i) {
    double* const point = batch.append(start.data());
    for (std::size_t k = 0; k < others_.size(); ++k) point[others_[k]] = part[i][k];
    batch.proposed_by(part.source(i));
  }
  batch.wants_outputs = batch.size() > 0;
  return batch.size() > 0;
}

SearchStatus OrderSearch::propose(Batch& batch, const Request& request) {
  if (!refinement_ && refinement_is_due()) begin_refinement(context_.random.word());
  if (refinement_) {
    if (propose_refinement(batch, request)) return SearchStatus::running;
    refined_ = context_.incumbent().score;
    refined_at_ = context_.spent();
    its_cost_ = refinement_->context.spent();
    refinement_.reset();
  }
  return annealing_.propose(batch, request);
}

void OrderSearch::accept(const Batch& batch) {
  if (!refinement_) return annealing_.accept(batch);
  auto& [own, start, experience, polish, part] = *refinement_;
  if (batch.outputs.size() != part.size() || part.size() == 0) return;
  own.ordering = context_.ordering;
  for (std::size_t i = 0; i < part.size(); ++i) {
    const Outputs outputs = without_derivatives(batch.outputs[i]);
    part.add_result(batch.scores[i], outputs);
    own.note(part[i], batch.scores[i], outputs);
  }
  polish.accept(part);
}

void OrderSearch::state(Serializer& serializer) {
  bool refining = refinement_ != nullptr;
  serializer.fields(annealing_, refined_, refined_at_, its_cost_, refining);
  if (!refining) return;
  serializer.require(!others_.empty());
  if (serializer.restoring()) begin_refinement(0);
  auto& [own, start, experience, polish, part] = *refinement_;
  serializer.fields(own, start, experience, polish, part);
}

}  // namespace wolfcore::search
