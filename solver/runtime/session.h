#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solver/runtime/launch.h"
#include "solver/runtime/machine.h"
#include "solver/runtime/petsc.h"

namespace filapol {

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

  /// The solver options that no rank or worker has read, without the prefix: probably misspelt.
  /// Collective.
  [[nodiscard]] std::vector<std::string> unused_options() const;

  /// Call this after an error. It returns whether all other processes call it too within five
  /// seconds. If they do not, they are waiting for this one, and only `abort` can end them.
  [[nodiscard]] bool all_have_failed() const;

  /// Ends every process of the run.
  void abort(int status) const;

 private:
  OneBlasThread blas_;
  MPI_Comm failures_ = MPI_COMM_NULL;  ///< used only by `all_have_failed` and `abort`
  // PETSc keeps pointers into its command line.
  std::vector<std::string> arguments_;
  std::vector<char*> argument_pointers_;
  bool petsc_started_ = false;
  std::optional<petsc::KeptCommunicator> communicator_;
};

}  // namespace filapol
