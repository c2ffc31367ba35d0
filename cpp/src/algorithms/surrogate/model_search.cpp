#include "algorithms/surrogate/model_search.hpp"

#include "algorithms/discrete/levels.hpp"

namespace wolfcore::search {
namespace {

constexpr double kFirstRadius = 0.1;

}  // namespace

// A trust region needs smooth values and one point at a time, and it moves only real variables.
double ModelSearch::end_of_choosing() const {
  const std::size_t reals = real_variables(context_).size();
  if (reals == 0 || context_.found.noisy || context_.batch_size > 1) return kInfinity;
  if (descents_ > 0) return descended_at_ + context_.per_dim(3);
  if (reals < dim_) return std::min(0.8 * context_.budget(), context_.per_dim(20));
  return std::min(0.45 * context_.budget(), context_.per_dim(10));
}

void ModelSearch::begin_descent() {
  local_.emplace(context_, context_.episode_best(), kFirstRadius);
  Batch known(dim_);
  for (std::size_t i = 0; i < global_.points().size(); ++i) {
    // A better point would draw the descent back into an earlier basin.
    if (context_.ordering.better(global_.scores()[i], context_.episode_best().score)) continue;
    known.append(global_.points()[i]);
    known.scores.push_back(global_.scores()[i]);
  }
  local_->accept(known);
}

// The process gets only the bottom: a cluster of points would spoil its length scales.
void ModelSearch::end_descent() {
  local_.reset();
  Batch bottom(dim_);
  bottom.append(context_.episode_best().x.data());
  bottom.scores = {context_.episode_best().score};
  global_.accept(bottom);
  context_.begin_episode();
  descents_ += 1;
  descended_at_ = context_.spent();
}

SearchStatus ModelSearch::propose(Batch& batch, const Request& request) {
  if (local_ && context_.found.noisy) end_descent();
  if (!local_) {
    const bool flat = context_.all_tied();
    if (context_.spent() < end_of_choosing() || flat) global_.propose(batch, request);
    if (batch.size() > 0 || flat || end_of_choosing() == kInfinity)
      return batch.proposed_by("model");
    begin_descent();
  }
  if (local_) local_->propose(batch, request);
  if (batch.size() > 0) return SearchStatus::running;
  end_descent();
  // With enough left, the searches for large budgets do better than another basin.
  if (context_.left() < context_.per_dim(40)) global_.propose(batch, request);
  return batch.proposed_by("model");
}

void ModelSearch::accept(const Batch& batch) {
  if (local_) return local_->accept(batch);
  global_.accept(batch);
}

void ModelSearch::state(Serializer& serializer) {
  bool descending = local_.has_value();
  serializer.fields(global_, descents_, descended_at_, descending);
  if (!descending) return;
  serializer.require(!real_variables(context_).empty());
  serializer.fields(local_ ? *local_
                           : local_.emplace(context_, context_.episode_best(), kFirstRadius));
}

}  // namespace wolfcore::search
