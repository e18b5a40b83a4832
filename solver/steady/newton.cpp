#include "solver/steady/newton.h"

#include <algorithm>
#include <cmath>

#include "model/reachability.h"
#include "solver/scheme/measure.h"
#include "solver/scheme/residual_jacobian.h"
#include "solver/scheme/states.h"

namespace filapol {
namespace {

using petsc::check;

/// A coarse mesh may overshoot the bounds of the occupancy by a little.
constexpr double overshoot = 0.05;

/// A species with less than this share of its protein has been used up.
constexpr double exhausted = 1e-40;

class Newton {
 public:
  Newton(const Discretisation& scheme, State guess, LinearMethod method, NewtonGoal goal)
      : scheme_(scheme),
        goal_(goal),
        x_(std::move(guess)),
        constraints_(scheme, x_),
        solver_(std::make_unique<LinearSolver>(method, scheme, Communicator::self(),
                                               constraints_.pins())),
        bridge_(scheme.layout().unknowns() + constraints_.size()) {
    check(SNESCreate(PETSC_COMM_SELF, snes_.put()));
    check(SNESSetOptionsPrefix(snes_, petsc::options_prefix));
    check(SNESSetType(snes_, SNESNEWTONLS));
    const petsc::Matrix jacobian = bridge_.shell([this](const GhostedVector& v) {
      return constraints_.bordered(solver_->multiply(v), v, *solver_, false);
    });
    bridge_.make_shell(snes_, "bordered system",
                       [this](const GhostedVector& r) { return constraints_.solve(r, *solver_); });
    check(SNESSetFunction(snes_, nullptr, form_residual, this));
    check(SNESSetJacobian(snes_, jacobian, jacobian, form_jacobian, this));
    check(SNESSetConvergenceTest(snes_, test_convergence, this, nullptr));
    check(SNESSetTolerances(snes_, 0, 0, 0, 40, -1));
    SNESLineSearch search = nullptr;  // belongs to the SNES
    check(SNESGetLineSearch(snes_, &search));
    check(SNESLineSearchSetType(search, SNESLINESEARCHBASIC));
    check(SNESLineSearchSetPreCheck(search, damp, this));
    if (petsc::has_option("snes_")) check(SNESSetFromOptions(snes_));
  }

  std::optional<Balance> run() {
    const petsc::Vector solution = bridge_.vector();
    clear_empty_species();
    x_.values.end_at(scheme_.layout().unknowns() + constraints_.size());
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
    clear_empty_species();
    return Balance{std::move(x_), std::max(error(), 4 * std::numeric_limits<double>::epsilon()),
                   std::move(solver_), std::move(constraints_)};
  }

 private:
  [[nodiscard]] bool is_empty(int species, double amount) const {
    return !occupied_[species] ||
           (!is_first_order(cell_) && amount < exhausted * cell_.most_of(species));
  }

  /// What the last step has left. Near a root, each step shrinks at least as the one before.
  [[nodiscard]] double error() const {
    const bool is_converging = change_ < previous_change_ && previous_change_ < small_change;
    return is_converging ? change_ * change_ / previous_change_ : change_;
  }

  /// Where the steady state has no protein, the iterates only approach zero.
  void clear_empty_species() {
    const std::vector<double> amounts = amounts_in(x_, scheme_);
    scheme_.for_each_volume([&](int species, Index i, double /*size*/) {
      if (is_empty(species, std::abs(amounts[species]))) x_.values[i] = 0;
    });
  }

  [[nodiscard]] double change_of_totals(const GhostedVector& step) const {
    const Totals totals = measure_amounts(scheme_, x_, Communicator::self());
    Totals change = measure_amounts(scheme_, {step}, Communicator::self());
    for (int n = 0; n < std::ssize(occupied_); ++n) {
      if (is_empty(n, std::abs(totals.species[n].amount) + std::abs(change.species[n].amount)))
        change.species[n] = {};
    }
    return relative_change(change, totals);
  }

