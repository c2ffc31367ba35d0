// A Python generator as an Algorithm. _algorithms/generator.py has the Python half.
//
// A generator cannot be saved. So a journal keeps all that it was told, and a restore tells a new
// generator the same again.
#include <cstring>

#include "algorithms/common/search.hpp"
#include "bindings.hpp"
#include "engine/algorithm.hpp"
#include "random/stream.hpp"
#include "support/text.hpp"

namespace wolfcore::bindings {
namespace {

// A yield, its clipped copy, the batch and the scored pack.
constexpr double kPointSets = 4;
constexpr std::size_t kLongestJournal = std::size_t{1} << 27;

// The driver's batch cannot grow, so a yield that is larger than this is scored in parts.
std::size_t batch_capacity(std::size_t first_size, std::size_t dim) {
  return std::max(first_size, std::clamp<std::size_t>((std::size_t{1} << 17) / dim, 1, 1024));
}

constexpr std::uint64_t kSign = std::uint64_t{1} << 63;
constexpr std::uint64_t kInfinityBits = std::uint64_t{0x7ff} << 52;

std::uint64_t bits_of(double number) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &number, sizeof bits);
  return bits;
}

// May be copied and dropped without the GIL.
using SharedObject = std::shared_ptr<py::object>;

SharedObject share(py::object object) {
  return {new py::object(std::move(object)), [](const py::object* held) {
            const py::gil_scoped_acquire gil;
            delete held;
          }};
}

template <class AnyArray>
AnyArray read_only(AnyArray array) {
  py::detail::array_proxy(array.ptr())->flags &= ~py::detail::npy_api::NPY_ARRAY_WRITEABLE_;
  return array;
}

// Python holds scores as a table with the columns value, violation and equality_violation.
Array score_table(const std::vector<Score>& scores) {
  Array table = matrix(scores.size(), 3);
  double* cell = table.mutable_data();
  for (const Score& score : scores) {
    *cell++ = score.value;
    *cell++ = score.violation;
    *cell++ = score.equality_violation;
  }
  return read_only(std::move(table));
}

std::vector<Score> scores_in(const Array& table) {
  std::vector<Score> scores(static_cast<std::size_t>(table.size()) / 3);
  const double* cell = table.data();
  for (Score& score : scores) {
    score = {cell[0], cell[1], cell[2]};
    cell += 3;
  }
  return scores;
}

py::array order_of(const Array& table, double slack) {
  const std::vector<std::size_t> order = search::ranking(scores_in(table), Ordering{slack});
  py::array_t<py::ssize_t> indices(static_cast<py::ssize_t>(order.size()));
  std::copy(order.begin(), order.end(), indices.mutable_data());
  return read_only(std::move(indices));
}

// The second table may have one row, which then stands for all.
py::array better(const Array& table, const Array& other_table, double slack) {
  const std::vector<Score> scores = scores_in(table);
  const std::vector<Score> others = scores_in(other_table);
  py::array_t<bool> wins(static_cast<py::ssize_t>(scores.size()));
  bool* const cell = wins.mutable_data();
  for (std::size_t i = 0; i < scores.size(); ++i) {
    cell[i] = Ordering{slack}.better(scores[i], others.at(others.size() == 1 ? 0 : i));
  }
  return wins;
}

py::tuple keep_better(const Array& x, const Array& table, const Array& trial_x,
                      const Array& trial_table, double slack) {
  std::vector<Score> scores = scores_in(table);
  const std::vector<Score> trials = scores_in(trial_table);
  const auto dim = static_cast<std::size_t>(x.shape(1));
  if (trials.size() != scores.size() || trial_x.size() != x.size() ||
      static_cast<std::size_t>(x.size()) != scores.size() * dim) {
    refuse("the two packs must have the same shape");
  }
  Array kept = matrix(scores.size(), dim);
  double* const rows = kept.mutable_data();
  for (std::size_t i = 0; i < scores.size(); ++i) {
    const bool stays = Ordering{slack}.better(scores[i], trials[i]);
    std::copy_n((stays ? x : trial_x).data() + i * dim, dim, rows + i * dim);
    if (!stays) scores[i] = trials[i];
  }
  return py::make_tuple(read_only(std::move(kept)), score_table(scores));
}

