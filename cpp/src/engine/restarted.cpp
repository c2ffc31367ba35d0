#include "engine/restarted.hpp"

namespace wolfcore {
namespace {

Points points_of(const std::vector<double>& rows, std::size_t dim, std::size_t capacity,
                 Layout layout = Layout::blocks) {
  const std::size_t count = rows.size() / dim;
  Points points(std::max(count, capacity), dim, layout);
  points.resize(count);
  for (std::size_t i = 0; i < count; ++i) points.set(i, &rows[i * dim]);
  return points;
}

}  // namespace

void Snapshot::state(Serializer& serializer) {
  serializer.bounded(capacity, std::size_t{1} << 40);
  serializer.fields(restarted);
  serializer.lists(batch, population, start);
  if (!serializer.restoring() && layout == Layout::blocks) return;
  serializer.section("layout", 1, [this](Serializer& part, std::uint64_t) {
    part.bounded(layout, static_cast<std::size_t>(Layout::rows));
  });
}

std::vector<double> rows_of(const Points& points) {
  std::vector<double> rows(points.size() * points.dim());
  for (std::size_t i = 0; i < points.size(); ++i) points.get(i, &rows[i * points.dim()]);
  return rows;
}

Restarted::Restarted(const Blueprint& blueprint, const Setup& setup, const Snapshot& snapshot)
    : learns_from_rows_(blueprint.learns_from_rows),
      starts_(snapshot.start.size() == setup.box.dim ? 1 : 0, snapshot.start),
      setup_(setup.with(starts_, setup.outputs)),
      inner_(blueprint.build(setup_)),
      saved_population_(points_of(snapshot.population, setup.box.dim, 0)) {
  const std::size_t capacity = setup.require_points(2, snapshot.capacity);
  batch_ = points_of(snapshot.batch, setup.box.dim, std::max(capacity, inner_->batch().capacity()),
                     snapshot.layout);
}

void Restarted::propose(const Progress& progress) {
  if (phase_ == Phase::saved_batch) {
    phase_ = Phase::first_batch;
    earlier_iterations_ = progress.iterations;
    earlier_evaluations_ = progress.evaluations;
    if (!starts_.empty()) inner_->batch().set(0, starts_[0].data());
  } else {
    phase_ = Phase::running;
    inner_->propose(
        {progress.iterations - earlier_iterations_, progress.evaluations - earlier_evaluations_,
         progress.max_iterations - earlier_iterations_,
         progress.max_evaluations - earlier_evaluations_, progress.clock, progress.target});
  }
  batch_.resize(inner_->batch().size());
}

void Restarted::move(Span points) {
  if (phase_ == Phase::saved_batch) return;
  if (phase_ == Phase::running) inner_->move(points);
  copy_from_leader(points);
}

bool Restarted::accept(const Score* scores, const Ordering& ordering) {
  if (phase_ == Phase::saved_batch) {
    for (std::size_t i = 0; learns_from_rows_ && i < batch_.size(); ++i) {
      pass_on(i, scores[i], setup_.outputs, ordering);
    }
    return true;
  }
  Points& proposed = inner_->batch();
  for (std::size_t i = 0; i < proposed.size(); ++i) proposed.set(i, batch_, i);
  return inner_->accept(scores, ordering);
}

Points Restarted::population() const {
  return phase_ == Phase::running ? inner_->population() : saved_population_;
}

void Restarted::state(Serializer& serializer) {
  serializer.bounded(phase_, static_cast<std::size_t>(Phase::running));
  serializer.fields(earlier_iterations_, earlier_evaluations_, *inner_);
  serializer.require(phase_ == Phase::saved_batch || batch_.size() == inner_->batch().size());
}

}  // namespace wolfcore
