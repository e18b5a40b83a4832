#include "fitting/objective.h"

#include <algorithm>
#include <numeric>

#include <Eigen/Cholesky>

namespace filapol {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

std::vector<FitProblem::Sets> sets_of_each(const Unknowns& unknowns,
                                           const std::vector<FitProblem::Sets>& linear_groups) {
  std::vector<FitProblem::Sets> all(unknowns.size());
  for (const FitProblem::Sets& group : linear_groups) {
    std::vector<bool> is_read(unknowns.size());
    for (const std::size_t set : group) {
      const Specimen specimen = unknowns.problem().specimen_of(set);
      for (std::size_t n = 0; n < unknowns.size(); ++n) {
        if (unknowns[n].is_key_of(specimen)) is_read[n] = true;
      }
      for (const Nuisance which : all_nuisances) {
        if (const std::optional<std::size_t> n = unknowns.find(set, which)) is_read[*n] = true;
      }
    }
    for (std::size_t n = 0; n < unknowns.size(); ++n) {
      if (is_read[n]) all[n].insert(all[n].end(), group.begin(), group.end());
    }
  }
  return all;
}

}  // namespace

VectorXd Objective::Misfit::stacked(std::span<const double> more) const {
  std::vector<double> all;
  for (const std::vector<double>& block : blocks) all.insert(all.end(), block.begin(), block.end());
  all.insert(all.end(), others.begin(), others.end());
  all.insert(all.end(), more.begin(), more.end());
  return VectorXd::Map(all.data(), std::ssize(all));
}

VectorXd Objective::Misfit::by_row(
    Eigen::Index rows,
    const std::function<double(std::size_t, const std::vector<double>&)>& of_block) const {
  VectorXd values = VectorXd::Ones(rows);
  auto next = values.begin();
  for (std::size_t set = 0; set < blocks.size(); ++set) {
    if (!blocks[set].empty())
      next = std::fill_n(next, blocks[set].size(), of_block(set, blocks[set]));
  }
  return values;
}

Objective::Misfit Objective::misfit_at(SmoothModel& model, Point x, const FitProblem::Sets& sets,
                                       Fidelity fidelity, bool projects,
                                       std::optional<std::size_t> held) const {
  std::vector<std::vector<double>> curves(likelihoods_.size());
  for (const std::size_t set : sets) curves[set] = model.curve(set, x, fidelity);
  for (const FitProblem::Sets& group : linear_groups_) {
    if (projects && !curves[group[0]].empty())
      project(unknowns_, group, likelihoods_, curves, x, held);
  }
  Misfit misfit{.blocks = std::move(curves)};
  for (const std::size_t set : sets) {
    std::vector<double>& block = misfit.blocks[set];
    block = likelihoods_[set].residuals(std::move(block), x);
    misfit.deviance += likelihoods_[set].deviance(block);
  }
  for (std::size_t n = 0; n < x.size(); ++n) {
    const std::optional<Unknown::Prior>& prior = unknowns_[n].prior;
    if (prior)
      misfit.deviance +=
          std::pow(misfit.others.emplace_back((prior->mean - x[n]) / prior->deviation), 2);
  }
  if (!std::isfinite(misfit.deviance)) throw Unsolvable("the model is not finite.");
  misfit.x = std::move(x);
  return misfit;
}

Sparsity Objective::sparsity(const Misfit& misfit, Eigen::Index rows,
                             FitProblem::Sets watched) const {
  std::vector<std::ptrdiff_t> ends{0};
  for (const std::vector<double>& block : misfit.blocks) {
    if (block.empty()) watched.push_back(ends.size() - 1);
    ends.push_back(ends.back() + std::ssize(block));
  }
  std::ranges::sort(watched);
  return [this, rows, ends = std::move(ends), watched = std::move(watched)](std::size_t n) {
    std::vector<bool> depends(rows);
    bool reaches_beyond = !unknowns_[n].nuisance;
    for (const std::size_t set : sets_of(n)) {
      std::fill(depends.begin() + ends[set], depends.begin() + ends[set + 1], true);
      reaches_beyond = reaches_beyond || std::ranges::binary_search(watched, set);
    }
    std::fill(depends.begin() + ends.back(), depends.end(), reaches_beyond);
    return depends;
  };
}

FitProblem::Sets Objective::sets_behind(std::span<const Prediction> predictions) {
  FitProblem::Sets sets;
  for (const Prediction& prediction : predictions) {
    if (prediction.set) sets.push_back(*prediction.set);
  }
  return sets;
}

double Quantity::at(const Point& x, std::span<const double> predictions) const {
  if (prediction) return coordinate.of(predictions[*prediction]);
  double sum = 0;
  for (const auto& [n, factor] : terms) sum += factor * x[n];
  return sum;
}

MatrixXd inverse_with_ridge(MatrixXd information) {
  information.diagonal().array() += LinearisedFit::ridge;
  return information.ldlt().solve(MatrixXd::Identity(information.rows(), information.cols()));
}

