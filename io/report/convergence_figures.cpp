#include <cmath>

#include "io/report/galleries.h"

namespace filapol {
namespace {

/// `y` maps an entry of a level to a number.
template <class Pick>
Curve over_levels(const Json& levels, const char* group, const std::string& name, Curve curve,
                  Pick y) {
  for (const Json& level : levels) {
    if (!level.contains(group)) continue;
    curve.x.push_back(level["mesh"]["axial"]);
    curve.y.push_back(y(level[group][name]));
  }
  return curve;
}

Figure order_figure(const Json& levels, const char* group,
                    std::initializer_list<const char*> names) {
  Figure figure{.name = group,
                .title = std::string("Errors of the ") + group,
                .caption = "On each mesh, before extrapolation.",
                .x = {"intervals along the filament (count)", true},
                .y = {"relative error", true}};
  double highest = 0;
  for (const char* name : names) {
    Curve curve =
        over_levels(levels, group, name, {name, Stroke::joined_points, int(figure.curves.size())},
                    [](const Json& entry) { return decode_number(entry["relative_error"]); });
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

Curve relative_curve(const Json& levels, const char* group, const char* key, Curve curve) {
  return over_levels(levels, group, "polarization", std::move(curve), [&](const Json& entry) {
    return decode_number(entry[key]) / std::abs(decode_number(entry["value"]));
  });
}

Figure estimate_figure(const Json& levels) {
  Figure figure{
      "estimates",
      "The error bar against the true error",
      "Polarization at D_B → ∞, where the closed form gives the truth. The estimate should lie "
      "above it.",
      {"intervals along the filament, on the finest mesh (count)", true},
      {"relative error", true},
      {relative_curve(levels, "extrapolated", "error", {"estimated", Stroke::joined_points, 1}),
       relative_curve(levels, "extrapolated", "true_error", {"true", Stroke::joined_points, 0})}};
  return figure;
}

Figure cost_figure(const Json& levels) {
  Figure figure{"cost",
                "What accuracy costs",
                "Polarization, against the time for all meshes so far.",
                {"time (ms)", true},
                {"relative error", true},
                {relative_curve(levels, "observables", "error",
                                {"finest mesh alone", Stroke::joined_points, 2}),
                 relative_curve(levels, "extrapolated", "error",
                                {"extrapolated, as estimated", Stroke::joined_points, 1})}};
  std::vector<double> elapsed;
  for (double sum = 0; const Json& level : levels)
    elapsed.push_back(sum += 1000 * level["seconds"].get<double>());
  for (Curve& curve : figure.curves)
    curve.x.assign(elapsed.end() - std::ssize(curve.y), elapsed.end());
  return figure;
}

}  // namespace

std::vector<Figure> convergence_figures(const Json& summary) {
  const Json& levels = summary.at("levels");
  std::vector figures{order_figure(levels, "observables", {"polarization", "flux", "power"}),
                      order_figure(levels, "profiles", {"filament", "membrane", "bulk"})};
  if (figures.front().curves.empty()) return {};  // equilibrium is exact on every mesh
  figures.push_back(estimate_figure(summary.value("well_mixed_levels", levels)));
  if (!summary.contains("well_mixed_levels") && summary.at("truth") != "closed form")
    figures.back().caption =
        "Polarization. Finer meshes stand in for the truth. The estimate should lie above it.";
  figures.push_back(cost_figure(levels));
  std::erase_if(figures, [](const Figure& figure) {
    return figure.curves.empty() || !(figure.curves[0].y.size() > 1 && figure.curves[0].y[0] > 0);
  });
  return figures;
}

}  // namespace filapol
