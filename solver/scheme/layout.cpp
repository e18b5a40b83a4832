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
      row_count_(halves(cell) * axial_nodes_),
      on_membrane_(cell.species_in(Compartment::membrane)),
      on_filament_(cell.species_in(Compartment::filament)),
      row_starts_(cell.species.size() * row_count_),
      radial_strides_(cell.species.size()),
      rows_{first_row(axial_nodes_, part.rank, part.count),
            first_row(axial_nodes_, part.rank + 1, part.count)} {
  for (const int n : cell.species_in(Compartment::bulk))
    (cell.species[n].is_well_mixed() ? well_mixed_ : diffusing_).push_back(n);
  const int per_node = int(on_membrane_.size());
  cap_size_ = per_node * radial_nodes_;
  side_size_ = is_rod(cell) ? per_node : 0;
  stride_ = side_size_ + int(on_filament_.size()) + int(diffusing_.size()) * radial_nodes_;

  half_size_ = cap_size_ - side_size_ + axial_nodes_ * stride_;
  unknowns_ = half_size_ + int(well_mixed_.size());
  if (is_whole_rod(cell)) {
    pole_rows_.push_back(axial_nodes_);
    unknowns_ += half_size_ - stride_ + int(on_filament_.size());
  }

  Index next = 0;
  for (const int n : on_membrane_) number(n, next++, per_node);
  next = cap_size_;
  for (const int n : on_filament_) number(n, next++, 0);
  for (const int n : diffusing_) number(n, std::exchange(next, next + radial_nodes_), 1);
  next = 2 * half_size_ - stride_;
  for (std::size_t n = 0; is_whole_rod(cell) && n < on_filament_.size(); ++n)
    row_starts_[(on_filament_[n] + 1) * row_count_ - 1] = next++;
  next = unknowns_ - int(well_mixed_.size());
  for (const int n : well_mixed_)
    std::fill_n(row_starts_.begin() + std::ptrdiff_t(n) * row_count_, row_count_, next++);
  owned_ = {row_start(rows_.begin), row_start(rows_.end)};
}

void Layout::number(int species, Index first, int radial_stride) {
  radial_strides_[species] = radial_stride;
  for (int i = 0; i < row_count_; ++i) {
    const bool is_in_second_half = i >= axial_nodes_ && sharers_of(i) > 0;
    row_starts_[species * row_count_ + i] =
        first + axial_node(i) * stride_ + (is_in_second_half ? half_size_ : 0);
  }
}

int Layout::species_of(Index i) const {
  const int filaments = int(on_filament_.size());
  if (const int mixed = i - unknowns_ + int(well_mixed_.size()); mixed >= 0)
    return well_mixed_[mixed];
  if (i >= half_size_) {
    i -= half_size_;
    if (i >= half_size_ - stride_) return on_filament_[i - half_size_ + stride_];
  }
  if (i < cap_size_) return on_membrane_[i % on_membrane_.size()];
  int place = (i - cap_size_ + side_size_) % stride_;
  if (place < side_size_) return on_membrane_[place];
  place -= side_size_;
  return place < filaments ? on_filament_[place] : diffusing_[(place - filaments) / radial_nodes_];
}

std::pair<int, int> Layout::node_of(int species, Index i) const {
  if (i >= unknowns_ - int(well_mixed_.size())) return {0, 0};
  const Index within = i < half_size_ ? i : i - half_size_;
  const int found = (i < half_size_ ? 0 : axial_nodes_) + (within < cap_size_ ? 0 : row(within));
  const int stride = radial_strides_[species];
  return {found, stride == 0 ? 0 : (i - at(species, found, 0)) / stride};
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
  return i == axial_nodes_ ? unknowns_ : cap_size_ - side_size_ + i * stride_;
}

}  // namespace filapol
