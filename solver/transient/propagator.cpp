#include "solver/transient/propagator.h"

#include <cmath>

namespace filapol {

MatrixExponential::MatrixExponential(Dynamics& symmetric, Disturbance disturbance)
    : symmetric_(symmetric),
      disturbance_(std::move(disturbance)),
      relaxed_(10 * relaxation_time(symmetric.scheme().cell())) {
  // Long after that, the shift would be too small to make the Jacobian regular.
  disturbance_.first_window.from = std::fmin(disturbance_.first_window.from, relaxed_);
}

const KrylovWindow* MatrixExponential::window(int number) {
  auto [entry, is_new] = windows_.try_emplace(number);
  std::optional<KrylovWindow>& window = entry->second;
  if (is_new && is_wanted_) {
    std::optional<Dynamics> own;  // too large to keep for each of many harmonics
    if (disturbance_.harmonic != Harmonic{})
      own.emplace(symmetric_.scheme().in(disturbance_.harmonic));
    window = KrylovWindow::build(own ? *own : symmetric_, disturbance_,
                                 disturbance_.first_window.shifted(number));
  }
  return window ? &*window : nullptr;
}

void MatrixExponential::give_up() {
  is_wanted_ = false;
  windows_.clear();
}

std::optional<Eigen::VectorXd> MatrixExponential::at(double time) {
  if (disturbance_.start.isZero(0)) return disturbance_.output(disturbance_.start);
  const Window& first = disturbance_.first_window;
  const auto number_at = [&](double moment) {
    return int(std::floor(std::log(moment / first.from) / std::log(first.ratio)));
  };
  const int number = number_at(time);
  for (int earlier = number_at(std::fmin(relaxed_, time)); earlier < number; ++earlier) {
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
          .first_window = {first_time},
          // A basis that fails at this size has cost little beside the steps that then follow.
          .most_vectors = 120,
          .steady = as_vector(steady.values)};
}

Eigen::VectorXd Propagator::at(double time) {
  if (std::optional<Eigen::VectorXd> state = exponential_.at(time)) return *std::move(state);
  return exponential_.disturbance().output(by_steps(time));
}

Propagator::Steps::Steps(const Discretisation& symmetric, const Disturbance& disturbance,
                         const State& background)
    : dynamics(symmetric.in(disturbance.harmonic)),
      stepper(
          dynamics, disturbance.tolerance, background,
          Dynamics::trace_amount * as_vector(dynamics.weights()).dot(disturbance.start.cwiseAbs())),
      moments{{as_state(disturbance.start), 0,
               first_step(symmetric.cell(), disturbance.first_window.from)}} {}

Eigen::VectorXd Propagator::by_steps(double time) {
  const Disturbance& disturbance = exponential_.disturbance();
  if (!steps_) steps_ = std::make_unique<Steps>(symmetric_.scheme(), disturbance, background_);
  auto& [dynamics, stepper, moments] = *steps_;
  while (moments.back().time > time) moments.pop_back();
  const auto norm = [&](const auto& x) {
    return std::sqrt(disturbance.weights.dot(x.cwiseAbs2()));
  };
  const double faded = disturbance.negligible() * norm(disturbance.start);
  while (moments.back().time + moments.back().step < time) {
    if (norm(as_vector(moments.back().x.values)) < faded) return 0 * disturbance.start;
    if (moments.size() == 1 || moments.back().time > std::max(2 * moments[moments.size() - 2].time,
                                                              disturbance.first_window.from))
      moments.push_back(moments.back());
    stepper.step(moments.back(), INFINITY);
  }
  Trajectory last = moments.back();
  while (last.time < time) stepper.step(last, time);
  return as_vector(last.x.values);
}

}  // namespace filapol
