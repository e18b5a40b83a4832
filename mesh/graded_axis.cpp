#include "mesh/graded_axis.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace filapol {

GradedAxis::GradedAxis(std::vector<Piece> pieces) : pieces_(std::move(pieces)) {
  for (const Piece& piece : pieces_)
    unit_joints_.push_back(unit_joints_.back() + piece.unit_intervals);
}

std::vector<double> GradedAxis::nodes(int intervals) const {
  std::vector<double> all{pieces_.front().start};
  for (int n = 1; const auto& [start, end, grading, unit] : pieces_) {
    const int done = int(all.size()) - 1;
    const int joint =
        std::clamp(int(std::lround(1.0 * intervals * unit_joints_[n] / unit_intervals())), done + 1,
                   intervals - (int(pieces_.size()) - n));
    const std::vector<double> local = grading.nodes(joint - done);
    for (std::size_t i = 1; i + 1 < local.size(); ++i) all.push_back(start + local[i]);
    all.push_back(end);
    ++n;
  }
  return all;
}

std::size_t GradedAxis::piece_at(double position) const {
  std::size_t n = 0;
  while (n + 1 < pieces_.size() && position > pieces_[n].end) ++n;
  return n;
}

std::size_t GradedAxis::piece_at_fraction(double fraction) const {
  std::size_t n = 0;
  while (n + 1 < pieces_.size() && fraction * unit_intervals() > unit_joints_[n + 1]) ++n;
  return n;
}

double GradedAxis::position(double fraction) const {
  const std::size_t n = piece_at_fraction(fraction);
  const Piece& piece = pieces_[n];
  return piece.start + piece.grading.position((fraction * unit_intervals() - unit_joints_[n]) /
                                              piece.unit_intervals);
}

double GradedAxis::fraction(double position) const {
  const std::size_t n = piece_at(position);
  const Piece& piece = pieces_[n];
  return (unit_joints_[n] + piece.unit_intervals * piece.grading.fraction(position - piece.start)) /
         unit_intervals();
}

Stencil GradedAxis::stencil(int intervals, double fraction, int width) const {
  const std::size_t n = piece_at_fraction(fraction);
  const int first = unit_joints_[n] * intervals / unit_intervals();
  const int last = unit_joints_[n + 1] * intervals / unit_intervals();
  return Stencil(last - first, fraction * intervals - first, width).shifted(first);
}

Stencil GradedAxis::stencil_in_position(std::span<const double> nodes, double position,
                                        int width) const {
  const std::size_t n = piece_at(position);
  const int intervals = int(nodes.size()) - 1;
  const int first = unit_joints_[n] * intervals / unit_intervals();
  const int last = unit_joints_[n + 1] * intervals / unit_intervals();
  return Stencil(nodes.subspan(first, last - first + 1), position, width).shifted(first);
}

std::vector<Stencil> GradedAxis::stencils(int from, int to) const {
  std::vector<Stencil> all;
  all.reserve(to + 1);
  for (int i = 0; i <= to; ++i) all.push_back(stencil(from, double(i) / to));
  return all;
}

}  // namespace filapol
