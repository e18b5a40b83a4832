#include "solver/linear/sparse_jacobian.h"

#include "solver/scheme/residual_jacobian.h"

namespace filapol {

using petsc::check;

petsc::Matrix allocate_jacobian(const Discretisation& scheme, const Communicator& processes) {
  const Interval owned = scheme.layout().owned();
  const Index unknowns = scheme.layout().unknowns();
  std::vector<PetscInt> local(owned.size(), 1);
  std::vector<PetscInt> remote(owned.size());
  for_each_jacobian_entry(scheme, 1, [&](Index row, Index column, double /*value*/) {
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

void assemble_jacobian(const Discretisation& scheme, double shift, Index pinned, Mat matrix) {
  check(MatZeroEntries(matrix));
  double pin = 0;
  for_each_jacobian_entry(scheme, shift, [&](Index row, Index column, double value) {
    if (row == pinned && column == pinned) pin += std::abs(value);
    check(MatSetValue(matrix, row, column, value, ADD_VALUES));
  });
  if (shift == 0 && scheme.layout().owned().contains(pinned))
    check(MatSetValue(matrix, pinned, pinned, pin > 0 ? pin : 1, ADD_VALUES));
  check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
}

}  // namespace filapol
