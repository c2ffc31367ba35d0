#include "engine/restarted.hpp"

namespace wolfcore {
namespace {

Points points_of(const std::vector<double>& rows, std::size_t dim, std::size_t capacity) {
  const std::size_t count = rows.size() / dim;
  Points points(std::max(count, capacity), dim);
  points.resize(count);
  for (std::size_t i = 0; i < count; ++i) points.set(i, &rows[i * dim]);
  return points;
}

}  // namespace

void Snapshot::state(Serializer& serializer) {
  serializer.bounded(capacity, std::size_t{1} << 40);
  serializer.fields(restarted);
  serializer.lists(batch, population, start);
}

std::vector<double> rows_of(const Points& points) {
  std::vector<double> rows(points.size() * points.dim());
  for (std::size_t i = 0; i < points.size(); ++i) points.get(i, &rows[i * points.dim()]);
  return rows;
}

Restarted::Restarted(const Blueprint& blueprint, const Setup& setup, const Snapshot& snapshot)
    : starts_(snapshot.start.size() == setup.box.dim ? 1 : 0, snapshot.start),
      setup_(setup.with(starts_, setup.outputs)),
      inner_(blueprint.build(setup_)),
      batch_(points_of(
          snapshot.batch, setup.box.dim,
          std::max(setup.require_points(2, snapshot.capacity), inner_->batch().capacity()))),
      saved_population_(points_of(snapshot.population, setup.box.dim, 0)) {}

void Restarted::propose(const Progress& progress) {
  if (phase_ == Phase::saved_batch) {
    phase_ = Phase::first_batch;
    earlier_iterations_ = progress.iterations;
    earlier_evaluations_ = progress.evaluations;
    if (!starts_.empty()) inner_->batch().set(0, starts_[0].data());
  } else {
    phase_ = Phase::running;
    inner_->propose({progress.iterations - earlier_iterations_,
                     progress.evaluations - earlier_evaluations_,
                     progress.max_iterations - earlier_iterations_,
                     progress.max_evaluations - earlier_evaluations_, progress.clock});
  }
  batch_.resize(inner_->batch().size());
}

void Restarted::move(Span points) {
  if (phase_ == Phase::saved_batch) return;
  if (phase_ == Phase::running) inner_->move(points);
  for (std::size_t i = points.first; i < points.last; ++i) batch_.set(i, inner_->batch(), i);
}

bool Restarted::must_evaluate(std::size_t point) const {
  return phase_ != Phase::saved_batch && inner_->must_evaluate(point);
}

bool Restarted::samples_answer(std::size_t point) const {
  return phase_ != Phase::saved_batch && inner_->samples_answer(point);
}

bool Restarted::accept(const Score* scores, const Ordering& ordering) {
  if (phase_ == Phase::saved_batch) return true;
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
