#include "studies/uncertainty.h"

#include <bit>

#include <fmt/format.h>

#include "fitting/pick_freeze.h"
#include "fitting/statistics.h"
#include "model/errors.h"
#include "model/spacing.h"
#include "model/stopwatch.h"
#include "solver/steady/densities.h"
#include "solver/steady/steady.h"
#include "studies/any_report.h"
#include "studies/points.h"
#include "studies/worker_pool.h"
#include "text/digits.h"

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
  return {{table}, request.cell};
}

Cell central_cell(const UncertaintyRequest& request) {
  std::vector<Setting> medians;
  for (const Spread& spread : request.spreads)
    medians.emplace_back(spread.key, spread.median, "--spread");
  return request.cell.with(medians).resolve();
}

ScanRequest band_positions(const Cell& cell) {
  const MeshFamily family(cell);
  const MeshSize unit = family.unit_size();
  const Mesh mesh = family.mesh({std::max(60, unit.axial), std::max(40, unit.radial)});
  ScanRequest positions;
  if (cell.has(Compartment::membrane)) positions.membrane = mesh.membrane(cell.shape).nodes;
  if (cell.has(Compartment::filament)) positions.filament = mesh.z.nodes;
  return positions;
}

/// The first point of each of the early samples gives densities for the bands. Those cost as much
/// as a solve, so in a large study at most one point in 16 does.
bool has_band_densities(const UncertaintyRequest& request, std::size_t point) {
  constexpr std::size_t fewest_samples = 256;
  const std::size_t width = points_per_sample(request.spreads.size());
  return point % width == 0 &&
         point / width < std::max(fewest_samples, request.samples * std::bit_floor(width) / 16);
}

/// On the membrane and then on the filament, and NaN beyond the cell. They come from the meshes
/// that the observables have needed, whose errors are far below the sampling's.
std::vector<double> band_densities(const SteadyState& steady, const ScanRequest& positions) {
  const Cell& cell = steady.observables().cell;
  const Interpolant densities = extrapolate_steady_densities(
      cell, steady.ladder().family(), steady.ladder().levels(), Densities::walls);
  const Scans seen = scan(positions, densities.membrane(), densities.filament());
  std::vector<double> all;
  const auto add = [&](const Field& field, const std::vector<double>& places, double end) {
    for (std::size_t n = 0; n < places.size(); ++n)
      all.push_back(places[n] > end * (1 + 1e-14) ? NAN : field.density[n]);
  };
  add(seen.membrane, positions.membrane, membrane_end(cell));
  add(seen.filament, positions.filament, cell.L);
  return all;
}

/// Over all but the outermost of some sorted values, which would squeeze the rest into one bin.
Distribution::Histogram histogram_of(std::span<const double> sorted, bool positive) {
  const std::size_t outliers = sorted.size() / (positive ? 1000 : 100);
  const double from = sorted[outliers];
  const double to = sorted[sorted.size() - 1 - outliers];
  const int bins = std::clamp(int(std::sqrt(sorted.size()) / 2), 5, 50);
  const bool logarithmic = positive && to > 10 * from;
  Distribution::Histogram found{logarithmic, spaced(from, to, bins + 1, logarithmic),
                                std::vector<std::size_t>(bins)};
  const std::span inner = std::span(found.edges).subspan(1, bins - 1);
  for (const double value : sorted) {
    ++(value < from ? found.below
       : value > to ? found.above
                    : found.counts[std::ranges::upper_bound(inner, value) - inner.begin()]);
  }
  return found;
}

/// From its estimate at each point, which is NaN for one that has failed.
Distribution distribution_of(std::span<const Estimate> estimates, std::span<const Spread> spreads) {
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
  std::ranges::sort(finite, {}, &Estimate::value);
  for (std::size_t n = 0;
       auto [value, error] : quantiles_of(values, points_per_sample(spreads.size()))) {
    const auto nearest = std::ranges::lower_bound(finite, value, {}, &Estimate::value);
    if (std::isfinite(value) && nearest != finite.end()) error += nearest->error;
    const std::string level = format_number(quantile_levels.at(n++));
    found.quantiles[level] = value;
    found.quantile_errors[level] = error;
  }

  const std::vector<Estimate> none(spreads.size(), {NAN, 0});
  SobolIndices indices{none, none, 0};
  if (!finite.empty() && finite.back().value - finite.front().value >
                             10 * (finite.front().error + finite.back().error)) {
    const bool logarithmic = finite.front().value > 0;
    std::vector<double> sorted(finite.size());
    std::ranges::transform(finite, sorted.begin(), &Estimate::value);
    found.histogram = histogram_of(sorted, logarithmic);
    if (logarithmic) found.sobol_of = "logarithm";
    for (double& value : values) value = logarithmic ? std::log(value) : value;
    indices = sobol_indices(values, spreads.size());
  }
  found.sobol_samples = indices.samples;
  for (std::size_t n = 0; n < spreads.size(); ++n) {
    found.sobol_first[spreads[n].key] = indices.first[n].value;
    found.sobol_first_error[spreads[n].key] = indices.first[n].error;
    found.sobol_total[spreads[n].key] = indices.total[n].value;
    found.sobol_total_error[spreads[n].key] = indices.total[n].error;
  }
  return found;
}

/// From the densities at each position, by sample. It ends where most of the cells have ended.
Band band_of(std::span<const double> positions, std::span<const std::vector<double>> densities,
             const char* unit) {
  Band band{.unit = unit};
  std::size_t solved = 0;
  for (std::size_t n = 0; n < positions.size(); ++n) {
    const std::size_t cells =
        std::ranges::count_if(densities[n], [](double x) { return !std::isnan(x); });
    solved = std::max(solved, cells);
    if (2 * cells <= solved) break;
    band.position.push_back(positions[n]);
    band.samples.push_back(cells);
    for (std::size_t k = 0; const auto [value, error] : quantiles_of(densities[n], 1)) {
      const std::string level = format_number(quantile_levels.at(k++));
      band.quantiles[level].push_back(value);
      band.quantile_errors[level].push_back(error);
    }
  }
  return band;
}

