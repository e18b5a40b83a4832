#include "app/interrupt.h"

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <ctime>

#include "system/descriptor.h"

namespace filapol {
namespace {

/// A signal handler can reach nothing but static storage.
struct SignalState {
  std::atomic<int> deferrals{0};
  std::atomic<std::time_t> requested_at{0};
};

SignalState& signal_state() {
  static constinit SignalState state;
  return state;
}

extern "C" void on_interrupt(int /*signal*/) {
  // Launchers and `timeout` send one interrupt twice over, which is not the user insisting.
  constexpr std::time_t grace_seconds = 2;
  const std::time_t now = std::time(nullptr);
  std::time_t first = 0;
  const bool repeated = !signal_state().requested_at.compare_exchange_strong(first, now);
  if (signal_state().deferrals == 0 || (repeated && now - first > grace_seconds)) {
    std::_Exit(interrupted_status);
  }
}

}  // namespace

void handle_interrupts() {
  struct sigaction action {};
  action.sa_handler = on_interrupt;
  action.sa_flags = SA_RESTART;
  // Past a limit on file size, a write should fail as it does on a full disk. And a parent that
  // ignores SIGCHLD passes that on, which would hide how our own children have ended.
  if (sigaction(SIGINT, &action, nullptr) != 0 || sigaction(SIGTERM, &action, nullptr) != 0 ||
      std::signal(SIGXFSZ, SIG_IGN) == SIG_ERR || std::signal(SIGCHLD, SIG_DFL) == SIG_ERR) {
    throw_system_error("cannot handle interrupts");
  }
}

DeferInterrupts::DeferInterrupts() { ++signal_state().deferrals; }

DeferInterrupts::~DeferInterrupts() { --signal_state().deferrals; }

bool interrupt_requested() { return signal_state().requested_at != 0; }

}  // namespace filapol
