// A batch is the batches of all packs in a row, so the driver's threads share the packs' moves and
// evaluations. An iteration ends when each pack has ended one of its own.
#include "algorithms/islands/islands.hpp"

#include <atomic>
#include <deque>
#include <thread>

#include "engine/wrapper.hpp"
#include "random/stream.hpp"
#include "support/text.hpp"

namespace wolfcore {
namespace {

struct Settings {
  std::vector<Blueprint> packs;
  std::size_t every;
  std::size_t migrants;
};

// One of the best points that a pack knows.
struct Elite {
  EvaluatedPoint point;
  bool sent = false;
  void state(Serializer& serializer) { serializer.fields(point, sent); }
};

// The first pack has the run's own seed.
Setup share_of(Setup run, std::size_t index, std::size_t packs) {
  if (index > 0) run.seed = Stream(run.seed, Purpose::islands, index).word();
  run.memory_limit /= static_cast<double>(packs);
  run.budget.max_evaluations /= static_cast<double>(packs);
  return run;
}

class Island {
 public:
  // The first pack has the user's starting points.
  Island(const Blueprint& blueprint, const Setup& run, std::size_t index, const Settings& settings)
      : starts_(index == 0 ? run.starts : decltype(starts_){}),
        setup_(share_of(run.with(starts_, outputs_), index, settings.packs.size())),
        algorithm_(blueprint.build(setup_)),
        keeps_own_points_(blueprint.asynchronous == AsynchronousForm::beside ||
                          blueprint.learns_from_rows),
        elite_size_(settings.migrants),
        blocks_(padded(batch().capacity()) / kBlock),
        scores_(batch().capacity()) {
    if (blueprint.reads_outputs) outputs_.resize(batch().capacity());
  }

  [[nodiscard]] Algorithm& algorithm() const { return *algorithm_; }
  [[nodiscard]] Points& batch() const { return algorithm_->batch(); }
  [[nodiscard]] bool converged() const { return algorithm_->convergence() != nullptr; }
  [[nodiscard]] bool keeps_own_points() const { return keeps_own_points_; }
  // It has ended this iteration, or its whole search, and has no part in the next batch.
  [[nodiscard]] bool waits() const { return waits_; }
  [[nodiscard]] std::size_t size() const { return waits_ ? 0 : batch().size(); }
  void begin_iteration() { waits_ = converged(); }

  void propose(const Progress& progress) {
    if (waits_) return;
    algorithm_->propose(progress.share(evaluations_));
    for (auto& block : blocks_) block.store(Block::due, std::memory_order_relaxed);
  }

  // A block of the pack can lie in two blocks of the whole batch, which two threads may be moving.
  void move_block(std::size_t index) {
    Block expected = Block::due;
    if (blocks_[index].compare_exchange_strong(expected, Block::moving)) {
      algorithm_->move({index * kBlock, std::min((index + 1) * kBlock, batch().size())});
      blocks_[index].store(Block::moved, std::memory_order_release);
    }
    while (blocks_[index].load(std::memory_order_acquire) != Block::moved) {
      std::this_thread::yield();
    }
  }

  // `outputs` is null unless one of the packs reads them.
  void accept(const Score* scores, const Outputs* outputs, const Ordering& ordering) {
    const std::size_t count = size();
    std::copy_n(scores, count, scores_.begin());
    if (!outputs_.empty() && outputs != nullptr) std::copy_n(outputs, count, outputs_.begin());
    for (std::size_t i = 0; i < count; ++i) {
      if (!is_elite(scores[i], ordering)) continue;
      EvaluatedPoint point{std::vector<double>(batch().dim()), scores[i], {}};
      batch().get(i, point.x.data());
      if (outputs != nullptr) point.outputs = outputs[i];
      add_elite(std::move(point), ordering);
    }
    admit_migrants(ordering);
    evaluations_ += static_cast<double>(count);
    waits_ = algorithm_->accept(scores_.data(), ordering) || converged();
  }

  // Each point travels only once, as copies of it would make the next pack close in too soon.
  void send_to(Island& neighbour) {
    neighbour.arrivals_.clear();
    for (Elite& elite : elite_) {
      if (!std::exchange(elite.sent, true)) neighbour.arrivals_.push_back(elite.point);
    }
  }

  void state(Serializer& serializer) {
    serializer.fields(*algorithm_, waits_, evaluations_);
    serializer.lists(elite_, arrivals_);
    for (auto& block : blocks_) {
      bool moved = block == Block::moved;
      serializer.fields(moved);
      block = moved ? Block::moved : Block::due;
    }
    serializer.require(evaluations_ >= 0 && elite_.size() <= elite_size_);
    for (const Elite& elite : elite_) serializer.require(setup_.box.holds(elite.point.x));
    for (const EvaluatedPoint& point : arrivals_) serializer.require(setup_.box.holds(point.x));
  }

