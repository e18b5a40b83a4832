#include "solver/transient/propagator.h"

#include <cmath>

namespace filapol {

MatrixExponential::MatrixExponential(Dynamics& dynamics, Disturbance disturbance)
    : dynamics_(dynamics), disturbance_(std::move(disturbance)) {
  // Long after the cell has relaxed, the shift would be too small to make the Jacobian regular.
  disturbance_.first_time =
      std::fmin(disturbance_.first_time, 10 * relaxation_time(dynamics.scheme().cell()));
}

double MatrixExponential::start_of(int window) const {
  return disturbance_.first_time * std::pow(KrylovWindow::ratio, window);
}

const KrylovWindow* MatrixExponential::window(int number) {
  auto [entry, is_new] = windows_.try_emplace(number);
  std::optional<KrylovWindow>& window = entry->second;
  if (is_new && is_wanted_) window = KrylovWindow::build(dynamics_, disturbance_, start_of(number));
  return window ? &*window : nullptr;
}

void MatrixExponential::give_up() {
  is_wanted_ = false;
  windows_.clear();
}

std::optional<Eigen::VectorXd> MatrixExponential::at(double time) {
  if (disturbance_.start.isZero(0)) return disturbance_.output(disturbance_.start);
  const int number = int(std::floor(std::log(time / start_of(0)) / std::log(KrylovWindow::ratio)));
  for (int earlier = 0; earlier < number; ++earlier) {
    if (window(earlier) == nullptr) return std::nullopt;
    if (window(earlier)->has_faded()) return disturbance_.output(0 * disturbance_.start);
  }
  if (window(number) == nullptr) return std::nullopt;
  return window(number)->at(time);
}

Disturbance departure_from(const State& steady, const State& start, const Dynamics& dynamics,
                           double tolerance, double first_time) {
  const auto means = [&dynamics](const State& x, double trace) -> Eigen::VectorXd {
    return as_vector(dynamics.typical_sizes(x, trace));
  };
  // The tolerance is relaxed for a compartment that ends all but empty, but not for one that fills.
  const Eigen::VectorXd with_trace = means(steady, Dynamics::trace_amount);
  const Eigen::VectorXd excused =
      (with_trace.array() > 1e3 * means(steady, 0).array()).select(with_trace, 0);
  const auto sizes_of = [=](const State& x) -> Eigen::VectorXd {
    return as_vector(x.values).cwiseAbs() + means(x, 1e-100) + excused;
  };
  const Eigen::VectorXd steady_sizes = sizes_of(steady);
  return {.start = as_vector(start.values) - as_vector(steady.values),
          .weights = chi_squared_weights(dynamics, start, steady),
          // A single node may err ten times as much.
          .sizes = [=](const Eigen::VectorXd& departure) -> Eigen::VectorXd {
            const State now = as_state(as_vector(steady.values) + departure);
            return 10 * sizes_of(now).cwiseMin(steady_sizes);
          },
          .tolerance = tolerance,
          .first_time = first_time,
          // A basis that fails at this size has cost little beside the steps that then follow.
          .most_vectors = 120};
}

Eigen::VectorXd Propagator::at(double time) {
  if (std::optional<Eigen::VectorXd> state = exponential_.at(time)) return *std::move(state);
  return exponential_.disturbance().output(by_steps(time));
}

Eigen::VectorXd Propagator::by_steps(double time) {
  const Disturbance& disturbance = exponential_.disturbance();
  if (!stepper_) stepper_.emplace(dynamics_, disturbance.tolerance, background_);
  if (!trajectory_ || trajectory_->time > time) {
    trajectory_ = {as_state(disturbance.start), 0,
                   first_step(dynamics_.scheme().cell(), disturbance.first_time)};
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
