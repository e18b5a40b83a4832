#include <fmt/format.h>

#include "io/report/fitted_curves.h"
#include "io/report/galleries.h"
#include "io/report/point_plot.h"
#include "io/report/present.h"
#include "io/store/state_layers.h"
#include "text/digits.h"
#include "text/strings.h"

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
  const std::string& protein = result.report->common().cell.protein;
  std::string label = protein.empty() ? result.name : fmt::format("{} ({})", result.name, protein);
  if (evolution == nullptr) return label;
  return fmt::format("{} at {} s", label, format_number(evolution->settings.until, 4));
}

std::string densities_in_words(Results results) {
  const auto counted = std::ranges::count_if(results, [](const NamedResult& result) {
    return !result.report->common().cell.protein.empty();
  });
  if (counted == 0) return "Density per protein";
  return counted == std::ssize(results)
             ? "Molecules of the protein in brackets"
             : "Molecules of any protein in brackets, and else per protein";
}

std::vector<Figure> shared_profiles(Results results) {
  const std::string words = densities_in_words(results);
  Figure membrane{"membrane", "The spot on the membrane", words + ".", {s_label, true}};
  Figure filament{"filament", "The filament", words + ".", {z_label}};
  Figure bulk{"bulk", "The cytosol", words + bulk_means_words, {pole_label}, {b_label, false, 0}};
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
    if (profiles.s.front() == 0 || profiles.has_far_cap()) membrane.x.logarithmic = false;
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
    figure.caption = densities_in_words(results) + ".";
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

/// For each data set of the fits that are ranked, all their models.
std::vector<Figure> rival_models(const CompareReport& report) {
  const auto fit_of = [&](const RankedFit& ranked) -> const FitSummary& {
    return std::ranges::find(report.sources, ranked.name, &NamedResult::name)
        ->report->as<FitReport>()
        ->fit;
  };
  std::vector<Figure> figures;
  if (report.ranking.empty()) return figures;
  for (const FittedData& data : fit_of(report.ranking[0]).data) {
    Figure& figure =
        figures.emplace_back(empty_data_figure(data, fmt::format("models-{}", figures.size() + 1)));
    const double position = position_of_largest_change(data);
    const Trace measured = main_trace(data, position);
    figure.curves.push_back(
        {data.name, Stroke::points, Curve::black, measured.x, measured.value, measured.error});
    for (int n = 0; const RankedFit& ranked : report.ranking) {
      const Trace own = main_trace(*find_same_data(fit_of(ranked), data), position);
      figure.curves.push_back({ranked.name, stroke_of(n), n, own.x, own.model});
      ++n;
    }
    if (!data.curve.time.empty())
      figure.caption += fmt::format(" This is the course at {} µm, where it changes most.",
                                    format_number(position, 3));
    else if (!data.files.empty())
      figure.caption += " The points are the mean of its files, in the units of the first.";
    figure.caption += " Each line joins the values of one model at the data's points.";
  }
  return figures;
}

/// Of the scans and recoveries that `uncertainty` was asked for.
std::vector<Figure> shared_bands(Results results) {
  Named<Figure> figures;
  for (int colour = 0; const NamedResult& result : results) {
    const auto* sampled = result.report->as<UncertaintyReport>();
    for (const auto& [name, band] : sampled != nullptr ? sampled->bands : Named<Band>{}) {
      const std::string subject = describe_band(sampled->settings, name);
      if (subject.empty() || band.position.empty()) continue;
      if (!figures.contains(name))
        (figures[name] = empty_band_figure(name)).caption = "Medians, and 95% bands.";
      const auto at = [&band = band](const char* level) { return band.quantiles.at(level); };
      append(figures[name].curves,
             {{result.name, Stroke::band, colour, band.position, at("2.5"), {}, at("97.5")},
              {result.name, stroke_of(colour), colour, band.position, at("50")}});
      figures[name].caption += fmt::format(" {} is {}.", excerpt(result.name, 30), subject);
    }
    ++colour;
  }
  std::vector<Figure> all;
  for (auto& [name, figure] : figures) all.push_back(std::move(figure));
  return all;
}

}  // namespace

std::vector<Gallery> draw(const CompareReport& report) {
  std::vector<Figure> figures = rival_models(report);
  append(figures, shared_bands(report.sources));
  for (const auto& [y, x] : plots_for(report)) {
    if (auto figure = plot_points(y, x, sets_of(report.sources, x == "time")))
      figures.push_back(std::move(*figure));
  }
  append(figures, shared_scans(report.sources));
  append(figures, shared_profiles(report.sources));
  return {{"", figures}};
}

}  // namespace filapol
