// The CEC2014 and CEC2017 suites, numbered as in the organisers' code.
#include "problems/cec/evaluate.hpp"
#include "problems/cec/recipes.hpp"
#include "support/text.hpp"

WOLFCORE_LANES_BEGIN

void add_cec(Catalogue& catalogue) {
  for (const int year : cec::kYears) {
    for (int number = 1; number <= cec::kFunctions; ++number) {
      catalogue.add({text("cec", year, "_f", number)}, [year, number](const Request& request) {
        return with_objective(cec::competition_instance(request, year, number));
      });
    }
  }
}

WOLFCORE_LANES_END
