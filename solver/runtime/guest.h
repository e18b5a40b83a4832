#pragma once

#include <array>
#include <string>

#include "solver/runtime/machine.h"
#include "solver/runtime/petsc.h"

// Starts MPI and PETSc for the library inside a host program, whose own settings stay as they are.

namespace filapol {

/// Starts MPI unless the host has. MPI cannot be restarted, so it runs until the program ends.
void require_mpi();

/// Keeps PETSc running on MPI_COMM_SELF, for a host that has not started PETSc itself.
class GuestPetsc {
 public:
  [[nodiscard]] static bool is_needed();

  GuestPetsc();
  GuestPetsc(const GuestPetsc&) = delete;
  GuestPetsc& operator=(const GuestPetsc&) = delete;
  ~GuestPetsc();

 private:
  MPI_Comm hosts_world_;
  // PETSc holds on to its arguments.
  std::array<std::string, 3> words_{"filapol", "-no_signal_handler", "-skip_petscrc"};
  std::array<char*, 4> arguments_{words_[0].data(), words_[1].data(), words_[2].data(), nullptr};
};

/// Applies the PETSc and BLAS settings that our solvers need, for the length of one library call.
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
