// The multi-objective grey wolf optimizer (Mirjalili, Saremi, Mirjalili and Coelho 2016), with the
// steps of its authors' code.
#include <cmath>
#include <numeric>

#include "algorithms/fronts/generational.hpp"
#include "algorithms/fronts/methods.hpp"
#include "support/text.hpp"

namespace wolfcore::fronts {
namespace {

// The cells of ten objectives then have one number below 2^64.
constexpr std::size_t kMostCells = 64;

struct Settings {
  std::size_t pop_size, archive_size, cells;
  double inflation, leader_pressure, deletion_pressure;
};

// The occupied cells of the grid. Draws a cell by a weight of its count, and then a member of it.
class Roulette {
 public:
  Roulette(const std::vector<std::uint64_t>& cell_of, double exponent) : home_(cell_of.size()) {
    Indices order(cell_of.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](std::size_t a, std::size_t b) { return cell_of[a] < cell_of[b]; });
    for (std::size_t i = 0; i < order.size(); ++i) {
      if (i == 0 || cell_of[order[i]] != cell_of[order[i - 1]]) cells_.emplace_back();
      cells_.back().push_back(order[i]);
      home_[order[i]] = cells_.size() - 1;
      while (weights_.size() <= cells_.back().size()) {
        weights_.push_back(math::pow(static_cast<double>(weights_.size()), exponent));
      }
    }
    sums_.resize(cells_.size());
  }

  void remove(std::size_t member) {
    Indices& cell = cells_[home_[member]];
    cell.erase(std::find(cell.begin(), cell.end(), member));
  }
  void restore(std::size_t member) { cells_[home_[member]].push_back(member); }

  // Some member must be left.
  std::size_t draw(Stream& random) {
    double total = 0;
    for (std::size_t c = 0; c < cells_.size(); ++c) sums_[c] = total += weights_[cells_[c].size()];
    const auto place = std::upper_bound(sums_.begin(), sums_.end(), random.uniform() * total);
    const Indices& cell = cells_.at(static_cast<std::size_t>(place - sums_.begin()));
    return cell[random.below(cell.size())];
  }

 private:
  std::vector<Indices> cells_;
  Indices home_;
  Vector weights_{0};  // by count
  Vector sums_;
};

class Mogwo final : public Generational {
 public:
  Mogwo(const Settings& settings, const Setup& setup)
      : Generational(setup, settings.pop_size, settings.archive_size), settings_(settings) {}

  void propose(const Progress& progress) override {
    // The first pack is an iteration here, and no round of the paper.
    a_ = 2 * (1 - progress.iterations / (progress.rounds(settings_.pop_size) - 1));
    Roulette roulette(cell_of_, -settings_.leader_pressure);
    for (std::size_t i = 0; i < batch_.size(); ++i) move_wolf(batch_.point(i), leaders(roulette));
  }

  bool accept(const Score* scores, const Ordering& ordering) override {
    const bool first = archive_.empty();
    append_batch(scores, archive_);
    keep_only(archive_, sort_into_fronts(archive_, ordering, 1).front());
    if (first) build_grid();
    cell_of_.clear();
    for (const Member& member : archive_) cell_of_.push_back(cell(member));
    if (archive_.size() > settings_.archive_size) {
      delete_surplus();
      build_grid();
    }
    return true;
  }

  void state(Serializer& serializer) override {
    serializer.fields(random_, batch_, a_, first_edge_, last_edge_);
    members_state(serializer, archive_, box_.dim);
    serializer.lists(cell_of_);
    serializer.require(cell_of_.size() == archive_.size());
    serializer.require(batch_.size() == settings_.pop_size);
  }

  [[nodiscard]] Points population() const override { return batch_; }
  [[nodiscard]] double coefficient() const override { return a_; }

 private:
  using Leaders = std::array<const double*, 3>;

  // Each draw leaves out the positions of the leaders before it, unless nothing else is left.
  Leaders leaders(Roulette& roulette) {
    const auto restore_all = [&] {
      for (const std::size_t member : left_out_) roulette.restore(member);
      left_out_.clear();
    };
    Leaders chosen{};
    bool whole = false;
    for (std::size_t k = 0; k < 3; ++k) {
      const std::size_t leader = roulette.draw(random_);
      chosen[k] = archive_[leader].x.data();
      if (whole || k == 2) continue;
      leave_out(leader, roulette);
      whole = left_out_.size() == archive_.size();
      if (whole) restore_all();
    }
    restore_all();
    return chosen;
  }

