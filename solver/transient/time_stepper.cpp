#include "solver/transient/time_stepper.h"

#include <array>
#include <cmath>
#include <stdexcept>

#include <fmt/format.h>

#include "solver/runtime/petsc.h"

namespace filapol {

using petsc::check;

class TimeStepper::Engine {
 public:
  Engine(Dynamics& dynamics, std::optional<double> tolerance)
      : dynamics_(dynamics), tolerance_(tolerance) {
    const Index size = dynamics.scheme().layout().unknowns();
    check(VecCreateSeq(PETSC_COMM_SELF, size, solution_.put()), "VecCreateSeq");
    check(VecDuplicate(solution_, floors_.put()), "VecDuplicate");
    check(TSCreate(PETSC_COMM_SELF, ts_.put()), "TSCreate");
    check(TSSetOptionsPrefix(ts_, petsc::options_prefix), "TSSetOptionsPrefix");
    check(TSSetType(ts_, TSROSW), "TSSetType");
    check(TSRosWSetType(ts_, TSROSW4L), "TSRosWSetType");
    check(TSSetSolution(ts_, solution_), "TSSetSolution");
    check(TSSetIFunction(ts_, nullptr, residual, this), "TSSetIFunction");
    SNES nonlinear = nullptr;  // this and the controller belong to the TS
    check(TSGetSNES(ts_, &nonlinear), "TSGetSNES");
    stand_in_ = petsc::solve_linear_systems_with(nonlinear, size, solve, this);
    check(TSSetIJacobian(ts_, stand_in_, stand_in_, linearise, this), "TSSetIJacobian");

    TSAdapt controller = nullptr;
    check(TSGetAdapt(ts_, &controller), "TSGetAdapt");
    check(TSAdaptSetType(controller, tolerance ? TSADAPTBASIC : TSADAPTNONE), "TSAdaptSetType");
    check(TSAdaptSetStepLimits(controller, 1e-200, 1e200), "TSAdaptSetStepLimits");
    check(TSSetTolerances(ts_, 0, floors_, tolerance.value_or(1), nullptr), "TSSetTolerances");
    check(TSSetMaxStepRejections(ts_, 100), "TSSetMaxStepRejections");
    check(TSSetMaxSNESFailures(ts_, -1), "TSSetMaxSNESFailures");
    check(TSSetErrorIfStepFails(ts_, PETSC_FALSE), "TSSetErrorIfStepFails");
    check(TSSetMaxTime(ts_, 1e200), "TSSetMaxTime");
    check(TSSetExactFinalTime(ts_, TS_EXACTFINALTIME_STEPOVER), "TSSetExactFinalTime");
    check(TSSetFromOptions(ts_), "TSSetFromOptions");
  }

  void step(Trajectory& trajectory, double until) {
    const double left = until - trajectory.time;
    const bool cut_short = trajectory.step * (1 + 1e-9) >= left;
    petsc::write(trajectory.x.values, solution_);
    petsc::write(floors(trajectory.x), floors_);
    check(TSSetTime(ts_, 0),
          "TSSetTime");  // nothing depends on it, and so no step is lost to rounding
    check(TSSetTimeStep(ts_, cut_short ? left : trajectory.step), "TSSetTimeStep");
    const PetscErrorCode code = TSStep(ts_);
    if (code == PETSC_ERR_FP) {
      throw std::runtime_error(fmt::format(
          "at t = {:g} s the cell still changes, but too slowly against its fastest rates for "
          "double precision to follow. End sooner, or use solve for the steady state.",
          trajectory.time));
    }
    guard_.check(code, "TSStep");

    TSConvergedReason reason{};
    double taken = 0;
    double next = 0;
    check(TSGetConvergedReason(ts_, &reason), "TSGetConvergedReason");
    check(TSGetTime(ts_, &taken), "TSGetTime");
    check(TSGetTimeStep(ts_, &next), "TSGetTimeStep");
    if (reason < 0 || trajectory.time + taken == trajectory.time) {
      throw std::runtime_error(fmt::format(
          "no time step succeeds at t = {:g} s. Try a looser --tolerance, and no PETSc options.",
          trajectory.time));
    }
    trajectory.x.values = petsc::read(solution_);
    trajectory.time = taken == left ? until : trajectory.time + taken;
    trajectory.step = taken == left ? std::max(next, trajectory.step) : next;
    check(TSMonitor(ts_, steps_++, trajectory.time, solution_), "TSMonitor");
  }

