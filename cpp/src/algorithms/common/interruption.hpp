// Lets a long computation between two evaluations give way to Ctrl-C.
#pragma once

#include <exception>

namespace wolfcore {

struct Interruption : std::exception {};

// The host's way to see, without clearing it, that the user wants to interrupt.
void set_interruption_probe(bool (*probe)());

// While one lives, `check_interruption` on this thread may throw an Interruption.
class Interruptible {
 public:
  Interruptible();
  Interruptible(const Interruptible&) = delete;
  Interruptible& operator=(const Interruptible&) = delete;
  ~Interruptible();
};

void check_interruption();

}  // namespace wolfcore
