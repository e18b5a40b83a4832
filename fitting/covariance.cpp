#include "fitting/covariance.h"

#include <map>

#include "fitting/statistics.h"

namespace filapol {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// An interval narrows by a factor 5 at most, below which the search's coarse meshes would show.
constexpr double least_inflation = 0.04;

MatrixXd gram(const MatrixXd& rows, const VectorXd& weights) {
  const MatrixXd weighted = weights.asDiagonal() * rows;
  return rows.transpose() * weighted;
}

double quadratic(const MatrixXd& matrix, const VectorXd& v) {
  return std::max(v.dot(matrix.lazyProduct(v)), 0.0);
}

/// What the cells of one [[data]] add to JᵀJ and to Jᵀr.
struct Scores {
  MatrixXd information;
  VectorXd total;
  MatrixXd of_cells;  ///< a column for each, less what they have in common
  MatrixXd noise;     ///< the variance of `total`, if the cells differed by noise alone
};

Scores scores_of(const FitProblem& problem, const FitProblem::Sets& sets,
                 const LinearisedFit& local) {
  const Eigen::Index size = local.jacobian.cols();
  Scores scores{MatrixXd::Zero(size, size), VectorXd::Zero(size), MatrixXd(size, 0),
                MatrixXd::Zero(size, size)};
  std::vector<MatrixXd> informations;
  for (const std::size_t set : sets) {
    const DataSet& data = problem.data[set];
    const auto rows = local.rows_of(set);
    const MatrixXd jacobian = local.jacobian(rows, Eigen::all);
    const auto values_of = [&](const std::vector<double>& values) {
      return Eigen::ArrayXd::Map(values.data(), jacobian.rows());
    };
    Eigen::ArrayXd counts = Eigen::ArrayXd::Zero(jacobian.rows());
    for (const Replicate& cell : data.cells)
      counts += values_of(cell.value).isFinite().cast<double>();
    for (const Replicate& cell : data.cells) {
      const Eigen::ArrayXd has = values_of(cell.value).isFinite().cast<double>();
      const VectorXd shares = has / counts;  // of this cell in each mean
      const VectorXd own = (has > 0).select(
          local.residual(rows).array() +
              (values_of(cell.value) - values_of(data.value)) / local.errors(rows).array(),
          0);
      scores.information += informations.emplace_back(gram(jacobian, shares));
      scores.of_cells.conservativeResize(Eigen::NoChange, std::ssize(informations));
      scores.of_cells.rightCols<1>() = jacobian.transpose() * shares.cwiseProduct(own).eval();

      // Its noise is what no change of the unknowns could take from its residuals.
      const MatrixXd inverse = inverse_with_ridge(gram(jacobian, has));
      const double fitted = double(size) - LinearisedFit::ridge * inverse.trace();
      const double left = own.squaredNorm() - quadratic(inverse, jacobian.transpose() * own);
      scores.noise += std::max(left, 0.0) / std::max(has.sum() - fitted, 1.0) *
                      gram(jacobian, shares.cwiseAbs2());
    }
  }
  scores.total = scores.of_cells.rowwise().sum();
  const VectorXd common = inverse_with_ridge(scores.information) * scores.total;
  for (int n = 0; const MatrixXd& information : informations)
    scores.of_cells.col(n++) -= information * common;
  return scores;
}

/// The variance of the sum of the cells' scores, from their scatter.
MatrixXd scatter_of(const Scores& scores) {
  const auto count = double(scores.of_cells.cols());
  return gram(scores.of_cells.transpose(),
              VectorXd::Constant(scores.of_cells.cols(), count / (count - 1)));
}

/// A t test for each key that these cells bear on, with Bonferroni's correction.
double chance_of(const Scores& scores, const Unknowns& unknowns, const MatrixXd& covariance) {
  const MatrixXd scatter = scatter_of(scores);
  double least = 1;
  int tests = 0;
  for (std::size_t n = 0; n < unknowns.size(); ++n) {
    const VectorXd effect = covariance.col(Eigen::Index(n));
    if (unknowns[n].nuisance ||
        quadratic(scores.information, effect) < 1e-3 * effect[Eigen::Index(n)])
      continue;
    const double between = quadratic(scatter, effect);
    const double noise = std::max(quadratic(scores.noise, effect),
                                  least_inflation * quadratic(scores.information, effect));
    // The noise is known from many points, and the scatter only from the few cells.
    const double freedom = between > 3 * noise ? double(scores.of_cells.cols() - 1) : INFINITY;
    least = std::min(
        least,
        student_tails(effect.dot(scores.total) / std::sqrt(std::max(between, noise)), freedom));
    ++tests;
  }
  return std::min(1.0, std::max(tests, 1) * least);
}

}  // namespace

