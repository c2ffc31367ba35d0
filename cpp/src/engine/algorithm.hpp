// An algorithm is a state machine that proposes points and accepts their scores. It knows nothing
// of objectives, constraints, threads or stop rules.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/outputs.hpp"
#include "engine/points.hpp"
#include "support/parameters.hpp"

namespace wolfcore {

enum class VariableKind : std::uint8_t {
  real,
  grid,       // evenly spaced real numbers
  ordered,    // whole numbers, or choices that are sorted numbers
  unordered,  // choices whose order means nothing
  bit,        // any variable with two values
  key,        // one of the random keys of a permutation
  share       // one of the coordinates of a mixture
};

class Space;
struct Findings;

// Where the search moves. Integer and logarithmic variables are continuous here. The lists of
// numbers are padded with zeros to whole blocks.
struct Box {
  std::size_t dim = 0;
  Aligned<double> low;
  Aligned<double> high;
  Aligned<double> grid;  // the width that decodes to one value; 0 if continuous
  std::vector<VariableKind> kinds = {};

  [[nodiscard]] bool holds(const std::vector<double>& point) const;
};

// How far the run has come. A limit that was not given is infinite, and may be raised later.
// Points that were answered without an evaluation are added to both counts of evaluations.
struct Progress {
  double iterations = 0;
  double evaluations = 0;
  double max_iterations = kInfinity;
  double max_evaluations = kInfinity;
  double clock = 0;            // the share of max_time used, if that is the only limit
  double target = -kInfinity;  // in the sign that is minimised

  // The share of the budget used, in [0, 1].
  [[nodiscard]] double fraction() const;
  // T of the papers: the iterations that the budget allows a pack, more than those done.
  [[nodiscard]] double rounds(std::size_t pop_size) const;
  // As a search sees it that has made only `own` of the evaluations, and will keep that share.
  [[nodiscard]] Progress share(double own) const;
};

// A point with what is known of it. It is in the box's coordinates, but a known row may lie
// outside.
struct EvaluatedPoint {
  std::vector<double> x;
  Score score;
  Outputs outputs;

  void state(Serializer& serializer);
};

using PointList = std::vector<std::vector<double>>;

const std::vector<Outputs>& no_outputs();
const std::vector<EvaluatedPoint>& no_rows();

// The references outlive the algorithm.
struct Setup {
  const Box& box;
  std::uint64_t seed;
  // The user's starting points, in the box. The driver writes them over the first batch.
  const PointList& starts;
  double memory_limit;
  // One for each point of the batch, during `accept` and with Blueprint::reads_outputs. Under a
  // penalty there are none, as a score is then not the function that the outputs describe.
  const std::vector<Outputs>& outputs = no_outputs();
  // False if no batch but the first is overwritten, except through `replace`.
  bool repairs = true;
  // With Blueprint::learns_from_rows: what was evaluated before the run, oldest first. It holds no
  // residuals, and a constraint that a row lacks is NaN. Read it in the constructor only.
  const std::vector<EvaluatedPoint>& known = no_rows();
  // At the start. A run may be restored under another, so no capacity may depend on it.
  Progress budget = {};
  const Space* space = nullptr;
  bool derivatives = false;  // evaluations can come with Outputs::derivatives

  // For an algorithm inside another, which has its own lists.
  [[nodiscard]] Setup with(const PointList& own_starts,
                           const std::vector<Outputs>& own_outputs) const;
  // Returns `count`, or refuses if `arrays` sets of that many points would not fit. Size the first
  // allocation with it.
  [[nodiscard]] std::size_t require_points(double arrays, std::size_t count) const;
};

// How an algorithm goes on while evaluations are under way; see trials.hpp.
enum class AsynchronousForm : std::uint8_t {
  none,
  by_member,  // point i of each batch is member i's, and a member can miss a turn
  pooled,     // a batch may hold any recent points
  beside      // it needs its own points back, so free workers get points from `propose_aside`
};

class Algorithm {
 public:
  Algorithm() = default;
  Algorithm(const Algorithm&) = delete;
  Algorithm& operator=(const Algorithm&) = delete;
  virtual ~Algorithm() = default;

  // The points to evaluate, inside the box. Capacity and layout never change. The constructor fills
  // the first batch. The driver may overwrite points (x0, repair): `accept` must read them back.
  virtual Points& batch() = 0;

  // Plans every later batch: sets its size, at least 1, and fills it unless `move` does.
  virtual void propose(const Progress& progress) = 0;

