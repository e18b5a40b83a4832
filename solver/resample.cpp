#include "solver/resample.h"

#include <algorithm>

namespace filapol {
namespace {

std::vector<Stencil> stencils(int from, int to) {
  std::vector<Stencil> all;
  all.reserve(to + 1);
  for (int i = 0; i <= to; ++i) all.emplace_back(from, double(i) * from / to);
  return all;
}

}  // namespace

Stencil::Stencil(int intervals, double position)
    : count_(std::min(width, intervals + 1)),
      first_(std::clamp(int(position) + 1 - count_ / 2, 0, intervals + 1 - count_)) {
  for (int n = 0; n < count_; ++n) {
    double numerator = 1;
    double denominator = 1;
    for (int k = 0; k < count_; ++k) {
      if (k == n) continue;
      numerator *= position - (first_ + k);
      denominator *= n - k;
    }
    weights_[n] = numerator / denominator;
  }
}

std::vector<double> resample(std::span<const double> values, int intervals) {
  std::vector<double> line;
  for (const Stencil& stencil : stencils(int(values.size()) - 1, intervals)) {
    line.push_back(stencil.apply(values));
  }
  return line;
}

std::vector<double> resample(std::span<const double> values, MeshSize from, MeshSize to) {
  const std::vector<Stencil> radial = stencils(from.radial, to.radial);
  std::vector<double> field;
  field.reserve(std::size_t(to.axial + 1) * (to.radial + 1));
  std::vector<double> row(from.radial + 1);
  for (const Stencil& axial : stencils(from.axial, to.axial)) {
    for (std::size_t j = 0; j < row.size(); ++j)
      row[j] = axial.apply(values.subspan(j), row.size());
    for (const Stencil& stencil : radial) field.push_back(stencil.apply(row));
  }
  return field;
}

}  // namespace filapol
