#pragma once

#include <memory>
#include <vector>

#include "solver/linear/axial_solver.h"

namespace filapol {

/// Whether the cell has species in the bulk, all with a finite D, whose reactions there are of
/// first order and have no zone. The walls may have any reactions.
bool has_separable_bulk(const Cell& cell);

/// About how many `ports` such a bulk has on a mesh.
double port_count(const Cell& cell, MeshSize size);

/// The part A of  shift · M + J  that separates into radial modes, on one process. It is the bulk,
/// without the reactions on its walls. If the cap is that of the paper's model, with one species
/// that binds and unbinds at uniform rates, A holds that too.
///
/// The rest of the cell meets A only at its ports, which are the nodes on the walls of the species
/// that react there. The matrix Eᵀ picks them from a field.
class SeparableBulk {
 public:
  /// The scheme must outlive this. Without a shift, each of the `pins` that lies in A is a sink.
  SeparableBulk(const Discretisation& scheme, std::span<const Index> pins);

  /// Whether the unknowns of a species on the cap or in the bulk are those of A.
  [[nodiscard]] bool holds(int species) const { return places_[species].group >= 0; }
  [[nodiscard]] int ports() const { return int(unknowns_of_ports_.size()); }
  /// The unknown of each port. Some have none, and a corner may come twice.
  [[nodiscard]] const std::vector<std::optional<Index>>& unknowns_of_ports() const {
    return unknowns_of_ports_;
  }

  /// Without a shift, A would be singular for species that no pin drains. So it gives those a spare
  /// sink, each at a port of its own, where the rest of the system has to give back what it takes.
  struct SpareSink {
    int port;
    double conductance;
  };
  [[nodiscard]] const std::vector<SpareSink>& spare_sinks() const { return spare_sinks_; }

  void factorise(double shift);
  /// G = Eᵀ A⁻¹ E
  [[nodiscard]] const RowMatrix& greens_function() const { return greens_function_; }

  // A field has the rows of each species in turn, and a column for each radial mode.
  [[nodiscard]] RowMatrix sources_of(const GhostedVector& right_side) const;
  /// The weights with which the sink of a pin is spread, as the sources of a field.
  [[nodiscard]] RowMatrix sources_of_pin(Index pin) const;
  /// The same weights, by volume.
  void put_pin(Index pin, GhostedVector& weights) const;
  void solve_in_place(RowMatrix& field) const;
  /// Eᵀ field
  [[nodiscard]] Eigen::VectorXd at_ports(const RowMatrix& field) const;
  /// field −= E q
  void take_at_ports(const Eigen::VectorXd& q, RowMatrix& field) const;
  /// Sets the unknowns of A, from their amplitudes.
  void put(const RowMatrix& field, GhostedVector& x) const;

 private:
  /// Species that react with each other in the bulk.
  struct Group {
    std::unique_ptr<AxialSolver> solver;
    int first_row, rows;  ///< in a field, of all members
    std::vector<AxialSolver::Sink> sinks = {};
  };
  struct Place {
    int group = -1, member = 0;
    int first_row = 0;
  };
  /// Some consecutive ports of one species. Along z, that is each of its rows at one radius.
  /// Across, it is a weighted sum of its rows, at each of some radii.
  struct Line {
    Place place;
    int first_port;
    RowMatrix radial;       ///< for each radius, the value there of each mode
    Eigen::VectorXd axial;  ///< the weights of the rows, or none if it runs along z

    [[nodiscard]] bool is_along_z() const { return axial.size() == 0; }
  };

  void add_group(std::vector<int> species, std::optional<int> cap);
  void add_walls(int species, bool with_cap);
  void add_sinks(std::span<const Index> pins);
  /// Adds a sink to A, and returns its conductance.
  double add_sink(int species, int row);
  /// The row of an unknown, among those of its species.
  [[nodiscard]] int row_of(Index i) const;
  /// The mean that a sink drains, as a line of one port.
  [[nodiscard]] Line mean_at(int species, int row) const;
  [[nodiscard]] int length_of(const Line& line) const {
    return line.is_along_z() ? rows_ : int(line.radial.rows());
  }
  void fill_response(const Line& to, const Line& from);

  const Discretisation& scheme_;
  AxisModes radial_;
  int rows_ = 0;                   ///< of each species
  std::vector<Index> row_starts_;  ///< the first unknown of each row of a field
  std::vector<Group> groups_;
  std::vector<Place> places_;  ///< by species
  std::vector<Line> lines_;
  std::vector<std::optional<Index>> unknowns_of_ports_;
  std::vector<SpareSink> spare_sinks_;
  std::optional<double> shift_;
  RowMatrix greens_function_;
};

}  // namespace filapol
