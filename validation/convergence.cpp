#include "validation/convergence.h"

#include <cmath>

#include "exact/closed_form.h"
#include "mesh/resample.h"
#include "model/stopwatch.h"
#include "solver/steady/error_control.h"
#include "solver/steady/ladder.h"

namespace filapol {
namespace {

/// Below this, an error is rounding and has no order.
constexpr double rounding_level = 1e-13;

double largest_relative_error(const std::vector<double>& found, const std::vector<double>& truth) {
  double error = 0;
  for (std::size_t n = 0; n < truth.size(); ++n)
    error = std::max(error, std::abs(found[n] - truth[n]));
  return error / std::ranges::max(truth);
}

Json profile_errors(const Level& level, const Result& best) {
  const Profiles& found = level.profiles;
  const Profiles truth =
      has_closed_form(best.parameters)
          ? closed_form(best.parameters, found.z, found.s).profiles
          : Profiles{.filament = {resample(best.profiles.filament.density, level.size.axial)},
                     .membrane = {resample(best.profiles.membrane.density, level.size.radial)},
                     .bulk = {resample(best.profiles.bulk.density, *best.mesh, level.size)}};
  const auto entry = [&](Field Profiles::*field) {
    return Json{{"relative_error", encode_number(largest_relative_error((found.*field).density,
                                                                        (truth.*field).density))}};
  };
  return {{"filament", entry(&Profiles::filament)},
          {"membrane", entry(&Profiles::membrane)},
          {"bulk", entry(&Profiles::bulk)}};
}

Json observable_errors(const Level& level, const Estimates& truth) {
  Json entries;
  for (const auto& [id, value] : level.observables) {
    if (info(id).role != Role::primary) continue;
    const double error = std::abs(value - truth.at(id).value);
    entries[info(id).name] = {
        {"value", encode_number(value)},
        {"error", encode_number(error)},
        {"unit", info(id).unit},
        {"relative_error", encode_number(error / std::abs(truth.at(id).value))}};
  }
  return entries;
}

void add_orders(Json& level, const Json& coarser) {
  const double refinement =
      level["mesh"]["axial"].get<double>() / coarser["mesh"]["axial"].get<double>();
  for (const char* group : {"observables", "profiles"}) {
    for (const auto& [name, entry] : level[group].items()) {
      const double error = decode_number(entry["relative_error"]);
      if (!(error > rounding_level)) continue;
      entry["order"] =
          encode_number(std::log(decode_number(coarser[group][name]["relative_error"]) / error) /
                        std::log(refinement));
    }
  }
}

Json extrapolated(const Parameters& p, std::span<const Level> levels, const Estimates& truth) {
  const Estimates estimates = assess(p, levels, 1).observables;
  Json entries = encode_observables(p, estimates, Role::primary);
  for (const auto& [id, estimate] : estimates) {
    if (info(id).role != Role::primary) continue;
    entries[info(id).name]["true_error"] =
        encode_number(std::abs(estimate.value - truth.at(id).value));
  }
  return entries;
}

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

ConvergenceStudy study_convergence(const Parameters& p, int count, const Communicator& processes) {
  Ladder ladder(p, processes);
  const int spare = has_closed_form(p) ? 0 : 2;
  std::vector<double> seconds;
  while (int(seconds.size()) < count + spare && ladder.can_climb()) {
    const Stopwatch stopwatch;
    ladder.climb();
    seconds.push_back(stopwatch.seconds());
  }
  const std::span<const Level> levels = ladder.levels();
  ConvergenceStudy study{
      {p, assess(p, levels, 1).observables, extrapolate_profiles(p, levels), levels.back().size},
      Json::array()};
  const Estimates truth = has_closed_form(p) ? closed_form_observables(p) : study.best.observables;
  for (std::size_t n = 0; n + spare < levels.size(); ++n) {
    Json entry{{"mesh", {{"axial", levels[n].size.axial}, {"radial", levels[n].size.radial}}},
               {"seconds", seconds[n]},
               {"observables", observable_errors(levels[n], truth)},
               {"profiles", profile_errors(levels[n], study.best)}};
    if (n > 0) add_orders(entry, study.levels.back());
    if (n + 1 >= Ladder::fewest_levels)
      entry["extrapolated"] = extrapolated(p, levels.first(n + 1), truth);
    study.levels.push_back(std::move(entry));
  }
  return study;
}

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
