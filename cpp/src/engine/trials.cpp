#include "engine/trials.hpp"

namespace wolfcore {

void Trial::state(Serializer& serializer) {
  serializer.fields(id, point);
  serializer.bounded(origin, static_cast<std::size_t>(Origin::side_search));
  serializer.bounded(place, SIZE_MAX);
  serializer.lists(decoded);
}

std::size_t Trials::open_in_batch() const {
  const auto in_batch = [](const Trial& one) { return one.origin == Trial::Origin::open_batch; };
  return static_cast<std::size_t>(std::count_if(open.begin(), open.end(), in_batch));
}

void Trials::end_batch(AsynchronousForm form, Algorithm& algorithm, std::vector<Score>& scores,
                       std::vector<Outputs>& outputs, const Ordering& ordering) {
  const std::size_t size = algorithm.batch().size();
  const auto better = [&](const Score& a, const Score& b) { return ordering.better(a, b); };
  for (Trial& trial : late) {
    const bool has_member = form == AsynchronousForm::by_member &&
                            trial.origin == Trial::Origin::earlier_batch && trial.place < size;
    const Score* const worst = std::max_element(scores.data(), scores.data() + size, better);
    const auto place = has_member ? trial.place : static_cast<std::size_t>(worst - scores.data());
    if (!better(trial.point.score, scores[place])) continue;
    algorithm.replace(place, trial.point.x.data());
    scores[place] = trial.point.score;
    if (!outputs.empty()) outputs[place] = std::move(trial.point.outputs);
  }
  late.clear();
  for (Trial& trial : open) {
    if (trial.origin == Trial::Origin::open_batch) trial.origin = Trial::Origin::earlier_batch;
  }
}

void Trials::state(Serializer& serializer, const Box& box, std::size_t batch_capacity) {
  serializer.fields(side_search, next_id, side_evaluations, ran_ahead);
  serializer.lists(open, late);
  for (const std::vector<Trial>* list : {&open, &late}) {
    for (const Trial& trial : *list) {
      const bool aside = trial.origin == Trial::Origin::side_search;
      serializer.require(trial.id < next_id && box.holds(trial.point.x) &&
                         trial.decoded.size() == box.dim &&
                         trial.place < (aside ? SideSearch::kSize : batch_capacity));
    }
  }
}

}  // namespace wolfcore
