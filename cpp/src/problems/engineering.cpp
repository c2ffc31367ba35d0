// The algebraic design problems of the papers. Constraints are scaled to order one.
#include "problems/formula.hpp"

WOLFCORE_LANES_BEGIN
namespace {

constexpr double kSqrt2 = 0x1.6a09e667f3bcdp+0;
constexpr std::size_t kMostVariables = 7;
constexpr std::size_t kMostConstraints = 11;

// Returns the cost at x and writes the constraints to g.
using Formula = Vec (*)(const Vec* x, Vec* g);

WOLFCORE_INLINE Vec cube(Vec x) { return x * x * x; }

Vec spring(const Vec* x, Vec* g) {
  const Vec wire = x[0];
  const Vec coil = x[1];
  const Vec coils = x[2];
  g[0] = 1.0 - cube(coil) * coils / (71785.0 * square(wire * wire));
  g[1] = coil * (4.0 * coil - wire) / (12566.0 * cube(wire) * (coil - wire)) +
         1.0 / (5108.0 * wire * wire) - 1.0;
  g[2] = 1.0 - 140.45 * wire / (coil * coil * coils);
  g[3] = (wire + coil) / 1.5 - 1.0;
  return (coils + 2.0) * coil * wire * wire;
}

// The weld's polar moment holds l^2 / 12 in the standard problem and l^2 / 4 in an easier one.
template <int kDivisor>
Vec welded_beam(const Vec* x, Vec* g) {
  constexpr double kLoad = 6000;
  constexpr double kOverhang = 14;
  constexpr double kYoung = 30e6;
  constexpr double kRootOfModuli = 0.7905694150420949;  // sqrt(E / (4 G)) with G = 12e6
  const Vec h = x[0];
  const Vec l = x[1];
  const Vec t = x[2];
  const Vec b = x[3];

  const Vec half_depth_squared = 0.25 * square(h + t);
  const Vec radius_squared = 0.25 * l * l + half_depth_squared;
  const Vec throat = kSqrt2 * h * l;
  const Vec polar_moment = 2.0 * throat * (1.0 / kDivisor * l * l + half_depth_squared);
  const Vec direct = kLoad / throat;
  const Vec twist = kLoad * (kOverhang + 0.5 * l) / polar_moment;  // shear per unit of radius
  const Vec shear = sqrt(direct * direct + direct * twist * l + twist * twist * radius_squared);
  const Vec buckling_load = 4.013 * kYoung / (6 * kOverhang * kOverhang) * t * cube(b) *
                            (1.0 - kRootOfModuli / (2 * kOverhang) * t);
  const Vec bar_cost = 0.04811 * t * b * (kOverhang + l);

  g[0] = shear / 13600.0 - 1.0;
  g[1] = 6 * kLoad * kOverhang / 30000 / (b * t * t) - 1.0;
  g[2] = h - b;
  g[3] = (0.10471 * h * h + bar_cost) / 5.0 - 1.0;
  g[4] = 0.125 - h;
  g[5] = 4 * kLoad * kOverhang * kOverhang * kOverhang / (0.25 * kYoung) / (cube(t) * b) - 1.0;
  g[6] = 1.0 - buckling_load / kLoad;
  return 1.10471 * h * h * l + bar_cost;
}

Vec pressure_vessel(const Vec* x, Vec* g) {
  const Vec shell = x[0];
  const Vec head = x[1];
  const Vec radius = x[2];
  const Vec length = x[3];
  g[0] = 0.0193 * radius - shell;
  g[1] = 0.00954 * radius - head;
  g[2] = 1.0 - kPi * radius * radius * (length + 4.0 / 3 * radius) / 1296000.0;
  g[3] = length / 240.0 - 1.0;
  return 0.6224 * shell * radius * length + 1.7781 * head * radius * radius +
         3.1661 * shell * shell * length + 19.84 * shell * shell * radius;
}

Vec speed_reducer(const Vec* x, Vec* g) {
  const Vec width = x[0];
  const Vec tooth = x[1];
  const Vec teeth = x[2];
  const Vec length_1 = x[3];
  const Vec length_2 = x[4];
  const Vec shaft_1 = x[5];
  const Vec shaft_2 = x[6];
  const Vec pitch = tooth * teeth;
  g[0] = 27.0 / (width * tooth * pitch) - 1.0;
  g[1] = 397.5 / (width * pitch * pitch) - 1.0;
  g[2] = 1.93 * cube(length_1) / (pitch * square(shaft_1 * shaft_1)) - 1.0;
  g[3] = 1.93 * cube(length_2) / (pitch * square(shaft_2 * shaft_2)) - 1.0;
  g[4] = sqrt(square(745.0 * length_1 / pitch) + 16.9e6) / (110.0 * cube(shaft_1)) - 1.0;
  g[5] = sqrt(square(745.0 * length_2 / pitch) + 157.5e6) / (85.0 * cube(shaft_2)) - 1.0;
  g[6] = pitch / 40.0 - 1.0;
  g[7] = 5.0 * tooth / width - 1.0;
  g[8] = width / (12.0 * tooth) - 1.0;
  g[9] = (1.5 * shaft_1 + 1.9) / length_1 - 1.0;
  g[10] = (1.1 * shaft_2 + 1.9) / length_2 - 1.0;
  return 0.7854 * width * tooth * tooth * (3.3333 * teeth * teeth + 14.9334 * teeth - 43.0934) -
         1.508 * width * (square(shaft_1) + square(shaft_2)) +
         7.4777 * (cube(shaft_1) + cube(shaft_2)) +
         0.7854 * (length_1 * square(shaft_1) + length_2 * square(shaft_2));
}

Vec three_bar_truss(const Vec* x, Vec* g) {
  const Vec outer = x[0];
  const Vec middle = x[1];
  const Vec stiffness = kSqrt2 * outer * outer + 2.0 * outer * middle;
  g[0] = (kSqrt2 * outer + middle) / stiffness - 1.0;
  g[1] = middle / stiffness - 1.0;
  g[2] = 1.0 / (outer + kSqrt2 * middle) - 1.0;
  return 100.0 * (2 * kSqrt2 * outer + middle);
}

Vec i_beam(const Vec* x, Vec* g) {
  const Vec height = x[0];
  const Vec width = x[1];
  const Vec web = x[2];
  const Vec flange = x[3];
  const Vec inner = height - 2.0 * flange;
  const Vec flange_area = 2.0 * width * flange;
  // Twelve times the second moments of area.
  const Vec strong_axis =
      web * cube(inner) + flange_area * (4.0 * flange * flange + 3.0 * height * inner);
  const Vec weak_axis = inner * cube(web) + flange_area * width * width;
  g[0] = (flange_area + web * inner) / 300.0 - 1.0;
  g[1] = (180000.0 * height / strong_axis + 15000.0 * width / weak_axis) / 6.0 - 1.0;
  return 60000.0 / strong_axis;
}

Vec gear_train(const Vec* x, Vec* /*g*/) { return square(1 / 6.931 - x[0] * x[2] / (x[1] * x[3])); }

Vec cantilever(const Vec* x, Vec* g) {
  g[0] = 61.0 / cube(x[0]) + 37.0 / cube(x[1]) + 19.0 / cube(x[2]) + 7.0 / cube(x[3]) +
         1.0 / cube(x[4]) - 1.0;
  return 0.0624 * (x[0] + x[1] + x[2] + x[3] + x[4]);
}

class DesignObjective final : public Objective {
 public:
  DesignObjective(Formula formula, std::size_t constraints)
      : formula_(formula), constraints_(constraints) {}

