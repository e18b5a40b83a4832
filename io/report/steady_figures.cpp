#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "exact/closed_form.h"
#include "io/report/galleries.h"
#include "io/report/present.h"
#include "model/groups.h"
#include "model/reachability.h"
#include "model/readout.h"
#include "model/spacing.h"
#include "model/thermodynamics.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

std::string label_of(const Parameters& p, bool is_exact) {
  if (is_exact) return "closed form, D_B → ∞";
  if (is_well_mixed(p)) return "solver, D_B → ∞";
  return fmt::format("solver, D_B = {} µm²/s", format_number(p.D_B));
}

void add_profile_curves(Figure& filament, Figure& membrane, const Profiles& profiles,
                        const Curve& style) {
  const auto add = [&](Figure& figure, const std::vector<double>& nodes, const Field& field) {
    figure.curves.push_back(
        {style.label, style.stroke, style.colour, nodes, field.density, field.error});
  };
  add(filament, profiles.z, profiles.filament);
  add(membrane, membrane_nodes(profiles), whole_membrane(profiles));
}

/// With exclusion, how far from the end the curve stays above half the capacity.
std::string describe_crowd(const Curve& curve, const Parameters& p) {
  std::vector<std::pair<double, double>> points;  // distance from the end, and θ − 1/2
  for (std::size_t n = 0; n < curve.x.size(); ++n)
    points.emplace_back(curve.x[n], occupancy_per_density(p) * curve.y[n] - 0.5);
  std::ranges::sort(points);
  const auto free = std::ranges::find_if(points, [](const auto& at) { return at.second <= 0; });
  if (free == points.begin()) return "Fewer than half of the sites are taken here.";
  if (free == points.end()) return "More than half of the sites are taken all along the filament.";
  const auto [x, excess] = *std::prev(free);
  return fmt::format("More than half of the sites are taken over {} µm here{}.",
                     format_number(std::lerp(x, free->first, excess / (excess - free->second)), 2),
                     p.v_F != 0 ? ": that is the jam" : "");
}

Figure pile_up(Figure filament, const Parameters& p) {
  const LengthScales scales = length_scales(p);
  const double width = std::min({scales.crowding, scales.binding, p.L});
  filament = of_first_filament(std::move(filament), p);
  const auto [least, most] = std::ranges::minmax(filament.curves.front().y);
  if (p.v_F < 0) {
    for (Curve& curve : filament.curves) {
      for (double& z : curve.x) z = p.L - z;
    }
  }
  filament.name = "filament-end";
  filament.title = p.v_F < 0 ? "The far end of the filament" : "The tip of the filament";
  filament.caption = "The density against the logarithm of the distance. ";
  if (most == 0)
    filament.caption += "The filament is empty.";
  else if (has_exclusion(p))
    filament.caption += describe_crowd(filament.curves.front(), p);
  else if (most < 1.001 * least)
    filament.caption += "The density is flat.";
  else if (width < p.L / 3)
    filament.caption +=
        fmt::format("At D_B → ∞, its decay length is {} µm.", format_number(width, 2));
  filament.x = {p.v_F < 0 ? "distance from the far end (µm)" : z_label, true, width / 30, p.L};
  return filament;
}

Figure budget(const StateReport& state) {
  using enum Observable;
  Figure figure{.name = "free-energy",
                .title = "Where the free energy goes",
                .caption =
                    "What the two drives supply (orange), and where it is dissipated (blue). "
                    "Each group adds up to the power. All digits shown are significant.",
                .x = {"power per protein (k_BT/s)"}};
  for (const auto& [id, label] : std::initializer_list<std::pair<Observable, const char*>>{
           {power_transport, "motors"},
           {power_binding, "binding cycle"},
           {dissipation_filament, "moving on filament"},
           {dissipation_filament_binding, "filament ⇌ cytosol"},
           {dissipation_hand_over, "hand-over"},
           {dissipation_membrane, "membrane diffusion"},
           {dissipation_membrane_binding, "membrane ⇌ cytosol"},
           {dissipation_bulk, "cytosol diffusion"}}) {
    const Observation found = state.all_observables().at(common_info(id).name);
    const bool is_supplied = common_info(id).role != Role::budget;
    figure.bars.push_back({label, found.value, found.error, int(is_supplied),
                           is_supplied ? "supplied" : "dissipated"});
  }
  return figure;
}

