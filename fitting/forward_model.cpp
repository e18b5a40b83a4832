#include "fitting/forward_model.h"

#include <boost/math/tools/toms748_solve.hpp>

#include "model/errors.h"
#include "solver/steady/error_control.h"
#include "solver/transient/bleach_scan.h"
#include "solver/transient/evolution.h"
#include "solver/transient/track.h"

namespace filapol {
namespace {

/// The tolerance of the Krylov windows and the sum over harmonics, well below the meshes' error.
double tolerance_in_time(int levels) { return std::max(1e-9, 3 * std::pow(10.0, -2 - levels)); }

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

Window window_of(const Experiment& experiment, const View& view) {
  const std::vector<double>& times = experiment.is_along_line() ? view.time : view.position;
  const auto first = std::ranges::upper_bound(times, 0.0);
  if (first == times.end()) return {};
  const double ratio = std::exp2(std::ceil(std::log2(1.01 * times.back() / *first)));
  return ratio > 1024 ? Window{*first} : Window{*first, std::max(ratio, 8.0)};
}

ForwardModel::ForwardModel(const Experiment& experiment, int levels)
    : ForwardModel(experiment, std::make_shared<SmoothLadder>(levels)) {}
ForwardModel::ForwardModel(const Experiment& experiment, std::shared_ptr<SmoothLadder> steady)
    : experiment_(experiment), steady_(std::move(steady)) {}
ForwardModel::ForwardModel(ForwardModel&& other) noexcept = default;
ForwardModel::~ForwardModel() = default;

Field ForwardModel::operator()(const Cell& cell, const View& view, Fidelity fidelity) {
  if (cell.observed != experiment_.protein)
    return (*this)(cell.observing(experiment_.protein), view, fidelity);
  if (!experiment_.has_bleach()) return scan_of(cell, view, fidelity);
  return experiment_.is_along_line() ? kymograph_of(cell, view, fidelity)
                                     : recovery_of(cell, view, fidelity);
}

double ForwardModel::final_recovery() const { return tracks_.back()->final_recovery(); }

Estimates ForwardModel::observables(const Cell& cell, Fidelity fidelity) {
  const Ladder& ladder = steady_->ladder_of(cell.observing(experiment_.protein), fidelity);
  return assess(cell, ladder.levels(), 1).observables;
}

Field ForwardModel::scan_of(const Cell& cell, const View& view, Fidelity fidelity) {
  const bool on_membrane = experiment_.kind == Measured::membrane;
  ScanRequest request{.blur = view.blur, .cytosol = view.cytosol};
  (on_membrane ? request.membrane : request.filament) = view.position;
  const Scans scans =
      scan(request, steady_->densities_of(cell, densities_for(request), fidelity).scanned());
  return on_membrane ? scans.membrane : scans.filament;
}

void ForwardModel::restart(const Cell& cell, Window window, Fidelity fidelity) {
  const Start start = start_of(experiment_);
  require_possible(cell, start);
  bleached_.reset();
  tracks_.clear();
  if (is_linear(cell))
    anchor_.reset();
  else if (fidelity == Fidelity::full || !anchor_ || !is_close(cell, anchor_->cell))
    anchor_ = {cell, forecast(steady_->ladder_of(cell))};
  MeshNeeds needs = needs_of(cell, start, window.from, anchor_ ? anchor_->forecast : Settling{});
  needs.has_waves = false;  // they come from the bulk and fade into it, and are smooth on the way
  family_ = MeshFamily(cell, needs, family_ ? std::optional(family_->counts()) : std::nullopt);
  bleached_ = {cell, window};
}

void ForwardModel::start_tracks(const Cell& cell, Window window, Fidelity fidelity) {
  const bool is_rough = fidelity == Fidelity::rough;
  if (bleached_ != std::pair{cell, window} || (!is_rough && anchor_ && anchor_->cell != cell))
    restart(cell, window, fidelity);
  std::vector<double> refinements;
  for (int level = 0; level < steady_->levels() - (is_rough ? 1 : 0); ++level) {
    const MeshSize size = Ladder::size_of(*family_, level);
    refinements.push_back(size.axial);
    if (level < std::ssize(tracks_)) continue;
    const bool is_known = anchor_ && level < std::ssize(anchor_->on_tracks);
    tracks_.push_back(std::make_unique<Track>(cell, start_of(experiment_), *family_, size,
                                              tolerance_in_time(steady_->levels()), window,
                                              is_known  ? anchor_->on_tracks[level]
                                              : anchor_ ? anchor_->forecast
                                                        : Settling{}));
    if (anchor_ && !is_known)
      anchor_->on_tracks.push_back({tracks_.back()->labelled().steady_profiles()});
  }
  in_use_ = std::span(tracks_).first(refinements.size());
  over_tracks_.emplace(refinements);
}

Estimate ForwardModel::extrapolate(std::span<const double> values) const {
  const auto [value, error] = over_tracks_.value()(values);
  return {value, error + over_tracks_->amplification() * tolerance_in_time(steady_->levels()) *
                             (experiment_.is_along_line() ? std::abs(value) : 1)};
}

Estimate ForwardModel::recovery_at(double time, bool over_whole_cell) {
  std::vector<double> values(in_use_.size());
  std::ranges::transform(in_use_, values.begin(), [&](const auto& track) {
    return track->bleach().recovery_at(time) / (over_whole_cell ? track->final_recovery() : 1);
  });
  return extrapolate(values);
}

Field ForwardModel::recovery_of(const Cell& cell, const View& view, Fidelity fidelity) {
  const std::vector<double>& times = view.position;
  Field curve{std::vector(times.size(), 0.0), std::vector(times.size(), 0.0)};
  std::fill_n(curve.density.begin(), view.before, 1.0);
  if (const Window window = window_of(experiment_, view); window.from > 0)
    start_tracks(cell, window, fidelity);
  for (std::size_t n = view.before; n < times.size(); ++n) {
    if (times[n] <= 0) continue;
    const auto [value, error] = recovery_at(times[n], experiment_.over_whole_cell);
    curve.density[n] = view.mobile_fraction * value;
    curve.error[n] = view.mobile_fraction * error;
  }
  return curve;
}

Field ForwardModel::kymograph_of(const Cell& cell, const View& view, Fidelity fidelity) {
  start_tracks(cell, window_of(experiment_, view), fidelity);
  ScanRequest request{.membrane = view.position, .blur = view.blur, .cytosol = view.cytosol};
  std::vector<double>& positions = request.membrane;
  std::ranges::sort(positions);
  positions.erase(std::unique(positions.begin(), positions.end()), positions.end());
  std::vector<std::ptrdiff_t> columns;
  for (const double x : view.position)
    columns.push_back(std::ranges::lower_bound(positions, x) - positions.begin());

  const BleachScan scans(cell, start_of(experiment_), *family_, in_use_.back()->size(), request,
                         tolerance_in_time(steady_->levels()));
  std::vector<std::vector<double>> of_tracks;
  for (const auto& track : in_use_) {
    of_tracks.push_back(kymograph_on_mesh(experiment_, view, columns,
                                          scans.on(track->bleach(), track->size()),
                                          track->bleach().visible_share()));
  }
  Field kymograph;
  std::vector<double> values(in_use_.size());
  for (std::size_t n = 0; n < columns.size(); ++n) {
    std::ranges::transform(of_tracks, values.begin(), [&](const auto& all) { return all[n]; });
    const auto [value, error] = extrapolate(values);
    kymograph.density.push_back(value);
    kymograph.error.push_back(error);
  }
  return kymograph;
}

double ForwardModel::half_time(const Cell& cell, Window window, Fidelity fidelity) {
  start_tracks(cell.observing(experiment_.protein), window, fidelity);
  const auto past_half = [&](double log_time) {
    return recovery_at(std::exp(log_time), true).value - 0.5;
  };
  // The time and how far the recovery is past half, at the two ends of a bracket.
  const double first = std::log(window.from) + 1e-9;  // within the window, despite rounding
  std::pair early{first, past_half(first)};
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

Window window_for_half_time(const Experiment& experiment, const Cell& cell) {
  const Cell observed = cell.observing(experiment.protein);
  const Start start = start_of(experiment);
  const double time = rough_half_time(observed, start, forecast(observed, start));
  if (std::isnan(time)) throw Unsolvable("the bleached region does not recover.");
  return {time / 1.3, 8};
}

}  // namespace filapol
