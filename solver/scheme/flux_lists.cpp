#include "solver/scheme/flux_lists.h"

#include <cmath>

#include "model/kinetics.h"
#include "solver/scheme/exclusion.h"
#include "solver/scheme/readers.h"
#include "solver/scheme/zones.h"

namespace filapol {
namespace {

using Treatment = Discretisation::Treatment;

template <class Reader>
class FluxLister {
 public:
  FluxLister(const Discretisation& scheme, Reader reader) : scheme_(scheme), read_(reader) {}

  /// Those of the reactions with this treatment, and of the filament's species that go with them.
  FluxList list(Treatment wanted) && {
    std::vector<int> carried = layout_.on_filament();
    std::erase_if(carried, [&](int n) {
      return is_held_at_zero(n) || is_nonlinear(n) != (wanted == Treatment::nonlinear);
    });
    list_.transfers.reserve(carried.size() * intervals_.size());
    list_.turnovers.reserve(2 * list_.transfers.capacity() + 1);
    list_.amounts.reserve(2 * list_.transfers.capacity());
    for (const int i : intervals_) {
      for (const int n : carried)
        read_.in_passes([&](bool is_first_pass) { list_interval(n, i, is_first_pass); });
    }
    for (int n = 0; n < std::ssize(cell_.reactions); ++n) {
      if (scheme_.treatment(n) == wanted && !cell_.reactions[n].is_off()) list_reaction(n);
    }
    return std::move(list_);
  }

 private:
  using Number = typename Reader::Number;
  using Value = typename Reader::Value;
  using Equation = IntervalEquation<Number, Value>;

  /// The first row of each interval that touches a node of this process.
  [[nodiscard]] std::vector<int> list_intervals() const {
    std::vector<int> rows;
    rows.reserve(layout_.row_count());
    for (const int pole : layout_.pole_rows()) {
      for (const int i : layout_.adjacent_intervals().indices()) rows.push_back(pole + i);
    }
    return rows;
  }

  [[nodiscard]] bool owns(int row) const {
    return layout_.rows().contains(layout_.axial_node(row));
  }

  [[nodiscard]] bool is_held_at_zero(int species) const {
    return scheme_.harmonic().order > 0 && cell_.species[species].in == Compartment::filament;
  }

  [[nodiscard]] bool is_crowded(int species) const {
    return has_exclusion(cell_) && species == cell_.crowded;
  }

  /// Whether the local solution of a species on the filament depends on the state.
  [[nodiscard]] bool is_nonlinear(int species) const {
    for (int n = 0; n < std::ssize(cell_.reactions); ++n) {
      if (scheme_.treatment(n) == Treatment::nonlinear && made_along_filament(n, species) != 0)
        return true;
    }
    return is_crowded(species);
  }

  [[nodiscard]] int made_along_filament(int reaction, int species) const {
    const Reaction& one = cell_.reactions[reaction];
    return one.site == Site::filament ? one.change_of(species) : 0;
  }

  [[nodiscard]] double length_of(int row) const {
    const int i = layout_.axial_node(row);
    return z_.nodes[i + 1] - z_.nodes[i];
  }

  [[nodiscard]] double zone_on(int reaction, int i) const {
    return zone_on_interval(cell_.reactions[reaction].zone, z_, layout_.axial_node(i));
  }

  auto densities_at(int i, int j) {
    return [this, i, j](int species) -> Number {
      return scheme_.scale(species) * read_.number(layout_.at(species, i, j));
    };
  }

  /// Adds the net flux of a reaction at a node, for a site of this size.
  void add_net_flux(Value& sum, int reaction, int i, int j, double size) {
    if (size == 0) return;
    if (scheme_.treatment(reaction) == Treatment::nonlinear) {
      const auto density = densities_at(i, j);
      const Number forward = one_way_flux<Number>(cell_, reaction, 1, density);
      return read_.add_number(
          sum, size * (forward - one_way_flux<Number>(cell_, reaction, -1, density)));
    }
    const Exchange exchange = scheme_.exchange_at(reaction, i, j, size);
    read_.add_unknown(sum, exchange.forward, exchange.from);
    read_.add_unknown(sum, -exchange.backward, exchange.to);
    read_.add_offset(sum, exchange.at_equilibrium);
  }

  /// ln of a reaction's forward flux over its backward one, when the unknowns of its sides are 1.
  double work_of(int reaction, int i, int j) {
    double work = scheme_.scaling().work[reaction];
    if constexpr (std::is_same_v<Number, double>) {  // derivatives need none
      for (const int direction : {1, -1}) {
        const RateLaw& law = cell_.reactions[reaction].law(direction);
        if (law && cell_.reactions[reaction].varies())
          work += direction *
                  std::log(std::max(evaluate_law<double>(*law, densities_at(i, j)), 1e-300));
      }
    }
    return work;
  }

  void add_turnover(int reaction, int i, int j, Value& net) {
    Turnover& turnover = list_.turnovers.emplace_back(
        Turnover{{true, reaction}, {}, work_of(reaction, i, j), read_.form(net)});
    for (const auto [species, count] : changes_[reaction]) {
      if (!is_held_at_zero(species))
        turnover.ends.grow() = {layout_.at(species, i, j), -double(count)};
    }
  }

