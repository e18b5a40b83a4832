#include "solver/steady/newton.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "model/markov_chain.h"
#include "solver/scheme/measure.h"
#include "solver/scheme/residual_jacobian.h"

namespace filapol {
namespace {

using petsc::check;

/// A coarse mesh may overshoot the bounds of the occupancy by a little.
constexpr double overshoot = 0.05;

/// Appends the last row, w·x − protein.
GhostedVector with_border(GhostedVector r, const GhostedVector& w, const GhostedVector& x,
                          double protein) {
  r.end_at(w.range().end + 1);
  r[w.range().end] = dot(w, x) - protein;
  return r;
}

/// By block elimination: one solve with the pinned Jacobian, and a multiple of its null vector.
GhostedVector solve_bordered(LinearSolver& solver, const GhostedVector& w, const GhostedVector& r) {
  const Index last = w.range().end;
  const GhostedVector null = solver.null_vector();
  GhostedVector step = solver.solve(r);
  const double multiple = (r[last] - dot(w, step)) / dot(w, null);
  for (const Index i : w.indices()) step[i] += multiple * null[i];
  step.end_at(last + 1);
  step[last] = std::reduce(r.data(), r.data() + last);
  return step;
}

class Newton {
 public:
  Newton(Discretisation& scheme, State guess, LinearMethod method, double accuracy)
      : scheme_(scheme),
        accuracy_(accuracy),
        x_(std::move(guess)),
        solver_(std::make_unique<LinearSolver>(method, scheme, Communicator::self())),
        weights_(protein_weights(scheme)),
        pin_(solver_->pin()),
        bridge_(scheme.layout().unknowns() + 1) {
    check(SNESCreate(PETSC_COMM_SELF, snes_.put()));
    check(SNESSetOptionsPrefix(snes_, petsc::options_prefix));
    check(SNESSetType(snes_, SNESNEWTONLS));
    const petsc::Matrix jacobian = bridge_.shell(
        [this](const GhostedVector& v) { return bordered(solver_->multiply(v), v, 0); });
    bridge_.make_shell(snes_, "bordered system", [this](const GhostedVector& r) {
      return solve_bordered(*solver_, weights_, r);
    });
    check(SNESSetFunction(snes_, nullptr, form_residual, this));
    check(SNESSetJacobian(snes_, jacobian, jacobian, form_jacobian, this));
    check(SNESSetConvergenceTest(snes_, test_convergence, this, nullptr));
    check(SNESSetTolerances(snes_, 0, 0, 0, 40, -1));
    SNESLineSearch search = nullptr;  // belongs to the SNES
    check(SNESGetLineSearch(snes_, &search));
    check(SNESLineSearchSetType(search, SNESLINESEARCHBASIC));
    check(SNESLineSearchSetPreCheck(search, damp, this));
    check(SNESSetFromOptions(snes_));
  }

  std::optional<Balance> run() {
    const petsc::Vector solution = bridge_.vector();
    x_.values.end_at(scheme_.layout().unknowns() + 1);
    bridge_.write(x_.values, solution);
    try {
      bridge_.check_with_callbacks(SNESSolve(snes_, nullptr, solution));
    } catch (const NotConverged&) {
      return std::nullopt;
    }
    SNESConvergedReason reason{};
    check(SNESGetConvergedReason(snes_, &reason));
    if (reason <= 0) return std::nullopt;
    x_.values = bridge_.read(solution);
    x_.values.end_at(scheme_.layout().unknowns());
    clear_drained_species();
    scheme_.freeze_at(x_);
    return Balance{std::move(x_), std::max(change_, 4 * std::numeric_limits<double>::epsilon()),
                   std::move(solver_)};
  }

 private:
  [[nodiscard]] GhostedVector bordered(GhostedVector r, const GhostedVector& x,
                                       double protein) const {
    for (const Index i : r.indices()) r[i] += x[r.range().end] * pin_[i];
    return with_border(std::move(r), weights_, x, protein);
  }

  /// Where the steady state has no protein, the iterates only approach zero.
  void clear_drained_species() {
    scheme_.for_each_volume([&](int species, Index i, double /*size*/) {
      if (!occupied_[species]) x_.values[i] = 0;
    });
  }

