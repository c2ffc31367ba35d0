#include "algorithms/auto/fsgwo_search.hpp"

namespace wolfcore::search {
namespace {

Box unit_cube(std::size_t dim) {
  const Aligned<double> zeros(padded(dim));
  Box cube{dim, zeros, zeros, zeros};
  std::fill_n(cube.high.begin(), dim, 1.0);
  return cube;
}

}  // namespace

FsgwoSearch::FsgwoSearch(Context& context) : Search(context), box_(unit_cube(dim_)) {}

void FsgwoSearch::create_wolves(std::uint64_t seed) {
  wolves_ = configure("fsgwo", {}).build({box_, seed, no_starts_, kInfinity});
}

SearchStatus FsgwoSearch::propose(Batch& batch, const Request& /*request*/) {
  if (idle_generations_ > 20 + context_.per_dim(1)) return SearchStatus::ended;
  if (!wolves_) create_wolves(context_.random.word());
  const Points& trials = wolves_->batch();
  if (started_) {
    wolves_->propose({});
    for (std::size_t first = 0; first < trials.size(); first += kBlock) {
      wolves_->move({first, std::min(first + kBlock, trials.size())});
    }
  }
  batch.resize(trials.size());
  for (std::size_t i = 0; i < trials.size(); ++i) trials.get(i, batch[i]);
  return batch.proposed_by("fsgwo");
}

void FsgwoSearch::accept(const Batch& batch) {
  const Scores& scores = batch.scores;
  Points& trials = wolves_->batch();
  if (batch.size() != trials.size()) return;
  idle_generations_ += 1;
  for (std::size_t i = 0; i < trials.size(); ++i) {
    trials.set(i, batch[i]);
    if (!context_.clearly_better(scores[i], best_)) continue;
    best_ = scores[i];
    idle_generations_ = 0;
  }
  wolves_->accept(scores.data(), context_.ordering);
  started_ = true;
}

void FsgwoSearch::state(Serializer& serializer) {
  if (!wolves_) create_wolves(0);
  serializer.fields(started_, best_, idle_generations_);
  wolves_->state(serializer);
}

}  // namespace wolfcore::search
