#include "solver/linear/axis_modes.h"

#include <numbers>

#include <lapacke.h>

#include "model/errors.h"
#include "solver/scheme/discretisation.h"

namespace filapol {
namespace {

// Scaled by the sizes, the operator is B Bᵀ with a lower bidiagonal B. The singular values of B
// give its eigenvalues to full relative accuracy (Demmel & Kahan, 1990), which none of Eigen's own
// methods does.
Eigen::VectorXd eigenvalues_of(const Axis& axis, const Eigen::ArrayXd& losses) {
  const int n = axis.intervals() + 1;
  const auto sizes = Eigen::ArrayXd::Map(axis.sizes.data(), n);
  const auto conductances = Eigen::ArrayXd::Map(axis.conductances.data(), n - 1);
  Eigen::ArrayXd pivots = losses;
  for (int j = 0; j + 1 < n; ++j) {
    pivots[j + 1] += pivots[j] * conductances[j] / (pivots[j] + conductances[j]);
    pivots[j] += conductances[j];
  }
  Eigen::ArrayXd diagonal = (pivots / sizes).sqrt();
  Eigen::ArrayXd below = conductances / (pivots.head(n - 1) * sizes.tail(n - 1)).sqrt();
  Eigen::VectorXd work(4 * n);
  if (diagonal.hasNaN() || below.hasNaN() ||
      LAPACKE_dbdsqr_work(LAPACK_COL_MAJOR, 'L', n, 0, 0, 0, diagonal.data(), below.data(), nullptr,
                          1, nullptr, 1, nullptr, 1, work.data()) != 0)
    throw Unsolvable("LAPACK cannot find the modes of this mesh");
  if (losses.isZero(0)) diagonal[n - 1] = 0;
  return diagonal.reverse().square();
}

// `losses` are conductances from each node to a density of zero.
//
// The shapes come from twisted factorisations (Dhillon & Parlett, 2004), in n² steps where LAPACK's
// take n³: each mode is eliminated from both ends, and grown from the node where that leaves the
// least pivot.
AxisModes modes_of(const Axis& axis, const Eigen::ArrayXd& losses) {
  Eigen::VectorXd eigenvalues = eigenvalues_of(axis, losses);
  const int last = axis.intervals();
  const auto sizes = Eigen::VectorXd::Map(axis.sizes.data(), last + 1);
  RowMatrix pivots = (-sizes * eigenvalues.transpose()).colwise() + losses.matrix();
  RowMatrix inward(last + 1, last + 1);  // the ratio of a node to the next one toward the twist
  RowMatrix outward(last + 1, last + 1);
  for (const int step : {1, -1}) {
    RowMatrix& ratios = step > 0 ? inward : outward;
    Eigen::ArrayXd loss = Eigen::ArrayXd::Zero(last + 1);
    for (int i = step > 0 ? 0 : last; i + step >= 0 && i + step <= last; i += step) {
      loss += losses[i] - sizes[i] * eigenvalues.array();
      const double conductance = axis.conductances[std::min(i, i + step)];
      // The last term steps round a pivot of exactly zero.
      ratios.row(i) = conductance / ((conductance + loss) + 1e-100 * conductance);
      pivots.row(i + step).array() += (loss *= ratios.row(i).array().transpose()).transpose();
    }
  }
  RowMatrix shapes = std::move(pivots);
  const Eigen::VectorXd per_size = sizes.cwiseInverse();
  for (int k = 0, twist = 0; k <= last; ++k) {
    auto mode = shapes.col(k);
    mode.cwiseAbs().cwiseProduct(per_size).minCoeff(&twist);
    mode[twist] = 1;
    for (int i = twist - 1; i >= 0; --i) mode[i] = inward(i, k) * mode[i + 1];
    for (int i = twist + 1; i <= last; ++i) mode[i] = outward(i, k) * mode[i - 1];
    mode *= 1 / std::sqrt(sizes.dot(mode.cwiseAbs2()));
  }
  // Products of the far tails would be denormal, which processors are slow at.
  shapes = (shapes.array().abs() < 1e-60).select(0, shapes);
  return {std::move(eigenvalues), std::move(shapes)};
}

}  // namespace

AxisModes radial_modes(const Axis& s, int order) {
  Eigen::ArrayXd losses = Eigen::ArrayXd::Zero(std::ssize(s.nodes));
  for (int j = 0; order > 0 && j < losses.size(); ++j)
    losses[j] = s.sizes[j] * angular_wavenumber_squared(order, s, j);
  return modes_of(s, losses);
}

AxisModes axial_modes(const Axis& z, double end_loss) {
  return modes_of(z, end_loss * Eigen::VectorXd::Unit(z.intervals() + 1, z.intervals()).array());
}

// They come in pairs with all but the same eigenvalue, which only their symmetry tells apart.
AxisModes modes_of_both_halves(const Axis& z) {
  const int n = z.intervals();
  const AxisModes even = axial_modes(z);
  const AxisModes odd = axial_modes(z, 1e20 * std::ranges::max(z.conductances));
  AxisModes both{Eigen::VectorXd(2 * n + 1), RowMatrix(2 * n + 1, 2 * n + 1)};
  for (int k = 0; k <= 2 * n; ++k) {
    const AxisModes& half = k % 2 == 0 ? even : odd;
    const auto shape = half.shapes.col(k / 2) / std::numbers::sqrt2;
    both.eigenvalues[k] = half.eigenvalues[k / 2];
    both.shapes.col(k) << shape, (k % 2 == 0 ? 1 : -1) * shape.head(n).reverse();
  }
  return both;
}

}  // namespace filapol
