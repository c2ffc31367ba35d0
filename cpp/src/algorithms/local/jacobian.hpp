// The one source of derivatives for all searches: the user's own, or else finite differences inside
// the cube. A point has a list of terms, and the Jacobian a row of their slopes for each variable.
#pragma once

#include <functional>

#include "algorithms/common/search.hpp"

namespace wolfcore::search {

// The terms of a point with outputs: the value, the inequalities, the equalities, the residuals.
struct TermLayout {
  explicit TermLayout(const Outputs& outputs)
      : constraints(outputs.inequalities.size() + outputs.equalities.size()),
        residuals(outputs.residuals.size()) {}
  TermLayout(std::size_t its_constraints, std::size_t its_residuals)
      : constraints(its_constraints), residuals(its_residuals) {}

  std::size_t constraints;
  std::size_t residuals;

  [[nodiscard]] std::size_t first_residual() const { return 1 + constraints; }
  [[nodiscard]] std::size_t size() const { return first_residual() + residuals; }
  // The rows of Outputs::derivatives that belong to the objective.
  [[nodiscard]] std::size_t objective_rows() const { return std::max<std::size_t>(residuals, 1); }
  // Whether the user's derivatives cover every term.
  [[nodiscard]] bool covered_by(const Vector& derivatives, std::size_t dim) const {
    return derivatives.size() == (objective_rows() + constraints) * dim;
  }
  // What a failed point lacks becomes NaN.
  void read(const Score& score, const Outputs& outputs, double* terms) const;
};

// Of the value, from the user's derivatives. Empty if they are missing or not finite.
Vector given_gradient(const Outputs& outputs, std::size_t dim);

class Jacobian {
 public:
  enum class Scheme : std::uint8_t {
    forward,
    forward_or_back,  // a probe that failed is made once more, on the other side
    central,
    // Central, with each variable's spacing changed until the slopes of the residuals are as
    // accurate as wanted, or as they can be.
    adaptive
  };
  // Writes the terms of one of the proposed points.
  using Reader = std::function<void(std::size_t point, double* terms)>;

  Jacobian(std::size_t dim, TermLayout layout);

  // A variable whose spacing is 0 is left out.
  void begin(const Vector& x, const Vector& spacings, Scheme scheme, double accuracy = 0);
  // After `begin`: the user's derivatives replace the probes of the real variables.
  void take(const Vector& derivatives, const Vector& grid);
  [[nodiscard]] bool complete() const { return largest_magnitude(due_) == 0; }
  // Appends the next probes. If they would take much memory, that is only some of them.
  void propose(Rows& batch) const;
  // Takes the results of those probes, of which there are `count`.
  void accept(const Vector& at_x, std::size_t count, const Reader& read);

  // Row j holds the derivative of each term by variable j, or zeros if that is not known.
  [[nodiscard]] const Rows& slopes() const { return slopes_; }
  [[nodiscard]] bool known(std::size_t j) const { return columns_[j].known; }
  // The signed distance of the probe that gave the slopes.
  [[nodiscard]] double offset(std::size_t j) const { return columns_[j].offset; }
  // After central differences: the second derivative of the value, or 0.
  [[nodiscard]] double curvature(std::size_t j) const { return columns_[j].curvature; }
  // For the residuals: their second differences relative to their first, by noise or by curvature.
  [[nodiscard]] double roughness(std::size_t j) const { return columns_[j].roughness; }
  // For the residuals: an estimate of the relative error of their slopes.
  [[nodiscard]] double error(std::size_t j) const { return columns_[j].error; }
  // Whether the probes moved only scattered residuals, as they do if the model has few digits.
  [[nodiscard]] bool shows_rounding() const;
  void state(Serializer& serializer);

 private:
  struct Column {
    bool known = false;
    double offset = 0;
    double curvature = 0;
    double roughness = 0;
    double error = 0;
    double rounds = 0;
    void state(Serializer& serializer) {
      serializer.fields(known, offset, curvature, roughness, error, rounds);
    }
  };

  [[nodiscard]] bool two_sided() const { return scheme_ >= Scheme::central; }
  [[nodiscard]] std::vector<std::size_t> next_variables() const;
  [[nodiscard]] double exact(std::size_t j, double offset) const;
  [[nodiscard]] double first_offset(std::size_t j, double spacing) const;
  [[nodiscard]] double second_offset(std::size_t j) const;
  [[nodiscard]] Column differentiate(std::size_t j, const Vector& at_x, Vector& first,
                                     Vector& second) const;
  [[nodiscard]] double adapt(std::size_t j, Column found, const Vector& slopes);

  TermLayout layout_;
  Scheme scheme_ = Scheme::forward;
  double accuracy_ = 0;
  Vector x_;
  Vector due_;  // the offsets of the probes still to be made
  Rows slopes_;
  std::vector<Column> columns_;
};

}  // namespace wolfcore::search
