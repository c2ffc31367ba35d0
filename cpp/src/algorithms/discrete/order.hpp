// One permutation under search: its items in order, its moves, and what their values have shown.
//
// An objective may depend on which items are neighbours (a tour), on which follows which (set-up
// times), or on where each item is (an assignment, a schedule). A table of costs is learnt for each
// of the three. A move changes only a few entries of a table, so many moves can be judged for the
// price of none, and a hopeless one is not evaluated.
#pragma once

#include <array>
#include <cstdint>

#include "algorithms/common/vectors.hpp"

namespace wolfcore::search {

class Order {
 public:
  enum class Shape : std::uint8_t {
    reversal,
    insertion,     // an item goes elsewhere
    block,         // so do several
    turned_block,  // and are reversed
    swap
  };
  enum Table : std::uint8_t { kNeighbours, kSuccessors, kPositions, kTables };

  // A shape of move, with the table that judges it.
  struct Kind {
    Shape shape;
    Table table;
  };
  static constexpr std::array<Kind, 6> kKinds{{{Shape::reversal, kNeighbours},
                                               {Shape::insertion, kNeighbours},
                                               {Shape::turned_block, kNeighbours},
                                               {Shape::block, kSuccessors},
                                               {Shape::swap, kPositions},
                                               {Shape::insertion, kPositions}}};

  // It changes the places from `first` to `last` - 1, which count from 1. An insertion or a block
  // exchanges the parts before and from `middle`.
  struct Move {
    std::size_t kind = 0;
    std::size_t first = 1;
    std::size_t middle = 2;
    std::size_t last = 3;
    bool forward = false;  // the first part is the one that moves

    [[nodiscard]] Shape shape() const { return kKinds[kind].shape; }
    void state(Serializer& serializer);
  };

  // `keys` are its coordinates in the cube, at least two.
  explicit Order(Span keys, bool learns = true);
  // One move of any kind in the order that has this coordinate, for a search that keeps no Order.
  static void move_at_random(const std::vector<Span>& orders, std::size_t coordinate, double* point,
                             Stream& random);

  [[nodiscard]] std::size_t size() const { return keys_.size(); }
  [[nodiscard]] bool allows(const Move& move) const;

  // Takes the order of a point, and gives that point the canonical keys.
  void read(double* point);
  // The first of several random moves that may rise by no more than `allowed`, or else the best.
  Move choose(std::size_t kind, double allowed, Stream& random) const;
  // Makes the move in a copy of the current point. Returns what that adds to a hash of the point.
  std::uint64_t write(const Move& move, double* point);
  void take(const Move& move) { apply(move, items_.data()); }
  // For a move from the current order.
  void learn(const Move& move, double rise);
  void forget();
  void exchange_at_random(double* point, Stream& random) const;

  // `read` must follow a restore.
  void state(Serializer& serializer);

 private:
  struct Cost {
    double mean = 0;
    double variance = 1;  // relative to that of an entry that was never seen
    void state(Serializer& serializer) { serializer.fields(mean, variance); }
  };
  // The entries of a table that a move adds, and those that it removes.
  struct Change {
    std::size_t count = 0;
    std::array<std::size_t, 4> added;
    std::array<std::size_t, 4> removed;
  };
  struct Prediction {
    double rise;
    double variance;
  };

  [[nodiscard]] Move draw(std::size_t kind, Stream& random) const;
  [[nodiscard]] Change change_of(const Move& move, Table table) const;
  [[nodiscard]] Prediction predict(const Change& change, Table table) const;
  static void apply(const Move& move, std::uint32_t* items);

  Span keys_;
  std::vector<std::uint32_t> items_;  // between two copies of an item that stands for the ends
  std::vector<std::uint32_t> moved_;
  Vector key_at_;                     // for each place
  std::vector<std::uint64_t> codes_;  // of the items, for the hash
  std::array<std::vector<Cost>, kTables> costs_;
  std::array<double, kKinds.size()> squared_errors_{};  // of the predictions, over their variances
};

}  // namespace wolfcore::search
