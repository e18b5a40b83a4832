#pragma once

#include "mesh/mesh.h"
#include "model/compartments.h"
#include "solver/runtime/communicator.h"
#include "solver/runtime/ghosted_vector.h"

namespace filapol {

/// How the unknowns are numbered and shared out. The membrane's cap comes first, then one row per
/// axial node, which holds its filament unknown followed by its bulk unknowns from r to R. In a
/// rod, each row begins with its node of the side wall; that of row 0 is the cap's last. Each
/// process owns a run of whole rows, and the owner of row 0 owns the cap.
///
/// A well-mixed bulk has one unknown, numbered last, which every bulk node shares. That system is
/// small, and must not be shared out.
class Layout {
 public:
  Layout(MeshSize size, const Parameters& p, Part part);

  [[nodiscard]] int axial_nodes() const { return axial_nodes_; }
  [[nodiscard]] int radial_nodes() const { return radial_nodes_; }
  [[nodiscard]] bool has_side() const { return has_side_; }
  [[nodiscard]] bool well_mixed() const { return well_mixed_; }
  [[nodiscard]] Index unknowns() const { return row_start(axial_nodes_); }

  [[nodiscard]] static Index cap(int j) { return j; }
  [[nodiscard]] Index side(int i) const { return filament(i) - 1; }
  /// Node k of the whole membrane, which runs over the cap and then along the side.
  [[nodiscard]] Index membrane(int k) const {
    return k < radial_nodes_ ? cap(k) : side(k + 1 - radial_nodes_);
  }
  [[nodiscard]] Index filament(int i) const { return radial_nodes_ + i * stride_; }
  [[nodiscard]] Index bulk(int i, int j) const {
    return well_mixed_ ? filament(axial_nodes_) - int(has_side_) : filament(i) + 1 + j;
  }

  [[nodiscard]] Compartment compartment(Index i) const {
    if (i < radial_nodes_) return Compartment::membrane;
    if (row(i) == axial_nodes_) return Compartment::bulk;  // well mixed
    if (i == filament(row(i))) return Compartment::filament;
    return i < filament(row(i)) ? Compartment::membrane : Compartment::bulk;
  }
  /// The axial node of an unknown on the filament or the side, or in a bulk that is not well mixed.
  [[nodiscard]] int row(Index i) const { return (i - radial_nodes_ + int(has_side_)) / stride_; }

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
  [[nodiscard]] Index row_start(int i) const;

  int axial_nodes_, radial_nodes_;
  bool has_side_, well_mixed_;
  int stride_;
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
