#pragma once

#include <stdexcept>

namespace filapol {

inline constexpr int interrupted_status = 130;

/// From now on, Ctrl-C and SIGTERM end the program with `interrupted_status`.
void handle_interrupts();

/// While one of these lives, an interrupt only raises a flag, so that the run can first save its
/// progress or finish its files. Another one, a few seconds later, still ends the program at once.
class DeferInterrupts {
 public:
  DeferInterrupts();
  DeferInterrupts(const DeferInterrupts&) = delete;
  DeferInterrupts& operator=(const DeferInterrupts&) = delete;
  ~DeferInterrupts();
};

bool interrupt_requested();

/// Ends a run that has noticed the flag. The message says how to go on.
class Interrupted : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace filapol
