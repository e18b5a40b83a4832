#include <fmt/format.h>

#include "io/base/digits.h"
#include "io/report/galleries.h"
#include "io/report/optimum_text.h"
#include "io/report/point_plot.h"

namespace filapol {
namespace {

/// The results' points, or for `time` their frames. A steady state is one point.
std::vector<PointSet> sets_of(std::span<const Compared> results, bool in_time) {
  std::vector<PointSet> sets;
  for (const auto& [name, stored, cell] : results) {
    const Json& summary = stored.summary();
    Listing records = stored.listing();
    if (records.key.empty())
      records.for_each = [&summary](const Listing::Visit& visit) { visit(summary); };
    if ((records.key == "frames") != in_time) records = {};
    sets.push_back({name, records, shape_of(summary)});
  }
  return sets;
}

/// Pairs of y and x: those asked for here or before, and those that each listing is about.
std::vector<std::pair<std::string, std::string>> plots_for(const Json& comparison,
                                                           std::span<const Compared> results) {
  std::vector<std::pair<std::string, std::string>> plots;
  const auto add = [&](std::string_view y, std::string_view x) {
    if (const std::pair<std::string, std::string> plot(y, x); std::ranges::count(plots, plot) == 0)
      plots.push_back(plot);
  };
  const auto add_asked = [&](const Json& summary) {
    for (const Json& plot : summary.value("plots", Json::array()))
      add(plot.at("y").get<std::string>(), plot.at("x").get<std::string>());
  };
  add_asked(comparison);
  for (const auto& [name, stored, cell] : results) {
    const Json& summary = stored.summary();
    const Json settings = settings_of(summary);
    add_asked(summary);
    if (summary.at("command") == "optimize") {
      const auto ranged = ranged_limit(settings);
      if (ranged) add(objective_of(settings), StatedLimit(settings["limits"][*ranged]).observable);
    } else if (const std::string x = running_key(stored.listing()); !x.empty()) {
      if (settings.contains("adjust")) add(settings["adjust"].get<std::string>(), x);
      if (x == "time") add(info(Observable::recovery).name, x);
      for (const Observable id : headline_observables) add(info(id).name, x);
    }
  }
  return plots;
}

/// The densities of an evolution are those of its last frame.
std::string label_of(const Compared& result) {
  const Json settings = settings_of(result.stored.summary());
  if (!settings.contains("until")) return result.name;
  return fmt::format("{} at {} s", result.name, format_number(settings["until"], 4));
}

std::vector<Figure> shared_profiles(std::span<const Compared> results) {
  Figure membrane{"membrane", "The spot on the membrane", "Density per protein.", {s_label, true}};
  Figure filament{"filament", "The filament", "Density per protein.", {z_label}};
  for (std::size_t n = 0; n < results.size(); ++n) {
    const StoredResult& stored = results[n].stored;
    if (!stored.has_profiles()) continue;
    const Profiles profiles = stored.profiles();
    const std::string label = label_of(results[n]) + (profiles.binned ? ", means over bins" : "");
    const auto curve = [&](const std::vector<double>& nodes, Field field) {
      return Curve{label,
                   profiles.binned ? Stroke::points : stroke_of(n),
                   int(n),
                   profiles.binned ? centres(nodes) : nodes,
                   std::move(field.density),
                   std::move(field.error)};
    };
    membrane.curves.push_back(curve(membrane_nodes(profiles), whole_membrane(profiles)));
    filament.curves.push_back(curve(profiles.z, profiles.filament));
    if (profiles.has_side()) membrane.x.label = x_label;
  }
  if (membrane.curves.empty()) return {};
  std::vector<double> densities;
  for (const Curve& curve : filament.curves)
    densities.insert(densities.end(), curve.y.begin(), curve.y.end());
  membrane.y = {m_label, false, 0};
  filament.y = density_axis(f_label, densities);
  filament = without_noise(filament);
  Figure tip = filament;
  tip.name = "filament-end";
  tip.title = "The tip of the filament";
  tip.x.logarithmic = true;
  return {membrane, filament, tip};
}

std::vector<Figure> shared_scans(std::span<const Compared> results) {
  std::vector<Figure> figures;
  for (const std::string compartment : {"membrane", "filament"}) {
    Figure figure = scan_frame(compartment);
    figure.caption = "Density per protein.";
    for (std::size_t n = 0; n < results.size(); ++n) {
      const Json scan =
          results[n].stored.summary().value(Json::json_pointer("/scans") / compartment, Json());
      if (scan.is_null()) continue;
      const std::string blur =
          scan.at("blur") > 0 ? fmt::format(", blur {} µm", format_number(scan["blur"], 3)) : "";
      figure.curves.push_back(scan_curve(scan, 1, label_of(results[n]) + blur, int(n)));
    }
    if (!figure.curves.empty()) figures.push_back(std::move(figure));
  }
  return figures;
}

}  // namespace

std::vector<Gallery> comparison_galleries(const Json& summary, std::span<const Compared> results) {
  std::vector<Figure> figures;
  for (const auto& [y, x] : plots_for(summary, results)) {
    if (auto figure = plot_points(y, x, sets_of(results, x == "time")))
      figures.push_back(std::move(*figure));
  }
  std::ranges::move(shared_scans(results), std::back_inserter(figures));
  std::ranges::move(shared_profiles(results), std::back_inserter(figures));
  return {{"", figures}};
}

}  // namespace filapol
