#include "model/spacing.h"
#include "validation/checks.h"
#include "validation/reference_tables.h"

namespace filapol {
namespace {

Check check_relaxation(const Subject& subject) {
  Parameters p = reference_case("baseline_DB10").parameters();
  p.v_F = 0;
  Worst departure;
  departure.include(distance_from_boltzmann(subject.evolve(p, {}, std::array{1000.0}).back()));
  return departure.check("Without a drive, a uniform cytosol relaxes to Boltzmann's equilibrium",
                         "departure", 1e-6);
}

}  // namespace

Findings check_evolution(const Subject& subject) {
  using enum Observable;
  const Parameters p = reference_case("baseline_DB60").parameters();
  const std::vector<ReferenceRow> table = reference_table("transient.csv");
  std::vector<double> times = with_times_of(table, spaced(0.5, 50, 41, true));
  times.push_back(1000);
  const std::vector<Result> forming = subject.evolve(p, {}, times);
  const std::vector<Result> recovering =
      subject.evolve(p, {.kind = Start::Kind::steady, .bleach = 2}, times);
  const Values steady = values_of(subject.solve(p, 1e-6).observables);

  Figure figure{"evolution",
                "The spot forms, and recovers from a bleach",
                "The baseline, from a uniform cytosol and after bleaching a disc of 2 µm. Circles: "
                "independent finite elements.",
                {"time (s)", true, 0.45, 55},
                {"share of the steady value", false, 0},
                {{"polarization", Stroke::solid, 0, times},
                 {"recovery", Stroke::solid, 1, times},
                 {"polarization", Stroke::points, 0},
                 {"recovery", Stroke::points, 1}}};
  Worst amount;
  Worst rise;
  for (std::size_t n = 0; n < times.size(); ++n) {
    const Values now = values_of(forming[n].observables);
    amount.include(now.at(total) - 1);
    if (n > 0) {
      const double before = forming[n - 1].observables.at(relative_entropy).value;
      rise.include(std::max(now.at(relative_entropy) - before, 0.0));
    }
    figure.curves[0].y.push_back(now.at(polarization) / steady.at(polarization));
    figure.curves[1].y.push_back(recovering[n].observables.at(recovery).value);
  }

  Worst formation;
  Worst bleach;
  for (const ReferenceRow& row : table) {
    const auto n = std::size_t(std::ranges::find(times, row.at("time")) - times.begin());
    for (const auto& [id, truth] : row.observables()) {
      if (id == recovery)
        bleach.include(recovering[n].observables.at(id).value - truth);
      else
        formation.compare(forming[n].observables.at(id).value, truth);
    }
    for (Curve& points : std::span(figure.curves).subspan(2)) points.x.push_back(times[n]);
    figure.curves[2].y.push_back(row.at("polarization") / steady.at(polarization));
    figure.curves[3].y.push_back(row.at("recovery"));
  }

  Worst end;
  for (const Observable id : {polarization, flux, power})
    end.compare(forming.back().observables.at(id).value, steady.at(id));
  return {{formation.check("Spot formation against independent finite elements",
                           "relative difference", 1e-4),
           bleach.check("Recovery from a bleach against the same", "difference", 1e-4),
           amount.check("Conservation: the total stays 1 over time", "difference", 1e-10),
           rise.check("Relative entropy to the steady state never rises", "rise", 1e-10),
           end.check("The evolution ends in the steady state", "relative difference", 1e-4),
           check_relaxation(subject)},
          {figure}};
}

}  // namespace filapol
