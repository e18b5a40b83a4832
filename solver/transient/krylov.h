#pragma once

#include <cmath>
#include <functional>
#include <optional>

#include <Eigen/Core>

#include "solver/dynamics/dynamics.h"
#include "solver/transient/ritz_expansion.h"

namespace filapol {

/// The times that one Krylov basis serves.
struct Window {
  double from{};
  double ratio = 256;  ///< its end over its start

  [[nodiscard]] double to() const { return ratio * from; }
  /// The window that comes so many after this one, or before it.
  [[nodiscard]] Window shifted(int count) const { return {from * std::pow(ratio, count), ratio}; }
  bool operator==(const Window&) const = default;
};

/// A state that fades under linear dynamics, and how closely it is to be followed.
struct Disturbance {
  Eigen::VectorXd start;
  Eigen::VectorXd weights;  ///< ‖x‖² is Σ weights · x². The tolerance is relative to ‖start‖.
  /// If this is given, the tolerance also holds at each node, relative to the size that it returns
  /// for the disturbance as a window opens.
  std::function<Eigen::VectorXd(const Eigen::VectorXd&)> sizes;
  double tolerance{};
  Window first_window{};   ///< the times that are likely to be asked for
  int most_vectors = 350;  ///< the largest Krylov basis to try
  Harmonic harmonic = {};
  /// In the symmetric harmonic, the steady state, if the start holds no protein in all. What
  /// rounding adds of that is then taken out. It would grow with each vector, and make the result
  /// noisy.
  Eigen::VectorXd steady = {};
  /// If this linear map is set, only what it gives of the state is wanted.
  std::function<Eigen::VectorXd(const Eigen::VectorXd&)> observe;
  /// Whether that is one smooth mean of the state, and the tolerance its absolute error. Such a
  /// mean needs less than half the vectors.
  bool observes_mean = false;

  [[nodiscard]] Eigen::VectorXd output(const Eigen::VectorXd& state) const {
    return observe ? observe(state) : state;
  }
  /// A window's error varies at random from mesh to mesh, which extrapolation would magnify. So it
  /// is held to this part of the tolerance.
  [[nodiscard]] double negligible() const { return 0.1 * tolerance; }
};

/// The weights of the χ² distance, in which the departure from a steady state can only shrink. They
/// are 1 / density, for the larger of the two states at each node. Both hold all the protein,
/// of which a disturbance moves this `share`.
Eigen::VectorXd chi_squared_weights(const Dynamics& dynamics, const State& start,
                                    const State& steady, double share = 1);

/// exp(−t A) x for linear dynamics, A = M⁻¹ J, at every t in a window, from one factorisation.
///
/// This is shift-and-invert Arnoldi (Moret & Novati, 2004; van den Eshof & Hochbruck, 2006). With
/// an orthonormal basis V of the Krylov space of B = σ (σ + A)⁻¹ and x, and H = Vᵀ B V,
///
///     exp(−t A) x ≈ ‖x‖ V exp(−t σ (H⁻¹ − I)) e₁.
///
/// How fast that converges does not depend on the mesh. It is slow for waves that motors carry.
class KrylovWindow {
 public:
  /// The dynamics must be those of the disturbance's harmonic. Gives nothing if no basis of the
  /// size allowed meets the tolerance.
  static std::optional<KrylovWindow> build(Dynamics& dynamics, const Disturbance& disturbance,
                                           Window window);

  /// The disturbance's `output` at a time in the window.
  [[nodiscard]] Eigen::VectorXd at(double time) const { return basis_ * expansion_.at(time); }

  /// Whether the disturbance is negligible by the window's end.
  [[nodiscard]] bool has_faded() const { return has_faded_; }

 private:
  KrylovWindow(Eigen::MatrixXd basis, RitzExpansion expansion, bool has_faded)
      : basis_(std::move(basis)), expansion_(std::move(expansion)), has_faded_(has_faded) {}

  Eigen::MatrixXd basis_;  ///< ‖x‖ V, or the output of each of its columns
  RitzExpansion expansion_;
  bool has_faded_;
};

}  // namespace filapol
