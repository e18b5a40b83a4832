#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "mesh/mesh.h"
#include "solver/runtime/communicator.h"
#include "solver/runtime/ghosted_vector.h"

namespace filapol {

/// How the unknowns are numbered and shared out. The membrane's cap comes first, node by node. Then
/// comes one row per axial node, which holds its unknowns on the filament, followed by those of
/// each species in the bulk from r to R. In a rod, each row begins with its node of the side wall;
/// that of row 0 is the cap's last. Each process owns a run of whole rows, and the owner of row 0
/// owns the cap.
///
/// The second half of a whole rod follows in the same order, from its own pole. Its rows are
/// counted on from those of the first. The last rows of the two halves both lie at z = L, and share
/// their unknowns in the bulk and on the side, but not on the filaments.
///
/// A well-mixed species has one unknown, numbered last, which every node of the bulk shares.
/// Neither such a system nor a whole rod may be shared out.
class Layout {
 public:
  Layout(MeshSize size, const Cell& cell, Part part);

  [[nodiscard]] int axial_nodes() const { return axial_nodes_; }  ///< of one half
  /// The row at the pole of each half.
  [[nodiscard]] const std::vector<int>& pole_rows() const { return pole_rows_; }
  /// The number of rows in all halves, and the axial node of one of them.
  [[nodiscard]] int row_count() const { return row_count_; }
  [[nodiscard]] int axial_node(int row) const {
    return row < axial_nodes_ ? row : row - axial_nodes_;
  }
  /// How many halves share a row's unknowns off the filament. In the second of two, it is 0.
  [[nodiscard]] int sharers_of(int row) const {
    if (row_count_ == axial_nodes_ || axial_node(row) < axial_nodes_ - 1) return 1;
    return row < axial_nodes_ ? 2 : 0;
  }
  [[nodiscard]] int radial_nodes() const { return radial_nodes_; }
  [[nodiscard]] bool has_side() const { return side_size_ > 0; }
  [[nodiscard]] Index unknowns() const { return unknowns_; }

  // The species of each kind, in the order of the cell's.
  [[nodiscard]] const std::vector<int>& on_membrane() const { return on_membrane_; }
  [[nodiscard]] const std::vector<int>& on_filament() const { return on_filament_; }
  [[nodiscard]] const std::vector<int>& diffusing_in_bulk() const { return diffusing_; }
  [[nodiscard]] const std::vector<int>& well_mixed() const { return well_mixed_; }

  /// The unknown of a species in row i at radial node j, which must touch its compartment.
  [[nodiscard]] Index at(int species, int i, int j) const {
    return row_starts_[species * row_count_ + i] + j * radial_strides_[species];
  }

  /// The same at node k of one half's membrane, which runs over the cap and then along the side.
  [[nodiscard]] Index membrane(int species, int k, int pole_row = 0) const {
    const int j = std::min(k, radial_nodes_ - 1);
    return at(species, pole_row + k - j, j);
  }

  [[nodiscard]] int species_of(Index i) const;
  /// The reverse of `at`: the row and the radial node of an unknown of this species.
  [[nodiscard]] std::pair<int, int> node_of(int species, Index i) const;

  /// The row of an unknown of the first half: on the filament or the side, or in a bulk that is not
  /// well mixed.
  [[nodiscard]] int row(Index i) const { return (i - cap_size_ + side_size_) / stride_; }

  /// The axial nodes of this process.
  [[nodiscard]] Interval rows() const { return rows_; }
  [[nodiscard]] bool owns_cap() const { return rows_.contains(0); }

  /// The nodes k of the whole membrane that this process owns.
  [[nodiscard]] Interval membrane_nodes() const;

  /// The axial intervals with a node in `rows`. Interval i joins nodes i and i + 1.
  [[nodiscard]] Interval adjacent_intervals() const;

  /// The unknowns of this process.
  [[nodiscard]] Interval owned() const { return owned_; }

  /// The unknowns that its equations involve: its own, and one row to either side.
  [[nodiscard]] Interval ghosted() const;

 private:
  void number(int species, Index first, int radial_stride);
  [[nodiscard]] Index row_start(int i) const;

  int axial_nodes_, radial_nodes_, row_count_;
  std::vector<int> pole_rows_{0};
  std::vector<int> on_membrane_, on_filament_, diffusing_, well_mixed_;
  int cap_size_{}, side_size_{}, stride_{};  ///< in unknowns: the cap, a node of the side, a row
  Index half_size_{}, unknowns_{};           ///< the first is without any that are well mixed
  std::vector<Index> row_starts_;            ///< by species, and then by row
  std::vector<int> radial_strides_;
  Interval rows_, owned_;
};

/// The scaled densities that one process can see, each as `offset` + `values[i]`. Near equilibrium
/// the offset is 1, so that a departure of 1e-15 keeps all its digits. Far from it the offset is 0,
/// so that a density of 1e-15 does.
struct State {
  GhostedVector values;
  double offset = 0;

  [[nodiscard]] double density(Index i) const { return offset + values[i]; }
};

inline State without_offset(State x) {
  for (const Index i : x.values.indices()) x.values[i] += x.offset;
  return {std::move(x.values)};
}

}  // namespace filapol
