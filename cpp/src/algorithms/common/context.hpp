// What the searches of one run share: the constant facts about the problem, and what the run has
// found so far.
#pragma once

#include "algorithms/common/vectors.hpp"
#include "engine/findings.hpp"

namespace wolfcore::search {

using Scores = std::vector<Score>;

// The unit cube of the variables that are free to move. It never changes.
struct Cube {
  std::size_t dim = 0;
  Vector grid;  // the width that decodes to one value; 0 if continuous
  std::vector<VariableKind> kinds;
  Vector zero;  // where each variable is 0, perhaps outside the cube: rounding grows from there
  bool has_derivatives = false;    // the user gives them
  std::vector<Span> permutations;  // the keys of each that has several items
  // Space::canonicalize for a point of the cube. Empty where rounding to the grids does the same.
  std::function<void(double*)> canonicalize;
  Vector widths;  // of the cube in the box's units, where it is straight

  [[nodiscard]] double per_dim(double count) const { return count * static_cast<double>(dim); }
};

// Finite differences and interpolation still work with noise of this relative size.
inline constexpr double kMildNoise = 1e-5;

// What evaluations have shown about the problem. A flag, once set, stays set.
struct Findings {
  bool constrained = false;  // a point with a finite value has broken a constraint
  bool repaired = false;     // the problem has moved a point
  bool noisy_constraints = false;
  bool noisy = false;  // a point has given two different values
  double noise = 0;    // the largest such difference, relative to the values
  bool has_residuals = false;
  WrongDerivatives wrong_derivatives = WrongDerivatives::none;  // the values contradict them

  void state(Serializer& serializer) {
    serializer.fields(constrained, repaired, noisy_constraints, noisy, noise, has_residuals);
    serializer.bounded(wrong_derivatives,
                       static_cast<std::size_t>(WrongDerivatives::of_constraint));
  }
};

class Observations;

// Points are in the cube. Only the owner of a context calls the methods that change it, except
// that a search which runs episodes begins them.
class Context {
 public:
  // The cube and the observations outlive the context.
  Context(const Cube& its_cube, std::uint64_t seed, std::size_t its_batch_size = 1,
          Observations* observations = nullptr);
  // For a search beside others. It knows all that `run` knows so far.
  Context(const Context& run, std::uint64_t seed, std::size_t its_batch_size);

  const Cube& cube;
  const std::size_t batch_size;  // the points that are evaluated at once
  Stream random;
  Ordering ordering;
  Findings found;
  double target = -kInfinity;  // a value at which the run stops

  // The best point of the run, and that of the current episode.
  [[nodiscard]] const EvaluatedPoint& incumbent() const { return incumbent_; }
  [[nodiscard]] const EvaluatedPoint& episode_best() const { return episode_best_; }
  [[nodiscard]] bool has_incumbent() const { return has_incumbent_; }
  // The run's evaluated points, whoever proposed them. Needs Recipe::keeps_observations.
  [[nodiscard]] const Observations& observations() const { return *observations_; }
  // The lowest value that met the user's own tolerances.
  [[nodiscard]] double least_feasible() const { return least_feasible_; }

  // In evaluations.
  [[nodiscard]] double budget() const { return budget_; }
  [[nodiscard]] double spent() const { return spent_; }
  // Of those spent, the ones in the batches of this context.
  [[nodiscard]] double noted() const { return noted_; }
  [[nodiscard]] double left() const { return budget_ - spent_; }
  [[nodiscard]] double per_dim(double count) const { return cube.per_dim(count); }

  // Whether a search should ask for the user's derivatives, and believe them.
  [[nodiscard]] bool uses_derivatives() const {
    return cube.has_derivatives && found.wrong_derivatives == WrongDerivatives::none &&
           !found.repaired;
  }

  // The number of points as good as the incumbent.
  [[nodiscard]] double ties() const { return ties_; }
  [[nodiscard]] bool mostly_tied() const { return 2 * ties_ > noted_; }
  [[nodiscard]] bool all_tied() const { return ties_ >= noted_; }

  // The value of a feasible point, and infinity for any other.
  [[nodiscard]] double feasible_value(const Score& score) const {
    return ordering.infeasibility(score) > 0 ? kInfinity : score.value;
  }
  // How far a score is above the incumbent's; not above 0 if that is unknown.
  [[nodiscard]] double gap_to_incumbent(const Score& score) const {
    const double gap = feasible_value(score) - feasible_value(incumbent_.score);
    return gap < kInfinity ? gap : 0;
  }
  // Better by more than rounding.
  [[nodiscard]] bool clearly_better(Score score, const Score& other) const;

  void set_budget(double budget) { budget_ = budget; }
  // For evaluations that were in none of its batches.
  void raise_spent(double spent) { spent_ = std::max(spent_, spent); }
  // No search will read them again.
  void discard_observations();
  // Counts an evaluation and keeps the best points.
  void note(const double* point, const Score& score, const Outputs& outputs = {});
  // Takes a point that was evaluated elsewhere. It can become only the incumbent, since a local
  // search relies on the episode's best being a point of its own.
  void receive(const double* point, const Score& score, const Outputs& outputs);
  // The incumbent was evaluated again, which is no sign of a plateau.
  void discount_tie() { ties_ -= 1; }
  // Takes over what another context knows about the problem.
  void learn_from(const Context& other);
  // Any next point becomes the episode's best.
  void begin_episode();
  void begin_episode_at(const EvaluatedPoint& start) { episode_best_ = start; }

  void state(Serializer& serializer);

 private:
  Observations* observations_;
  EvaluatedPoint incumbent_;
  EvaluatedPoint episode_best_;
  bool has_incumbent_ = false;
  double ties_ = 0;
  double least_feasible_ = kInfinity;
  double budget_ = 0;
  double spent_ = 0;
  double noted_ = 0;
};

Vector random_point(Context& context);

}  // namespace wolfcore::search
