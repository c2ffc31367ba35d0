#include "fronts/pareto_archive.hpp"

#include <cmath>
#include <utility>

#include "fronts/bucket_sort.hpp"
#include "fronts/thinning.hpp"
#include "support/text.hpp"

namespace wolfcore {
namespace {

std::string counted(std::size_t objectives) {
  return objectives <= 1 ? "one number" : text(objectives, " numbers");
}

}  // namespace

ParetoArchive::ParetoArchive(FrontSettings settings, std::size_t dim)
    : settings_(std::move(settings)), dim_(dim), width_(settings_.signs.size()), values_(width_) {
  if (width_ == 1 || width_ > kMaxObjectives) {
    refuse("directions must have from 2 to ", kMaxObjectives, " entries, got ", width_);
  }
}

void ParetoArchive::check(std::size_t count, const Evaluations& evaluations) {
  std::size_t expected = width_;
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t given =
        evaluations.outputs != nullptr ? evaluations.outputs[k].objectives.size() : 0;
    // One NaN or infinity may stand for a simulation that has failed.
    if (given == 0 && !std::isfinite(evaluations.values[k])) continue;
    if (expected > 0 && given != expected) {
      refuse("fun returned ", counted(given), ", but this run has ", expected, " objectives",
             settings_.signs.empty() ? ", as its first values showed" : "");
    }
    if (given < 2 || given > kMaxObjectives) {
      refuse("fun returned ", counted(given), ", but pareto takes from 2 to ", kMaxObjectives,
             " objectives", given < 2 ? "; for one objective use wolfcore.minimize" : "");
    }
    expected = given;
  }
  if (expected != width_) values_ = NondominatedSet(expected);
  width_ = expected;
}

void ParetoArchive::orient(std::vector<double>& objectives) const {
  const std::size_t count = std::min(objectives.size(), settings_.signs.size());
  for (std::size_t k = 0; k < count; ++k) objectives[k] *= settings_.signs[k];
}

bool ParetoArchive::add(const Points& points, std::size_t point, const Outputs& outputs) {
  row_ = outputs.objectives;
  orient(row_);
  dropped_.clear();
  const std::size_t id = free_ids_.empty() ? kept_.size() : free_ids_.back();
  if (!values_.insert(row_.data(), id, dropped_)) return false;
  id == kept_.size() ? kept_.resize(id + 1) : free_ids_.pop_back();
  for (const std::size_t gone : dropped_) {
    free_ids_.push_back(gone);
    if (kept_[gone].row.empty()) continue;
    --kept_count_;
    // The storage of a point that has left serves the new one.
    kept_[id] = std::exchange(kept_[gone], {});
  }
  Entry& entry = kept_[id];
  entry.row.resize(width_ + dim_);
  std::copy_n(outputs.objectives.begin(), width_, entry.row.begin());
  points.get(point, &entry.row[width_]);
  const bool more = outputs.constrained() || !outputs.info.empty();
  entry.outputs = more ? std::make_unique<Outputs>(outputs) : nullptr;
  if (++kept_count_ / 4 >= settings_.max_points) thin();
  return true;
}

std::vector<std::size_t> ParetoArchive::chosen(std::size_t count) const {
  std::vector<std::size_t> ids;
  std::vector<double> values;
  std::vector<double> objectives;
  for (std::size_t id = 0; id < kept_.size(); ++id) {
    if (kept_[id].row.empty()) continue;
    ids.push_back(id);
    objectives.assign(kept_[id].row.data(), kept_[id].row.data() + width_);
    orient(objectives);
    values.insert(values.end(), objectives.begin(), objectives.end());
  }
  const auto row = [&](std::size_t i) { return values.data() + i * width_; };
  const std::vector<Keyed> order = bucket_sorted(
      ids.size(), [&](std::size_t i) { return *row(i); },
      [&](std::size_t a, std::size_t b) {
        return std::lexicographical_compare(row(a), row(a + 1), row(b), row(b + 1));
      });
  std::vector<double> sorted;
  for (const Keyed& one : order) sorted.insert(sorted.end(), row(one.index), row(one.index + 1));
  std::vector<std::size_t> some = thin_evenly(sorted, std::max<std::size_t>(width_, 1), count);
  for (std::size_t& place : some) place = ids[order[place].index];
  return some;
}

// Leaves twice what a result needs, as each thinning makes the next less even.
void ParetoArchive::thin() {
  const std::vector<std::size_t> ids = chosen(2 * settings_.max_points);
  std::vector<Entry> fewer(kept_.size());
  for (const std::size_t id : ids) fewer[id] = std::move(kept_[id]);
  kept_ = std::move(fewer);
  kept_count_ = ids.size();
}

std::vector<const ParetoArchive::Entry*> ParetoArchive::points() const {
  std::vector<const Entry*> some;
  for (const std::size_t id : chosen(settings_.max_points)) some.push_back(&kept_[id]);
  return some;
}

std::string ParetoArchive::explain() const {
  const std::size_t shown = std::min(kept_count_, settings_.max_points);
  if (shown == size()) return "";
  return text(" The front was thinned from ", size(), " points to ", shown,
              ", evenly and with its extremes, as max_points is ", settings_.max_points, ".");
}

void ParetoArchive::state(Serializer& serializer) {
  NondominatedSet::Entries entries = values_.entries();
  serializer.bounded(width_, kMaxObjectives);
  serializer.lists(entries.values);
  const auto finite = [](const std::vector<double>& values) {
    return std::all_of(values.begin(), values.end(), [](double v) { return std::isfinite(v); });
  };
  serializer.require(settings_.signs.empty() || width_ == settings_.signs.size());
  serializer.require(finite(entries.values) &&
                     (width_ > 1 ? entries.values.size() % width_ == 0 : entries.values.empty()));
  if (serializer.restoring() && width_ > 1) {
    kept_.resize(entries.values.size() / width_);
    entries.ids.resize(kept_.size());
    std::iota(entries.ids.begin(), entries.ids.end(), 0);
    values_ = NondominatedSet(width_, entries);
  }
  kept_count_ = 0;
  for (const std::size_t id : entries.ids) {
    auto& [row, outputs] = kept_[id];
    bool more = outputs != nullptr;
    serializer.lists(row);
    serializer.fields(more);
    if (more && !outputs) outputs = std::make_unique<Outputs>();
    if (more) serializer.fields(*outputs);
    serializer.require(row.empty() || (row.size() == width_ + dim_ && finite(row)));
    kept_count_ += static_cast<std::size_t>(!row.empty());
  }
}

}  // namespace wolfcore
