#include "algorithms/surrogate/model_search.hpp"

#include "algorithms/discrete/levels.hpp"

namespace wolfcore::search {
namespace {

constexpr double kFirstRadius = 0.1;
constexpr auto kMostPoints = static_cast<double>(BayesianSearch::kMostPoints);

}  // namespace

bool ModelSearch::suits(const Context& context) {
  const bool tiny = context.budget <= kMostPoints;
  const bool discrete = !discrete_variables(context).empty();
  if (context.width > 1 || context.noisy || context.dim > 12) {
    return tiny && context.dim <= (discrete ? 24 : 12);
  }
  return tiny || context.budget <= context.per_dim(120);
}

// A trust region needs smooth values and one point at a time, and it moves only real variables.
double ModelSearch::end_of_choosing() const {
  const std::size_t reals = real_variables(context_).size();
  if (reals == 0 || context_.noisy || context_.width > 1) return kInfinity;
  if (descents_ > 0) return descended_at_ + context_.per_dim(3);
  if (reals < dim_) return std::min(0.8 * context_.budget, context_.per_dim(20));
  return std::min(0.45 * context_.budget, context_.per_dim(10));
}

void ModelSearch::begin_descent() {
  local_.emplace(context_, kFirstRadius);
  Rows known(dim_);
  Scores scores;
  for (std::size_t i = 0; i < global_.points().size(); ++i) {
    // A better point would draw the descent back into an earlier basin.
    if (context_.ordering.better(global_.scores()[i], context_.best_score)) continue;
    known.append(global_.points()[i]);
    scores.push_back(global_.scores()[i]);
  }
  local_->accept(known, scores);
}

// The process gets only the bottom: a cluster of points would spoil its length scales.
void ModelSearch::end_descent() {
  local_.reset();
  Rows bottom(dim_);
  bottom.append(context_.best.data());
  global_.accept(bottom, {context_.best_score});
  context_.forget_best();
  descents_ += 1;
  descended_at_ = context_.spent;
}

void ModelSearch::propose(Rows& batch, double progress) {
  if (local_ && context_.noisy) end_descent();
  if (!local_) {
    const bool flat = context_.ties >= context_.spent;
    if (context_.spent < end_of_choosing() || flat) global_.propose(batch, progress);
    if (batch.size() > 0 || flat || end_of_choosing() == kInfinity) return;
    begin_descent();
  }
  if (local_) local_->propose(batch, progress);
  if (batch.size() > 0) return;
  end_descent();
  // With enough left, the searches for large budgets do better than another basin.
  if (context_.left() < context_.per_dim(40)) global_.propose(batch, progress);
}

void ModelSearch::accept(const Rows& batch, const Scores& scores) {
  if (local_) return local_->accept(batch, scores);
  global_.accept(batch, scores);
}

void ModelSearch::state(Serializer& serializer) {
  bool descending = local_.has_value();
  serializer.fields(global_, descents_, descended_at_, descending);
  if (!descending) return;
  serializer.require(!real_variables(context_).empty());
  serializer.fields(local_ ? *local_ : local_.emplace(context_, kFirstRadius));
}

}  // namespace wolfcore::search
