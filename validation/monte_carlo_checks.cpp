// A correct program fails one of these checks for about one seed in 200. The seed is fixed.

#include <cmath>
#include <tuple>

#include <fmt/format.h>

#include "io/report/galleries.h"
#include "mesh/resample.h"
#include "validation/checks.h"
#include "validation/reference_tables.h"

namespace filapol {
namespace {

constexpr double most_z = 4;
constexpr double most_z_of_a_bin = 5;

Check check_observables(const std::string& name, const Result& simulated, const Values& truth) {
  Worst z;
  for (const auto& [id, value] : truth) {
    if (simulated.cell.info(id).role != Role::primary) continue;  // a walk has no others
    const Estimate found = simulated.observables.at(id);
    z.include(found.value == value ? 0 : z_score(found, {value}));
  }
  Check check = z.check(name, "|z| of each observable", most_z);
  const Observable main = simulated.cell.network->headline.front();
  const auto [value, error] = simulated.observables.at(main);
  check.measured +=
      fmt::format(", with {} to {:.2g}%", simulated.cell.info(main).name, 100 * error / value);
  return check;
}

/// Every bin counts. The runs are long enough to visit each many times, so an empty one, whose
/// error is 0, is a failure.
void include_bins(Worst& z, const Field& found, const Field& expected) {
  for (std::size_t n = 0; n < expected.density.size(); ++n)
    z.include((found.density[n] - expected.density[n]) / found.error[n]);
}

void add_histograms(Findings& findings, const Result& simulated, const Profiles& expected,
                    const std::string& name, const std::string& title) {
  std::vector<Figure> figures = simulation_figures(report_of(simulated), expected);
  for (Figure& figure : std::span(figures).first(2)) {
    figure.name = name + "-" + figure.name;
    figure.title += ": " + title;
    findings.figures.push_back(figure);
  }
}

void check_fast_walk(const Subject& subject, bool quick, Findings& findings) {
  struct Trial {
    const char* name;
    double quick_duration, full_duration;
    double step = SimulationPlan().step;
    Shape shape = Shape::dish;
  };
  Worst bins;
  // Longer runs would show the step's bias, and so would small_box at the default step.
  for (const auto& [name, quick_duration, full_duration, step, shape] :
       {Trial{"small_box", 3e4, 2e5, 0.075},
        {"baseline_DB10", 1.5e6, 6e6},
        {"baseline_DB60", 4e5, 2e6},
        {"binding_DB60", 0, 3e6},
        {"reverse_drift", 0, 3e6},
        {"small_box", 2e4, 1e5, 0.075, Shape::rod},
        {"pom1", 1.5e5, 1e6, 0.15, Shape::rod},
        {"tea1", 3e5, 2e6, 0.15, Shape::rod}}) {
    if (quick && quick_duration == 0) continue;
    const ReferenceRow row = reference_case(name, shape);
    const Result simulated = subject.simulate(
        row.parameters(),
        {.bins = 25, .step = step, .duration = quick ? quick_duration : full_duration});
    findings.checks.push_back(
        check_observables(fmt::format("Fast walk against the table, {}{}", name,
                                      shape == Shape::rod ? " as a rod" : ""),
                          simulated, row.observables()));
    const Profiles expected = bin_means(subject.solve(row.parameters(), 1e-6).profiles,
                                        simulated.profiles.z, simulated.profiles.s);
    include_bins(bins, simulated.profiles.filament, expected.filament);
    include_bins(bins, whole_membrane(simulated.profiles), whole_membrane(expected));
    if (row.name == "baseline_DB10")
      add_histograms(findings, simulated, expected, "fast", "fast walk, baseline at D_B = 10");
  }
  findings.checks.push_back(bins.check("Fast walk against the solver's profiles, in those cases",
                                       "|z| of each bin of f and m", most_z_of_a_bin));
}

void check_paper_walk(const Subject& subject, bool quick, Findings& findings) {
  const Parameters p = reference_case("small_box").parameters();
  Worst bins;
  for (const ReferenceRow& row : reference_table("reaction_layers.csv")) {
    const double layer = row.at("layer");
    if (row.name != "small_box" || layer == 0 || (quick && layer != 0.02)) continue;
    // The time step's own bias must stay below the noise.
    const double time_step = layer / (quick ? 300 : 1000);
    const Result simulated = subject.simulate(p, {.method = WalkMethod::paper,
                                                  .bins = 10,
                                                  .time_step = time_step,
                                                  .layer = layer,
                                                  .duration = time_step * (quick ? 4e8 : 4e9)});
    findings.checks.push_back(check_observables(
        fmt::format("The paper's walk against the table for layers of {} µm, small_box", layer),
        simulated, row.observables()));
    const Field& f = simulated.profiles.filament;
    bins.include((f.density[0] - row.at("filament_first_bin")) / f.error[0]);
    // The table's first ring is two of these.
    const Field& m = simulated.profiles.membrane;
    const std::vector<double>& s = simulated.profiles.s;
    const double inner_share = (s[1] * s[1] - s[0] * s[0]) / (s[2] * s[2] - s[0] * s[0]);
    bins.include(
        (std::lerp(m.density[1], m.density[0], inner_share) - row.at("membrane_first_bin")) /
        std::lerp(m.error[1], m.error[0], inner_share));
    if (layer != 0.02) continue;
    add_histograms(findings, simulated,
                   bin_means(subject.solve(p, 1e-6).profiles, simulated.profiles.z, s), "layers",
                   "the paper's walk in small_box, whose layers of 0.02 µm shift it by about 1%");
  }
  findings.checks.push_back(bins.check("The paper's walk against the table's profiles",
                                       "|z| of the first bins of f and m", most_z));
}

}  // namespace

Findings check_network_walk(const Subject& subject, bool quick) {
  Findings findings;
  const std::vector<ReferenceRow> table = reference_table("networks.csv");
  for (const auto& [name, quick_duration, full_duration] : {std::tuple{"kip2", 1e5, 1e6},
                                                            {"kinase_zone", 0.0, 1e8},
                                                            {"cycle", 0.0, 4e6},
                                                            {"tug_of_war", 0.0, 6e6}}) {
    if (quick && quick_duration == 0) continue;
    const Cell cell = std::ranges::find(table, name, &ReferenceRow::name)->network_cell();
    Values truth;
    for (const ReferenceRow& row : table) {
      if (row.name != name || !row.texts.at("set").empty()) continue;
      if (const auto id = cell.network->observable_named(row.texts.at("quantity")))
        truth[*id] = row.at("value");
    }
    findings.checks.push_back(check_observables(
        fmt::format("The walk of a network against the table, {}", name),
        subject.simulate(cell, {.bins = 1, .duration = quick ? quick_duration : full_duration}),
        truth));
  }
  return findings;
}

Findings check_monte_carlo(const Subject& subject, bool quick) {
  Findings findings;
  check_fast_walk(subject, quick, findings);
  check_paper_walk(subject, quick, findings);
  return findings;
}

}  // namespace filapol
