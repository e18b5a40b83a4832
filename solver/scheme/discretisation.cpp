#include "solver/scheme/discretisation.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/scales.h"
#include "solver/scheme/flux_lists.h"
#include "solver/scheme/zones.h"

namespace filapol {
namespace {

/// 1e16 times what diffusion and binding can bring to the mirror plane.
double absorption(const Cell& cell, const Axis& z) {
  double fastest = 0;
  for (const Species& species : cell.species) {
    if (species.in != Compartment::filament && !species.is_well_mixed())
      fastest = std::max(fastest, species.D);
  }
  return 1e16 * (fastest * z.conductances.back() / z.sizes.back() + 1 / exchange_time(cell));
}

}  // namespace

Discretisation::Discretisation(const Cell& cell, Mesh mesh, Part part, Harmonic harmonic,
                               std::optional<Scaling> scaling,
                               std::shared_ptr<const Background> background)
    : cell_(cell),
      mesh_(std::move(mesh)),
      membrane_(mesh_.membrane(cell.shape)),
      layout_(mesh_.size(), cell, part),
      scaling_(scaling ? *std::move(scaling) : Scaling(cell)),
      background_(std::move(background)),
      linear_(filapol::is_linear(cell)),
      harmonic_(harmonic),
      absorption_(harmonic == Harmonic{} ? 0 : absorption(cell, mesh_.z)) {
  reactions_.reserve(cell.reactions.size());
  for (int n = 0; n < std::ssize(cell.reactions); ++n) reactions_.push_back(on_mesh(n));
  listed_ = list_linear_fluxes(*this);
}

Discretisation::Treatment Discretisation::treatment_for(int reaction) const {
  const Reaction& one = cell_.reactions[reaction];
  if (!one.is_first_order()) return Treatment::nonlinear;
  const auto is_constant = [&](int direction) {
    return !background_ || background_->factors[reaction][direction > 0 ? 0 : 1].empty();
  };
  const auto source_of = [&](int direction) { return cell_.species[one.used(direction)[0]].in; };
  for (const int leaving : {1, -1}) {
    if (harmonic_.order == 0 && one.site == Site::filament &&
        source_of(leaving) == Compartment::filament && source_of(-leaving) == Compartment::bulk &&
        is_constant(leaving))
      return Treatment::binding;
  }
  if (has_exclusion(cell_) && one.change_of(cell_.crowded) != 0) return Treatment::nonlinear;
  const bool is_off_filament = one.site == Site::bulk || one.site == Site::membrane;
  return is_off_filament && is_constant(1) && is_constant(-1) ? Treatment::exchange
                                                              : Treatment::listed;
}

Discretisation::MeshedReaction Discretisation::on_mesh(int reaction) const {
  const Reaction& one = cell_.reactions[reaction];
  const int from = one.reactants[0];
  const int to = one.products[0];
  const double forward = cell_.rate(reaction, 1) * scale(from);
  const double backward = cell_.rate(reaction, -1) * scale(to);
  const double work = scaling_.work[reaction];
  const bool is_near_balance =
      scaling_.in_balance && forward > 0 && backward > 0 && std::abs(work) < 1;
  const bool is_on_membrane = one.site == Site::membrane;
  return {treatment_for(reaction),
          {{{true, reaction}, from, to, work},
           forward,
           backward,
           is_near_balance ? -forward * std::expm1(-work) : forward - backward},
          sizes_within(one.zone, mesh_.z, is_on_membrane ? cell_.R : 0),
          sizes_within(is_on_membrane ? one.zone : Zone{}, mesh_.s)};
}

Exchange Discretisation::exchange_at(int reaction, int i, int j, double size) const {
  Exchange exchange = placed(reactions_[reaction].unit, i, j, size);
  if (!background_) return exchange;
  const auto& [on_forward, on_backward] = background_->factors[reaction];
  if (!on_forward.empty()) exchange.forward *= on_forward[site_number(reaction, i, j)];
  if (!on_backward.empty()) exchange.backward *= on_backward[site_number(reaction, i, j)];
  exchange.at_equilibrium = exchange.forward - exchange.backward;
  return exchange;
}

double Discretisation::occupancy(const State& x, int i) const {
  if (background_ && !background_->occupancy.empty()) return background_->occupancy[i];
  return has_exclusion(cell_) ? occupancy_per_density(cell_) * density(x, cell_.crowded, i, 0) : 0;
}

}  // namespace filapol
