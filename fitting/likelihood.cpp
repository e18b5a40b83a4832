#include "fitting/likelihood.h"

#include <numeric>

#include "fitting/statistics.h"
#include "solver/steady/error_control.h"

namespace filapol {
namespace {

double sum_of_squares(std::span<const double> values) {
  return std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
}

/// The sum of squares plus 1 for each residual, which stands for the least noise.
double floored_sum(std::span<const double> residuals) {
  return double(residuals.size()) + sum_of_squares(residuals);
}

}  // namespace

std::vector<Observable> predicted_observables(const Network& network) {
  std::vector<Observable> ids = network.headline;
  if (!network.is_declared)
    ids.insert(ids.end(), {Observable::fraction_membrane, Observable::spot_half_width});
  constexpr std::size_t most = 6;  // each takes a profile likelihood
  for (const ObservableInfo& observable : network.observables) {
    const bool is_bound = observable.measure == Measure::amount &&
                          network.states[observable.subject].in != Compartment::bulk;
    if (is_bound && ids.size() < most && std::ranges::count(ids, observable.id) == 0)
      ids.push_back(observable.id);
  }
  return ids;
}

Likelihood::Likelihood(const Unknowns& unknowns, std::size_t set, double tolerance)
    : unknowns_(unknowns),
      set_(set),
      data_(unknowns.problem().data[set]),
      errors_(data_.error),
      freedom_(degrees_of_freedom(unknowns.problem(), set)) {
  if (!errors_.empty()) return;
  const auto [least, most] = std::ranges::minmax(data_.value);
  errors_.assign(data_.value.size(), tolerance * (most - least));
  logarithm_weight_ = weight_of_logarithm(freedom_);
}

std::vector<double> Likelihood::positions(const Point& x) const {
  const double shift = unknowns_.adjustment(x, set_, Nuisance::shift);
  std::vector<double> shifted = data_.position;
  for (double& position : shifted) position -= shift;
  return shifted;
}

void Likelihood::project(std::span<const double> model, Point& x,
                         std::optional<std::size_t> held) const {
  const auto if_free = [&](Nuisance which) {
    const std::optional<std::size_t> n = unknowns_.find(set_, which);
    return n == held ? std::nullopt : n;
  };
  const auto weighted_sum = [&](const auto& term) {
    double sum = 0;
    for (std::size_t n = 0; n < model.size(); ++n)
      sum += term(model[n], data_.value[n]) / (errors_[n] * errors_[n]);
    return sum;
  };
  const std::optional<std::size_t> scale = if_free(Nuisance::scale);
  const std::optional<std::size_t> offset = if_free(Nuisance::offset);
  // The straight line of the data against the model passes through this point.
  double m0 = 0;
  double y0 = unknowns_.adjustment(x, set_, Nuisance::offset);
  if (data_.ends_at_one) {
    m0 = y0 = 1;
  } else if (offset) {
    const double total = weighted_sum([](double, double) { return 1.0; });
    m0 = weighted_sum([](double m, double) { return m; }) / total;
    y0 = weighted_sum([](double, double y) { return y; }) / total;
  }
  double slope = unknowns_.adjustment(x, set_, Nuisance::scale);
  if (scale || (offset && data_.ends_at_one)) {
    // The small terms keep a flat model from magnifying its rounding.
    slope = std::max(0.0, weighted_sum([&](double m, double y) { return (m - m0) * (y - y0); }) /
                              weighted_sum([&](double m, double) {
                                return (m - m0) * (m - m0) + 1e-14 * m * m + 1e-100;
                              }));
  }
  if (scale) {
    x[*scale] = unknowns_[*scale].coordinate.of(slope);
    slope = unknowns_[*scale].value(x[*scale]);
  }
  if (offset) x[*offset] = unknowns_[*offset].coordinate.of(y0 - slope * m0);
}

std::vector<double> Likelihood::as_observed(std::vector<double> curve, const Point& x) const {
  const double mobile = unknowns_.adjustment(x, set_, Nuisance::mobile_fraction);
  for (double& value : curve) value *= mobile;
  std::fill_n(curve.begin(), data_.before, 1.0);
  return curve;
}

std::vector<double> Likelihood::fitted(std::vector<double> model, const Point& x) const {
  const double scale = unknowns_.adjustment(x, set_, Nuisance::scale);
  const double offset = unknowns_.adjustment(x, set_, Nuisance::offset);
  for (double& value : model) value = offset + scale * value;
  return model;
}

std::vector<double> Likelihood::residuals(std::vector<double> model, const Point& x) const {
  std::vector<double> left = fitted(std::move(model), x);
  for (std::size_t n = 0; n < left.size(); ++n) left[n] = (data_.value[n] - left[n]) / errors_[n];
  return left;
}

double Likelihood::deviance(std::span<const double> residuals) const {
  return logarithm_weight_ ? *logarithm_weight_ * std::log(floored_sum(residuals))
                           : sum_of_squares(residuals);
}

double Likelihood::weight(std::span<const double> residuals) const {
  return logarithm_weight_ ? std::sqrt(*logarithm_weight_ / floored_sum(residuals)) : 1;
}

double Likelihood::noise(std::span<const double> residuals) const {
  return logarithm_weight_ ? std::sqrt(floored_sum(residuals) / freedom_) : 1;
}

SmoothModel::SmoothModel(const Unknowns& unknowns, std::span<const int> levels)
    : unknowns_(unknowns), cache_(levels.size()), ladder_(std::ranges::max(levels)) {
  for (const DataSet& data : unknowns.problem().data)
    models_.emplace_back(data.experiment, levels[models_.size()]);
}

std::vector<double> SmoothModel::curve(std::size_t set, const Point& x,
                                       const std::vector<double>& positions) {
  CachedCurve now{unknowns_.cell(x, set), unknowns_.adjustment(x, set, Nuisance::blur),
                  unknowns_.adjustment(x, set, Nuisance::shift)};
  std::deque<CachedCurve>& latest = cache_[set];
  for (const auto& [cell, blur, shift, curve] : latest) {
    if (cell == now.cell && blur == now.blur && shift == now.shift) return curve;
  }
  now.curve = models_[set](now.cell, positions, now.blur).density;
  if (latest.size() > 2 * unknowns_.size()) latest.pop_back();
  return latest.emplace_front(std::move(now)).curve;
}

std::vector<double> SmoothModel::predictions(const Point& x) {
  CachedCurve now{unknowns_.cell(x, unknowns_.problem().main_set())};
  if (predicted_ && predicted_->cell == now.cell) return predicted_->curve;
  const Estimates found = assess(now.cell, ladder_(now.cell).levels(), 1).observables;
  for (const Observable id : predicted_observables(*now.cell.network))
    now.curve.push_back(found.at(id).value);
  return predicted_.emplace(std::move(now)).curve;
}

}  // namespace filapol
