#include "algorithms/common/unit_box_adapter.hpp"

#include <cmath>
#include <cstring>
#include <utility>

#include "algorithms/common/cube_map.hpp"
#include "algorithms/common/free_variables.hpp"
#include "algorithms/common/observations.hpp"
#include "engine/space.hpp"

namespace wolfcore::search {
namespace {

// The residuals and derivatives of one piece of a batch, which the driver keeps in memory.
constexpr std::size_t kMostOutputNumbers = 2'000'000;

// Bounds as wide as 1e20 commonly stand for none.
CubeMap map_of(const Recipe& recipe, const Setup& setup, std::size_t j) {
  const double low = setup.box.low[j];
  const double high = setup.box.high[j];
  const bool hinted = !setup.starts.empty() || high - low >= 1e19;
  if (!recipe.keeps_scale_of_start || !hinted || setup.box.grid[j] > 0) return {low, high};
  const double start = setup.starts.empty() ? std::clamp(0.0, low, high) : setup.starts[0][j];
  return CubeMap::around(start, low, high);
}

std::vector<CubeMap> maps_of(const Recipe& recipe, const Setup& setup,
                             const std::vector<std::size_t>& free) {
  std::vector<CubeMap> maps;
  maps.reserve(free.size());
  for (const std::size_t j : free) maps.push_back(map_of(recipe, setup, j));
  return maps;
}

// The arguments outlive the cube.
void add_blocks(Cube& cube, const Space& space, const std::vector<std::size_t>& free,
                const std::vector<CubeMap>& maps) {
  for (const Span keys : space.permutations()) {
    const auto first = static_cast<std::size_t>(
        std::lower_bound(free.begin(), free.end(), keys.first) - free.begin());
    if (keys.size() > 1) cube.permutations.push_back({first, first + keys.size()});
  }
  if (space.cells_are_points()) return;
  cube.canonicalize = [&](double* point) {
    const Box& box = space.box();
    Vector before(box.low.data(), box.low.data() + box.dim);
    for (std::size_t k = 0; k < free.size(); ++k) before[free[k]] = maps[k].to_box(point[k]);
    Vector after = before;
    space.canonicalize(after.data());
    for (std::size_t k = 0; k < free.size(); ++k) {
      if (after[free[k]] != before[free[k]]) point[k] = maps[k].to_cube(after[free[k]]);
    }
  };
}

Cube cube_of(const Setup& setup, const std::vector<std::size_t>& free,
             const std::vector<CubeMap>& maps) {
  const Box& box = setup.box;
  Cube cube;
  cube.has_derivatives = setup.derivatives;
  cube.dim = free.size();
  for (std::size_t k = 0; k < free.size(); ++k) {
    const std::size_t j = free[k];
    cube.grid.push_back(box.grid[j] > 0 ? box.grid[j] / (box.high[j] - box.low[j]) : 0);
    cube.kinds.push_back(box.kinds.empty() ? VariableKind::real : box.kinds[j]);
    cube.zero.push_back(maps[k].zero());
    const double start =
        setup.starts.empty() ? std::clamp(0.0, box.low[j], box.high[j]) : setup.starts[0][j];
    cube.widths.push_back(maps[k].slope(maps[k].to_cube(start)));
  }
  if (setup.space != nullptr) add_blocks(cube, *setup.space, free, maps);
  return cube;
}

// Hands the search's batches to the driver in pieces that fit.
class UnitBoxAdapter final : public Algorithm {
 public:
  UnitBoxAdapter(const Recipe& recipe, const Setup& setup, std::vector<std::size_t> free)
      : box_(setup.box),
        space_(setup.space),
        outputs_(recipe.reads_outputs ? setup.outputs : no_outputs()),
        free_(std::move(free)),
        maps_(maps_of(recipe, setup, free_)),
        cube_(cube_of(setup, free_, maps_)),
        only_keys_(cube_.dim == box_.dim && cube_.dim > 1 &&
                   cube_.kinds == std::vector(box_.dim, VariableKind::key)),
        pop_size_(recipe.pop_size(free_.size())),
        counted_iterations_(recipe.counted_iterations),
        keeps_observations_(recipe.keeps_observations),
        observations_(cube_.dim),
        context_(cube_, setup.seed, recipe.batch_size, &observations_),
        piece_(counted_iterations_ || !recipe.grows ? pop_size_ : 8 * pop_size_, box_.dim,
               only_keys_ ? Layout::rows : Layout::blocks),
        batch_(free_.size()),
        latest_(free_.size()),
        row_(box_.dim) {
    Rows starts(free_.size(), setup.starts.size());
    for (std::size_t i = 0; i < starts.size(); ++i) {
      for (std::size_t k = 0; k < free_.size(); ++k) {
        starts[i][k] = maps_[k].to_cube(setup.starts[i][free_[k]]);
      }
    }
    if (keeps_observations_) {
      follow(setup.budget);
      read_known(setup.known);
    }
    search_ = recipe.build(context_, starts);
    next_piece(0);
    start_count_ = static_cast<double>(std::min(starts.size(), piece_.size()));
  }

