// The steady state of a declared network: the profiles of its states, and its free energy.

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/format.h>

#include "io/report/galleries.h"
#include "io/store/state_layers.h"
#include "model/scales.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// The edges of the zones along a compartment's coordinate, and the widths of Gaussian ones.
void mark_zones(Figure& figure, const Cell& cell, Compartment place) {
  const Site site = site_in(place);
  std::map<double, std::vector<std::string>> edges;
  for (std::size_t n = 0; const Reaction& reaction : cell.reactions) {
    const std::string& name = cell.network->reactions[n++].name;
    const auto [first, last] = extent_of(site, cell);
    const double width = reaction.zone.width;
    if (reaction.site == site && reaction.zone.form != Zone::Form::everywhere && first < width &&
        width < last)
      edges[width].push_back(
          fmt::format("{} ({})", name, zone_names.at(std::size_t(reaction.zone.form))));
  }
  constexpr std::size_t most_marks = 6;
  if (edges.empty() || edges.size() > most_marks) return;
  for (const auto& [position, names] : edges) {
    figure.marks.push_back(
        {fmt::format("{} µm: {}", format_number(position, 4), in_words(names)), position});
    if (is_whole_rod(cell)) figure.marks.push_back({"", 2 * extent_of(site, cell)[1] - position});
  }
  figure.caption += " A dotted upright line marks the width of a reaction's zone.";
}

/// A curve for each state of the compartment, and one for the sum of the observed protein's.
Figure with_states(Figure figure, const Report& report, const Profiles& profiles,
                   Compartment place) {
  const std::vector<double> nodes =
      place == Compartment::membrane ? membrane_nodes(profiles) : profiles.z;
  std::vector<double> densities;
  const auto add = [&](Curve curve, int layer) {
    Field field = place == Compartment::bulk ? cross_section_means(profiles, layer)
                                             : field_of(profiles, place, layer);
    append(densities, field.density);
    curve.x = nodes;
    curve.y = std::move(field.density);
    curve.error = std::move(field.error);
    figure.curves.push_back(std::move(curve));
  };
  const Network& network = report.network();
  const std::vector<StateLayer> states = state_layers(network, profiles, place);
  std::vector<std::string> names(states.size());
  std::ranges::transform(states, names.begin(), &StateLayer::name);
  for (const std::string& name : fullest_states(names, report.state, figure.caption)) {
    const std::size_t n = figure.curves.size();
    add({name, stroke_of(n), int(n)}, std::ranges::find(states, name, &StateLayer::name)->layer);
  }
  if (network.states_of(report.cell.observed(), place).size() > 1)
    add({network.proteins.size() > 1 ? "all " + report.cell.protein : "sum", Stroke::dashed,
         Curve::black},
        0);
  figure.y = density_axis(figure.y.label.c_str(), densities);
  mark_zones(figure, report.resolved_cell(), place);
  return without_noise(std::move(figure));
}

std::string describe_capacity(const Cell& cell) {
  if (!has_exclusion(cell)) return {};
  return fmt::format(" The filament is full at {} /µm of {}.",
                     format_number(1 / occupancy_per_density(cell), 4),
                     cell.network->states[cell.crowded].name);
}

/// The ends of the filament at which a state piles up too narrowly for a linear axis.
std::vector<Figure> filament_ends(const Figure& whole, const Cell& cell) {
  std::vector<Figure> figures;
  for (const bool is_far : {false, true}) {
    double width = cell.L;
    for (const int n : cell.species_in(Compartment::filament)) {
      const DecayLengths lengths = decay_lengths(cell, n);
      if (is_far && cell.species[n].v >= 0) continue;
      width = std::min(width, is_far ? lengths.from_far_end : lengths.from_pole);
    }
    if (width > cell.L / 30) continue;
    Figure& end = figures.emplace_back(of_first_filament(whole, cell));
    end.name = is_far ? "filament-far-end" : "filament-end";
    end.title = is_far ? "The far end of the filament" : "The tip of the filament";
    end.caption = "Against the logarithm of the distance. " + end.caption;
    end.x = {is_far ? "distance from the far end (µm)" : z_label, true, width / 30, cell.L};
    std::erase_if(end.marks, [&](const Tag& mark) { return mark.x > cell.L; });
    if (!is_far) continue;
    for (Curve& curve : end.curves)
      for (double& z : curve.x) z = cell.L - z;
    for (Tag& mark : end.marks) mark.x = cell.L - mark.x;
  }
  return figures;
}

/// Of the few states that vary most across the cell, which their means along z do not show.
std::vector<Figure> state_maps(const Report& report, const Profiles& profiles) {
  std::multimap<double, StateLayer, std::greater<>> by_contrast;
  for (const StateLayer& state : state_layers(report.network(), profiles, Compartment::bulk)) {
    const Field& field = profiles.layer(state.layer).bulk;
    double contrast = 0;
    for (auto row = field.density.begin(); row != field.density.end();
         row += std::ssize(profiles.s)) {
      const auto [least, most] = std::minmax_element(row, row + std::ssize(profiles.s));
      contrast = std::max(contrast, *most - *least);
    }
    const auto [mean, error] = report.state.observed(state.name + ".mean");
    if (mean > error && contrast > 1e-3 * mean) by_contrast.emplace(contrast / mean, state);
  }
  constexpr std::size_t most_maps = 3;
  std::vector<Figure> figures;
  for (const auto& [contrast, state] : by_contrast) {
    if (figures.size() == most_maps) break;
    Figure& map = figures.emplace_back(bulk_map(report, profiles, state.layer));
    map.name += "-" + state.name;
    map.title += ": " + state.name;
  }
  return figures;
}

