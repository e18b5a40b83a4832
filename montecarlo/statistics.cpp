#include "montecarlo/statistics.h"

#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>
#include <utility>

#include "montecarlo/tally.h"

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

std::vector<double> bin_edges(double from, double to, int bins) {
  std::vector<double> edges(bins + 1);
  for (int n = 0; n <= bins; ++n) edges[n] = std::lerp(from, to, double(n) / bins);
  return edges;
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

ControlledMean Sample::controlled_mean() const {
  // With fewer events than this, a control is so skewed that regressing on it would bias the mean.
  constexpr double events_per_walker = 1;
  std::vector<std::vector<double>> controls;
  for (int n = 0; n < int(sum::governing_reaction.size()); ++n) {
    if (total(sum::events + sum::governing_reaction.at(n)) < events_per_walker * double(walkers_))
      continue;
    if (std::vector<double> control = column(sum::controls + n); is_well_sampled(control))
      controls.push_back(std::move(control));
  }
  return {walkers_, controls};
}

Estimates Sample::observables(const Parameters& p) const {
  const ControlledMean mean = controlled_mean();
  std::array<std::vector<double>, sum::totals> t;
  for (int entry = 0; entry < sum::totals; ++entry)
    t.at(entry) = without_bias(mean.replicates(column(entry)));

  std::map<Observable, std::vector<double>> replicates;
  for (std::size_t n = 0; n <= walkers_; ++n) {
    const Totals totals{t[sum::filament][n], t[sum::membrane][n],  t[sum::bulk][n],  t[sum::tip][n],
                        t[sum::center][n],   t[sum::hand_over][n], t[sum::travel][n]};
    for (const auto& [id, value] : primary_observables(p, totals)) replicates[id].push_back(value);
  }
  Estimates estimates;
  for (const auto& [id, values] : replicates) {
    estimates[id] = jackknife(values);
    estimates[id].error /= mean.overstatement();
  }
  return estimates;
}

Profiles Sample::histograms(const Parameters& p, int bins) const {
  // No control variates are used, since they could make a rarely visited bin negative.
  const ControlledMean mean(walkers_, {});
  std::vector<double> time(walkers_ + 1);
  for (const int entry : {sum::filament, sum::membrane, sum::bulk}) {
    std::ranges::transform(time, mean.replicates(column(entry)), time.begin(), std::plus{});
  }
  int entry = sum::count;
  const auto append_next_bin = [&](Field& field, double size) {
    std::vector<double> share = mean.replicates(column(entry++));
    std::ranges::transform(share, time, share.begin(), std::divides{});
    const auto [value, error] = jackknife(share);
    field.density.push_back(value / size);
    field.error.push_back(error / size);
  };

  Profiles profiles{.z = bin_edges(0, p.L, bins), .s = bin_edges(p.r, p.R, bins), .binned = true};
  const auto ring = [&s = profiles.s](int j) {
    return std::numbers::pi * (s[j + 1] - s[j]) * (s[j + 1] + s[j]);
  };
  for (int i = 0; i < bins; ++i) append_next_bin(profiles.filament, p.L / bins);
  for (int j = 0; j < bins; ++j) append_next_bin(profiles.membrane, ring(j));
  for (int n = 0; n < bins * bins; ++n) append_next_bin(profiles.bulk, p.L / bins * ring(n % bins));
  for (int i = 0; is_rod(p) && i < bins; ++i)
    append_next_bin(profiles.side, 2 * std::numbers::pi * p.R * p.L / bins);
  return profiles;
}

}  // namespace filapol
