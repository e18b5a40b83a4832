#include "fitting/forward_model.h"

#include <boost/math/tools/toms748_solve.hpp>

#include "model/errors.h"
#include "solver/steady/densities.h"
#include "solver/steady/error_control.h"
#include "solver/transient/bleach_scan.h"
#include "solver/transient/evolution.h"
#include "solver/transient/track.h"

namespace filapol {
namespace {

/// The tolerance of the Krylov windows and the sum over harmonics, well below the meshes' error.
double tolerance_in_time(int levels) { return std::max(1e-9, std::pow(10.0, -2 - levels)); }

Start start_of(const Experiment& experiment) {
  return {.kind = Start::Kind::steady, .bleach = experiment.bleach, .half = experiment.half};
}

/// A kymograph on one mesh. `columns` has, for each point, the place of its position in the scans.
std::vector<double> kymograph_on_mesh(const Experiment& experiment, const View& view,
                                      std::span<const std::ptrdiff_t> columns,
                                      const BleachScan::OnMesh& scans, double visible_share) {
  const Eigen::ArrayXd before = scans.before();
  const Eigen::ArrayXd immobile = (1 - view.mobile_fraction) * scans.hidden(0);
  const double whole_cell =
      experiment.over_whole_cell ? std::lerp(1, visible_share, view.depth) : 1;
  Eigen::ArrayXd frame = before;
  std::vector<double> values;
  for (std::size_t n = 0; n < columns.size(); ++n) {
    if (n == view.before || (n > view.before && view.time[n] != view.time[n - 1])) {
      const Eigen::ArrayXd hidden = immobile + view.mobile_fraction * scans.hidden(view.time[n]);
      frame = (before - view.depth * hidden) / whole_cell;
    }
    values.push_back(frame[columns[n]] / (experiment.over_scan_before ? before[columns[n]] : 1));
  }
  return values;
}

}  // namespace

View view_of(const DataSet& data, const ByNuisance<double>& adjustments) {
  using enum Nuisance;
  View view{data.position,     adjustments[blur], adjustments[cytosol],
            data.time,         data.before,       adjustments[mobile_fraction],
            adjustments[depth]};
  for (double& position : view.position) position -= adjustments[shift];
  return view;
}

double first_time_of(const Experiment& experiment, const View& view) {
  const std::vector<double>& times = experiment.is_along_line() ? view.time : view.position;
  const auto first = std::ranges::upper_bound(times, 0.0);
  return first == times.end() ? 0 : *first;
}

Ladder SmoothLadder::operator()(const Cell& cell, const Tangents& tangents) {
  Ladder ladder(cell, Communicator::self(), counts_);
  while (std::ssize(ladder.levels()) < levels_) ladder.climb(tangents);
  counts_ = ladder.family().counts();
  return ladder;
}

ForwardModel::ForwardModel(const Experiment& experiment, int levels)
    : experiment_(experiment), smooth_(levels) {}
ForwardModel::ForwardModel(ForwardModel&& other) noexcept = default;
ForwardModel::~ForwardModel() = default;

Field ForwardModel::operator()(const Cell& cell, const View& view) {
  if (cell.observed != experiment_.protein)
    return (*this)(cell.observing(experiment_.protein), view);
  if (!experiment_.has_bleach()) return scan_of(cell, view);
  return experiment_.is_along_line() ? kymograph_of(cell, view) : recovery_of(cell, view);
}

double ForwardModel::final_recovery() const { return tracks_.back()->final_recovery(); }

void ForwardModel::solve_steady_state(const Cell& cell) {
  if (!steady_ || steady_->cell != cell) steady_.emplace(SteadySolution{cell, smooth_(cell)});
}

Estimates ForwardModel::observables(const Cell& cell) {
  solve_steady_state(cell.observing(experiment_.protein));
  return assess(cell, steady_->ladder.levels(), 1).observables;
}

Field ForwardModel::scan_of(const Cell& cell, const View& view) {
  solve_steady_state(cell);
  const bool on_membrane = experiment_.kind == Measured::membrane;
  ScanRequest request{.blur = view.blur, .cytosol = view.cytosol};
  (on_membrane ? request.membrane : request.filament) = view.position;
  auto& [solved, ladder, walls, with_bulk] = *steady_;
  const Densities wanted = densities_for(request);
  std::optional<Interpolant>& densities = wanted == Densities::all ? with_bulk : walls;
  if (!densities)
    densities = extrapolate_steady_densities(cell, ladder.family(), ladder.levels(), wanted);
  const Scans scans = scan(request, densities->scanned());
  return on_membrane ? scans.membrane : scans.filament;
}

void ForwardModel::start_tracks(const Cell& cell, double first_time) {
  if (bleached_ == std::pair{cell, first_time}) return;
  const Start start = start_of(experiment_);
  require_possible(cell, start);
  const Settling steady = is_linear(cell) ? Settling{} : forecast(smooth_(cell));
  MeshFamily family = family_for(cell, start, first_time, steady,
                                 family_ ? std::optional(family_->counts()) : std::nullopt);
  bleached_.reset();
  tracks_.clear();
  std::vector<double> refinements;
  for (int level = 0; level < smooth_.levels(); ++level) {
    const MeshSize size = Ladder::size_of(family, level);
    tracks_.push_back(std::make_unique<Track>(
        cell, start, family, size, tolerance_in_time(smooth_.levels()), first_time, steady));
    refinements.push_back(size.axial);
  }
  over_tracks_.emplace(refinements);
  family_ = std::move(family);
  bleached_ = {cell, first_time};
}

Estimate ForwardModel::extrapolate(std::span<const double> values) const {
  const auto [value, error] = over_tracks_.value()(values);
  return {value, error + over_tracks_->amplification() * tolerance_in_time(smooth_.levels()) *
                             (experiment_.is_along_line() ? std::abs(value) : 1)};
}

Estimate ForwardModel::recovery_at(double time, bool over_whole_cell) {
  std::vector<double> values(tracks_.size());
  std::ranges::transform(tracks_, values.begin(), [&](const auto& track) {
    return track->recovery_at(time) / (over_whole_cell ? track->final_recovery() : 1);
  });
  return extrapolate(values);
}

Field ForwardModel::recovery_of(const Cell& cell, const View& view) {
  const std::vector<double>& times = view.position;
  Field curve{std::vector(times.size(), 0.0), std::vector(times.size(), 0.0)};
  std::fill_n(curve.density.begin(), view.before, 1.0);
  if (const double first = first_time_of(experiment_, view); first > 0) start_tracks(cell, first);
  for (std::size_t n = view.before; n < times.size(); ++n) {
    if (times[n] <= 0) continue;
    const auto [value, error] = recovery_at(times[n], experiment_.over_whole_cell);
    curve.density[n] = view.mobile_fraction * value;
    curve.error[n] = view.mobile_fraction * error;
  }
  return curve;
}

Field ForwardModel::kymograph_of(const Cell& cell, const View& view) {
  start_tracks(cell, first_time_of(experiment_, view));
  ScanRequest request{.membrane = view.position, .blur = view.blur, .cytosol = view.cytosol};
  std::vector<double>& positions = request.membrane;
  std::ranges::sort(positions);
  positions.erase(std::unique(positions.begin(), positions.end()), positions.end());
  std::vector<std::ptrdiff_t> columns;
  for (const double x : view.position)
    columns.push_back(std::ranges::lower_bound(positions, x) - positions.begin());

  const BleachScan scans(cell, start_of(experiment_), *family_, tracks_.back()->size(), request,
                         tolerance_in_time(smooth_.levels()));
  std::vector<std::vector<double>> of_tracks;
  for (const auto& track : tracks_) {
    of_tracks.push_back(kymograph_on_mesh(experiment_, view, columns,
                                          scans.on(track->bleach(), track->size()),
                                          track->bleach().visible_share()));
  }
  Field kymograph;
  std::vector<double> values(tracks_.size());
  for (std::size_t n = 0; n < columns.size(); ++n) {
    std::ranges::transform(of_tracks, values.begin(), [&](const auto& all) { return all[n]; });
    const auto [value, error] = extrapolate(values);
    kymograph.density.push_back(value);
    kymograph.error.push_back(error);
  }
  return kymograph;
}

double ForwardModel::half_time(const Cell& cell, double first_time) {
  start_tracks(cell.observing(experiment_.protein), first_time);
  const auto past_half = [&](double log_time) {
    return recovery_at(std::exp(log_time), true).value - 0.5;
  };
  // The time and how far the recovery is past half, at the two ends of a bracket.
  std::pair early{std::log(first_time), past_half(std::log(first_time))};
  std::pair late = early;
  for (int steps = 0; !(early.second < 0 && late.second >= 0); ++steps) {
    if (steps == 20) return NAN;
    if (late.second < 0)
      early = std::exchange(late, {late.first + 1.5, past_half(late.first + 1.5)});
    else
      late = std::exchange(early, {early.first - 1.5, past_half(early.first - 1.5)});
  }
  boost::uintmax_t iterations = 30;
  const auto [from, to] = boost::math::tools::toms748_solve(
      past_half, early.first, late.first, early.second, late.second,
      [](double a, double b) { return b - a < 1e-8; }, iterations);
  return std::exp((from + to) / 2);
}

ResolvedCurve resolve_curve(const Experiment& experiment, const Cell& cell, const View& view,
                            double tolerance) {
  constexpr int most_levels = 8;
  for (int levels = Ladder::fewest_levels;; ++levels) {
    const Field curve = ForwardModel(experiment, levels)(cell, view);
    const bool met = std::ranges::max(curve.error) <= tolerance * peak_of(curve);
    if (met || levels == most_levels) return {curve, levels, met};
  }
}

double first_time_for_half_time(const Experiment& experiment, const Cell& cell) {
  const Cell observed = cell.observing(experiment.protein);
  const Start start = start_of(experiment);
  const double time = rough_half_time(observed, start, forecast(observed, start));
  if (std::isnan(time)) throw Unsolvable("the bleached region does not recover.");
  return time / 1.3;
}

}  // namespace filapol
