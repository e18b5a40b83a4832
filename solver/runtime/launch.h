#pragma once

#include <string_view>

// How this process was started, and how it starts MPI.

namespace filapol {

/// What the environment says of the processes that were started together with this one.
struct Launch {
  int task = 0;
  int tasks = 1;  ///< or more, if the launcher does not say
  /// Whether a process manager, as that of mpirun, may be there to join them through MPI.
  bool is_managed = false;
};

/// A batch script is one process, however many tasks its job may start, and so is a command that is
/// typed into an interactive job. The child of a rank that uses MPI, such as a member of a pool,
/// inherits the marks of that launch, but has no place in it.
Launch find_launch();

/// Throws InputError if several tasks were started, but MPI has `joined` only this one.
void require_joined(const Launch& launch, int joined);

/// Whether an entry of the environment would make a new process join this one's launch.
bool comes_from_launcher(std::string_view entry);

/// The mpirun of Open MPI 5 reads a rank's output in blocks, and puts the unfinished line of one in
/// front of whatever comes next, on either stream. Under it, this gives it time to pass all on.
void let_launcher_catch_up();

/// Leaves the environment as it has found it, so that this process can still run mpirun, and sets
/// no signal handlers.
void start_mpi(int thread_level);

}  // namespace filapol