  [[nodiscard]] bool in_lanes() const override { return true; }
  [[nodiscard]] std::size_t inequality_count() const override { return constraints_; }

  void evaluate(const EvaluationJob& job) const override {
    evaluate_views(
        job, [this](const auto& view, const Context& context) { return score(view, context); });
  }

 private:
  template <class View>
  WOLFCORE_INLINE Vec score(const View& view, const Context& context) const {
    Vec x[kMostVariables];
    Vec g[kMostConstraints];
    for (std::size_t j = 0; j < view.size; ++j) x[j] = view[j];
    const Vec cost = formula_(x, g);
    for (std::size_t k = 0; k < constraints_; ++k) {
      // A pole of either sign, or 0 / 0, is no design.
      const Vec value = select(abs(g[k]) < kInfinity, g[k], kInfinity);
      WOLFCORE_UNROLL
      for (std::size_t lane = 0; lane < View::kPoints; ++lane) {
        context.job.outputs[context.first + lane].inequalities[k] = value[lane];
      }
    }
    return cost;
  }

  Formula formula_;
  std::size_t constraints_;
};

struct Named {
  const char* name;
  Variable range;
};

struct Listing {
  const char* name;
  Formula formula;
  std::size_t constraints;
  double optimum;
};

void add(Catalogue& catalogue, const Listing& listing, const std::vector<Named>& variables) {
  catalogue.add({listing.name}, [=](const Request& request) {
    ProblemData problem;
    problem.variables.reserve(request.fixed_dim(variables.size()));
    for (const Named& variable : variables) {
      problem.variable_names.emplace_back(variable.name);
      problem.variables.push_back(variable.range);
    }
    problem.best_known = listing.optimum;
    problem.objective.reset(new DesignObjective(listing.formula, listing.constraints));
    return problem;
  });
}

std::vector<Named> vessel_variables(const Variable& thickness) {
  return {{"shell_thickness", thickness},
          {"head_thickness", thickness},
          {"radius", {10, 200}},
          {"length", {10, 200}}};
}

std::vector<Named> reducer_variables(double teeth_step) {
  return {{"face_width", {2.6, 3.6}},      {"tooth_module", {0.7, 0.8}},
          {"teeth", {17, 28, teeth_step}}, {"shaft_1_length", {7.3, 8.3}},
          {"shaft_2_length", {7.3, 8.3}},  {"shaft_1_diameter", {2.9, 3.9}},
          {"shaft_2_diameter", {5, 5.5}}};
}

}  // namespace

