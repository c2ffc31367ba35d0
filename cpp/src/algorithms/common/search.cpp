#include "algorithms/common/search.hpp"

#include <cmath>
#include <numeric>

namespace wolfcore::search {

SearchStatus Batch::proposed_by(std::string_view search) {
  const std::size_t named = sources_.empty() ? 0 : sources_.back().end;
  if (named < size()) sources_.push_back({size(), std::string(search)});
  return size() > 0 ? SearchStatus::running : SearchStatus::ended;
}

const std::string& Batch::source(std::size_t point) const {
  static const std::string kUnnamed;
  const auto found = std::partition_point(sources_.begin(), sources_.end(),
                                          [point](const Source& s) { return s.end <= point; });
  return found == sources_.end() ? kUnnamed : found->name;
}

void Batch::add_result(const Score& score, const Outputs& its_outputs) {
  scores.push_back(score);
  if (wants_outputs) outputs.push_back(its_outputs);
}

void Batch::clear() {
  resize(0);
  wants_outputs = wants_derivatives = false;
  repeats = 0;
  scores.clear();
  outputs.clear();
  sources_.clear();
}

void Batch::Source::state(Serializer& serializer) {
  serializer.fields(end);
  serializer.text(name);
}

void Batch::state(Serializer& serializer) {
  Rows::state(serializer);
  serializer.fields(wants_outputs, wants_derivatives);
  serializer.bounded(repeats, size());
  serializer.lists(scores, outputs, sources_);
  serializer.require(scores.size() <= size() &&
                     outputs.size() == (wants_outputs ? scores.size() : 0));
}

Sample vertex(const Sample& a, const Sample& b, const Sample& c) {
  const double left = (b.value - a.value) / (b.t - a.t);
  const double curvature = ((c.value - b.value) / (c.t - b.t) - left) / (c.t - a.t);
  if (!(curvature > 0) || std::isinf(curvature)) return {kNaN, kNaN};
  const double slope = left + curvature * (b.t - a.t);
  const double shift = -slope / (2 * curvature);
  return {b.t + shift, b.value + slope * shift / 2};
}

std::vector<std::size_t> ranking(const Scores& scores, const Ordering& ordering) {
  std::vector<std::size_t> order(scores.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return ordering.better(scores[a], scores[b]);
  });
  return order;
}

}  // namespace wolfcore::search
