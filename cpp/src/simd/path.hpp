// What one instruction set offers to the rest of the library, and the choice among them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace wolfcore {

struct Blueprint;
class Catalogue;
struct Fleet;
struct Genes;
struct NeighbourQuery;
class ParameterReader;
struct ProblemData;

struct AlgorithmEntry {
  const char* name;
  Blueprint (*configure)(ParameterReader&);
};

struct Path {
  const char* name;
  const AlgorithmEntry* algorithms;
  std::size_t algorithm_count;
  void (*add_problems)(Catalogue&);
  ProblemData (*make_dispatch)(const Fleet&);
  void (*find_nearest)(const NeighbourQuery&);
  std::uint32_t (*covering)(const double*, const double*, std::size_t);  // see fronts/columns.hpp
  void (*cross_genes)(Genes&, double eta);
  void (*mutate_genes)(Genes&);
  double (*long_dot)(const double*, const double*, std::size_t);
  void (*add_products)(double*, std::size_t, const double*, const double*, std::size_t,
                       std::size_t);
  void (*make_normal)(double*, std::size_t pairs);
  double (*sin)(double);
  double (*cos)(double);
  double (*cos_turns)(double);
  double (*exp)(double);
  double (*log)(double);
  double (*pow)(double, double);
};

// The paths that this build has and this processor runs, widest first.
std::vector<const Path*> usable_paths();

// The widest usable path, or the one that WOLFCORE_SIMD names. Chosen once a process.
const Path& active_path();

// The path for work between long stretches of scalar code, such as a user's objective. It is the
// active one, except on processors that lower their clock for a while after any AVX-512 arithmetic.
const Path& light_path();

}  // namespace wolfcore
