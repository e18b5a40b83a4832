#include "solver/balance.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "model/compartments.h"
#include "model/groups.h"
#include "solver/linear_system.h"
#include "solver/measure.h"

namespace filapol {
namespace {

constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();
constexpr int most_corrections = 30;
constexpr double worst_usable_noise = 1e-3;

/// A node that protein reaches easily: where it is exponentially rare, a leak fixes nothing.
Index choose_anchor(const Discretisation& scheme) {
  const Parameters& p = scheme.parameters();
  const Layout& layout = scheme.layout();
  const int downstream = p.v_F >= 0 ? 0 : layout.axial_nodes() - 1;
  const bool trapped_at_far_end = p.k_FB == 0 && p.v_F < 0 && is_occupied(p, Compartment::filament);
  if (is_occupied(p, Compartment::bulk) && !trapped_at_far_end) {
    return layout.bulk(downstream, layout.radial_nodes() - 1);
  }
  return is_occupied(p, Compartment::filament) ? layout.filament(downstream) : Layout::membrane(0);
}

/// The largest effect that a correction had on a total, relative to that total.
double relative_change(const Totals& change, const Totals& totals) {
  double largest = 0;
  for (const auto member :
       {&Totals::filament, &Totals::membrane, &Totals::bulk, &Totals::tip, &Totals::center}) {
    if (!std::isfinite(totals.*member)) return std::numeric_limits<double>::infinity();
    if (change.*member != 0) largest = std::max(largest, std::abs(change.*member / totals.*member));
  }
  return largest;
}

}  // namespace

Balance find_balance(const Discretisation& scheme, const Communicator& processes,
                     const Window* supply) {
  const double drive = total_drive(scheme.parameters());
  const bool near_equilibrium = drive < 1 && scheme.scales().in_balance && supply == nullptr;
  const Index anchor = choose_anchor(scheme);
  const Interval window = scheme.layout().window();
  State x{Window(window), near_equilibrium ? 1.0 : 0.0};
  if (!near_equilibrium && window.contains(anchor)) x.values[anchor] = 1;

  const LinearSystem system(scheme, anchor, processes);
  double noise = std::numeric_limits<double>::infinity();
  for (int pass = 0; pass < most_corrections; ++pass) {
    Window imbalance = net_outflow(scheme, x);
    for (Index i = window.begin; supply != nullptr && i < window.end; ++i)
      imbalance[i] -= (*supply)[i];
    const State excess{system.solve(imbalance)};
    for (Index i = window.begin; i < window.end; ++i) x.values[i] -= excess.values[i];

    double change = relative_change(measure_totals(scheme, excess, processes),
                                    measure_totals(scheme, x, processes));
    if (near_equilibrium && change > 0) change /= drive;
    const bool stalled = pass > 2 && !(change < noise / 2);
    noise = std::max(change, rounding);
    if (stalled || change < 100 * rounding) break;
  }
  if (!(noise < worst_usable_noise)) {
    throw std::runtime_error(
        "the linear solver cannot balance the fluxes. If you passed PETSc options, try without "
        "them; if not, the rates span more than double precision can hold.");
  }
  return {std::move(x), noise};
}

}  // namespace filapol
