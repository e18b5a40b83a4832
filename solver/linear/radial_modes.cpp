#include "solver/linear/radial_modes.h"

#include <lapacke.h>

#include "model/errors.h"
#include "model/scales.h"

namespace filapol {
namespace {

/// The term n²/s² of the operator, over each ring.
Eigen::ArrayXd angular_losses(const Axis& s, int order) {
  Eigen::ArrayXd losses = Eigen::ArrayXd::Zero(std::ssize(s.nodes));
  for (int j = 0; order > 0 && j < losses.size(); ++j)
    losses[j] = s.sizes[j] * angular_wavenumber_squared(order, s, j);
  return losses;
}

// Scaled by the ring areas, the radial operator is B Bᵀ with a lower bidiagonal B. Its eigenvalues
// span twenty decades. The singular values of B give them all to full relative accuracy (Demmel &
// Kahan, 1990), which none of Eigen's own methods does.
Eigen::VectorXd eigenvalues_of(const Axis& s, int order) {
  const int n = s.intervals() + 1;
  const auto areas = Eigen::ArrayXd::Map(s.sizes.data(), n);
  const auto conductances = Eigen::ArrayXd::Map(s.conductances.data(), n - 1);
  Eigen::ArrayXd pivots = angular_losses(s, order);
  for (int j = 0; j + 1 < n; ++j) {
    pivots[j + 1] += pivots[j] * conductances[j] / (pivots[j] + conductances[j]);
    pivots[j] += conductances[j];
  }
  Eigen::ArrayXd diagonal = (pivots / areas).sqrt();
  Eigen::ArrayXd below = conductances / (pivots.head(n - 1) * areas.tail(n - 1)).sqrt();
  if (LAPACKE_dbdsqr(LAPACK_COL_MAJOR, 'L', n, 0, 0, 0, diagonal.data(), below.data(), nullptr, 1,
                     nullptr, 1, nullptr, 1) != 0)
    throw Unsolvable("LAPACK cannot find the radial modes of this mesh");
  if (order == 0) diagonal[n - 1] = 0;
  return diagonal.reverse().square();
}

}  // namespace

// By twisted factorisation (Dhillon & Parlett, 2004), in n² steps where LAPACK's vectors take n³:
// each mode is eliminated from both walls, and grown from the node where that leaves the least
// pivot.
RadialModes::RadialModes(const Axis& s, int order) : eigenvalues_(eigenvalues_of(s, order)) {
  const int last = s.intervals();
  const auto areas = Eigen::VectorXd::Map(s.sizes.data(), last + 1);
  const Eigen::ArrayXd angular = angular_losses(s, order);
  RowMatrix pivots = (-areas * eigenvalues_.transpose()).colwise() + angular.matrix();
  RowMatrix inward(last + 1, last + 1);  // the ratio of a node to the next one toward the twist
  RowMatrix outward(last + 1, last + 1);
  for (const int step : {1, -1}) {
    RowMatrix& ratios = step > 0 ? inward : outward;
    Eigen::ArrayXd loss = Eigen::ArrayXd::Zero(last + 1);
    for (int i = step > 0 ? 0 : last; i + step >= 0 && i + step <= last; i += step) {
      loss += angular[i] - areas[i] * eigenvalues_.array();
      // The last term steps round a pivot of exactly zero.
      ratios.row(i) = ((1 + loss / s.conductances[std::min(i, i + step)]) + 1e-100).inverse();
      pivots.row(i + step).array() += (loss *= ratios.row(i).array().transpose()).transpose();
    }
  }
  shapes_ = std::move(pivots);
  for (int k = 0, twist = 0; k <= last; ++k) {
    auto mode = shapes_.col(k);
    mode.cwiseAbs().cwiseQuotient(areas).minCoeff(&twist);
    mode[twist] = 1;
    for (int i = twist - 1; i >= 0; --i) mode[i] = inward(i, k) * mode[i + 1];
    for (int i = twist + 1; i <= last; ++i) mode[i] = outward(i, k) * mode[i - 1];
    mode *= 1 / std::sqrt(areas.dot(mode.cwiseAbs2()));
  }
}

// Each pivot is built up from what its row loses for good, so nothing is ever subtracted. This is
// the elimination of Grassmann, Taksar & Heyman (1985).
void RadialModes::factorise(const Discretisation& scheme, double shift, int pinned_row) {
  const Cell& cell = scheme.cell();
  const int bound = scheme.layout().on_membrane().front();
  const int free = scheme.layout().diffusing_in_bulk().front();
  const double D_membrane = cell.species[bound].D;
  const double D_bulk = cell.species[free].D;
  const double unbinding = leaving_rate(cell, bound);
  const double binding = binding_speed(cell, free, Site::membrane);
  const Axis& z = scheme.mesh().z;
  for (RowMatrix* factor : {&onward_, &back_, &inverse_})
    factor->resize(z.intervals() + 2, eigenvalues_.size());
  Eigen::ArrayXd loss = Eigen::ArrayXd::Zero(eigenvalues_.size());
  for (int row = 0; row < inverse_.rows(); ++row) {
    const bool membrane = row == 0;
    const double size = membrane ? scheme.scale(bound) : z.sizes[row - 1];
    const double axial = membrane || row > z.intervals() ? 0 : D_bulk * z.conductances[row - 1];
    const double onward = membrane ? unbinding * size : axial;
    if (shift == 0 && row == pinned_row) loss[0] += D_bulk / cell.L;
    if (row > z.intervals()) loss += size * scheme.mirror_loss_rate();
    loss += size * ((membrane ? D_membrane : D_bulk) * eigenvalues_.array() + shift);
    inverse_.row(row) = (loss + onward).inverse();
    onward_.row(row) = onward * inverse_.row(row);
    back_.row(row) = (membrane ? binding : axial) * inverse_.row(row);
    loss *= back_.row(row).array().transpose();
  }
}

void RadialModes::solve_in_place(RowMatrix& modes) const {
  const int last = int(modes.rows()) - 1;
  for (int i = 0; i < last; ++i) modes.row(i + 1) += onward_.row(i).cwiseProduct(modes.row(i));
  modes.row(last).array() *= inverse_.row(last).array();
  for (int i = last - 1; i >= 0; --i)
    modes.row(i) =
        inverse_.row(i).cwiseProduct(modes.row(i)) + back_.row(i).cwiseProduct(modes.row(i + 1));
}

RowMatrix RadialModes::wall_response(const RowMatrix& walls) const {
  const Eigen::Index rows = inverse_.rows();
  RowMatrix response(walls.rows() * rows, walls.rows() * rows);
  const auto block = [&](int a, int b) { return response.block(a * rows, b * rows, rows, rows); };
  for (int a = 0; a < walls.rows(); ++a) {
    for (int b = 0; b <= a; ++b) {
      fill_response(walls.row(a).cwiseProduct(walls.row(b)), block(a, b));
      if (a != b) block(b, a) = block(a, b);
    }
  }
  return response;
}

// The inverse of a chain follows from its diagonal, by one factor for each row further up. It is
// symmetric, except for the step onto the membrane.
void RadialModes::fill_response(const Eigen::RowVectorXd& overlap,
                                Eigen::Ref<RowMatrix> response) const {
  Eigen::RowVectorXd diagonal = Eigen::RowVectorXd::Zero(inverse_.cols());
  Eigen::RowVectorXd terms;
  for (int source = int(inverse_.rows()) - 1; source >= 0; --source) {
    diagonal = inverse_.row(source) +
               back_.row(source).cwiseProduct(onward_.row(source)).cwiseProduct(diagonal);
    terms = overlap.cwiseProduct(diagonal);
    response(source, source) = terms.sum();
    auto alive = terms.size();  // short waves die out within a few rows
    for (int row = source - 1; row > 0; --row) {
      double sum = 0;
#pragma omp simd reduction(+ : sum)
      for (Eigen::Index mode = 0; mode < alive; ++mode) sum += terms[mode] *= back_(row, mode);
      response(row, source) = response(source, row) = sum;
      while (alive > 0 && std::abs(terms[alive - 1]) <= 1e-18 * std::abs(sum)) --alive;
    }
    if (source == 0) break;
    response(0, source) = terms.head(alive).dot(back_.row(0).head(alive));
    response(source, 0) = terms.head(alive).dot(onward_.row(0).head(alive));
  }
}

}  // namespace filapol
