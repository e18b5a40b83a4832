#pragma once

#include <exception>
#include <type_traits>
#include <utility>

#include <petscts.h>

#include "solver/runtime/ghosted_vector.h"

namespace filapol::petsc {

static_assert(std::is_same_v<PetscInt, Index> && std::is_same_v<PetscScalar, double>,
              "filapol needs a PETSc with real double-precision scalars and 32-bit indices");

/// Our solvers read the options that start with this, and leave a host program's alone.
inline constexpr const char* options_prefix = "filapol_";

/// Turns an error code into an exception that names the call and gives PETSc's reason.
void check(PetscErrorCode code, const char* call);

/// Whether an exception is passing, and the object is shared with processes that may not have one.
/// Destroying it could then wait for them for ever.
bool must_abandon(PetscObject object);

/// The move-only owner of a PETSc object. Destroying one is collective.
template <class Handle, PetscErrorCode (*destroy)(Handle*)>
class Owner {
 public:
  Owner() = default;
  Owner(const Owner&) = delete;
  Owner(Owner&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
  Owner& operator=(const Owner&) = delete;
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
using Nonlinear = Owner<SNES, SNESDestroy>;
using Integrator = Owner<TS, TSDestroy>;
using IndexSet = Owner<IS, ISDestroy>;
using Scatter = Owner<VecScatter, VecScatterDestroy>;

/// A vector of one process that uses the window's storage.
Vector view_of(GhostedVector& window);

// Between a vector of one process and a window of the same length.
GhostedVector read(Vec vector);
void write(const GhostedVector& window, Vec vector);

/// Carries an exception from a callback past PETSc, which is C.
class CallbackGuard {
 public:
  template <class Job>
  PetscErrorCode run(const Job& job) noexcept {
    try {
      job();
      return 0;
    } catch (...) {
      pending_ = std::current_exception();
      return PETSC_ERR_USER;
    }
  }

  /// Like `petsc::check`, for a call that may have run callbacks.
  void check(PetscErrorCode code, const char* call) {
    if (pending_) std::rethrow_exception(std::exchange(pending_, nullptr));
    petsc::check(code, call);
  }

 private:
  std::exception_ptr pending_;
};

/// Makes a SNES hand its linear systems to `apply`, which finds `context` in its PC. Options for
/// linear solvers then pass it by. Returns the stand-in that it needs for a matrix.
Matrix solve_linear_systems_with(SNES nonlinear, Index size, PetscErrorCode (*apply)(PC, Vec, Vec),
                                 void* context);

}  // namespace filapol::petsc
