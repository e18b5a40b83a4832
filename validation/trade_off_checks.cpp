#include <fmt/format.h>

#include "model/spacing.h"
#include "text/digits.h"
#include "validation/checks.h"
#include "validation/paper.h"
#include "validation/reference_tables.h"

namespace filapol {
namespace {

/// The problem of optimum.csv.
OptimizeRequest best_spot_within(const std::vector<double>& budgets) {
  OptimizeRequest problem{.cell = PaperExperiment("baseline").specification(),
                          .maximize = Observable::polarization,
                          .limits = {{Observable::power, Aim::low, budgets}}};
  for (const auto& [key, bounds] : {std::pair{"v_F", Bounds{0, 1}},
                                    {"u_BF", {10, 5000}},
                                    {"u_FM", {0.001, 1}},
                                    {"k_FB", {0.05, 5}}})
    problem.free.push_back({{key, value_of_key(problem.cell.resolve(), key)}, bounds});
  return problem;
}

Figure front_over_the_paper(Curve front, Curve reference, const Result& frugal) {
  Figure figure = cost_of_polarization();
  figure.name = "front";
  figure.title = "The best spot for each budget, over the paper's four curves";
  figure.caption = fmt::format(
      "The best cell drives binding and runs its motors slowly: with v_F = {} µm/s, it reaches {} "
      "for {} k_BT/s. That holds at D_B = 60 µm²/s, for v_F up to 1 µm/s, u_BF from 10 to 5000 "
      "µm/s, u_FM from 0.001 to 1 µm/s and k_FB from 0.05 to 5 /s. It has u_BF = {} µm/s and k_FB "
      "= {} /s, on their bounds, so wider bounds would do better. Coloured lines are for D_B → ∞, "
      "and their circles for D_B = 60 µm²/s. Black circles are an independent search.",
      format_number(frugal.cell.paper->v_F, 2),
      format_number(frugal.observables.at(Observable::polarization).value, 3),
      format_number(frugal.observables.at(Observable::power).value, 3),
      format_number(frugal.cell.paper->u_BF), format_number(frugal.cell.paper->k_FB));
  figure.x = {figure.x.label, true, 5e-4, 20};
  figure.y = {figure.y.label, true};
  figure.curves.insert(figure.curves.end(), {std::move(front), std::move(reference)});
  return figure;
}

}  // namespace

Findings check_front(const Subject& subject) {
  using enum Observable;
  std::vector<double> budgets = spaced(0.001, 10, 13, true);
  for (double& budget : budgets) budget = tidied(budget);
  const OptimizeRequest request = best_spot_within(budgets);

  std::map<double, Result> solved_again;
  Curve front{"the best cell", Stroke::solid, Curve::black};
  Worst excess;
  for (std::size_t n = 0; const PointReport& point : subject.optimize(request).points.to_vector()) {
    const double budget = budgets[n++];
    const Result& result = solved_again[budget] =
        subject.solve(CellReport().with(point.parameters), 1e-8);
    front.x.push_back(result.observables.at(power).value);
    front.y.push_back(result.observables.at(polarization).value);
    excess.compare(std::max(front.x.back(), budget), budget);
  }
  Curve reference{"an independent search", Stroke::points, Curve::black};
  Worst shortfall;
  for (const ReferenceRow& row : reference_table("optimum.csv")) {
    const double best = row.at("polarization");
    shortfall.compare(
        std::min(solved_again.at(row.at("budget")).observables.at(polarization).value, best), best);
    reference.x.push_back(row.at("power"));
    reference.y.push_back(best);
  }
  return {
      {shortfall.check("The best polarization for five budgets, against an independent search",
                       "relative shortfall", 1e-3),
       excess.check("Each optimum, solved again to 1e-8, keeps its budget", "relative excess", 0)},
      {front_over_the_paper(front, reference, solved_again.at(0.01))}};
}

Findings check_uncertainty(const Subject& subject) {
  UncertaintyRequest request{.cell = PaperExperiment("baseline").specification(), .samples = 4096};
  for (const char* key : {"D_B", "v_F", "u_BF", "k_FB", "D_M", "k_MB"})
    request.spreads.push_back(
        {key, Spread::Law::log_normal, value_of_key(request.cell.resolve(), key), 2});
  const UncertaintyReport report = subject.sample(request);

  Worst of_quantiles;
  Worst of_indices;
  for (const ReferenceRow& row : reference_table("uncertainty.csv")) {
    const Distribution& found = report.uncertainty.at(row.name);
    for (const auto& [level, value] : found.quantiles)
      if (row.numbers.contains("q" + level)) of_quantiles.compare(value, row.at("q" + level));
    for (const auto& [key, index] : found.sobol_total)
      of_indices.include(index - row.at("total_" + key));
  }
  return {{of_quantiles.check("Quantiles for six uncertain parameters, against SciPy's sampler",
                              "relative difference", 0.05),
           of_indices.check("Their total Sobol indices", "difference", 0.03)}};
}

}  // namespace filapol
