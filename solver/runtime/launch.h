#pragma once

#include <string_view>

// How this process was started, and how it starts MPI.

namespace filapol {

/// What the environment says of the processes that were started together with this one.
struct Launch {
  int task = 0;
  int tasks = 1;  ///< a lower bound, if the launcher does not give the number
  /// Whether a process manager, such as mpirun's, may be there to connect the tasks through MPI.
  bool is_managed = false;
};

/// Reads the launch from the environment. A batch script counts as a single process however many
/// tasks its job has, and so does a command typed into an interactive job. So does the child of an
/// MPI rank, such as a member of a Python pool, although it inherits the launcher's variables.
Launch find_launch();

/// Throws InputError if several tasks were started, but the size of MPI's world, `joined`, is 1.
void require_joined(const Launch& launch, int joined);

/// Whether an entry of the environment would make a new process join this one's launch.
bool comes_from_launcher(std::string_view entry);

/// Under Open MPI 5, waits until mpirun has forwarded this rank's output. That mpirun reads in
/// blocks, and would put the unfinished line of one block before the next text on either stream.
void let_launcher_catch_up();

/// Starts MPI without signal handlers. The environment is restored afterwards, so that this process
/// can still run mpirun.
void start_mpi(int thread_level);

}  // namespace filapol
