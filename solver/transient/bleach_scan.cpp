#include "solver/transient/bleach_scan.h"

#include <numbers>

namespace filapol {
namespace {

/// The factors ±2/(πn) of the square wave, tapered so that the series can end early. For terms that
/// fall as exp(−a n²), the worst error over all a is 0.15 / 3.15^count.
std::vector<double> weights_of_odd_orders(double tolerance) {
  const int count = std::clamp(int(std::ceil(std::log(0.15 / tolerance) / std::log(3.15))), 4, 24);
  const double d = std::cosh(count * std::log(3 + std::sqrt(8.0)));
  std::vector<double> weights;
  double b = -1;
  double c = -d;
  for (int k = 0; k < count; ++k) {
    c = b - c;
    weights.push_back(c / d * 2 / (std::numbers::pi * (2 * k + 1)));
    b *= (k + count) * (k - count) / ((k + 0.5) * (k + 1));
  }
  return weights;
}

ScanKernel kernel_for(const Cell& cell, const Mesh& mesh, const ScanRequest& request, int order) {
  const std::vector<double> nodes = mesh.membrane(cell.shape).nodes;
  if (!is_whole_rod(cell))
    return ScanKernel::of_membrane(nodes, request.membrane, request.blur, order);
  return ScanKernel::of_both_poles(with_mirror_images(nodes), request.membrane, request.blur,
                                   order);
}

Eigen::ArrayXd as_array(const std::vector<double>& values) {
  return Eigen::ArrayXd::Map(values.data(), std::ssize(values));
}

}  // namespace

BleachScan::BleachScan(const Cell& cell, const Start& start, MeshFamily family, MeshSize finest,
                       const ScanRequest& request, double tolerance)
    : family_(std::move(family)),
      cell_(static_cast<const Geometry&>(cell)),
      depth_(start.depth()),
      cytosol_(request.cytosol),
      weights_(start.half ? weights_of_odd_orders(tolerance) : std::vector<double>{}),
      kernel_(kernel_for(cell, family_.mesh(finest), request, 2 * int(weights_.size()))),
      sides_(as_array(request.membrane).sign()) {
  for (const double x : kernel_.points()) hit_.push_back(start.hits(cell, x));
}

BleachScan::OnMesh BleachScan::on(Bleach& bleach, MeshSize size) const {
  OnMesh scans(*this, bleach);
  for (const double x : kernel_.points()) {
    const bool is_far = is_whole_rod(cell_) && x > membrane_end(cell_);
    scans.stencils_.push_back(
        family_.stencils_on_membrane(size, is_rod(cell_), is_far ? last_x(cell_) - x : x)[0]
            .shifted(is_far ? size.radial + size.axial + 1 : 0));
  }
  return scans;
}

std::vector<double> BleachScan::OnMesh::light_of(const WallDensities& wall, double cytosol) const {
  const Eigen::VectorXd light = wall.col(0) + cytosol * wall.col(1);
  return resample({light.data(), std::size_t(light.size())}, stencils_);
}

Eigen::ArrayXd BleachScan::OnMesh::before() const {
  return as_array(scan_.kernel_(light_of(bleach_.wall_before(), scan_.cytosol_)));
}

// The edge of the patch is still sharp at the start, and would ring if it were interpolated.
Eigen::ArrayXd BleachScan::OnMesh::hidden_in_order(int order, double time) const {
  std::vector<double> light = time > 0
                                  ? light_of(bleach_.hidden_on_wall(order, time), scan_.cytosol_)
                                  : light_of(bleach_.wall_before(), 0);
  for (std::size_t n = 0; time <= 0 && n < light.size(); ++n) light[n] *= scan_.hit_[n];
  return as_array(scan_.kernel_(light, order));
}

Eigen::ArrayXd BleachScan::OnMesh::hidden(double time) const {
  return scan_.depth_ * hidden_in_order(0, time) + lopsided(time);
}

Eigen::ArrayXd BleachScan::OnMesh::lopsided(double time) const {
  Eigen::ArrayXd sum = Eigen::ArrayXd::Zero(scan_.sides_.size());
  for (int order = -1; const double weight : scan_.weights_)
    sum += weight * hidden_in_order(order += 2, time);
  return scan_.sides_ * sum;
}

}  // namespace filapol
