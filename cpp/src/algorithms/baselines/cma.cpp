#include "algorithms/baselines/cma.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "algorithms/common/linear_algebra.hpp"

namespace wolfcore::search {
namespace {

constexpr double kMargin = 0.05;
constexpr double kWide = 0.1;

// The strategy moves in unbounded space, which is folded onto the cube: mirrored at the walls and
// bent into a parabola near them, so that a minimum on a bound is a smooth one.
double fold(double y) {
  if (y >= kMargin && y <= 1 - kMargin) return y;
  constexpr double kSpan = 1 + 2 * kMargin;
  double t = y + kMargin;
  t = std::fabs(t - 2 * kSpan * std::floor(t / (2 * kSpan) + 0.5));
  if (t < 2 * kMargin) return t * t / (4 * kMargin);
  if (t > 1) return 1 - (kSpan - t) * (kSpan - t) / (4 * kMargin);
  return clip(t - kMargin);
}

double unfold(double x) {
  if (x < kMargin) return 2 * std::sqrt(kMargin * x) - kMargin;
  if (x > 1 - kMargin) return 1 + kMargin - 2 * std::sqrt(kMargin * (1 - x));
  return x;
}

double square(double x) { return x * x; }

// Then a constraint is rounded or stepped, and its size is no guide for a penalty.
bool violations_tie(const Scores& scores, const std::vector<std::size_t>& order) {
  const auto tie = [&](std::size_t a, std::size_t b) {
    const double violation = scores[a].violation;
    return violation > 0 && violation < kInfinity && violation == scores[b].violation &&
           scores[a].value != scores[b].value &&
           scores[a].equality_violation + scores[b].equality_violation == 0;
  };
  return std::adjacent_find(order.begin(), order.end(), tie) != order.end();
}

}  // namespace

std::size_t default_offspring(std::size_t dim) {
  return 4 + static_cast<std::size_t>(3 * math::log(static_cast<double>(dim)));
}

Cma::Cma(Context& context, const Settings& settings, Vector mean)
    : Search(context),
      settings_(settings),
      diagonal_(dim_ > kMatrixLimit),
      mean_(std::move(mean)),
      sigma_(settings.sigma),
      covariance_(dim_, diagonal_ ? 1 : dim_),
      factor_(dim_),
      sigma_path_(dim_),
      covariance_path_(dim_),
      normals_(dim_, settings.offspring),
      steps_(dim_, settings.offspring) {
  for (std::size_t j = 0; j < dim_; ++j) {
    mean_[j] = unfold(mean_[j]);
    covariance_[diagonal_ ? 0 : j][j] = 1;
  }
  factor_ = covariance_;
  set_rates();
}

// Table 1 of the tutorial.
void Cma::set_rates() {
  const auto n = static_cast<double>(dim_);
  const auto lambda = static_cast<double>(offspring());
  weights_.resize(offspring());
  double positive = 0, positive_squares = 0, negative = 0, negative_squares = 0;
  for (std::size_t i = 0; i < offspring(); ++i) {
    const double weight = math::log((lambda + 1) / 2) - math::log(static_cast<double>(i + 1));
    weights_[i] = weight;
    (weight > 0 ? positive : negative) += std::fabs(weight);
    (weight > 0 ? positive_squares : negative_squares) += weight * weight;
  }
  mu_eff_ = square(positive) / positive_squares;
  c_sigma_ = (mu_eff_ + 2) / (n + mu_eff_ + 5);
  damping_ = 1 + 2 * std::max(0.0, std::sqrt((mu_eff_ - 1) / (n + 1)) - 1) + c_sigma_;
  c_c_ = (4 + mu_eff_ / n) / (n + 4 + 2 * mu_eff_ / n);
  // A diagonal has fewer entries to learn (Ros and Hansen 2008).
  const double haste = diagonal_ ? (n + 2) / 3 : 1;
  c_1_ = haste * 2 / (square(n + 1.3) + mu_eff_);
  c_mu_ =
      std::min(1 - c_1_, haste * 2 * (mu_eff_ - 1.75 + 1 / mu_eff_) / (square(n + 2) + mu_eff_));
  const double negative_share =
      std::min({1 + c_1_ / c_mu_, 1 + 2 * square(negative) / negative_squares / (mu_eff_ + 2),
                (1 - c_1_ - c_mu_) / (n * c_mu_)});
  for (double& weight : weights_) weight *= weight > 0 ? 1 / positive : negative_share / negative;
}

double Cma::variance(std::size_t j) const { return covariance_[diagonal_ ? 0 : j][j]; }

// Sets each step to the factor times its normal, with the offspring side by side.
void Cma::colour() {
  const std::size_t count = offspring();
  if (diagonal_) {
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t j = 0; j < dim_; ++j) steps_[i][j] = factor_[0][j] * normals_[i][j];
    }
    return;
  }
  scratch_.resize((dim_ + 1) * count);
  double* const by_coordinate = scratch_.data();
  double* const sums = by_coordinate + dim_ * count;
  for (std::size_t j = 0; j < dim_; ++j) {
    for (std::size_t i = 0; i < count; ++i) by_coordinate[j * count + i] = normals_[i][j];
  }
  for (std::size_t j = 0; j < dim_; ++j) {
    std::fill_n(sums, count, 0.0);
    add_products(sums, count, factor_[j], by_coordinate, count, j + 1);
    for (std::size_t i = 0; i < count; ++i) steps_[i][j] = sums[i];
  }
}

