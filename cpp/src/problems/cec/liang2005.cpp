// CF1 to CF6 of Liang, Suganthan and Deb 2005, from the authors' data or from a seed.
#include <algorithm>
#include <cmath>

#include "problems/cec/files.hpp"
#include "problems/cec/instances.hpp"
#include "problems/minima.hpp"
#include "random/stream.hpp"
#include "support/text.hpp"

namespace wolfcore::cec {
namespace {

constexpr std::size_t kDim = 10;
constexpr std::size_t kComponents = kMostComponents;

// Two consecutive components.
struct Pair {
  Basic basic;
  double lambda;
};

constexpr Pair kSphere{Basic::sphere, 5.0 / 100};
constexpr Pair kGriewank{Basic::griewank, 5.0 / 100};
constexpr Pair kAckley{Basic::ackley, 5.0 / 32};
constexpr Pair kWeierstrass{Basic::weierstrass, 10};
constexpr Pair kRastrigin{Basic::rastrigin, 1};
constexpr Pair kNarrowRastrigin{Basic::rastrigin, 1.0 / 5};

constexpr Pair kPairs[][kComponents / 2] = {
    {kSphere, kSphere, kSphere, kSphere, kSphere},
    {kGriewank, kGriewank, kGriewank, kGriewank, kGriewank},
    {kRastrigin, kRastrigin, kRastrigin, kRastrigin, kRastrigin},
    {kAckley, kRastrigin, kWeierstrass, kGriewank, kSphere},
    {kNarrowRastrigin, kWeierstrass, kGriewank, kAckley, kSphere}};

// CF6 shares the pairs and the data of CF5.
constexpr const char* kDataSets[] = {"com_func1", "com_func2", "com_func3", "hybrid_func1",
                                     "hybrid_func2"};

struct Data {
  Rows optima;
  Rows matrices;  // stacked
};

double dot(const Numbers& a, const Numbers& b) {
  double total = 0;
  for (std::size_t j = 0; j < kDim; ++j) total += a[j] * b[j];
  return total;
}

// Gram and Schmidt's process on normal draws.
Rows random_orthogonal(Stream& stream) {
  Rows rows;
  while (rows.size() < kDim) {
    Numbers row(kDim);
    for (double& entry : row) entry = stream.normal();
    for (const Numbers& earlier : rows) {
      const double overlap = dot(row, earlier);
      for (std::size_t j = 0; j < kDim; ++j) row[j] -= overlap * earlier[j];
    }
    const double length = std::sqrt(dot(row, row));
    for (double& entry : row) entry /= length;
    rows.push_back(row);
  }
  return rows;
}

// P diag(condition^u) Q, with u stretched to span [0, 1].
Rows random_matrix(Stream& stream, double condition) {
  Rows left = random_orthogonal(stream);
  const Rows right = random_orthogonal(stream);
  Numbers u(kDim);
  for (double& entry : u) entry = stream.uniform();
  const auto [least, most] = std::minmax_element(u.begin(), u.end());
  for (std::size_t k = 0; k < kDim; ++k) {
    const double stretch = math::pow(condition, (u[k] - *least) / (*most - *least));
    for (Numbers& row : left) row[k] *= stretch;
  }
  Rows rows(kDim, Numbers(kDim));
  for (std::size_t i = 0; i < kDim; ++i) {
    for (std::size_t j = 0; j < kDim; ++j) rows[i][j] = dot(left[i], right[j]);
  }
  return rows;
}

Data generate(std::size_t set, std::uint64_t seed) {
  constexpr double kLastConditions[] = {2, 3, 2, 3, 2, 3, 20, 30, 200, 300};
  Stream stream(seed, Purpose::instance, set);
  Data data{Rows(kComponents, Numbers(kDim)), {}};
  for (std::size_t c = 0; c < kComponents; ++c) {
    for (double& entry : data.optima[c]) entry = 9 * stream.uniform() - 4.5;
    if (set == 0) continue;
    const double condition = set < 3 ? 1 : set == 3 ? 2 : kLastConditions[c];
    for (const Numbers& row : random_matrix(stream, condition)) data.matrices.push_back(row);
  }
  return data;
}

// The authors' data if the user's folder has it and no instance is asked for.
Data find_data(const Request& request, std::size_t set, std::string& note) {
  const bool wants_instance = request.parameters.has("instance");
  const std::size_t seed = request.parameters.count("instance", 1, 0);
  const std::string& given = request.options.data_dir;
  const std::string optima_file = text("data_", kDataSets[set], ".txt");
  const bool look = !given.empty() && !wants_instance;
  if (const auto folder = look ? find_folder(given, {"data_2005"}, optima_file) : std::nullopt) {
    Data data{read_numbers(*folder, optima_file, {kComponents, 100}), {}};
    if (set == 0) return data;
    data.matrices =
        read_numbers(*folder, text(kDataSets[set], "_M_D10.txt"), {kComponents * kDim, kDim, true});
    return data;
  }
  note =
      text("This is generated instance ", seed, look ? ", as data_dir has no " + optima_file : "",
           ": results are not comparable with published ones.");
  return generate(set, seed);
}

}  // namespace

Instance liang2005_instance(const Request& request, int number) {
  ProblemData problem = request.cube(request.fixed_dim(kDim), -5, 5);
  const auto set = static_cast<std::size_t>(std::min(number, 5) - 1);
  Data data = find_data(request, set, problem.note);
  data.optima[kComponents - 1].assign(kDim, 0);
  if (number == 3) {
    problem.note += text(problem.note.empty() ? "" : " ",
                         "Its components are Rastrigin's function, as in its authors' code; the "
                         "GWO paper prints Griewank's.");
  }

  Landscape landscape{std::vector<Component>(kComponents), Blend::liang2005};
  for (std::size_t c = 0; c < kComponents; ++c) {
    const Pair& pair = kPairs[set][c / 2];
    Component& component = landscape.components[c];
    component.set_optimum(data.optima[c], kDim);
    component.parts.emplace_back(pair.basic, kDim);
    component.bias = 100 * static_cast<double>(c);
    component.sigma = number == 6 ? static_cast<double>(c + 1) / 10 : 1;
    component.scale = 1 / (pair.lambda * component.sigma);
    if (data.matrices.empty()) continue;
    // The authors' vectors are rows, so their matrix is the transpose of ours.
    Rows rows(kDim, Numbers(kDim));
    for (std::size_t i = 0; i < kDim; ++i) {
      for (std::size_t j = 0; j < kDim; ++j) {
        rows[i][j] = data.matrices[c * kDim + j][i] * component.scale;
      }
    }
    component.matrix = TiledMatrix(rows);
  }
  problem.best_known = minima::if_inside(problem, 0, data.optima[0]);
  return {std::move(problem), std::move(landscape)};
}

}  // namespace wolfcore::cec
