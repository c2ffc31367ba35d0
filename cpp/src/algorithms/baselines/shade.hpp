// L-SHADE: differential evolution that learns F and CR from its successes while its population
// shrinks (Tanabe and Fukunaga 2014).
#pragma once

#include "algorithms/baselines/population.hpp"

namespace wolfcore::search {

class Shade final : public Search {
 public:
  static constexpr std::size_t kFinalSize = 4;

  struct Settings {
    std::size_t size = kFinalSize;
    std::size_t memory = 6;
    double best_share = 0.11;
    double archive_rate = 2.6;
    bool stop_when_level = false;
  };

  Shade(Context& context, const Settings& settings);

  void propose(Rows& batch, double progress) override;
  void accept(const Rows& batch, const Scores& scores) override;
  void state(Serializer& serializer) override;
  [[nodiscard]] const Rows* members() const override { return &population_.points; }

 private:
  void shrink(double progress);
  void draw_controls(std::size_t i);
  void retire(const double* parent);
  [[nodiscard]] std::size_t archive_limit() const;

  Settings settings_;
  Population population_;
  Rows retired_;  // the paper's archive of replaced parents
  Vector mean_f_, mean_cr_;
  std::size_t next_slot_ = 0;
  Vector f_, cr_;  // of each trial in hand
};

}  // namespace wolfcore::search
