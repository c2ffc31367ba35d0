// One record for each evaluation, in the user's units and signs. It only grows, and a copy is a
// cheap view of the records so far.
#pragma once

#include <string_view>

#include "engine/growing_list.hpp"
#include "engine/outputs.hpp"
#include "engine/points.hpp"

namespace wolfcore {

enum class RowStatus : std::uint8_t { ok, nan, error, timeout };
inline constexpr std::size_t kRowStatuses = 4;

RowStatus status_of(double value, const Outputs& outputs);

// In the order that the user gave. A constraint without a name is g or h with its number.
struct ConstraintNames {
  std::vector<std::string> inequalities;
  std::vector<std::string> equalities;

  static ConstraintNames of(const Outputs& outputs);
  // Names more constraints, if there are fewer than that.
  void extend_to(std::size_t inequality_count, std::size_t equality_count);
  static void list_state(Serializer& serializer, std::vector<std::string>& names);
  bool operator==(const ConstraintNames& other) const {
    return inequalities == other.inequalities && equalities == other.equalities;
  }
};

// An evaluation on its way into a log.
struct LogEntry {
  std::uint64_t id;
  std::string_view source;
  double value;
  const Outputs& outputs;
  double seconds;
};

class EvaluationLog {
 public:
  // The sizes of a record's parts. Its numbers and its texts follow those of the record before.
  struct Row {
    std::uint64_t id;
    double seconds;
    std::uint32_t status, feasible;
    std::uint32_t values, inequalities, equalities;
    std::uint32_t source, info, error;

    [[nodiscard]] std::size_t numbers() const {
      return std::size_t{values} + inequalities + equalities;
    }
    [[nodiscard]] std::size_t characters() const { return std::size_t{source} + info + error; }
  };

  explicit EvaluationLog(std::size_t dim) : dim_(dim) {}

  void append(const LogEntry& entry, const Points& points, std::size_t point);
  // Keeps the names.
  void clear();

  [[nodiscard]] std::size_t size() const { return rows_.size(); }
  [[nodiscard]] std::size_t dim() const { return dim_; }
  [[nodiscard]] std::size_t bytes() const;
  // Those of the first evaluation that succeeded; null before it.
  [[nodiscard]] const ConstraintNames* names() const { return names_.get(); }
  // One point after another. Those that an earlier release saved come first, and have no record.
  [[nodiscard]] const GrowingList<double>& points() const { return points_; }
  [[nodiscard]] GrowingList<double>& points() { return points_; }

  // Calls visit(row, x, numbers, text) for each record.
  template <class Visit>
  void for_each(const Visit& visit) const {
    const double* x = points_.data() + (points_.size() - size() * dim_);
    const double* numbers = numbers_.data();
    const char* text = text_.data();
    for (const Row* row = rows_.data(); row != rows_.data() + size(); ++row, x += dim_) {
      visit(*row, x, numbers, text);
      numbers += row->numbers();
      text += row->characters();
    }
  }

  // Restores into an empty log only.
  void state(Serializer& serializer);

 private:
  std::uint32_t add_constraints(const Outputs& outputs, const std::vector<double>& list,
                                std::size_t OutputCounts::* kind, bool with_told);
  std::uint32_t add_text(std::string_view text);

  std::size_t dim_;
  GrowingList<Row> rows_;
  GrowingList<double> points_;
  GrowingList<double> numbers_;
  GrowingList<char> text_;
  std::shared_ptr<const ConstraintNames> names_;
};

}  // namespace wolfcore
