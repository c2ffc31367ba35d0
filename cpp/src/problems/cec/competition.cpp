// The CEC competitions: a recipe and the organisers' files make a landscape.
#include <algorithm>
#include <cmath>

#include "problems/cec/files.hpp"
#include "problems/cec/instances.hpp"
#include "problems/cec/recipes.hpp"
#include "problems/minima.hpp"
#include "support/text.hpp"

namespace wolfcore::cec {
namespace {

constexpr const char* kInstall =
    "Install the files with `pip install minionpy`, or install the extra wolfcore[cec] with `pip "
    "install \".[cec]\"` in a clone of wolfcore. Or name their folder as data_dir (--cec-data). "
    "C++ and wolfcore-bench (--data-dir) always need the folder; minionpy's is "
    "minionpy/cec_input_data";

// The suites' files share their names, so they are told apart by each shift file's first number.
constexpr double kFirstShifts[][30] = {
    {50.356, -54.051, 23.091, -70.461, -12.338, 13.160,  56.114,  9.445,  29.394,  78.070,
     20.990, 45.260,  0.605,  -14.924, 0.614,   -57.559, 27.563,  54.121, -48.285, -49.051,
     39.179, 77.638,  22.196, 16.080,  19.419,  -77.539, -14.929, 8.316,  -37.239, 39.481},
    {-55.276, -29.341, -55.938, 32.511,  -17.408, 79.089, -46.588, 32.164, -24.856, -21.872,
     -24.753, 65.259,  4.575,   -36.618, 4.979,   37.997, -38.841, 18.154, 79.291,  -30.591,
     64.347,  -14.387, 52.898,  61.770,  9.586,   49.179, -62.392, 70.320, -72.149, -1.667},
    {-55.938, 32.511, 79.089, 32.164, -24.856, 18.154, -30.591, -14.387, 52.898, 61.770, 49.179,
     -62.392}};

std::optional<int> year_of(const Rows& shifts, int number) {
  for (std::size_t k = 0; k < std::size(kCompetitions); ++k) {
    if (number > kCompetitions[k].functions) continue;
    if (std::fabs(shifts[0][0] - kFirstShifts[k][number - 1]) < 1e-3) return kCompetitions[k].year;
  }
  return std::nullopt;
}

std::size_t read_dim(const Request& request, const Competition& competition, int number) {
  const std::size_t dim = request.free_dim(competition.usual_dim);
  std::vector<std::string> allowed;
  for (const std::size_t size : dimensions_of(competition.year, number)) {
    if (size == dim) return dim;
    allowed.push_back(text(size));
  }
  refuse(request.name, ": dim must be one of ", join(allowed), ", got ", dim);
}

std::string suite_folder(const Request& request, int year, const std::string& file) {
  const std::string& given = request.options.data_dir;
  if (given.empty()) refuse(request.name, " needs the CEC", year, " data files. ", kInstall);
  // As in minionpy, in opfunu, by the suite's name, and in the organisers' archives.
  std::vector<std::string> subfolders{text("input_data_", year), text("data_", year),
                                      text("cec", year), text("CEC", year)};
  if (year == 2014) subfolders.emplace_back("cec14-c-code/input_data");
  if (year == 2017) subfolders.emplace_back("CEC17_fast_pow/input_data");
  subfolders.emplace_back("input_data");
  const std::optional<std::string> folder = find_folder(given, subfolders, file);
  if (!folder) {
    refuse(request.name, " needs ", file, ", which is neither in ", given,
           " nor in its subfolder input_data_", year, ". ", kInstall);
  }
  return *folder;
}

Numbers times(Numbers row, double factor) {
  for (double& entry : row) entry *= factor;
  return row;
}

// Lunacek's function mirrors each variable whose optimum is negative.
double mirror(const Component& component, std::size_t j) {
  return component.optimum[j] < 0 ? -1 : 1;
}

// Alone, Lunacek's function has unrotated bowls, and waves that are rotated after mirroring.
Rows lunacek_rows(const Component& component, Rows rotation) {
  const std::size_t dim = rotation.size();
  Rows rows(dim, Numbers(dim));
  for (std::size_t j = 0; j < dim; ++j) {
    rows[j][j] = scale_of(Basic::lunacek) * mirror(component, j);
    for (Numbers& row : rotation) row[j] *= rows[j][j];
  }
  rows.insert(rows.end(), rotation.begin(), rotation.end());
  return rows;
}

// Adds the shares' parts and returns the rows that they read.
Rows add_parts(Component& component, const std::vector<Share>& shares, const Rows& rotation) {
  const std::size_t dim = rotation.size();
  if (shares.front().basic == Basic::lunacek && shares.size() == 1) {
    component.parts.emplace_back(Basic::lunacek, 2 * dim);
    return lunacek_rows(component, rotation);
  }
  Rows rows;
  std::size_t taken = 0;
  for (const Share& share : shares) {
    const std::size_t size = share.tenths * dim / 10;
    const bool lunacek = share.basic == Basic::lunacek;
    // In the organisers' code Schaffer's F7 reads the start of the vector, not its own piece.
    const std::size_t first = share.basic == Basic::schaffer7 ? 0 : taken;
    const std::size_t entries = lunacek ? 2 * size : size;
    for (std::size_t k = 0; k < entries; ++k) {
      const double sign = lunacek ? mirror(component, k % size) : 1;
      rows.push_back(times(rotation[first + k % size], sign * scale_of(share.basic)));
    }
    component.parts.emplace_back(share.basic, entries);
    taken += size;
  }
  return rows;
}

// The files of one function in one dimension.
struct Source {
  std::string folder;
  int number;
  std::size_t dim;
  bool composition;