class GeneratorAlgorithm final : public Algorithm {
 public:
  GeneratorAlgorithm(const SharedObject& start, const Setup& setup) : box_(setup.box) {
    const py::gil_scoped_acquire gil;
    const auto dim = static_cast<py::ssize_t>(box_.dim);
    stepper_ = share((*start)(read_only(Array(dim, box_.low.data())),
                              read_only(Array(dim, box_.high.data())), setup.seed));
    send_ = share(stepper_->attr("send"));
    take(stepper_->attr("first")());
    batch_ = Points(batch_capacity(setup.require_points(kPointSets, size()), box_.dim), box_.dim,
                    Layout::rows);
    fill_batch();
  }

  Points& batch() override { return batch_; }

  [[nodiscard]] Points population() const override { return batch_; }

  // The generator runs only here, so it may end after the last batch that the budget allows.
  void propose(const Progress& progress) override {
    double fraction = progress.fraction();
    advance(fraction);
    note(Event::proposal, [&](Serializer& entry) { entry.fields(fraction, digest_); });
  }

  bool accept(const Score* scores, const Ordering& ordering) override {
    slack_ = ordering.slack;
    std::copy_n(scores, batch_.size(), &scores_[scored_]);
    note(Event::scores, [this](Serializer& entry) { scores_entry(entry); });
    return close_batch();
  }

  void state(Serializer& serializer) override {
    if (journal_lost_) {
      const py::gil_scoped_acquire gil;
      stepper_->attr("refuse_saving")(kLongestJournal);
    }
    std::string journal = journal_.bytes();
    std::uint64_t entries = entries_;
    serializer.fields(entries);
    serializer.text(journal);
    if (serializer.restoring()) replay(journal, entries);
    for (std::size_t i = 0; i < batch_.size(); ++i) serializer.words(batch_.point(i), box_.dim);
  }

 private:
  enum class Event : std::uint8_t { proposal, scores };

  [[nodiscard]] std::size_t size() const { return scores_.size(); }
  double* row(std::size_t i) { return &rows_[i * box_.dim]; }

  // Takes what the generator has yielded, whose shape Python has checked.
  void take(const Array& points) {
    const auto count = static_cast<std::size_t>(points.shape(0));
    const double* from = points.data();
    // Without an early exit, the compiler makes vector code of this.
    std::uint64_t unordered = 0;
    for (py::ssize_t k = 0, end = points.size(); k < end; ++k) {
      unordered |= kInfinityBits - (bits_of(from[k]) & ~kSign);
    }
    if ((unordered & kSign) != 0) stepper_->attr("refuse_nan")(points);
    rows_.resize(count * box_.dim);
    scores_.resize(count);
    scored_ = 0;
    digest_ = count;
    const std::size_t dim = box_.dim;
    const double* const low = box_.low.data();
    const double* const high = box_.high.data();
    for (std::size_t i = 0; i < count; ++i, from += box_.dim) {
      double* to = row(i);
      std::uint64_t sum = 0;
      for (std::size_t j = 0; j < dim; ++j) {
        const double raised = from[j] > low[j] ? from[j] : low[j];
        const double inside = raised < high[j] ? raised : high[j];
        to[j] = inside;
        sum += bits_of(inside) ^ (bits_of(inside) >> 32);
      }
      digest_ = mix_bits(digest_ + sum);
    }
  }

  void advance(double fraction) {
    if (scored_ == size()) {
      const py::gil_scoped_acquire gil;
      Array x = matrix(size(), box_.dim);
      std::copy(rows_.begin(), rows_.end(), x.mutable_data());
      take((*send_)(read_only(std::move(x)), score_table(scores_), slack_, fraction));
    }
    fill_batch();
  }

