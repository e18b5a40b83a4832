// Validation has to notice a wrong result.

#include "validation/checks.h"

#include "montecarlo/simulation.h"
#include "solver/evolution.h"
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
  return failures(check_solver({.solve = [&](const Parameters& p, double tolerance) {
    Result result = solve(p, tolerance);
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

TEST(Checks, CatchAClockThatRunsFast) {
  const Subject subject{
      .solve = solve,
      .evolve = [](const Parameters& p, const Start& start, std::span<const double> times) {
        std::vector<double> later(times.begin(), times.end());
        for (double& time : later) time *= 1.002;
        return evolve_through(p, start, later, 1e-4, Communicator::self());
      }};
  EXPECT_THAT(failures(check_evolution(subject)),
              testing::ElementsAre(HasSubstr("formation"), HasSubstr("Recovery")));
}

TEST(Checks, CatchWalksOfTheWrongModel) {
  const Subject subject{solve, [](Parameters p, SimulationPlan plan) {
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