void Cma::whiten(const double* step, double* normal) const {
  for (std::size_t j = 0; j < dim_; ++j) {
    normal[j] = diagonal_ ? step[j] / factor_[0][j]
                          : (step[j] - dot(factor_[j], normal, j)) / factor_[j][j];
  }
}

void Cma::shrink(double progress) {
  const std::size_t least = default_offspring(dim_);
  if (settings_.offspring <= least) return;
  const auto surplus = static_cast<double>(settings_.offspring - least);
  const std::size_t wanted = least + static_cast<std::size_t>(surplus * clip(1 - progress));
  if (wanted >= offspring()) return;
  normals_.resize(wanted);
  steps_.resize(wanted);
  set_rates();
}

SearchStatus Cma::propose(Batch& batch, const Request& request) {
  if (ended_) return SearchStatus::ended;
  if (settings_.shrinks) shrink(request.progress);
  batch.resize(offspring());
  fill_normal(normals_[0], offspring() * dim_, context_.random);
  colour();
  for (std::size_t i = 0; i < offspring(); ++i) {
    for (std::size_t j = 0; j < dim_; ++j) batch[i][j] = fold(mean_[j] + sigma_ * steps_[i][j]);
  }
  return batch.proposed_by("cma-es");
}

void Cma::accept(const Batch& batch) {
  const Scores& scores = batch.scores;
  if (batch.size() != offspring()) return;
  adopt_moved_points(batch);
  const std::vector<std::size_t> order = ranking(scores, context_.ordering);
  generation_ += 1;
  if (settings_.penalises && violations_tie(scores, order)) settings_.penalises = false;
  const std::vector<std::size_t> parents =
      settings_.penalises && context_.found.constrained ? penalised_ranking(scores) : order;
  update_paths(parents);
  update_covariance(parents);
  keep_integers_moving();
  refactor();
  ended_ = ended_ || stalled(scores[order[0]], scores[order[offspring() / 2]]);
}

