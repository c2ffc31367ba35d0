// One run of CMA-ES with the active update, after Hansen's tutorial (arXiv:1604.00772).
#pragma once

#include "algorithms/common/search.hpp"

namespace wolfcore::search {

std::size_t default_offspring(std::size_t dim);

class Cma final : public Search {
 public:
  struct Settings {
    std::size_t offspring = 4;
    double sigma = 0.3;
    // Above 0: give up once a generation's values span less than this share of their distance
    // from the best value of the whole run.
    double hopeless = 0;
    // The population falls to the default one as the search uses up its budget.
    bool shrinks = false;
    // Infeasible points are ranked by a penalty that adapts, and not all last.
    bool penalises = false;
  };

  Cma(Context& context, const Settings& settings, Vector mean);

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& batch) override;
  void state(Serializer& serializer) override;

  [[nodiscard]] std::size_t offspring() const { return normals_.size(); }

 private:
  void shrink(double progress);
  void set_rates();
  [[nodiscard]] double variance(std::size_t j) const;
  void colour();
  void whiten(const double* step, double* normal) const;
  void adopt_moved_points(const Rows& batch);
  [[nodiscard]] std::vector<std::size_t> penalised_ranking(const Scores& scores);
  void update_paths(const std::vector<std::size_t>& order);
  void update_covariance(const std::vector<std::size_t>& order);
  void refactor();
  void keep_integers_moving();
  [[nodiscard]] bool stalled(const Score& best, const Score& median);

  Settings settings_;
  bool diagonal_;
  Vector weights_;
  double mu_eff_ = 0, c_sigma_ = 0, damping_ = 0, c_c_ = 0, c_1_ = 0, c_mu_ = 0;

  Vector mean_;
  double sigma_;
  Rows covariance_;  // its lower triangle, or one row that holds its diagonal
  Rows factor_;      // the Cholesky factor, stored alike
  Vector sigma_path_, covariance_path_;
  Rows normals_, steps_;  // of the generation in hand; a step is the factor times a normal
  double generation_ = 0;
  double factored_at_ = 0;
  Score best_median_;  // the best median of a generation
  double best_median_at_ = 0;
  double flat_generations_ = 0;
  double penalty_ = 0;                 // for one unit of infeasibility; 0 until it is known
  double infeasible_generations_ = 0;  // in a row, by their parents
  bool ended_ = false;
  Vector scratch_;
};

}  // namespace wolfcore::search
