#include "solver/steady/newton.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "solver/runtime/petsc.h"
#include "solver/scheme/measure.h"
#include "solver/scheme/residual_jacobian.h"

namespace filapol {
namespace {

using petsc::check;

/// A coarse mesh may overshoot the bounds of the occupancy by a little.
constexpr double overshoot = 0.05;

class Newton {
 public:
  Newton(Discretisation& scheme, State guess, LinearMethod method, double accuracy)
      : scheme_(scheme),
        accuracy_(accuracy),
        x_(std::move(guess)),
        solver_(make_solver(method, scheme, Communicator::self())) {
    check(SNESCreate(PETSC_COMM_SELF, snes_.put()), "SNESCreate");
    check(SNESSetOptionsPrefix(snes_, petsc::options_prefix), "SNESSetOptionsPrefix");
    check(SNESSetType(snes_, SNESNEWTONLS), "SNESSetType");
    stand_in_ = petsc::solve_linear_systems_with(snes_, scheme.layout().unknowns(), solve, this);
    check(SNESSetFunction(snes_, nullptr, residual, this), "SNESSetFunction");
    check(SNESSetJacobian(snes_, stand_in_, stand_in_, linearise, this), "SNESSetJacobian");
    check(SNESSetConvergenceTest(snes_, judge, this, nullptr), "SNESSetConvergenceTest");
    check(SNESSetTolerances(snes_, 0, 0, 0, 40, -1), "SNESSetTolerances");
    SNESLineSearch search = nullptr;  // belongs to the SNES
    check(SNESGetLineSearch(snes_, &search), "SNESGetLineSearch");
    check(SNESLineSearchSetType(search, SNESLINESEARCHBASIC), "SNESLineSearchSetType");
    check(SNESLineSearchSetPreCheck(search, restrain, this), "SNESLineSearchSetPreCheck");
    check(SNESSetFromOptions(snes_), "SNESSetFromOptions");
  }

  std::optional<Balance> run() {
    GhostedVector solution = x_.values;
    try {
      guard_.check(SNESSolve(snes_, nullptr, petsc::view_of(solution)), "SNESSolve");
    } catch (const NotConverged&) {
      return std::nullopt;
    }
    SNESConvergedReason reason{};
    check(SNESGetConvergedReason(snes_, &reason), "SNESGetConvergedReason");
    if (reason <= 0) return std::nullopt;
    x_.values = std::move(solution);
    clear_drained_compartments();
    scheme_.freeze_at(x_);
    return Balance{std::move(x_), std::max(change_, 4 * std::numeric_limits<double>::epsilon()),
                   std::move(solver_)};
  }

 private:
  /// Where the steady state has no protein, the iterates only approach zero.
  void clear_drained_compartments() {
    for (const Compartment place :
         {Compartment::bulk, Compartment::filament, Compartment::membrane}) {
      if (is_occupied(scheme_.parameters(), place)) continue;
      for (Index i = 0; i < scheme_.layout().unknowns(); ++i) {
        if (scheme_.layout().compartment(i) == place) x_.values[i] = 0;
      }
    }
  }

  /// Shortens a step that would change an occupancy much, and keeps each within its bounds.
  void restrain(GhostedVector& step) {
    const Layout& layout = scheme_.layout();
    const double filling = occupancy_per_density(scheme_.parameters()) * scheme_.scales().filament;
    double largest = 0;
    for (int i = 0; i < layout.axial_nodes(); ++i)
      largest = std::max(largest, filling * std::abs(step[layout.filament(i)]));
    previous_change_ = std::exchange(change_, std::max(largest, change_of_totals(step)));

    constexpr double longest = 0.4;
    for (Index i = 0; largest > longest && i < layout.unknowns(); ++i) step[i] *= longest / largest;
    for (int i = 0; i < layout.axial_nodes(); ++i) {
      double& entry = step[layout.filament(i)];
      const double now = x_.values[layout.filament(i)];
      entry = std::clamp(entry, now - (1 + overshoot) / filling, now + overshoot / filling);
    }
    // The equations have another root, at which an overfull tip meets a negative membrane.
    if (change_ < 1e-3) return;
    const Index tip = layout.filament(0);
    step[tip] = std::max(step[tip], x_.values[tip] - 1 / filling);
    for (Index i = 0; i < layout.unknowns(); ++i) {
      if (layout.compartment(i) != Compartment::filament) step[i] = std::min(step[i], x_.values[i]);
    }
  }

