#include "solver/scheme/layout.h"

#include <algorithm>
#include <cstdint>

namespace filapol {
namespace {

/// Rounds up, so that the first process always gets row 0, even with more processes than rows.
int first_row(int rows, int rank, int count) {
  return static_cast<int>((std::int64_t{rows} * rank + count - 1) / count);
}

}  // namespace

Layout::Layout(const Mesh& mesh, bool well_mixed, Part part)
    : axial_nodes_(mesh.z.intervals() + 1),
      radial_nodes_(mesh.s.intervals() + 1),
      membrane_nodes_(mesh.membrane().intervals() + 1),
      well_mixed_(well_mixed),
      stride_(well_mixed ? 1 : 1 + radial_nodes_),
      rows_{first_row(axial_nodes_, part.rank, part.count),
            first_row(axial_nodes_, part.rank + 1, part.count)},
      owned_{row_start(rows_.begin), row_start(rows_.end)} {}

Interval Layout::adjacent_intervals() const {
  if (rows_.size() == 0) return {};
  return {std::max(rows_.begin - 1, 0), std::min(rows_.end, axial_nodes_ - 1)};
}

Interval Layout::ghosted() const {
  if (rows_.size() == 0) return {};
  const Interval intervals = adjacent_intervals();
  return {row_start(intervals.begin), row_start(intervals.end + 1)};
}

Index Layout::row_start(int i) const {
  if (i == 0) return 0;
  return filament(i) + (well_mixed_ && i == axial_nodes_ ? 1 : 0);
}

}  // namespace filapol
