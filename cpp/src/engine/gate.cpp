#include "engine/gate.hpp"

#include <cmath>
#include <utility>

#include "support/text.hpp"

namespace wolfcore {
namespace {

// Answers cost no budget, so without these a search that repeats itself would never end.
constexpr std::uint64_t kMostAnswersInARow = 100'000;
constexpr std::uint64_t kAnswersPerEvaluation = 100;

}  // namespace

Gate::Gate(const Points& batch, CacheMode mode, bool caches_outputs, double space_size)
    : mode_(mode),
      caches_outputs_(caches_outputs),
      space_size_(space_size),
      queue_(batch.capacity(), batch.dim(), batch.layout()),
      allowance_(kMostAnswersInARow) {
  queue_.resize(0);
}

void Gate::admit(OpenBatch batch, const Algorithm& algorithm, Recorder& recorder) {
  const Points& points = batch.points;
  std::unordered_map<PointCache::Key, std::size_t, PointCache::KeyHash> first_of;
  std::vector<std::size_t> blocked;
  std::vector<double> verdicts(screen_ ? points.size() : 0);
  Aligned<double> scratch(screen_ ? screen_->scratch_size() : 0);
  queued_.clear();
  queue_.resize(0);
  twins_.resize(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    twins_[i] = i;
    batch.outputs[i].clear();
    if (recall(batch, algorithm, i)) {
      if (known_ != nullptr) remember(batch, i);
      continue;
    }
    if (caches(algorithm, i)) {
      twins_[i] = first_of.emplace(PointCache::key_of(points, i), i).first->second;
      if (twins_[i] != i) continue;
    }
    if (screen_) {
      screen_->evaluate(
          {points, {i, i + 1}, verdicts.data(), batch.outputs.data(), scratch.data(), 0, 0});
    }
    if (screen_ && std::isnan(verdicts[i])) {
      blocked.push_back(i);
    } else {
      queue_.set(queued_.size(), points, i);
      queued_.push_back(i);
    }
  }
  queue_.resize(queued_.size());
  for (const std::size_t i : blocked) {
    batch.scores[i] = recorder.record_blocked(points, i, batch.outputs[i]);
    remember(batch, i);
  }
}

bool Gate::caches(const Algorithm& algorithm, std::size_t point) const {
  return mode_ == CacheMode::on ||
         (mode_ == CacheMode::by_default && !algorithm.must_evaluate(point));
}

bool Gate::recall(OpenBatch batch, const Algorithm& algorithm, std::size_t point) const {
  // The mean at a noisy answer needs fresh values, even if the point was known.
  const bool known = known_ != nullptr && !algorithm.samples_answer(point);
  const bool cached = caches(algorithm, point);
  if (!known && !cached) return false;
  const PointCache::Key key = PointCache::key_of(batch.points, point);
  return (known && known_->find(key, batch.scores[point], batch.outputs[point])) ||
         (cached && cache_.find(key, batch.scores[point], batch.outputs[point]));
}

void Gate::answer_again(OpenBatch batch) const {
  for (std::size_t i = 0; i < twins_.size(); ++i) {
    if (std::binary_search(queued_.begin(), queued_.end(), i)) continue;
    known_->find(PointCache::key_of(batch.points, i), batch.scores[i], batch.outputs[i]);
  }
}

bool Gate::answers(OpenBatch lone) {
  const PointCache::Key key = PointCache::key_of(lone.points, 0);
  if (known_ != nullptr && known_->find(key, lone.scores[0], lone.outputs[0])) return true;
  if (mode_ != CacheMode::off && cache_.find(key, lone.scores[0], lone.outputs[0])) return true;
  return screen(lone);
}

bool Gate::screen(OpenBatch lone) const {
  if (!screen_) return false;
  double verdict = 0;
  Aligned<double> scratch(screen_->scratch_size());
  screen_->evaluate({lone.points, {0, 1}, &verdict, lone.outputs.data(), scratch.data(), 0, 0});
  lone.scores[0] = Fitness::of(kNaN, lone.outputs[0]).score;
  return std::isnan(verdict);
}

void Gate::remember(OpenBatch batch, std::size_t point) {
  if (mode_ == CacheMode::off) return;
  cache_.add(PointCache::key_of(batch.points, point), batch.scores[point],
             caches_outputs_ ? &batch.outputs[point] : nullptr);
}

void Gate::close(OpenBatch batch) {
  for (std::size_t i = 0; i < twins_.size(); ++i) {
    if (twins_[i] == i) continue;
    batch.scores[i] = batch.scores[twins_[i]];
    batch.outputs[i] = batch.outputs[twins_[i]];
  }
  const std::uint64_t evaluated = queued_.size() - std::exchange(answered_in_queue_, 0);
  const std::uint64_t answers = twins_.size() - evaluated;
  answered_ += answers;
  allowance_ += kAnswersPerEvaluation * evaluated;
  allowance_ = std::min(allowance_ - std::min(allowance_, answers), kMostAnswersInARow);
  if (evaluated == 0 && knows_all_points()) allowance_ = 0;
}

bool Gate::knows_all_points() const { return static_cast<double>(cache_.size()) >= space_size_; }

std::string Gate::explain_exhaustion() const {
  if (knows_all_points()) return text("All ", cache_.size(), " points of the space were tried.");
  const char* const repeated = "were repeats";
  const char* const blocked = "broke a keep_feasible constraint";
  const std::string cause = !screen_                  ? repeated
                            : mode_ == CacheMode::off ? blocked
                                                      : text(repeated, " or ", blocked);
  return text("Stopped early, as the search finds almost no point to evaluate: ", answered_,
              " proposals ", cause, ".");
}

void Gate::state(Serializer& serializer) {
  serializer.fields(cache_, queue_, answered_);
  serializer.bounded(allowance_, kMostAnswersInARow);
  serializer.lists(queued_, twins_);
  const auto in_batch = [this](std::uint64_t i) { return i < twins_.size(); };
  serializer.require(twins_.size() <= queue_.capacity() && queued_.size() <= twins_.size() &&
                     queue_.size() <= queued_.size() &&
                     std::all_of(queued_.begin(), queued_.end(), in_batch) &&
                     std::all_of(twins_.begin(), twins_.end(), in_batch));
}

}  // namespace wolfcore
