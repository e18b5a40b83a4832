#include "solver/scheme/discretisation.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/scales.h"
#include "solver/scheme/exclusion.h"

namespace filapol {
namespace {

Cell as_seen_by(Harmonic harmonic, Cell cell) {
  if (harmonic.order == 0) return cell;
  for (Species& species : cell.species) species.v = 0;
  for (Reaction& reaction : cell.reactions) {
    if (cell.species[reaction.from].in == Compartment::filament) reaction.forward = 0;
    if (cell.species[reaction.to].in == Compartment::filament) reaction.backward = 0;
  }
  return cell;
}

/// 1e16 times what diffusion and binding can bring to the mirror plane.
double absorption(const Cell& cell, const Axis& z) {
  double fastest = 0;
  for (const Species& species : cell.species) {
    if (species.in != Compartment::filament && !species.is_well_mixed())
      fastest = std::max(fastest, species.D);
  }
  return 1e16 * (fastest * z.conductances.back() / z.sizes.back() + 1 / exchange_time(cell));
}

/// A zone's mean over an interval of an axis, to second order. Its coordinate is `shift` ahead.
double zone_on_interval(const Zone& zone, const Axis& axis, int i, double shift = 0) {
  const double lower = axis.nodes[i];
  const double upper = axis.nodes[i + 1];
  if (!zone.has_edge()) return zone.at(shift + (lower + upper) / 2);
  const double within = std::clamp((zone.width - shift - lower) / (upper - lower), 0.0, 1.0);
  return zone.form == Zone::Form::within ? within : 1 - within;
}

std::vector<double> sizes_within(const Zone& zone, const Axis& axis, double shift = 0) {
  if (zone.form == Zone::Form::everywhere) return axis.sizes;
  std::vector<double> sizes(axis.sizes.size());
  for (int i = 0; i < axis.intervals(); ++i) {
    for (int end = 0; end < 2; ++end)
      sizes[i + end] += axis.halves[i][end] * zone_on_interval(zone, axis, i, shift);
  }
  return sizes;
}

/// Whether a reaction turns one species of the filament into another.
bool is_conversion(const Cell& cell, const Reaction& reaction) {
  return reaction.site == Site::filament &&
         cell.species[reaction.from].in == cell.species[reaction.to].in;
}

}  // namespace

Discretisation::MeshedReaction Discretisation::on_mesh(int reaction) const {
  const auto& [from, to, site, zone, stated_forward, stated_backward, drive] =
      cell_.reactions[reaction];
  const double forward = cell_.transition({reaction, 1}).rate * scale(from);
  const double backward = cell_.transition({reaction, -1}).rate * scale(to);
  const double work = scaling_.work[reaction];
  const bool is_near_balance =
      scaling_.in_balance && forward > 0 && backward > 0 && std::abs(work) < 1;
  const bool is_on_membrane = site == Site::membrane;
  return {{{{true, reaction}, from, to, work},
           forward,
           backward,
           is_near_balance ? -forward * std::expm1(-work) : forward - backward},
          sizes_within(zone, mesh_.z, is_on_membrane ? cell_.R : 0),
          sizes_within(is_on_membrane ? zone : Zone{}, mesh_.s)};
}

/// A reaction along the filament, per length, at one end of interval i.
Exchange Discretisation::on_interval(int reaction, int i, int end) const {
  return exchange_at(reactions_[reaction].unit, i + end, 0,
                     zone_on_interval(cell_.reactions[reaction].zone, mesh_.z, i));
}

template <class FormsOf>
Transfer Discretisation::list_interval(int species, int i, const FormsOf& forms_of) {
  const auto& [in, D, v] = cell_.species[species];
  const double h = mesh_.z.nodes[i + 1] - mesh_.z.nodes[i];
  IntervalEquation equation{
      {layout_.at(species, i, 0), layout_.at(species, i + 1, 0)}, h, D, v, scale(species)};
  AtEnds<LinearForm> conversion;
  SmallVector<std::pair<int, int>, 1> bindings;  // reactions, and the signs of unbinding
  for (int n = 0; n < std::ssize(reactions_); ++n) {
    const Reaction& reaction = cell_.reactions[n];
    if (reaction.site != Site::filament || (reaction.from != species && reaction.to != species))
      continue;
    const int leaving = reaction.from == species ? 1 : -1;
    if (is_conversion(cell_, reaction)) {
      for (int end = 0; end < 2; ++end) conversion.at(end).add(on_interval(n, i, end), -leaving);
      equation.conversion = &conversion;
      continue;
    }
    const Exchange rates = on_interval(n, i, 0);
    const int partner = leaving > 0 ? reaction.to : reaction.from;
    const double gain = leaving > 0 ? rates.backward : rates.forward;
    equation.bindings.grow() = {{layout_.at(partner, i, 0), layout_.at(partner, i + 1, 0)},
                                (leaving > 0 ? rates.forward : rates.backward) / scale(species),
                                {{{gain, 0}, {0, gain}}},
                                -leaving * rates.at_equilibrium};
    bindings.grow() = {n, leaving};
  }

  IntervalForms forms = forms_of(equation);
  for (int end = 0; end < 2; ++end) {
    if (!layout_.rows().contains(i + end)) continue;
    amounts_.emplace_back(species, std::move(forms.amount.at(end)));
    for (std::size_t k = 0; const auto& [reaction, leaving] : bindings) {
      LinearForm& unbinding = forms.unbinding[k++].at(end);
      unbinding *= leaving;
      transfers_.push_back(
          {{flux_at(reactions_[reaction].unit, i + end, 0)}, std::move(unbinding)});
    }
  }
  return {{{{false, species}, equation.filament[1], equation.filament[0], v * h / D},
           D * scale(species) / h},
          std::move(forms.transport),
          h};
}

// The net conversion is taken as linear between the nodes, just as each local solution takes it.
void Discretisation::list_conversions(int i) {
  const double h = mesh_.z.nodes[i + 1] - mesh_.z.nodes[i];
  for (int n = 0; n < std::ssize(reactions_); ++n) {
    for (int end = 0; end < 2 && is_conversion(cell_, cell_.reactions[n]); ++end) {
      if (!layout_.rows().contains(i + end)) continue;
      LinearForm net;
      for (int k = 0; k < 2; ++k) net.add(on_interval(n, i, k), h * hat_overlap(end, k));
      transfers_.push_back({{flux_at(reactions_[n].unit, i + end, 0)}, std::move(net)});
    }
  }
}

template <class FormsOf>
void Discretisation::list_filament(const FormsOf& forms_of) {
  const Interval intervals = layout_.adjacent_intervals();
  // The fluxes along the filament come first, so that they cancel before smaller ones are added.
  transfers_.resize(layout_.on_filament().size() * intervals.size());

  amounts_.clear();
  at_tip_.clear();
  transfers_.reserve(3 * layout_.on_filament().size() * intervals.size());
  amounts_.reserve(2 * layout_.on_filament().size() * intervals.size());
  for (std::size_t motion = 0; const int i : intervals.indices()) {
    for (const int species : layout_.on_filament())
      transfers_[motion++] = list_interval(species, i, forms_of);
    list_conversions(i);
  }

  for (int n = 0; n < std::ssize(reactions_) && layout_.owns_cap(); ++n) {
    if (cell_.reactions[n].site != Site::tip) continue;
    Exchange& exchange = at_tip_.emplace_back(exchange_at(reactions_[n].unit, 0, 0, 1));
    (compartment_of(exchange.to) == Compartment::filament ? exchange.forward : exchange.backward) *=
        1 - occupancy(0);
  }
}

Discretisation::Discretisation(const Cell& cell, Mesh mesh, Part part, Harmonic harmonic,
                               std::optional<Scaling> scaling)
    : cell_(as_seen_by(harmonic, cell)),
      mesh_(std::move(mesh)),
      membrane_(mesh_.membrane(cell.shape)),
      layout_(mesh_.size(), cell, part),
      scaling_(scaling ? *std::move(scaling) : Scaling(cell)),
      linear_(filapol::is_linear(cell)),
      harmonic_(harmonic),
      absorption_(harmonic == Harmonic{} ? 0 : absorption(cell, mesh_.z)) {
  for (int n = 0; n < std::ssize(cell.reactions); ++n) reactions_.push_back(on_mesh(n));
  list_filament(interval_forms);
}

void Discretisation::take_occupancy(const State& x) {
  const int species = layout_.on_filament().front();
  occupancy_.resize(layout_.axial_nodes());
  for (int i = 0; i < layout_.axial_nodes(); ++i)
    occupancy_[i] =
        occupancy_per_density(cell_) * scale(species) * x.values[layout_.at(species, i, 0)];
}

void Discretisation::freeze_at(const State& x) {
  if (linear_) return;
  take_occupancy(x);
  const Crowding crowding{occupancy_per_density(cell_), x};
  list_filament([&](const IntervalEquation& dilute) { return frozen_forms(dilute, crowding); });
}

void Discretisation::linearise_at(const State& x, const GhostedVector* sources) {
  if (linear_) return;
  take_occupancy(x);
  const Crowding crowding{occupancy_per_density(cell_), x};
  list_filament([&](const IntervalEquation& dilute) {
    return tangent_forms(dilute, crowding, sources, dilute.D / (cell_.L * cell_.L));
  });
  // A step onto the filament needs a free site, so it falls as the filament's unknown rises.
  const double filling = occupancy_per_density(cell_) * scale(layout_.on_filament().front());
  for (Exchange& exchange : at_tip_) {
    const Exchange& unit = reactions_[exchange.process.subject].unit;
    if (compartment_of(exchange.from) == Compartment::filament)
      exchange.forward += unit.backward * x.values[exchange.to] * filling;
    else
      exchange.backward += unit.forward * x.values[exchange.from] * filling;
  }
}

void Discretisation::trace_through(const State& x) {
  if (std::exchange(linear_, true)) return;
  take_occupancy(x);
  const Crowding crowding{occupancy_per_density(cell_), x};
  list_filament([&](const IntervalEquation& dilute) { return tracer_forms(dilute, crowding); });
}

}  // namespace filapol
