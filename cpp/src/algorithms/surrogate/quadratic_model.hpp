// A quadratic model of each output near a centre, fitted to whatever points there are. Each fit
// changes the last one as little as the points allow, as in Powell's NEWUOA (2006). Unlike there,
// the fit is a regression in which a point's error grows with its distance, so far and badly placed
// points do no harm. All outputs share one factorisation.
#pragma once

#include "algorithms/surrogate/cholesky.hpp"

namespace wolfcore::search {

// How much a function is higher after a step than at the centre.
struct Quadratic {
  explicit Quadratic(std::size_t dim) : gradient(dim), hessian(dim, dim) {}

  Vector gradient;
  Rows hessian;

  [[nodiscard]] double rise(const double* step) const;
  [[nodiscard]] Vector gradient_at(const double* step) const;
  void add(double factor, const Quadratic& other);
  void scale(double factor);
  void state(Serializer& serializer);
};

class QuadraticModel {
 public:
  QuadraticModel(std::size_t dim, std::size_t outputs);

  // `steps` lead from the centre to the points. rises[k] says how much higher output k is at the
  // first of them; the points beyond are those where it is not known. The fit suits the sum of the
  // outputs with these `multipliers` best.
  bool fit(const Rows& steps, const std::vector<Vector>& rises, const Vector& multipliers,
           double radius);
  void move_centre(const Vector& step);
  // From then on, a step along which that sum has a high curvature counts as longer.
  void adapt_metric(const Vector& multipliers);

  [[nodiscard]] const std::vector<Quadratic>& outputs() const { return outputs_; }
  [[nodiscard]] double length(const double* step) const;
  // N, where length(s)^2 = s'Ns.
  [[nodiscard]] Rows norm() const;
  // The step of that length in a `direction` of the metric's own coordinates.
  [[nodiscard]] Vector step_along(Vector direction, double step_length) const;

  // After `fit`, going by the first `count` points: the direction along which the slope is least
  // certain, and the variance of that slope in units of the unknown curvature's.
  [[nodiscard]] std::pair<Vector, double> least_known(std::size_t count) const;

  void state(Serializer& serializer);

 private:
  struct Regression {
    Vector weights;
    double kept = 0;    // the share of the old model
    double misfit = 0;  // -2 log(likelihood), up to a constant
  };

  void set_points(const Rows& steps, double radius);
  [[nodiscard]] GrowingCholesky factorise(double roughness) const;
  static Regression regress(const GrowingCholesky& factor, Vector rises, Vector expected);
  void choose_roughness(const Vector& rises, const Vector& expected);
  void update(Quadratic& output, const Regression& found, const Rows& metric_norm,
              double radius) const;

  std::size_t dim_;
  std::vector<Quadratic> outputs_;
  Rows metric_;  // its rows are orthogonal; length(s) = |metric s|
  double roughness_;
  double trend_ = -1;  // the sense in which it is changed next

  // Of the latest fit, in units of its radius. A row for each point:
  Rows scaled_;    // metric s
  Rows pulled_;    // N s
  Rows products_;  // of the rows of scaled_, below the diagonal
  GrowingCholesky factor_;
};

}  // namespace wolfcore::search
