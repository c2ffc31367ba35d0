// Finds directions along which the variables interact least.
//
// If f is a sum of terms g_i(m_i . x), its Hessian is M' D(x) M with D diagonal at every x. The
// basis that makes the Hessians of two points diagonal at once thus moves one term at a time. For
// any other function it is still a conjugate basis at the best point.
#pragma once

#include "algorithms/common/search.hpp"

namespace wolfcore::search {

class Directions final : public Search {
 public:
  // `found` gets one unit vector a row, or no rows if the function is too rough.
  Directions(Context& context, Vector centre, Rows& found);

  static double cost(std::size_t dim) { return static_cast<double>((dim + 1) * (dim + 2)); }

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& batch) override;
  void state(Serializer& serializer) override;

 private:
  void finish_hessian();

  Rows& found_;
  Vector centre_;
  Rows basis_;     // the steps of the differences
  Rows hessian_;   // in that basis
  Vector values_;  // at the centre, then one step along each basis vector
  std::size_t row_ = 0;
  std::size_t hessians_done_ = 0;
};

}  // namespace wolfcore::search
