#include <cstdio>
#include <exception>

#include "support/text.hpp"
#include "tasks.hpp"

namespace wolfcore::bench {
namespace {

std::string perform(const Arguments& arguments) {
  switch (arguments.task) {
    case Task::help:
      return kUsage;
    case Task::list:
      return text("Algorithms: ", join(algorithm_names()),
                  "\n\nSuites: ", join(problems::suite_names()),
                  "\n\nProblems: ", join(problems::names()), "\n");
    case Task::complexity:
      return render(measure_complexity(arguments), arguments.format);
    case Task::runs:
      break;
  }
  return render(run_experiment(arguments), arguments.format);
}

}  // namespace
}  // namespace wolfcore::bench

int main(int count, char** words) {
  try {
    const std::string output =
        wolfcore::bench::perform(wolfcore::bench::parse({words + 1, words + count}));
    if (std::fputs(output.c_str(), stdout) >= 0 && std::fflush(stdout) == 0) return 0;
    std::perror("wolfcore-bench: cannot write the output");
    return 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "wolfcore-bench: %s\n", error.what());
    return 2;
  }
}
