// Notices noise by evaluating a good point again, at most twice if there is none. Under noise the
// lowest value is only the luckiest. So the guard takes the point that the search recommends, and
// has it evaluated afresh from time to time: the driver makes that point and its mean the answer.
#pragma once

#include <memory>

#include "algorithms/common/search.hpp"

namespace wolfcore::search {

class NoiseGuard final : public Search {
 public:
  // The first `given` points are the user's own.
  NoiseGuard(Context& context, std::unique_ptr<Search> search, std::size_t given);

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& batch) override;
  void propose_aside(Batch& aside, const Rows& pending) override;
  void state(Serializer& serializer) override;
  [[nodiscard]] Vector recommendation() const override;

 private:
  // What the open batch is for.
  enum class Purpose : std::uint8_t { search, check, race, confirmation };

  [[nodiscard]] bool check_is_due() const;
  void propose_check(Batch& batch, Request request);
  void accept_check(const Batch& batch);
  void keep_own_best(const Batch& batch);
  void measure(double change);
  [[nodiscard]] double final_samples() const;
  [[nodiscard]] bool propose_review(Batch& batch);
  void accept_race(const Batch& batch);
  void confirm(Batch& batch, const Vector& point, double count);

  std::unique_ptr<Search> search_;
  std::size_t given_;
  // The best point that the search has proposed. Another may not come back from the cube exactly.
  Vector own_best_;
  Score own_score_;
  Purpose purpose_ = Purpose::search;
  double checks_ = 0;
  double checked_value_ = 0;      // what the point gave the first time
  Vector checked_constraints_;    // likewise; empty if they are not known
  double spread_ = kInfinity;     // of the first values
  double latest_batch_size_ = 1;  // the search's latest
  double reviewed_at_ = 0;
  Vector winner_;                        // of the race, or the point of the latest confirmation
  double samples_ = 0, sample_sum_ = 0;  // of that point
  bool distrusted_ = false;              // the latest recommendation failed or was infeasible
};

}  // namespace wolfcore::search