 private:
  enum class Block : std::uint8_t { due, moving, moved };

  // A tie is most likely the same point again.
  [[nodiscard]] bool is_elite(const Score& score, const Ordering& ordering) const {
    if (elite_size_ == 0) return false;
    const Score bar = elite_.size() < elite_size_ ? Score{} : elite_.back().point.score;
    return ordering.better(score, bar) && !knows(score, ordering);
  }

  [[nodiscard]] bool knows(const Score& score, const Ordering& ordering) const {
    return std::any_of(elite_.begin(), elite_.end(), [&](const Elite& one) {
      return !ordering.better(score, one.point.score) && !ordering.better(one.point.score, score);
    });
  }

  void add_elite(EvaluatedPoint point, const Ordering& ordering) {
    const auto place = std::find_if(elite_.begin(), elite_.end(), [&](const Elite& one) {
      return ordering.better(point.score, one.point.score);
    });
    elite_.insert(place, {std::move(point)});
    if (elite_.size() > elite_size_) elite_.pop_back();
  }

  // A migrant takes the place of the batch's worst point, if it is better.
  void admit_migrants(const Ordering& ordering) {
    const auto better = [&](const Score& a, const Score& b) { return ordering.better(a, b); };
    for (EvaluatedPoint& migrant : arrivals_) {
      if (knows(migrant.score, ordering)) continue;
      Score* const worst = std::max_element(scores_.data(), scores_.data() + size(), better);
      if (keeps_own_points_) {
        algorithm_->receive(migrant, ordering);
      } else if (better(migrant.score, *worst)) {
        const auto place = static_cast<std::size_t>(worst - scores_.data());
        algorithm_->replace(place, migrant.x.data());
        *worst = migrant.score;
        if (!outputs_.empty()) outputs_[place] = migrant.outputs;
      }
      if (is_elite(migrant.score, ordering)) add_elite(std::move(migrant), ordering);
    }
    arrivals_.clear();
  }

  std::vector<std::vector<double>> starts_;
  std::vector<Outputs> outputs_;
  Setup setup_;
  std::unique_ptr<Algorithm> algorithm_;
  bool keeps_own_points_;
  std::size_t elite_size_;
  std::vector<std::atomic<Block>> blocks_;
  std::vector<Score> scores_;
  std::vector<Elite> elite_;  // best first
  std::vector<EvaluatedPoint> arrivals_;
  double evaluations_ = 0;
  bool waits_ = false;
};

class Islands final : public Wrapper {
 public:
  Islands(const Settings& settings, const Setup& setup) : setup_(setup), every_(settings.every) {
    std::size_t capacity = 0;
    for (const Blueprint& blueprint : settings.packs) {
      capacity += packs_.emplace_back(blueprint, setup, packs_.size(), settings).batch().capacity();
    }
    batch_ = Points(setup.require_points(1, capacity), setup.box.dim);
    lay_out();
    for_each_point({0, batch_.size()}, [this](Island& pack, std::size_t own, std::size_t i) {
      batch_.set(i, pack.batch(), own);
    });
    const auto learns = [](const Island& pack) { return pack.keeps_own_points(); };
    const auto learner = std::find_if(packs_.begin(), packs_.end(), learns);
    leader_ = &(learner != packs_.end() ? *learner : packs_.front());
  }

  void propose(const Progress& progress) override {
    for (Island& pack : packs_) pack.propose(progress);
    lay_out();
  }

  void move(Span points) override {
    for_each_point(points, [&](Island& pack, std::size_t own, std::size_t i) {
      if (i == points.first || own % kBlock == 0) pack.move_block(own / kBlock);
      batch_.set(i, pack.batch(), own);
    });
  }

  void receive(const EvaluatedPoint& point, const Ordering& ordering) override {
    for (Island& pack : packs_) {
      if (pack.keeps_own_points()) pack.algorithm().receive(point, ordering);
    }
  }

  bool accept(const Score* scores, const Ordering& ordering) override {
    if (setup_.repairs || iterations_ == 0) {
      for_each_point({0, batch_.size()}, [this](Island& pack, std::size_t own, std::size_t i) {
        pack.batch().set(own, batch_, i);
      });
    }
    std::size_t first = 0;
    for (Island& pack : packs_) {
      if (pack.waits()) continue;
      const std::size_t count = pack.size();
      pack.accept(scores + first, setup_.outputs.empty() ? nullptr : &setup_.outputs[first],
                  ordering);
      first += count;
    }
    if (total_size() > 0) return false;
    if (++iterations_ % every_ == 0) migrate();
    for (Island& pack : packs_) pack.begin_iteration();
    return true;
  }

