// CMA-ES that starts again, with twice the population, whenever it has ended (Auger and Hansen
// 2005).
#pragma once

#include <memory>

#include "algorithms/baselines/cma.hpp"

namespace wolfcore::search {

class Restarts final : public Search {
 public:
  // The first run is centred on the first of `starts`, if there is one.
  Restarts(Context& context, const Cma::Settings& settings, const Rows& starts)
      : Search(context), settings_(settings) {
    run_ = std::make_unique<Cma>(
        context, settings,
        starts.size() > 0 ? Vector(starts[0], starts[0] + dim_) : random_point(context));
  }

  void propose(Rows& batch, double progress) override {
    run_->propose(batch, progress);
    if (batch.size() > 0) return;
    const std::size_t most = std::max(settings_.offspring, largest_population(dim_));
    Cma::Settings grown = settings_;
    grown.offspring = std::min(2 * run_->offspring(), most);
    run_ = std::make_unique<Cma>(context_, grown, random_point(context_));
    run_->propose(batch, progress);
  }

  void accept(const Rows& batch, const Scores& scores) override { run_->accept(batch, scores); }
  void state(Serializer& serializer) override { run_->state(serializer); }

 private:
  Cma::Settings settings_;
  std::unique_ptr<Cma> run_;
};

}  // namespace wolfcore::search
