#include "solver/transient/propagator.h"

#include "model/groups.h"

namespace filapol {
namespace {

/// The error of a window varies at random from mesh to mesh, which extrapolation would magnify.
constexpr double krylov_margin = 0.1;

}  // namespace

Propagator::Propagator(Dynamics& dynamics, Setup setup)
    : dynamics_(dynamics), setup_(std::move(setup)) {
  // Long after all is over, a shift would be too small to make the Jacobian regular.
  setup_.first_time =
      std::fmin(setup_.first_time, 10 * relaxation_time(dynamics.scheme().parameters()));
}

const KrylovWindow* Propagator::window(int number) {
  auto [entry, is_new] = windows_.try_emplace(number);
  std::optional<KrylovWindow>& window = entry->second;
  if (is_new && !petsc::has_option("ts_")) {
    window = KrylovWindow::build(dynamics_, setup_,
                                 setup_.first_time * std::pow(KrylovWindow::ratio, number),
                                 krylov_margin * setup_.tolerance);
    if (window && setup_.probe.size() > 0) window->keep_only(setup_.probe);
  }
  return window ? &*window : nullptr;
}

Eigen::VectorXd Propagator::at(double time) {
  if (setup_.start.isZero(0)) return probed(setup_.start);
  const int number =
      int(std::floor(std::log(time / setup_.first_time) / std::log(KrylovWindow::ratio)));
  for (int earlier = 0; earlier < number; ++earlier) {
    const double end = setup_.first_time * std::pow(KrylovWindow::ratio, earlier + 1);
    if (window(earlier) == nullptr) return by_steps(time);
    if (window(earlier)->decay(end) < krylov_margin * setup_.tolerance)
      return probed(0 * setup_.start);
  }
  return window(number) != nullptr ? window(number)->at(time) : by_steps(time);
}

Eigen::VectorXd Propagator::by_steps(double time) {
  const auto values = [&](Trajectory& of) {
    return Eigen::VectorXd::Map(of.x.values.data(), setup_.start.size());
  };
  if (!stepper_) stepper_.emplace(dynamics_, setup_.tolerance);
  if (!trajectory_ || trajectory_->time > time) {
    const State x{GhostedVector(dynamics_.weights().range())};
    trajectory_ = {x, 0, first_step(dynamics_.scheme().parameters(), setup_.first_time)};
    values(*trajectory_) = setup_.start;
  }
  const double negligible =
      std::pow(krylov_margin * setup_.tolerance, 2) * setup_.weights.dot(setup_.start.cwiseAbs2());
  while (trajectory_->time + trajectory_->step < time) {
    if (setup_.weights.dot(values(*trajectory_).cwiseAbs2()) < negligible)
      return probed(0 * setup_.start);
    stepper_->step(*trajectory_, INFINITY);
  }
  Trajectory last = *trajectory_;
  while (last.time < time) stepper_->step(last, time);
  return probed(values(last));
}

Eigen::VectorXd Propagator::probed(const Eigen::VectorXd& state) const {
  return setup_.probe.size() > 0 ? Eigen::VectorXd::Constant(1, setup_.probe.dot(state)) : state;
}

}  // namespace filapol