  /// Shortens a step that would change an occupancy much, and keeps each within its bounds.
  GhostedVector damped(GhostedVector step) {
    const Layout& layout = scheme_.layout();
    const int carried = layout.on_filament().front();
    const double filling = occupancy_per_density(scheme_.cell()) * scheme_.scale(carried);
    double largest = 0;
    for (int i = 0; i < layout.axial_nodes(); ++i)
      largest = std::max(largest, filling * std::abs(step[layout.at(carried, i, 0)]));
    previous_change_ = std::exchange(change_, std::max(largest, change_of_totals(step)));

    constexpr double longest = 0.4;
    for (Index i = 0; largest > longest && i < layout.unknowns(); ++i) step[i] *= longest / largest;
    for (int i = 0; i < layout.axial_nodes(); ++i) {
      double& entry = step[layout.at(carried, i, 0)];
      const double now = x_.values[layout.at(carried, i, 0)];
      entry = std::clamp(entry, now - (1 + overshoot) / filling, now + overshoot / filling);
    }
    // The equations have another root, at which an overfull tip meets a negative membrane.
    if (change_ < 1e-3) return step;
    const Index tip = layout.at(carried, 0, 0);
    step[tip] = std::max(step[tip], x_.values[tip] - 1 / filling);
    scheme_.for_each_volume([&](int species, Index i, double /*size*/) {
      if (species != carried) step[i] = std::min(step[i], x_.values[i]);
    });
    return step;
  }

  [[nodiscard]] double change_of_totals(const GhostedVector& step) const {
    Totals change = measure_amounts(scheme_, {step}, Communicator::self());
    for (std::size_t n = 0; n < occupied_.size(); ++n) {
      if (!occupied_[n]) change.species[n] = {};
    }
    return relative_change(change, measure_amounts(scheme_, x_, Communicator::self()));
  }

  static PetscErrorCode form_residual(SNES /*snes*/, Vec x, Vec result, void* context) {
    Newton& self = *static_cast<Newton*>(context);
    return self.bridge_.run([&] {
      const State state{self.bridge_.read(x)};
      self.scheme_.freeze_at(state);
      const GhostedVector r = self.bordered(residual(self.scheme_, state), state.values, 1);
      if (!std::isfinite(dot(r, r))) throw NotConverged("Newton's method has diverged");
      self.bridge_.write(r, result);
    });
  }

  static PetscErrorCode form_jacobian(SNES /*snes*/, Vec x, Mat /*J*/, Mat /*P*/, void* context) {
    Newton& self = *static_cast<Newton*>(context);
    return self.bridge_.run([&] {
      self.x_.values = self.bridge_.read(x);
      self.solver_->linearise_at(self.x_);
      self.solver_->factorise(0);
    });
  }

  static PetscErrorCode damp(SNESLineSearch /*search*/, Vec /*x*/, Vec step, PetscBool* changed,
                             void* context) {
    Newton& self = *static_cast<Newton*>(context);
    *changed = PETSC_TRUE;
    return self.bridge_.run(
        [&] { self.bridge_.write(self.damped(self.bridge_.read(step)), step); });
  }

  /// The norms that SNES offers mix units, and volumes that differ by twenty decades.
  static PetscErrorCode test_convergence(SNES /*snes*/, PetscInt /*iteration*/, double /*x*/,
                                         double /*step*/, double /*residual*/,
                                         SNESConvergedReason* reason, void* context) {
    const Newton& self = *static_cast<Newton*>(context);
    const bool only_rounding = self.change_ < 1e-9 && self.change_ > self.previous_change_ / 2;
    *reason = self.change_ < self.accuracy_ || only_rounding ? SNES_CONVERGED_SNORM_RELATIVE
                                                             : SNES_CONVERGED_ITERATING;
    return 0;
  }

  Discretisation& scheme_;
  double accuracy_;
  std::vector<bool> occupied_ = occupied_species(scheme_.cell());
  State x_;
  std::unique_ptr<LinearSolver> solver_;
  GhostedVector weights_, pin_;
  double change_ = std::numeric_limits<double>::infinity();
  double previous_change_ = change_;
  petsc::Bridge bridge_;
  petsc::Owner<SNES, SNESDestroy> snes_;
};

}  // namespace

GhostedVector newton_step(const Discretisation& scheme, LinearSolver& solver, const State& x) {
  const GhostedVector w = protein_weights(scheme);
  return solve_bordered(solver, w, with_border(residual(scheme, x), w, x.values, 1));
}

std::optional<Balance> find_crowded_balance(Discretisation& scheme, State guess,
                                            LinearMethod method, double accuracy) {
  return Newton(scheme, std::move(guess), method, accuracy).run();
}

}  // namespace filapol
