// The table of one instruction set.
#include "simd/path.hpp"

#include <iterator>

#include "engine/algorithm.hpp"
#include "simd/elementary.hpp"

#define WOLFCORE_TEXT(name) #name
#define WOLFCORE_NAME(name) WOLFCORE_TEXT(name)

WOLFCORE_LANES_BEGIN

#define WOLFCORE_ALGORITHM(file, name) Blueprint configure_##name(ParameterReader&);
#include "algorithms/registry.def"
#undef WOLFCORE_ALGORITHM

#define WOLFCORE_FAMILY(file) void add_##file(Catalogue&);
#include "problems/registry.def"
#undef WOLFCORE_FAMILY

ProblemData make_dispatch(const Fleet&);
void find_nearest(const NeighbourQuery&);
std::uint32_t covering(const double*, const double*, std::size_t);
void cross_genes(Genes&, double);
void mutate_genes(Genes&);
void make_normal(double*, std::size_t);
double long_dot(const double*, const double*, std::size_t);
void add_products(double*, std::size_t, const double*, const double*, std::size_t, std::size_t);

namespace {

constexpr AlgorithmEntry kAlgorithms[] = {
#define WOLFCORE_ALGORITHM(file, name) {#name, configure_##name},
#include "algorithms/registry.def"
#undef WOLFCORE_ALGORITHM
};

void add_problems(Catalogue& catalogue) {
#define WOLFCORE_FAMILY(file) add_##file(catalogue);
#include "problems/registry.def"
#undef WOLFCORE_FAMILY
}

double one_sin(double x) { return sin(Vec(x))[0]; }
double one_cos(double x) { return cos(Vec(x))[0]; }
double one_cos_turns(double x) { return cos_turns(x)[0]; }
double one_exp(double x) { return exp(Vec(x))[0]; }
double one_log(double x) { return log(Vec(x))[0]; }
double one_pow(double base, double exponent) { return pow(Vec(base), Vec(exponent))[0]; }

}  // namespace

extern const Path kPath;
constexpr Path kPath = {WOLFCORE_NAME(WOLFCORE_PATH),
                        kAlgorithms,
                        std::size(kAlgorithms),
                        add_problems,
                        make_dispatch,
                        find_nearest,
                        covering,
                        cross_genes,
                        mutate_genes,
                        long_dot,
                        add_products,
                        make_normal,
                        one_sin,
                        one_cos,
                        one_cos_turns,
                        one_exp,
                        one_log,
                        one_pow};

WOLFCORE_LANES_END
