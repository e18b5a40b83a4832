#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "solver/linear/axis_modes.h"
#include "solver/scheme/discretisation.h"

// Diffusion and uniform first-order reactions in the bulk do not couple the radial modes (Lynch,
// Rice & Thomas, 1964). What is left of each mode is a problem along z, which these solvers take on
// for all modes at once.
//
// A field of one species is a matrix with a column for each radial mode, and a row for each axial
// node, from the first pole to the far end, or to the second pole of a whole rod.

namespace filapol {

/// Solves for a group of species that react in the bulk with each other, and with no others. Its
/// members are counted from 0.
class AxialSolver {
 public:
  /// Takes `conductance` times a mean of one member's unknowns: that over the cross-section,
  /// weighted along z by the `sink_profile` for this row.
  struct Sink {
    int member{}, row{};
    double conductance{};
  };

  AxialSolver() = default;
  AxialSolver(const AxialSolver&) = delete;
  AxialSolver& operator=(const AxialSolver&) = delete;
  virtual ~AxialSolver() = default;

  /// Weights that sum to one, and include this row.
  [[nodiscard]] virtual Eigen::VectorXd sink_profile(int row) const = 0;

  /// For shift · M + J. Sinks need a flat mode, and so the symmetric harmonic.
  virtual void factorise(double shift, std::span<const Sink> sinks) = 0;

  /// Replaces sources by amplitudes. The members' fields lie one below the other.
  virtual void solve_in_place(Eigen::Ref<RowMatrix> fields) const = 0;

  /// The field of member `to`, if each radial mode of member `from` has this source along z.
  [[nodiscard]] virtual RowMatrix response(int to, int from, const Eigen::VectorXd& source) = 0;

  /// The discrete Green's function between two lines along z: entry (i, j) is the density of `to`
  /// in row i of one, for a unit source of `from` in row j of the other. `overlap` holds, for each
  /// radial mode, the product of its values at the two radii.
  virtual void fill_response(int to, int from, const Eigen::RowVectorXd& overlap,
                             Eigen::Ref<RowMatrix> response) = 0;
};

// The scheme and the eigenvalues of the radial modes must outlive these solvers.

/// For a single species, by elimination along z. If the `cap` is given, that species of the
/// membrane has an extra row before the first. It must bind and unbind at uniform rates, and do
/// nothing else.
std::unique_ptr<AxialSolver> make_eliminating_solver(const Discretisation& scheme,
                                                     const Eigen::VectorXd& radial, int species,
                                                     std::optional<int> cap);

/// For several, in the eigenmodes of z too. Each pair of modes then leaves one small sparse system
/// among the species, so that the work grows only as their reactions do.
std::unique_ptr<AxialSolver> make_diagonalising_solver(const Discretisation& scheme,
                                                       const Eigen::VectorXd& radial,
                                                       std::vector<int> species);

}  // namespace filapol