Figure occupancy(Figure filament, const Parameters& p) {
  for (Curve& curve : filament.curves) {
    for (auto* values : {&curve.y, &curve.error}) {
      for (double& f : *values) f *= occupancy_per_density(p);
    }
  }
  filament.name = "occupancy";
  filament.title = "Crowding on the filament";
  filament.caption = "The share of the sites that are taken.";
  if (p.v_F != 0) filament.caption += " Above one half, the traffic is jammed.";
  filament.y = {"occupancy θ", false, 0, 1.02};
  return filament;
}

Figure ranking(const Network& network, const StateReport& state, const std::string& name) {
  Figure figure{.name = "sensitivity-" + name,
                .title = "What " + in_prose(network, name) + " depends on",
                .caption = "The percent by which it changes if one parameter rises by 1%.",
                .x = {fmt::format("∂ln({}) / ∂ln(parameter)", name)}};
  for (const auto& [key, value] : state.sensitivity.at(name)) {
    if (std::isfinite(value))
      figure.bars.push_back({key, value, state.sensitivity_error.at(name).at(key),
                             value > 0 ? 0 : 1, value > 0 ? "raises it" : "lowers it"});
  }
  std::ranges::stable_sort(figure.bars, std::greater{},
                           [](const Bar& bar) { return std::abs(bar.value); });
  return figure;
}

std::vector<Figure> rankings(const Report& report) {
  std::vector<Figure> figures;
  for (const std::string& name : shown_sensitivities(report.network(), report.state)) {
    if (Figure figure = ranking(report.network(), report.state, name); !figure.bars.empty())
      figures.push_back(figure);
  }
  return figures;
}

/// The interval that holds x, and how far along it x lies.
std::pair<std::size_t, double> find_interval(const std::vector<double>& nodes, double x) {
  const std::size_t i = std::upper_bound(nodes.begin() + 1, nodes.end() - 1, x) - nodes.begin() - 1;
  return {i, (x - nodes[i]) / (nodes[i + 1] - nodes[i])};
}

double interpolate_bulk(const Profiles& profiles, const Field& bulk, double z, double s) {
  const auto [i, along] = find_interval(profiles.z, z);
  const std::pair ring = find_interval(profiles.s, s);
  const std::size_t j = ring.first;
  const double across = profiles.s.front() == 0 ? ring.second
                                                : std::log(s / profiles.s[j]) /
                                                      std::log(profiles.s[j + 1] / profiles.s[j]);
  const auto in_row = [&](std::size_t row) {
    const double* b = &bulk.density[row * profiles.s.size() + j];
    return std::lerp(b[0], b[1], across);
  };
  return std::lerp(in_row(i), in_row(i + 1), along);
}

std::string describe_walls(const Cell& cell) {
  std::string text = cell.has(Compartment::filament) ? "The filament runs" : "The axis runs";
  text += " along the bottom";
  if (is_whole_rod(cell)) {
    return text + ", from the first pole on the left to the second on the right." +
           (cell.has(Compartment::membrane) ? " The membrane lies along the other three edges."
                                            : "");
  }
  if (!cell.has(Compartment::membrane))
    text += ", and the pole is the left edge.";
  else if (is_rod(cell))
    text += ", and the membrane along the left edge and the top.";
  else
    text += ", and the membrane is the left edge.";
  return text + (is_rod(cell) ? " The right edge is the middle of the cell." : "");
}

Figure histogram(Figure figure, const std::vector<double>& edges, const Field& found,
                 const Field& expected) {
  figure.x.from = edges.front();
  figure.x.to = edges.back();
  figure.curves = {
      {"solver, mean over each bin", Stroke::solid, 1, centres(edges), expected.density},
      {"Monte Carlo", Stroke::points, 0, centres(edges), found.density, found.error}};
  figure.caption += "Bars are one standard error, and where that is small, a dash through the dot.";
  if (figure.y.logarithmic && std::ranges::count(found.density, 0) > 0)
    figure.caption += " Bins that no walker has visited have no dot.";
  return figure;
}

