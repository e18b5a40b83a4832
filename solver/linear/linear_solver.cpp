#include "solver/linear/linear_solver.h"

#include <fmt/format.h>

#include "model/markov_chain.h"
#include "model/scales.h"
#include "solver/linear/separable_preconditioner.h"
#include "solver/linear/sparse_methods.h"
#include "solver/runtime/cancellation.h"
#include "solver/scheme/residual_jacobian.h"

namespace filapol {
namespace {

using petsc::check;

/// Chooses a node that holds much protein. A sink where it is exponentially rare would pin nothing.
Index node_to_pin(const Cell& cell, const Layout& layout) {
  const std::vector<double> amounts = lumped_amounts(cell);
  const auto fullest_in = [&](Compartment place) {
    std::optional<int> fullest;
    for (const int n : cell.species_in(place)) {
      if (amounts[n] > (fullest ? amounts[*fullest] : 0)) fullest = n;
    }
    return fullest;
  };
  double drift = 0;
  for (const int n : layout.on_filament()) {
    if (amounts[n] > 0 && cell.species[n].v < 0 && leaving_rate(cell, n) == 0)
      return layout.at(n, layout.axial_nodes() - 1, 0);  // it is trapped at the far end
    drift += amounts[n] * cell.species[n].v;
  }
  const int downstream = drift >= 0 ? 0 : layout.axial_nodes() - 1;
  if (const auto n = fullest_in(Compartment::bulk))
    return layout.at(*n, downstream, layout.radial_nodes() - 1);
  if (const auto n = fullest_in(Compartment::filament)) return layout.at(*n, downstream, 0);
  return layout.at(fullest_in(Compartment::membrane).value_or(0), 0, 0);
}

void require_convergence(KSP ksp, bool may_run_out) {
  KSPConvergedReason reason{};
  check(KSPGetConvergedReason(ksp, &reason));
  if (reason >= 0 || (may_run_out && reason == KSP_DIVERGED_ITS)) return;
  throw NotConverged(fmt::format("the linear solver stopped with {}. {}",
                                 KSPConvergedReasons[reason], linear_advice));
}

}  // namespace

LinearMethod direct_method(const Cell& cell, MeshSize size) {
  if (!has_separable_bulk(cell) || petsc::has_option("pc_") || petsc::has_option("mat_"))
    return LinearMethod::sparse_lu;
  // The dense parts cost the cube of the ports and of the radial axis. Sparse LU costs little more
  // than the cells, but its factors fill in between the species.
  const double ports = port_count(cell, size);
  const auto species = double(cell.species_in(Compartment::bulk).size());
  const double by_sparse_lu = 4e4 * halves(cell) * size.cells() * species * species;
  const bool compact = ports <= 4000 && std::pow(ports, 3) <= by_sparse_lu &&
                       size.radial <= std::min(100 + 2 * size.axial, 600) && size.axial <= 2000;
  return compact ? LinearMethod::separable : LinearMethod::sparse_lu;
}

// Labelled molecules may react in the bulk at rates that differ from place to place.
LinearMethod direct_method(const Discretisation& scheme) {
  for (int n = 0; n < std::ssize(scheme.cell().reactions); ++n) {
    if (scheme.cell().reactions[n].site == Site::bulk &&
        scheme.treatment(n) != Discretisation::Treatment::exchange)
      return LinearMethod::sparse_lu;
  }
  return direct_method(scheme.cell(), scheme.mesh().size());
}

LinearSolver::LinearSolver(LinearMethod method, const Discretisation& scheme,
                           const Communicator& processes, std::vector<Index> pins)
    : method_(method),
      scheme_(scheme),
      processes_(processes),
      pins_(std::move(pins)),
      bridge_(processes, scheme_.layout().owned(), scheme_.layout().ghosted()) {
  if (pins_.empty() && is_first_order(scheme.cell()))
    pins_ = {node_to_pin(scheme.cell(), scheme.layout())};
  if (method == LinearMethod::separable)
    separable_ = std::make_unique<SeparablePreconditioner>(scheme_, pins_);
  if (!separable_ || petsc::has_option("ksp_")) create_ksp();
}

LinearSolver::~LinearSolver() = default;

// The user's options are applied to one KSP. If they leave it a Richardson iteration on a direct
// solver, it is used as it is. Otherwise it becomes the inner method of such an iteration.
void LinearSolver::create_ksp() {
  b_ = bridge_.vector();
  x_ = bridge_.vector();
  is_monitored_ = petsc::has_option("ksp_monitor");
  check(KSPCreate(processes_.handle(), richardson_.put()));
  check(KSPSetOptionsPrefix(richardson_, petsc::options_prefix));
  PC pc = petsc::preconditioner_of(richardson_);
  if (separable_) {
    bridge_.make_shell(pc, "separable: radial modes, and a Schur complement on the walls",
                       [this](const GhostedVector& r) { return separable_->apply(r); });
  } else if (method_ == LinearMethod::multigrid) {
    use_multigrid(pc);
  } else {
    use_lu(pc, processes_.part().count);
  }
  const bool direct = separable_ || is_lu(pc);
  check(KSPSetType(richardson_, direct ? KSPRICHARDSON : KSPBCGS));
  check(KSPSetTolerances(richardson_, 1e-7, 0, PETSC_DEFAULT,
                         direct ? most_corrections_ : PETSC_DEFAULT));
  if (petsc::has_option("ksp_")) check(KSPSetFromOptions(richardson_));
  if (direct && petsc::is_type(richardson_, KSPRICHARDSON))
    return check(KSPGetTolerances(richardson_, nullptr, nullptr, nullptr, &most_corrections_));

  inner_ = std::move(richardson_);
  check(KSPCreate(processes_.handle(), richardson_.put()));
  check(KSPSetOptionsPrefix(richardson_, "filapol_refinement_"));
  check(KSPSetType(richardson_, KSPRICHARDSON));
  check(PCSetType(petsc::preconditioner_of(richardson_), PCKSP));
  check(PCKSPSetKSP(petsc::preconditioner_of(richardson_), inner_));
}

void LinearSolver::set_operators() {
  if (!is_separable_alone()) assembled_ = allocate_jacobian(jacobian_, processes_);
  const petsc::Matrix product =
      bridge_.shell([this](GhostedVector v) { return multiply(std::move(v)); });
  check(KSPSetOperators(richardson_, product, assembled_ != nullptr ? assembled_ : product));
  // KSP's own test is of no use: its norm mixes units, and volumes that differ by twenty decades.
  const auto test = [](KSP /*ksp*/, PetscInt iteration, double /*norm*/, KSPConvergedReason* reason,
                       void* context) {
    LinearSolver& self = *static_cast<LinearSolver*>(context);
    return self.bridge_.run([&] {
      self.check_inner_method();
      *reason = iteration > 0 && (!self.is_done_ || self.is_done_()) ? KSP_CONVERGED_RTOL
                                                                     : KSP_CONVERGED_ITERATING;
    });
  };
  check(KSPSetConvergenceTest(richardson_, test, this, nullptr));
}

void LinearSolver::factorise(Fluxes jacobian, double shift) {
  CancellationCheck::poll();
  const bool is_first = std::exchange(jacobian_, std::move(jacobian)).scheme == nullptr;
  if (is_first && richardson_ != nullptr) set_operators();
  shift_ = shift;
  null_vectors_.clear();
  if (separable_) separable_->factorise(jacobian_, shift);
  if (assembled_ != nullptr) assemble_jacobian(jacobian_, shift, pins_, assembled_);
  if (inner_ != nullptr && petsc::is_type(petsc::preconditioner_of(inner_), PCGAMG)) {
    check(PCSetUp(petsc::preconditioner_of(richardson_)));
    smooth_by_ilu(petsc::preconditioner_of(inner_));
  }
}

GhostedVector LinearSolver::multiply(GhostedVector v) const {
  CancellationCheck::poll();
  return jacobian_product(jacobian_, shift_, {std::move(v), offset_});
}

void LinearSolver::check_inner_method() {
  if (inner_ == nullptr) return;
  PetscInt count = 0;
  check(KSPGetIterationNumber(inner_, &count));
  iterations_ = std::max(iterations_, count);
  require_convergence(inner_, false);
}

void LinearSolver::iterate(int limit, PetscBool from_guess) {
  CancellationCheck::poll();
  // Without a norm, PETSc saves the product that would follow the last iteration.
  check(KSPSetNormType(richardson_, is_monitored_ ? KSP_NORM_UNPRECONDITIONED : KSP_NORM_NONE));
  check(KSPSetInitialGuessNonzero(richardson_, from_guess));
  check(KSPSetTolerances(richardson_, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, limit));
  bridge_.check_with_callbacks(KSPSolve(richardson_, b_, x_));
  check_inner_method();
  require_convergence(richardson_, true);
}

GhostedVector LinearSolver::solve(const GhostedVector& b) {
  if (richardson_ == nullptr) {
    CancellationCheck::poll();
    return separable_->apply(b);
  }
  bridge_.write(b, b_);
  iterate(1, PETSC_FALSE);
  return bridge_.read(x_);
}

void LinearSolver::refine(State& x, const GhostedVector* b,
                          const std::function<bool(const State&)>& is_settled) {
  if (richardson_ == nullptr) {
    create_ksp();
    set_operators();
  }
  b != nullptr ? bridge_.write(*b, b_) : check(VecZeroEntries(b_));
  bridge_.write(x.values, x_);
  const auto take_correction = [&] {
    State correction{std::exchange(x.values, bridge_.read(x_))};
    for (const Index i : x.values.indices()) correction.values[i] -= x.values[i];
    return is_settled(correction);
  };
  offset_ = x.offset;
  iterate(1, PETSC_TRUE);  // which is nearly always enough
  is_done_ = take_correction;
  if (!take_correction()) iterate(most_corrections_, PETSC_TRUE);
  offset_ = 0;
  is_done_ = nullptr;
}

GhostedVector LinearSolver::pin(std::size_t sink) const {
  if (is_separable_alone()) return separable_->pin(sink);
  GhostedVector weights(scheme_.layout().ghosted());
  if (scheme_.layout().owned().contains(pins_.at(sink))) weights[pins_[sink]] = 1;
  return weights;
}

const GhostedVector& LinearSolver::null_vector(std::size_t sink) {
  if (null_vectors_.contains(sink)) return null_vectors_.at(sink);
  if (is_separable_alone())
    return null_vectors_.emplace(sink, separable_->null_vector(sink)).first->second;
  bridge_.write(pin(sink), b_);
  bridge_.check_with_callbacks(PCApply(petsc::preconditioner_of(richardson_), b_, x_));
  check_inner_method();
  return null_vectors_.emplace(sink, bridge_.read(x_)).first->second;
}

}  // namespace filapol
