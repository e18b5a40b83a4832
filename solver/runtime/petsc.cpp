#include "solver/runtime/petsc.h"

#include <algorithm>
#include <stdexcept>
#include <string>

#include "model/errors.h"

namespace filapol::petsc {

void check(PetscErrorCode code, const char* call) {
  if (code == 0) return;
  const char* generic = nullptr;
  char* specific = nullptr;
  std::string reason = "error " + std::to_string(code);
  if (PetscErrorMessage(code, &generic, &specific) == 0) {
    if (generic != nullptr) reason = generic;
    if (specific != nullptr && *specific != '\0') reason = specific;
  }
  const std::string message = std::string("PETSc's ") + call + " failed: " + reason;
  if (code == PETSC_ERR_ARG_UNKNOWN_TYPE) throw InputError(message + ". Check the PETSc options.");
  throw std::runtime_error(message);
}

bool must_abandon(PetscObject object) {
  MPI_Comm group = MPI_COMM_NULL;
  int size = 1;
  return object != nullptr && std::uncaught_exceptions() > 0 &&
         PetscObjectGetComm(object, &group) == 0 && MPI_Comm_size(group, &size) == MPI_SUCCESS &&
         size > 1;
}

Vector view_of(GhostedVector& window) {
  Vector view;
  check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, window.range().size(), window.data(), view.put()),
        "VecCreateSeqWithArray");
  return view;
}

GhostedVector read(Vec vector) {
  PetscInt size = 0;
  check(VecGetLocalSize(vector, &size), "VecGetLocalSize");
  GhostedVector window({0, size});
  const double* values = nullptr;
  check(VecGetArrayRead(vector, &values), "VecGetArrayRead");
  std::copy_n(values, size, window.data());
  check(VecRestoreArrayRead(vector, &values), "VecRestoreArrayRead");
  return window;
}

void write(const GhostedVector& window, Vec vector) {
  double* values = nullptr;
  check(VecGetArrayWrite(vector, &values), "VecGetArrayWrite");
  std::copy_n(window.data(), window.range().size(), values);
  check(VecRestoreArrayWrite(vector, &values), "VecRestoreArrayWrite");
}

Matrix solve_linear_systems_with(SNES nonlinear, Index size, PetscErrorCode (*apply)(PC, Vec, Vec),
                                 void* context) {
  KSP solver = nullptr;  // this and the next belong to the SNES
  PC pc = nullptr;
  check(SNESGetKSP(nonlinear, &solver), "SNESGetKSP");
  check(KSPSetOptionsPrefix(solver, "filapol_shell_"), "KSPSetOptionsPrefix");
  check(KSPSetType(solver, KSPPREONLY), "KSPSetType");
  check(KSPGetPC(solver, &pc), "KSPGetPC");
  check(PCSetType(pc, PCSHELL), "PCSetType");
  check(PCShellSetContext(pc, context), "PCShellSetContext");
  check(PCShellSetApply(pc, apply), "PCShellSetApply");
  Matrix stand_in;
  check(MatCreateShell(PETSC_COMM_SELF, size, size, size, size, nullptr, stand_in.put()),
        "MatCreateShell");
  return stand_in;
}

}  // namespace filapol::petsc
