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

Layout::Layout(MeshSize size, const Parameters& p, Part part)
    : axial_nodes_(size.axial + 1),
      radial_nodes_(size.radial + 1),
      has_side_(is_rod(p)),
      well_mixed_(is_well_mixed(p)),
      stride_(int(has_side_) + 1 + (well_mixed_ ? 0 : radial_nodes_)),
      rows_{first_row(axial_nodes_, part.rank, part.count),
            first_row(axial_nodes_, part.rank + 1, part.count)},
      owned_{row_start(rows_.begin), row_start(rows_.end)} {}

Interval Layout::membrane_nodes() const {
  if (!has_side_) return {0, owns_cap() ? radial_nodes_ : 0};
  return {owns_cap() ? 0 : radial_nodes_ - 1 + rows_.begin, radial_nodes_ - 1 + rows_.end};
}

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
  return filament(i) - int(has_side_) + (well_mixed_ && i == axial_nodes_ ? 1 : 0);
}

}  // namespace filapol