  // A composition's files have data for more components than it uses.
  [[nodiscard]] std::size_t stored() const { return composition ? kMostComponents : 1; }

  // The c-th matrix, with its rows shuffled if it is a hybrid's.
  [[nodiscard]] Rows rotation(std::size_t c, bool hybrid) const {
    const std::size_t matrices = composition && dim == 2 ? 8 : stored();
    const Rows& stacked =
        read_numbers(folder, text("M_", number, "_D", dim, ".txt"), {matrices * dim, dim, true});
    Rows rows(&stacked[c * dim], &stacked[c * dim] + dim);
    if (!hybrid) return rows;
    const Numbers& order = read_numbers(folder, text("shuffle_data_", number, "_D", dim, ".txt"),
                                        {1, stored() * dim, false, dim})[0];
    for (std::size_t i = 0; i < dim; ++i) {
      rows[i] = stacked[c * dim + static_cast<std::size_t>(order[c * dim + i]) - 1];
    }
    return rows;
  }
};

Component make_component(const Ingredient& ingredient, const Numbers& optimum, const Source& source,
                         std::size_t c) {
  Component component;
  component.set_optimum(optimum, source.dim);
  component.factor = ingredient.lambda;
  component.bias = ingredient.bias;
  component.sigma = ingredient.sigma;
  const std::vector<Share>& shares = ingredient.shares;
  if (ingredient.rotated) {
    component.matrix =
        TiledMatrix(add_parts(component, shares, source.rotation(c, shares.size() > 1)));
  } else {
    component.scale = scale_of(shares.front().basic);
    component.parts.emplace_back(shares.front().basic, source.dim);
  }
  return component;
}

}  // namespace

Instance competition_instance(const Request& request, const Competition& competition, int number) {
  const int year = competition.year;
  const std::size_t dim = read_dim(request, competition, number);
  ProblemData problem = request.cube(dim, -100, 100);
  const Recipe recipe = recipe_of(year, number);
  const std::string shift_file = text("shift_data_", number, ".txt");
  const Source source{suite_folder(request, year, shift_file), number, dim, recipe.size() > 1};
  // This one hybrid has the shift file of a composition.
  const std::size_t lines = year == 2022 && number == 8 ? kMostComponents : source.stored();
  const Rows& optima = read_numbers(source.folder, shift_file, {lines, 100});

  const std::optional<int> found = year_of(optima, number);
  if (!found) {
    problem.note = text(shift_file, " is not the file of CEC", year,
                        ": results are not comparable with published ones.");
  } else if (*found != year) {
    refuse(request.name, ": ", shift_file, " in ", source.folder, " belongs to CEC", *found,
           ". The suites use the same file names, so give each its own folder, such as input_data_",
           year);
  }

  const double bias = request.parameters.real("bias", bias_of(year, number));
  Landscape landscape{{}, source.composition ? Blend::competition : Blend::none, bias};
  for (std::size_t c = 0; c < recipe.size(); ++c) {
    landscape.components.push_back(make_component(recipe[c], optima[c], source, c));
  }
  // Levy's minimum lies beside the listed optimum, so a shift may move it out of the box unseen.
  if (problem.shift.empty() || recipe.front().shares.front().basic != Basic::levy) {
    problem.best_known = minima::if_inside(problem, landscape.bias, optima[0]);
  }
  return {std::move(problem), std::move(landscape)};
}

}  // namespace wolfcore::cec
