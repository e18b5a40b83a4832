#include <cmath>

#include <fmt/format.h>

#include "exact/closed_form.h"
#include "mesh/resample.h"
#include "solver/scheme/measure.h"
#include "solver/steady/balance.h"
#include "solver/steady/steady.h"
#include "text/digits.h"
#include "validation/checks.h"
#include "validation/reference_tables.h"

namespace filapol {
namespace {

using enum Observable;

constexpr double tolerance = 1e-6;

struct Solved {
  ReferenceRow row;
  Result result;
};

void check_closed_form(const Subject& subject, std::span<const Solved> cases, Findings& findings) {
  Worst tables;
  Worst solver;
  for (const auto& [row, result] : cases) {
    const Parameters p = row.parameters();
    const Estimates exact = closed_form_observables(p);
    for (const auto& [id, truth] : is_well_mixed(p) ? row.observables() : Values{})
      tables.compare(exact.at(id).value, truth);
    const Estimates solved = subject.solve(with_infinite_D_B(p), tolerance).observables;
    for (const auto& [id, unused] : row.observables())
      solver.compare(solved.at(id).value, exact.at(id).value);
  }
  findings.checks.push_back(tables.check("Closed form against the tables' rows with D_B = inf",
                                         "relative difference", 1e-9));
  findings.checks.push_back(solver.check(
      fmt::format("Solver against the closed form, {} cases at D_B = inf", cases.size()),
      "relative difference", tolerance));

  Parameters p = reference_case("baseline_DB60").parameters();
  p.shape = cases.front().row.shape;
  const double limit = closed_form_observables(p).at(polarization).value;
  const auto distance = [&](double D_B) {
    p.D_B = D_B;
    return subject.solve(p, 1e-9).observables.at(polarization).value - limit;
  };
  Worst exponent;
  exponent.include(std::log10(distance(1e4) / distance(1e5)) - 1);
  findings.checks.push_back(
      exponent.check("Solver approaches the closed form as 1/D_B", "|exponent − 1|", 0.01));
}

void check_manufactured(Shape shape, Findings& findings) {
  Figure figure{"manufactured",
                "A manufactured solution",
                "The largest error at a node, for a solution that crosses every coupling.",
                {"intervals along z", true},
                {"relative error", true},
                {{"filament", Stroke::joined_points, 0},
                 {"membrane", Stroke::joined_points, 1},
                 {"bulk", Stroke::joined_points, 2}}};
  for (int n = 8; n <= 128; n *= 2) {
    const auto [filament, membrane, bulk] =
        manufactured_errors(reference_case("small_box", shape).parameters(), {n, n / 2});
    for (std::size_t k = 0; const double error : {filament, membrane, bulk}) {
      figure.curves[k].x.push_back(n);
      figure.curves[k++].y.push_back(error);
    }
  }
  Worst order;
  for (const Curve& curve : figure.curves) order.include(std::log2(curve.y[3] / curve.y[4]) - 2);
  const double top = 8 * figure.curves[0].y.back();
  figure.curves.push_back({"order 2", Stroke::dotted, Curve::black, {8, 128}, {256 * top, top}});
  findings.checks.push_back(
      order.check("Manufactured solution, in all three compartments", "|order − 2|", 0.1));
  findings.figures.push_back(figure);
}

void check_tables(std::span<const Solved> cases, Findings& findings) {
  Worst difference;
  Curve points{"an observable of one case", Stroke::points, 0};
  int values = 0;
  int covered = 0;
  for (const auto& [row, result] : cases) {
    for (const auto& [id, truth] : row.observables()) {
      const auto [value, error] = result.observables.at(id);
      difference.compare(value, truth);
      ++values;
      covered += int(std::abs(value - truth) <= error + row.at("uncertainty") * std::abs(truth));
      if (truth == 0) continue;
      points.x.push_back(error / std::abs(truth) + row.at("uncertainty"));
      points.y.push_back(std::abs(value / truth - 1));
    }
  }
  findings.checks.push_back(difference.check(
      fmt::format("Solver against independent finite elements, {} cases", cases.size()),
      "relative difference", tolerance));
  findings.checks.push_back({"Error bars, with the tables' own, cover that difference",
                             "at least 95% of the values", fmt::format("{} of {}", covered, values),
                             covered >= 0.95 * values});
  findings.figures.push_back(
      {"error-bars",
       "Error bars against true errors",
       "The solver against independent finite elements. A point below the line is covered by its "
       "error bar.",
       {"reported error, plus the table's (relative)", true, 5e-10, 2e-6},
       {"difference from the table (relative)", true, 1e-12},
       {points, {"equal", Stroke::dotted, Curve::black, {5e-10, 2e-6}, {5e-10, 2e-6}}}});
}

/// Puts the cytosol beside the membrane in the membrane's place.
Profiles with_bulk_on_walls(Profiles profiles) {
  const std::size_t columns = profiles.s.size();
  std::copy_n(profiles.bulk.density.begin(), columns, profiles.membrane.density.begin());
  for (std::size_t i = 0; i < profiles.side.density.size(); ++i)
    profiles.side.density[i] = profiles.bulk.density[(i + 1) * columns - 1];
  return profiles;
}

void check_laws(const Subject& subject, std::span<const Solved> cases, Findings& findings) {
  Worst total;
  Worst balance;
  Worst entropy;
  for (const Solved& solved : cases) {
    // The profiles are integrated afresh from their nodes, and are good to 100 times the tolerance.
    const Parameters& p = *solved.result.cell.paper;
    const Result result = subject.solve(p, tolerance / 100);
    const auto on_membrane = [&](const Profiles& means) {
      return means.membrane.density[0] * cross_section(p) +
             (is_rod(p) ? means.side.density[0] * (membrane_area(p) - cross_section(p)) : 0);
    };
    const Profiles means = bin_means(result.profiles, {0, p.L}, {p.r, p.R});
    total.include(means.filament.density[0] * p.L + on_membrane(means) +
                  means.bulk.density[0] * bulk_volume(p) - 1);

    const Values found = values_of(result.observables);
    const double binds =
        p.u_BM * on_membrane(bin_means(with_bulk_on_walls(result.profiles), {0, p.L}, {p.r, p.R}));
    balance.compare(found.at(flux) + binds, p.k_MB * found.at(fraction_membrane));

    const Estimate supplied = result.observables.at(power);
    const Estimate produced = result.observables.at(entropy_production);
    entropy.include((supplied.value - produced.value) / (supplied.error + produced.error));
  }
  findings.checks.push_back(total.check("Conservation: the profiles of every case integrate to 1",
                                        "difference", tolerance));
  findings.checks.push_back(balance.check("Conservation: the membrane loses what it gains",
                                          "relative difference", tolerance));
  findings.checks.push_back(
      entropy.check("Power equals entropy production, in every case", "difference over error", 1));
}

/// Solves without the solver's shortcut near equilibrium, where it starts from the known answer.
/// Passing a supply of zero makes it start from the matrix alone, as under a strong drive.
Result solve_from_cold_start(const Parameters& p) {
  const MeshFamily family(p);
  const Discretisation scheme(p, family.mesh(4 * family.unit_size()));
  const GhostedVector no_supply(scheme.layout().ghosted());
  const State x = find_balance(scheme, Communicator::self(), &no_supply).state;
  const double amount = measure_totals(scheme, x, Communicator::self()).protein();
  return {.cell = p, .profiles = measure_profiles(scheme, x, amount, Communicator::self())};
}

void check_equilibrium(const Subject& subject, Shape shape, Findings& findings) {
  Parameters p = reference_case("baseline_DB10").parameters();
  p.shape = shape;
  p.v_F = 0;
  const Result result = subject.solve(p, tolerance);
  Worst departure;
  for (const Result& state : {result, solve_from_cold_start(p)})
    departure.include(distance_from_boltzmann(state));
  departure.compare(result.observables.at(polarization).value, 1);
  for (const Observable id : {flux, power}) departure.include(result.observables.at(id).value);
  findings.checks.push_back(departure.check(
      "Equilibrium is Boltzmann's, from a cold start too, with no flux and no power", "departure",
      1e-12));
}

void check_exclusion(const Subject& subject, Findings& findings) {
  Worst table;
  for (const ReferenceRow& row : reference_table("exclusion.csv")) {
    Parameters p = reference_case(row.name + "_DB60").parameters();
    p.copies = row.at("copies");
    p.capacity = row.at("capacity");
    const Estimates found = subject.solve(p, 1e-4).observables;
    for (const auto& [id, truth] : row.observables()) table.compare(found.at(id).value, truth);
  }
  findings.checks.push_back(
      table.check("Exclusion against independent finite elements", "relative difference", 2e-4));
}

void check_sensitivities(Findings& findings) {
  const Sensitivities found = SteadyState(reference_case("baseline_DB60").parameters(), tolerance,
                                          Communicator::self(), true)
                                  .observables()
                                  .sensitivities;
  Worst table;
  for (const ReferenceRow& row : reference_table("sensitivity.csv")) {
    const auto n = std::ranges::find(parameter_table, row.name, &ParameterInfo::name) -
                   parameter_table.begin();
    for (const auto& [id, truth] : row.observables())
      table.include(found.at(id).at(n).value - truth);
  }
  findings.checks.push_back(
      table.check("Sensitivities against independent finite elements", "difference", 1e-4));
}

/// Runs the checks that apply to either shape, on the cases of the given tables.
Findings check_shape(const Subject& subject, std::initializer_list<const char*> tables) {
  std::vector<Solved> cases;
  for (const char* table : tables) {
    for (const ReferenceRow& row : reference_table(table))
      cases.push_back({row, subject.solve(row.parameters(), tolerance)});
  }
  Findings findings;
  check_closed_form(subject, cases, findings);
  check_manufactured(cases.front().row.shape, findings);
  check_tables(cases, findings);
  check_laws(subject, cases, findings);
  check_equilibrium(subject, cases.front().row.shape, findings);
  return findings;
}

}  // namespace

double distance_from_boltzmann(const Result& result) {
  const Parameters& p = *result.cell.paper;
  const double f = filament_circumference(p) * p.u_BF / p.k_FB;
  const double m = p.u_BM / p.k_MB;
  const double b = 1 / (f * p.L + m * membrane_area(p) + bulk_volume(p));
  Worst distance;
  for (const double density : result.profiles.filament.density) distance.compare(density, f * b);
  for (const Field m_found = whole_membrane(result.profiles);
       const double density : m_found.density)
    distance.compare(density, m * b);
  for (const double density : result.profiles.bulk.density) distance.compare(density, b);
  return distance.value();
}

Check Worst::check(std::string name, std::string_view what, double limit) const {
  return {std::move(name), fmt::format("{} ≤ {}", what, format_number(limit)),
          format_number(value_, 2), value_ <= limit};
}

Findings check_solver(const Subject& subject) {
  Findings findings = check_shape(subject, {"steady.csv", "steady_scattered.csv"});
  check_exclusion(subject, findings);
  check_sensitivities(findings);
  return findings;
}

Findings check_rods(const Subject& subject) {
  Findings findings = check_shape(subject, {"rod.csv"});
  for (Check& check : findings.checks) check.name.insert(0, "Rod. ");
  for (Figure& figure : findings.figures) {
    figure.name.insert(0, "rod-");
    figure.title.insert(0, "Rod. ");
  }
  return findings;
}

}  // namespace filapol
