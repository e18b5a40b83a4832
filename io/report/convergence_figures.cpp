#include <cmath>
#include <span>

#include "io/report/galleries.h"
#include "text/strings.h"

namespace filapol {
namespace {

using Levels = std::vector<ConvergenceLevel>;

/// Of one entry of a group, at the levels that have it. `y` maps that entry to a number.
template <class Group, class Pick>
Curve over_levels(const Levels& levels, Group ConvergenceLevel::*group, const std::string& name,
                  Curve curve, Pick y) {
  for (const ConvergenceLevel& level : levels) {
    if (!(level.*group).contains(name)) continue;
    curve.x.push_back(level.mesh.axial);
    curve.y.push_back(y((level.*group).at(name)));
  }
  return curve;
}

template <class Group>
Figure order_figure(const Levels& levels, const std::string& subject,
                    Group ConvergenceLevel::*group, const std::vector<std::string>& names) {
  Figure figure{.name = subject,
                .title = "Errors of the " + subject,
                .caption = "On each mesh, before extrapolation.",
                .x = {"intervals along z", true},
                .y = {"relative error", true}};
  double highest = 0;
  for (const std::string& name : names) {
    Curve curve =
        over_levels(levels, group, name, {name, Stroke::joined_points, int(figure.curves.size())},
                    [](const auto& entry) { return entry.relative_error; });
    if (!(curve.y.back() > rounding_level)) continue;
    highest = std::max(highest, curve.y.back());
    figure.curves.push_back(curve);
  }
  if (figure.curves.empty()) return figure;
  const std::vector<double> x = figure.curves.front().x;
  figure.curves.push_back({"order 2",
                           Stroke::dotted,
                           Curve::black,
                           {x.front(), x.back()},
                           {3 * highest * std::pow(x.back() / x.front(), 2), 3 * highest}});
  return figure;
}

/// An error of an observable, over its value.
template <class Group, class Error>
Curve relative_curve(const Levels& levels, const std::string& name, Group ConvergenceLevel::*group,
                     Error error, Curve curve) {
  return over_levels(levels, group, name, std::move(curve),
                     [&](const auto& entry) { return entry.*error / std::abs(entry.value); });
}

// The captions of the next two go on from the observable's name.

Figure estimate_figure(const Levels& levels, const std::string& name) {
  Figure figure{
      "estimates",
      "The error bar against the true error",
      " at D_B → ∞, where the closed form gives the truth. The estimate should lie above it.",
      {"intervals along z, on the finest mesh", true},
      {"relative error", true},
      {relative_curve(levels, name, &ConvergenceLevel::extrapolated, &Estimate::error,
                      {"estimated", Stroke::joined_points, 1}),
       relative_curve(levels, name, &ConvergenceLevel::extrapolated,
                      &ConvergenceLevel::Extrapolated::true_error,
                      {"true", Stroke::joined_points, 0})}};
  return figure;
}

Figure cost_figure(const Levels& levels, const std::string& name) {
  Figure figure{"cost",
                "What accuracy costs",
                ", against the time for all meshes so far.",
                {"time (ms)", true},
                {"relative error", true},
                {relative_curve(levels, name, &ConvergenceLevel::observables, &Estimate::error,
                                {"finest mesh alone", Stroke::joined_points, 2}),
                 relative_curve(levels, name, &ConvergenceLevel::extrapolated, &Estimate::error,
                                {"extrapolated, as estimated", Stroke::joined_points, 1})}};
  std::vector<double> elapsed;
  for (double sum = 0; const ConvergenceLevel& level : levels)
    elapsed.push_back(sum += 1000 * level.seconds);
  for (Curve& curve : figure.curves)
    curve.x.assign(elapsed.end() - std::ssize(curve.y), elapsed.end());
  return figure;
}

}  // namespace

std::vector<Gallery> draw(const ConvergeReport& report) {
  const Levels& levels = report.levels;
  const std::vector<std::string> names = headline_names(report.network());
  std::vector figures{
      order_figure(levels, "observables", &ConvergenceLevel::observables, names),
      order_figure(levels, "profiles", &ConvergenceLevel::profiles, levels.at(0).profiles.names())};
  if (figures.front().curves.empty()) return {};  // equilibrium is exact on every mesh
  figures.push_back(estimate_figure(
      report.well_mixed_levels.empty() ? levels : report.well_mixed_levels, names.front()));
  if (report.well_mixed_levels.empty() && !report.truth_is_exact())
    figures.back().caption =
        ". Finer meshes stand in for the truth. The estimate should lie above it.";
  figures.push_back(cost_figure(levels, names.front()));
  for (Figure& figure : std::span(figures).last(2))
    figure.caption.insert(0, title_for(report.network(), names.front()));
  for (Figure& figure : figures) {
    if (!report.network().has(Compartment::filament))
      figure.x.label = replace_all(figure.x.label, "the filament", "the axis");
  }
  std::erase_if(figures, [](const Figure& figure) {
    return figure.curves.empty() || !(figure.curves[0].y.size() > 1 && figure.curves[0].y[0] > 0);
  });
  return {{"", figures}};
}

}  // namespace filapol
