// The driver's side of known and added rows; see known_rows.hpp.
#include <cmath>
#include <numeric>

#include "engine/driver.hpp"
#include "support/text.hpp"

namespace wolfcore {
namespace {

constexpr std::size_t kMostRowsForSearch = 10'000;

}  // namespace

// From a point's own score and outputs to those that steer the search.
EvaluatedPoint Driver::for_search(EvaluatedPoint point) const {
  point.score = weighed(point.score);
  if (settings_.maximize) point.outputs.residuals.clear();
  if (settings_.options.penalty) point.outputs.clear();
  if (const ParetoArchive* front = recorder_.front()) front->orient(point.outputs.objectives);
  return point;
}

void Driver::pass_to_search(EvaluatedPoint point) {
  if (point.x.empty()) return;
  if (blueprint_.learns_from_rows) return algorithm_->receive(point, ordering());
  if (!space_.box().holds(point.x)) return;
  trials().late.push_back({0, Trial::Origin::outside, 0, std::move(point), {}, {}});
}

// Offers each row as the answer, and picks the best rows for the search.
void Driver::offer_known() {
  std::vector<Score> scores(known_.size());
  std::vector<bool> on_front(known_.size());
  LonePoint lone(known_.x(0), Layout::rows);
  Outputs& outputs = lone.outputs[0];
  for (std::size_t row = 0; row < known_.size(); ++row) {
    const double value = known_.read(row, outputs);
    scores[row] = Fitness::of(recorder_.signed_value(value), outputs).score;
    if (!known_.inside(row)) continue;
    lone.points.set(0, known_.x(row).data());
    on_front[row] = recorder_.offer(lone.points, 0, value, outputs);
  }
  // Of the rows that joined a front, the later ones are more likely to be on it still.
  std::vector<std::size_t> rows(known_.size());
  std::iota(rows.rbegin(), rows.rend(), 0);
  std::stable_sort(rows.begin(), rows.end(), [&](std::size_t a, std::size_t b) -> bool {
    if (on_front[a] != on_front[b]) return on_front[a];
    return Ordering{}.better(weighed(scores[a]), weighed(scores[b]));
  });
  rows.resize(std::min(rows.size(), kMostRowsForSearch));
  if (blueprint_.learns_from_rows) std::sort(rows.begin(), rows.end());
  known_for_search_.clear();
  for (const std::size_t row : rows) {
    EvaluatedPoint point{space_.locate(known_.x(row)), scores[row], {}};
    known_.read(row, point.outputs);
    if (!point.x.empty()) known_for_search_.push_back(for_search(std::move(point)));
  }
}

void Driver::settle_known(const Outputs& example) {
  const bool misread = known_.settle(example);
  recorder_.forget_answer();
  if (ParetoArchive* front = recorder_.front()) {
    const double value = 0;
    front->check(1, {&value, &example});
  }
  offer_known();
  if (gated()) gate_->answer_again(open_batch());
  restart_due_ = misread && blueprint_.learns_from_rows;
  if (blueprint_.learns_from_rows) return;
  // The other half keeps the pack spread out.
  const std::size_t most = (batch_->size() + 1) / 2;
  for (EvaluatedPoint& point : known_for_search_) {
    if (trials().late.size() < most) pass_to_search(std::move(point));
  }
  known_for_search_.clear();
}

// Just before the open batch is accepted.
void Driver::restart() {
  restart_due_ = false;
  // A run that was restored since `settle_known` still has the first reading.
  offer_known();
  take_snapshot();
  snapshot_.restarted = true;
  algorithm_ = std::make_unique<Restarted>(blueprint_, setup_, snapshot_);
  batch_ = &algorithm_->batch();
}

void Driver::add(const std::vector<double>& x, const Evaluations& given) {
  if (x.size() != space_.box().dim) {
    refuse("the point has ", x.size(), " entries, but there are ", space_.box().dim, " variables");
  }
  // The held evaluations have their ids already.
  count_held();
  const Evaluations evaluation = checked(1, given);
  const double value = *evaluation.values;
  LonePoint lone(x, batch_->layout());
  // A batch that is under way goes on without a gate.
  if (!gate_ && proposed_ && scored_ + awaited_ > 0) admission_ = Admission::ungated;
  if (gate_) gate_->screen(lone.batch());
  Outputs& outputs = lone.outputs[0];
  outputs.append(*evaluation.outputs);
  if (!known_.settled() && std::isfinite(value)) settle_known(outputs);

  const LogEntry entry{first_id_ + next_serial() + added_.size(), "added", value, outputs, kNaN};
  added_.append(entry, lone.points, 0);
  added_at_.push_back(next_serial());
  const Score score = Fitness::of(recorder_.signed_value(value), outputs).score;
  if (space_.contains(x)) {
    recorder_.offer(lone.points, 0, value, outputs);
    known_.add(PointCache::key_of(x), score, outputs);
  }
  open_gate();
  pass_to_search(for_search({space_.locate(x), score, outputs}));
  if (!journal_.wants_rows) return;
  journal_.unwritten_rows.append(entry, lone.points, 0);
  ++journal_.unwritten;
  notify();
}

}  // namespace wolfcore
