#include "fitting/forward_model.h"

#include "solver/steady/densities.h"
#include "solver/steady/error_control.h"
#include "solver/transient/track.h"

namespace filapol {
namespace {

/// The tolerance of the Krylov windows and the sum over harmonics, well below the meshes' error.
double tolerance_in_time(int levels) { return std::max(1e-9, std::pow(10.0, -2 - levels)); }

}  // namespace

Ladder SmoothLadder::operator()(const Cell& cell, const Tangents& tangents) {
  Ladder ladder(cell, Communicator::self(), counts_);
  while (std::ssize(ladder.levels()) < levels_) ladder.climb(tangents);
  counts_ = ladder.family().counts();
  return ladder;
}

ForwardModel::ForwardModel(const Experiment& experiment, int levels)
    : experiment_(experiment), steady_(levels) {}
ForwardModel::ForwardModel(ForwardModel&& other) noexcept = default;
ForwardModel::~ForwardModel() = default;

Field ForwardModel::operator()(const Cell& cell, const std::vector<double>& positions,
                               double blur) {
  return experiment_.is_scan() ? scan_of(cell, positions, blur) : recovery_of(cell, positions);
}

double ForwardModel::final_recovery() const { return tracks_.back()->final_recovery(); }

Field ForwardModel::scan_of(const Cell& cell, const std::vector<double>& positions, double blur) {
  if (solved_ != std::pair{cell, 0.0}) {
    const Ladder ladder = steady_(cell);
    densities_ =
        extrapolate_steady_densities(cell, ladder.family(), ladder.levels(), Densities::walls);
    solved_ = {cell, 0.0};
  }
  const bool on_membrane = experiment_.kind == Measured::membrane;
  ScanRequest request{.blur = blur};
  (on_membrane ? request.membrane : request.filament) = positions;
  const Scans scans = scan(request, densities_->membrane(), densities_->filament());
  return on_membrane ? scans.membrane : scans.filament;
}

void ForwardModel::start_tracks(const Cell& cell, double first_time) {
  const Start start{
      .kind = Start::Kind::steady, .bleach = experiment_.bleach, .half = experiment_.half};
  require_possible(cell, start);
  const Profiles jam = has_exclusion(cell) ? steady_(cell).levels().back().profiles : Profiles{};
  const MeshFamily family = family_for(cell, start, first_time, jam, counts_);
  solved_.reset();
  tracks_.clear();
  for (int level = 0; level < steady_.levels(); ++level) {
    tracks_.push_back(std::make_unique<Track>(cell, start, family, Ladder::size_of(family, level),
                                              tolerance_in_time(steady_.levels()), first_time,
                                              jam));
  }
  counts_ = family.counts();
  solved_ = {cell, first_time};
}

Field ForwardModel::recovery_of(const Cell& cell, const std::vector<double>& times) {
  Field curve{std::vector(times.size(), 0.0), std::vector(times.size(), 0.0)};
  const std::size_t first = std::ranges::upper_bound(times, 0.0) - times.begin();
  if (first == times.size()) return curve;
  if (solved_ != std::pair{cell, times[first]}) start_tracks(cell, times[first]);
  std::vector<double> values(tracks_.size());
  std::ranges::transform(tracks_, values.begin(), [](const auto& t) { return t->size().axial; });
  const Extrapolation extrapolate(values);
  for (std::size_t n = first; n < times.size(); ++n) {
    std::ranges::transform(tracks_, values.begin(), [&](const auto& track) {
      return track->recovery_at(times[n]) /
             (experiment_.over_whole_cell ? track->final_recovery() : 1);
    });
    const auto [value, error] = extrapolate(values);
    curve.density[n] = value;
    curve.error[n] = error + extrapolate.amplification() * tolerance_in_time(steady_.levels());
  }
  return curve;
}

ResolvedCurve resolve_curve(const Experiment& experiment, const Cell& cell,
                            const std::vector<double>& positions, double blur, double tolerance) {
  constexpr int most_levels = 8;
  for (int levels = Ladder::fewest_levels;; ++levels) {
    const Field curve = ForwardModel(experiment, levels)(cell, positions, blur);
    const bool met = std::ranges::max(curve.error) <= tolerance * peak_of(curve);
    if (met || levels == most_levels) return {curve, levels, met};
  }
}

}  // namespace filapol
