#include "engine/many_starts.hpp"

#include <numeric>

namespace wolfcore {
namespace {

class ManyStarts final : public Algorithm {
 public:
  ManyStarts(const Blueprint& blueprint, const Setup& setup)
      : all_outputs_(setup.outputs),
        reads_outputs_(blueprint.reads_outputs),
        setup_(setup.with(setup.starts, outputs_)),
        inner_(blueprint.build(setup_)),
        batch_(std::max(setup.require_points(2, setup.starts.size()), inner_->batch().capacity()),
               setup.box.dim) {
    batch_.resize(setup.starts.size());
    for (std::size_t i = 0; i < batch_.size(); ++i) batch_.set(i, setup.starts[i].data());
    outputs_.resize(reads_outputs_ ? inner_->batch().capacity() : 0);
  }

  Points& batch() override { return batch_; }

  void propose(const Progress& progress) override {
    started_ = true;
    inner_->propose(progress);
    batch_.resize(inner_->batch().size());
  }

  void move(Span points) override {
    inner_->move(points);
    for (std::size_t i = points.first; i < points.last; ++i) batch_.set(i, inner_->batch(), i);
  }

  bool accept(const Score* scores, const Ordering& ordering) override {
    std::vector<std::size_t> order(batch_.size());
    std::iota(order.begin(), order.end(), 0);
    if (!started_) {
      std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
        return ordering.better(scores[a], scores[b]);
      });
    }
    Points& own = inner_->batch();
    std::vector<Score> chosen(own.capacity());
    for (std::size_t i = 0; i < std::min(own.size(), order.size()); ++i) {
      own.set(i, batch_, order[i]);
      chosen[i] = scores[order[i]];
      if (reads_outputs_ && !all_outputs_.empty()) outputs_[i] = all_outputs_[order[i]];
    }
    return inner_->accept(chosen.data(), ordering);
  }

  void replace(std::size_t place, const double* point) override {
    batch_.set(place, point);
    if (started_) inner_->replace(place, point);
  }

  void receive(const EvaluatedPoint& point, const Ordering& ordering) override {
    inner_->receive(point, ordering);
  }

  [[nodiscard]] bool must_evaluate(std::size_t point) const override {
    return started_ && inner_->must_evaluate(point);
  }

  [[nodiscard]] bool samples_answer(std::size_t point) const override {
    return started_ && inner_->samples_answer(point);
  }

  void state(Serializer& serializer) override {
    serializer.fields(started_, batch_, *inner_);
    serializer.require(!started_ || batch_.size() == inner_->batch().size());
  }

  [[nodiscard]] Points population() const override { return inner_->population(); }
  [[nodiscard]] const char* convergence() const override { return inner_->convergence(); }
  [[nodiscard]] double coefficient() const override { return inner_->coefficient(); }

 private:
  const std::vector<Outputs>& all_outputs_;
  bool reads_outputs_;
  std::vector<Outputs> outputs_;
  Setup setup_;
  std::unique_ptr<Algorithm> inner_;
  Points batch_;
  bool started_ = false;  // the start points are behind it
};

}  // namespace

std::unique_ptr<Algorithm> with_many_starts(const Blueprint& blueprint, const Setup& setup) {
  std::unique_ptr<Algorithm> plain = blueprint.build(setup);
  if (setup.starts.size() <= plain->batch().size()) return plain;
  return std::make_unique<ManyStarts>(blueprint, setup);
}

}  // namespace wolfcore