  void fill_batch() {
    batch_.resize(std::min(batch_.capacity(), size() - scored_));
    for (std::size_t i = 0; i < batch_.size(); ++i) {
      std::copy_n(row(scored_ + i), box_.dim, batch_.point(i));
    }
    open_ = true;
  }

  bool close_batch() {
    for (std::size_t i = 0; i < batch_.size(); ++i) {
      std::copy_n(batch_.point(i), box_.dim, row(scored_ + i));
    }
    scored_ += batch_.size();
    open_ = false;
    return scored_ == size();
  }

  template <class Body>
  void note(Event event, const Body& body) {
    if (journal_lost_) return;
    journal_.bounded(event, 1);
    body(journal_);
    ++entries_;
    if (journal_.bytes().size() <= kLongestJournal) return;
    journal_lost_ = true;
    const Serializer freed = std::move(journal_);
  }

  // The batch's scores, and those of its points that the driver has changed.
  void scores_entry(Serializer& entry) {
    Score* const scores = &scores_[scored_];
    bool feasible = std::all_of(scores, scores + batch_.size(), [](const Score& score) {
      return score.violation == 0 && score.equality_violation == 0;
    });
    entry.fields(slack_, feasible);
    std::vector<double> values(feasible ? batch_.size() : 0);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = scores[i].value;
    entry.fields(values);
    for (std::size_t i = 0; i < batch_.size(); ++i) {
      if (feasible) {
        scores[i] = {values[i], 0, 0};
      } else {
        entry.fields(scores[i]);
      }
    }

    std::vector<std::uint64_t> changed;
    for (std::size_t i = 0; i < batch_.size() && !entry.restoring(); ++i) {
      if (std::memcmp(batch_.point(i), row(scored_ + i), 8 * box_.dim) != 0) changed.push_back(i);
    }
    entry.lists(changed);
    for (const std::uint64_t i : changed) {
      entry.require(i < batch_.size());
      entry.words(batch_.point(i), box_.dim);
    }
  }

  void replay(const std::string& journal, std::uint64_t entries) {
    Serializer saved{journal};
    for (std::uint64_t k = 0; k < entries; ++k) {
      Event event{};
      saved.bounded(event, 1);
      saved.require(open_ == (event == Event::scores));
      if (open_) {
        scores_entry(saved);
        note(event, [this](Serializer& entry) { scores_entry(entry); });
        close_batch();
        continue;
      }
      double fraction = 0;
      std::uint64_t digest = 0;
      saved.fields(fraction, digest);
      saved.require(fraction >= 0 && fraction <= 1);
      propose({fraction, 0, 1});
      if (digest != digest_) {
        const py::gil_scoped_acquire gil;
        stepper_->attr("refuse_replay")();
      }
    }
    saved.finish();
  }

  const Box& box_;
  SharedObject stepper_;
  SharedObject send_;
  std::vector<double> rows_;  // the last yield, clipped
  std::vector<Score> scores_;
  std::size_t scored_ = 0;
  std::uint64_t digest_ = 0;  // of rows_, to notice that a replay goes another way
  double slack_ = 0;
  Points batch_{0, 0};
  bool open_ = false;  // the batch awaits its scores
  Serializer journal_;
  std::uint64_t entries_ = 0;
  bool journal_lost_ = false;
};

Blueprint generator_blueprint(py::object start) {
  Blueprint blueprint = blueprint_of<GeneratorAlgorithm>(share(std::move(start)));
  blueprint.default_evaluations_per_dim = 10'000;
  return blueprint;
}

}  // namespace

void bind_generators(py::module_ module) {
  module.def("blueprint", &generator_blueprint);
  module.def("require_room", [](std::uint64_t count, std::size_t dim) {
    const Box box{dim, {}, {}, {}};
    static_cast<void>(Setup{box, 0, {}, memory_limit()}.require_points(kPointSets, count));
  });
  module.def("order", &order_of);
  module.def("better", &better);
  module.def("keep_better", &keep_better);
}

}  // namespace wolfcore::bindings
