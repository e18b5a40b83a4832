// Validation has to notice a wrong result.

#include "validation/checks.h"

#include "mesh/resample.h"
#include "model/spacing.h"
#include "montecarlo/simulation.h"
#include "solver/steady/steady.h"
#include "solver/transient/evolution.h"
#include "support/random_cases.h"

namespace filapol::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

std::vector<std::string> failures(const Findings& findings) {
  std::vector<std::string> names;
  for (const Check& check : findings.checks) {
    if (!check.passed) names.push_back(check.name);
  }
  return names;
}

std::vector<std::string> failures_of_solver(const std::function<void(Result&)>& spoil) {
  return failures(check_solver({.solve = [&](const Cell& cell, double tolerance) {
    Result result = solve_with_profiles(cell, tolerance);
    spoil(result);
    return result;
  }}));
}

TEST(Checks, CatchAPowerThatIsOffInTheSixthDigit) {
  EXPECT_THAT(
      failures_of_solver([](Result& r) { r.observables[Observable::power].value *= 1 + 3e-6; }),
      testing::AllOf(Contains(HasSubstr("closed form, 70")), Contains(HasSubstr("finite elements")),
                     Contains(HasSubstr("entropy"))));
}

TEST(Checks, CatchANaNAndLostProtein) {
  EXPECT_THAT(failures_of_solver([](Result& r) {
                r.observables[Observable::flux].value = std::nan("");
                for (double& b : r.profiles.bulk.density) b *= 0.99;
              }),
              testing::AllOf(Contains(HasSubstr("finite elements")),
                             Contains(HasSubstr("integrate to 1"))));
}

TEST(Checks, CatchALossInTheFifthDigitAndAFlatEquilibriumAtTheWrongLevel) {
  EXPECT_THAT(failures_of_solver([](Result& r) {
                for (double& b : r.profiles.bulk.density) b *= 1 - 1e-5;
              }),
              testing::AllOf(Contains(HasSubstr("integrate to 1")),
                             Contains(HasSubstr("loses what it gains")),
                             Contains(HasSubstr("Equilibrium"))));
}

TEST(Checks, CatchAnOptimiserThatStaysAtItsStart) {
  const auto stay = [](const OptimizeRequest& request) {
    OptimizeReport report;
    report.points =
        PointList(std::vector(request.limits[0].values.size(),
                              PointReport{.parameters = named_parameters(request.cell.resolve())}));
    return report;
  };
  const auto solve = [](const Cell& p, double /*tolerance*/) {
    return SteadyState(p, 1e-3, Communicator::self()).observables();
  };
  EXPECT_THAT(failures(check_front({.solve = solve, .optimize = stay})),
              testing::ElementsAre(HasSubstr("independent search"), HasSubstr("keeps its budget")));
}

TEST(Checks, CatchAnEvolutionThatDrivesItself) {
  const Subject subject{
      .solve = solve_with_profiles,
      .evolve = [](const Cell& cell, const Start& start, std::span<const double> times) {
        Parameters p = *cell.paper;
        p.v_F += 1e-6;
        return evolve_through(p, start, times, 1e-4, Communicator::self());
      }};
  EXPECT_THAT(failures(check_evolution(subject)), testing::ElementsAre(HasSubstr("Boltzmann")));
}

TEST(Checks, CatchABinThatNoWalkerReaches) {
  const auto ideal_walk = [](const Cell& p, const SimulationPlan& plan) {
    Result result = solve_with_profiles(p);
    result.profiles = bin_means(result.profiles, spaced(0, p.L, plan.bins + 1, false),
                                spaced(p.r, p.R, plan.bins + 1, false));
    for (Field* field :
         {&result.profiles.filament, &result.profiles.membrane, &result.profiles.side}) {
      for (const double density : field->density) field->error.push_back(density / 100);
    }
    return result;
  };
  const auto with_a_hole = [&](const Cell& p, const SimulationPlan& plan) {
    Result result = ideal_walk(p, plan);
    result.profiles.membrane.density.back() = result.profiles.membrane.error.back() = 0;
    return result;
  };
  const auto of_profiles = Contains(HasSubstr("solver's profiles"));
  EXPECT_THAT(failures(check_monte_carlo({solve_with_profiles, ideal_walk}, true)),
              testing::Not(of_profiles));
  EXPECT_THAT(failures(check_monte_carlo({solve_with_profiles, with_a_hole}, true)), of_profiles);
}