void add_engineering(Catalogue& all) {
  add(all, {"spring", spring, 4, 0.012665232788},
      {{"wire_diameter", {0.05, 2}}, {"coil_diameter", {0.25, 1.3}}, {"active_coils", {2, 15}}});

  const std::vector<Named> beam = {{"weld_thickness", {0.1, 2}},
                                   {"weld_length", {0.1, 10}},
                                   {"bar_height", {0.1, 10}},
                                   {"bar_thickness", {0.1, 2}}};
  add(all, {"welded_beam", welded_beam<12>, 7, 1.7248523086}, beam);
  add(all, {"welded_beam_j4", welded_beam<4>, 7, 1.6952471649}, beam);

  constexpr double kPlate = 0.0625;
  add(all, {"pressure_vessel", pressure_vessel, 4, 5885.3327736}, vessel_variables({0, 99}));
  add(all, {"pressure_vessel_stepped", pressure_vessel, 4, 6059.7143350},
      vessel_variables({kPlate, 99 * kPlate, kPlate}));

  add(all, {"speed_reducer", speed_reducer, 11, 2994.4710661}, reducer_variables(0));
  add(all, {"speed_reducer_integer", speed_reducer, 11, 2994.4710661}, reducer_variables(1));

  add(all, {"three_bar_truss", three_bar_truss, 3, 263.89584338},
      {{"outer_area", {0, 1}}, {"middle_area", {0, 1}}});
  add(all, {"i_beam", i_beam, 2, 0.013074118905},
      {{"height", {10, 80}},
       {"flange_width", {10, 50}},
       {"web_thickness", {0.9, 5}},
       {"flange_thickness", {0.9, 5}}});

  const Variable teeth{12, 60, 1};
  add(all, {"gear_train", gear_train, 0, 2.7008571489e-12},
      {{"driver_1", teeth}, {"follower_1", teeth}, {"driver_2", teeth}, {"follower_2", teeth}});

  const Variable width{0.01, 100};
  add(all, {"cantilever", cantilever, 1, 1.3399563606},
      {{"width_1", width},
       {"width_2", width},
       {"width_3", width},
       {"width_4", width},
       {"width_5", width}});
}

WOLFCORE_LANES_END
