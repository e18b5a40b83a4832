#include "mesh/length_scales.h"

#include <algorithm>
#include <cmath>

#include "model/markov_chain.h"
#include "model/scales.h"

namespace filapol {
namespace {

/// How a species on the filament trades protein with the others, on average along it.
struct FilamentTrade {
  double leaving = 0;  ///< in 1/s
  double binding = 0;  ///< from the bulk, in µm²/s
  double D_bulk = MeshScales::none;

  FilamentTrade(const Cell& cell, int species) {
    for (const Transition& transition : transitions_of(cell)) {
      if (transition.site != Site::filament) continue;
      const Species& source = cell.species[transition.from];
      if (transition.from == species) leaving += lumped_rate(cell, transition);
      if (transition.to != species || source.in != Compartment::bulk) continue;
      binding += lumped_rate(cell, transition) * cross_section(cell);
      D_bulk = std::min(D_bulk, source.D);
    }
  }

  /// What diffusion from afar adds to the resistance 1 / binding.
  [[nodiscard]] double resistance(const Geometry& g) const {
    return std::log(g.R / g.r) / (2 * std::numbers::pi * D_bulk);
  }
};

void lower_to(double& least, double value) { least = std::min(least, value); }

}  // namespace

MeshScales mesh_scales(const Cell& cell) {
  MeshScales scales{.corner = cell.R - cell.r, .round_filament = cell.r > 0 ? cell.r : cell.R};
  for (int n = 0; n < std::ssize(cell.species); ++n) {
    const auto& [in, D, v] = cell.species[n];
    const DecayLengths lengths = decay_lengths(cell, n);
    if (in == Compartment::filament) {
      // The dissipation of binding has a logarithm in it, which changes within D / |v| of the end
      // that the motors leave. It is among a declared network's observables.
      const double thinnest = cell.network->is_declared
                                  ? std::min(lengths.from_pole, lengths.from_far_end)
                                  : MeshScales::none;
      lower_to(scales.corner, std::min(lengths.from_pole, thinnest));
      lower_to(scales.far_end, std::min(lengths.from_far_end, 4 * thinnest));
      lower_to(scales.D_filament, D);
      scales.speed = std::max(scales.speed, std::abs(v));
      continue;
    }
    lower_to(scales.at_membrane, lengths.diffusion);
    lower_to(in == Compartment::bulk ? scales.D_bulk : scales.D_membrane, D);
    if (in == Compartment::membrane) continue;
    // A binding wall depletes the cytosol over the distance D / u.
    lower_to(scales.at_membrane, 5 * (D / binding_speed(cell, n, Site::membrane)));
    lower_to(scales.round_filament, 5 * (D / binding_speed(cell, n, Site::filament)));
  }
  for (const auto& [zone, origin] : zones_along(Direction::radial, cell)) {
    if (zone.width > 2 * cell.r) lower_to(scales.corner, zone.width);
  }
  lower_to(scales.corner, std::min(scales.at_membrane, scales.round_filament));
  return scales;
}

// Either drift against diffusion limits the exponent, or capture by the filament.
double depletion_weight(const Cell& cell) {
  double weight = 0;
  for (const int n : cell.species_in(Compartment::filament)) {
    const auto& [in, D, v] = cell.species[n];
    const FilamentTrade trade(cell, n);
    if (v == 0 || trade.binding == 0 || std::isinf(trade.D_bulk)) continue;
    const double conductance = trade.D_bulk * cross_section(cell);
    const double by_drift = std::abs(v) / (D + conductance * trade.leaving / trade.binding);
    const double by_capture =
        1 / std::sqrt(conductance * (1 / trade.binding + trade.resistance(cell)));
    constexpr double underflow = 700;
    const double exponent = std::min(underflow, cell.L * std::min(by_drift, by_capture));
    // The observables depend on that tail only if the membrane lies in it.
    weight = std::max(weight, (v < 0 ? 1 : 0.25) * exponent);
  }
  return weight;
}

double weight_for_waves(const Cell& cell, const Cell& earlier) {
  double weight = 0;
  for (const int n : cell.species_in(Compartment::filament)) {
    const auto& [in, D, v] = cell.species[n];
    if (v == 0) continue;
    const FilamentTrade trade(cell, n);
    const double escape = trade.leaving / (1 + trade.binding * trade.resistance(cell));
    const double fading = escape * cell.L / std::abs(v);
    const bool carries_pile_up = v * earlier.species[n].v < 0;
    weight = std::max(weight, std::min(60.0, 1.5 * std::sqrt(std::abs(v) * cell.L / D)) *
                                  std::exp(-fading / (carries_pile_up ? 12 : 4)));
  }
  return weight;
}

ZoneOnAxis from_far_pole(const Zone& zone, Site site, const Geometry& g) {
  using enum Zone::Form;
  const double length = 2 * extent_of(site, g)[1];
  if (!zone.has_edge()) return {zone, length};
  return {{zone.form == within ? beyond : within, length - zone.width}};
}

std::vector<ZoneOnAxis> zones_along(Direction direction, const Cell& cell, bool with_start) {
  std::vector<ZoneOnAxis> zones;
  const auto add = [&](const ZoneOnAxis& placed, Site site) {
    if (placed.zone.form == Zone::Form::everywhere) return;
    const bool is_on_membrane = site == Site::membrane;
    if (is_on_membrane == (direction == Direction::radial)) zones.push_back(placed);
    if (is_on_membrane && direction == Direction::axial && is_rod(cell))
      zones.push_back({placed.zone, placed.origin - cell.R});
  };
  for (const Reaction& reaction : cell.reactions) add({reaction.zone}, reaction.site);
  if (!with_start) return zones;
  for (const Deposit& deposit : cell.start) {
    const Site site = site_in(cell.species[deposit.species].in);
    add({deposit.zone}, site);
    if (is_whole_rod(cell)) add(from_far_pole(deposit.zone, site, cell), site);
  }
  return zones;
}

}  // namespace filapol
