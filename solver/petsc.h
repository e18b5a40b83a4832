#pragma once

#include <type_traits>
#include <utility>

#include <petscksp.h>

#include "solver/layout.h"

namespace filapol::petsc {

static_assert(std::is_same_v<PetscInt, Index> && std::is_same_v<PetscScalar, double>,
              "filapol needs a PETSc with real double-precision scalars and 32-bit indices");

/// Our solvers read the options that start with this, and leave a host program's alone.
inline constexpr const char* options_prefix = "filapol_";

/// Turns an error code into an exception that names the call and gives PETSc's reason.
void check(PetscErrorCode code, const char* call);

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
  ~Owner() { static_cast<void>(destroy(&handle_)); }

  operator Handle() const { return handle_; }
  /// Where a PETSc constructor puts the object. The owner must be empty.
  Handle* put() { return &handle_; }

 private:
  Handle handle_ = nullptr;
};

using Vector = Owner<Vec, VecDestroy>;
using Matrix = Owner<Mat, MatDestroy>;
using Krylov = Owner<KSP, KSPDestroy>;
using IndexSet = Owner<IS, ISDestroy>;
using Scatter = Owner<VecScatter, VecScatterDestroy>;

}  // namespace filapol::petsc
