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

/// The options that are set, as words of a command line: all of them, or those with our prefix.
std::vector<std::string> all_options(PetscOptions database = nullptr);
std::vector<std::string> our_options();
/// The entries of an environment, but for those from which PETSc reads options.
std::vector<std::string> without_options(std::vector<std::string> environment);

/// Whether the word names an option. A value such as -1 does not.
bool is_option_name(const std::string& word);

/// Whether the user has set an option that starts with our prefix and then `family`, such as "pc_".
bool has_option(std::string_view family);

/// Whether the word names an option that PETSc has read, and the names of all ours that it has.
bool is_used(const std::string& word);
std::vector<std::string> used_options();
/// Records that an option was read, for one that a worker process has read.
void mark_as_used(const std::string& name);

/// Whether PETSc was built with an external package, such as "hypre".
bool has_package(const char* name);

/// Turns an error code into an exception that gives PETSc's reason.
void check(PetscErrorCode code);

/// Whether an exception is unwinding the stack and the object is shared among several processes.
/// The others may not be unwinding, so the collective call that destroys it could hang.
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

/// The KSP's preconditioner, which the KSP owns.
PC preconditioner_of(KSP ksp);

/// Lets PETSc work with our vectors and call our functions. It carries their exceptions past PETSc,
/// which is C, and must outlive the objects that call them.
class Bridge {
 public:
  /// An operator on our vectors. Its argument has its ghosts filled in; its result need not.
  using Map = std::function<GhostedVector(GhostedVector)>;

  Bridge(const Communicator& processes, Interval owned, Interval ghosted);
  explicit Bridge(Index size) : Bridge(Communicator::self(), {0, size}, {0, size}) {}
  Bridge(const Bridge&) = delete;
  Bridge& operator=(const Bridge&) = delete;

  [[nodiscard]] Vector vector() const;
  /// Copies a PETSc vector, and fills in the ghosts. Collective.
  [[nodiscard]] GhostedVector read(Vec vector) const;
  void write(const GhostedVector& values, Vec vector) const;

  // A bridge serves one matrix-free operator, and one shell preconditioner.
  [[nodiscard]] Matrix shell(Map multiply);
  void make_shell(PC pc, const char* name, Map apply);
  /// Makes a SNES solve its linear systems by one call of `apply`. The user's options for linear
  /// solvers do not reach its KSP, since they are meant for the LinearSolver behind `apply`.
  void make_shell(SNES snes, const char* name, Map apply);

  /// Runs the body of a callback, and keeps any exception for `check_with_callbacks` to rethrow.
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

/// Keeps PETSc's duplicate of MPI_COMM_SELF alive, which PETSc would otherwise free and make anew
/// whenever no object holds it.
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
