#include "solver/dynamics/time_stepper.h"

#include <cmath>

#include <fmt/format.h>

#include "model/errors.h"

namespace filapol {

using petsc::check;

TimeStepper::TimeStepper(Dynamics& dynamics, std::optional<double> tolerance,
                         std::optional<State> background, double trace)
    : dynamics_(dynamics),
      tolerance_(tolerance),
      background_(std::move(background)),
      trace_(trace),
      bridge_(dynamics.scheme().layout().unknowns()),
      solution_(bridge_.vector()),
      floors_(bridge_.vector()) {
  check(TSCreate(PETSC_COMM_SELF, ts_.put()));
  check(TSSetOptionsPrefix(ts_, petsc::options_prefix));
  check(TSSetType(ts_, TSROSW));
  check(TSRosWSetType(ts_, TSROSW4L));
  check(TSSetSolution(ts_, solution_));
  const petsc::Matrix jacobian =
      bridge_.shell([&](const auto& v) { return dynamics_.multiply(v); });
  check(TSSetIFunction(ts_, nullptr, form_residual, this));
  check(TSSetIJacobian(ts_, jacobian, jacobian, form_jacobian, this));
  SNES snes = nullptr;  // this and the controller belong to the TS
  check(TSGetSNES(ts_, &snes));
  bridge_.make_shell(snes, "time step", [&](const auto& b) { return dynamics_.solve(b); });
  if (dynamics.scheme().is_linear()) check(SNESSetType(snes, SNESKSPONLY));

  TSAdapt controller = nullptr;
  check(TSGetAdapt(ts_, &controller));
  check(TSAdaptSetType(controller, tolerance ? TSADAPTBASIC : TSADAPTNONE));
  check(TSAdaptSetStepLimits(controller, 1e-200, 1e200));
  check(TSSetTolerances(ts_, 0, floors_, tolerance.value_or(1), nullptr));
  check(TSSetMaxStepRejections(ts_, 100));
  check(TSSetMaxSNESFailures(ts_, -1));
  check(TSSetErrorIfStepFails(ts_, PETSC_FALSE));
  check(TSSetMaxTime(ts_, 1e200));
  check(TSSetExactFinalTime(ts_, TS_EXACTFINALTIME_STEPOVER));
  check(TSSetFromOptions(ts_));
}

void TimeStepper::set_tolerance(double tolerance) {
  tolerance_ = tolerance;
  check(TSSetTolerances(ts_, 0, floors_, tolerance, nullptr));
}

PetscErrorCode TimeStepper::form_residual(TS ts, double /*time*/, Vec x, Vec slope, Vec result,
                                          void* context) {
  TimeStepper& self = *static_cast<TimeStepper*>(context);
  return self.bridge_.run([&] {
    check(TSGetTimeStep(ts, &self.attempted_));
    self.bridge_.write(self.dynamics_.rate({self.bridge_.read(x)}), result);
    check(VecAYPX(result, -1, slope));
  });
}

PetscErrorCode TimeStepper::form_jacobian(TS /*ts*/, double /*time*/, Vec x, Vec /*slope*/,
                                          double shift, Mat /*J*/, Mat /*P*/, void* context) {
  TimeStepper& self = *static_cast<TimeStepper*>(context);
  return self.bridge_.run([&] { self.dynamics_.factorise({self.bridge_.read(x)}, shift); });
}

void TimeStepper::step(Trajectory& trajectory, double until) {
  const double left = until - trajectory.time;
  const bool cut_short = trajectory.step * (1 + 1e-9) >= left;
  bridge_.write(trajectory.x.values, solution_);
  bridge_.write(floors(trajectory.x), floors_);
  if (trajectory.time != reached_) check(TSRestartStep(ts_));
  check(TSSetTime(ts_, trajectory.time));
  check(TSSetTimeStep(ts_, cut_short ? left : trajectory.step));
  const PetscErrorCode code = TSStep(ts_);
  if (code == PETSC_ERR_FP) {
    throw Unsolvable(fmt::format(
        "at t = {:g} s the cell still changes, but too slowly against its fastest rates for "
        "double precision to follow. End sooner, or use solve for the steady state.",
        trajectory.time));
  }
  bridge_.check_with_callbacks(code);

  TSConvergedReason reason{};
  double next = 0;
  check(TSGetConvergedReason(ts_, &reason));
  check(TSGetTimeStep(ts_, &next));
  if (reason < 0 || trajectory.time + attempted_ == trajectory.time) {
    throw Unsolvable(fmt::format(
        "no time step succeeds at t = {:g} s. Try a looser --tolerance, and no PETSc options.",
        trajectory.time));
  }
  trajectory.x.values = bridge_.read(solution_);
  reached_ = trajectory.time = attempted_ == left ? until : trajectory.time + attempted_;
  trajectory.step = attempted_ == left ? std::max(next, trajectory.step) : next;
  check(TSMonitor(ts_, steps_++, trajectory.time, solution_));
}

bool TimeStepper::cannot_tell_apart(const State& x, const State& y) const {
  if (!tolerance_) return false;
  const double share = std::max(0.01, 1e-12 / *tolerance_);  // rounding leaves that much
  const GhostedVector errors = floors(y);
  for (const Index i : errors.indices()) {
    const double allowed = errors[i] + *tolerance_ * std::abs(y.values[i]);
    if (!(std::abs(x.values[i] - y.values[i]) <= share * allowed)) return false;
  }
  return true;
}

GhostedVector TimeStepper::floors(const State& x) const {
  GhostedVector errors = dynamics_.typical_sizes(background_ ? *background_ : x, trace_);
  for (const Index i : errors.indices())
    errors[i] = tolerance_.value_or(1) * (errors[i] + (background_ ? background_->values[i] : 0));
  return errors;
}

}  // namespace filapol
