#pragma once

#include <memory>
#include <vector>

#include "model/observables.h"
#include "solver/linear/linear_solver.h"
#include "solver/linear/tridiagonal.h"

namespace filapol {

/// The scheme on one mesh and one process as an ordinary differential equation, ∂t x = rate(x).
class Dynamics {
 public:
  Dynamics(const Parameters& p, Mesh mesh);
  Dynamics(const Dynamics&) = delete;
  Dynamics& operator=(const Dynamics&) = delete;

  [[nodiscard]] const Discretisation& scheme() const { return scheme_; }

  /// From now on, the state is that of a few labelled proteins among a steady crowd.
  void trace_through(const State& crowd);
  [[nodiscard]] bool is_linear() const { return linear_; }

  [[nodiscard]] GhostedVector rate(const State& x);

  /// Prepares `solve` for the matrix  shift − ∂ rate / ∂x.
  void factorise(const State& x, double shift);
  [[nodiscard]] GhostedVector solve(const GhostedVector& right_side) const;

  /// See `protein_weights`.
  [[nodiscard]] const GhostedVector& weights() const { return weights_; }
  [[nodiscard]] Totals totals(const State& x);

 private:
  struct Entry {
    Index row, column;
    double value;
  };

  /// M: diagonal but for the columns of the filament.
  struct Inertia {
    explicit Inertia(const Discretisation& scheme);
    std::vector<Entry> columns;
    Tridiagonal along_filament;
  };

  [[nodiscard]] GhostedVector sources_for(const GhostedVector& rate) const;

  Discretisation scheme_;
  GhostedVector weights_;
  bool linear_;
  Inertia inertia_, factorised_inertia_;
  std::unique_ptr<LinearSolver> solver_;
};

}  // namespace filapol
