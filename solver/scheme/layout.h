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
/// A well-mixed species has one unknown, numbered last, which every node of the bulk shares. Such a
/// system must not be shared out.
class Layout {
 public:
  Layout(MeshSize size, const Cell& cell, Part part);

  [[nodiscard]] int axial_nodes() const { return axial_nodes_; }
  [[nodiscard]] int radial_nodes() const { return radial_nodes_; }
  [[nodiscard]] bool has_side() const { return side_size_ > 0; }
  [[nodiscard]] Index unknowns() const { return row_start(axial_nodes_); }

  // The species of each kind, in the order of the cell's.
  [[nodiscard]] const std::vector<int>& on_membrane() const { return on_membrane_; }
  [[nodiscard]] const std::vector<int>& on_filament() const { return on_filament_; }
  [[nodiscard]] const std::vector<int>& diffusing_in_bulk() const { return diffusing_; }
  [[nodiscard]] const std::vector<int>& well_mixed() const { return well_mixed_; }

  /// The unknown of a species at axial node i and radial node j, which must touch its compartment.
  [[nodiscard]] Index at(int species, int i, int j) const {
    const Numbering& numbering = numberings_[species];
    return numbering.first + i * numbering.axial_stride + j * numbering.radial_stride;
  }

  /// The same at node k of the whole membrane, which runs over the cap and then along the side.
  [[nodiscard]] Index membrane(int species, int k) const {
    const int j = std::min(k, radial_nodes_ - 1);
    return at(species, k - j, j);
  }

  [[nodiscard]] int species_of(Index i) const;
  /// The reverse of `at`: the axial and the radial node of an unknown of this species.
  [[nodiscard]] std::pair<int, int> node_of(int species, Index i) const;

  /// The axial node of an unknown on the filament or the side, or in a bulk that is not well mixed.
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
  struct Numbering {
    Index first;
    int axial_stride, radial_stride;
  };

  [[nodiscard]] Index row_start(int i) const;

  int axial_nodes_, radial_nodes_;
  std::vector<int> on_membrane_, on_filament_, diffusing_, well_mixed_;
  int cap_size_{}, side_size_{}, stride_{};  ///< in unknowns: the cap, a node of the side, a row
  std::vector<Numbering> numberings_;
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
