// Preloaded, this gives a program locks that keep nobody out, and a PETSc without any package.
#include <petscsys.h>

#pragma GCC visibility push(default)

extern "C" int lock_nothing(int /*file*/, int /*operation*/) __asm__("flock");
extern "C" int lock_nothing(int /*file*/, int /*operation*/) { return 0; }

PetscErrorCode PetscHasExternalPackage(const char* /*name*/, PetscBool* has) {
  *has = PETSC_FALSE;
  return PetscErrorCode{};
}

#pragma GCC visibility pop
