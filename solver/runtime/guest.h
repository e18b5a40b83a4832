#pragma once

#include <optional>

#include "solver/runtime/machine.h"
#include "solver/runtime/petsc.h"

// MPI and PETSc, for a library within another program. What that has set stays as it is.

namespace filapol {

/// Starts MPI unless the host has. It can start only once, and so runs until the program ends.
void require_mpi();

/// PETSc on this process alone, for a host that has not started it.
class GuestPetsc {
 public:
  [[nodiscard]] static bool is_needed();

  GuestPetsc();
  GuestPetsc(const GuestPetsc&) = delete;
  GuestPetsc& operator=(const GuestPetsc&) = delete;
  ~GuestPetsc();

 private:
  MPI_Comm hosts_world_;
};

/// The settings that our solvers need of a PETSc that is running, for the length of one call.
class GuestSettings {
 public:
  GuestSettings();
  GuestSettings(const GuestSettings&) = delete;
  GuestSettings& operator=(const GuestSettings&) = delete;
  ~GuestSettings();

 private:
  OneBlasThread blas_;
  petsc::KeptCommunicator communicator_;
};

}  // namespace filapol