  Points& batch() override { return piece_; }

  void propose(const Progress& progress) override {
    follow(progress);
    if (keeps_observations_) context_.raise_spent(progress.evaluations);
    next_piece(progress.fraction());
  }

  bool propose_aside(const PointList& pending, const Progress& progress, Vector& point) override {
    if (!keeps_observations_) return false;
    follow(progress);
    // The batch's own points count as pending until all of them have their results.
    Rows all(cube_.dim);
    for (std::size_t i = batch_.scores.size(); i < batch_.size(); ++i) all.append(batch_[i]);
    Rows others(cube_.dim);
    Vector in_box(box_.dim);
    for (const Vector& open : pending) {
      bool in_batch = false;
      for (std::size_t i = 0; i < piece_.size() && !in_batch; ++i) {
        piece_.get(i, in_box.data());
        in_batch = in_box == open;
      }
      if (!in_batch) all.append(others.append(to_cube(open).data()));
    }
    Batch aside(cube_.dim);
    search_->propose_aside(aside, all);
    if (aside.size() > 0) {
      point.resize(box_.dim);
      to_box(aside[0], point);
      others.append(to_cube(point).data());
    }
    observations_.set_pending(std::move(others));
    return aside.size() > 0;
  }

  [[nodiscard]] const char* source(std::size_t point) const override {
    return batch_.source(batch_.scores.size() + point).c_str();
  }

  [[nodiscard]] bool must_evaluate(std::size_t point) const override {
    return context_.found.noisy || point >= first_repeat_;
  }

  [[nodiscard]] bool samples_answer(std::size_t point) const override {
    return context_.found.noisy && point >= first_repeat_;
  }

  [[nodiscard]] bool wants_derivatives(std::size_t /*point*/) const override {
    return context_.uses_derivatives() && (batch_.wants_derivatives || context_.spent() == 0);
  }

  bool accept(const Score* scores, const Ordering& ordering) override {
    context_.ordering = ordering;
    for (std::size_t i = 0; i < piece_.size() && !batch_.complete(); ++i) {
      double* point = batch_[batch_.scores.size()];
      read_back(i, point);
      const Outputs& given = outputs_of(i, scores[i]);
      const bool converts = !given.derivatives.empty() || !given.unweighted.empty();
      if (converts) converted_ = in_cube(given, point);
      const Outputs& outputs = converts ? converted_ : given;
      batch_.add_result(scores[i], outputs);
      context_.note(point, scores[i], outputs);
      observe(point, scores[i], outputs, context_.noted() <= start_count_);
      if (latest_.size() < pop_size_) latest_.resize(latest_.size() + 1);
      latest_.set(std::min(turn_, latest_.size() - 1), point);
      turn_ = (turn_ + 1) % pop_size_;
    }
    const bool complete = batch_.complete();
    if (complete && batch_.size() > 0) {
      search_->accept(batch_);
      batch_.clear();
    }
    return counted_iterations_ ? turn_ == 0 : complete;
  }

  // A row outside the box only informs the models.
  void receive(const EvaluatedPoint& row, const Ordering& ordering) override {
    if (!near_box(row.x)) return;
    const Vector point = to_cube(row.x);
    context_.ordering = ordering;
    Outputs outputs = row.outputs;
    outputs.derivatives.clear();
    if (box_.holds(row.x)) {
      context_.receive(point.data(), row.score, outputs);
      if (search_) search_->receive(point, row.score, outputs);
    }
    const bool given = !observations_.end_pending(point.data()) && context_.noted() == 0;
    if (!given || !observations_.half_full()) observe(point.data(), row.score, outputs, given);
  }

