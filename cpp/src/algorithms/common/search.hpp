// What the baselines and the parts of Auto have in common: they search the unit cube in batches.
#pragma once

#include <string>

#include "algorithms/common/context.hpp"

namespace wolfcore::search {

// Above this many variables no search keeps a square matrix, so time and memory stay linear.
inline constexpr std::size_t kMatrixLimit = 200;

// A population grows no further, so that a generation takes little time and memory.
inline std::size_t largest_population(std::size_t dim) {
  return std::clamp<std::size_t>(200'000 / dim, 100, 4000);
}

// Whether a search goes on, or why it has ended.
enum class SearchStatus : std::uint8_t {
  running,
  converged,  // its model held to the end
  stalled,    // on a kink, on noise or on a failed point
  no_slopes,  // on constraints that have no slope
  ended       // for any other reason
};

// The points that a search proposes together, and then their results.
class Batch : public Rows {
 public:
  using Rows::Rows;

  // Set by the search as it proposes.
  bool wants_outputs = false;
  bool wants_derivatives = false;  // they are by the coordinates of the cube
  std::size_t repeats = 0;         // so many points at the end are evaluated again on purpose

  // One for each point that has a result. Outputs are kept only if they are wanted.
  Scores scores;
  std::vector<Outputs> outputs;

  // Names the search of each point that has no name yet. Returns `running`, or `ended` if the batch
  // is empty.
  SearchStatus proposed_by(std::string_view search);
  [[nodiscard]] const std::string& source(std::size_t point) const;

  void add_result(const Score& score, const Outputs& its_outputs);
  [[nodiscard]] bool complete() const { return scores.size() == size(); }
  void clear();
  void state(Serializer& serializer);  // NOLINT(bugprone-derived-method-shadowing-base-method)

 private:
  struct Source {
    std::size_t end = 0;  // of its points
    std::string name;
    void state(Serializer& serializer);
  };
  std::vector<Source> sources_;
};

// What a search may spend.
struct Request {
  double progress = 0;    // the share of its budget that it has used
  double left = 0;        // in evaluations
  std::size_t slots = 1;  // the free places of this round; a larger batch takes several rounds
};

// A constructor draws no random number and changes nothing in the context. So a saved search is
// restored by constructing any search of its kind, and reading its state.
class Search {
 public:
  explicit Search(Context& context)
      : context_(context), cube_(context.cube), dim_(context.cube.dim) {}
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;
  virtual ~Search() = default;

  // Appends points to the empty `batch` and returns `running`, or appends none and says why.
  virtual SearchStatus propose(Batch& batch, const Request& request) = 0;
  // The points may have been changed since they were proposed.
  virtual void accept(const Batch& batch) = 0;
  // While its batch is still open: may append one more point to the empty `aside`. `pending` has
  // all points that wait for a result. The result arrives as any other from outside.
  virtual void propose_aside(Batch& /*aside*/, const Rows& /*pending*/) {}
  // A point of the cube that was evaluated outside its batches, even once the observations are
  // full.
  virtual void receive(const Vector& /*point*/, const Score& /*score*/,
                       const Outputs& /*outputs*/) {}
  virtual void state(Serializer& serializer) = 0;
  // Under noise: the point that the search takes to be the best. Empty stands for the incumbent.
  [[nodiscard]] virtual Vector recommendation() const { return {}; }
  // Adds what it has learnt about the answer, with points in the cube.
  virtual void report(wolfcore::Findings& /*findings*/) const {}

 protected:
  Context& context_;
  const Cube& cube_;
  const std::size_t dim_;
};

// The constraints and residuals of a point.
inline std::size_t count_terms(const Outputs& outputs) {
  return outputs.inequalities.size() + outputs.equalities.size() + outputs.residuals.size();
}

// A point of a line, at the distance t.
struct Sample {
  double t = 0;
  double value = kInfinity;
  void state(Serializer& serializer) { serializer.fields(t, value); }
};

// The lowest point of the parabola through three samples in order of t; NaN if it has none.
Sample vertex(const Sample& a, const Sample& b, const Sample& c);

// Indices from best to worst; ties keep their order.
std::vector<std::size_t> ranking(const Scores& scores, const Ordering& ordering);

}  // namespace wolfcore::search
