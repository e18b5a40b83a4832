#include "solver/petsc.h"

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

}  // namespace filapol::petsc