/// The largest few, and then the sum of the rest.
std::vector<Bar> largest_bars(std::vector<Bar> bars) {
  constexpr std::size_t most = 16;
  std::ranges::stable_sort(bars, std::greater{},
                           [](const Bar& bar) { return std::abs(bar.value); });
  if (bars.size() <= most) return bars;
  Bar rest{fmt::format("{} others", bars.size() - most + 1), 0, 0, Curve::black, "the rest"};
  for (; bars.size() >= most; bars.pop_back()) {
    rest.value += bars.back().value;
    rest.error += bars.back().error;
  }
  bars.push_back(rest);
  return bars;
}

/// It has no bars if nothing is spent.
Figure free_energy_figure(const Report& report) {
  const Network& network = report.network();
  Figure figure{.name = "free-energy",
                .title = "Where the free energy goes",
                .x = {network.counts_molecules() ? "power in the whole cell (k_BT/s)"
                                                 : "power per protein (k_BT/s)"}};
  const auto bar = [&](std::string label, const std::string& name, int colour, double factor = 1) {
    const auto [value, error] = report.state.observed(name);
    constexpr std::array kinds{"dissipated by a reaction", "supplied", "dissipated by motion"};
    return Bar{std::move(label), factor * value + 0.0,
               std::abs(factor) * error + 1e-9 * std::abs(factor * value), colour,
               kinds.at(colour)};
  };
  if (const Bar motors = bar("motors", "power_transport", 1); motors.value != 0)
    figure.bars.push_back(motors);
  std::vector<Bar> parts;
  if (std::isfinite(report.state.observed("entropy_production").value)) {
    figure.caption =
        "What is supplied (orange), and where it is dissipated: in a reaction (blue), or by the "
        "diffusion and drift of a state (green). Orange adds up to the power, and so does the "
        "rest.";
    figure.bars.push_back(bar("reaction cycles", "power_binding", 1));
    for (const Network::Reaction& reaction : network.reactions)
      parts.push_back(bar(reaction.name, reaction.name + ".dissipation", 0));
    for (const Network::State& state : network.states)
      parts.push_back(bar(state.name, state.name + ".dissipation", 2));
  } else {
    figure.caption =
        "A step that runs one way only would dissipate infinite free energy. So this shows what is "
        "supplied: by any motors, and as the net flux × drive of each driven reaction. It leaves "
        "out "
        "fuel that no drive declares.";
    for (const auto& [name, rates] : report.cell.rates)
      if (rates.drive != 0) parts.push_back(bar(name, name + ".flux", 1, rates.drive));
  }
  append(figure.bars, largest_bars(parts));
  if (std::ranges::none_of(figure.bars, [](const Bar& one) {
        return one.colour == 1 && std::abs(one.value) > one.error;
      }))
    figure.bars.clear();
  return figure;
}

}  // namespace

std::vector<std::string> fullest_states(std::vector<std::string> names, const StateReport& state,
                                        std::string& caption) {
  constexpr std::size_t most = 12;
  if (names.size() <= most) return names;
  caption += fmt::format(" These are the {} of the {} states that hold the most protein.", most,
                         names.size());
  std::ranges::stable_sort(names, std::greater{}, [&](const std::string& name) {
    return state.observed(name + ".amount").value;
  });
  names.resize(most);
  return names;
}

std::vector<Figure> network_figures(const Report& report, const Profiles& profiles) {
  const Cell cell = report.resolved_cell();
  const std::string words = cell.counts_molecules ? "In molecules" : "Density per protein";
  std::vector figures{network_diagram(report.cell, report.state)};
  if (Figure budget = free_energy_figure(report); !budget.bars.empty()) figures.push_back(budget);
  if (cell.has(Compartment::membrane)) {
    figures.push_back(with_states(
        {"membrane",
         "The membrane",
         words + "." + describe_corner(profiles),
         {membrane_label(profiles), cell.has(Compartment::filament) && !is_whole_rod(cell)},
         {m_label}},
        report, profiles, Compartment::membrane));
  }
  if (cell.has(Compartment::filament)) {
    const Figure whole = with_states({"filament",
                                      "The filament",
                                      words + "." + describe_middle(cell) + describe_capacity(cell),
                                      {z_label, false, -last_z(cell) / 100, 1.01 * last_z(cell)},
                                      {f_label}},
                                     report, profiles, Compartment::filament);
    figures.push_back(whole);
    append(figures, filament_ends(whole, cell));
  }
  if (cell.has(Compartment::bulk)) {
    figures.push_back(
        with_states({"bulk", "The cytosol", words + bulk_means_words, {pole_label}, {b_label}},
                    report, profiles, Compartment::bulk));
    append(figures, state_maps(report, profiles));
  }
  return figures;
}

}  // namespace filapol
