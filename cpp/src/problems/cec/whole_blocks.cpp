// For AVX2 alone: both vectors of a block are evaluated together.
#include "problems/cec/evaluate.hpp"
#include "simd/doubled.hpp"
// This must follow doubled.hpp.
#include "problems/cec/landscape_formula.hpp"

namespace wolfcore::avx2 {
namespace {

// Both objectives give the same bits.
class ByFilledLanes final : public Objective {
 public:
  ByFilledLanes(std::shared_ptr<const Objective> narrow, std::shared_ptr<const Objective> wide)
      : narrow_(std::move(narrow)), wide_(std::move(wide)) {}

  [[nodiscard]] bool in_lanes() const override { return true; }
  [[nodiscard]] std::size_t scratch_size() const override { return wide_->scratch_size(); }

  void evaluate(const EvaluationJob& job) const override {
    const bool filled = job.points.layout() == Layout::blocks && job.span.size() > kWidth;
    (filled ? wide_ : narrow_)->evaluate(job);
  }

 private:
  std::shared_ptr<const Objective> narrow_;
  std::shared_ptr<const Objective> wide_;
};

}  // namespace

void speed_up_whole_blocks(ProblemData& problem, cec::Landscape landscape) {
  const std::shared_ptr<const Objective> narrow = problem.objective;
  doubled::set_landscape(problem, std::move(landscape));
  problem.objective = std::make_shared<ByFilledLanes>(narrow, problem.objective);
}

}  // namespace wolfcore::avx2
