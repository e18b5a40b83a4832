#include "solver/transient/evolution.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "model/error_floors.h"
#include "model/errors.h"
#include "model/readout.h"
#include "model/stability.h"
#include "model/stopwatch.h"
#include "solver/steady/densities.h"
#include "solver/steady/extrapolation.h"
#include "solver/steady/ladder.h"
#include "solver/steady/steady.h"
#include "solver/transient/bleach_scan.h"
#include "solver/transient/track.h"

namespace filapol {
namespace {

constexpr std::size_t repeated_mesh = 1;  ///< the level that is run again with shorter steps
constexpr double most_evolved_cells = 60'000;
constexpr double never = 1e60;

/// A method of first order would take hours to go as far as the others.
double finest_step_tolerance() { return petsc::has_option("ts_type beuler") ? 1e-7 : 1e-11; }

/// The steps' own estimate is pessimistic. A cell that can never do without them starts with longer
/// ones, which are shortened if their measured error calls for it.
double first_step_tolerance(const Cell& cell, double tolerance) {
  return std::clamp(tolerance / (is_first_order(cell) ? 100 : 20), finest_step_tolerance(), 1e-4);
}

/// What a bleach leaves of a density on the membrane, at the moment that it strikes.
Field bleached(Field field, const std::vector<double>& x, const Cell& cell, const Start& start) {
  for (std::size_t n = 0; n < x.size(); ++n) {
    const double left = 1 - start.hits(cell, x[n]) * start.depth();
    field.density[n] *= left;
    field.error[n] *= left;
  }
  return field;
}

/// The same for each layer of the observed protein.
void bleach_layers(Profiles& profiles, const Cell& cell, const Start& start) {
  std::vector<double> x = membrane_nodes(profiles);
  for (int half = 0; half < profiles.halves(); ++half) {
    for (int n = 0; n <= std::ssize(profiles.states); ++n) {
      const int layer = profiles.sum_layer(half) + n;
      const Field before = field_of(profiles, Compartment::membrane, layer);
      if (!before.empty() && (n == 0 || cell.proteins[cell.observed].counts[n - 1] > 0))
        set_membrane(profiles, bleached(before, x, cell, start), layer);
    }
    for (double& position : x) position = last_x(cell) - position;
  }
}

/// The largest error of a scan, relative to its value or else a hundredth of the density's peak.
double scan_error(const Field& scan, const Field& density) {
  const double floor = scan.empty() ? 0 : 0.01 * std::ranges::max(density.density);
  double worst = 0;
  for (std::size_t n = 0; floor > 0 && n < scan.error.size(); ++n)
    worst = std::max(worst, scan.error[n] / std::max(scan.density[n], floor));
  return worst;
}

/// Absolute errors that suffice, for what cancels, or has decayed to a trace of what it was.
Values floors_of(const Cell& cell, const Level& level, std::span<const double> peaks,
                 double tolerance) {
  const Values sizes = frame_sizes(cell, level.observables, level.totals);
  Values floors;
  for (const auto& [id, value] : level.observables) {
    if (cell.info(id).role != Role::primary) continue;
    const double size = sizes.contains(id) ? sizes.at(id) : 0;
    floors[id] = tolerance *
                 (id == Observable::recovery ? 1 : std::max(size, 0.01 * peaks[std::size_t(id)]));
  }
  return floors;
}

}  // namespace

Evolution::Evolution(const Cell& cell, Start start, Settling foreseen, double tolerance,
                     double first_time, const Communicator& processes, ScanRequest scans)
    : cell_(cell),
      start_(std::move(start)),
      tolerance_(tolerance),
      first_time_(first_time),
      processes_(processes),
      scans_(std::move(scans)),
      forecast_(std::move(foreseen)),
      family_(family_for(cell, start_, first_time, forecast_)),
      frame_mesh_(family_.mesh(8 * family_.unit_size())),
      step_tolerance_(first_step_tolerance(cell, tolerance)),
      peaks_(1 +
             std::size_t(std::ranges::max(cell.network->observables, {}, &ObservableInfo::id).id)) {
  require_sensible(tolerance);
  start_again(Ladder::fewest_levels);
  takes_steps_ = tracks_.front()->takes_steps();
}

Evolution::~Evolution() = default;

void Evolution::start_again(std::size_t meshes) {
  tracks_.clear();
  add_track(repeated_mesh, step_tolerance_ / 10);
  while (tracks_.size() <= meshes) add_mesh();
}

void Evolution::add_track(std::size_t mesh, double tolerance) {
  tracks_.push_back(std::make_unique<Track>(cell_, start_, family_, Ladder::size_of(family_, mesh),
                                            tolerance, window_for_frames(first_time_), forecast_));
  if (takes_steps_) tracks_.back()->take_steps();
}

// The finest mesh costs about as much as all the others, so its process gets no other.
bool Evolution::is_mine(std::size_t track) const {
  const auto [rank, ranks] = processes_.part();
  const std::size_t coarser = tracks_.size() - 1 - track;
  return ranks == 1 || rank == (coarser == 0 ? 0 : 1 + int(coarser - 1) % (ranks - 1));
}

bool Evolution::run(const std::function<bool(const Track&)>& done, double until, double seconds) {
  const auto one_has_fallen_back = [&] {
    return !takes_steps_ && std::ranges::any_of(tracks_, &Track::takes_steps);
  };
  const Stopwatch stopwatch;
  for (std::size_t n = 0; n < tracks_.size(); ++n) {
    while (is_mine(n) && !done(*tracks_[n]) && !one_has_fallen_back() &&
           stopwatch.seconds() < seconds)
      tracks_[n]->step(until);
  }
  for (std::size_t n = 0; processes_.part().count > 1 && n < tracks_.size(); ++n) {
    tracks_[n]->restore(
        processes_.concatenate(is_mine(n) ? tracks_[n]->save() : std::vector<double>{}));
  }
  if (one_has_fallen_back()) {
    takes_steps_ = true;
    start_again(tracks_.size() - 1);
    return false;
  }
  return std::ranges::all_of(tracks_, [&](const auto& track) { return done(*track); });
}

std::pair<double, Evolution::Error> Evolution::extrapolate(std::span<const double> values,
                                                           double size) const {
  std::vector<double> refinements;
  for (std::size_t n = 0; n + 1 < values.size(); ++n)
    refinements.push_back(Ladder::size_of(family_, n).axial);
  const Extrapolation to_limit(refinements);
  const auto [value, in_space] = to_limit(values.subspan(1));
  // The second term stands in where the two step sizes agree by accident.
  const double of_steps =
      2 * std::abs(values[0] - values[1 + repeated_mesh]) + step_tolerance_ / 10 * size;
  return {value, {in_space, to_limit.amplification() * of_steps}};
}

// Feedback amplifies the errors of the steps. Those differ from mesh to mesh, so the repeated mesh
// may have a small one by chance, while the others pass theirs off as an error in space.
bool Evolution::steps_may_hide_in(std::span<const double> values) const {
  if (values.size() <= Ladder::fewest_levels + 1 || step_tolerance_ < 3e-4 * tolerance_ ||
      !has_feedback(cell_))
    return false;
  return extrapolate(values, 0).second.in_space >
         0.7 * extrapolate(values.first(values.size() - 1), 0).second.in_space;
}

bool Evolution::refine(Error excess) {
  if (excess.in_space + excess.in_time <= 1) return false;
  const std::size_t meshes = tracks_.size() - 1;
  if (excess.in_time > 0.3 && step_tolerance_ > finest_step_tolerance()) {
    step_tolerance_ = std::max(step_tolerance_ / 10, finest_step_tolerance());
    start_again(meshes);
    return true;
  }
  const double species = std::max(1.0, double(cell_.species_in(Compartment::bulk).size()));
  const bool has_room =
      meshes < Ladder::most_levels &&
      halves(cell_) * species * Ladder::size_of(family_, meshes).cells() <= most_evolved_cells;
  if (!has_room || excess.in_space < excess.in_time) return false;
  add_mesh();
  return true;
}

std::vector<double> Evolution::add_sides(Field& scan, double time) {
  const double truncation = tolerance_ / 1000;
  const BleachScan of_bleach(cell_, start_, family_, tracks_.back()->size(), scans_, truncation);
  std::vector<std::vector<double>> of_tracks;  // the lopsided part, and then the scan before
  for (std::size_t n = 0; n < tracks_.size(); ++n) {
    std::vector<double> own;
    if (Bleach& bleach = tracks_[n]->bleach(); is_mine(n)) {
      const BleachScan::OnMesh scans = of_bleach.on(bleach, tracks_[n]->size());
      for (const Eigen::ArrayXd& part : {scans.lopsided(time), scans.before()}) {
        for (const double value : part)
          own.push_back(value / (cell_.counts_molecules ? 1 : bleach.visible_share()));
      }
    }
    of_tracks.push_back(processes_.concatenate(own));
  }
  const std::size_t count = scan.density.size();
  std::vector<double> values(tracks_.size());
  std::vector<double> of_steps;
  for (std::size_t n = 0; n < count; ++n) {
    std::ranges::transform(of_tracks, values.begin(), [&](const auto& all) { return all[n]; });
    const auto [lopsided, error] = extrapolate(values, std::abs(values.back()));
    scan.density[n] = std::max(scan.density[n] - lopsided, 0.0);
    scan.error[n] += error.in_space + truncation * std::abs(of_tracks.back()[count + n]);
    of_steps.push_back(error.in_time);
  }
  return of_steps;
}

Evolution::Error Evolution::add_densities(Result& frame, double time,
                                          std::span<const Level> ladder) {
  const Interpolant densities = extrapolate_densities(cell_, family_, ladder);
  Profiles& profiles = frame.profiles = densities.at(frame_mesh_.z.nodes, frame_mesh_.s.nodes);
  limit_occupancy(cell_, profiles);
  Scanned scanned = densities.scanned();
  if (time == 0 && start_.bleach) {
    bleach_layers(profiles, cell_, start_);
    scanned.membrane.at = [&, before = scanned.membrane.at](const std::vector<double>& x) {
      return bleached(before(x), x, cell_, start_);
    };
  }
  auto& [asked, membrane, filament] = frame.scans = scan(scans_, scanned);
  const Profiles nodal = as_shown(densities.nodal(), cell_);
  const Field on_membrane = whole_membrane(nodal);
  const std::vector<double> of_steps =
      start_.half && !membrane.empty() ? add_sides(membrane, time) : std::vector<double>();
  const Error excess{
      std::max(scan_error(membrane, on_membrane), scan_error(filament, nodal.filament)),
      scan_error({membrane.density, of_steps}, on_membrane)};
  for (std::size_t n = 0; n < of_steps.size(); ++n) membrane.error[n] += of_steps[n];
  return {excess.in_space / tolerance_, excess.in_time / tolerance_};
}

std::optional<Result> Evolution::advance(double time, double seconds) {
  if (!run([&](const Track& track) { return track.time() >= time; }, time, seconds))
    return std::nullopt;
  std::vector<Level> levels;
  for (const auto& track : tracks_) levels.push_back(track->level());
  const Values& finest = levels.back().observables;
  Result frame{
      .cell = cell_,
      .mesh = levels.back().size,
      .accuracy = Accuracy{tolerance_, floors_of(cell_, levels.back(), peaks_, tolerance_)}};

  Error excess{};
  for (const auto& [id, finest_value] : finest) {
    std::vector<double> values;
    values.reserve(levels.size());
    for (Level& level : levels)
      values.push_back(level.observables.try_emplace(id, NAN).first->second);
    const auto [value, error] =
        extrapolate(values, id == Observable::total ? 0 : std::abs(finest_value));
    frame.observables[id] = {finest_value, std::isfinite(finest_value) ? INFINITY : 0};
    if (std::isfinite(value + error.in_space + error.in_time))
      frame.observables[id] = {value, error.in_space + error.in_time};
    frame.observables[id] = within_bounds(cell_.info(id), frame.observables[id]);
    if (cell_.info(id).role != Role::primary || !std::isfinite(finest_value)) continue;

    const double allowed = std::max(tolerance_ * std::abs(value), frame.accuracy->floors.at(id));
    if (frame.observables[id].error <= allowed) continue;
    frame.accuracy->missed.push_back(id);
    const double in_time = error.in_time + (steps_may_hide_in(values) ? error.in_space : 0);
    excess = {std::max(excess.in_space, error.in_space / allowed),
              std::max(excess.in_time, in_time / allowed)};
  }
  if (refine(excess)) return std::nullopt;
  if (const Error of_scans = add_densities(frame, time, std::span(levels).subspan(1));
      of_scans.in_space + of_scans.in_time > 1) {
    if (refine(of_scans)) return std::nullopt;
    frame.warnings.push_back(profiles_missed("scans"));
  }

  for (const auto& [id, estimate] : frame.observables) {
    if (std::isfinite(estimate.value))
      peaks_[std::size_t(id)] = std::max(peaks_[std::size_t(id)], std::abs(estimate.value));
  }
  return frame;
}

std::optional<Estimate> Evolution::find_half_time(double seconds) {
  const auto of_each = [&](double (Track::*quantity)() const) {
    std::vector<double> values;
    for (const auto& track : tracks_) values.push_back((*track.*quantity)());
    return values;
  };
  const auto [swing, swing_error] = extrapolate(of_each(&Track::swing), 0);
  if (!(std::abs(swing) > 10 * std::max(tolerance_, swing_error.in_space))) return Estimate{NAN, 0};

  if (!run([](const Track& t) { return !std::isnan(t.half_time()) || t.time() >= never; }, never,
           seconds))
    return std::nullopt;
  const auto [value, error] = extrapolate(of_each(&Track::half_time), tracks_.back()->half_time());
  if (!(value > 0)) return Estimate{NAN, 0};
  // A time is only as well known as the change that it marks.
  const double allowed = 10 * tolerance_ * value / std::abs(swing);
  if (refine({error.in_space / allowed, error.in_time / allowed})) return std::nullopt;
  return Estimate{value, error.in_space + error.in_time};
}

std::string Evolution::describe_meshes() const {
  const Mesh coarsest = family_.mesh(Ladder::size_of(family_, 0));
  const auto describe = [](const std::vector<double>& nodes) {
    return fmt::format("{} intervals from {:.4g} to {:.4g} µm long", nodes.size() - 1,
                       nodes[1] - nodes[0], nodes.back() - nodes[nodes.size() - 2]);
  };
  return fmt::format("{} by {}", describe(coarsest.z.nodes), describe(coarsest.s.nodes));
}

EvolutionState Evolution::save() const {
  EvolutionState saved{step_tolerance_, tracks_.size() - 1, peaks_};
  for (const auto& track : tracks_)
    std::ranges::copy(track->save(), std::back_inserter(saved.tracks));
  return saved;
}

void Evolution::restore(const EvolutionState& saved) {
  // An earlier release may have had fewer observables, and so fewer peaks.
  if (saved.meshes > Ladder::most_levels || saved.peaks.size() > peaks_.size())
    throw InputError("the checkpoint does not fit this run. Start again with --force.");
  step_tolerance_ = saved.step_tolerance;
  start_again(saved.meshes);
  std::ranges::copy(saved.peaks, peaks_.begin());
  std::span<const double> rest = saved.tracks;
  for (const auto& track : tracks_) rest = track->restore(rest);
  takes_steps_ = tracks_.front()->takes_steps();
}

double rough_half_time(const Cell& cell, const Start& start, const Settling& forecast) {
  double half = exchange_time(cell);
  // The mesh has to resolve the very time that it is to find.
  for (double resolved = never; half < resolved / 3;) {
    resolved = half;
    const MeshFamily family = family_for(cell, start, resolved / 3, forecast);
    Track track(cell, start, family, Ladder::size_of(family, 1), 1e-4,
                window_for_frames(resolved / 3), forecast);
    const bool has_signal = std::abs(track.swing()) > 1e-3;
    const double at_first = track.misplaced();
    if (!has_signal && !(at_first > 1e-9)) return NAN;
    while (track.time() < never &&
           (has_signal ? std::isnan(track.half_time()) : track.misplaced() > at_first / 2))
      track.step(never);
    half = has_signal ? track.half_time() : track.time();
    if (!(half > 0 && half < never)) return NAN;
  }
  return half;
}

double first_time_after_start(std::span<const double> times) {
  const auto first = std::ranges::upper_bound(times, 0.0);
  return first == times.end() ? 1 : *first;
}

std::vector<Result> evolve_through(const Cell& cell, const Start& start,
                                   std::span<const double> times, double tolerance,
                                   const Communicator& processes) {
  Evolution evolution(cell, start, forecast(cell, start), tolerance, first_time_after_start(times),
                      processes);
  std::vector<Result> frames;
  while (frames.size() < times.size()) {
    if (auto frame = evolution.advance(times[frames.size()], INFINITY))
      frames.push_back(std::move(*frame));
  }
  return frames;
}

}  // namespace filapol
