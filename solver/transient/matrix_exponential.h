#pragma once

#include <map>

#include "solver/transient/krylov.h"

namespace filapol {

/// exp(−t A) x at any time after the start, from Krylov windows that follow each other and are
/// built when first needed. What it gives does not depend on what it was asked before.
class MatrixExponential {
 public:
  MatrixExponential(Dynamics& dynamics, Disturbance disturbance);

  [[nodiscard]] const Disturbance& disturbance() const { return disturbance_; }

  /// Gives nothing from the first window that fails on, or if the user has given PETSc's TS an
  /// option.
  [[nodiscard]] std::optional<Eigen::VectorXd> at(double time);
  /// From now on it gives nothing, as if its first window had failed.
  void give_up();

 private:
  [[nodiscard]] double start_of(int window) const;
  /// Null if it fails.
  [[nodiscard]] const KrylovWindow* window(int number);

  Dynamics& dynamics_;
  Disturbance disturbance_;
  bool is_wanted_ = !petsc::has_option("ts_");
  std::map<int, std::optional<KrylovWindow>> windows_;
};

}  // namespace filapol
