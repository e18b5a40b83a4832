#include "solver/transient/propagator.h"

namespace filapol {

Eigen::VectorXd Propagator::at(double time) {
  if (std::optional<Eigen::VectorXd> state = exponential_.at(time)) return *std::move(state);
  return exponential_.disturbance().probed(by_steps(time));
}

Eigen::VectorXd Propagator::by_steps(double time) {
  const Disturbance& disturbance = exponential_.disturbance();
  if (!stepper_) stepper_.emplace(dynamics_, disturbance.tolerance, background_);
  if (!trajectory_ || trajectory_->time > time) {
    trajectory_ = {as_state(disturbance.start), 0,
                   first_step(dynamics_.scheme().parameters(), disturbance.first_time)};
  }
  const auto norm = [&](const auto& x) {
    return std::sqrt(disturbance.weights.dot(x.cwiseAbs2()));
  };
  const double faded = disturbance.negligible() * norm(disturbance.start);
  while (trajectory_->time + trajectory_->step < time) {
    if (norm(as_vector(trajectory_->x.values)) < faded) return 0 * disturbance.start;
    stepper_->step(*trajectory_, INFINITY);
  }
  Trajectory last = *trajectory_;
  while (last.time < time) stepper_->step(last, time);
  return as_vector(last.x.values);
}

}  // namespace filapol
