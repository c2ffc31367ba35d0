// The plan of Auto. A run is a row of episodes: a search, then a polish of the best point that it
// found. `next_stage` is the whole rule that shares the budget.
#pragma once

#include <array>

#include "algorithms/baselines/cma.hpp"
#include "algorithms/common/budgeted_search.hpp"
#include "algorithms/local/polish.hpp"

namespace wolfcore::search {

// The budget is not known yet and may be tiny, so the first sample is small.
inline std::size_t sample_size(std::size_t dim) { return std::min<std::size_t>(dim + 1, 10); }

class EpisodePlan final : public Search {
 public:
  // How a plan begins, and what it goes on with.
  enum class Role : std::uint8_t {
    whole,    // from a sample
    given,    // from the user's own points
    global,   // beside others: from the short CMA-ES
    refiner,  // beside others: from a polish of the best point, and then as the next
    starts    // beside others: local searches from new points only
  };

  // The first batch has `first_batch` points, if the role has one.
  EpisodePlan(Context& context, Role role, std::size_t first_batch = 0);

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& batch) override;
  void state(Serializer& serializer) override;

 private:
  enum Stage : std::uint8_t {
    kGiven,         // the user's own points
    kSample,        // random points, until they tell one place from another
    kStart,         // a new point for a local search
    kShortCma,      // a short run of CMA-ES, which smooths over ripples that would trap a descent
    kContinuedCma,  // the same run continued, if the budget is too small for a wide one
    kWideCma,       // CMA-ES with as large a population as can converge in time
    kFsgwo,         // FSGWO, where the problem repairs points
    kLocalCma       // CMA-ES near the incumbent
  };

  void advance();
  void close_episode();
  [[nodiscard]] Stage next_stage() const;
  [[nodiscard]] Stage less_used(Stage a, Stage b) const;
  [[nodiscard]] bool smooth() const;
  [[nodiscard]] bool starts_come_first() const;
  [[nodiscard]] bool deserves_polish() const;
  [[nodiscard]] bool deserves_overtime() const;
  [[nodiscard]] double reserve() const;
  [[nodiscard]] double share(double fraction) const;
  void begin_stage(const Vector& start);
  void begin_polish();
  void begin_cma(Cma::Settings settings, const Vector& mean, double allowance);

  std::size_t first_batch_;
  Role role_;
  Stage stage_;
  bool polishing_ = false;
  BudgetedSearch current_;
  std::unique_ptr<Search> short_cma_;  // while it waits to be continued

  double episode_start_ = 0;
  Score earlier_incumbent_;  // when the episode began
  std::array<double, kLocalCma + 1> spent_{};
  Polish::Experience experience_;
};

}  // namespace wolfcore::search
