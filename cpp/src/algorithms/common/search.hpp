// What the baselines and the stages of Auto have in common. They all search the unit cube of the
// variables that are free to move. The code is compiled once, so all paths agree.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "engine/algorithm.hpp"
#include "random/stream.hpp"
#include "simd/path.hpp"
#include "support/serializer.hpp"

namespace wolfcore::search {

using Vector = std::vector<double>;
using Scores = std::vector<Score>;

// Above this many variables no search keeps a square matrix, so time and memory stay linear.
inline constexpr std::size_t kMatrixLimit = 200;

// A population grows no further, so that a generation takes little time and memory.
inline std::size_t largest_population(std::size_t dim) {
  return std::clamp<std::size_t>(200'000 / dim, 100, 4000);
}

// Vectors of one length, stored one after another.
class Rows {
 public:
  explicit Rows(std::size_t dim, std::size_t count = 0) : dim_(dim), data_(dim * count) {}

  [[nodiscard]] std::size_t dim() const { return dim_; }
  [[nodiscard]] std::size_t size() const { return data_.size() / dim_; }
  double* operator[](std::size_t i) { return data_.data() + i * dim_; }
  const double* operator[](std::size_t i) const { return data_.data() + i * dim_; }

  void resize(std::size_t count) { data_.resize(count * dim_); }
  void set(std::size_t i, const double* row) { std::copy_n(row, dim_, (*this)[i]); }
  // Returns the copy.
  double* append(const double* row) { return &*data_.insert(data_.end(), row, row + dim_); }
  void drop_first() {
    data_.erase(data_.begin(), data_.begin() + static_cast<std::ptrdiff_t>(dim_));
  }

  void state(Serializer& serializer);

 private:
  std::size_t dim_;
  Vector data_;
};

// A list whose length is part of the state.
template <class T>
void list_state(Serializer& serializer, std::vector<T>& list) {
  std::size_t count = list.size();
  serializer.length(count);
  list.resize(count);
  serializer.fields(list);
}

// What a run's searches share.
struct Context {
  Context(Vector grid_steps, std::uint64_t seed);

  std::size_t dim;
  Vector grid;  // the width that decodes to one value; 0 if continuous
  std::vector<VariableKind> kinds;
  Vector zero;  // where each variable is 0, perhaps outside the cube: rounding grows from there
  std::size_t width = 1;  // the points that are evaluated at once
  Stream random;
  Ordering ordering;
  Vector best;  // of the current episode: Auto resets it
  Score best_score;
  Outputs best_outputs;
  Vector record;  // of the whole run
  Score record_score;
  Outputs record_outputs;
  double ties = 0;                    // points as good as the record
  double least_feasible = kInfinity;  // the lowest value that met the user's own tolerances
  // Of the batch, during `accept`, if the search set `wants_outputs` as it proposed.
  std::vector<Outputs> outputs;
  bool wants_outputs = false;
  double budget = 0;  // in evaluations, as is the next
  double spent = 0;
  bool constrained = false;  // a point with a finite value has broken a constraint
  bool repaired = false;     // the problem has moved a point
  bool noisy_constraints = false;
  bool noisy = false;  // a point has given two different values
  double noise = 0;    // the largest such difference, relative to the values
  // So many points at the end of the open batch are evaluated again on purpose.
  std::size_t repeats = 0;

  // Counts an evaluation and keeps the best point.
  void note(const double* point, const Score& score, const Outputs& its_outputs = {});
  // Makes a point the episode's best, if it is better.
  void offer(const double* point, const Score& score, const Outputs& its_outputs);
  // Takes over what another context knows about the problem.
  void learn_from(const Context& other);
  void close_batch();
  // Most points have tied with the record.
  [[nodiscard]] bool flat() const { return 2 * ties > spent; }
  // Begins an episode.
  void forget_best();
  [[nodiscard]] double left() const { return budget - spent; }
  [[nodiscard]] double per_dim(double count) const { return count * static_cast<double>(dim); }
  // The value of a feasible point, and infinity for any other.
  [[nodiscard]] double height(const Score& score) const {
    return ordering.infeasibility(score) > 0 ? kInfinity : score.value;
  }
  // How far a score is above the record; not above 0 if that is unknown.
  [[nodiscard]] double behind(const Score& score) const {
    const double gap = height(score) - height(record_score);
    return gap < kInfinity ? gap : 0;
  }
  // Better by more than rounding.
  [[nodiscard]] bool clearly_better(Score score, const Score& other) const;
  void state(Serializer& serializer);
};

class Search {
 public:
  explicit Search(Context& context) : context_(context), dim_(context.dim) {}
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;
  virtual ~Search() = default;

  // Appends points of the cube to the empty `batch`, or none if the search has ended.
  // `progress` is the share of its budget that it has used.
  virtual void propose(Rows& batch, double progress) = 0;
  // The points may have been changed since they were proposed.
  virtual void accept(const Rows& batch, const Scores& scores) = 0;
  virtual void state(Serializer& serializer) = 0;
  // Under noise: the point that the search takes to be the best. Empty stands for the record.
  [[nodiscard]] virtual Vector recommendation() const { return {}; }

 protected:
  Context& context_;
  const std::size_t dim_;
};

// The constraints and residuals of a point.
inline std::size_t count_terms(const Outputs& outputs) {
  return outputs.inequalities.size() + outputs.equalities.size() + outputs.residuals.size();
}

// NaN becomes 0, so the result is always in the cube.
inline double clip(double x) { return x > 0 ? std::min(x, 1.0) : 0.0; }

// From this length on, a call into the lanes pays.
inline constexpr std::size_t kLongVector = 64;

inline void add_scaled(double* to, double factor, const double* from, std::size_t count) {
  if (count >= kLongVector) return light_path().long_add_scaled(to, factor, from, count);
  for (std::size_t j = 0; j < count; ++j) to[j] += factor * from[j];
}

double dot(const double* a, const double* b, std::size_t count);
double largest_magnitude(const Vector& v);
bool all_finite(const double* numbers, std::size_t count);

// A point of a line, at the distance t.
struct Sample {
  double t = 0;
  double height = kInfinity;
  void state(Serializer& serializer) { serializer.fields(t, height); }
};

// The lowest point of the parabola through three samples in order of t; NaN if it has none.
Sample vertex(const Sample& a, const Sample& b, const Sample& c);

// Indices from best to worst; ties keep their order.
std::vector<std::size_t> ranking(const Scores& scores, const Ordering& ordering);

void append_uniform(Rows& batch, std::size_t count, Stream& random);
double log_uniform(Stream& random, double low, double high);
Vector random_point(Context& context);
void fill_normal(double* to, std::size_t count, Stream& random);

}  // namespace wolfcore::search
