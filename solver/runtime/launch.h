#pragma once

#include <string_view>

// How this process was started, and how it starts MPI.

namespace filapol {

/// Whether mpirun or a batch system started this process. The child of a rank that uses MPI, such
/// as a member of a pool, inherits the marks of that launch, but has no place in it.
bool under_launcher();

/// Whether an entry of the environment would make a new process join this one's launch.
bool comes_from_launcher(std::string_view entry);

/// Leaves the environment as it has found it, so that this process can still run mpirun, and sets
/// no signal handlers.
void start_mpi(int thread_level);

}  // namespace filapol
