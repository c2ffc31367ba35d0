#include "problems/suites.hpp"

#include <algorithm>
#include <set>

#include "problems/cec/recipes.hpp"
#include "support/text.hpp"

namespace wolfcore {
namespace {

using Members = std::vector<SuiteMember>;

Members operator+(Members first, const Members& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Members numbered(const char* prefix, int first, int last, std::optional<std::size_t> dim = {}) {
  Members members;
  for (int k = first; k <= last; ++k) members.push_back({text(prefix, k), dim});
  return members;
}

Members listed(const std::vector<std::string>& names, std::optional<std::size_t> dim = {}) {
  Members members;
  for (const std::string& name : names) members.push_back({name, dim});
  return members;
}

// The paper does not print these shifts; they are those of its authors' code.
Members vagwo_shifted() {
  constexpr double kShifts[] = {-30,  -3, -30, -30,  -15, -750, -0.25,
                                -300, -2, -16, -400, -30, -100};
  Members members = numbered("f", 1, 13, 100);
  for (std::size_t k = 0; k < members.size(); ++k) members[k].shift = kShifts[k];
  members[5].name = "f6_floor";
  return members;
}

std::map<std::string, Members> all_suites() {
  const Members classic = numbered("f", 1, 13, 30) + numbered("f", 14, 23);
  const Members cec2014 = numbered("cec2014_f", 1, 30, 30);
  return {
      {"agwo2022", classic},
      {"cec2014", cec2014},
      {"cec2017", numbered("cec2017_f", 1, 30, 30)},
      {"cec2022", numbered("cec2022_f", 1, 12, 10)},
      {"cf", numbered("cf", 1, 6)},
      {"classic", classic},
      {"engineering", listed({"spring", "welded_beam", "welded_beam_j4", "pressure_vessel",
                              "pressure_vessel_stepped", "speed_reducer", "speed_reducer_integer",
                              "three_bar_truss", "i_beam", "gear_train", "cantilever"})},
      {"fsgwo2022", cec2014},
      {"gwo2014", classic + numbered("cf", 1, 6)},
      {"igbo2023", listed({"sphere", "schwefel_2_20", "schwefel_2_21", "qing", "alpine_1",
                           "xin_she_yang_1", "salomon", "xin_she_yang_2", "penalized_1"},
                          30)},
      {"vagwo2022", vagwo_shifted() + numbered("cec2017_f", 21, 30, 50)},
      {"vagwo2022_shifted", vagwo_shifted()},
  };
}

// Drops the competition functions that do not exist in this dimension. If none exists in it, all
// stay, and the first refuses it with a list of the dimensions that it has.
Members without_undefined(const Members& members, std::size_t dim) {
  std::set<std::string> undefined;
  bool any_defined = false;
  for (const cec::Competition& competition : cec::kCompetitions) {
    for (int number = 1; number <= competition.functions; ++number) {
      const std::vector<std::size_t> dims = cec::dimensions_of(competition.year, number);
      if (std::find(dims.begin(), dims.end(), dim) != dims.end()) {
        any_defined = true;
      } else {
        undefined.insert(text("cec", competition.year, "_f", number));
      }
    }
  }
  Members kept;
  for (const SuiteMember& member : members) {
    if (!any_defined || undefined.count(member.name) == 0) kept.push_back(member);
  }
  return kept.empty() ? members : kept;
}

}  // namespace

std::vector<SuiteMember> suite_members(const std::string& name, std::optional<std::size_t> dim) {
  const std::map<std::string, Members> suites = all_suites();
  const auto found = suites.find(normal_name(name));
  if (found == suites.end()) refuse(unknown_name("suite", name, problems::suite_names()));
  Members members = found->second;
  if (!dim) return members;
  // Where no member's dimension is free, each checks `dim` against its own.
  const bool all_fixed = std::none_of(members.begin(), members.end(),
                                      [](const SuiteMember& member) { return member.dim; });
  for (SuiteMember& member : members) {
    if (member.dim || all_fixed) member.dim = dim;
  }
  return without_undefined(members, *dim);
}

namespace problems {

std::vector<Problem> suite(const std::string& name, std::optional<std::size_t> dim,
                           const std::string& data_dir) {
  std::vector<Problem> built;
  for (const SuiteMember& member : suite_members(name, dim)) {
    built.push_back(get(member.name, {member.dim, {member.shift}, data_dir, {}}));
  }
  return built;
}

std::vector<std::string> suite_names() {
  std::vector<std::string> names;
  for (const auto& entry : all_suites()) names.push_back(entry.first);
  return names;
}

}  // namespace problems
}  // namespace wolfcore