  /// Shortens a step that would change an occupancy much, and keeps each within its bounds. Returns
  /// the largest change that the step had.
  double keep_within_capacity(GhostedVector& step, double change) const {
    const Layout& layout = scheme_.layout();
    const double filling = occupancy_per_density(cell_) * scheme_.scale(cell_.crowded);
    double largest = 0;
    for (int i = 0; i < layout.row_count(); ++i)
      largest = std::max(largest, filling * std::abs(step[layout.at(cell_.crowded, i, 0)]));
    change = std::max(largest, change);

    constexpr double longest = 0.4;
    for (Index i = 0; largest > longest && i < layout.unknowns(); ++i) step[i] *= longest / largest;
    for (int i = 0; i < layout.row_count(); ++i) {
      double& entry = step[layout.at(cell_.crowded, i, 0)];
      const double now = x_.values[layout.at(cell_.crowded, i, 0)];
      // The equations have another root, at which an overfull tip meets a negative membrane.
      const double fullest =
          layout.axial_node(i) == 0 && change >= small_change ? 1 : 1 + overshoot;
      entry = std::clamp(entry, now - fullest / filling, now + overshoot / filling);
    }
    return change;
  }

  GhostedVector damped(GhostedVector step) {
    previous_change_ = std::exchange(change_, change_of_totals(step));
    if (has_exclusion(cell_)) change_ = keep_within_capacity(step, change_);
    if (std::isinf(previous_change_) && change_ > goal_.reach)
      throw NotConverged("the guess is not near a root");
    if (change_ < small_change) return step;
    scheme_.for_each_volume([&](int species, Index i, double /*size*/) {
      if (!has_exclusion(cell_) || species != cell_.crowded)
        step[i] = std::min(step[i], x_.values[i]);
    });
    return step;
  }

  static PetscErrorCode form_residual(SNES /*snes*/, Vec x, Vec result, void* context) {
    Newton& self = *static_cast<Newton*>(context);
    return self.bridge_.run([&] {
      const State state{self.bridge_.read(x)};
      const GhostedVector r = self.constraints_.bordered(residual(self.scheme_, state),
                                                         state.values, *self.solver_, true);
      if (!std::isfinite(dot(r, r))) throw NotConverged("Newton's method has diverged");
      self.bridge_.write(r, result);
    });
  }

  static PetscErrorCode form_jacobian(SNES /*snes*/, Vec x, Mat /*J*/, Mat /*P*/, void* context) {
    Newton& self = *static_cast<Newton*>(context);
    return self.bridge_.run(
        [&] { self.solver_->factorise(jacobian_at(self.scheme_, {self.bridge_.read(x)}), 0); });
  }

  static PetscErrorCode damp(SNESLineSearch /*search*/, Vec x, Vec step, PetscBool* changed,
                             void* context) {
    Newton& self = *static_cast<Newton*>(context);
    *changed = PETSC_TRUE;
    return self.bridge_.run([&] {
      self.x_.values = self.bridge_.read(x);
      self.bridge_.write(self.damped(self.bridge_.read(step)), step);
    });
  }

  /// The norms that SNES offers mix units, and volumes that differ by twenty decades.
  static PetscErrorCode test_convergence(SNES snes, PetscInt /*iteration*/, double /*x*/,
                                         double /*step*/, double /*residual*/,
                                         SNESConvergedReason* reason, void* context) {
    const Newton& self = *static_cast<Newton*>(context);
    const bool only_rounding = self.change_ < 1e-9 && self.change_ > self.previous_change_ / 2;
    *reason = self.error() < self.goal_.accuracy || only_rounding ? SNES_CONVERGED_SNORM_RELATIVE
                                                                  : SNES_CONVERGED_ITERATING;
    // Near the root, the last factorisation serves for as long as the steps shrink quickly.
    const bool keeps_factors = self.change_ < 1e-4 && self.change_ < self.previous_change_ / 100;
    return SNESSetLagJacobian(snes, keeps_factors ? -1 : 1);
  }

  /// Steps below this are not projected, since the root itself may overshoot zero in a tail.
  static constexpr double small_change = 1e-3;

  const Discretisation& scheme_;
  const Cell& cell_ = scheme_.cell();
  NewtonGoal goal_;
  std::vector<bool> occupied_ = occupied_species(cell_);
  State x_;
  Constraints constraints_;
  std::unique_ptr<LinearSolver> solver_;
  double change_ = std::numeric_limits<double>::infinity();
  double previous_change_ = change_;
  petsc::Bridge bridge_;
  petsc::Owner<SNES, SNESDestroy> snes_;
};

}  // namespace

std::optional<Balance> find_root(const Discretisation& scheme, State guess, LinearMethod method,
                                 NewtonGoal goal) {
  return Newton(scheme, std::move(guess), method, goal).run();
}

}  // namespace filapol