// Parents from both sides of a constraint let the search slide along it. The penalty rises while
// few of them are feasible, ever faster while none is, and falls while many are.
std::vector<std::size_t> Cma::penalised_ranking(const Scores& scores) {
  const Ordering& ordering = context_.ordering;
  double lowest = kInfinity, highest = -kInfinity, worst_excess = 0;
  for (const Score& score : scores) {
    if (!std::isfinite(score.value + ordering.infeasibility(score))) continue;
    lowest = std::min(lowest, score.value);
    highest = std::max(highest, score.value);
    worst_excess = std::max(worst_excess, ordering.infeasibility(score));
  }
  const double even = (highest - lowest) / worst_excess;
  if (!(even > 0 && even < kInfinity)) return ranking(scores, ordering);
  if (penalty_ == 0) penalty_ = 2 * even;
  Scores penalised = scores;
  for (Score& score : penalised) {
    const double sum = score.value + penalty_ * ordering.infeasibility(score);
    if (std::isfinite(sum)) score = {sum, 0};
  }
  std::vector<std::size_t> order = ranking(penalised, ordering);
  double feasible_share = 0;
  for (std::size_t k = 0; weights_[k] > 0; ++k) {
    if (ordering.infeasibility(scores[order[k]]) == 0) feasible_share += weights_[k];
  }
  infeasible_generations_ = feasible_share == 0 ? infeasible_generations_ + 1 : 0;
  const double haste = std::min(1 + 0.3 * infeasible_generations_, 10.0);
  penalty_ *= math::exp(haste * (0.25 - feasible_share) / std::sqrt(context_.per_dim(1)));
  return order;
}

// A point that was changed counts as a step of at most the usual length (Hansen 2011). So does a
// mirrored one while the spread is wide, or the mean would average over mirror images.
void Cma::adopt_moved_points(const Rows& batch) {
  const auto n = static_cast<double>(dim_);
  const double longest = std::sqrt(n) + 2 * n / (n + 2);
  for (std::size_t i = 0; i < offspring(); ++i) {
    bool moved = false;
    for (std::size_t j = 0; j < dim_; ++j) {
      const double y = mean_[j] + sigma_ * steps_[i][j];
      const bool mirrored = y < -kMargin || y > 1 + kMargin;
      const bool wide = mirrored && sigma_ * std::sqrt(variance(j)) > kWide;
      if (!wide && batch[i][j] == fold(y)) continue;
      steps_[i][j] = (unfold(batch[i][j]) - mean_[j]) / sigma_;
      moved = true;
    }
    if (!moved) continue;
    whiten(steps_[i], normals_[i]);
    const double shrink = std::min(1.0, longest / std::sqrt(dot(normals_[i], normals_[i], dim_)));
    for (std::size_t j = 0; j < dim_; ++j) {
      steps_[i][j] *= shrink;
      normals_[i][j] *= shrink;
    }
  }
}

// The Cholesky factor stands in for the symmetric root (Krause, Arbones and Igel 2016).
void Cma::update_paths(const std::vector<std::size_t>& order) {
  const auto n = static_cast<double>(dim_);
  for (double& x : sigma_path_) x *= 1 - c_sigma_;
  for (double& x : covariance_path_) x *= 1 - c_c_;
  const double sigma_gain = std::sqrt(c_sigma_ * (2 - c_sigma_) * mu_eff_);
  Vector shift(dim_);
  for (std::size_t k = 0; weights_[k] > 0; ++k) {
    add_scaled(shift.data(), weights_[k], steps_[order[k]], dim_);
    add_scaled(sigma_path_.data(), sigma_gain * weights_[k], normals_[order[k]], dim_);
  }
  add_scaled(mean_.data(), sigma_, shift.data(), dim_);

  const double expected = std::sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n));
  const double length = std::sqrt(dot(sigma_path_.data(), sigma_path_.data(), dim_)) / expected;
  const double warmed_up = std::sqrt(1 - math::pow(1 - c_sigma_, 2 * generation_));
  if (length < (1.4 + 2 / (n + 1)) * warmed_up) {
    add_scaled(covariance_path_.data(), std::sqrt(c_c_ * (2 - c_c_) * mu_eff_), shift.data(), dim_);
  }
  sigma_ *= math::exp(std::min(1.0, c_sigma_ / damping_ * (length - 1)));
}