Covariance::Covariance(const Unknowns& unknowns, LinearisedFit local)
    : local_(std::move(local)),
      nominal_(inverse_with_ridge(gram(local_.jacobian, VectorXd::Ones(local_.jacobian.rows())))),
      prior_weights_(VectorXd::Zero(nominal_.rows())),
      chances_(unknowns.problem().data.size(), 1) {
  for (int n = 0; n < nominal_.rows(); ++n) {
    if (const auto& prior = unknowns[n].prior) prior_weights_[n] = std::pow(prior->deviation, -2);
  }
  const FitProblem& problem = unknowns.problem();
  std::map<std::pair<std::optional<std::size_t>, Eigen::Index>, Scores> paired;
  for (const FitProblem::Sets& sets : problem.entries()) {
    const DataSet& first = problem.data[sets.front()];
    if (first.cells.empty()) continue;
    const Scores scores = scores_of(problem, sets, local_);
    chances_[sets.front()] = chance_of(scores, unknowns, nominal_);
    const auto [entry, is_new] =
        paired.try_emplace({first.condition, scores.of_cells.cols()}, scores);
    if (is_new) continue;
    entry->second.information += scores.information;
    entry->second.of_cells += scores.of_cells;
    entry->second.noise += scores.noise;
  }
  const auto sandwich = [&](const MatrixXd& middle) -> MatrixXd {
    return nominal_ * (middle * nominal_).eval();
  };
  for (const auto& [group, scores] : paired) {
    of_cells_.push_back({sandwich(scores.information), sandwich(scatter_of(scores)),
                         sandwich(scores.noise), double(group.second - 1)});
  }
}

VectorXd Covariance::gradient(const Quantity& quantity, const TrialResult& best) const {
  if (quantity.prediction) {
    return local_.prediction_slopes.row(Eigen::Index(*quantity.prediction)) /
           quantity.coordinate.slope(quantity.at(best.x, best.predictions));
  }
  VectorXd gradient = VectorXd::Zero(nominal_.rows());
  for (const auto& [n, factor] : quantity.terms) gradient[Eigen::Index(n)] = factor;
  return gradient;
}

FirstOrder Covariance::along(const VectorXd& gradient) const {
  const VectorXd effect = nominal_.lazyProduct(gradient);  // BLAS refuses an empty matrix
  const double nominal = gradient.dot(effect);
  // The ridge says nothing of the data, and would swamp them along a valley.
  const double of_ridge = LinearisedFit::ridge * effect.squaredNorm();
  double of_others = std::max(nominal - of_ridge, 0.0);
  double of_data = 0;
  double actual = 0;
  double noise = 0;
  double unsteadiness = 0;  // Satterthwaite's sum, for the degrees of freedom
  for (const Part& part : of_cells_) {
    const double variance = quadratic(part.actual, gradient);
    of_data += quadratic(part.nominal, gradient);
    actual += variance;
    noise += quadratic(part.noise, gradient);
    unsteadiness += variance * variance / part.freedom;
  }
  of_others = std::max(of_others - of_data, 0.0);

  FirstOrder found{std::sqrt(nominal)};
  if (of_data > 0) {
    const double total = of_others + actual;
    const double t = student_quantile(0.975, total * total / unsteadiness);
    // A few cells may agree by chance, but no interval is narrower than their noise allows.
    const double squared_reach = std::fmax(t * t * total, interval_rise * (of_others + noise));
    found.inflation =
        std::max(squared_reach / interval_rise / (of_others + of_data), least_inflation);
    found.error =
        std::sqrt(of_ridge + of_others + std::max({actual, noise, least_inflation * of_data}));
  }
  found.step = std::sqrt(found.inflation * nominal);
  for (int n = 0; n < effect.size(); ++n) {
    found.tangent.push_back(effect[n] / std::max(nominal, 1e-300));
    found.assumed_shares.push_back(prior_weights_[n] *
                                   std::pow(effect[n] / std::max(found.error, 1e-150), 2));
  }
  return found;
}

std::vector<std::vector<double>> Covariance::correlations() const {
  MatrixXd matrix = nominal_;
  for (const Part& part : of_cells_) matrix += part.actual + 1e-6 * part.nominal - part.nominal;
  std::vector<std::vector<double>> rows(matrix.rows());
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int k = 0; k < matrix.rows(); ++k)
      rows[i].push_back(
          std::clamp(matrix(i, k) / std::sqrt(matrix(i, i) * matrix(k, k)), -1.0, 1.0));
  }
  return rows;
}

}  // namespace filapol
