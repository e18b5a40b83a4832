#pragma once

#include <string>
#include <vector>

#include "solver/runtime/petsc.h"

namespace filapol {

/// Whether mpirun or a batch system started this process.
bool under_launcher();

/// Whether an entry of the environment would make a new process join this one's launch.
bool comes_from_launcher(std::string_view entry);

/// Keeps MPI and PETSc running. A process can have only one in its lifetime, and must have one
/// before it solves. PETSc reports errors through exceptions, and prints to standard error.
class Session {
 public:
  Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  /// Starts PETSc. Solver options, such as -ksp_type, get our prefix if they lack it.
  void start_petsc(const std::vector<std::string>& options = {});

  /// The solver options that nothing has read, without the prefix: probably misspelt.
  [[nodiscard]] std::vector<std::string> unused_options() const;

  /// For a process that has met an error: whether all the others call this too, within seconds.
  /// If they do not, they are waiting for this one, and only `abort` can end them.
  [[nodiscard]] bool all_have_failed() const;

  /// Ends every process of the run.
  void abort(int status) const;

 private:
  MPI_Comm failures_ = MPI_COMM_NULL;  ///< carries no other messages
  // PETSc keeps pointers into its command line.
  std::vector<std::string> arguments_;
  std::vector<char*> argument_pointers_;
  bool petsc_started_ = false;
  petsc::Vector keeper_;
};

/// Lets a call into the library solve on its process alone. It starts whatever the host program has
/// not: PETSc until this object goes, and MPI, which can start only once, until the program ends.
class GuestSession {
 public:
  GuestSession();
  GuestSession(const GuestSession&) = delete;
  GuestSession& operator=(const GuestSession&) = delete;
  ~GuestSession();

 private:
  bool started_petsc_ = false;
  MPI_Comm hosts_world_ = MPI_COMM_NULL;
  petsc::Vector keeper_;
};

}  // namespace filapol
