// A search with an allowance of evaluations, as one step of a larger plan.
#pragma once

#include <memory>

#include "algorithms/common/search.hpp"

namespace wolfcore::search {

class BudgetedSearch {
 public:
  explicit BudgetedSearch(const Context& context) : context_(context) {}

  void begin(std::unique_ptr<Search> search, double allowance) {
    search_ = std::move(search);
    start_ = context_.spent();
    allowance_ = allowance;
  }
  std::unique_ptr<Search> release() { return std::move(search_); }

  // It ends with the search or, unless `overtime`, with the allowance.
  SearchStatus propose(Batch& batch, const Request& request, bool overtime = false) {
    const double used = context_.spent() - start_;
    if (!search_ || !(used < allowance_ || overtime)) return SearchStatus::ended;
    return search_->propose(batch, {used / allowance_, request.left, request.slots});
  }
  void accept(const Batch& batch) {
    if (search_) search_->accept(batch);
  }

  // When restoring, `begin` must have been given a search of the kind that was saved.
  void state(Serializer& serializer) {
    serializer.fields(start_, allowance_);
    if (search_) search_->state(serializer);
  }

 private:
  const Context& context_;
  std::unique_ptr<Search> search_;
  double start_ = 0;
  double allowance_ = 0;
};

}  // namespace wolfcore::search