Objective::Objective(const Unknowns& unknowns, double tolerance, std::vector<int> levels,
                     std::optional<std::vector<Prediction>> predictions)
    : unknowns_(unknowns),
      tolerance_(tolerance),
      predictions_(predictions ? *std::move(predictions) : predictions_of(unknowns.problem())),
      linear_groups_(linear_groups(unknowns)),
      sets_of_unknowns_(sets_of_each(unknowns, linear_groups_)),
      levels_(std::move(levels)) {
  levels_.resize(unknowns.problem().data.size(), fewest_smooth_levels);
  reweigh();
}

void Objective::reweigh() {
  likelihoods_.clear();
  for (const std::size_t set : unknowns_.problem().all_sets())
    likelihoods_.emplace_back(unknowns_, set, tolerance_);
}

double Objective::deviance(const Point& x) const {
  SmoothModel model(unknowns_, levels_);
  return misfit_at(model, x).deviance;
}

double Objective::projected_deviance(const Point& x) const {
  SmoothModel model(unknowns_, levels_);
  double deviance = NAN;
  FailedPoints().attempt([&] {
    deviance = misfit_at(model, x, unknowns_.problem().all_sets(), Fidelity::full, true).deviance;
  });
  return deviance;
}

std::vector<double> Objective::predict(const Point& x) const {
  SmoothModel model(unknowns_, levels_);
  FailedPoints ignored;
  return model.predict_all(predictions_, x, ignored);
}

std::vector<std::vector<double>> Objective::residuals(const Point& x) const {
  SmoothModel model(unknowns_, levels_);
  return misfit_at(model, x).blocks;
}

namespace {

constexpr double wide_step = 0.02;

/// The edges of a bleach and of a zone are both nodes. Where they all but coincide, the mesh is
/// distorted. A derivative then needs a wide step, and meshes of its own at each end of that.
bool bleach_meets_zone(const Unknowns& unknowns, const Point& x) {
  const FitProblem& problem = unknowns.problem();
  return std::ranges::any_of(problem.all_sets(), [&](std::size_t set) {
    const Experiment& experiment = problem.data[set].experiment;
    if (!experiment.has_bleach()) return false;
    const auto meets_it = [&](const Reaction& reaction) {
      const auto [form, width] = reaction.zone;
      return (form == Zone::Form::within || form == Zone::Form::beyond) &&
             std::abs(width / experiment.bleach - 1) < wide_step / 4;
    };
    return std::ranges::any_of(unknowns.cell(x, problem.specimen_of(set)).reactions, meets_it);
  });
}

}  // namespace

LinearisedFit Objective::linearise(const Point& x, bool with_predictions,
                                   std::span<const std::size_t> columns) const {
  SmoothModel model(unknowns_, levels_);
  const Misfit here = misfit_at(model, x);
  LinearisedFit local{.first_rows = {0}};
  const auto noise_of = [&](std::size_t set, const std::vector<double>& block) {
    return likelihoods_[set].noise(block);
  };
  std::vector<double> errors;
  for (std::size_t set = 0; const Likelihood& likelihood : likelihoods_) {
    const std::vector<double>& block = here.blocks[set++];
    errors.insert(errors.end(), likelihood.errors().begin(), likelihood.errors().end());
    local.first_rows.push_back(std::ssize(errors));
    local.deviances.push_back(likelihood.deviance(block));
  }
  local.residual = here.stacked();
  const VectorXd noises = here.by_row(local.residual.size(), noise_of);
  local.errors = VectorXd::Map(errors.data(), std::ssize(errors))
                     .cwiseProduct(noises.head(std::ssize(errors)));
  local.residual.array() /= noises.array();

  const std::span predicted(predictions_.data(), with_predictions ? predictions_.size() : 0);
  const bool is_distorted = bleach_meets_zone(unknowns_, x);
  const auto values_at = [&](const Point& at) {
    std::optional<SmoothModel> own;
    SmoothModel& used = is_distorted ? own.emplace(unknowns_, levels_) : model;
    FailedPoints ignored;
    const Misfit misfit = misfit_at(used, at);
    return misfit.stacked(used.predict_all(predicted, at, ignored));
  };
  std::vector<std::size_t> all(x.size());
  std::iota(all.begin(), all.end(), 0);
  const VectorXd values = values_at(x);
  const MatrixXd slopes = jacobian_of(
      values_at, values, unknowns_, x, columns.empty() ? all : columns,
      columns.empty() || is_distorted, sparsity(here, values.size(), sets_behind(predicted)),
      is_distorted ? wide_step : difference_step);
  local.jacobian = noises.cwiseInverse().asDiagonal() * slopes.topRows(noises.size());
  local.prediction_slopes = slopes.bottomRows(std::ssize(predicted));
  return local;
}

}  // namespace filapol
