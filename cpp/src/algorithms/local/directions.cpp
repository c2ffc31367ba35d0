#include "algorithms/local/directions.hpp"

#include <cmath>

#include "algorithms/common/linear_algebra.hpp"

namespace wolfcore::search {
namespace {

constexpr double kSpacing = 3e-6;
constexpr double kApart = 0.01;

double length(const double* v, std::size_t count) { return std::sqrt(dot(v, v, count)); }

}  // namespace

Directions::Directions(Context& context, Vector centre, Rows& found)
    : Search(context),
      found_(found),
      centre_(std::move(centre)),
      basis_(dim_, dim_),
      hessian_(dim_, dim_) {
  for (std::size_t j = 0; j < dim_; ++j) basis_[j][j] = kSpacing;
}

SearchStatus Directions::propose(Batch& batch, const Request& /*request*/) {
  if (hessians_done_ == 2) return SearchStatus::ended;
  if (values_.empty()) {
    for (double& x : centre_) x = std::clamp(x, 1e-3, 1 - 1e-3);
    batch.append(centre_.data());
    for (std::size_t j = 0; j < dim_; ++j) {
      add_scaled(batch.append(centre_.data()), 1, basis_[j], dim_);
    }
    return batch.proposed_by("hessian");
  }
  for (std::size_t j = 0; j <= row_; ++j) {
    double* point = batch.append(centre_.data());
    add_scaled(point, 1, basis_[row_], dim_);
    add_scaled(point, 1, basis_[j], dim_);
  }
  return batch.proposed_by("hessian");
}

void Directions::accept(const Batch& batch) {
  const Scores& scores = batch.scores;
  if (values_.empty()) {
    for (const Score& score : scores) values_.push_back(context_.feasible_value(score));
    values_.resize(dim_ + 1);
    return;
  }
  for (std::size_t j = 0; j < std::min(row_ + 1, scores.size()); ++j) {
    hessian_[row_][j] =
        (context_.feasible_value(scores[j]) - values_[row_ + 1]) - (values_[j + 1] - values_[0]);
  }
  if (++row_ == dim_) finish_hessian();
}

void Directions::finish_hessian() {
  row_ = 0;
  values_.clear();
  ++hessians_done_;
  const Vector curvatures = diagonalise(hessian_);
  const double strongest = largest_magnitude(curvatures);
  if (strongest == 0) {
    hessians_done_ = 2;
    return;
  }
  Rows turned(dim_, dim_);
  for (std::size_t i = 0; i < dim_; ++i) {
    for (std::size_t k = 0; k < dim_; ++k) add_scaled(turned[i], hessian_[i][k], basis_[k], dim_);
  }
  if (hessians_done_ == 2) {
    found_ = Rows(dim_, dim_);
    for (std::size_t i = 0; i < dim_; ++i) {
      add_scaled(found_[i], 1 / length(turned[i], dim_), turned[i], dim_);
    }
    return;
  }
  // In the new basis the first Hessian is the identity, so any rotation of it stays diagonal.
  const double typical = std::max(std::fabs(curvatures[dim_ / 2]), 1e-12 * strongest);
  basis_ = Rows(dim_, dim_);
  for (std::size_t i = 0; i < dim_; ++i) {
    const double stretch = std::sqrt(typical / std::max(std::fabs(curvatures[i]), 1e-4 * typical));
    add_scaled(basis_[i], stretch, turned[i], dim_);
    const double move = kApart / kSpacing * context_.random.normal();
    add_scaled(centre_.data(), move / std::max(stretch, 1.0), basis_[i], dim_);
  }
}

void Directions::state(Serializer& serializer) {
  serializer.bounded(row_, dim_ - 1);
  serializer.bounded(hessians_done_, 2);
  serializer.fields(centre_, basis_, hessian_);
  list_state(serializer, values_);
  serializer.require(basis_.size() == dim_ && hessian_.size() == dim_ &&
                     (values_.empty() || values_.size() == dim_ + 1));
}

}  // namespace wolfcore::search
