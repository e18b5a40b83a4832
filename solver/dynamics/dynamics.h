#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "solver/dynamics/mass_matrix.h"
#include "solver/linear/linear_solver.h"

namespace filapol {

/// Views the vector of a single process as an Eigen vector.
inline auto as_vector(const GhostedVector& v) {
  return Eigen::VectorXd::Map(v.data(), v.range().size());
}

inline State as_state(const Eigen::Ref<const Eigen::VectorXd>& v) {
  State x{GhostedVector({0, int(v.size())})};
  std::ranges::copy(v, x.values.data());
  return x;
}

/// The scheme on one mesh and one process as an ordinary differential equation,
///
///     ∂t x = rate(x) = −M⁻¹ R(x).
///
/// With exclusion M depends on x, which a Rosenbrock method allows only in this form.
class Dynamics {
 public:
  /// A species with less than this share of its protein is all but empty.
  static constexpr double trace_amount = 1e-9;

  explicit Dynamics(Discretisation scheme);
  // Its solver refers to its scheme.
  Dynamics(const Dynamics&) = delete;
  Dynamics& operator=(const Dynamics&) = delete;

  [[nodiscard]] const Discretisation& scheme() const { return scheme_; }
  /// The protein that each volume holds for a value of 1.
  [[nodiscard]] const GhostedVector& weights() const { return mass_.lumped(); }

  [[nodiscard]] GhostedVector rate(const State& x);
  [[nodiscard]] Totals totals(const State& x, bool with_dissipation);
  /// For each unknown, the mean value of its species after it has gained a `trace`, as a share of
  /// the most that it could hold. An error that is small against this is negligible.
  [[nodiscard]] GhostedVector typical_sizes(const State& x, double trace) const;

  /// Prepares `multiply` and `solve` for the matrix  shift − ∂ rate / ∂x = M⁻¹ (shift · M + J).
  void factorise(const State& x, double shift);
  /// The same at a steady state, which suits the scheme of any harmonic.
  void factorise_at_rest(const State& x, double shift);
  [[nodiscard]] GhostedVector multiply(const GhostedVector& v) const {
    return factorised_mass_.solve(solver_.value().multiply(v));
  }
  [[nodiscard]] GhostedVector solve(const GhostedVector& b) {
    return solver_.value().solve(factorised_mass_.multiply(b));
  }

 private:
  /// −∂t x on the filament, as the filament's local solution takes it.
  [[nodiscard]] GhostedVector sources_at(const State& x);
  [[nodiscard]] LinearSolver& solver();

  Discretisation scheme_;
  MassMatrix mass_, factorised_mass_;
  /// The last state of a nonlinear scheme, and its rate. A time step asks for that more than once.
  std::optional<std::pair<GhostedVector, GhostedVector>> last_;
  std::optional<LinearSolver> solver_;  ///< made by the first factorisation
};

}  // namespace filapol