  void state(Serializer& serializer) override {
    serializer.fields(batch_, iterations_);
    for (Island& pack : packs_) pack.state(serializer);
    serializer.require(total_size() > 0 || convergence() != nullptr);
    if (serializer.restoring()) find_ends();
  }

  [[nodiscard]] Points population() const override {
    std::vector<Points> parts;
    std::size_t count = 0;
    for (const Island& pack : packs_)
      count += parts.emplace_back(pack.algorithm().population()).size();
    Points all(count, batch_.dim());
    std::size_t i = 0;
    for (const Points& part : parts) {
      for (std::size_t own = 0; own < part.size(); ++own) all.set(i++, part, own);
    }
    return all;
  }

  [[nodiscard]] const char* convergence() const override {
    const auto converged = [](const Island& pack) { return pack.converged(); };
    return std::all_of(packs_.begin(), packs_.end(), converged) ? "every pack has stopped"
                                                                : nullptr;
  }

  [[nodiscard]] double coefficient() const override { return kNaN; }

 private:
  [[nodiscard]] Place place_of(std::size_t point) const override {
    const std::size_t k = pack_of(point);
    if (k == packs_.size()) return {nullptr, point};
    return {&packs_[k].algorithm(), point - first_of(k)};
  }
  [[nodiscard]] Algorithm& leader() const override { return leader_->algorithm(); }

  [[nodiscard]] std::size_t pack_of(std::size_t point) const {
    return static_cast<std::size_t>(std::upper_bound(ends_.begin(), ends_.end(), point) -
                                    ends_.begin());
  }
  [[nodiscard]] std::size_t first_of(std::size_t k) const { return k > 0 ? ends_[k - 1] : 0; }

  void find_ends() {
    ends_.resize(packs_.size());
    for (std::size_t k = 0; k < packs_.size(); ++k) ends_[k] = first_of(k) + packs_[k].size();
  }

  void lay_out() {
    find_ends();
    batch_.resize(ends_.back());
  }

  [[nodiscard]] std::size_t total_size() const {
    std::size_t total = 0;
    for (const Island& pack : packs_) total += pack.size();
    return total;
  }

  // Calls visit(pack, place in the pack's batch, place in the whole batch).
  template <class Visit>
  void for_each_point(Span points, const Visit& visit) {
    for (std::size_t k = pack_of(points.first); k < packs_.size() && first_of(k) < points.last;
         ++k) {
      const std::size_t last = std::min(ends_[k], points.last);
      for (std::size_t i = std::max(first_of(k), points.first); i < last; ++i) {
        visit(packs_[k], i - first_of(k), i);
      }
    }
  }

  void migrate() {
    std::vector<Island*> ring;
    for (Island& pack : packs_) {
      if (!pack.converged()) ring.push_back(&pack);
    }
    if (ring.size() < 2) return;
    for (std::size_t k = 0; k < ring.size(); ++k) ring[k]->send_to(*ring[(k + 1) % ring.size()]);
  }

  const Setup& setup_;
  std::size_t every_;
  std::deque<Island> packs_;  // whose algorithms refer to them, so they must not move
  const Island* leader_ = nullptr;
  std::vector<std::size_t> ends_;  // of each pack's part of the batch
  std::uint64_t iterations_ = 0;
};

}  // namespace

Blueprint islands_blueprint(std::vector<Blueprint> packs, const Parameters& parameters) {
  if (packs.empty()) refuse("islands: packs must hold at least one algorithm");
  ParameterReader read("islands", parameters);
  const Settings settings{std::move(packs), read.count("every", 20, 1),
                          read.count("migrants", 2, 0)};
  Blueprint blueprint = blueprint_of<Islands>(settings);
  blueprint.parameters = read.finish();
  blueprint.asynchronous = AsynchronousForm::by_member;
  blueprint.is_default = true;
  for (const Blueprint& pack : settings.packs) {
    blueprint.default_iterations = std::max(blueprint.default_iterations, pack.default_iterations);
    blueprint.default_evaluations_per_dim =
        std::max(blueprint.default_evaluations_per_dim, pack.default_evaluations_per_dim);
    blueprint.reads_outputs |= pack.reads_outputs;
    blueprint.learns_from_rows |= pack.learns_from_rows;
    blueprint.is_default &= pack.is_default;
    blueprint.caches_by_default |= pack.caches_by_default;
    // So that it rises with the version of any pack.
    blueprint.state_version += pack.state_version;
    if (pack.asynchronous != AsynchronousForm::by_member) {
      blueprint.asynchronous = AsynchronousForm::none;
    }
  }
  return blueprint;
}

}  // namespace wolfcore
