#include "engine/trials.hpp"

namespace wolfcore {

void Trial::state(Serializer& serializer) {
  serializer.fields(id, point);
  serializer.bounded(origin, static_cast<std::size_t>(Origin::outside));
  serializer.bounded(place, SIZE_MAX);
  serializer.lists(decoded);
  serializer.section("source", 1, [this](Serializer& part, std::uint64_t) { part.text(source); });
}

const Trial* Trials::at(const std::vector<double>& decoded) const {
  const auto found = by_point_.find(PointCache::key_of(decoded));
  return found == by_point_.end() ? nullptr : &open_.at(found->second);
}

const Trial& Trials::add(Trial trial) {
  const std::uint64_t id = trial.id;
  if (trial.origin == Trial::Origin::open_batch) in_batch_.insert(id);
  by_point_[PointCache::key_of(trial.decoded)] = id;
  return open_[id] = std::move(trial);
}

Trial Trials::close(std::uint64_t id) {
  Trial trial = std::move(open_.extract(id).mapped());
  in_batch_.erase(id);
  const auto found = by_point_.find(PointCache::key_of(trial.decoded));
  if (found != by_point_.end() && found->second == id) by_point_.erase(found);
  return trial;
}

void Trials::adopt(std::uint64_t id, std::size_t place, std::vector<double> x) {
  Trial& trial = open_.at(id);
  trial.origin = Trial::Origin::open_batch;
  trial.place = place;
  trial.point.x = std::move(x);
  in_batch_.insert(id);
}

void Trials::end_batch(const Blueprint& blueprint, Algorithm& algorithm, std::vector<Score>& scores,
                       std::vector<Outputs>& outputs, const Ordering& ordering) {
  const std::size_t size = algorithm.batch().size();
  const auto better = [&](const Score& a, const Score& b) { return ordering.better(a, b); };
  for (std::size_t k = 0; k < late.size(); ++k) {
    Trial& trial = late[k];
    const Score* const worst = std::max_element(scores.data(), scores.data() + size, better);
    auto place = static_cast<std::size_t>(worst - scores.data());
    if (blueprint.asynchronous == AsynchronousForm::by_member &&
        trial.origin == Trial::Origin::earlier_batch && trial.place < size) {
      place = trial.place;
    }
    // With several objectives all feasible points tie.
    const bool ties = blueprint.front && !better(*worst, trial.point.score);
    if (ties) place = k % size;
    if (ties ? better(scores[place], trial.point.score) : !better(trial.point.score, scores[place]))
      continue;
    algorithm.replace(place, trial.point.x.data());
    scores[place] = trial.point.score;
    if (!outputs.empty()) outputs[place] = std::move(trial.point.outputs);
  }
  late.clear();
  for (const std::uint64_t id : in_batch_) open_.at(id).origin = Trial::Origin::earlier_batch;
  in_batch_.clear();
}

void Trials::state(Serializer& serializer, const Box& box, std::size_t batch_capacity) {
  serializer.fields(side_search, next_id, side_evaluations, ran_ahead);
  std::vector<Trial> open;
  open.reserve(open_.size());
  for (const auto& [id, trial] : open_) open.push_back(trial);
  serializer.lists(open, late);
  if (!serializer.restoring()) return;
  for (const Trial& trial : late) serializer.require(box.holds(trial.point.x));
  for (Trial& trial : open) {
    const bool aside = trial.origin == Trial::Origin::side_search;
    serializer.require(trial.id < next_id && open_.count(trial.id) == 0 &&
                       box.holds(trial.point.x) && trial.decoded.size() == box.dim &&
                       trial.place < (aside ? SideSearch::kSize : batch_capacity));
    add(std::move(trial));
  }
}

}  // namespace wolfcore
