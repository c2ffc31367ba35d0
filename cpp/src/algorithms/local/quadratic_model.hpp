// A quadratic model of the values near a centre, fitted to whatever points there are. Each fit
// changes the last one as little as the points allow, as in Powell's NEWUOA (2006). Unlike there,
// the fit is a regression in which a point's error grows with its distance, so far and badly placed
// points do no harm.
#pragma once

#include "algorithms/common/search.hpp"

namespace wolfcore::search {

class QuadraticModel {
 public:
  explicit QuadraticModel(std::size_t dim);

  // `steps` lead from the centre to the points, where the values are higher by `rises`.
  bool fit(const Rows& steps, const Vector& rises, double radius);
  void move_centre(const Vector& step);
  [[nodiscard]] double rise(const double* step) const;
  // The length of a step. Directions of high curvature count for more.
  [[nodiscard]] double length(const double* step) const;
  // The lowest point within `radius`, with low <= step <= high.
  [[nodiscard]] Vector lowest(double radius, const Vector& low, const Vector& high) const;
  // After `fit`: a step of that radius along which the slope is least certain, and the variance of
  // that slope in units of the unknown curvature's.
  [[nodiscard]] std::pair<Vector, double> least_known() const;
  void adapt_metric();

  void state(Serializer& serializer) {
    serializer.fields(gradient_, hessian_, metric_, roughness_, trend_);
  }

 private:
  struct Regression {
    Rows factor;  // Cholesky's, of the kernel matrix
    Vector weights;
    double kept = 0;            // the share of the old model
    double misfit = kInfinity;  // -2 log(likelihood), up to a constant
  };
  static Regression regress(const Rows& products, Vector rises, Vector expected, double roughness);

  std::size_t dim_;
  Vector gradient_;
  Rows hessian_;
  Rows metric_;  // its rows are orthogonal; length(s) = |metric s|
  double roughness_ = 1e-3;
  double trend_ = -1;  // the sense in which it is changed next
  // Of the latest fit.
  Rows scaled_, factor_;
  double radius_ = 0;
};

}  // namespace wolfcore::search
