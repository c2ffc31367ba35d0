// The searches of a front that cost little for each evaluation. An evolution approaches the front,
// searches for one objective push parts of it forward, and interpolation fills its gaps. Each gets
// the evaluations while it adds more hypervolume with them than the others do.
#pragma once

#include "algorithms/fronts/auto/corrector.hpp"
#include "algorithms/fronts/auto/evolution.hpp"
#include "algorithms/fronts/auto/gap_filler.hpp"
#include "algorithms/fronts/auto/scalarised.hpp"

namespace wolfcore::fronts {

inline std::size_t rounded_up(std::size_t count, std::size_t step) {
  return (count + step - 1) / step * step;
}

class Portfolio final : public search::Search {
 public:
  explicit Portfolio(search::Context& context);

  // Takes a point that another search has proposed. It needs two before it can propose.
  void adopt(const Member& member);
  [[nodiscard]] std::size_t size() const { return evolution_.members().size(); }

  search::SearchStatus propose(search::Batch& batch, const search::Request& request) override;
  void accept(const search::Batch& batch) override;
  void propose_aside(search::Batch& aside, const search::Rows& pending) override;
  void state(Serializer& serializer) override;

 private:
  // How one solver has fared.
  struct SolverHistory {
    std::size_t tasks = 0;
    double patience = 0;  // the pause after a task, as a multiple of its cost
    double pause = 0;     // in evaluations
    Members pushed;       // the latest points that it ended on
    void state(Serializer& serializer);
  };

  [[nodiscard]] std::size_t population_size() const;
  [[nodiscard]] double filling_pace() const;
  [[nodiscard]] double pace() const { return std::max(evolution_.pace(), filling_pace()); }
  [[nodiscard]] double filling_share(double progress);
  [[nodiscard]] std::size_t next_axis(Solver solver) const;
  [[nodiscard]] const Member& start_of(Solver solver, std::size_t axis) const;
  bool begin_task(double progress);
  void end_task();

  Evolution evolution_;
  GapFiller filler_;
  Corrector corrector_;
  std::unique_ptr<Scalarised> task_;
  std::array<SolverHistory, kSolvers> histories_;
  // The open batch holds the task's points, the corrector's, the filler's and then the children.
  std::size_t task_points_ = 0, corrector_points_ = 0, filler_points_ = 0;
  double filler_success_ = 0.5;  // the share of its latest points that joined the front
  bool pushed_ = false;          // a task has just left gaps to either side of its point
};

}  // namespace wolfcore::fronts
