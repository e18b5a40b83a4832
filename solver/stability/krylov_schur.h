#pragma once

#include <complex>
#include <functional>
#include <optional>

#include <Eigen/Core>

#include "solver/runtime/ghosted_vector.h"

// SLEPc's Krylov–Schur method (Stewart, 2002), for a real operator on one process.

namespace filapol {

struct EigenProblem {
  Index size{};
  double tolerance{};
  std::function<Eigen::VectorXd(const Eigen::VectorXd&)> multiply;
  /// The eigenvalue with the highest is sought. It is −∞ for one that is of no interest.
  std::function<double(std::complex<double>)> score;
  /// Of an approximate eigenvalue whose residual has this norm. It ends once that is within
  /// tolerance.
  std::function<double(std::complex<double>, double residual)> relative_error;
};

struct EigenSolution {
  std::complex<double> value;
  Eigen::VectorXd vector;  ///< its real or its imaginary part, whichever is larger
};

/// Gives nothing if the Krylov space shows none of interest. Throws NotConverged if it runs out of
/// restarts.
std::optional<EigenSolution> find_best_eigenpair(const EigenProblem& problem);

}  // namespace filapol
