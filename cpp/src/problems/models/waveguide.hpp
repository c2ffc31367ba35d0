// optical_buffer: the slotted photonic crystal waveguide of Mirjalili 2014, section 6.
#pragma once

#include "problems/catalogue.hpp"
#include "problems/models/slow_light.hpp"

namespace wolfcore::models {

class Waveguide final : public Objective {
 public:
  static constexpr std::size_t kDim = 8;

  Waveguide(const DenseKernels& kernels, std::size_t resolution, double least_group_index)
      : solver_(kernels, resolution), least_group_index_(least_group_index) {}

  void evaluate(const EvaluationJob& job) const override;
  [[nodiscard]] std::size_t scratch_size() const override { return solver_.scratch_size(); }

  // Refuses a point outside the box, whose cost is NaN.
  [[nodiscard]] Bands bands(const std::array<double, kDim>& x) const;
  [[nodiscard]] Merit merit(const Bands& bands) const { return assess(bands, least_group_index_); }

 private:
  BandSolver solver_;
  double least_group_index_;
};

void add_waveguide(Catalogue& catalogue, const DenseKernels& kernels);

}  // namespace wolfcore::models
