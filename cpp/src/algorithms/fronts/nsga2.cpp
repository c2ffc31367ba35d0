// NSGA-II (Deb, Pratap, Agarwal and Meyarivan 2002), with the defaults of pymoo.
#include <cmath>
#include <numeric>
#include <utility>

#include "algorithms/fronts/generational.hpp"
#include "algorithms/fronts/methods.hpp"
#include "algorithms/fronts/variation.hpp"
#include "fronts/bucket_sort.hpp"

namespace wolfcore::fronts {
namespace {

struct Settings {
  std::size_t pop_size;
  double crossover_rate, crossover_eta, mutation_eta;
};

// For each member of a front, the sum over the objectives of the gap between its two neighbours.
Vector crowding_distances(const Members& members, const Indices& front) {
  Vector distances(front.size());
  std::vector<Keyed> order(front.size());
  for (std::size_t k = 0; k < members[front[0]].objective_count; ++k) {
    const auto half = [&](std::size_t i) { return members[front[i]].f[k] / 2; };
    // A front is in order of its first objective, and so in reverse order of a second and last.
    if (k == 0 || members[front[0]].objective_count == 2) {
      for (std::size_t i = 0; i < front.size(); ++i) {
        order[k == 0 ? i : front.size() - 1 - i] = {half(i), i};
      }
    } else {
      order = bucket_sorted(front.size(), half, std::less<>());
    }
    const double range = order.back().key - order.front().key;
    if (!(range > 0)) continue;
    distances[order.front().index] = distances[order.back().index] = kInfinity;
    for (std::size_t i = 1; i + 1 < order.size(); ++i) {
      distances[order[i].index] += (order[i + 1].key - order[i - 1].key) / range;
    }
  }
  return distances;
}

class Nsga2 final : public Generational {
 public:
  Nsga2(const Settings& settings, const Setup& setup)
      : Generational(setup, settings.pop_size, settings.pop_size),
        settings_(settings),
        log_of_miss_(math::log(1 - std::min(0.5, 1 / static_cast<double>(box_.dim)))),
        spare_(box_.dim) {}

  void propose(const Progress& /*progress*/) override {
    Indices contestants;
    Crossover crossover(settings_.crossover_eta);
    std::vector<Child> children(batch_.size() + batch_.size() % 2);
    for (std::size_t i = 0; i < children.size(); ++i) {
      children[i] = {i < batch_.size() ? batch_.point(i) : spare_.data(),
                     tournament(contestants).x.data()};
      std::copy_n(children[i].parent, box_.dim, children[i].x);
      if (i % 2 == 1 && random_.uniform() < settings_.crossover_rate) {
        crossover.add(children[i - 1].x, children[i].x,
                      {box_.low.data(), box_.high.data(), box_.dim}, random_);
      }
    }
    crossover.finish();
    mutate(std::move(children));
  }

  bool accept(const Score* scores, const Ordering& ordering) override {
    ordering_ = ordering;
    append_batch(scores, members_);
    Indices kept;
    crowding_.clear();
    for (const Indices& front : sort_into_fronts(members_, ordering, settings_.pop_size)) {
      const Vector distances = crowding_distances(members_, front);
      const std::size_t start = kept.size();
      std::vector<std::uint8_t> stays(front.size(), 1);
      if (const std::size_t room = settings_.pop_size - start; room < front.size()) {
        // Between equals the newer member wins, so that a plateau is crossed.
        const std::vector<Keyed> order = bucket_sorted(
            front.size(), [&](std::size_t i) { return distances[i]; },
            [&](std::size_t a, std::size_t b) { return front[a] < front[b]; });
        for (std::size_t k = 0; k + room < front.size(); ++k) stays[order[k].index] = 0;
      }
      kept.resize(start + front.size());
      crowding_.resize(kept.size());
      std::size_t end = start;
      for (std::size_t i = 0; i < front.size(); end += stays[i++]) {
        kept[end] = front[i];
        crowding_[end] = distances[i];
      }
      kept.resize(end);
      crowding_.resize(end);
    }
    keep_only(members_, kept, &spare_points_);
    return true;
  }

  void state(Serializer& serializer) override {
    serializer.fields(random_, batch_, ordering_.slack);
    members_state(serializer, members_, box_.dim);
    serializer.lists(crowding_);
    serializer.require(crowding_.size() == members_.size());
    serializer.require(batch_.size() == settings_.pop_size);
  }

  [[nodiscard]] Points population() const override { return batch_; }

 private:
  struct Child {
    double* x;
    const double* parent;
  };

  // Contestants come from shuffles of the population, so that each gets as many chances.
  const Member& tournament(Indices& contestants) {
    std::array<std::size_t, 2> pair{};
    for (std::size_t& index : pair) {
      if (contestants.empty()) {
        contestants.resize(members_.size());
        std::iota(contestants.begin(), contestants.end(), 0);
      }
      index = std::exchange(contestants[random_.below(contestants.size())], contestants.back());
      contestants.pop_back();
    }
    const auto [a, b] = pair;
    const int order = compare(members_.at(a), members_.at(b), ordering_);
    return members_[order < 0 || (order == 0 && crowding_[a] >= crowding_[b]) ? a : b];
  }

  // One child in ten is spared. But one that equals its parent would waste an evaluation, and so it
  // mutates until it differs.
  void mutate(std::vector<Child> children) {
    constexpr int kAttempts = 10;
    constexpr double kSpared = 0.1;
    Mutation mutation;
    for (int attempt = 0; attempt < kAttempts && !children.empty(); ++attempt) {
      const auto ready = [&](const Child& child) {
        return (attempt > 0 || random_.uniform() < kSpared) &&
               !std::equal(child.x, child.x + box_.dim, child.parent);
      };
      children.erase(std::remove_if(children.begin(), children.end(), ready), children.end());
      for_some(children.size() * box_.dim, log_of_miss_, random_, [&](std::size_t place) {
        const std::size_t j = place % box_.dim;
        // A small step would never leave the cell of a variable with few values.
        const bool few_values = box_.grid[j] * 8 > box_.high[j] - box_.low[j];
        mutation.add(children[place / box_.dim].x[j], box_.low[j], box_.high[j],
                     few_values ? 0 : settings_.mutation_eta, random_);
      });
      mutation.finish();
    }
  }

  Settings settings_;
  double log_of_miss_;  // of one variable's mutation
  Vector spare_;        // the second child of the last pair, if pop_size is odd
  Ordering ordering_;
  Members members_;
  Vector crowding_;
};

}  // namespace

Blueprint configure_nsga2(ParameterReader& read) {
  const Settings settings{
      read.count("pop_size", 100, 4), read.real("crossover_rate", 0.9, kProbability),
      read.real("crossover_eta", 15, {0, 1000}), read.real("mutation_eta", 20, {0, 1000})};
  Blueprint blueprint = blueprint_of<Nsga2>(settings);
  blueprint.default_iterations = 200;
  return for_fronts(blueprint, read);
}

}  // namespace wolfcore::fronts
