#include "solver/steady/densities.h"

#include <algorithm>

#include "mesh/resample.h"
#include "solver/steady/error_control.h"
#include "solver/steady/fine_filament.h"

namespace filapol {
namespace {

/// Coarser levels cannot be interpolated well enough to help.
std::span<const Level> finest_of(std::span<const Level> ladder) {
  return ladder.last(std::min<std::size_t>(ladder.size(), 4));
}

Field extrapolate_field(const MeshFamily& family, std::span<const Level> ladder, int layer,
                        Field Fields::*member) {
  const Profiles& finest = ladder.back().profiles;
  const std::size_t count = (finest.layer(layer).*member).density.size();
  if (count == 0) return {};
  std::vector<std::vector<double>> resampled;
  for (const Level& level : ladder) {
    const std::vector<double>& density = (level.profiles.layer(layer).*member).density;
    const MeshSize from = level.profiles.size();
    const GradedAxis& axis = member == &Fields::membrane ? family.radial() : family.axial();
    resampled.push_back(
        member == &Fields::bulk
            ? resample(density, from.radial + 1,
                       family.axial().stencils(from.axial, finest.size().axial),
                       family.radial().stencils(from.radial, finest.size().radial))
            : resample(density, axis.stencils(int(density.size()) - 1, int(count) - 1)));
  }

  const Extrapolation extrapolate = extrapolation_over(ladder);
  const double noise = extrapolate.amplification() * worst_noise(ladder);
  Field field;
  std::vector<double> values(ladder.size());
  for (std::size_t node = 0; node < count; ++node) {
    for (std::size_t n = 0; n < values.size(); ++n) values[n] = resampled[n][node];
    const Estimate found = extrapolate(values);
    const auto [value, error] =
        non_negative({found.value, found.error + noise * std::abs(found.value)});
    field.density.push_back(value);
    field.error.push_back(error);
  }
  return field;
}

double floor_of(const Field& field) { return density_floor * peak_of(field); }

/// An error estimate passes through zero here and there, and the error itself elsewhere. So each
/// node takes the largest relative estimate of those round it, and at least the line's median.
void widen_errors(Field& line, std::ptrdiff_t reach) {
  if (line.density.empty()) return;
  const double floor = floor_of(line);
  std::vector<double> relative = line.error;
  for (std::size_t n = 0; n < relative.size(); ++n) relative[n] /= std::max(line.density[n], floor);
  std::vector<double> ranked = relative;
  const auto median = ranked.begin() + std::ssize(ranked) / 2;
  std::ranges::nth_element(ranked, median);
  for (std::ptrdiff_t n = 0; n < std::ssize(relative); ++n) {
    const double nearby =
        *std::max_element(relative.begin() + std::max<std::ptrdiff_t>(0, n - reach),
                          relative.begin() + std::min(std::ssize(relative), n + reach + 1));
    line.error[n] = std::max(line.density[n], floor) * std::max(nearby, *median);
  }
}

Interpolant extrapolate_levels(const Cell& cell, const MeshFamily& family,
                               std::vector<Level> levels) {
  const std::size_t nodes = levels.back().profiles.filament.density.size();
  const std::vector<double> z =
      nodes > 0 ? family.axial().nodes(int(nodes) - 1) : std::vector<double>{};
  for (Level& level : levels) {
    Profiles& profiles = level.profiles;
    Profiles filaments = profiles_like(profiles, profiles.z, profiles.s);
    for (int n = 0; n < profiles.layers(); ++n)
      filaments.layer(n).filament = profiles.layer(n).filament;
    const Interpolant between(family, std::move(filaments));
    for (int n = 0; n < profiles.layers(); ++n)
      profiles.layer(n).filament = between.filament(n).at(z);
  }

  Profiles profiles = extrapolate_profiles(cell, family, levels);
  const std::ptrdiff_t reach = 3;  // in intervals of the last level: one of the first, and a little
  for (int n = 0; n < profiles.layers(); ++n) {
    Fields& fields = profiles.layer(n);
    widen_errors(fields.filament, reach * (std::ssize(z) - 1) / profiles.size().axial);
    widen_errors(fields.membrane, reach);
    widen_errors(fields.side, reach);
  }
  return {family, std::move(profiles)};
}

}  // namespace

Profiles extrapolate_profiles(const Cell& cell, const MeshFamily& family,
                              std::span<const Level> ladder) {
  ladder = finest_of(ladder);
  const Profiles& finest = ladder.back().profiles;
  Profiles profiles = profiles_like(finest, finest.z, finest.s);
  for (int n = 0; n < profiles.layers(); ++n) {
    for (const auto field : all_fields)
      profiles.layer(n).*field = extrapolate_field(family, ladder, n, field);
  }
  if (std::vector<double> shocks = ladder.back().shocks; !shocks.empty()) {
    std::vector<double> on_levels(ladder.size());  // each mesh has moved with its own shocks
    for (std::size_t half = 0; half < shocks.size(); ++half) {
      for (std::size_t n = 0; n < ladder.size(); ++n) on_levels[n] = ladder[n].shocks[half];
      shocks[half] = std::clamp(extrapolation_over(ladder)(on_levels).value, 0.0, cell.L);
    }
    profiles.z = family.centred_on(shocks, cell).axial().nodes(profiles.size().axial);
  }
  limit_occupancy(cell, profiles);
  return profiles;
}

Interpolant extrapolate_densities(const Cell& cell, const MeshFamily& family,
                                  std::span<const Level> ladder) {
  ladder = finest_of(ladder);
  return extrapolate_levels(cell, family, {ladder.begin(), ladder.end()});
}

Interpolant extrapolate_steady_densities(const Cell& cell, const MeshFamily& family,
                                         std::span<const Level> ladder, Densities wanted) {
  ladder = finest_of(ladder);
  std::vector<Level> levels(ladder.begin(), ladder.end());
  const Level& last = ladder.back();
  for (Level& level : levels) {
    if (!last.shocks.empty()) {
      const MeshFamily moved = family.centred_on(std::exchange(level.shocks, {}), cell);
      level.profiles =
          Interpolant(moved, std::move(level.profiles)).at(last.profiles.z, last.profiles.s);
    } else if (wanted != Densities::membrane) {
      refine_filament(cell, family, level.profiles, 4);
    }
    for (int n = 0; n < level.profiles.layers(); ++n) {
      if (wanted != Densities::all) level.profiles.layer(n).bulk = {};
      if (wanted == Densities::membrane) level.profiles.layer(n).filament = {};
    }
  }
  return extrapolate_levels(cell, family.centred_on(last.shocks, cell), std::move(levels));
}

double relative_error(const Field& field) {
  if (field.density.empty()) return 0;
  const double floor = floor_of(field);
  double worst = 0;
  for (std::size_t n = 0; n < field.density.size(); ++n)
    worst = std::max(worst, field.error[n] / std::max(field.density[n], floor));
  return worst;
}

}  // namespace filapol
