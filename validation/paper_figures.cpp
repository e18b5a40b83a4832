#include <fmt/format.h>

#include "io/report/galleries.h"
#include "model/groups.h"
#include "model/spacing.h"
#include "validation/paper.h"

namespace filapol {
namespace {

using enum Observable;

constexpr const char* spot_label = "polarization μ(ρ)";
constexpr const char* line_styles = "Solid: D_B → ∞, as in the paper. Dashed: D_B = 10 µm²/s.";

/// An observable as one key runs through values.
Curve scan(const PaperExperiment& experiment, std::string_view key,
           const std::vector<double>& values, Curve curve, Observable id = polarization) {
  curve.x = values;
  for (const double value : values) curve.y.push_back(experiment.with(key, value)[id]);
  return curve;
}

/// Adds the curve that `draw` makes for a well-mixed cytosol, and dashed for a slow one.
template <class Draw>
void add_pair(Figure& figure, const PaperExperiment& experiment, const std::string& label,
              const Draw& draw) {
  if (figure.curves.empty())
    figure.curves = {{"D_B → ∞", Stroke::solid, Curve::black},
                     {"D_B = 10 µm²/s", Stroke::dashed, Curve::black}};
  const int colour = int(figure.curves.size()) / 2 - 1;
  figure.curves.push_back(
      draw(experiment.with("D_B", well_mixed), Curve{label, Stroke::solid, colour}));
  figure.curves.push_back(draw(experiment.with("D_B", 10), Curve{"", Stroke::dashed, colour}));
}

/// f or m in the paper's dimensionless form.
Curve scaled_profile(const PaperExperiment& experiment, Curve curve, bool filament) {
  const Result result = experiment.result();
  const Parameters& p = *result.cell.paper;
  const double mean = result.observables.at(fraction_bulk).value / bulk_volume(p);
  const double length = filament ? length_scales(p).diffusion : length_scales(p).spot;
  const double density =
      mean * (filament ? filament_circumference(p) * p.u_BF / p.k_FB : p.u_BM / p.k_MB);
  curve.x = filament ? result.profiles.z : result.profiles.s;
  curve.y = filament ? result.profiles.filament.density : result.profiles.membrane.density;
  for (double& x : curve.x) x /= length;
  for (double& y : curve.y) y /= density;
  return curve;
}

Figure profiles_for_three_drifts(Figure figure, bool filament) {
  figure.caption = fmt::format("For Λ = 10. {}", line_styles);
  for (const double alpha : {0.1, 1.0, 10.0}) {
    add_pair(figure, PaperExperiment("baseline", {{"alpha", alpha}, {"Lambda", 10}}),
             fmt::format("α = {}", alpha), [&](const PaperExperiment& e, Curve curve) {
               return scaled_profile(e, std::move(curve), filament);
             });
  }
  return figure;
}

Figure length_scale_figure() {
  const std::vector<double> alphas = spaced(0.01, 100, 41, true);
  Figure figure{"paper-lengths",
                "Length scales on the filament",
                "These belong to the limit D_B → ∞.",
                {"drift α", true},
                {"length over √(D_F / k_FB)", true},
                {{"binding", Stroke::solid, 0, alphas},
                 {"crowding", Stroke::solid, 1, alphas},
                 {"α and 1/α", Stroke::dotted, Curve::black, {100, 1, 100}, {100, 1, 0.01}}}};
  for (const double alpha : alphas) {
    const LengthScales scales =
        length_scales(PaperExperiment("baseline", {{"alpha", alpha}}).parameters());
    figure.curves[0].y.push_back(scales.binding / scales.diffusion);
    figure.curves[1].y.push_back(scales.crowding / scales.diffusion);
  }
  return figure;
}

/// The baseline with γ and δ held, so that u_BM makes up for any change.
PaperExperiment balanced_baseline() {
  const Parameters p = PaperExperiment("baseline").parameters();
  return PaperExperiment("baseline", {{"gamma", value_of_key(p, "gamma")}, {"delta", 1}});
}

Figure hand_over_figure() {
  Figure figure{"paper-beta-gamma",
                "Hand-over rates in balance",
                fmt::format("u_BM keeps δ = 1. {}", line_styles),
                {"factor on the baseline's rate, exp(q)", true},
                {spot_label, true}};
  const std::vector<double> factors = spaced(0.01, 100, 33, true);
  for (const auto& [key, label] : {std::pair{"beta", "β varied"}, {"gamma", "γ varied"}}) {
    const double start = value_of_key(balanced_baseline().parameters(), key);
    add_pair(figure, balanced_baseline(), label,
             [&, key = key](const PaperExperiment& e, Curve curve) {
               curve = scan(e, key, spaced(start / 100, start * 100, int(factors.size()), true),
                            std::move(curve));
               curve.x = factors;
               return curve;
             });
  }
  return figure;
}

constexpr auto cytosols = std::to_array<std::pair<double, const char*>>(
    {{well_mixed, "D_B → ∞"}, {60, "D_B = 60 µm²/s"}, {10, "D_B = 10 µm²/s"}});

Figure one_scan(Figure figure, const PaperExperiment& experiment, std::string_view key,
                const std::vector<double>& values) {
  for (const auto& [D_B, label] : cytosols) {
    const int n = int(figure.curves.size());
    figure.curves.push_back(scan(experiment.with("D_B", D_B), key, values,
                                 {label, n == 0 ? Stroke::solid : Stroke::dashed, n}));
  }
  return figure;
}

Figure baseline_profiles(Figure figure, std::vector<double> Profiles::*nodes,
                         Field Profiles::*field) {
  for (const auto& [D_B, label] : cytosols) {
    const Profiles profiles = PaperExperiment("baseline", {{"D_B", D_B}}).result().profiles;
    const int n = int(figure.curves.size());
    figure.curves.push_back({label, n == 0 ? Stroke::solid : Stroke::dashed, n, profiles.*nodes,
                             (profiles.*field).density});
  }
  return figure;
}

Figure slow_cytosol_map() {
  const Result result = PaperExperiment("baseline", {{"D_B", 10}}).result();
  Figure figure = bulk_map(report_of(result), result.profiles);
  figure.name = "paper-bulk";
  figure.title = "The baseline's cytosol at D_B = 10 µm²/s";
  return figure;
}

Figure against_copies(Figure figure, Observable id) {
  figure.x = {"copies", true};
  for (const auto& [name, label] :
       {std::pair{"baseline", "transport"}, {"binding", "driven binding"}}) {
    figure.curves.push_back(scan(PaperExperiment(name, {{"capacity", microtubule_capacity}}),
                                 "copies", spaced(100, 1e7, 41, true),
                                 {label, Stroke::solid, int(figure.curves.size())}, id));
  }
  return figure;
}

}  // namespace

Figure cost_of_polarization() {
  Figure figure{"paper-cost",
                "Polarization against its cost",
                "Lines: D_B → ∞. Circles: D_B = 60 µm²/s, at the same parameters as every fourth "
                "point of a line.",
                {"power (k_BT/s)", false, -0.3},
                {spot_label, false, 0}};
  const auto add_path = [&](const char* label, const PaperExperiment& start, std::string_view key,
                            const std::vector<double>& values) {
    const int colour = int(figure.curves.size()) / 2;
    Curve line{label, Stroke::solid, colour};
    Curve circles{label, Stroke::points, colour};
    for (std::size_t n = 0; n < values.size(); ++n) {
      for (Curve* curve : n % 4 == 0 ? std::vector{&line, &circles} : std::vector{&line}) {
        const Values found =
            start.with(key, values[n]).with("D_B", curve == &line ? well_mixed : 60).values();
        curve->x.push_back(found.at(power));
        curve->y.push_back(found.at(polarization));
      }
    }
    figure.curves.insert(figure.curves.end(), {line, circles});
  };
  add_path("v_F varied", PaperExperiment("baseline"), "v_F", spaced(0, 1, 41, false));
  add_path("u_BF varied, no motors", PaperExperiment("binding"), "u_BF",
           spaced(100, 5250, 25, false));
  add_path("u_FM varied", PaperExperiment("baseline"), "u_FM", spaced(7e-5, 1.5, 25, true));
  add_path("u_BF varied, with motors", PaperExperiment("mixed"), "u_BF",
           spaced(100, 425, 25, false));
  return figure;
}

std::vector<Figure> paper_figures() {
  const std::string in_place =
      "The paper shows histograms; these are the curves that they estimate.";
  return {profiles_for_three_drifts({"paper-phi",
                                     "Density on the filament",
                                     "",
                                     {"position λ", false, -0.1},
                                     {"density φ", true}},
                                    true),
          length_scale_figure(),
          profiles_for_three_drifts({"paper-mu",
                                     "Density on the membrane",
                                     "",
                                     {"radius σ", false, -0.02},
                                     {"density μ", false, 0}},
                                    false),
          hand_over_figure(),
          one_scan({"paper-delta",
                    "Driving the binding cycle",
                    "β and γ are held, and u_BM sets δ.",
                    {"δ", true},
                    {spot_label, true}},
                   balanced_baseline(), "delta", spaced(0.01, 100, 33, true)),
          baseline_profiles({"paper-filament",
                             "The baseline's filament",
                             in_place + " The pile-up at z = 0 rises far above the axis.",
                             {"distance from the membrane z (µm)", false, -0.1},
                             {"filament density f (1/µm)", false, 0, 0.007}},
                            &Profiles::z, &Profiles::filament),
          baseline_profiles({"paper-membrane",
                             "The baseline's membrane",
                             in_place,
                             {"radius s (µm)", false, -0.1},
                             {"membrane density m (1/µm²)", false, 0}},
                            &Profiles::s, &Profiles::membrane),
          slow_cytosol_map(),
          cost_of_polarization(),
          one_scan({"paper-hand-over",
                    "A faster hand-over",
                    "It stops helping well before u_FM reaches v_F = 0.5 µm/s.",
                    {"u_FM (µm/s)", true},
                    {spot_label, false, 0}},
                   PaperExperiment("baseline"), "u_FM", spaced(1e-4, 10, 41, true))};
}

std::vector<Figure> figures_beyond_the_paper() {
  Figure figure{"diffusion",
                "Polarization against diffusion in the cytosol",
                "A slower cytosol helps transport, up to a point, and only hurts driven binding. "
                "Dotted: D_B → ∞.",
                {"D_B (µm²/s)", true},
                {spot_label, false, 0}};
  const std::vector<double> D_B = spaced(0.1, 1e4, 51, true);
  for (const auto& [name, label] :
       {std::pair{"baseline", "transport"}, {"binding", "driven binding"}, {"mixed", "both"}}) {
    const int colour = int(figure.curves.size()) / 2;
    const double limit = PaperExperiment(name).with("D_B", well_mixed)[polarization];
    figure.curves.push_back(
        scan(PaperExperiment(name), "D_B", D_B, {label, Stroke::solid, colour}));
    figure.curves.push_back(
        {"", Stroke::dotted, colour, {D_B.front(), D_B.back()}, {limit, limit}});
  }
  figure.curves.push_back({"D_B → ∞", Stroke::dotted, Curve::black});
  return {
      figure,
      against_copies(
          {.name = "crowding",
           .title = "Polarization against copy number",
           .caption = "With the capacity of a microtubule. 50 nM is about 100,000 copies.",
           .y = {spot_label, false, 0}},
          polarization),
      against_copies(
          {.name = "crowding-cost",
           .title = "Cost against copy number",
           .caption = "Per protein. Transport goes on paying for a spot that it no longer makes.",
           .y = {"power (k_BT/s)", true}},
          power)};
}

}  // namespace filapol
