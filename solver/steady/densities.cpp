#include "solver/steady/densities.h"

#include <algorithm>

#include "mesh/resample.h"
#include "solver/linear/tridiagonal.h"
#include "solver/scheme/filament_interval.h"
#include "solver/steady/error_control.h"

namespace filapol {
namespace {

/// Coarser levels cannot be interpolated well enough to help.
std::span<const Level> finest_of(std::span<const Level> ladder) {
  return ladder.last(std::min<std::size_t>(ladder.size(), 4));
}

Field extrapolate_field(std::span<const Level> ladder, Field Profiles::*member) {
  const Profiles& finest = ladder.back().profiles;
  const std::size_t count = (finest.*member).density.size();
  if (count == 0) return {};
  std::vector<std::vector<double>> resampled;
  for (const Level& level : ladder) {
    const std::vector<double>& density = (level.profiles.*member).density;
    const MeshSize from = level.profiles.size();
    resampled.push_back(member == &Profiles::bulk
                            ? resample(density, from.radial + 1,
                                       stencils(from.axial, finest.size().axial),
                                       stencils(from.radial, finest.size().radial))
                            : resample(density, int(count) - 1));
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

/// The steady f without exclusion, on a mesh with `factor` times the axial intervals of `coarse`.
///
/// The filament's boundary layers are far thinner than the cells that its observables need, and no
/// polynomial follows them. The cytosol beside it is smooth, though. So this interpolates the
/// cytosol, and solves the filament's own equations again under that.
std::vector<double> fine_filament(const Parameters& p, const MeshFamily& family,
                                  const Profiles& coarse, int factor) {
  const std::vector<double> z = family.axial_nodes(factor * coarse.size().axial);
  const int count = int(z.size());

  // The unknowns are f. The given b(r, z) and m(r) follow them.
  const Index center = 2 * count;
  State x{GhostedVector({0, center + 1})};
  for (Index i = count; const Stencil& stencil : stencils(coarse.size().axial, count - 1))
    x.values[i++] = stencil.apply(coarse.bulk.density, coarse.s.size());
  x.values[center] = coarse.membrane.density.front();
  // So is f at the end that the motors run to, which keeps this regular whatever the rates.
  const Index held = p.v_F >= 0 ? 0 : count - 1;
  x.values[held] = p.v_F >= 0 ? coarse.filament.density.front() : coarse.filament.density.back();

  std::vector<Transfer> fluxes{
      {{Process::hand_over, 0, center},
       {.densities = {{{0, p.u_FM}, {center, -filament_circumference(p) * p.u_MF}}}}}};
  fluxes.reserve(3 * z.size());
  for (int i = 0; i + 1 < count; ++i) {
    const FilamentInterval interval{{i, i + 1}, {count + i, count + i + 1}, z[i + 1] - z[i], 1};
    const IntervalForms forms = dilute_forms(interval, p);
    fluxes.insert(fluxes.end(), {motion(interval, p, forms), unbinding(interval, forms, 0),
                                 unbinding(interval, forms, 1)});
  }
  const auto is_free = [&](Index i) { return i < count && i != held; };
  Tridiagonal jacobian(count);
  jacobian.add(held, held, 1);
  for (const Transfer& flux : fluxes) {
    flux.for_each_derivative([&](Index column, double weight) {
      if (is_free(column) && is_free(flux.from)) jacobian.add(flux.from, column, weight);
      if (is_free(column) && is_free(flux.to)) jacobian.add(flux.to, column, -weight);
    });
  }
  jacobian.factorise();

  for (int pass = 0; pass < 3; ++pass) {  // iterative refinement
    Eigen::VectorXd residual = Eigen::VectorXd::Zero(count);
    for (const Transfer& flux : fluxes) {
      const double net = flux.flux(x);
      if (is_free(flux.from)) residual[flux.from] += net;
      if (is_free(flux.to)) residual[flux.to] -= net;
    }
    jacobian.solve_in_place(residual);
    for (int i = 0; i < count; ++i) x.values[i] -= residual[i];
  }
  return {x.values.data(), x.values.data() + count};
}

Interpolant extrapolate_levels(const Parameters& p, const MeshFamily& family,
                               std::vector<Level> levels) {
  const auto filament_of = [&](const Level& level) {
    return Interpolant(family, {.z = level.profiles.z, .filament = level.profiles.filament});
  };
  const std::vector<double> z = filament_of(levels.back()).filament().nodes;
  for (Level& level : levels) level.profiles.filament = filament_of(level).filament().at(z);
  Profiles profiles = extrapolate_profiles(p, levels);
  const std::ptrdiff_t reach = 3;  // in intervals of the last level: one of the first, and a little
  widen_errors(profiles.filament, reach * (std::ssize(z) - 1) / profiles.size().axial);
  widen_errors(profiles.membrane, reach);
  widen_errors(profiles.side, reach);
  return {family, std::move(profiles)};
}

}  // namespace

Profiles extrapolate_profiles(const Parameters& p, std::span<const Level> ladder) {
  ladder = finest_of(ladder);
  Profiles profiles{.z = ladder.back().profiles.z, .s = ladder.back().profiles.s};
  for (const auto field : all_fields) profiles.*field = extrapolate_field(ladder, field);
  if (ladder.back().shock) {  // each mesh has moved with its own shock
    std::vector<double> shocks;
    for (const Level& level : ladder) shocks.push_back(*level.shock);
    const double shock = std::clamp(extrapolation_over(ladder)(shocks).value, 0.0, p.L);
    profiles.z = MeshFamily(p, {.shock = shock}).axial_nodes(profiles.size().axial);
  }
  limit_occupancy(p, profiles);
  return profiles;
}

Interpolant extrapolate_densities(const Parameters& p, const MeshFamily& family,
                                  std::span<const Level> ladder) {
  ladder = finest_of(ladder);
  return extrapolate_levels(p, family, {ladder.begin(), ladder.end()});
}

Interpolant extrapolate_steady_densities(const Parameters& p, const MeshFamily& family,
                                         std::span<const Level> ladder, Densities wanted) {
  ladder = finest_of(ladder);
  std::vector<Level> levels(ladder.begin(), ladder.end());
  const Level& last = ladder.back();
  for (Level& level : levels) {
    if (last.shock) {
      const MeshFamily moved(p, {.shock = std::exchange(level.shock, {})});
      level.profiles =
          Interpolant(moved, std::move(level.profiles)).at(last.profiles.z, last.profiles.s);
    } else {
      level.profiles.filament = {fine_filament(p, family, level.profiles, 4)};
    }
    if (wanted == Densities::walls) level.profiles.bulk = {};
  }
  return extrapolate_levels(p, last.shock ? MeshFamily(p, {.shock = last.shock}) : family,
                            std::move(levels));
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
