// What DE and L-SHADE share: members in rows, binomial crossover, and survival of a trial that is
// no worse than its parent. A whole generation is evaluated before anything is updated.
#pragma once

#include "algorithms/common/free_variables.hpp"
#include "algorithms/common/row_trials.hpp"
#include "algorithms/common/scatter.hpp"
#include "algorithms/common/selection.hpp"
#include "random/block_draws.hpp"

WOLFCORE_LANES_BEGIN

// One of 0 .. count - 1 that is none of `taken`, which must all differ.
template <std::size_t N>
WOLFCORE_INLINE Vec pick_other(Draw draw, std::size_t count, const Vec (&taken)[N]) {
  // The answer is the drawn place among the free indices, moved up past each taken one.
  const Vec place = floor(draw.unit() * static_cast<double>(count - N));
  Vec index = place;
  for (std::size_t pass = 0; pass < N; ++pass) {
    Vec passed = 0.0;
    for (const Vec& other : taken) passed += select(other <= index, 1.0, 0.0);
    index = place + passed;
  }
  return index;
}

// An index for each member of a block.
class Picks {
 public:
  WOLFCORE_INLINE void set(std::size_t first, Vec indices) {
    store(indices_ + first % kBlock, indices);
  }
  WOLFCORE_INLINE std::size_t operator[](std::size_t member) const {
    return static_cast<std::size_t>(static_cast<std::int64_t>(indices_[member % kBlock]));
  }

 private:
  double indices_[kBlock];
};

class DifferentialEvolution : public Algorithm {
 public:
  Points& batch() final { return trials_; }
  [[nodiscard]] Points population() const final { return started_ ? members_ : trials_; }

  void move(Span points) final {
    for_each_block(points, [this](Span block) { make_trials(block); });
  }
  virtual void make_trials(Span block) = 0;

  bool accept(const Score* scores, const Ordering& ordering) override {
    for_each_passing(
        size(), [&](std::size_t i) { return !started_ || !ordering.better(scores_[i], scores[i]); },
        [&](std::size_t i) {
          scores_[i] = scores[i];
          trials_.get(i, members_.point(i));
        });
    started_ = true;
    return true;
  }

  void state(Serializer& serializer) override {
    serializer.fields(streams_, trials_, members_, scores_, started_);
    serializer.require(size() >= kLeastSize && trials_.size() == size());
  }

  static constexpr std::size_t kLeastSize = 4;

 protected:
  // `arrays` is the number of points that it keeps for each member.
  DifferentialEvolution(std::size_t pop_size, double arrays, const Setup& setup)
      : box_(setup.box),
        free_(search::free_variables(box_)),
        streams_(setup.seed, Purpose::coordinates,
                 setup.require_points(
                     arrays * static_cast<double>(padded(box_.dim)) / static_cast<double>(box_.dim),
                     pop_size)),
        trials_(first_trials(pop_size, setup)),
        members_(pop_size, box_.dim, Layout::rows),
        scores_(pop_size) {}

  [[nodiscard]] std::size_t size() const { return members_.size(); }

  // The variable that a trial takes from its mutant in any case, as a place in `free_`.
  [[nodiscard]] WOLFCORE_INLINE Vec pick_forced(Draw draw) const {
    return floor(draw.unit() * static_cast<double>(free_.size()));
  }

  // Makes the trials of a block. mutation_of(member) gives an object with `rate` and
  // `mutant(x, j)`. If a trial leaves the box, repair(member, coordinates, row) is called.
  //
  // The block's streams serve its members two at a time. Coordinate j takes a word of stream
  // j % kBlock, whose low half decides the crossover of the first and its high half of the second.
  template <class MutationOf, class Repair>
  WOLFCORE_INLINE void cross(Span block, const Picks& forced, MutationOf mutation_of,
                             Repair repair) {
    static_assert(kTrialStretch / 2 <= BlockDraws::kCapacity);
    const double* const low = box_.low.data();
    const double* const high = box_.high.data();
    BlockDraws draws;
    lay_out_trials(trials_, block, [&](std::size_t member, Span coordinates, double* row) {
      const std::size_t words = padded(coordinates.size());
      const std::size_t place = member - block.first;
      if (place == 0) draw_for_block(draws, member, (block.size() + 1) / 2 * words);
      const auto mutation = mutation_of(member);
      const double* const parent = members_.point(member);
      Vec excess = 0.0;
      const auto put = [&](std::size_t j, Mask mutates, Vec otherwise) {
        const Vec u = select(mutates, mutation.mutant(load(parent + j), j), otherwise);
        store(row + (j - coordinates.first), u);
        excess = max(excess, max(load(low + j) - u, u - load(high + j)));
      };

      const Vec threshold = 0x1p21 + 2 * mutation.rate;  // as Draw::offset
      std::size_t word = place / 2 * words;
      for (std::size_t j = coordinates.first; j < coordinates.last; j += kWidth, word += kWidth) {
        put(j, draws.half_of(word, place % 2).offset < threshold, load(parent + j));
      }
      const std::size_t variable = free_[forced[member]];
      if (variable >= coordinates.first && variable < coordinates.last) {
        const std::size_t j = variable - variable % kWidth;
        put(j, lane_numbers() == static_cast<int>(variable % kWidth),
            load(row + (j - coordinates.first)));
      }
      if (any(excess > 0.0)) repair(member, coordinates, row);
    });
  }

  // Takes `words` in all, a multiple of kBlock, from the streams of the member's block.
  WOLFCORE_INLINE void draw_for_block(BlockDraws& draws, std::size_t member, std::size_t words) {
    const std::size_t first = member - member % kBlock;
    draws.draw(streams_, {first, first + kBlock}, words / kBlock);
  }

  // Sets each coordinate j of the row that has passed a bound to replacement(j, that bound).
  template <class Replacement>
  WOLFCORE_INLINE void replace_outside(Span coordinates, double* row,
                                       Replacement replacement) const {
    for (std::size_t j = coordinates.first; j < coordinates.last; j += kWidth, row += kWidth) {
      const Vec u = load(row);
      const Vec inside = clip(u, load(&box_.low[j]), load(&box_.high[j]));
      store(row, select(u == inside, u, replacement(j, inside)));
    }
  }

  const Box& box_;
  std::vector<std::size_t> free_;
  Streams streams_;
  Points trials_;
  Points members_;
  std::vector<Score> scores_;
  bool started_ = false;

 private:
  // From streams of its own. Those past the last member serve the crossover too, and `scatter`
  // would advance more or fewer of them with the width.
  static Points first_trials(std::size_t pop_size, const Setup& setup) {
    Streams streams(setup.seed, Purpose::wolves, pop_size);
    return scatter(pop_size, setup.box, streams);
  }
};

WOLFCORE_LANES_END