  [[nodiscard]] double change_of_totals(const GhostedVector& step) const {
    Totals change = measure_totals(scheme_, {step}, Communicator::self());
    const Parameters& p = scheme_.parameters();
    if (!is_occupied(p, Compartment::bulk)) change.bulk = 0;
    if (!is_occupied(p, Compartment::filament)) change.filament = change.tip = 0;
    if (!is_occupied(p, Compartment::membrane)) change.membrane = change.center = 0;
    return relative_change(change, measure_totals(scheme_, x_, Communicator::self()));
  }

  static PetscErrorCode residual(SNES /*snes*/, Vec x, Vec result, void* context) {
    Newton& self = *static_cast<Newton*>(context);
    return self.guard_.run([&] {
      const State state{petsc::read(x)};
      self.scheme_.freeze_at(state);
      const GhostedVector outflow = filapol::residual(self.scheme_, state);
      if (!std::isfinite(dot(outflow, outflow))) throw NotConverged("Newton's method has diverged");
      petsc::write(outflow, result);
    });
  }

  static PetscErrorCode linearise(SNES /*snes*/, Vec x, Mat /*matrix*/, Mat /*same*/,
                                  void* context) {
    Newton& self = *static_cast<Newton*>(context);
    return self.guard_.run([&] {
      self.x_.values = petsc::read(x);
      self.scheme_.linearise_at(self.x_);
      self.solver_->factorise(0);
    });
  }

  static PetscErrorCode solve(PC pc, Vec outflow, Vec step) {
    Newton* self = nullptr;
    if (const PetscErrorCode code = PCShellGetContext(pc, &self)) return code;
    return self->guard_.run([&] {
      petsc::write(
          newton_step(self->scheme_, *self->solver_, self->x_.values, petsc::read(outflow)), step);
    });
  }

  static PetscErrorCode restrain(SNESLineSearch /*search*/, Vec /*x*/, Vec step, PetscBool* changed,
                                 void* context) {
    Newton& self = *static_cast<Newton*>(context);
    *changed = PETSC_TRUE;
    return self.guard_.run([&] {
      GhostedVector restrained = petsc::read(step);
      self.restrain(restrained);
      petsc::write(restrained, step);
    });
  }

  /// The norms that SNES offers mix units, and volumes that differ by twenty decades.
  static PetscErrorCode judge(SNES /*snes*/, PetscInt /*iteration*/, double /*x*/, double /*step*/,
                              double /*residual*/, SNESConvergedReason* reason, void* context) {
    const Newton& self = *static_cast<Newton*>(context);
    const bool only_rounding = self.change_ < 1e-9 && self.change_ > self.previous_change_ / 2;
    *reason = self.change_ < self.accuracy_ || only_rounding ? SNES_CONVERGED_SNORM_RELATIVE
                                                             : SNES_CONVERGED_ITERATING;
    return 0;
  }

  Discretisation& scheme_;
  double accuracy_;
  State x_;
  std::unique_ptr<LinearSolver> solver_;
  double change_ = std::numeric_limits<double>::infinity();
  double previous_change_ = change_;
  petsc::CallbackGuard guard_;
  petsc::Matrix stand_in_;
  petsc::Nonlinear snes_;
};

}  // namespace

GhostedVector newton_step(const Discretisation& scheme, const LinearSolver& solver,
                          const GhostedVector& x, const GhostedVector& outflow) {
  const GhostedVector weights = protein_weights(scheme);
  const GhostedVector neutral = solver.null_vector();
  GhostedVector step = solver.solve(outflow);
  const double surplus = (dot(weights, x) - 1 - dot(weights, step)) / dot(weights, neutral);
  for (Index i = 0; i < scheme.layout().unknowns(); ++i) step[i] += surplus * neutral[i];
  return step;
}

std::optional<Balance> find_crowded_balance(Discretisation& scheme, State guess,
                                            LinearMethod method, double accuracy) {
  return Newton(scheme, std::move(guess), method, accuracy).run();
}

}  // namespace filapol
