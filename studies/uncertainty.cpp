#include "studies/uncertainty.h"

#include <bit>

#include <fmt/format.h>

#include "fitting/pick_freeze.h"
#include "model/errors.h"
#include "model/spacing.h"
#include "model/stopwatch.h"
#include "solver/stability/growth_rates.h"
#include "solver/steady/densities.h"
#include "solver/steady/steady.h"
#include "solver/transient/start.h"
#include "studies/any_report.h"
#include "studies/points.h"
#include "studies/sample_plan.h"
#include "studies/worker_pool.h"
#include "text/digits.h"

namespace filapol {
namespace {

ScanRequest whole_profiles(const Cell& cell) {
  const MeshFamily family(cell);
  const MeshSize unit = family.unit_size();
  const Mesh mesh = family.mesh({std::max(60, unit.axial), std::max(40, unit.radial)});
  const auto through_the_cell = [&](const Axis& half) {
    return is_whole_rod(cell) ? with_mirror_images(half.nodes) : half.nodes;
  };
  ScanRequest positions;
  if (cell.network->has(Compartment::membrane, cell.observed))
    positions.membrane = through_the_cell(mesh.membrane(cell.shape));
  if (cell.network->has(Compartment::filament, cell.observed))
    positions.filament = through_the_cell(mesh.z);
  return positions;
}

BandRequest bands_for(const UncertaintyRequest& request, const Cell& centre) {
  require_possible(centre, request.scans);
  BandRequest bands{request.scans.empty() ? whole_profiles(centre) : request.scans,
                    request.scans.empty()};
  bands.bleach.protein = centre.observed;
  if (!request.bleach && (request.half || !request.times.empty()))
    throw InputError(
        fmt::format("--{} applies to a recovery. Say how far it is bleached, as in --bleach 2um.",
                    request.half ? "half" : "times"));
  if (!request.bleach) return bands;
  require_possible(
      centre, Start{.kind = Start::Kind::steady, .bleach = request.bleach, .half = request.half});
  bands.bleach.bleach = *request.bleach;
  bands.bleach.half = request.half;
  bands.times = request.times;
  if (bands.times.empty())
    bands.times = spaced(0, 8 * window_for_half_time(bands.bleach, centre).from, 25, false);
  if (!(bands.times.front() >= 0 && bands.times.back() > 0 && std::isfinite(bands.times.back())) ||
      std::ranges::adjacent_find(bands.times, std::greater_equal{}) != bands.times.end())
    throw InputError("--times must increase, from 0 or later, as in --times 1:60:30.");
  return bands;
}

/// The first point of each of the early samples gives densities for the bands. Those cost as much
/// as a solve, so in a large study of a case at most one point in 16 does.
bool has_band_densities(const SamplePlan& plan, std::size_t point) {
  constexpr std::size_t fewest_samples = 256;
  return plan.drawn ||
         (point % plan.width == 0 &&
          point / plan.width <
              std::max(fewest_samples, plan.samples * std::bit_floor(plan.width) / 16));
}

/// On the membrane, then on the filament, and then the recovery. They are NaN beyond the cell. They
/// come from the meshes that the observables have needed, or from the fewest that a fit uses, whose
/// errors are far below the sampling's.
std::vector<double> band_densities(const SteadyState& steady, const BandRequest& bands,
                                   double mobile_fraction) {
  const Cell& cell = steady.observables().cell;
  const ScanRequest& positions = bands.scans;
  const Interpolant densities = extrapolate_steady_densities(
      cell, steady.ladder().family(), steady.ladder().levels(), densities_for(positions));
  const Scans seen = scan(positions, densities.scanned());
  std::vector<double> all;
  const auto add = [&](const Field& field, const std::vector<double>& places, double end) {
    for (std::size_t n = 0; n < places.size(); ++n)
      all.push_back(std::abs(places[n]) > end * (1 + 1e-14) ? NAN : field.density[n]);
  };
  add(seen.membrane, positions.membrane, last_x(cell));
  add(seen.filament, positions.filament, bands.ends_with_filament ? last_z(cell) : INFINITY);
  if (!bands.times.empty())
    append(all, ForwardModel(bands.bleach, fewest_smooth_levels)(
                    cell, {.position = bands.times, .mobile_fraction = mobile_fraction})
                    .density);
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

/// From its estimate at each point, which is NaN for one that has failed. The `spreads` get Sobol
/// indices. Without any, each sample is one point.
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
  for (std::size_t n = 0; auto [value, error] : quantiles_of(
                              values, spreads.empty() ? 1 : points_per_sample(spreads.size()))) {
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
    if (!spreads.empty()) indices = sobol_indices(values, spreads.size());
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

/// From the densities at each position, by sample. It ends where half of the cells have ended.
Band band_of(std::span<const double> positions, std::span<const std::vector<double>> densities,
             const char* unit) {
  Band band{.unit = unit};
  std::vector<std::size_t> counts;
  for (const std::vector<double>& values : densities.first(positions.size()))
    counts.push_back(std::ranges::count_if(values, [](double x) { return !std::isnan(x); }));
  const std::size_t solved = std::ranges::max(counts);
  for (std::size_t n = 0; n < positions.size(); ++n) {
    const std::size_t cells = counts[n];
    if (2 * cells <= solved) continue;
    band.position.push_back(positions[n]);
    band.samples.push_back(cells);
    for (std::size_t k = 0; const auto [value, error] : quantiles_of(densities[n], 1)) {
      const std::string level = format_number(quantile_levels.at(k++));
      band.quantiles[level].push_back(value);
      band.quantile_errors[level].push_back(error);
    }
  }
  for (std::size_t n = 0; n < band.main.size(); ++n) {
    if (const auto* values = band.quantiles.find(Band::main_levels.at(n)))
      band.main.at(n) = *values;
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
                     "the {} to avoid those cells.",
                     failed, points, report.settings.fit ? "fit's bounds" : "spreads")});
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
                       const SamplePlan& plan, const BandRequest& bands) {
  const ScanRequest& positions = bands.scans;
  // Whatever a point lacks is NaN.
  std::map<Observable, std::vector<Estimate>> estimates;
  std::vector<std::vector<double>> densities(positions.membrane.size() + positions.filament.size() +
                                             bands.times.size());
  PointTally tally(report.cell);
  UncertaintyReport::Sampling& sampling = report.sampling = {plan.samples};
  const auto gather = [&](const PointReport& point) {
    const std::size_t number = sampling.points++;
    tally.add(point);
    sampling.failed += point.status == Status::failed ? 1 : 0;
    for (const auto& [name, observed] : point.state.all_observables()) {
      std::vector<Estimate>& all = estimates[report.network().observable_named(name).value()];
      all.resize(report.samples.size(), {NAN, 0});
      all[number] = {observed.value, observed.error};
    }
    for (std::size_t n = 0; has_band_densities(plan, number) && n < densities.size(); ++n)
      densities[n].push_back(n < point.band_densities.size() ? point.band_densities[n] : NAN);
  };
  report.samples.for_each(gather, true);
  tally.add_to(report);

  for (const ObservableInfo& observable : report.network().observables) {
    if (!estimates.contains(observable.id)) continue;
    Distribution& found = report.uncertainty[observable.name] =
        distribution_of(estimates[observable.id],
                        std::span(request.spreads).first(plan.drawn ? 0 : request.spreads.size()));
    found.unit = observable.unit;
    found.undefined -= sampling.failed;
  }
  std::span rest(densities);
  for (const auto& [name, places, unit] : {std::tuple{"membrane", &positions.membrane, "1/um^2"},
                                           {"filament", &positions.filament, "1/um"},
                                           {"recovery", &bands.times, "1"}}) {
    if (places->empty()) continue;
    Band& band = report.bands[name] = band_of(*places, rest, unit);
    if (places == &bands.times) band.time = band.position;
    rest = rest.subspan(places->size());
  }
  append(report.warnings, sampling_warnings(report));
}

}  // namespace

void perform(const SampleJob& job, JobResult& result) {
  const DrawnCell drawn = job.draw ? cell_of(*job.draw) : DrawnCell{job.base};
  const Cell& cell = result.cell.emplace(
      drawn.cell.with(job.settings).resolve().observing(job.bands.bleach.protein));
  const SteadyState steady(cell, job.tolerance, Communicator::self());
  if (!job.bands.scans.empty() || !job.bands.times.empty())
    result.band_densities = band_densities(steady, job.bands, drawn.mobile_fraction);
  result.point = describe_point(checked_for_stability(steady.observables(), steady.ladder()));
  result.point->varied = drawn.keys;
}

std::vector<std::string> Distribution::keys_by_total_index() const {
  std::vector<std::string> keys = sobol_total.names();
  std::ranges::stable_sort(keys, std::greater{}, [&](const std::string& key) {
    return std::fmax(0, sobol_total.at(key));
  });
  return keys;
}

UncertaintyReport study(const UncertaintyRequest& request, Context& context) {
  require_sensible(request.tolerance);
  const SamplePlan plan = plan_samples(request);
  const Cell& centre = plan.centre;
  const BandRequest bands = bands_for(request, centre);
  UncertaintyReport report;
  report.settings = {{},
                     held_keys(request.cell),
                     plan.samples,
                     request.seed,
                     request.tolerance,
                     plan.drawn,
                     request.scans.empty() ? std::nullopt : std::optional(request.scans),
                     request.bleach,
                     request.half,
                     bands.times};
  for (const auto& [key, law, median, factor] : request.spreads) {
    report.settings.spreads[key] = {law == Spread::Law::log_normal ? "log-normal" : "log-uniform",
                                    median, factor};
  }
  report.cell = describe_cell(centre);
  context.begin(report);

  const Stopwatch stopwatch;
  const SteadyState steady(centre, request.tolerance, context.processes);
  const Result central = checked_for_stability(steady.with_profiles(), steady.ladder());
  context.show_result(central, "central cell");
  report.set_state_from(central);
  if (request.bleach) append(report.warnings, bleach_warnings(centre, *request.bleach));
  const auto job = [&](std::size_t number) {
    SampleJob made = plan.job(number);
    made.tolerance = request.tolerance;
    if (has_band_densities(plan, number)) made.bands = bands;
    return made;
  };
  const auto complete = [&](std::size_t number, PointReport& point) {
    const Named<double> as_drawn = std::exchange(point.varied, {});
    set_varied(point, plan.varied(number), request.cell.network());
    point.varied.update(as_drawn);
  };
  report.samples =
      WorkerPool(request.threads, context).solve_points(plan.samples * plan.width, job, complete);
  context.processes.run_on_root([&] { summarise_samples(report, request, plan, bands); });
  report.timing.compute_seconds = stopwatch.seconds();
  return report;
}

}  // namespace filapol
