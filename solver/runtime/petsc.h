#pragma once

#include <exception>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <petscsnes.h>

#include "solver/runtime/communicator.h"
#include "solver/runtime/ghosted_vector.h"

namespace filapol::petsc {

static_assert(std::is_same_v<PetscInt, Index> && std::is_same_v<PetscScalar, double>,
              "filapol needs a PETSc with real double-precision scalars and 32-bit indices");

/// Our solvers read the options that start with this, and leave a host program's alone.
inline constexpr const char* options_prefix = "filapol_";

/// All that are set, as the words of a command line, and the same for ours alone.
std::vector<std::string> all_options();
std::vector<std::string> our_options();

/// As opposed to a value, such as -1.
bool is_option_name(const std::string& word);

/// Whether the user has given one of ours that goes on like this, such as "pc_".
bool has_option(std::string_view family);

/// Whether this is the name of an option that something has read, and all such among ours.
bool is_used(const std::string& word);
std::vector<std::string> used_options();
/// For one that another process has read.
void mark_as_used(const std::string& name);

/// Whether PETSc was built with it, as with "hypre".
bool has_package(const char* name);

/// Turns an error code into an exception that gives PETSc's reason.
void check(PetscErrorCode code);

/// Whether an exception is passing, and the object is shared with processes that may not have one.
/// Destroying it could then wait for them for ever.
bool must_abandon(PetscObject object);

/// The move-only owner of a PETSc object. Destroying one is collective.
template <class Handle, PetscErrorCode (*destroy)(Handle*)>
class Owner {
 public:
  Owner() = default;
  Owner(Owner&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
  Owner& operator=(Owner&& other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  // A destructor has no way to report a failure, and nothing to do about one.
  ~Owner() {
    if (!must_abandon(reinterpret_cast<PetscObject>(handle_))) static_cast<void>(destroy(&handle_));
  }

  operator Handle() const { return handle_; }
  /// Where a PETSc constructor puts the object. The owner must be empty.
  Handle* put() { return &handle_; }

 private:
  Handle handle_ = nullptr;
};

using Vector = Owner<Vec, VecDestroy>;
using Matrix = Owner<Mat, MatDestroy>;
using Krylov = Owner<KSP, KSPDestroy>;

bool is_type(void* object, const char* type);

/// It belongs to the KSP.
PC preconditioner_of(KSP ksp);

/// Lets PETSc work with our vectors and call our functions. It carries their exceptions past PETSc,
/// which is C, and must outlive the objects that call them.
class Bridge {
 public:
  /// Gets the ghosts with its argument, and need not return them.
  using Map = std::function<GhostedVector(GhostedVector)>;

  Bridge(const Communicator& processes, Interval owned, Interval ghosted);
  explicit Bridge(Index size) : Bridge(Communicator::self(), {0, size}, {0, size}) {}
  Bridge(const Bridge&) = delete;
  Bridge& operator=(const Bridge&) = delete;

  [[nodiscard]] Vector vector() const;
  /// With the ghosts. Collective.
  [[nodiscard]] GhostedVector read(Vec vector) const;
  void write(const GhostedVector& values, Vec vector) const;

  // A bridge serves one matrix-free operator, and one shell preconditioner.
  [[nodiscard]] Matrix shell(Map multiply);
  void make_shell(PC pc, const char* name, Map apply);
  /// For a SNES whose linear systems `apply` solves outright, by a LinearSolver. Options for linear
  /// solvers go to that one.
  void make_shell(SNES snes, const char* name, Map apply);

  /// For the body of a callback.
  template <class Job>
  PetscErrorCode run(const Job& job) noexcept {
    try {
      job();
      return PetscErrorCode{};
    } catch (...) {
      pending_ = std::current_exception();
      return PETSC_ERR_USER;
    }
  }

  /// Like `petsc::check`, for a call that may have run callbacks.
  void check_with_callbacks(PetscErrorCode code) {
    if (pending_) std::rethrow_exception(std::exchange(pending_, nullptr));
    check(code);
  }

 private:
  MPI_Comm group_;
  Interval owned_, ghosted_;
  Owner<VecScatter, VecScatterDestroy> to_ghosted_;  ///< if there are other processes
  Map multiply_, apply_;
  std::exception_ptr pending_;
};

/// PETSc works on a copy of MPI_COMM_SELF, which it would make anew whenever no object holds it.
class KeptCommunicator {
 public:
  KeptCommunicator() { check(PetscCommDuplicate(MPI_COMM_SELF, &copy_, nullptr)); }
  KeptCommunicator(const KeptCommunicator&) = delete;
  KeptCommunicator& operator=(const KeptCommunicator&) = delete;
  // A destructor has no way to report a failure.
  ~KeptCommunicator() { static_cast<void>(PetscCommDestroy(&copy_)); }

 private:
  MPI_Comm copy_ = MPI_COMM_NULL;
};

}  // namespace filapol::petsc