  void state(Serializer& serializer) override {
    serializer.fields(context_, observations_, piece_, batch_, latest_, first_repeat_,
                      start_count_);
    serializer.bounded(turn_, pop_size_ - 1);
    serializer.require(batch_.size() == 0 || !batch_.complete());
    search_->state(serializer);
  }

  void report(wolfcore::Findings& findings) const override {
    findings.wrong_derivatives = context_.found.wrong_derivatives;
    search_->report(findings);
    Vector in_box(box_.dim);
    for (Vector& rival : findings.rivals) {
      to_box(rival.data(), in_box);
      rival = in_box;
      if (space_ != nullptr) space_->decode(rival.data());
    }
    Sensitivity& found = findings.sensitivity;
    if (found.centre.empty()) return;
    to_box(found.centre.data(), in_box);
    found.of_parameters.resize(found.coordinates.size() * box_.dim);
    Vector slopes(cube_.dim);
    for (std::size_t j = 0; j < box_.dim; ++j) {
      Vector unit(box_.dim);
      unit[j] = 1;
      pull_back(found.centre.data(), in_box, unit, slopes.data());
      for (std::size_t i = 0; i < found.coordinates.size(); ++i) {
        found.of_parameters[i * box_.dim + j] = slopes[found.coordinates[i]];
      }
    }
  }

  [[nodiscard]] Points population() const override {
    if (latest_.size() == 0) return piece_;
    Points points(latest_.size(), box_.dim);
    Vector row(box_.dim);
    for (std::size_t i = 0; i < latest_.size(); ++i) {
      to_box(latest_[i], row);
      points.set(i, row.data());
    }
    return points;
  }

 private:
  void follow(const Progress& progress) {
    const double budget = std::min(progress.max_evaluations,
                                   progress.max_iterations * static_cast<double>(pop_size_));
    // With only a time limit, assume that the pace so far will hold.
    const double paced = progress.clock > 0 || progress.evaluations > 0
                             ? progress.evaluations / std::max(progress.clock, 1e-6)
                             : kInfinity;
    context_.set_budget(std::isinf(budget) ? paced : budget);
    context_.target = progress.target;
  }

  void observe(const double* point, const Score& score, const Outputs& outputs, bool given) {
    if (!keeps_observations_) return;
    observations_.add(point, score, outputs);
    if (given) observations_.mark_given();
  }

  // The best of them, in their own order. The run's points need room too.
  void read_known(const std::vector<EvaluatedPoint>& known) {
    Scores scores;
    scores.reserve(known.size());
    for (const EvaluatedPoint& row : known) scores.push_back(row.score);
    std::vector<std::size_t> best = ranking(scores, {});
    best.resize(std::min(best.size(), Observations::kMostRows / 2));
    std::sort(best.begin(), best.end());
    for (const std::size_t i : best) receive(known[i], {});
  }

  [[nodiscard]] Vector to_cube(const Vector& x) const {
    Vector point(cube_.dim);
    for (std::size_t k = 0; k < point.size(); ++k) {
      const double low = box_.low[free_[k]];
      const double high = box_.high[free_[k]];
      const double own = x[free_[k]];
      point[k] = own < low || own > high ? (own - low) / (high - low) : maps_[k].to_cube(own);
    }
    return point;
  }

  // Whether a point has the fixed variables' values, and the others within one range of the box.
  [[nodiscard]] bool near_box(const Vector& x) const {
    for (std::size_t j = 0; j < box_.dim; ++j) {
      const double range =
          box_.grid[j] >= box_.high[j] - box_.low[j] ? 0 : box_.high[j] - box_.low[j];
      if (!(x[j] >= box_.low[j] - range && x[j] <= box_.high[j] + range)) return false;
    }
    return true;
  }

  // A static penalty or a change of sign makes the score another function than the outputs tell of.
  [[nodiscard]] const Outputs& outputs_of(std::size_t i, const Score& score) const {
    static const Outputs kNone;
    if (i >= outputs_.size()) return kNone;
    const Outputs& outputs = outputs_[i];
    return score.value < 0 && !outputs.residuals.empty() ? kNone : outputs;
  }

  // The chain rule, for one row of derivatives by the user's variables. It overwrites that row.
  void pull_back(const double* point, const Vector& in_box, Vector& given, double* to) const {
    if (space_ != nullptr) space_->pull_back(in_box.data(), given.data());
    for (std::size_t k = 0; k < free_.size(); ++k)
      to[k] = given[free_[k]] * maps_[k].slope(point[k]);
  }