  void list_reaction(int reaction) {
    const auto list_at = [&](int i, int j, const auto& add_net) {
      read_.in_passes([&](bool /*is_first_pass*/) {
        Value net{};
        add_net(net);
        add_turnover(reaction, i, j, net);
      });
    };
    if (cell_.reactions[reaction].site != Site::filament) {
      return scheme_.for_each_site(reaction, [&](int i, int j, double size) {
        if (size > 0) list_at(i, j, [&](Value& net) { add_net_flux(net, reaction, i, j, size); });
      });
    }
    // The net flux is taken as linear between the nodes, just as each local solution takes it.
    for (const int i : intervals_) {
      const double size = length_of(i) * zone_on(reaction, i);
      for (int end = 0; end < 2; ++end) {
        if (size == 0 || !owns(i + end)) continue;
        list_at(i + end, 0, [&](Value& net) {
          for (int k = 0; k < 2; ++k)
            add_net_flux(net, reaction, i + k, 0, size * hat_overlap(end, k));
        });
      }
    }
  }

  /// `made` is 1 if the reaction binds forward, and −1 if backward.
  void add_binding(Equation& equation, int reaction, int made, int species, int i) {
    auto& binding = equation.bindings.grow();
    Number blocking{};
    for (int end = 0; end < 2; ++end) {
      const Exchange rates = scheme_.exchange_at(reaction, i + end, 0, zone_on(reaction, i));
      const auto [gain, loss] = made > 0 ? std::pair{rates.forward, rates.backward}
                                         : std::pair{rates.backward, rates.forward};
      const Index in_bulk = made > 0 ? rates.from : rates.to;
      binding.loss = Number(loss / scheme_.scale(species));
      read_.add_unknown(binding.gain[end], gain, in_bulk);
      read_.add_offset(binding.gain[end], made * rates.at_equilibrium);
      if (is_crowded(species))
        blocking += occupancy_per_density(cell_) * gain / 2 * read_.number(in_bulk);
    }
    if (is_crowded(species)) hinder_binding(binding, occupancy_on(i), blocking);
  }

  AtEnds<Number> occupancy_on(int i) {
    const auto at = [&](int node) -> Number {
      return occupancy_per_density(cell_) * densities_at(node, 0)(cell_.crowded);
    };
    return {at(i), at(i + 1)};
  }

  /// The equation of f less the state's offset, which only the reactions' imbalance drives.
  Equation equation_on(int species, int i) {
    const auto& [in, D, v] = cell_.species[species];
    Equation equation{length_of(i), D, Number(v)};
    for (int end = 0; end < 2; ++end) {
      const Index node = layout_.at(species, i + end, 0);
      read_.add_unknown(equation.density[end], scheme_.scale(species), node);
      read_.add_source(equation.source[end], scheme_.scale(species), node, end);
    }
    for (int n = 0; n < std::ssize(cell_.reactions); ++n) {
      const int made = made_along_filament(n, species);
      if (made != 0 && scheme_.treatment(n) == Treatment::binding) {
        add_binding(equation, n, made, species, i);
        continue;
      }
      for (int end = 0; made != 0 && end < 2; ++end)
        add_net_flux(equation.source[end], n, i + end, 0, made * zone_on(n, i));
    }
    if (is_crowded(species)) hinder_drift(equation, occupancy_on(i));
    if (const Background* crowd = scheme_.background();
        crowd != nullptr && !crowd->occupancy.empty() && species == cell_.crowded)
      hinder_tracer(equation, {crowd->occupancy[i], crowd->occupancy[i + 1]});
    return equation;
  }

  void list_interval(int species, int i, bool is_first_pass) {
    const auto& [in, D, v] = cell_.species[species];
    const double h = length_of(i);
    const double scale = scheme_.scale(species);
    auto [amount, transport, unbinding] = solve_interval(equation_on(species, i));
    read_.add_offset(transport, v * scale);
    list_.transfers.push_back(
        {{{{false, species}, layout_.at(species, i + 1, 0), layout_.at(species, i, 0), v * h / D},
          is_first_pass ? D * scale / h : 0},
         read_.form(transport),
         h});
    for (int end = 0; end < 2; ++end) {
      if (!owns(i + end)) continue;
      read_.add_offset(amount[end], h * scale / 2);
      list_.amounts.emplace_back(species, read_.form(amount[end]));
      for (int n = 0, binding = 0; n < std::ssize(cell_.reactions); ++n) {
        if (scheme_.treatment(n) != Treatment::binding || made_along_filament(n, species) == 0)
          continue;
        Value net{};
        add_to(net, -double(made_along_filament(n, species)), unbinding[binding++][end]);
        add_turnover(n, i + end, 0, net);
      }
    }
  }

  static std::vector<std::vector<Change>> changes_of(const Cell& cell) {
    std::vector<std::vector<Change>> all(cell.reactions.size());
    std::ranges::transform(cell.reactions, all.begin(), &Reaction::changes);
    return all;
  }

  const Discretisation& scheme_;
  const Cell& cell_ = scheme_.cell();
  const Layout& layout_ = scheme_.layout();
  const Axis& z_ = scheme_.mesh().z;
  std::vector<int> intervals_ = list_intervals();
  std::vector<std::vector<Change>> changes_ = changes_of(cell_);
  Reader read_;
  FluxList list_;
};

}  // namespace

FluxList list_linear_fluxes(const Discretisation& scheme) {
  return FluxLister(scheme, FormReader()).list(Treatment::listed);
}

Fluxes fluxes_at(const Discretisation& scheme, const State& x) {
  if (scheme.is_linear()) return {&scheme};
  return {&scheme, FluxLister(scheme, FormReader(&x)).list(Treatment::nonlinear)};
}

Fluxes jacobian_at(const Discretisation& scheme, const State& x, const GhostedVector* sources) {
  if (scheme.is_linear()) return {&scheme};
  return {&scheme, FluxLister(scheme, DualReader(x, sources)).list(Treatment::nonlinear)};
}

}  // namespace filapol
