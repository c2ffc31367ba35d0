#include "engine/wrapper.hpp"

namespace wolfcore {

std::vector<double> row_of(const Points& points, std::size_t point) {
  std::vector<double> row(points.dim());
  points.get(point, row.data());
  return row;
}

bool Wrapper::must_evaluate(std::size_t point) const {
  const Place place = place_of(point);
  return place.algorithm != nullptr && place.algorithm->must_evaluate(place.point);
}

bool Wrapper::samples_answer(std::size_t point) const {
  const Place place = place_of(point);
  return place.algorithm == &leader() && leader().samples_answer(place.point);
}

bool Wrapper::wants_derivatives(std::size_t point) const {
  const Place place = place_of(point);
  return place.algorithm != nullptr && place.algorithm->wants_derivatives(place.point);
}

const char* Wrapper::source(std::size_t point) const {
  const Place place = place_of(point);
  return place.algorithm != nullptr ? place.algorithm->source(place.point) : "";
}

void Wrapper::replace(std::size_t place, const double* point) {
  batch_.set(place, point);
  if (const Place own = place_of(place); own.algorithm != nullptr) {
    own.algorithm->replace(own.point, point);
  }
}

void Wrapper::receive(const EvaluatedPoint& point, const Ordering& ordering) {
  leader().receive(point, ordering);
}

bool Wrapper::propose_aside(const PointList& pending, const Progress& progress,
                            std::vector<double>& point) {
  return place_of(0).algorithm != nullptr && leader().propose_aside(pending, progress, point);
}

void Wrapper::copy_from_leader(Span points) {
  const Points& own = leader().batch();
  for (std::size_t i = points.first; i < points.last; ++i) batch_.set(i, own, i);
}

void Wrapper::pass_on(std::size_t point, const Score& score, const std::vector<Outputs>& outputs,
                      const Ordering& ordering) {
  receive({row_of(batch_, point), score, point < outputs.size() ? outputs[point] : Outputs{}},
          ordering);
}

}  // namespace wolfcore
