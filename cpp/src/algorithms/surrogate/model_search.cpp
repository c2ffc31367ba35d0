#include "algorithms/surrogate/model_search.hpp"

#include "algorithms/discrete/levels.hpp"

namespace wolfcore::search {
namespace {

constexpr double kFirstRadius = 0.1;
// The first descent begins after this share of the budget, or after so many evaluations a variable.
// It waits longer if it cannot move all variables, and less under constraints, where it is needed
// to reach their boundary.
constexpr double kPlainShare = 0.45;
constexpr double kPlainPerVariable = 10;
constexpr double kPlainAtMost = 120;
constexpr double kMixedShare = 0.8;
constexpr double kMixedPerVariable = 20;
constexpr double kConstrainedShare = 0.4;
constexpr double kConstrainedAtLeast = 10;
constexpr double kConstrainedPerVariable = 3;
// In evaluations a variable: between two descents, and what the searches for large budgets need to
// do better than another basin.
constexpr double kBetweenDescents = 3;
constexpr double kEnoughForOthers = 40;
// A start of the user's is compared with at least this many other points.
constexpr std::size_t kLeastSample = 10;
// Each pending point makes a prediction dearer, and the models have ever less to say.
constexpr std::size_t kMostPending = 64;

}  // namespace

// The best row since the last descent.
std::optional<std::size_t> ModelSearch::start_of_descent(const Responses& data) const {
  if (TrustRegion::variables_at(cube_, kFirstRadius).empty()) return {};
  for (const std::size_t row : data.ranking()) {
    if (row >= descended_at_ && data.complete(row) && data.inside(row)) return row;
  }
  return {};
}

bool ModelSearch::descent_is_due(const Responses& data, std::size_t start,
                                 std::size_t pending) const {
  const auto rows = static_cast<double>(data.size() - descended_at_ + pending);
  if (descended_at_ > 0)
    return global_.informed(data) && rows >= context_.per_dim(kBetweenDescents);
  // A start of the user's that beats the sample is likely to be in the right basin.
  const std::size_t given = context_.observations().given();
  const bool varies = data.better(start, data.ranking()[data.size() / 2]);
  if (start < given && data.size() >= given + std::max(given, kLeastSample) && varies) return true;
  if (!global_.informed(data)) return false;
  return rows >= rows_before_first_descent(static_cast<double>(data.size()) + context_.left());
}

double ModelSearch::rows_before_first_descent(double total) const {
  const bool mixed = TrustRegion::variables_at(cube_, kFirstRadius).size() < dim_;
  if (mixed) return std::min(kMixedShare * total, context_.per_dim(kMixedPerVariable));
  if (context_.found.constrained) {
    return std::min(kConstrainedShare * total,
                    kConstrainedAtLeast + context_.per_dim(kConstrainedPerVariable));
  }
  return std::min({kPlainShare * total, context_.per_dim(kPlainPerVariable), kPlainAtMost});
}

void ModelSearch::add_point(Batch& batch, const Responses& data, Rows& pending) {
  const bool smooth = context_.found.noise <= kMildNoise && !context_.found.noisy_constraints;
  if (!smooth) local_.reset();
  if (const auto start = smooth && !local_ ? start_of_descent(data) : std::nullopt;
      start && descent_is_due(data, *start, pending.size())) {
    local_.emplace(context_, data, *start, kFirstRadius, global_.warps(data));
  }
  Vector point;
  const char* source = "trust region";
  if (local_) {
    const double left = context_.left() - static_cast<double>(pending.size());
    point = local_->next_point(data, pending, left);
    if (point.empty()) {
      local_.reset();
      descended_at_ = data.size();
      ended_ = context_.left() >= context_.per_dim(kEnoughForOthers);
    }
  }
  if (point.empty() && !ended_) {
    source = global_.informed(data) ? "gaussian process" : "spread";
    point = global_.next_point(data, pending);
  }
  if (point.empty()) return;
  pending.append(batch.append(point.data()));
  batch.proposed_by(source);
}

SearchStatus ModelSearch::propose(Batch& batch, const Request& request) {
  if (ended_ || context_.observations().full()) return SearchStatus::ended;
  const Responses data(context_);
  Rows pending = context_.observations().pending();
  for (std::size_t slot = 0; slot < request.slots; ++slot) {
    add_point(batch, data, pending);
    if (batch.size() == 0) return SearchStatus::ended;
    if (batch.size() == slot) pending.append(batch.append(random_point(context_).data()));
  }
  return batch.proposed_by("uniform");
}

void ModelSearch::propose_aside(Batch& aside, const Rows& pending) {
  if (ended_ || context_.observations().full() || pending.size() >= kMostPending) return;
  Rows taken = pending;
  add_point(aside, Responses(context_), taken);
}

Vector ModelSearch::recommendation() const {
  if (context_.found.noise <= kMildNoise) return {};
  return global_.recommendation(Responses(context_));
}

void ModelSearch::state(Serializer& serializer) {
  bool descending = local_.has_value();
  serializer.fields(global_, ended_, descending);
  serializer.bounded(descended_at_, context_.observations().size());
  if (descending) serializer.fields(local_ ? *local_ : local_.emplace(context_));
}

}  // namespace wolfcore::search
