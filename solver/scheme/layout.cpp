#include "solver/scheme/layout.h"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace filapol {
namespace {

/// Rounds up, so that the first process always gets row 0, even with more processes than rows.
int first_row(int rows, int rank, int count) {
  return static_cast<int>((std::int64_t{rows} * rank + count - 1) / count);
}

}  // namespace

Layout::Layout(MeshSize size, const Cell& cell, Part part)
    : axial_nodes_(size.axial + 1),
      radial_nodes_(size.radial + 1),
      on_membrane_(cell.species_in(Compartment::membrane)),
      on_filament_(cell.species_in(Compartment::filament)),
      numberings_(cell.species.size()),
      rows_{first_row(axial_nodes_, part.rank, part.count),
            first_row(axial_nodes_, part.rank + 1, part.count)} {
  for (const int n : cell.species_in(Compartment::bulk))
    (cell.species[n].is_well_mixed() ? well_mixed_ : diffusing_).push_back(n);
  const int per_node = int(on_membrane_.size());
  cap_size_ = per_node * radial_nodes_;
  side_size_ = is_rod(cell) ? per_node : 0;
  stride_ = side_size_ + int(on_filament_.size()) + int(diffusing_.size()) * radial_nodes_;

  Index next = 0;
  for (const int n : on_membrane_) numberings_[n] = {next++, stride_, per_node};
  next = cap_size_;
  for (const int n : on_filament_) numberings_[n] = {next++, stride_, 0};
  for (const int n : diffusing_)
    numberings_[n] = {std::exchange(next, next + radial_nodes_), stride_, 1};
  next = unknowns() - int(well_mixed_.size());
  for (const int n : well_mixed_) numberings_[n] = {next++, 0, 0};
  owned_ = {row_start(rows_.begin), row_start(rows_.end)};
}

int Layout::species_of(Index i) const {
  if (i < cap_size_) return on_membrane_[i % on_membrane_.size()];
  int place = i - cap_size_ + side_size_;
  if (place >= axial_nodes_ * stride_) return well_mixed_[place - axial_nodes_ * stride_];
  place %= stride_;
  if (place < side_size_) return on_membrane_[place];
  place -= side_size_;
  const int filaments = int(on_filament_.size());
  return place < filaments ? on_filament_[place] : diffusing_[(place - filaments) / radial_nodes_];
}

std::pair<int, int> Layout::node_of(int species, Index i) const {
  const auto [first, axial_stride, radial_stride] = numberings_[species];
  if (axial_stride == 0 && radial_stride == 0) return {0, 0};
  const int axial = i < cap_size_ ? 0 : row(i);
  return {axial, radial_stride == 0 ? 0 : (i - first - axial * axial_stride) / radial_stride};
}

Interval Layout::membrane_nodes() const {
  if (!has_side()) return {0, owns_cap() ? radial_nodes_ : 0};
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
  return cap_size_ - side_size_ + i * stride_ + (i == axial_nodes_ ? int(well_mixed_.size()) : 0);
}

}  // namespace filapol
