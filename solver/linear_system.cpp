#include "solver/linear_system.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>
#include <vector>

namespace filapol {

using petsc::check;

namespace {

/// A vector of one process that uses the window's storage.
petsc::Vector view_of(Window& window) {
  petsc::Vector view;
  check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, window.range().size(), window.data(), view.put()),
        "VecCreateSeqWithArray");
  return view;
}

}  // namespace

LinearSystem::LinearSystem(const Discretisation& scheme, Index anchor,
                           const Communicator& processes)
    : layout_(scheme.layout()) {
  assemble(scheme, anchor, processes.handle());
  choose_solver(processes);

  check(MatCreateVecs(matrix_, solution_.put(), nullptr), "MatCreateVecs");
  Window window(layout_.window());
  petsc::IndexSet wanted;
  check(
      ISCreateStride(PETSC_COMM_SELF, window.range().size(), window.range().begin, 1, wanted.put()),
      "ISCreateStride");
  check(VecScatterCreate(solution_, wanted, view_of(window), nullptr, to_window_.put()),
        "VecScatterCreate");
}

void LinearSystem::assemble(const Discretisation& scheme, Index anchor, MPI_Comm comm) {
  const Interval owned = layout_.owned();
  const int remote = layout_.unknowns() - owned.size();
  // The longest row is the bulk's corner. A well-mixed bulk touches every unknown.
  std::vector<PetscInt> local_entries(owned.size(), std::min(9, owned.size()));
  const std::vector<PetscInt> remote_entries(owned.size(), std::min(4, remote));
  if (layout_.well_mixed()) local_entries.back() = owned.size();

  check(MatCreate(comm, matrix_.put()), "MatCreate");
  check(MatSetOptionsPrefix(matrix_, petsc::options_prefix), "MatSetOptionsPrefix");
  check(MatSetSizes(matrix_, owned.size(), owned.size(), layout_.unknowns(), layout_.unknowns()),
        "MatSetSizes");
  check(MatSetType(matrix_, MATAIJ), "MatSetType");
  check(MatXAIJSetPreallocation(matrix_, 1, local_entries.data(), remote_entries.data(), nullptr,
                                nullptr),
        "MatXAIJSetPreallocation");
  check(MatSetOption(matrix_, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE), "MatSetOption");
  double leak = 0;
  for_each_derivative(scheme, [&](Index row, Index column, double value) {
    if (row == anchor && column == anchor) leak += std::abs(value);
    check(MatSetValue(matrix_, row, column, value, ADD_VALUES), "MatSetValue");
  });
  if (owned.contains(anchor)) {
    check(MatSetValue(matrix_, anchor, anchor, leak > 0 ? leak : 1, ADD_VALUES), "MatSetValue");
  }
  check(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY), "MatAssemblyBegin");
  check(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY), "MatAssemblyEnd");
}

void LinearSystem::choose_solver(const Communicator& processes) {
  check(KSPCreate(processes.handle(), solver_.put()), "KSPCreate");
  check(KSPSetOptionsPrefix(solver_, petsc::options_prefix), "KSPSetOptionsPrefix");
  check(KSPSetOperators(solver_, matrix_, matrix_), "KSPSetOperators");
  PC pc = nullptr;  // belongs to the solver
  check(KSPGetPC(solver_, &pc), "KSPGetPC");
  check(PCSetType(pc, PCLU), "PCSetType");
  // Entries have units, so no size of pivot is small in itself.
  check(PCFactorSetZeroPivot(pc, 0), "PCFactorSetZeroPivot");
  check(PCSetFromOptions(pc), "PCSetFromOptions");

  PetscBool direct = PETSC_FALSE;
  check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(pc), PCLU, &direct),
        "PetscObjectTypeCompare");
  check(KSPSetType(solver_, direct == PETSC_TRUE ? KSPPREONLY : KSPGMRES), "KSPSetType");
  check(KSPSetTolerances(solver_, 1e-8, 0, PETSC_DEFAULT, PETSC_DEFAULT), "KSPSetTolerances");
  check(KSPSetFromOptions(solver_), "KSPSetFromOptions");
}

Window LinearSystem::solve(const Window& right_side) const {
  const Interval owned = layout_.owned();
  const double* first =
      right_side.data() + (owned.size() > 0 ? owned.begin - right_side.range().begin : 0);
  MPI_Comm comm = PetscObjectComm(reinterpret_cast<PetscObject>(Mat(matrix_)));
  petsc::Vector b;
  check(VecCreateMPIWithArray(comm, 1, owned.size(), layout_.unknowns(), first, b.put()),
        "VecCreateMPIWithArray");
  check(KSPSolve(solver_, b, solution_), "KSPSolve");

  KSPConvergedReason reason{};
  check(KSPGetConvergedReason(solver_, &reason), "KSPGetConvergedReason");
  if (reason < 0) {
    throw std::runtime_error(std::string("the linear solver stopped with ") +
                             KSPConvergedReasons[reason] +
                             ". If you passed PETSc options, try without them.");
  }

  Window solution(layout_.window());
  const petsc::Vector view = view_of(solution);
  check(VecScatterBegin(to_window_, solution_, view, INSERT_VALUES, SCATTER_FORWARD),
        "VecScatterBegin");
  check(VecScatterEnd(to_window_, solution_, view, INSERT_VALUES, SCATTER_FORWARD),
        "VecScatterEnd");
  return solution;
}

}  // namespace filapol
