// A descent on quadratic models of the value and of each constraint within a trust region, after
// Powell's BOBYQA (2009) and Ragonneau's COBYQA (2022). It takes one evaluation a step where finite
// differences take one for each variable, and while its radius is wide it steps over ripples.
// Integers move while the radius is as wide as their grid.
#pragma once

#include "algorithms/surrogate/merit.hpp"
#include "algorithms/surrogate/responses.hpp"

namespace wolfcore::search {

class TrustRegion {
 public:
  // The variables that it moves at that resolution.
  static Indices variables_at(const Cube& cube, double resolution);

  // `start` is a complete row inside the cube, and some variable must move.
  TrustRegion(Context& context, const Responses& data, std::size_t start, double radius,
              std::vector<Warp> warps);
  // To be restored.
  explicit TrustRegion(Context& context) : context_(context) {}

  // Empty once the descent has ended. `left` evaluations remain beside the pending ones.
  Vector next_point(const Responses& unwarped, const Rows& pending, double left);

  void state(Serializer& serializer);

 private:
  // A step whose result has not come yet.
  struct OpenStep {
    Vector point;
    Vector predicted;
    std::size_t from = 0;  // the centre's row
    double length = 0;
    void state(Serializer& serializer);
  };
  // The points around the centre, as steps from it.
  struct Neighbourhood {
    Indices rows;
    Rows pending{1};
    Rows failed{1};
  };

  void reset_model();
  [[nodiscard]] Vector step_to(const Responses& data, const double* point) const;
  [[nodiscard]] Vector point_after(const Responses& data, const Vector& step) const;
  [[nodiscard]] bool in_reach(const Responses& data, const double* point) const;
  [[nodiscard]] bool usable(const Responses& data, std::size_t row) const;
  void read_new_rows(const Responses& data);
  void judge(const Responses& data, const OpenStep& step, std::size_t row);
  void move_centre(const Responses& data, std::size_t row);
  bool fit(const Responses& data, const Rows& pending);
  [[nodiscard]] Region region(const Responses& data, double radius) const;
  [[nodiscard]] Vector best_step(const Responses& data, double radius, double left);
  [[nodiscard]] double predicted_gain(const Responses& data, const Vector& step) const;
  [[nodiscard]] bool worthwhile(const Responses& data, const Vector& step) const;
  [[nodiscard]] bool near_any(const Rows& steps, const Vector& step) const;
  [[nodiscard]] Vector probe(const Responses& data, const Vector& from, const Vector& direction,
                             double length) const;
  [[nodiscard]] Vector spare_probe(const Responses& data, const Vector& step);
  [[nodiscard]] Vector missing_direction() const;
  Vector take_step(const Responses& data, double left);
  Vector open(const Responses& data, const Vector& step);
  [[nodiscard]] bool refine(const Responses& data);

  Context& context_;
  std::vector<Warp> warps_;  // of the outputs
  Indices variables_;
  std::size_t start_ = 0, centre_ = 0;  // rows
  std::size_t first_own_ = 0;           // the rows before it were there at the start
  std::size_t read_ = 0;                // rows
  Merit merit_{{Interval{}}};
  QuadraticModel model_{1, 1};
  double radius_ = 0;
  double resolution_ = 0;  // the least radius, until the model is known to be of no more use at it
  std::vector<OpenStep> open_;
  double probes_ = 0;            // at this resolution since the last gain
  std::size_t stage_start_ = 0;  // the centre when the resolution last fell
  double idle_stages_ = 0;
  double last_gain_ = kInfinity, last_length_ = 0;  // of the models' latest step
  bool failed_ = false;      // the last step, so the points' spread is to be checked
  bool may_refine_ = false;  // and it was no longer than the resolution
  bool model_held_ = true;   // on the last step
  Neighbourhood around_;     // of the latest fit
};

}  // namespace wolfcore::search
