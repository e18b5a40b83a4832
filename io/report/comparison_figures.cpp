#include <fmt/format.h>

#include "io/report/galleries.h"
#include "io/report/point_plot.h"
#include "io/store/state_layers.h"
#include "text/digits.h"

namespace filapol {
namespace {

using Results = std::span<const NamedResult>;

/// The results' points, or for `time` their frames. A steady state is one point.
std::vector<PointSet> sets_of(Results results, bool in_time) {
  std::vector<PointSet> sets;
  for (const auto& [name, report, path] : results) {
    const bool has_frames = report->as<EvolveReport>() != nullptr;
    sets.push_back({name, has_frames == in_time ? states_of(report->common()) : PointList(),
                    report->common()});
  }
  return sets;
}

/// Those asked for here or before, and those that each result is about.
std::vector<Plot> plots_for(const CompareReport& comparison) {
  std::vector<Plot> plots = comparison.plots;
  const auto add = [&](const Plot& plot) {
    if (std::ranges::count(plots, plot) == 0) plots.push_back(plot);
  };
  for (const auto& [name, report, path] : comparison.sources) {
    std::ranges::for_each(report->plots(), add);
    if (const auto* search = report->as<OptimizeReport>()) {
      if (const auto ranged = search->settings.ranged_limit())
        add({search->settings.objective(), search->settings.limits[*ranged].observable});
    } else if (const std::string x = running_key((*report)->points); !x.empty()) {
      const auto* sweep = report->as<SweepReport>();
      if (sweep != nullptr && !sweep->settings.adjust.empty()) add({sweep->settings.adjust, x});
      if (x == "time") add({"recovery", x});
      for (const std::string& y : headline_names((*report)->network())) add({y, x});
    }
  }
  return plots;
}

/// The densities of an evolution are those of its last frame.
std::string label_of(const NamedResult& result) {
  const auto* evolution = result.report->as<EvolveReport>();
  if (evolution == nullptr) return result.name;
  return fmt::format("{} at {} s", result.name, format_number(evolution->settings.until, 4));
}

std::vector<Figure> shared_profiles(Results results) {
  Figure membrane{"membrane", "The spot on the membrane", "Density per protein.", {s_label, true}};
  Figure filament{"filament", "The filament", "Density per protein.", {z_label}};
  Figure bulk{"bulk", "The cytosol", bulk_means_caption, {pole_label}, {b_label, false, 0}};
  for (std::size_t n = 0; n < results.size(); ++n) {
    if (!results[n].report->common().profiles) continue;
    const Profiles& profiles = *results[n].report->common().profiles;
    const std::string label = label_of(results[n]) + (profiles.binned ? ", means over bins" : "");
    const auto curve = [&](const std::vector<double>& nodes, Field field) {
      return Curve{label,
                   profiles.binned ? Stroke::points : stroke_of(n),
                   int(n),
                   profiles.binned ? centres(nodes) : nodes,
                   std::move(field.density),
                   std::move(field.error)};
    };
    if (!profiles.membrane.empty())
      membrane.curves.push_back(curve(membrane_nodes(profiles), whole_membrane(profiles)));
    if (!profiles.filament.empty()) filament.curves.push_back(curve(profiles.z, profiles.filament));
    if (results[n].report->common().cell.network && !profiles.bulk.empty())
      bulk.curves.push_back(curve(profiles.z, cross_section_means(profiles, 0)));
    if (profiles.s.front() == 0) membrane.x.logarithmic = false;
    if (profiles.has_side()) membrane.x.label = x_label;
  }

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
  std::vector figures{membrane, filament, tip, bulk};
  std::erase_if(figures, [](const Figure& figure) { return figure.curves.empty(); });
  return figures;
}

std::vector<Figure> shared_scans(Results results) {
  std::vector<Figure> figures;
  for (const std::string compartment : {"membrane", "filament"}) {
    Figure figure = empty_scan_figure(compartment);
    figure.caption = "Density per protein.";
    for (std::size_t n = 0; n < results.size(); ++n) {
      const ScanReport* scan = results[n].report->common().state.scans.find(compartment);
      if (scan == nullptr) continue;
      const std::string blur =
          scan->blur > 0 ? fmt::format(", blur {} µm", format_number(scan->blur, 3)) : "";
      figure.curves.push_back(scan_curve(*scan, 1, label_of(results[n]) + blur, int(n)));
    }
    if (!figure.curves.empty()) figures.push_back(std::move(figure));
  }
  return figures;
}

}  // namespace

std::vector<Gallery> draw(const CompareReport& report) {
  std::vector<Figure> figures;
  for (const auto& [y, x] : plots_for(report)) {
    if (auto figure = plot_points(y, x, sets_of(report.sources, x == "time")))
      figures.push_back(std::move(*figure));
  }
  append(figures, shared_scans(report.sources));
  append(figures, shared_profiles(report.sources));
  return {{"", figures}};
}

}  // namespace filapol