TEST(Checks, CatchAClockThatRunsFast) {
  const Subject subject{
      .solve = solve_with_profiles,
      .evolve = [](const Cell& p, const Start& start, std::span<const double> times) {
        std::vector<double> later(times.begin(), times.end());
        for (double& time : later) time *= 1.002;
        return evolve_through(p, start, later, 1e-4, Communicator::self());
      }};
  EXPECT_THAT(failures(check_evolution(subject)),
              testing::ElementsAre(HasSubstr("formation"), HasSubstr("Recovery")));
}

TEST(Checks, CatchAWrongBlurAndAHalfBleachThatIsWhole) {
  const Subject subject{
      .evolve =
          [](const Cell& p, Start start, std::span<const double> times) {
            start.half = false;
            return evolve_through(p, start, times, 1e-2, Communicator::self());
          },
      .scan =
          [](const Cell& p, ScanRequest request) {
            request.blur *= 1.001;
            return SteadyState(p, 1e-6, Communicator::self()).resolved(request, false).scans;
          }};
  EXPECT_THAT(failures(check_microscope(subject)),
              testing::ElementsAre(HasSubstr("Scans"), HasSubstr("half bleaches")));
}

TEST(Checks, CatchNetworksThatAreSlightlyOff) {
  const Subject subject{.solve =
                            [](const Cell& cell, double tolerance) {
                              const Cell longer = cell.with(Network::L, cell.L * (1 + 1e-3));
                              return SteadyState(longer, 1000 * tolerance, Communicator::self())
                                  .with_rough_profiles();
                            },
                        .evolve =
                            [](const Cell&, const Start&, std::span<const double> times) {
                              return std::vector(
                                  times.size(),
                                  Result{.observables = {{Observable::recovery, {0.5, 1}}}});
                            }};
  EXPECT_THAT(failures(check_networks(subject)),
              testing::AllOf(Contains(HasSubstr("observables of 15 networks against")),
                             Contains(HasSubstr("profiles against")),
                             Contains(HasSubstr("recoveries of three networks against")),
                             Contains(HasSubstr("from the start against"))));
}

TEST(Checks, CatchAMissingModeAMissedFoldAndNoPeriod) {
  const Subject subject{.assess = [](const Cell&) { return Stability{}; },
                        .follow =
                            [](const BranchRequest&) {
                              BranchReport report;
                              report.events = {{{4915.635}, "crossing", 1}};
                              return report;
                            },
                        .time_oscillation = [](const Cell&) { return Estimates{}; }};
  EXPECT_THAT(failures(check_stability(subject)),
              testing::ElementsAre(HasSubstr("5 cells against"), HasSubstr("error bars"),
                                   HasSubstr("folds"), HasSubstr("period")));
}

TEST(Checks, CatchWalksOfTheWrongModel) {
  const Subject subject{solve_with_profiles, [](const Cell& cell, SimulationPlan plan) {
                          Parameters p = *cell.paper;
                          p.k_FB *= 2;
                          *plan.duration /= 20;
                          return simulate(p, plan);
                        }};
  const Findings findings = check_monte_carlo(subject, true);
  EXPECT_THAT(failures(findings),
              testing::AllOf(Contains(HasSubstr("Fast walk against the table")),
                             Contains(HasSubstr("solver's profiles")),
                             Contains(HasSubstr("paper's walk against the table for"))));
}

}  // namespace
}  // namespace filapol::test
