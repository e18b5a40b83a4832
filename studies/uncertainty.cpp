#include "studies/uncertainty.h"

#include <bit>

#include "fitting/statistics.h"
#include "model/errors.h"
#include "model/spacing.h"
#include "solver/steady/densities.h"
#include "solver/steady/steady.h"

namespace filapol {
namespace {

double value_at(const Spread& spread, double share) {
  const double power =
      spread.law == Spread::Law::log_normal ? normal_quantile(share) : 2 * share - 1;
  return spread.median * std::pow(spread.factor, power);
}

Design draw(const UncertaintyRequest& request) {
  const std::size_t inputs = request.spreads.size();
  if (const std::size_t most = Design::most_points / points_per_sample(inputs);
      request.samples > most) {
    throw InputError(fmt::format("each sample takes {} solves, so ask for at most {} samples.",
                                 points_per_sample(inputs), most));
  }
  SweepAxis table;
  for (const Spread& spread : request.spreads) table.keys.push_back(spread.key);
  for (const auto& shares : pick_freeze_points(inputs, request.samples, request.seed)) {
    for (std::size_t n = 0; n < inputs; ++n)
      table.values.push_back(value_at(request.spreads[n], shares[n]));
  }
  return Design({table});
}

Parameters central_cell(const UncertaintyRequest& request) {
  std::vector<Setting> medians;
  for (const Spread& spread : request.spreads)
    medians.push_back({spread.key, spread.median, "--spread"});
  return request.base.with(medians).resolve();
}

ScanRequest band_positions(const Parameters& p) {
  const Mesh mesh = MeshFamily(p).mesh({60, 40});
  return {mesh.membrane(p.shape).nodes, mesh.z.nodes};
}

/// From the meshes that the observables have needed. Their errors are far below the sampling's.
Scans sketch(const SteadyState& steady, const ScanRequest& positions) {
  const Parameters& p = steady.observables().parameters;
  const Interpolant densities = extrapolate_steady_densities(
      p, steady.ladder().family(), steady.ladder().levels(), Densities::walls);
  Scans seen = scan(positions, densities.membrane(), densities.filament());
  const auto cut = [](Field& field, const std::vector<double>& places, double end) {
    for (std::size_t n = 0; n < places.size(); ++n)
      if (places[n] > end * (1 + 1e-14)) field.density[n] = NAN;
  };
  cut(seen.membrane, positions.membrane, membrane_end(p));
  cut(seen.filament, positions.filament, p.L);
  return seen;
}

/// Over all but the outermost of some sorted values, which would squeeze the rest into one bin.
Histogram histogram_of(std::span<const double> sorted, bool positive) {
  const std::size_t outliers = sorted.size() / (positive ? 1000 : 100);
  const double from = sorted[outliers];
  const double to = sorted[sorted.size() - 1 - outliers];
  const int bins = std::clamp(int(std::sqrt(sorted.size()) / 2), 5, 50);
  const bool logarithmic = positive && to > 10 * from;
  Histogram found{logarithmic, spaced(from, to, bins + 1, logarithmic),
                  std::vector<std::size_t>(bins)};
  const std::span inner = std::span(found.edges).subspan(1, bins - 1);
  for (const double value : sorted) {
    ++(value < from ? found.below
       : value > to ? found.above
                    : found.counts[std::ranges::upper_bound(inner, value) - inner.begin()]);
  }
  return found;
}

}  // namespace

Samples::Samples(UncertaintyRequest request)
    : request_(std::move(request)),
      centre_(central_cell(request_)),
      design_(draw(request_)),
      positions_(band_positions(centre_)) {}

// Scans cost as much as a solve, so in a large study at most one point in 16 has them.
bool Samples::has_scans(std::size_t point) const {
  constexpr std::size_t fewest_samples = 256;
  const std::size_t width = points_per_sample(request_.spreads.size());
  return point % width == 0 &&
         point / width < std::max(fewest_samples, request_.samples * std::bit_floor(width) / 16);
}

void Samples::solve(const Communicator& processes, const TakePoints& take, Monitor& monitor) const {
  const auto job = [&](std::size_t point) {
    return SampleJob{request_.base, design_.settings(point), request_.tolerance,
                     has_scans(point) ? positions_ : ScanRequest{}};
  };
  Crew(request_.workers, processes, monitor).solve_in_batches(design_.size(), job, take);
}

void perform(const SampleJob& job, JobResult& result) {
  SweepPoint& found = result.point;
  const Parameters& p = found.outcome.parameters.emplace(job.base.with(job.settings).resolve());
  const SteadyState steady(p, job.tolerance, Communicator::self());
  found.take(steady.observables());
  if (!job.sketch.empty()) found.scans = sketch(steady, job.sketch);
}

Distribution distribution_of(std::span<const Estimate> estimates, std::size_t inputs) {
  Distribution found;
  std::vector<double> values;
  std::vector<Estimate> finite;
  for (const Estimate estimate : estimates) {
    values.push_back(estimate.value);
    if (std::isfinite(estimate.value))
      finite.push_back(estimate);
    else
      ++(std::isinf(estimate.value) ? found.infinite : found.undefined);
  }
  found.quantiles = quantiles_of(values, points_per_sample(inputs));
  if (finite.empty()) return found;

  std::ranges::sort(finite, {}, &Estimate::value);
  for (auto& [value, error] : found.quantiles) {
    const auto nearest = std::ranges::lower_bound(finite, value, {}, &Estimate::value);
    if (std::isfinite(value) && nearest != finite.end()) error += nearest->error;
  }
  const Estimate least = finite.front();
  const Estimate most = finite.back();
  if (most.value - least.value <= 10 * (least.error + most.error)) return found;

  found.logarithmic = least.value > 0;
  std::vector<double> sorted(finite.size());
  std::ranges::transform(finite, sorted.begin(), &Estimate::value);
  found.histogram = histogram_of(sorted, found.logarithmic);
  for (double& value : values) value = found.logarithmic ? std::log(value) : value;
  found.indices = sobol_indices(values, inputs);
  return found;
}

}  // namespace filapol
