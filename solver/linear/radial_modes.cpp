#include "solver/linear/radial_modes.h"

#include <stdexcept>

#include <lapacke.h>

namespace filapol {

// Scaled by the ring areas, the radial operator is B Bᵀ with a lower bidiagonal B. Its eigenvalues
// span twenty decades. The singular values of B by zero-shift QR (Demmel & Kahan, 1990) give them
// all to full relative accuracy, which none of Eigen's own methods does.
RadialModes::RadialModes(const Axis& s) {
  const int n = s.intervals() + 1;
  const Eigen::Map<const Eigen::ArrayXd> areas(s.sizes.data(), n);
  const Eigen::Map<const Eigen::ArrayXd> conductances(s.conductances.data(), n - 1);
  Eigen::ArrayXd diagonal = Eigen::ArrayXd::Zero(n);
  diagonal.head(n - 1) = -(conductances / areas.head(n - 1)).sqrt();
  Eigen::ArrayXd below = (conductances / areas.tail(n - 1)).sqrt();
  Eigen::MatrixXd vectors = Eigen::MatrixXd::Identity(n, n);
  if (LAPACKE_dbdsqr(LAPACK_COL_MAJOR, 'L', n, 0, n, 0, diagonal.data(), below.data(), nullptr, 1,
                     vectors.data(), n, nullptr, 1) != 0)
    throw std::runtime_error("LAPACK cannot find the radial modes of this mesh");

  eigenvalues_ = diagonal.reverse().square();
  eigenvalues_[0] = 0;
  shapes_ = areas.sqrt().inverse().matrix().asDiagonal() * vectors.rowwise().reverse();
  shapes_.col(0).setConstant(1 / std::sqrt(areas.sum()));
}

// Each pivot is built up from what its row loses for good, so nothing is ever subtracted. This is
// the elimination of Grassmann, Taksar & Heyman (1985).
void RadialModes::factorise(const Discretisation& scheme, double shift, int pinned_row) {
  const Parameters& p = scheme.parameters();
  const Axis& z = scheme.mesh().z;
  for (RowMatrix* factor : {&onward_, &back_, &inverse_})
    factor->resize(z.intervals() + 2, eigenvalues_.size());
  Eigen::ArrayXd loss = Eigen::ArrayXd::Zero(eigenvalues_.size());
  for (int row = 0; row < inverse_.rows(); ++row) {
    const bool membrane = row == 0;
    const double size = membrane ? scheme.scales().membrane : z.sizes[row - 1];
    const double axial = membrane || row > z.intervals() ? 0 : p.D_B * z.conductances[row - 1];
    const double onward = membrane ? p.k_MB * size : axial;
    if (shift == 0 && row == pinned_row) loss[0] += p.D_B / p.L;
    loss += size * ((membrane ? p.D_M : p.D_B) * eigenvalues_.array() + shift);
    inverse_.row(row) = (loss + onward).inverse();
    onward_.row(row) = onward * inverse_.row(row);
    back_.row(row) = (membrane ? p.u_BM : axial) * inverse_.row(row);
    loss *= back_.row(row).array().transpose();
  }
}

void RadialModes::solve_in_place(RowMatrix& modes) const {
  const int last = int(modes.rows()) - 1;
  for (int i = 0; i < last; ++i) modes.row(i + 1) += onward_.row(i).cwiseProduct(modes.row(i));
  modes.array() *= inverse_.array();
  for (int i = last - 1; i >= 0; --i) modes.row(i) += back_.row(i).cwiseProduct(modes.row(i + 1));
}

// The inverse of a chain follows from its diagonal, by one factor for each row further up. It is
// symmetric, except for the step onto the membrane.
RowMatrix RadialModes::wall_response() const {
  RowMatrix response(inverse_.rows(), inverse_.rows());
  Eigen::RowVectorXd diagonal = Eigen::RowVectorXd::Zero(inverse_.cols());
  Eigen::RowVectorXd terms;
  for (int source = int(inverse_.rows()) - 1; source >= 0; --source) {
    diagonal = inverse_.row(source) +
               back_.row(source).cwiseProduct(onward_.row(source)).cwiseProduct(diagonal);
    terms = shapes_.row(0).cwiseAbs2().cwiseProduct(diagonal);
    response(source, source) = terms.sum();
    auto alive = terms.size();  // short waves die out within a few rows
    for (int row = source - 1; row > 0; --row) {
      terms.head(alive).array() *= back_.row(row).head(alive).array();
      const double sum = response(row, source) = response(source, row) = terms.head(alive).sum();
      while (alive > 0 && terms[alive - 1] <= 1e-18 * sum) --alive;
    }
    if (source == 0) break;
    response(0, source) = terms.head(alive).dot(back_.row(0).head(alive));
    response(source, 0) = terms.head(alive).dot(onward_.row(0).head(alive));
  }
  return response;
}

}  // namespace filapol
