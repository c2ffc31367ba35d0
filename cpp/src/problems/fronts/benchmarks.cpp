#include "problems/fronts/benchmarks.hpp"

#include <cmath>
#include <numeric>

#include "fronts/nondominated_set.hpp"
#include "support/text.hpp"

namespace wolfcore {
namespace {

// Fills the values of the objectives.
using Formula = std::function<void(const double* x, std::size_t dim, double* f)>;

class SeveralObjectives final : public Objective {
 public:
  SeveralObjectives(std::size_t dim, std::size_t count, Formula formula)
      : dim_(dim), count_(count), formula_(std::move(formula)) {}

  [[nodiscard]] std::size_t scratch_size() const override { return dim_; }
  [[nodiscard]] bool has_outputs() const override { return true; }

  void evaluate(const EvaluationJob& job) const override {
    Outputs& outputs = job.outputs[job.span.first];
    outputs.objectives.resize(count_);
    job.points.get(job.span.first, job.scratch);
    formula_(job.scratch, dim_, outputs.objectives.data());
    job.values[job.span.first] = outputs.value_of_objectives();
  }

 private:
  std::size_t dim_, count_;
  Formula formula_;
};

// The variables that place a point along the front lie in [0, 1], and the others in [low, high].
ProblemData make(std::size_t dim, std::size_t count, double low, double high, Formula formula) {
  ProblemData problem;
  problem.variables.assign(dim, {low, high});
  std::fill_n(problem.variables.begin(), count - 1, Variable{0, 1});
  problem.objective = std::make_shared<SeveralObjectives>(dim, count, std::move(formula));
  return problem;
}

double square(double x) { return x * x; }
double real(std::size_t count) { return static_cast<double>(count); }
double sin_pi(double x) { return math::cos_turns(0.25 - x / 2); }
double cos_pi(double x) { return math::cos_turns(x / 2); }

template <class Term>
double sum_of(const double* first, const double* last, Term term) {
  return std::accumulate(first, last, 0.0, [&](double sum, double x) { return sum + term(x); });
}

// Zitzler, Deb and Thiele (2000).
void zdt(int number, const double* x, std::size_t dim, double* f) {
  const double mean = std::accumulate(x + 1, x + dim, 0.0) / real(dim - 1);
  double g = 1 + 9 * mean;
  f[0] = x[0];
  if (number == 4) {
    g = 1 + sum_of(x + 1, x + dim, [](double v) { return v * v + 10 - 10 * cos_pi(4 * v); });
  } else if (number == 6) {
    const double wave = square(sin_pi(6 * x[0]));
    f[0] = 1 - math::exp(-4 * x[0]) * wave * wave * wave;
    g = 1 + 9 * std::sqrt(std::sqrt(mean));
  }
  const double ratio = f[0] / g;
  const double bend = number == 2 || number == 6 ? ratio * ratio : std::sqrt(ratio);
  f[1] = g * (1 - bend - (number == 3 ? ratio * sin_pi(10 * f[0]) : 0));
}

double dtlz_distance(int number, const double* first, const double* last) {
  if (number == 1 || number == 3) {
    return 100 * sum_of(first, last,
                        [](double v) { return 1 + square(v - 0.5) - cos_pi(20 * (v - 0.5)); });
  }
  if (number == 6) return sum_of(first, last, [](double v) { return math::pow(v, 0.1); });
  if (number == 7) return 9 * std::accumulate(first, last, 0.0) / static_cast<double>(last - first);
  return sum_of(first, last, [](double v) { return square(v - 0.5); });
}

// Deb, Thiele, Laumanns and Zitzler (2005).
void dtlz(int number, std::size_t count, const double* x, std::size_t dim, double* f) {
  const std::size_t last = count - 1;
  const double g = dtlz_distance(number, x + last, x + dim);
  if (number == 7) {
    std::copy_n(x, last, f);
    f[last] = (2 + g) * real(count) -
              sum_of(x, x + last, [](double v) { return v * (1 + sin_pi(3 * v)); });
    return;
  }
  double radius = number == 1 ? (1 + g) / 2 : 1 + g;
  for (std::size_t j = 0; j < last; ++j) {
    double t = number == 4 ? math::pow(x[j], 100) : x[j];
    if (number >= 5 && j > 0) t = (1 + 2 * g * t) / (2 * (1 + g));
    f[last - j] = radius * (number == 1 ? 1 - t : sin_pi(t / 2));
    radius *= number == 1 ? t : cos_pi(t / 2);
  }
  f[0] = radius;
}

// Where variable j, counted from 1, lies on the Pareto set.
double uf_optimum(int number, const double* x, std::size_t j, std::size_t dim) {
  const double phase = real(j) / real(dim);
  if (number >= 8) return 2 * x[1] * sin_pi(2 * x[0] + phase);
  if (number == 3) return math::pow(x[0], 0.5 + 1.5 * real(j - 2) / real(dim - 2));
  if (number != 2) return sin_pi(6 * x[0] + phase);
  const double reach = 0.3 * x[0] * (x[0] * cos_pi(24 * x[0] + 4 * phase) + 2);
  return reach * (j % 2 == 1 ? cos_pi(6 * x[0] + phase) : sin_pi(6 * x[0] + phase));
}

double uf_term(int number, double y) {
  if (number == 4) return std::fabs(y) / (1 + math::exp(2 * std::fabs(y)));
  if (number == 5) return 2 * y * y - cos_pi(4 * y) + 1;
  if (number == 10) return 4 * y * y - cos_pi(8 * y) + 1;
  return y * y;
}

// The values on the Pareto set.
Objectives uf_position(int number, const double* x) {
  const double t = x[0];
  if (number <= 3) return {t, 1 - std::sqrt(t)};
  if (number == 4) return {t, 1 - t * t};
  if (number == 7) return {math::pow(t, 0.2), 1 - math::pow(t, 0.2)};
  if (number <= 6) {
    const double bump =
        number == 5 ? 0.15 * std::fabs(sin_pi(20 * t)) : std::max(0.0, 0.7 * sin_pi(4 * t));
    return {t + bump, 1 - t + bump};
  }
  if (number == 9) {
    const double bump = std::max(0.0, 1.1 * (1 - 4 * square(2 * t - 1)));
    return {(bump / 2 + t) * x[1], (bump / 2 + 1 - t) * x[1], 1 - x[1]};
  }
  return {cos_pi(t / 2) * cos_pi(x[1] / 2), cos_pi(t / 2) * sin_pi(x[1] / 2), sin_pi(t / 2)};
}

// Zhang, Zhou, Zhao, Suganthan, Liu and Tiwari (2009). The objectives take the variables in turn.
void uf(int number, std::size_t count, const double* x, std::size_t dim, double* f) {
  const Objectives position = uf_position(number, x);
  const bool rippled = number == 3 || number == 6;
  for (std::size_t k = 0; k < count; ++k) {
    double sum = 0, product = 1, terms = 0;
    for (std::size_t j = k + 1; j <= dim; j += count) {
      if (j < count) continue;
      const double y = x[j - 1] - uf_optimum(number, x, j, dim);
      sum += uf_term(number, y);
      if (rippled) product *= cos_pi(20 * y / std::sqrt(real(j)));
      terms += 1;
    }
    f[k] = position[k] + 2 * (rippled ? 4 * sum - 2 * product + 2 : sum) / terms;
  }
}

ProblemData make_zdt(int number, const Request& request) {
  const std::size_t dim = request.free_dim(number <= 3 ? 30 : 10, 2);
  return make(dim, 2, number == 4 ? -5 : 0, number == 4 ? 5 : 1,
              [number](auto... point) { zdt(number, point...); });
}

ProblemData make_dtlz(int number, const Request& request) {
  const std::size_t count = request.parameters.count("objectives", 3, 2);
  if (count > kMaxObjectives) {
    refuse(request.name, ": objectives must be at most ", kMaxObjectives, ", got ", count);
  }
  const std::size_t distance_variables = number == 1 ? 5 : number == 7 ? 20 : 10;
  return make(request.free_dim(count - 1 + distance_variables, count), count, 0, 1,
              [number, count](auto... point) { dtlz(number, count, point...); });
}

ProblemData make_uf(int number, const Request& request) {
  const std::size_t count = number <= 7 ? 2 : 3;
  const double high = number == 4 || count == 3 ? 2 : 1;
  return make(request.free_dim(30, 2 * count - 1), count, number == 3 ? 0 : -high, high,
              [number, count](auto... point) { uf(number, count, point...); });
}

}  // namespace

const Catalogue& front_benchmarks() {
  static const Catalogue built = [] {
    Catalogue all;
    const auto add = [&all](const char* family, int number, auto factory) {
      all.add({text(family, number)},
              [number, factory](const Request& request) { return factory(number, request); });
    };
    for (const int number : {1, 2, 3, 4, 6}) add("zdt", number, make_zdt);
    for (int number = 1; number <= 7; ++number) add("dtlz", number, make_dtlz);
    for (int number = 1; number <= 10; ++number) add("uf", number, make_uf);
    return all;
  }();
  return built;
}

}  // namespace wolfcore
