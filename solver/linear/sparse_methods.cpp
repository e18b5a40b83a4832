#include "solver/linear/sparse_methods.h"

#include "solver/scheme/residual_jacobian.h"

namespace filapol {
namespace {

using petsc::check;

void take_options(PC pc) {
  check(PCSetFromOptions(pc));
  if (!petsc::is_type(pc, PCGAMG)) return;
  double weakest_coupling = 0.02;  // so that aggregates follow the short sides of the cells
  check(PCGAMGSetThreshold(pc, &weakest_coupling, 1));
  check(PCSetFromOptions(pc));
}

}  // namespace

petsc::Matrix allocate_jacobian(const Fluxes& jacobian, const Communicator& processes) {
  const Interval owned = jacobian.scheme->layout().owned();
  const Index unknowns = jacobian.scheme->layout().unknowns();
  std::vector<PetscInt> local(owned.size(), 1);
  std::vector<PetscInt> remote(owned.size());
  for_each_jacobian_entry(jacobian, 1, [&](Index row, Index column, double /*value*/) {
    const bool is_local = owned.contains(column);
    PetscInt& count = (is_local ? local : remote)[row - owned.begin];
    if (row != column && count < (is_local ? owned.size() : unknowns - owned.size())) ++count;
  });
  petsc::Matrix matrix;
  check(MatCreateAIJ(processes.handle(), owned.size(), owned.size(), unknowns, unknowns, 0,
                     local.data(), 0, remote.data(), matrix.put()));
  check(MatSetOptionsPrefix(matrix, petsc::options_prefix));
  check(MatSetOption(matrix, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
  // An entry that was zero at one assembly need not be at the next.
  check(MatSetOption(matrix, MAT_NEW_NONZERO_ALLOCATION_ERR, PETSC_FALSE));
  return matrix;
}

void assemble_jacobian(const Fluxes& jacobian, double shift, std::span<const Index> pins,
                       Mat matrix) {
  const Layout& layout = jacobian.scheme->layout();
  check(MatZeroEntries(matrix));
  GhostedVector diagonal(layout.ghosted());  // the sizes of its terms
  for_each_jacobian_entry(jacobian, shift, [&](Index row, Index column, double value) {
    if (row == column) diagonal[row] += std::abs(value);
    check(MatSetValue(matrix, row, column, value, ADD_VALUES));
  });
  for (const Index pin : pins) {
    if (shift == 0 && layout.owned().contains(pin))
      check(MatSetValue(matrix, pin, pin, diagonal[pin] > 0 ? diagonal[pin] : 1, ADD_VALUES));
  }
  check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
}

void use_lu(PC pc, int ranks) {
  PC factors = pc;
  if (ranks > 1 && !petsc::has_package("mumps")) {
    KSP on_each_rank = nullptr;  // belongs to the PC
    check(PCSetType(pc, PCREDUNDANT));
    check(PCRedundantGetKSP(pc, &on_each_rank));
    factors = petsc::preconditioner_of(on_each_rank);
  }
  check(PCSetType(factors, PCLU));
  // It fills in less than nested dissection, and copes with the dense row of a well-mixed species.
  if (petsc::has_package("suitesparse")) check(PCFactorSetMatOrderingType(factors, MATORDERINGAMD));
  // Entries have units, so no pivot is small in itself.
  check(PCFactorSetZeroPivot(factors, 0));
  take_options(pc);
}

bool is_lu(PC pc) { return petsc::is_type(pc, PCLU) || petsc::is_type(pc, PCREDUNDANT); }

void use_multigrid(PC pc) {
  check(PCSetType(pc, petsc::has_package("hypre") ? PCHYPRE : PCGAMG));
  take_options(pc);
}

void smooth_by_ilu(PC gamg) {
  PetscInt levels = 0;
  check(PCMGGetLevels(gamg, &levels));
  for (PetscInt level = 1; level < levels; ++level) {  // the coarsest is solved outright
    KSP smoother = nullptr;                            // belongs to the PC
    check(PCMGGetSmoother(gamg, level, &smoother));
    check(KSPSetType(smoother, KSPRICHARDSON));
    check(PCSetType(petsc::preconditioner_of(smoother), PCBJACOBI));  // ILU(0) on each rank
    check(KSPSetFromOptions(smoother));
  }
}

}  // namespace filapol
