// Which search Auto chooses, as the table in the manual gives it.
#include "algorithms/auto/route.hpp"

#include "check.hpp"

namespace wolfcore::test {
namespace {

using search::Route;
using search::Situation;

struct Row {
  const char* problem;
  Route expected;
  void (*change)(Situation&);  // to five real variables and a budget of 100
};

constexpr double kAmple = 50'000;

// clang-format off
constexpr Row kTable[] = {
    {"nothing evaluated", Route::first_batch, [](Situation& s) { s.has_results = false; }},
    {"a small budget", Route::models, [](Situation&) {}},
    {"an ample budget", Route::episodes, [](Situation& s) { s.budget = kAmple; }},
    {"models that have ended", Route::episodes, [](Situation& s) { s.models_ended = true; }},
    {"eight points at once", Route::models, [](Situation& s) { s.batch_size = 8; }},
    {"constraints", Route::models, [](Situation& s) { s.constraints = 20; }},
    {"50 variables", Route::models, [](Situation& s) { s.dim = s.reals = 50; s.budget = 1000; }},
    {"an opening", Route::models, [](Situation& s) { s.dim = s.reals = 20; s.budget = 2000; }},
    {"after an opening", Route::episodes,
     [](Situation& s) { s.dim = s.reals = 20; s.budget = 2000; s.spent = 250; }},
    {"a tiny start, untried", Route::models, [](Situation& s) { s.tiny_start_leads = true; }},
    {"a tiny start that is good", Route::episodes,
     [](Situation& s) { s.tiny_start_leads = true; s.spent = 10; }},
    {"residuals", Route::episodes, [](Situation& s) { s.has_residuals = true; }},
    {"a gradient", Route::episodes, [](Situation& s) { s.has_derivatives = true; }},
    {"a repair", Route::episodes, [](Situation& s) { s.repaired = true; }},
    {"noise", Route::models, [](Situation& s) { s.noise = 0.1; }},
    {"noise, ample", Route::averaging, [](Situation& s) { s.noise = 0.1; s.budget = kAmple; }},
    {"mild noise, ample", Route::episodes, [](Situation& s) { s.noise = 1e-8; s.budget = kAmple; }},
    {"choices", Route::models, [](Situation& s) { s.reals = 0; s.without_order = 5; }},
    {"choices, ample", Route::annealing,
     [](Situation& s) { s.reals = 0; s.without_order = 3; s.budget = kAmple; }},
    {"integers, ample", Route::episodes,
     [](Situation& s) { s.reals = 0; s.without_order = 2; s.budget = kAmple; }},
    {"100 bits", Route::annealing, [](Situation& s) { s.reals = 0; s.dim = s.without_order = 100; }},
    {"a short order", Route::models, [](Situation& s) { s.reals = 0; s.keys = 5; }},
    {"a short order, ample", Route::orders,
     [](Situation& s) { s.reals = 2; s.keys = 3; s.budget = kAmple; }},
    {"a long order", Route::orders, [](Situation& s) { s.reals = 0; s.dim = s.keys = 10; }},
    {"1,000 variables", Route::episodes, [](Situation& s) { s.dim = s.reals = 1000; }},
};
// clang-format on

}  // namespace

TEST(each_kind_of_problem_takes_its_route) {
  for (const Row& row : kTable) {
    Situation situation;
    situation.dim = situation.reals = 5;
    situation.budget = 100;
    row.change(situation);
    check(search::choose_route(situation) == row.expected, row.problem, __LINE__);
  }
}

}  // namespace wolfcore::test
