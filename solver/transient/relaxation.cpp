#include "solver/transient/relaxation.h"

namespace filapol {
namespace {

/// A basis that fails at this size has cost a small part of the steps that then follow.
constexpr int most_vectors = 120;

Disturbance departure_from(const State& steady, const State& start, const Dynamics& dynamics,
                           double tolerance, double first_time) {
  const auto means = [&dynamics](const State& x, double trace) -> Eigen::VectorXd {
    return as_vector(dynamics.typical_sizes(x, trace));
  };
  // Only a compartment that ends all but empty is excused, not one that has yet to fill.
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
          .most_vectors = most_vectors};
}

}  // namespace

Relaxation::Relaxation(Dynamics& dynamics, const State& start, const State& steady,
                       double tolerance, double first_time)
    : steady_(as_vector(steady.values)),
      departure_(dynamics, departure_from(steady, start, dynamics, tolerance, first_time)) {}

std::optional<State> Relaxation::at(double time) {
  const std::optional<Eigen::VectorXd> departure = departure_.at(time);
  if (!departure) return std::nullopt;
  return as_state(steady_ + *departure);
}

}  // namespace filapol