void Cma::update_covariance(const std::vector<std::size_t>& order) {
  const double kept = 1 - c_1_ - c_mu_ * std::accumulate(weights_.begin(), weights_.end(), 0.0);
  // The covariance gains a weighted square of the path and of each step.
  const std::size_t count = offspring() + 1;
  scratch_.resize((dim_ + 2) * count);
  double* const terms = scratch_.data();
  double* const weights = terms + dim_ * count;
  double* const factors = weights + count;
  std::copy_n(covariance_path_.data(), dim_, terms);
  weights[0] = c_1_;
  for (std::size_t k = 0; k + 1 < count; ++k) {
    std::copy_n(steps_[order[k]], dim_, terms + (k + 1) * dim_);
    weights[k + 1] = c_mu_ * weights_[k];
    if (weights[k + 1] >= 0) continue;
    const double* normal = normals_[order[k]];
    weights[k + 1] *= static_cast<double>(dim_) / std::max(dot(normal, normal, dim_), 1e-30);
  }
  if (diagonal_) {
    for (std::size_t j = 0; j < dim_; ++j) covariance_[0][j] *= kept;
    for (std::size_t k = 0; k < count * dim_; ++k) terms[k] *= terms[k];
    return add_products(covariance_[0], dim_, weights, terms, dim_, count);
  }
  for (std::size_t j = 0; j < dim_; ++j) {
    for (std::size_t i = 0; i <= j; ++i) covariance_[j][i] *= kept;
    for (std::size_t k = 0; k < count; ++k) factors[k] = weights[k] * terms[k * dim_ + j];
    add_products(covariance_[j], j + 1, factors, terms, dim_, count);
  }
}

// An integer whose spread fell far below one step would never change again.
void Cma::keep_integers_moving() {
  const double least = std::min(0.2, mu_eff_ / static_cast<double>(dim_));
  for (std::size_t j = 0; j < dim_; ++j) {
    double& entry = covariance_[diagonal_ ? 0 : j][j];
    entry = std::max(entry, square(least * cube_.grid[j] / sigma_));
  }
}

void Cma::refactor() {
  double widest = 0;
  for (std::size_t j = 0; j < dim_; ++j) widest = std::max(widest, variance(j));
  // A wider spread would only wrap round the cube.
  sigma_ = std::min(sigma_, 0.4 / std::sqrt(widest));
  ended_ = !(sigma_ * std::sqrt(widest) > 1e-15);
  if (diagonal_) {
    for (std::size_t j = 0; j < dim_; ++j) factor_[0][j] = std::sqrt(variance(j));
  } else if ((generation_ - factored_at_) * (c_1_ + c_mu_) * static_cast<double>(dim_) > 0.3) {
    factored_at_ = generation_;
    ended_ = !cholesky(covariance_, factor_) || ended_;
  }
}

bool Cma::stalled(const Score& best, const Score& median) {
  const Ordering& ordering = context_.ordering;
  if (ordering.better(median, best_median_)) {
    best_median_ = median;
    best_median_at_ = generation_;
  }
  const double lowest = context_.feasible_value(best);
  const double behind = context_.gap_to_incumbent(best);
  const double tolerance = std::max(1e-14 * std::fabs(lowest), settings_.hopeless * behind);
  const bool flat =
      !ordering.better(best, median) || context_.feasible_value(median) - lowest < tolerance;
  flat_generations_ = flat ? flat_generations_ + 1 : 0;
  const double slowness = 30 * static_cast<double>(dim_) / static_cast<double>(offspring());
  return flat_generations_ > 5 + slowness / 10 || generation_ - best_median_at_ > 100 + slowness;
}

void Cma::state(Serializer& serializer) {
  serializer.fields(settings_.offspring, settings_.hopeless, settings_.shrinks, settings_.penalises,
                    penalty_, infeasible_generations_, mean_, sigma_, covariance_, factor_,
                    sigma_path_, covariance_path_, normals_, steps_, generation_, factored_at_,
                    best_median_, best_median_at_, flat_generations_, ended_);
  serializer.require(covariance_.size() == (diagonal_ ? 1 : dim_) &&
                     factor_.size() == covariance_.size() && normals_.size() >= 2 &&
                     steps_.size() == normals_.size());
  if (serializer.restoring()) set_rates();
}

}  // namespace wolfcore::search
