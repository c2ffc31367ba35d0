#include "algorithms/noise/averaged_cma.hpp"

#include "algorithms/baselines/cma.hpp"
#include "algorithms/discrete/with_choices.hpp"

namespace wolfcore::search {
namespace {

// Runs lengthen with the evaluations spent, so that a vast budget does not put off good answers.
constexpr double kFirstRun = 600;              // evaluations a dimension
constexpr std::size_t kMostGenerations = 200;  // in the average

}  // namespace

AveragedCma::AveragedCma(Context& context, Vector start, double sigma)
    : Search(context), run_(context), means_(dim_), recommended_(std::move(start)) {
  begin_run(sigma);
}

void AveragedCma::begin_run(double sigma) {
  const double longest = std::max(context_.per_dim(kFirstRun), 2 * context_.spent());
  const double allowance = context_.left() < 2 * longest ? context_.left() : longest;
  const double wanted = allowance / (40 + context_.per_dim(10));
  const auto most = static_cast<double>(largest_population(dim_));
  Cma::Settings settings;
  settings.offspring = std::max(default_offspring(dim_),
                                static_cast<std::size_t>(wanted > 0 ? std::min(wanted, most) : 0));
  settings.offspring +=
      (context_.batch_size - settings.offspring % context_.batch_size) % context_.batch_size;
  settings.sigma = sigma;
  settings.penalises = true;
  auto numbers = std::make_unique<Cma>(context_, settings, recommended_);
  run_.begin(with_choices(context_, std::move(numbers), recommended_, 3 * sigma),
             std::max(allowance, 1.0));
}

SearchStatus AveragedCma::propose(Batch& batch, const Request& request) {
  while (run_.propose(batch, request) != SearchStatus::running) {
    means_.resize(0);
    medians_.clear();
    leads_ = false;
    begin_run(0.2);
  }
  return SearchStatus::running;
}

void AveragedCma::accept(const Batch& batch) {
  const Scores& scores = batch.scores;
  run_.accept(batch);
  std::vector<std::size_t> order = ranking(scores, context_.ordering);
  const auto value_at = [&](std::size_t rank) {
    return context_.feasible_value(scores[order[rank]]);
  };
  while (!order.empty() && !std::isfinite(value_at(order.size() - 1))) order.pop_back();
  if (order.empty()) return;
  const double median = value_at(order.size() / 2);
  const double quartile = value_at(3 * order.size() / 4);

  const std::size_t parents = std::max<std::size_t>(1, order.size() / 2);
  Vector mean(dim_);
  for (std::size_t rank = 0; rank < parents; ++rank) {
    add_scaled(mean.data(), 1 / static_cast<double>(parents), batch[order[rank]], dim_);
  }
  if (medians_.size() == kMostGenerations) {
    means_.drop_first();
    medians_.erase(medians_.begin());
  }
  means_.append(mean.data());
  medians_.push_back(median);

  leads_ = leads_ || median < to_beat_;
  if (!leads_) return;
  to_beat_ = quartile;
  const double level = median + (quartile - value_at(order.size() / 4));
  double count = 1;
  for (std::size_t g = medians_.size() - 1; g > medians_.size() / 3 && medians_[g - 1] <= level;
       --g) {
    add_scaled(mean.data(), 1, means_[g - 1], dim_);
    count += 1;
  }
  for (std::size_t j = 0; j < dim_; ++j) {
    recommended_[j] = is_unordered(context_, j) ? batch[order[0]][j] : clip(mean[j] / count);
  }
}

void AveragedCma::state(Serializer& serializer) {
  serializer.fields(run_, means_, recommended_, to_beat_, leads_);
  serializer.lists(medians_);
  serializer.require(medians_.size() == means_.size() && medians_.size() <= kMostGenerations);
}

}  // namespace wolfcore::search