  [[nodiscard]] bool cannot_tell_apart(const State& x, const State& y) const {
    if (!tolerance_) return false;
    const double share = std::max(0.01, 1e-12 / *tolerance_);  // rounding leaves that much
    const GhostedVector errors = floors(y);
    for (Index i = 0; i < errors.range().end; ++i) {
      const double allowed = errors[i] + *tolerance_ * std::abs(y.values[i]);
      if (!(std::abs(x.values[i] - y.values[i]) <= share * allowed)) return false;
    }
    return true;
  }

 private:
  /// An error that is small against the mean of its compartment does not count, and neither does
  /// one in a compartment that is all but empty.
  [[nodiscard]] GhostedVector floors(const State& x) const {
    const Layout& layout = dynamics_.scheme().layout();
    std::array<double, 3> amounts{1e-9, 1e-9, 1e-9};
    std::array<double, 3> sizes{};
    for (Index i = 0; i < layout.unknowns(); ++i) {
      const auto place = std::size_t(layout.compartment(i));
      amounts[place] += dynamics_.weights()[i] * std::abs(x.values[i]);
      sizes[place] += dynamics_.weights()[i];
    }
    GhostedVector errors(layout.ghosted());
    for (Index i = 0; i < layout.unknowns(); ++i) {
      const auto place = std::size_t(layout.compartment(i));
      errors[i] = tolerance_.value_or(1) * amounts[place] / sizes[place];
    }
    return errors;
  }

  static PetscErrorCode residual(TS /*ts*/, double /*time*/, Vec x, Vec slope, Vec result,
                                 void* context) {
    Engine& self = *static_cast<Engine*>(context);
    return self.guard_.run([&] {
      petsc::write(self.dynamics_.rate({petsc::read(x)}), result);
      check(VecAYPX(result, -1, slope), "VecAYPX");
    });
  }

  static PetscErrorCode linearise(TS /*ts*/, double /*time*/, Vec x, Vec /*slope*/, double shift,
                                  Mat /*matrix*/, Mat /*same*/, void* context) {
    Engine& self = *static_cast<Engine*>(context);
    return self.guard_.run([&] { self.dynamics_.factorise({petsc::read(x)}, shift); });
  }

  static PetscErrorCode solve(PC pc, Vec right_side, Vec result) {
    Engine* self = nullptr;
    if (const PetscErrorCode code = PCShellGetContext(pc, &self)) return code;
    return self->guard_.run(
        [&] { petsc::write(self->dynamics_.solve(petsc::read(right_side)), result); });
  }

  Dynamics& dynamics_;
  std::optional<double> tolerance_;
  petsc::CallbackGuard guard_;
  petsc::Vector solution_, floors_;
  petsc::Matrix stand_in_;
  petsc::Integrator ts_;
  int steps_ = 0;
};

TimeStepper::TimeStepper(Dynamics& dynamics, std::optional<double> tolerance)
    : engine_(std::make_unique<Engine>(dynamics, tolerance)) {}

TimeStepper::~TimeStepper() = default;

void TimeStepper::step(Trajectory& trajectory, double until) { engine_->step(trajectory, until); }

bool TimeStepper::cannot_tell_apart(const State& x, const State& y) const {
  return engine_->cannot_tell_apart(x, y);
}

}  // namespace filapol
