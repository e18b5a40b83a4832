#include "montecarlo/statistics.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace filapol {
namespace {

double inner(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// A control may owe its mean of zero to an outcome so rare that few walkers have seen it, or none.
/// It then passes for a count of the other outcomes, and the regression would explain those away.
bool is_well_sampled(const std::vector<double>& control) {
  constexpr double most_standard_errors = 4.5;
  constexpr double fewest_effective_walkers = 8;
  double sum = 0;
  double squares = 0;
  double fourth_powers = 0;
  for (const double value : control) {
    sum += value;
    squares += value * value;
    fourth_powers += value * value * value * value;
  }
  const double scatter = squares - sum * sum / double(control.size());
  return sum * sum < most_standard_errors * most_standard_errors * scatter &&
         squares * squares > fewest_effective_walkers * fourth_powers;
}

}  // namespace

ControlledMean::ControlledMean(std::size_t walkers,
                               const std::vector<std::vector<double>>& controls) {
  const auto extend_basis = [&](std::vector<double> column) {
    const double before = std::sqrt(inner(column, column));
    remove_basis_from(column);
    const double norm = std::sqrt(inner(column, column));
    if (norm <= 1e-8 * before) return;  // it depends linearly on the basis
    for (double& value : column) value /= norm;
    basis_.push_back(std::move(column));
  };
  for (const std::vector<double>& control : controls) extend_basis(control);
  extend_basis(std::vector(walkers, 1.0));

  const std::vector<double>& constant = basis_.back();
  const double total = std::accumulate(constant.begin(), constant.end(), 0.0);
  for (std::size_t n = 0; n < walkers; ++n) {
    double leverage = 0;
    for (const std::vector<double>& direction : basis_) leverage += direction[n] * direction[n];
    weights_.push_back(constant[n] / total);
    influence_.push_back(weights_.back() / (1 - leverage));
  }
}

void ControlledMean::remove_basis_from(std::vector<double>& values) const {
  for (const std::vector<double>& direction : basis_) {
    const double component = inner(direction, values);
    for (std::size_t n = 0; n < values.size(); ++n) values[n] -= component * direction[n];
  }
}

std::vector<double> ControlledMean::replicates(std::vector<double> values) const {
  std::vector means(values.size() + 1, inner(weights_, values));
  remove_basis_from(values);
  for (std::size_t n = 0; n < values.size(); ++n) means[n + 1] -= influence_[n] * values[n];
  return means;
}

double ControlledMean::overstatement() const {
  return std::sqrt(double(weights_.size() - 1) / double(weights_.size() - basis_.size()));
}

std::vector<double> without_bias(std::vector<double> replicates) {
  const auto walkers = double(replicates.size() - 1);
  double bias = 0;
  for (const double other : replicates)
    bias += (other - replicates.front()) * (walkers - 1) / walkers;
  for (double& value : replicates) value -= bias;
  return replicates;
}

Estimate jackknife(std::span<const double> replicates) {
  const double value = replicates.front();
  if (!std::isfinite(value)) return {value, 0};
  const auto walkers = double(replicates.size() - 1);
  double squares = 0;
  for (const double other : replicates.subspan(1)) squares += (other - value) * (other - value);
  const double error = std::sqrt(squares * (walkers - 1) / walkers);
  return {value, std::isnan(error) ? std::numeric_limits<double>::infinity() : error};
}

Sample::Sample(std::vector<double> rows, std::size_t walkers)
    : rows_(std::move(rows)), walkers_(walkers) {}

std::vector<double> Sample::column(int entry) const {
  std::vector<double> values(walkers_);
  for (std::size_t n = 0; n < walkers_; ++n)
    values[n] = rows_[n * (rows_.size() / walkers_) + entry];
  return values;
}

double Sample::total(int entry) const {
  const std::vector<double> values = column(entry);
  return std::accumulate(values.begin(), values.end(), 0.0);
}

bool Control::is_usable() const {
  // With less than an event per walker, it is so skewed that a regression would bias the mean.
  return events >= double(values.size()) && is_well_sampled(values);
}

Estimates Sample::estimates(int entries, const std::vector<Control>& controls,
                            const std::function<Values(std::span<const double>)>& observe) const {
  std::vector<std::vector<double>> usable;
  for (const Control& control : controls) {
    if (control.is_usable()) usable.push_back(control.values);
  }
  const ControlledMean mean(walkers_, usable);
  std::vector means(walkers_ + 1, std::vector<double>(entries));
  for (int entry = 0; entry < entries; ++entry) {
    for (std::size_t n = 0; const double value : without_bias(mean.replicates(column(entry))))
      means[n++][entry] = value;
  }
  std::map<Observable, std::vector<double>> replicates;
  for (const std::vector<double>& replicate : means) {
    for (const auto& [id, value] : observe(replicate)) replicates[id].push_back(value);
  }
  Estimates found;
  for (const auto& [id, values] : replicates) {
    found[id] = jackknife(values);
    found[id].error /= mean.overstatement();
  }
  return found;
}

Histogram::Histogram(const Sample& sample, const std::vector<int>& times)
    : sample_(&sample), mean_(sample.walkers(), {}), time_(sample.walkers() + 1) {
  for (const int entry : times)
    std::ranges::transform(time_, mean_.replicates(sample.column(entry)), time_.begin(),
                           std::plus{});
}

void Histogram::append(Field& field, const std::vector<Part>& parts, double size) const {
  std::vector<double> sums(sample_->walkers());
  for (const auto& [entry, weight] : parts) {
    for (std::size_t n = 0; const double time : sample_->column(entry)) sums[n++] += weight * time;
  }
  std::vector<double> share = mean_.replicates(std::move(sums));
  std::ranges::transform(share, time_, share.begin(), std::divides{});
  const auto [value, error] = jackknife(share);
  field.density.push_back(value / size);
  field.error.push_back(error / size);
}

std::vector<double> bin_edges(double from, double to, int bins) {
  std::vector<double> edges(bins + 1);
  for (int n = 0; n <= bins; ++n) edges[n] = std::lerp(from, to, double(n) / bins);
  return edges;
}

}  // namespace filapol