/// A histogram for each of the fullest states on the filament and the membrane.
std::vector<Figure> state_histograms(const SimulateReport& report) {
  const Network& network = report.network();
  const Profiles& found = report.profiles.value();
  std::vector<std::string> on_walls;
  for (const Network::State& state : network.states) {
    if (state.in != Compartment::bulk) on_walls.push_back(state.name);
  }
  std::string caption;
  const std::vector<std::string> shown = fullest_states(on_walls, report.state, caption);
  std::vector<Figure> figures;
  for (int layer = 1; layer < found.layers(); ++layer) {
    const Network::State& state = network.states[layer - 1];
    if (std::ranges::count(shown, state.name) == 0) continue;
    const bool is_on_filament = state.in == Compartment::filament;
    const Field expected = field_of(report.expected, state.in, layer);
    figures.push_back(
        histogram({"state-" + state.name,
                   "The state " + state.name,
                   "",
                   {is_on_filament ? z_label : membrane_label(found)},
                   density_axis(is_on_filament ? f_label : m_label, expected.density)},
                  is_on_filament ? found.z : membrane_nodes(found),
                  field_of(found, state.in, layer), expected));
    figures.back().caption += caption;
  }
  return figures;
}

/// The first ring of the cytosol, along z.
Field innermost_ring(const Profiles& binned) {
  Field ring;
  for (std::size_t n = 0; n < binned.bulk.density.size(); n += binned.s.size() - 1) {
    ring.density.push_back(binned.bulk.density[n]);
    if (!binned.bulk.error.empty()) ring.error.push_back(binned.bulk.error[n]);
  }
  return ring;
}

/// Beside the profiles at D_B → ∞, if there are any.
std::vector<Figure> steady_figures(const Report& report, const Profiles& profiles,
                                   const std::optional<Profiles>& limit) {
  const Parameters p = report.resolved_cell().paper.value();
  const StateReport& state = report.state;
  Figure filament{.name = "filament",
                  .title = "The filament",
                  .caption = "Density per protein along the whole filament." + describe_middle(p),
                  .x = {z_label, false, -last_z(p) / 100, 1.01 * last_z(p)},
                  .y = density_axis(f_label, profiles.filament.density)};
  Figure membrane{.name = "membrane",
                  .title = "The spot on the membrane",
                  .caption = "Density per protein, from the filament's surface outward." +
                             describe_corner(profiles),
                  .x = {membrane_label(profiles), !profiles.has_far_cap()},
                  .y = {m_label, false, 0}};
  add_profile_curves(filament, membrane, profiles, {label_of(p, !state.mesh), Stroke::solid, 0});
  if (const Parameters mixed = with_infinite_D_B(p); limit)
    add_profile_curves(filament, membrane, *limit,
                       {label_of(mixed, has_closed_form(mixed)), Stroke::dashed, 1});

  std::vector<Figure> figures = rankings(report);
  append(figures, {has_exclusion(p) ? occupancy(filament, p) : without_noise(filament),
                   without_noise(pile_up(filament, p)), membrane});
  if (!is_well_mixed(p) && is_occupied(p, Compartment::bulk))
    figures.push_back(bulk_map(report, profiles));
  if (!state.dissipation.empty() && total_drive(p) > 0) figures.push_back(budget(state));
  return figures;
}

}  // namespace

PlotAxis density_axis(const char* label, const std::vector<double>& density) {
  if (density.empty()) return {label};
  const auto [least, most] = std::ranges::minmax(density);
  if (!(most > 30 * least && most > 0)) return {label, false, 0};
  return {label, true, least < 1e-6 * most ? std::optional(1e-6 * most) : std::nullopt};
}

std::vector<double> at_centres(const std::vector<double>& edges, const std::vector<double>& nodes,
                               const std::vector<double>& density) {
  std::vector<double> values = centres(edges);
  for (double& value : values) {
    const auto [i, along] = find_interval(nodes, value);
    value = std::lerp(density[i], density[i + 1], along);
  }
  return values;
}

std::string describe_corner(const Profiles& profiles) {
  if (!profiles.has_side()) return {};
  if (profiles.has_far_cap()) {
    return fmt::format(" It runs from pole to pole, along the side wall between {} and {} µm.",
                       format_number(profiles.s.back(), 4),
                       format_number(profiles.s.back() + profiles.z.back(), 4));
  }
  return fmt::format(" The cap ends and the side wall begins at {} µm.",
                     format_number(profiles.s.back(), 4));
}

std::string describe_middle(const Geometry& cell) {
  if (!is_whole_rod(cell)) return {};
  return fmt::format(" The filaments of the two poles meet at {} µm.", format_number(cell.L, 4));
}

Figure of_first_filament(Figure figure, const Geometry& cell) {
  for (Curve& curve : figure.curves) {
    const std::size_t count = std::ranges::upper_bound(curve.x, cell.L) - curve.x.begin();
    for (std::vector<double>* values : {&curve.x, &curve.y, &curve.error})
      values->resize(std::min(count, values->size()));
  }
  if (is_whole_rod(cell))
    figure.caption =
        replace_all(figure.caption, describe_middle(cell), " This is the first pole's filament.");
  return figure;
}

