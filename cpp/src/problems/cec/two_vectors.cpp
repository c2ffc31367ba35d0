// For AVX2 and AVX-512: two vectors of points go through a landscape together.
#include "problems/cec/evaluate.hpp"
#include "simd/doubled.hpp"
// This must follow doubled.hpp.
#include "problems/cec/landscape_formula.hpp"

WOLFCORE_LANES_BEGIN
namespace {

// Leaves points that fill no second vector to `narrow`, which gives the same bits.
class TwoVectors final : public Objective {
 public:
  TwoVectors(const ProblemData& problem, Landscape landscape)
      : narrow_(problem.objective),
        dim_(problem.variables.size()),
        formula_(std::move(landscape), dim_),
        shift_(problem.shift) {}

  [[nodiscard]] bool in_lanes() const override { return true; }
  [[nodiscard]] std::size_t scratch_size() const override {
    return Workspace::size_for(kLandscapeVectors + 1, dim_);
  }

  void evaluate(const EvaluationJob& job) const override {
    if (job.points.layout() == Layout::rows) return narrow_->evaluate(job);
    EvaluationJob rest = job;
    std::size_t first = job.span.first / kBlock * kBlock;
    for (; first + single::kWidth < job.span.last; first += kWidth) {
      Workspace work(job.scratch);
      const Column x = shifted(job.points, first, work);
      store(job.values + first, formula_(x, Context{work, job, first}));
      rest.span.first = first + kWidth;
    }
    if (first < job.span.last) narrow_->evaluate(rest);
  }

 private:
  // The points from `first` on, less the shift. Those of two blocks are put side by side.
  WOLFCORE_INLINE Column shifted(const Points& points, std::size_t first, Workspace& work) const {
    const double* const low = points.point(first);
    if (kWidth == kBlock && shift_.empty()) return {low, dim_};
    const double* const high = points.point(first + single::kWidth);
    double* const out = work.take<Column>(dim_);
    for (std::size_t j = 0; j < dim_; ++j) {
      const Vec x(raw::Real{half::read<half::Real>(low + j * kBlock),
                            half::read<half::Real>(high + j * kBlock)});
      store(out + j * kWidth, shift_.empty() ? x : x - shift_[j]);
    }
    return {out, dim_};
  }

  std::shared_ptr<const Objective> narrow_;
  std::size_t dim_;
  LandscapeFormula formula_;
  std::vector<double> shift_;
};

}  // namespace

void speed_up(ProblemData& problem, Landscape landscape) {
  problem.objective.reset(new TwoVectors(problem, std::move(landscape)));
}

WOLFCORE_LANES_END
