#include "solver/linear/sparse_solver.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>
#include <vector>

#include "solver/runtime/petsc.h"
#include "solver/scheme/residual_jacobian.h"

namespace filapol {
namespace {

using petsc::check;

class SparseSolver final : public LinearSolver {
 public:
  SparseSolver(const Discretisation& scheme, bool iterative, const Communicator& processes)
      : scheme_(scheme),
        layout_(scheme.layout()),
        processes_(processes),
        anchor_(anchor_of(scheme)) {
    create_matrix();
    create_solver(iterative);
    check(MatCreateVecs(matrix_, solution_.put(), nullptr), "MatCreateVecs");
    GhostedVector window(layout_.ghosted());
    petsc::IndexSet wanted;
    check(ISCreateStride(PETSC_COMM_SELF, window.range().size(), window.range().begin, 1,
                         wanted.put()),
          "ISCreateStride");
    check(VecScatterCreate(solution_, wanted, petsc::view_of(window), nullptr, to_window_.put()),
          "VecScatterCreate");
  }

  void factorise(double shift) override {
    check(MatZeroEntries(matrix_), "MatZeroEntries");
    double leak = 0;
    for_each_jacobian_entry(scheme_, shift, [&](Index row, Index column, double value) {
      if (row == anchor_ && column == anchor_) leak += std::abs(value);
      check(MatSetValue(matrix_, row, column, value, ADD_VALUES), "MatSetValue");
    });
    if (shift == 0 && layout_.owned().contains(anchor_)) {
      check(MatSetValue(matrix_, anchor_, anchor_, leak > 0 ? leak : 1, ADD_VALUES), "MatSetValue");
    }
    check(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY), "MatAssemblyBegin");
    check(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY), "MatAssemblyEnd");
  }

  [[nodiscard]] GhostedVector solve(const GhostedVector& right_side) const override {
    const Interval owned = layout_.owned();
    const double* first =
        right_side.data() + (owned.size() > 0 ? owned.begin - right_side.range().begin : 0);
    petsc::Vector b;
    check(VecCreateMPIWithArray(processes_.handle(), 1, owned.size(), layout_.unknowns(), first,
                                b.put()),
          "VecCreateMPIWithArray");
    check(KSPSolve(solver_, b, solution_), "KSPSolve");
    require_convergence();

    GhostedVector solution(layout_.ghosted());
    const petsc::Vector view = petsc::view_of(solution);
    check(VecScatterBegin(to_window_, solution_, view, INSERT_VALUES, SCATTER_FORWARD),
          "VecScatterBegin");
    check(VecScatterEnd(to_window_, solution_, view, INSERT_VALUES, SCATTER_FORWARD),
          "VecScatterEnd");
    return solution;
  }

  [[nodiscard]] GhostedVector null_vector() const override {
    GhostedVector refill(layout_.ghosted());
    if (layout_.owned().contains(anchor_)) refill[anchor_] = 1;
    return solve(refill);
  }

  [[nodiscard]] int iterations() const override { return iterations_; }

 private:
  void create_matrix() {
    const Interval owned = layout_.owned();
    const int remote = layout_.unknowns() - owned.size();
    // Five entries serve the bulk away from the filament. A well-mixed one touches every unknown.
    std::vector<PetscInt> local_entries(owned.size(), std::min(5, owned.size()));
    std::vector<PetscInt> remote_entries(owned.size());
    for (int i = layout_.rows().begin; i < layout_.rows().end; ++i) {
      for (const Index wall : {layout_.filament(i), layout_.bulk(i, 0)})
        local_entries[wall - owned.begin] = std::min(9, owned.size());
      if (remote == 0 || (i != layout_.rows().begin && i + 1 != layout_.rows().end)) continue;
      std::fill_n(remote_entries.begin() + (layout_.filament(i) - owned.begin),
                  1 + layout_.radial_nodes(), std::min(4, remote));
    }
    if (layout_.well_mixed()) local_entries.back() = owned.size();

    check(MatCreate(processes_.handle(), matrix_.put()), "MatCreate");
    check(MatSetOptionsPrefix(matrix_, petsc::options_prefix), "MatSetOptionsPrefix");
    check(MatSetSizes(matrix_, owned.size(), owned.size(), layout_.unknowns(), layout_.unknowns()),
          "MatSetSizes");
    check(MatSetType(matrix_, MATAIJ), "MatSetType");
    check(MatXAIJSetPreallocation(matrix_, 1, local_entries.data(), remote_entries.data(), nullptr,
                                  nullptr),
          "MatXAIJSetPreallocation");
    check(MatSetOption(matrix_, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE), "MatSetOption");
    // An entry that was zero at one factorisation need not be at the next.
    check(MatSetOption(matrix_, MAT_NEW_NONZERO_ALLOCATION_ERR, PETSC_FALSE), "MatSetOption");
  }

  void create_solver(bool iterative) {
    check(KSPCreate(processes_.handle(), solver_.put()), "KSPCreate");
    check(KSPSetOptionsPrefix(solver_, petsc::options_prefix), "KSPSetOptionsPrefix");
    check(KSPSetOperators(solver_, matrix_, matrix_), "KSPSetOperators");
    PC pc = nullptr;  // belongs to the solver
    check(KSPGetPC(solver_, &pc), "KSPGetPC");
    check(PCSetType(pc, iterative ? PCHYPRE : PCLU), "PCSetType");
    // Entries have units, so no size of pivot is small in itself.
    check(PCFactorSetZeroPivot(pc, 0), "PCFactorSetZeroPivot");
    check(PCSetFromOptions(pc), "PCSetFromOptions");

    PetscBool direct = PETSC_FALSE;
    check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(pc), PCLU, &direct),
          "PetscObjectTypeCompare");
    check(KSPSetType(solver_, direct == PETSC_TRUE ? KSPPREONLY : KSPBCGS), "KSPSetType");
    check(KSPSetTolerances(solver_, 1e-7, 0, PETSC_DEFAULT, PETSC_DEFAULT), "KSPSetTolerances");
    check(KSPSetFromOptions(solver_), "KSPSetFromOptions");
  }

  void require_convergence() const {
    KSPConvergedReason reason{};
    PetscInt count = 0;
    check(KSPGetConvergedReason(solver_, &reason), "KSPGetConvergedReason");
    check(KSPGetIterationNumber(solver_, &count), "KSPGetIterationNumber");
    iterations_ = std::max(iterations_, count);
    if (reason >= 0) return;
    throw NotConverged(std::string("the linear solver stopped with ") +
                       KSPConvergedReasons[reason] +
                       ". If you passed PETSc options, try without them.");
  }

  const Discretisation& scheme_;
  const Layout& layout_;
  Communicator processes_;
  Index anchor_;
  petsc::Matrix matrix_;
  petsc::Krylov solver_;
  petsc::Vector solution_;
  petsc::Scatter to_window_;
  mutable int iterations_ = 0;
};

}  // namespace

std::unique_ptr<LinearSolver> make_sparse_solver(const Discretisation& scheme, bool iterative,
                                                 const Communicator& processes) {
  return std::make_unique<SparseSolver>(scheme, iterative, processes);
}

bool has_solver_options() {
  char* text = nullptr;
  check(PetscOptionsGetAll(nullptr, &text), "PetscOptionsGetAll");
  const std::string options = text;
  check(PetscFree(text), "PetscFree");
  return std::ranges::any_of(std::array{"ksp_", "pc_", "mat_"}, [&](const char* family) {
    return options.find(std::string("-") + petsc::options_prefix + family) != std::string::npos;
  });
}

}  // namespace filapol