  // Fills part of a later batch, just before it is evaluated and so while it is in cache. A span is
  // one or two blocks, the last perhaps not full. Spans may be moved by several threads at once.
  virtual void move(Span /*points*/) {}

  // Whether a point of the batch must be evaluated even if the default cache knows it.
  [[nodiscard]] virtual bool must_evaluate(std::size_t /*point*/) const { return false; }

  // Under noise: whether a point of the batch is a fresh sample of the answer. This is asked before
  // its evaluation and again after `accept`.
  [[nodiscard]] virtual bool samples_answer(std::size_t /*point*/) const { return false; }

  // Whether derivatives at a point of the batch would be used, where they cost a call of their own.
  [[nodiscard]] virtual bool wants_derivatives(std::size_t /*point*/) const { return false; }

  // For the log: the search that proposed a point of the batch, if the algorithm has several.
  [[nodiscard]] virtual const char* source(std::size_t /*point*/) const { return ""; }

  // Takes one score for each point of the whole batch. Returns whether an iteration has ended.
  virtual bool accept(const Score* scores, const Ordering& ordering) = 0;

  // Just before `accept`: puts a point that was evaluated elsewhere in place of one of the batch.
  virtual void replace(std::size_t place, const double* point) { batch().set(place, point); }
  // With Blueprint::learns_from_rows, at any moment: a row that was in none of its batches.
  virtual void receive(const EvaluatedPoint& /*point*/, const Ordering& /*ordering*/) {}
  // For AsynchronousForm::beside: one more point, once the whole batch has been handed out.
  // `pending` are the points under evaluation. The answer comes through `receive`, unless the point
  // is dropped as a repeat. False leaves the choice to the engine's side search.
  virtual bool propose_aside(const PointList& /*pending*/, const Progress& /*progress*/,
                             std::vector<double>& /*point*/) {
    return false;
  }

  // Lists every field that changes. It may be called at any moment between the calls above.
  virtual void state(Serializer& serializer) = 0;

  // The current pack, for the result.
  [[nodiscard]] virtual Points population() const = 0;

  // Why the algorithm has stopped itself, or null.
  [[nodiscard]] virtual const char* convergence() const { return nullptr; }

  // False while the best value may be luck. It then does not reach a target.
  [[nodiscard]] virtual bool trusts_best() const { return true; }

  // Adds what it has learnt about the answer.
  virtual void report(Findings& /*findings*/) const {}

  // The grey wolves' coefficient a, for the history.
  [[nodiscard]] virtual double coefficient() const { return kNaN; }
};

struct FrontSettings {
  // 1 to minimise an objective and -1 to maximise it. If empty, all are minimised.
  std::vector<double> signs;
  std::size_t max_points = 0;
};

// An algorithm with its parameters read and checked.
struct Blueprint {
  std::function<std::unique_ptr<Algorithm>(const Setup&)> build;
  // The budget when the user gives none: one of the two is above 0.
  std::uint64_t default_iterations = 0;
  std::uint64_t default_evaluations_per_dim = 0;
  // If points come one at a time: the option that makes batches of them.
  const char* parallel_option = nullptr;
  AsynchronousForm asynchronous = AsynchronousForm::none;
  bool reads_outputs = false;
  // It takes Setup::known and `receive`. Any other gets the best of those rows through `replace`.
  bool learns_from_rows = false;
  // It is a default method, whose short runs keep their log and report after each batch.
  bool is_default = false;
  // Set if it takes several objectives and not one. It reads them, all to be minimised, from
  // Outputs::objectives, and the run keeps a front in place of a best point.
  std::optional<FrontSettings> front;
  // Unless the user says otherwise, a run with a discrete variable has a cache.
  bool caches_by_default = false;
  // Raise it with any change to `state`. A run that was saved with an older one keeps its answer,
  // history and open batch, and starts the algorithm anew from its best point.
  std::uint64_t state_version = 1;
  // People cite its seeded results, so neither they nor its state may ever change.
  bool frozen = false;
  // Every parameter that was read, with the value in force.
  ParameterValues parameters;
};

// The blueprint of a class that is constructed from (settings, setup).
template <class Search, class Settings>
Blueprint blueprint_of(const Settings& settings) {
  Blueprint blueprint;
  blueprint.build = [settings](const Setup& setup) -> std::unique_ptr<Algorithm> {
    return std::make_unique<Search>(settings, setup);
  };
  return blueprint;
}

// `light` asks for the kernels of light_path().
Blueprint configure(const std::string& name, const Parameters& parameters, bool light = false);

}  // namespace wolfcore
