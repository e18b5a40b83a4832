#include "solver/linear/sparse_methods.h"

namespace filapol {
namespace {

void take_options(PC pc) {
  petsc::check(PCSetFromOptions(pc));
  if (!petsc::is_type(pc, PCGAMG)) return;
  double weakest_coupling = 0.02;  // so that aggregates follow the short sides of the cells
  petsc::check(PCGAMGSetThreshold(pc, &weakest_coupling, 1));
  petsc::check(PCSetFromOptions(pc));
}

}  // namespace

void use_lu(PC pc, int ranks) {
  PC factors = pc;
  if (ranks > 1 && !petsc::has_package("mumps")) {
    KSP on_each_rank = nullptr;  // belongs to the PC
    petsc::check(PCSetType(pc, PCREDUNDANT));
    petsc::check(PCRedundantGetKSP(pc, &on_each_rank));
    factors = petsc::preconditioner_of(on_each_rank);
  }
  petsc::check(PCSetType(factors, PCLU));
  // Entries have units, so no pivot is small in itself.
  petsc::check(PCFactorSetZeroPivot(factors, 0));
  take_options(pc);
}

bool is_lu(PC pc) { return petsc::is_type(pc, PCLU) || petsc::is_type(pc, PCREDUNDANT); }

void use_multigrid(PC pc) {
  petsc::check(PCSetType(pc, petsc::has_package("hypre") ? PCHYPRE : PCGAMG));
  take_options(pc);
}

void smooth_by_ilu(PC gamg) {
  PetscInt levels = 0;
  petsc::check(PCMGGetLevels(gamg, &levels));
  for (PetscInt level = 1; level < levels; ++level) {  // the coarsest is solved outright
    KSP smoother = nullptr;                            // belongs to the PC
    petsc::check(PCMGGetSmoother(gamg, level, &smoother));
    petsc::check(KSPSetType(smoother, KSPRICHARDSON));
    petsc::check(PCSetType(petsc::preconditioner_of(smoother), PCBJACOBI));  // ILU(0) on each rank
    petsc::check(KSPSetFromOptions(smoother));
  }
}

}  // namespace filapol
