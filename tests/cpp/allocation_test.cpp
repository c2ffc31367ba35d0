// The compiled loop of the papers' algorithms allocates nothing.
#include <atomic>
#include <cstdlib>
#include <new>

#include "check.hpp"
#include "engine/runner.hpp"
#include "problems/catalogue.hpp"

namespace {

std::atomic<std::size_t> allocations{0};

void* counted(void* memory) {
  if (memory == nullptr) throw std::bad_alloc();
  ++allocations;
  return memory;
}

}  // namespace

void* operator new(std::size_t size) { return counted(std::malloc(size + 1)); }
void* operator new(std::size_t size, std::align_val_t line) {
  const auto step = static_cast<std::size_t>(line);
  return counted(std::aligned_alloc(step, (size / step + 1) * step));
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }
void operator delete(void* memory, std::align_val_t /*line*/) noexcept { std::free(memory); }

namespace wolfcore::test {

TEST(the_loop_allocates_nothing) {
  for (const char* name : {"rastrigin", "noisy_quartic", "cf3", "welded_beam"}) {
    const Problem problem = problems::get(name);
    for (const char* algorithm : {"gwo", "vagwo", "agwo", "fsgwo", "gbo", "igbo"}) {
      const std::size_t at_start = allocations;
      Driver driver(configure(algorithm, {}), Space(problem.variables()), nullptr, {budget(1000)});
      Runner runner(driver, problem.data().objective, 1);
      const std::size_t set_up = allocations;
      runner.advance(kInfinity, false);
      CHECK(set_up > at_start && allocations == set_up && driver.done());
    }
  }
}

}  // namespace wolfcore::test
