// The two classic baselines. Each evaluates a whole generation before it updates anything.
#pragma once

#include "algorithms/baselines/population.hpp"

namespace wolfcore::search {

// Particle swarm with one global best (Kennedy and Eberhart 1995; Shi and Eberhart 1998).
class Swarm final : public Search {
 public:
  struct Settings {
    std::size_t size;
    double inertia;
    double cognitive;
    double social;
    double speed_limit;
  };

  Swarm(Context& context, const Settings& settings);

  void propose(Rows& batch, double progress) override;
  void accept(const Rows& batch, const Scores& scores) override;
  void state(Serializer& serializer) override;
  [[nodiscard]] const Rows* members() const override { return &positions_; }

 private:
  Settings settings_;
  Rows positions_, velocities_;
  Population bests_;
};

// DE/rand/1/bin (Storn and Price 1997).
class Evolution final : public Search {
 public:
  struct Settings {
    std::size_t size;
    double weight;
    double crossover;
  };

  Evolution(Context& context, const Settings& settings)
      : Search(context), settings_(settings), population_(dim_) {}

  void propose(Rows& batch, double progress) override;
  void accept(const Rows& batch, const Scores& scores) override;
  void state(Serializer& serializer) override;
  [[nodiscard]] const Rows* members() const override { return &population_.points; }

 private:
  Settings settings_;
  Population population_;
};

}  // namespace wolfcore::search
