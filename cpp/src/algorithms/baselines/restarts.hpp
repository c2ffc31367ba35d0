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
    if (starts.size() > 0) begin_run(settings, Vector(starts[0], starts[0] + dim_));
  }

  SearchStatus propose(Batch& batch, const Request& request) override {
    if (!run_) begin_run(settings_, random_point(context_));
    if (run_->propose(batch, request) == SearchStatus::running) return SearchStatus::running;
    const std::size_t most = std::max(settings_.offspring, largest_population(dim_));
    Cma::Settings grown = settings_;
    grown.offspring = std::min(2 * run_->offspring(), most);
    begin_run(grown, random_point(context_));
    return run_->propose(batch, request);
  }

  void accept(const Batch& batch) override { run_->accept(batch); }
  void state(Serializer& serializer) override {
    if (!run_) begin_run(settings_, Vector(dim_));
    run_->state(serializer);
  }

 private:
  void begin_run(const Cma::Settings& settings, Vector mean) {
    run_ = std::make_unique<Cma>(context_, settings, std::move(mean));
  }

  Cma::Settings settings_;
  std::unique_ptr<Cma> run_;
};

}  // namespace wolfcore::search