std::string spoken(const Network& network, std::string_view name) {
  const bool is_words = !network.is_declared && network.observable_named(name);
  return is_words ? replace_all(std::string(name), "_", " ") : std::string(name);
}

std::string title_for(const Network& network, std::string_view name) {
  const bool is_words = !network.is_declared && network.observable_named(name);
  return is_words ? capitalised(spoken(network, name)) : std::string(name);
}

std::string axis_label(const Network& network, std::string_view name) {
  const std::optional<Observable> id = network.observable_named(name);
  if (id && network.info(*id).measure == Measure::amount)
    return fmt::format("{} ({})", name, network.counts_molecules() ? "molecules" : "fraction");
  return with_unit(spoken(network, name),
                   id ? network.unit_of_observable(name) : network.key(name).kind.unit);
}

Figure bulk_map(const Report& report, const Profiles& profiles, int layer) {
  const Cell p = report.resolved_cell();
  const Field& bulk = profiles.layer(layer).bulk;
  const bool smooth = !profiles.binned;
  const bool has_filament = p.has(Compartment::filament);
  HeatMap map{.colour = {"density over its mean"},
              .x_edges = smooth ? spaced(0, last_z(p), 65, false) : profiles.z,
              .y_edges = smooth ? spaced(p.r, p.R, 41, has_filament) : profiles.s};
  const std::string amount =
      layer == 0 ? "fraction_bulk" : p.network->states[layer - 1].name + ".amount";
  const double mean = report.state.observed(amount).value / reported_size(p, Compartment::bulk);
  const std::vector<double> z = centres(map.x_edges);
  const std::vector<double> s = centres(map.y_edges);
  for (std::size_t j = 0; j < s.size(); ++j) {
    for (std::size_t i = 0; i < z.size(); ++i) {
      const double b =
          smooth ? interpolate_bulk(profiles, bulk, z[i], s[j]) : bulk.density[i * s.size() + j];
      map.values.push_back(b / mean);
    }
  }
  return {.name = "bulk",
          .title = "The cytosol",
          .caption = describe_walls(p),
          .x = {has_filament ? z_label : pole_label},
          .y = {s_label, smooth && has_filament},
          .map = std::move(map)};
}

std::vector<Figure> simulation_figures(const Report& simulated, const Profiles& expected) {
  const Profiles& found = simulated.profiles.value();
  std::vector figures{
      histogram({"filament",
                 "The filament",
                 "",
                 {z_label},
                 density_axis(f_label, expected.filament.density)},
                found.z, found.filament, expected.filament),
      histogram({"membrane", "The membrane", "", {membrane_label(found)}, {m_label, false, 0}},
                membrane_nodes(found), whole_membrane(found), whole_membrane(expected)),
      histogram({"bulk-ring",
                 "The cytosol beside the filament",
                 fmt::format("The ring out to s = {} µm. ", format_number(found.s[1], 3)),
                 {z_label},
                 {b_label}},
                found.z, innermost_ring(found), innermost_ring(expected))};
  if (simulated.state.observed("fraction_bulk").value > 0)
    figures.push_back(bulk_map(simulated, found));
  return figures;
}

std::vector<Gallery> draw(const SolveReport& report) {
  const Profiles& profiles =
      report.profiles_to_draw ? *report.profiles_to_draw : report.profiles.value();
  std::vector<Figure> figures = report.cell.network
                                    ? network_figures(report, profiles)
                                    : steady_figures(report, profiles, report.well_mixed_profiles);
  if (report.cell.network) append(figures, rankings(report));
  if (const auto& stability = report.state.stability;
      stability && stability->shape && (report.settings.stability || !stability->stable))
    append(figures, mode_figures(report));
  return {{"", figures}};
}

std::vector<Gallery> draw(const ExactReport& report) {
  return {{"", steady_figures(report, report.profiles.value(), {})}};
}

std::vector<Gallery> draw(const SimulateReport& report) {
  constexpr int standard_errors = 3;
  if (!report.cell.network) return {{"", simulation_figures(report, report.expected)}};
  std::vector figures{network_diagram(report.cell, report.state, standard_errors)};
  append(figures, state_histograms(report));
  return {{"", figures}};
}

}  // namespace filapol
