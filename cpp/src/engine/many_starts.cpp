#include "engine/many_starts.hpp"

#include <numeric>

#include "engine/wrapper.hpp"

namespace wolfcore {
namespace {

class ManyStarts final : public Wrapper {
 public:
  ManyStarts(const Blueprint& blueprint, const Setup& setup)
      : all_outputs_(setup.outputs),
        learns_from_rows_(blueprint.learns_from_rows),
        setup_(setup.with(setup.starts, outputs_)),
        inner_(blueprint.build(setup_)) {
    const std::size_t capacity = inner_->batch().capacity();
    batch_ =
        Points(std::max(setup.require_points(2, setup.starts.size()), capacity), setup.box.dim);
    batch_.resize(setup.starts.size());
    for (std::size_t i = 0; i < batch_.size(); ++i) batch_.set(i, setup.starts[i].data());
    outputs_.resize(blueprint.reads_outputs ? capacity : 0);
  }

  void propose(const Progress& progress) override {
    started_ = true;
    inner_->propose(progress);
    batch_.resize(inner_->batch().size());
  }

  void move(Span points) override {
    inner_->move(points);
    copy_from_leader(points);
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
      if (!outputs_.empty() && !all_outputs_.empty()) outputs_[i] = all_outputs_[order[i]];
    }
    for (std::size_t i = own.size(); learns_from_rows_ && i < order.size(); ++i) {
      pass_on(order[i], scores[order[i]], all_outputs_, ordering);
    }
    return inner_->accept(chosen.data(), ordering);
  }

  void state(Serializer& serializer) override {
    serializer.fields(started_, batch_, *inner_);
    serializer.require(!started_ || batch_.size() == inner_->batch().size());
  }

 private:
  [[nodiscard]] Place place_of(std::size_t point) const override {
    return {started_ ? inner_.get() : nullptr, point};
  }
  [[nodiscard]] Algorithm& leader() const override { return *inner_; }

  const std::vector<Outputs>& all_outputs_;
  bool learns_from_rows_;
  std::vector<Outputs> outputs_;
  Setup setup_;
  std::unique_ptr<Algorithm> inner_;
  bool started_ = false;  // the start points are behind it
};

}  // namespace

std::unique_ptr<Algorithm> with_many_starts(const Blueprint& blueprint, const Setup& setup) {
  std::unique_ptr<Algorithm> plain = blueprint.build(setup);
  if (setup.starts.size() <= plain->batch().size()) return plain;
  return std::make_unique<ManyStarts>(blueprint, setup);
}

}  // namespace wolfcore
