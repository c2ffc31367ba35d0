#include "algorithms/common/interruption.hpp"

#include "support/clock.hpp"

namespace wolfcore {
namespace {

// No shorter than the slice after which a run returns to its host, or the run would go straight on.
constexpr double kSecondsBetweenChecks = 0.05;
constexpr double kNever = -1;

bool (*host_probe)() = nullptr;
thread_local double next_check = kNever;

}  // namespace

void set_interruption_probe(bool (*probe)()) { host_probe = probe; }

Interruptible::Interruptible() { next_check = seconds_now() + kSecondsBetweenChecks; }

Interruptible::~Interruptible() { next_check = kNever; }

void check_interruption() {
  if (next_check == kNever || host_probe == nullptr || seconds_now() < next_check) return;
  next_check = seconds_now() + kSecondsBetweenChecks;
  if (host_probe()) throw Interruption();
}

}  // namespace wolfcore
