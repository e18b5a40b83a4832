#include "solver/scheme/tracer.h"

#include <algorithm>

#include "model/kinetics.h"
#include "model/labels.h"
#include "model/network_units.h"
#include "solver/scheme/states.h"

namespace filapol {
namespace {

/// No label enters a species that is empty. A first-order cell keeps those all the same, so that
/// its species and its reactions are the tracer's.
std::vector<int> labelled_species(const Discretisation& crowded, const State& crowd) {
  const Cell& cell = crowded.cell();
  const std::vector<double> amounts = amounts_in(crowd, crowded);
  std::vector<int> species;
  for (int n = 0; n < std::ssize(amounts); ++n) {
    if (is_first_order(cell) || (cell.proteins[cell.observed].counts[n] > 0 && amounts[n] > 0))
      species.push_back(n);
  }
  return species;
}

class TracerBuilder {
 public:
  TracerBuilder(const Discretisation& crowded, const State& crowd, const std::vector<int>& species)
      : crowded_(crowded), crowd_(crowd), species_(species) {}

  Discretisation build() {
    const auto& [amount, counts] = whole_.proteins[whole_.observed];
    const int count = int(species_.size());
    cell_.proteins = {{1, std::vector(count, 1)}};
    cell_.observed = 0;
    cell_.counts_molecules = false;
    cell_.capacity = INFINITY;
    cell_.crowded = position_of(whole_.crowded);
    cell_.species.clear();
    cell_.reactions.clear();
    cell_.cycles.clear();
    cell_.start.clear();
    Scaling scaling;
    for (const int n : species_) {
      cell_.start.push_back({int(cell_.species.size()), 1.0 / count});
      cell_.species.push_back(whole_.species[n]);
      scaling.densities.push_back(counts[n] * crowded_.scale(n) / amount);
    }
    for (int n = 0; n < std::ssize(whole_.reactions); ++n) {
      for (const LabelPath& path : label_paths(whole_, n)) add_reaction(n, path);
    }
    scaling.work.resize(cell_.reactions.size());
    for (int i = 0; has_exclusion(whole_) && i < crowded_.layout().row_count(); ++i)
      background_.occupancy.push_back(crowded_.occupancy(crowd_, i));
    return {cell_, crowded_.mesh(),    {},
            {},    std::move(scaling), std::make_shared<const Background>(std::move(background_))};
  }

 private:
  [[nodiscard]] int position_of(int species) const {
    return int(std::ranges::find(species_, species) - species_.begin());
  }

  void add_reaction(int n, const LabelPath& path) {
    if (std::max(position_of(path.from), position_of(path.to)) == std::ssize(species_)) return;
    const Reaction& whole = whole_.reactions[n];
    Reaction& traced = cell_.reactions.emplace_back(whole);
    traced.reactants = {position_of(path.from)};
    traced.products = {position_of(path.to)};
    traced.forward_law = traced.backward_law = nullptr;
    auto& [on_forward, on_backward] = background_.factors.emplace_back();
    set_rate(n, 1, path.from, path.forward_weight, traced.forward, on_forward);
    set_rate(n, -1, path.to, path.backward_weight, traced.backward, on_backward);
  }

  /// Unless the rate is constant, it becomes the highest in the cell, with a factor at each node.
  void set_rate(int n, int direction, int from, double weight, double& rate,
                std::vector<double>& factors) const {
    const Reaction& whole = whole_.reactions[n];
    const bool needs_room =
        has_exclusion(whole_) && direction * whole.change_of(whole_.crowded) > 0;
    if (rate == 0 || (whole.is_first_order() && !needs_room)) return;
    crowded_.for_each_site(n, [&](int i, int j, double /*size*/) {
      const auto density = [&](int species) { return crowded_.density(crowd_, species, i, j); };
      const std::size_t site = crowded_.site_number(n, i, j);
      factors.resize(std::max(factors.size(), site + 1));
      factors[site] = weight * one_way_flux<double>(whole_, n, direction, density, from);
    });
    rate = std::max(0.0, std::ranges::max(factors));
    for (double& factor : factors) factor = rate > 0 ? factor / rate : 0;
    if (gains_circumference(whole.site, {from}, whole_.species))
      rate /= filament_circumference(whole_);
  }

  const Discretisation& crowded_;
  const State& crowd_;
  const std::vector<int>& species_;
  const Cell& whole_ = crowded_.cell();
  Cell cell_ = whole_;
  Background background_;
};

/// Calls visit(the tracer's unknown, the crowd's).
template <class Visit>
void for_each_shared_unknown(const Tracer& tracer, const Layout& whole, const Visit& visit) {
  const Layout& own = tracer.scheme.layout();
  tracer.scheme.for_each_volume([&](int n, Index i, double /*size*/) {
    const auto [row, column] = own.node_of(n, i);
    visit(i, whole.at(tracer.species[n], row, column));
  });
}

}  // namespace

Tracer::Tracer(const Discretisation& crowded, const State& crowd)
    : species(labelled_species(crowded, crowd)),
      scheme(TracerBuilder(crowded, crowd, species).build()) {}

State Tracer::part_of(const State& whole, const Layout& layout) const {
  State part{GhostedVector(scheme.layout().ghosted())};
  for_each_shared_unknown(*this, layout,
                          [&](Index own, Index i) { part.values[own] = whole.values[i]; });
  return part;
}

void Tracer::put(const State& labelled, double factor, State& whole, const Layout& layout) const {
  for_each_shared_unknown(
      *this, layout, [&](Index own, Index i) { whole.values[i] = factor * labelled.values[own]; });
}

}  // namespace filapol
