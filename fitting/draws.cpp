#include "fitting/draws.h"

#include <Eigen/Cholesky>

#include "fitting/replicates.h"
#include "fitting/statistics.h"

namespace filapol {

using Eigen::MatrixXd;
using Eigen::VectorXd;

namespace {

/// A few cells may agree by chance. This adds as much of their noise as it takes for no key to be
/// drawn more narrowly than that noise allows, which is the floor of its interval too.
Covariance::Part with_floor(Covariance::Part part, const Unknowns& unknowns) {
  const double floor = interval_rise / std::pow(student_quantile(0.975, part.freedom), 2);
  double lacking = 0;
  for (int n = 0; n < part.noise.rows(); ++n) {
    if (!unknowns[n].nuisance)
      lacking = std::fmax(lacking, floor - part.actual(n, n) / part.noise(n, n));
  }
  part.actual += lacking * part.noise;
  return part;
}

}  // namespace

FitDraws::FitDraws(FitProblem problem, const Point& best, double tolerance)
    : problem_(std::move(problem)), unknowns_(problem_), tolerance_(tolerance), best_(best) {
  Objective objective(unknowns_, tolerance);
  weigh_files(problem_, objective.residuals(best_), tolerance);
  objective.reweigh();
  covariance_ = Covariance(unknowns_, objective.linearise(best_, false));
  const LinearisedFit& local = covariance_.local();
  const auto part_from = [&](const MatrixXd& rows) -> MatrixXd {
    const MatrixXd effects = rows * covariance_.nominal();
    return effects.transpose() * effects;
  };
  for (const Covariance::Part& part : covariance_.of_cells())
    estimated_.push_back(with_floor(part, unknowns_));
  known_ = part_from(local.jacobian.bottomRows(std::ssize(problem_.assumed)));
  for (const std::size_t set : problem_.all_sets()) {
    DataSet& data = problem_.data[set];
    const auto rows = local.rows_of(set);
    if (data.cells.empty() && data.error.empty()) {
      estimated_.push_back({.actual = part_from(local.jacobian(rows, Eigen::all)),
                            .freedom = degrees_of_freedom(problem_, set)});
    } else if (data.cells.empty()) {
      known_ += part_from(local.jacobian(rows, Eigen::all));
    }
    const VectorXd errors = local.errors(rows);
    data.error.assign(errors.begin(), errors.end());
    data.cells.clear();
  }
  for (std::size_t n = 0; n < unknowns_.size(); ++n) {
    if (!unknowns_[n].nuisance)
      inflation_ = std::max(inflation_, covariance_.along(Quantity{{{n, 1}}}, {}).inflation);
  }
}

std::size_t FitDraws::dimension() const { return estimated_.size() + 2 * unknowns_.size(); }

FitDraws::Draw FitDraws::draw(std::span<const double> shares) const {
  const auto size = Eigen::Index(unknowns_.size());
  auto share = shares.begin();
  MatrixXd covariance = known_;
  for (const Covariance::Part& part : estimated_)
    covariance += part.actual / variance_ratio_quantile(*share++, part.freedom);
  covariance.diagonal().array() = covariance.diagonal().array() * (1 + 1e-8) + 1e-30;
  VectorXd normal(size);
  for (double& z : normal) z = normal_quantile(*share++);
  const VectorXd step = MatrixXd(covariance.llt().matrixL()) * normal;

  // Multiplying by the ridge and by C projects a step onto the directions that the data leave open,
  // since C is 1 / ridge along those, and far smaller along the others.
  VectorXd anywhere = VectorXd::Zero(size);
  for (int n = 0; n < size; ++n, ++share) {
    if (!unknowns_[n].nuisance)
      anywhere[n] = std::lerp(unknowns_[n].low(), unknowns_[n].high(), *share) - best_[n];
  }
  const VectorXd open = LinearisedFit::ridge * (covariance_.nominal() * anywhere).eval();
  const auto point_at = [&](double part_of_step) {
    const VectorXd x = VectorXd::Map(best_.data(), size) + open + part_of_step * step;
    return unknowns_.clamped({x.begin(), x.end()});
  };

  Draw found{point_at(1), problem_};
  found.trial = {.guesses = {found.x, point_at(0.5), point_at(0), best_},
                 .good_enough = covariance_.local().residual.squaredNorm() + 30 * inflation_,
                 .tolerance = 0.05 * inflation_,
                 .detail = Trial::Detail::none};
  const VectorXd change = covariance_.local().jacobian * step;
  const double* row = change.data();
  for (DataSet& data : found.moved.data) {
    for (std::size_t n = 0; n < data.value.size(); ++n) data.value[n] -= *row++ * data.error[n];
  }
  for (Assumption& assumed : found.moved.assumed)
    assumed.median *= std::pow(assumed.factor, -*row++ * std::copysign(1.0, assumed.median));
  return found;
}

bool FitDraws::need_fitting(std::span<const Draw> some) const {
  const double at_best = covariance_.local().residual.squaredNorm();
  double excess = 0;
  for (const Draw& draw : some) {
    const Unknowns unknowns(draw.moved);
    excess += std::abs(Objective(unknowns, tolerance_).projected_deviance(draw.x) - at_best);
  }
  return !(excess < 0.5 * inflation_ * double(some.size()));
}

}  // namespace filapol
