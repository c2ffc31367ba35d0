// Limited-memory BFGS on the user's own gradient, projected on the cube. A gradient comes with each
// value, so the first point of a line that meets Wolfe's conditions is taken.
#pragma once

#include "algorithms/common/search.hpp"
#include "algorithms/local/limited_memory.hpp"

namespace wolfcore::search {

class ExactDescent final : public Search {
 public:
  struct Settings {
    double first_step = 0.1;     // its largest entry
    double to_beat = kInfinity;  // it gives up once this value is out of reach
    double resolution = 0;       // smaller gains matter only to a new incumbent
  };

  // It ends at once unless `start` is feasible and has a gradient.
  ExactDescent(Context& context, const EvaluatedPoint& start, const Settings& settings);

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& batch) override;
  void state(Serializer& serializer) override;

 private:
  // A point of the line, with the slope along it.
  struct LinePoint {
    double t = 0;
    double value = kInfinity;
    double slope = 0;
    void state(Serializer& serializer) { serializer.fields(t, value, slope); }
  };

  [[nodiscard]] Vector along_line(double t) const;
  void begin_line();
  [[nodiscard]] double next_trial(const LinePoint& previous) const;
  void finish_line();
  void learn_scales(const Vector& step);
  [[nodiscard]] bool worth_going_on(double gain);

  Settings settings_;
  double incumbent_;  // its value when the descent began
  SearchStatus status_ = SearchStatus::running;
  Vector x_;
  double value_;
  Vector gradient_;
  LimitedMemory memory_;
  Vector scales_;  // the diagonal of the inverse Hessian, up to a factor
  Vector direction_;
  double slope_ = 0;
  double t_ = 0;
  LinePoint low_, high_;  // the best point of the line, and one beyond its minimum
  Vector low_gradient_;
  double trials_ = 0;
  double recent_gain_ = 0;
  double iterations_ = 0;
  double hard_lines_ = 0;  // of late; each took several trials
};

}  // namespace wolfcore::search
