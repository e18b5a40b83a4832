#pragma once

#include <complex>
#include <functional>
#include <optional>
#include <vector>

#include "solver/dynamics/dynamics.h"

// A small disturbance v of a steady state obeys  M ∂t v = −J v.  A mode grows as exp(λ t), and
//
//     (σ M + J)⁻¹ M v = v / (σ − λ).
//
// So for a real shift σ, each product with that operator takes one solve of the kind that a time
// step needs, and SLEPc's Krylov–Schur method finds its eigenvalues. The modes that merely diffuse
// away all map onto the segment from 0 to 1/σ. One that grows, or oscillates at a frequency near σ,
// lands far from that segment, which makes it converge quickly. Each shift thus covers a window of
// |λ| round σ, and a few shifts cover all the rates that the reactions could give.

namespace filapol {

struct Eigenpair {
  std::complex<double> rate;  ///< λ, with an imaginary part of 0 or more
  State shape;                ///< the real part of v, at some phase and size
};

/// What the size of the reactions' derivatives allows at a steady state.
struct SpectralBounds {
  SpectralBounds(const Discretisation& scheme, const State& steady);

  double rate = 0;  ///< no mode that grows has a larger |λ|, roughly
  int order = 0;    ///< diffusion round the axis damps every higher one
  /// A species that makes more of itself amplifies waves up to some wavenumber. This is the most by
  /// which the phase of such a wave changes between two nodes.
  double phase_step = 0;
};

/// The relative error of a growth rate that `follow` gives, or absolute, over a thousandth of |λ|.
inline constexpr double eigenvalue_tolerance = 1e-7;

/// The modes of one symmetry, on one mesh and one process. None changes the amount of a protein.
/// Its searches throw NotConverged if SLEPc gives up.
class Spectrum {
 public:
  /// `steady` is a steady state of the symmetric scheme.
  Spectrum(const Discretisation& symmetric, State steady, Harmonic harmonic);

  /// Roughly, the rates that could be the rightmost on a finer mesh: the slowest, and any that lie
  /// near the imaginary axis or beyond it, up to |λ| = `reach`. Those left of `least` are not
  /// sought.
  [[nodiscard]] std::vector<std::complex<double>> search(double reach, double least = -INFINITY);

  /// The rightmost mode that is about as fast as one which another mesh or a nearby state has.
  [[nodiscard]] std::optional<Eigenpair> follow(std::complex<double> rate);

  /// The rate at which the slowest species diffuses through the cell, in this symmetry.
  [[nodiscard]] double slow_rate() const { return slow_rate_; }

 private:
  using Filter = std::function<bool(std::complex<double>)>;

  /// Among the rates that are `wanted`, with the last shift that was factorised.
  [[nodiscard]] std::optional<Eigenpair> rightmost(const Filter& wanted, double least,
                                                   double tolerance);
  void factorise(double shift);
  [[nodiscard]] Eigen::VectorXd projected(const Eigen::VectorXd& weighted) const;

  Dynamics dynamics_;
  State steady_;
  double slow_rate_;
  double shift_ = 0;
  /// The Krylov vectors are the disturbance times these, so that their norm is the χ² distance. The
  /// weight of an unknown that the harmonic holds at zero is 0.
  Eigen::VectorXd weights_;
  Eigen::MatrixXd conserved_;  ///< an orthonormal basis of the proteins' amounts, in those terms
};

}  // namespace filapol