Warnings sampling_warnings(const UncertaintyReport& report) {
  const auto [samples, points, failed] = report.sampling;
  constexpr std::size_t fewest_samples = 256;
  Warnings warnings;
  if (failed > 0) {
    warnings.push_back(
        {"samples_failed",
         fmt::format("{} of the {} points could not be solved, so the statistics are only of the "
                     "others. The first reasons are listed, and samples.csv has them all. Narrow "
                     "the spreads to avoid those cells.",
                     failed, points)});
  }
  for (const std::string& name : headline_names(report.network())) {
    const Distribution* found = report.uncertainty.find(name);
    if (found == nullptr || found->infinite + found->undefined == 0) continue;
    warnings.push_back(
        {"samples_not_finite",
         fmt::format(
             "{} is infinite at {} and undefined at {} of the {} points. Its quantiles rank "
             "the infinite ones, and its histogram and indices leave both kinds out.",
             name, found->infinite, found->undefined, points)});
  }
  if (samples < fewest_samples) {
    warnings.push_back({"too_few_samples",
                        fmt::format("with {} samples, the outer quantiles and all error bars are "
                                    "rough. Take --samples {} or more.",
                                    samples, fewest_samples)});
  }
  return warnings;
}

void summarise_samples(UncertaintyReport& report, const UncertaintyRequest& request,
                       const ScanRequest& positions) {
  // Whatever a point lacks is NaN.
  std::map<Observable, std::vector<Estimate>> estimates;
  std::vector<std::vector<double>> densities(positions.membrane.size() + positions.filament.size());
  PointTally tally(report.cell);
  UncertaintyReport::Sampling& sampling = report.sampling = {request.samples};
  const auto gather = [&](const PointReport& point) {
    const std::size_t number = sampling.points++;
    tally.add(point);
    sampling.failed += point.status == Status::failed ? 1 : 0;
    for (const auto& [name, observed] : point.state.all_observables()) {
      std::vector<Estimate>& all = estimates[report.network().observable_named(name).value()];
      all.resize(report.samples.size(), {NAN, 0});
      all[number] = {observed.value, observed.error};
    }
    for (std::size_t n = 0; has_band_densities(request, number) && n < densities.size(); ++n)
      densities[n].push_back(n < point.band_densities.size() ? point.band_densities[n] : NAN);
  };
  report.samples.for_each(gather, true);
  tally.add_to(report);

  for (const ObservableInfo& observable : report.network().observables) {
    if (!estimates.contains(observable.id)) continue;
    Distribution& found = report.uncertainty[observable.name] =
        distribution_of(estimates[observable.id], request.spreads);
    found.unit = observable.unit;
    found.undefined -= sampling.failed;
  }
  const std::span by_position(densities);
  if (!positions.membrane.empty())
    report.bands["membrane"] = band_of(positions.membrane, by_position, "1/um^2");
  if (!positions.filament.empty())
    report.bands["filament"] =
        band_of(positions.filament, by_position.last(positions.filament.size()), "1/um");
  append(report.warnings, sampling_warnings(report));
}

}  // namespace

void perform(const SampleJob& job, JobResult& result) {
  const Cell& cell = result.cell.emplace(job.base.with(job.settings).resolve());
  const SteadyState steady(cell, job.tolerance, Communicator::self());
  if (!job.bands.empty()) result.band_densities = band_densities(steady, job.bands);
  result.point = describe_point(steady.observables());
}

std::vector<std::string> Distribution::keys_by_total_index() const {
  std::vector<std::string> keys = sobol_total.names();
  std::ranges::stable_sort(keys, std::greater{}, [&](const std::string& key) {
    return std::fmax(0, sobol_total.at(key));
  });
  return keys;
}

UncertaintyReport study(const UncertaintyRequest& request, Context& context) {
  if (request.spreads.empty()) {
    throw InputError(
        "say what is uncertain, as in --spread D_M=2 for a factor 2, or --spread k_MB=0.05:0.2 for "
        "a range.");
  }
  require_sensible(request.tolerance);
  const Cell centre = central_cell(request);
  const Design design = draw(request);
  const ScanRequest positions = band_positions(centre);
  UncertaintyReport report;
  report.settings = {{}, held_keys(request.cell), request.samples, request.seed, request.tolerance};
  for (const auto& [key, law, median, factor] : request.spreads) {
    report.settings.spreads[key] = {law == Spread::Law::log_normal ? "log-normal" : "log-uniform",
                                    median, factor};
  }
  report.cell = describe_cell(centre);
  context.begin(report);

  const Stopwatch stopwatch;
  const Result central = solve_steady(centre, request.tolerance, context.processes);
  context.show_result(central, "central cell");
  report.set_state_from(central);
  const auto job = [&](std::size_t number) {
    return SampleJob{request.cell, design.settings(number), request.tolerance,
                     has_band_densities(request, number) ? positions : ScanRequest{}};
  };
  report.samples = WorkerPool(request.threads, context)
                       .solve_points(design.size(), job, [&](std::size_t n, PointReport& point) {
                         set_varied(point, design.settings(n), request.cell.network());
                       });
  context.processes.run_on_root([&] { summarise_samples(report, request, positions); });
  report.timing.compute_seconds = stopwatch.seconds();
  return report;
}

}  // namespace filapol
