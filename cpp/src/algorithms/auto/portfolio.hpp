// The plan of Auto. A run is a row of episodes: a global search, then a polish of the best point
// that it found, unless the values are noisy. After a fixed opening, the budget goes to the kinds
// of episode that set records.
#pragma once

#include <array>

#include "algorithms/baselines/cma.hpp"
#include "algorithms/common/budgeted_search.hpp"

namespace wolfcore::search {

class Portfolio final : public Search {
 public:
  // The first batch has `first_batch` points. With `from_start`, its best is the user's own guess.
  Portfolio(Context& context, std::size_t first_batch, bool from_start);

  void propose(Rows& batch, double progress) override;
  void accept(const Rows& batch, const Scores& scores) override;
  void state(Serializer& serializer) override;

 private:
  enum Stage : std::uint8_t {
    kWide,       // CMA-ES with as large a population as can converge in time
    kEvolution,  // L-SHADE
    kHop,        // one new point, for the descent that follows
    kRestart,    // CMA-ES with a small population, from a new point
    kPack,       // FSGWO, where the problem repairs points
    kSample,     // the first batch
    kScout,      // a short run of CMA-ES, which smooths over ripples that would trap a descent
    kFollow,     // the same run continued, if the budget is too small for a wide one
    kFinish      // CMA-ES near the record
  };
  // `repeat` evaluates the scout's best point again, to see whether the values are noisy.
  enum class Phase : std::uint8_t { search, repeat, polish };
  // The first stages compete for the budget.
  static constexpr std::size_t kRivals = kPack + 1;
  static bool is_long(Stage stage) {
    return stage == kWide || stage == kEvolution || stage == kPack;
  }

  void advance();
  void close_episode();
  [[nodiscard]] Stage next_stage() const;
  [[nodiscard]] Stage pack_or_hop() const;
  [[nodiscard]] Stage most_deserving() const;
  void begin(Phase phase);
  void begin_stage();
  void begin_polish();
  void begin_cma(Cma::Settings settings, Vector mean, double allowance);
  [[nodiscard]] Vector new_start();
  [[nodiscard]] double reserve() const;
  [[nodiscard]] double share(double fraction) const;
  [[nodiscard]] bool deserves_overtime();

  std::size_t first_batch_;
  bool from_start_;
  Stage stage_ = kSample;
  Phase phase_ = Phase::search;
  BudgetedSearch current_;
  std::unique_ptr<Search> scout_;  // while it waits to be continued

  double episode_start_ = 0;
  Score old_record_;  // when the episode began
  std::array<double, kRivals> spent_{};
  std::array<double, kRivals> credit_{2, 2, 1, 1, 2};
  bool sweeps_paid_ = false;
  double spread_ = 0;          // of the values in the scout's last generation
  double repeated_value_ = 0;  // what the point gave the first time
  bool noisy_ = false;

  // The episode's best score at its last review, and the verdict.
  Score reviewed_;
  double reviewed_at_ = 0;
  bool promising_ = false;
};

}  // namespace wolfcore::search
