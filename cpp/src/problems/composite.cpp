// CF1-CF6 of Liang, Suganthan and Deb 2005, which are F24-F29 of Mirjalili et al. 2014.
#include "problems/cec/evaluate.hpp"
#include "support/text.hpp"

WOLFCORE_LANES_BEGIN

void add_composite(Catalogue& catalogue) {
  for (int number = 1; number <= 6; ++number) {
    catalogue.add({text("cf", number), text("f", 23 + number)}, [number](const Request& request) {
      cec::Instance instance = cec::liang2005_instance(request, number);
      const cec::Numbers corner(instance.problem.variables.size(), 5);
      for (cec::Component& component : instance.landscape.components) {
        component.factor = 2000 / value_at_offset(component, corner);
      }
      return with_objective(std::move(instance));
    });
  }
}

WOLFCORE_LANES_END