  // The archive is in order of its values, so members at one position stand together.
  void leave_out(std::size_t leader, Roulette& roulette) {
    std::size_t i = leader;
    while (i > 0 && archive_[i - 1].f == archive_[leader].f) --i;
    for (; i < archive_.size() && archive_[i].f == archive_[leader].f; ++i) {
      if (i != leader && archive_[i].x != archive_[leader].x) continue;
      roulette.remove(i);
      left_out_.push_back(i);
    }
  }

  // A is drawn for each coordinate with the first leader, and once with each of the others.
  void move_wolf(double* x, const Leaders& leaders) {
    std::array<double, 3> a{};
    for (std::size_t k = 1; k < 3; ++k) a[k] = a_ * (2 * random_.uniform() - 1);
    for (std::size_t j = 0; j < box_.dim; ++j) {
      const std::array words{random_.word(), random_.word()};
      const auto doubled = [&](std::size_t half) {
        return static_cast<double>(static_cast<std::uint32_t>(words[half / 2] >> half % 2 * 32)) *
               0x1p-31;
      };
      a[0] = a_ * (doubled(3) - 1);
      double sum = 0;
      for (std::size_t k = 0; k < 3; ++k) {
        sum += leaders[k][j] - a[k] * std::fabs(doubled(k) * leaders[k][j] - x[j]);
      }
      x[j] = std::min(std::max(box_.low[j], sum / 3), box_.high[j]);
    }
  }

  void build_grid() {
    for (std::size_t k = 0; k < kMaxObjectives; ++k) {
      const auto [least, greatest] =
          std::minmax_element(archive_.begin(), archive_.end(),
                              [k](const Member& a, const Member& b) { return a.f[k] < b.f[k]; });
      const double margin = settings_.inflation * (greatest->f[k] - least->f[k]);
      first_edge_[k] = least->f[k] - margin;
      last_edge_[k] = greatest->f[k] + margin;
    }
  }

  // The two end cells are unbounded, and a value on an edge belongs to the cell above.
  [[nodiscard]] std::uint64_t cell(const Member& member) const {
    const auto inner = static_cast<double>(settings_.cells - 2);
    std::uint64_t number = 0;
    for (std::size_t k = 0; k < member.objective_count; ++k) {
      const double share = (member.f[k] - first_edge_[k]) / (last_edge_[k] - first_edge_[k]);
      const double place = share < 1 ? std::max(0.0, std::floor(share * inner) + 1) : inner + 1;
      number = number * settings_.cells + static_cast<std::uint64_t>(place);
    }
    return number;
  }

  void delete_surplus() {
    Roulette roulette(cell_of_, settings_.deletion_pressure);
    std::vector<bool> deleted(archive_.size());
    for (std::size_t size = archive_.size(); size > settings_.archive_size; --size) {
      const std::size_t member = roulette.draw(random_);
      roulette.remove(member);
      deleted[member] = true;
    }
    Indices kept;
    for (std::size_t i = 0; i < archive_.size(); ++i) {
      if (deleted[i]) continue;
      cell_of_[kept.size()] = cell_of_[i];
      kept.push_back(i);
    }
    cell_of_.resize(kept.size());
    keep_only(archive_, kept);
  }

  Settings settings_;
  double a_ = 2;
  Members archive_;
  std::vector<std::uint64_t> cell_of_;
  Objectives first_edge_{}, last_edge_{};
  Indices left_out_;
};

}  // namespace

Blueprint configure_mogwo(ParameterReader& read) {
  const Settings settings{read.count("pop_size", 100, 3),
                          read.count("archive_size", 100, 1),
                          read.count("cells", 10, 3),
                          read.real("inflation", 0.1, kNotNegative),
                          read.real("leader_pressure", 4, {0, 20}),
                          read.real("deletion_pressure", 2, {0, 20})};
  if (settings.cells > kMostCells) {
    refuse("mogwo: cells must be at most ", kMostCells, ", got ", settings.cells);
  }
  Blueprint blueprint = blueprint_of<Mogwo>(settings);
  blueprint.default_iterations = 200;
  return for_fronts(blueprint, read);
}

}  // namespace wolfcore::fronts
