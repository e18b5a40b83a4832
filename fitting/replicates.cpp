#include "fitting/replicates.h"

#include <numeric>

#include "fitting/statistics.h"

namespace filapol {
namespace {

double range_of(const std::vector<double>& values) {
  const auto [least, most] = std::ranges::minmax(values);
  return most - least;
}

/// The keys of a data set that one of its cells determines to a factor e, the most specific first.
std::vector<std::size_t> keys_of_one_cell(const Unknowns& unknowns, std::size_t set,
                                          const LinearisedFit& local) {
  const FitProblem& problem = unknowns.problem();
  std::vector<std::size_t> keys;
  for (std::size_t n = 0; n < unknowns.size(); ++n) {
    if (unknowns[n].is_key_of(problem.specimen_of(set)) && !unknowns[n].prior) keys.push_back(n);
  }
  std::ranges::sort(keys, {}, [&](std::size_t n) {
    return std::tuple{!unknowns[n].set, !unknowns[n].condition, n};
  });
  std::vector<std::size_t> columns;
  for (const Nuisance which : all_nuisances) {
    if (const std::optional<std::size_t> n = unknowns.find(set, which)) columns.push_back(*n);
  }
  const auto nuisances = std::ssize(columns);
  for (const std::size_t key : keys) {
    columns.push_back(key);
    const Eigen::MatrixXd slopes = local.jacobian(local.rows_of(set), columns);
    const Eigen::VectorXd variances =
        inverse_with_ridge(slopes.transpose() * slopes / problem.data[set].cells.size()).diagonal();
    if (!(variances.tail(variances.size() - nuisances).maxCoeff() < 1)) columns.pop_back();
  }
  return {columns.begin() + nuisances, columns.end()};
}

DataSet data_of_cell(const Unknowns& unknowns, std::size_t set, const Replicate& cell,
                     const Point& x) {
  const FitProblem& problem = unknowns.problem();
  const DataSet& all = problem.data[set];
  DataSet own{.name = all.name, .experiment = all.experiment, .ends_at_one = all.ends_at_one};
  for (const Nuisance which : all_nuisances) {
    own[which] = {unknowns.adjustment(x, set, which),
                  problem.data[problem.owner(set, which)][which].bounds};
  }
  for (std::size_t n = 0; n < cell.value.size(); ++n) {
    if (std::isnan(cell.value[n])) continue;
    own.position.push_back(all.position[n]);
    own.value.push_back(cell.value[n]);
    if (!cell.error.empty()) own.error.push_back(cell.error[n]);
    if (!all.time.empty()) own.time.push_back(all.time[n]);
    own.before += n < all.before ? 1 : 0;
  }
  return own;
}

/// The different values, in order.
std::vector<double> grid_of(std::vector<double> values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

std::size_t nearest_in(const std::vector<double>& grid, double x) {
  const auto above = std::ranges::lower_bound(grid, x);
  const bool is_below_nearer =
      above == grid.end() || (above != grid.begin() && x - above[-1] < *above - x);
  return above - grid.begin() - (is_below_nearer ? 1 : 0);
}

}  // namespace

bool weigh_files(FitProblem& problem, std::span<const std::vector<double>> residuals,
                 double tolerance) {
  bool has_changed = false;
  for (const FitProblem::Sets& sets : problem.entries()) {
    if (sets.size() == 1) continue;
    double chi_square = 0;
    double freedom = 0;
    for (const std::size_t set : sets) {
      chi_square += std::inner_product(residuals[set].begin(), residuals[set].end(),
                                       residuals[set].begin(), 0.0);
      freedom += degrees_of_freedom(problem, set);
    }
    const DataSet& first = problem.data[sets.front()];
    const double least = tolerance * range_of(first.value) / std::ranges::max(first.error);
    const double factor = std::max(std::sqrt(chi_square / freedom), least);
    for (const std::size_t set : sets) {
      for (double& error : problem.data[set].error) error *= factor;
    }
    has_changed = has_changed || std::abs(std::log(factor)) > 0.05;
  }
  return has_changed;
}

std::vector<Estimate> OwnFit::estimates() const {
  const Unknowns unknowns(problem);
  std::vector<Estimate> found;
  for (std::size_t n = 0; n < result.errors.size(); ++n) {
    const Unknown& unknown = unknowns[n];
    const double x = result.x[n];
    const bool is_determined = x > unknown.low() && x < unknown.high() && result.errors[n] < 10;
    found.push_back(
        {unknown.value(x), is_determined ? result.errors[n] * unknown.coordinate.slope(x) : NAN});
  }
  return found;
}

std::vector<OwnFit> own_fits(const Unknowns& unknowns, const FitProblem::Sets& sets, const Point& x,
                             const LinearisedFit& local) {
  const FitProblem& common = unknowns.problem();
  FitProblem problem{unknowns.specification(x, common.specimen_of(sets.front()))};
  for (const std::size_t n : keys_of_one_cell(unknowns, sets.front(), local))
    problem.free.push_back({{unknowns[n].name, unknowns[n].value(x[n])}, unknowns[n].bounds});
  std::vector<OwnFit> fits;
  for (const std::size_t set : sets) {
    for (const Replicate& cell : common.data[set].cells) {
      DataSet data = data_of_cell(unknowns, set, cell, x);
      const bool has_enough =
          data.value.size() >
              std::max(data.own_unknowns() + problem.free.size(), data.before) + 1 &&
          range_of(data.value) > 0;
      fits.push_back({set, cell.name, problem});
      if (has_enough) fits.back().problem.data.push_back(std::move(data));
    }
  }
  return fits;
}

// Each cell's residuals are gathered at the nearest points of the first, after their shifts.
OwnResiduals judge_own_fits(std::span<const OwnFit> fits, double tolerance) {
  std::vector<double> positions, times, all;
  std::vector<std::vector<double>> curves;
  double largest = 0;
  for (const OwnFit& fit : fits) {
    if (!fit.has_succeeded()) continue;
    const DataSet& data = fit.problem.data[0];
    const View view = view_of(data, Unknowns(fit.problem).adjustments(fit.result.x, 0));
    if (curves.empty()) {
      positions = grid_of(view.position);
      times = view.time.empty() ? std::vector{0.0} : grid_of(view.time);
    }
    std::vector<double>& curve = curves.emplace_back(positions.size() * times.size());
    const double range = range_of(data.value);
    for (std::size_t n = 0; const double miss : fit.result.misses) {
      const std::size_t frame = view.time.empty() ? 0 : nearest_in(times, view.time[n]);
      curve[frame * positions.size() + nearest_in(positions, view.position[n++])] +=
          all.emplace_back(miss / range);
      largest = std::max(largest, std::abs(miss / range));
    }
  }
  if (curves.size() < 2) return {};
  // The coarse meshes of these fits err alike in all cells.
  if (largest < 10 * tolerance) return {1};
  const double scatter =
      std::sqrt(std::inner_product(all.begin(), all.end(), all.begin(), 0.0) / double(all.size()));
  for (double& residual : all) residual /= scatter;
  return {chance_of_common_shape(std::move(curves)),
          goodness_of(all, double(all.size()), INFINITY).has_runs};
}

}  // namespace filapol
