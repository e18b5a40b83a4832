#include "api/host.h"

#include <atomic>
#include <cstdio>
#include <filesystem>

#include <dlfcn.h>
#include <fmt/format.h>
#include <unistd.h>

#include "api/filapol.h"
#include "studies/worker_pool.h"

/// What the worker program calls, once it has loaded this library.
extern "C" [[gnu::visibility("default")]] int filapol_serve_as_worker(int count, char** options) {
  try {
    filapol::serve_as_worker({options, options + count});
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "filapol: a worker has failed: {}\n", error.what());
    return 1;
  }
}

namespace filapol {

/// What a process has only one of, as it has one PETSc.
struct ProcessState {
  std::recursive_timed_mutex mutex;  ///< of all that follows
  std::atomic<pid_t> last_holder = 0;
  locale_t c_locale = newlocale(LC_ALL_MASK, "C", nullptr);
  QuantityReader quantities;

  std::optional<GuestPetsc> petsc;
  bool is_alone = false;
  int computations = 0, sessions = 0;

  void end_petsc_if_idle() {
    if (computations == 0 && (sessions == 0 || !is_alone)) petsc.reset();
  }
};

namespace {

// It is never destroyed, since other threads may still use it while the program ends.
ProcessState& process_state() {
  static ProcessState& state = *new ProcessState;
  if (state.c_locale == nullptr) throw std::bad_alloc();
  return state;
}

std::unique_lock<std::recursive_timed_mutex> wait_for_turn(ProcessState& process) {
  std::unique_lock lock(process.mutex, std::defer_lock);
  while (!lock.try_lock_for(std::chrono::seconds(1))) {
    if (process.last_holder == getpid()) continue;
    throw std::runtime_error(
        "this process was forked in the middle of a call of filapol, and so cannot make another. "
        "Fork between calls, or spawn the process instead.");
  }
  process.last_holder = getpid();
  return lock;
}

}  // namespace

Turn::Turn()
    : process_(process_state()), lock_(wait_for_turn(process_)), locale_(process_.c_locale) {}

QuantityReader& Turn::quantities() const { return process_.quantities; }

Computation::Computation(const Turn& turn) : process_(turn.process_) {
  require_mpi();
  process_.is_alone = Communicator::world().part().count == 1;
  if (GuestPetsc::is_needed()) process_.petsc.emplace();
  settings_.emplace();
  ++process_.computations;
}

Computation::~Computation() {
  settings_.reset();
  --process_.computations;
  process_.end_petsc_if_idle();
}

v3::Session::Session() {
  const Turn turn;
  ++process_state().sessions;
}

v3::Session::~Session() {
  try {
    const Turn turn;
    --process_state().sessions;
    process_state().end_petsc_if_idle();
  } catch (const std::exception&) {
    // Without a turn, PETSc is not ours to end.
  }
}

std::vector<std::string> worker_command() {
  Dl_info library{};
  if (dladdr(reinterpret_cast<void*>(&process_state), &library) == 0) return {};
  std::error_code gone;  // which shows when the worker does not start
  const std::filesystem::path path = std::filesystem::weakly_canonical(library.dli_fname, gone);
  return {path.parent_path() / "filapol" / "filapol-worker", path};
}

}  // namespace filapol
