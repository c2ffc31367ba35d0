// The CEC2014, CEC2017 and CEC2022 suites, numbered as in the organisers' code.
#include "problems/cec/evaluate.hpp"
#include "problems/cec/recipes.hpp"
#include "support/text.hpp"

WOLFCORE_LANES_BEGIN

void add_cec(Catalogue& catalogue) {
  for (const cec::Competition& competition : cec::kCompetitions) {
    for (int number = 1; number <= competition.functions; ++number) {
      catalogue.add({text("cec", competition.year, "_f", number)}, [competition, number](
                                                                       const Request& request) {
        return with_objective(cec::competition_instance(request, competition, number));
      });
    }
  }
}

WOLFCORE_LANES_END
