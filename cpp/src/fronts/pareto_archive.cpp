#include "fronts/pareto_archive.hpp"

#include <cmath>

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
  if (!values_.insert(row_.data(), next_id_, dropped_)) return false;
  // The storage of a point that has left serves the new one.
  decltype(kept_)::node_type spare;
  for (const std::size_t id : dropped_) spare = kept_.extract(id);
  if (spare) spare.key() = next_id_;
  Entry& entry = (spare ? kept_.insert(kept_.end(), std::move(spare))
                        : kept_.try_emplace(kept_.end(), next_id_))
                     ->second;
  ++next_id_;
  entry.x.resize(dim_);
  points.get(point, entry.x.data());
  entry.outputs = outputs;
  if (kept_.size() / 4 >= settings_.max_points) thin();
  return true;
}

std::vector<std::size_t> ParetoArchive::chosen(std::size_t count) const {
  std::vector<double> values;
  std::vector<double> row;
  for (const auto& [id, entry] : kept_) {
    row = entry.outputs.objectives;
    orient(row);
    values.insert(values.end(), row.begin(), row.end());
  }
  return thin_evenly(values, std::max<std::size_t>(width_, 1), count);
}

// Leaves twice what a result needs, as each thinning makes the next less even.
void ParetoArchive::thin() {
  auto entry = kept_.begin();
  std::size_t place = 0;
  for (const std::size_t wanted : chosen(2 * settings_.max_points)) {
    for (; place < wanted; ++place) entry = kept_.erase(entry);
    ++entry;
    ++place;
  }
  kept_.erase(entry, kept_.end());
}

std::vector<const ParetoArchive::Entry*> ParetoArchive::points() const {
  std::vector<const Entry*> all;
  all.reserve(kept_.size());
  for (const auto& [id, entry] : kept_) all.push_back(&entry);
  if (all.size() <= settings_.max_points) return all;
  std::vector<const Entry*> some;
  for (const std::size_t place : chosen(settings_.max_points)) some.push_back(all[place]);
  return some;
}

std::string ParetoArchive::explain() const {
  const std::size_t shown = std::min(kept_.size(), settings_.max_points);
  if (shown == size()) return "";
  return text(" The front was thinned from ", size(), " points to ", shown,
              ", evenly and with its extremes, as max_points is ", settings_.max_points, ".");
}

void ParetoArchive::state(Serializer& serializer) {
  NondominatedSet::Entries entries = values_.entries();
  std::vector<std::size_t> ids;
  ids.reserve(kept_.size());
  for (const auto& [id, entry] : kept_) ids.push_back(id);
  serializer.bounded(width_, kMaxObjectives);
  serializer.fields(next_id_);
  serializer.lists(entries.values, entries.ids, ids);
  serializer.require(settings_.signs.empty() || width_ == settings_.signs.size());
  serializer.require(entries.values.size() == entries.ids.size() * width_ &&
                     (width_ > 1 || entries.ids.empty()));
  const auto finite = [](const std::vector<double>& values) {
    return std::all_of(values.begin(), values.end(), [](double v) { return std::isfinite(v); });
  };
  for (const std::size_t id : ids) {
    Entry& entry = kept_[id];
    entry.x.resize(dim_);
    serializer.fields(entry.x, entry.outputs);
    serializer.require(id < next_id_ && entry.outputs.objectives.size() == width_ &&
                       finite(entry.outputs.objectives));
  }
  serializer.require(finite(entries.values));
  if (serializer.restoring()) values_ = NondominatedSet(width_, entries);
}

}  // namespace wolfcore
