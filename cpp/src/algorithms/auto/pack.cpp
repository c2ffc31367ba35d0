#include "algorithms/auto/pack.hpp"

namespace wolfcore::search {
namespace {

Box unit_cube(std::size_t dim) {
  const Aligned<double> zeros(padded(dim));
  Box cube{dim, zeros, zeros, zeros};
  std::fill_n(cube.high.begin(), dim, 1.0);
  return cube;
}

}  // namespace

Pack::Pack(Context& context)
    : Search(context),
      cube_(unit_cube(dim_)),
      wolves_(configure("fsgwo", {}).build({cube_, context.random.word(), no_starts_, kInfinity})) {
}

void Pack::propose(Rows& batch, double /*progress*/) {
  if (idle_generations_ > 20 + context_.per_dim(1)) return;
  const Points& trials = wolves_->batch();
  if (started_) {
    wolves_->propose({});
    for (std::size_t first = 0; first < trials.size(); first += kBlock) {
      wolves_->move({first, std::min(first + kBlock, trials.size())});
    }
  }
  batch.resize(trials.size());
  for (std::size_t i = 0; i < trials.size(); ++i) trials.get(i, batch[i]);
}

void Pack::accept(const Rows& batch, const Scores& scores) {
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

void Pack::state(Serializer& serializer) {
  serializer.fields(started_, best_, idle_generations_);
  wolves_->state(serializer);
}

}  // namespace wolfcore::search