  // As the searches read them.
  [[nodiscard]] Outputs in_cube(const Outputs& given, const double* point) const {
    Outputs outputs = given;
    outputs.unweighted = Vector();
    const std::size_t rows = context_.uses_derivatives() ? given.derivatives.size() / box_.dim : 0;
    Vector in_box(box_.dim), row(box_.dim);
    to_box(point, in_box);
    for (std::size_t i = 0; i < rows; ++i) {
      std::copy_n(&given.derivatives[i * box_.dim], box_.dim, row.begin());
      pull_back(point, in_box, row, &outputs.derivatives[i * cube_.dim]);
    }
    outputs.derivatives.resize(rows * cube_.dim);
    return outputs;
  }

  void to_box(const double* point, Vector& row) const {
    if (free_.size() < box_.dim) std::copy_n(box_.low.begin(), box_.dim, row.begin());
    for (std::size_t k = 0; k < free_.size(); ++k) row[free_[k]] = maps_[k].to_box(point[k]);
  }

  // Only what the driver has changed is converted, since the round trip is not exact.
  void read_back(std::size_t i, double* point) {
    if (only_keys_ && std::memcmp(point, piece_.point(i), cube_.dim * sizeof(double)) == 0) return;
    piece_.get(i, row_.data());
    for (std::size_t k = 0; k < free_.size(); ++k) {
      if (row_[free_[k]] == maps_[k].to_box(point[k])) continue;
      point[k] = maps_[k].to_cube(row_[free_[k]]);
      if (context_.noted() >= start_count_) context_.found.repaired = true;
    }
  }

  void next_piece(double progress) {
    if (batch_.size() == 0)
      search_->propose(batch_, {progress, context_.left(), context_.batch_size});
    const std::size_t done = batch_.scores.size();
    const std::size_t room = counted_iterations_ ? pop_size_ - turn_ : piece_.capacity();
    const std::size_t numbers =
        1 + context_.incumbent().outputs.residuals.size() * (cube_.has_derivatives ? box_.dim : 1);
    const std::size_t affordable = std::max(kMostOutputNumbers / numbers, context_.batch_size);
    piece_.resize(std::min({room, affordable, batch_.size() - done}));
    first_repeat_ = std::max(batch_.size() - batch_.repeats, done) - done;
    for (std::size_t i = 0; i < piece_.size(); ++i) {
      if (only_keys_) {
        std::copy_n(batch_[done + i], box_.dim, piece_.point(i));
        continue;
      }
      to_box(batch_[done + i], row_);
      piece_.set(i, row_.data());
    }
  }

  const Box& box_;
  const Space* space_;
  const std::vector<Outputs>& outputs_;
  std::vector<std::size_t> free_;
  std::vector<CubeMap> maps_;
  Cube cube_;
  bool only_keys_;  // the box is the cube, so points are copied as they are
  std::size_t pop_size_;
  double start_count_ = 0;  // of the first batch, the points that the driver overwrites
  bool counted_iterations_;
  bool keeps_observations_;
  Observations observations_;
  Context context_;
  std::unique_ptr<Search> search_;
  Points piece_;
  Batch batch_;
  Rows latest_;                   // the last pop_size points
  std::size_t turn_ = 0;          // the evaluations so far, modulo pop_size
  std::size_t first_repeat_ = 0;  // in the piece
  Vector row_;
  Outputs converted_;  // of the point in hand
};

}  // namespace

Blueprint unit_box_blueprint(const Recipe& recipe) {
  Blueprint blueprint;
  blueprint.default_evaluations_per_dim = 10'000;
  blueprint.reads_outputs = recipe.reads_outputs;
  blueprint.learns_from_rows = recipe.keeps_observations;
  blueprint.state_version = 4;
  blueprint.build = [recipe](const Setup& setup) -> std::unique_ptr<Algorithm> {
    std::vector<std::size_t> free = free_variables(setup.box);
    const std::size_t pop_size = recipe.pop_size(free.size());
    const std::size_t grown = recipe.grows ? largest_population(setup.box.dim) : 0;
    static_cast<void>(setup.require_points(recipe.copies, std::max(pop_size, grown)));
    return std::make_unique<UnitBoxAdapter>(recipe, setup, std::move(free));
  };
  return blueprint;
}

}  // namespace wolfcore::search
