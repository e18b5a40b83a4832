// PETSc's options reach the solvers that really run.
#include <regex>

#include <gmock/gmock.h>

#include "support/program.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using Petsc = Command;

TEST_F(Petsc, ShowsTheDefaultSolverWithoutChangingIt) {
  const std::string solve = "filapol solve baseline --json --no-files";
  const Outcome watched = shell(solve + " -- -ksp_view -ksp_monitor -log_view");
  EXPECT_EQ(Json::parse(watched.out)["observables"], json(solve)["observables"]);
  EXPECT_THAT(watched.err,
              AllOf(HasSubstr("type: richardson"), HasSubstr("separable"),
                    HasSubstr("1 KSP Residual norm"), ContainsRegex("MatMult +[1-9]")));
}

TEST_F(Petsc, NothingThatItPrintsGetsIntoTheJson) {
  for (const auto& [options, text] : {std::pair{"-- -info", "PetscInitialize"},
                                      {"-- -help", "-log_view"},
                                      {"-- -ksp_view ascii:/dev/stdout::append", "richardson"}}) {
    const Outcome outcome =
        shell(std::string("filapol solve small_box --json --no-files ") + options);
    EXPECT_TRUE(Json::accept(outcome.out)) << options;
    EXPECT_THAT(outcome.err, HasSubstr(text));
  }
}

// Only the second point has exclusion, and so a SNES, and it falls to the second rank.
TEST_F(Petsc, AnOptionIsUnusedOnlyIfNoRankHasReadIt) {
  const Json warnings = json(
      "ranks 2 filapol sweep small_box --set copies=10 --vary capacity=inf,1625 --json --no-files "
      "-- -snes_max_it 50 -snes_max_ti 50")["warnings"];
  ASSERT_EQ(warnings.size(), 1);
  EXPECT_THAT(warnings[0]["message"].get<std::string>(), HasSubstr("-snes_max_ti"));
}

TEST_F(Petsc, WithoutHypreAndMumpsItsOwnMethodsGiveTheSameNumbers) {
  for (const auto& [launcher, options, method] :
       {std::tuple{"", "baseline --mesh 1300x40", "type: gamg"},
        {"ranks 2 ", "pom1 --mesh 301x170", "type: gamg"},
        {"ranks 2 ", "baseline --mesh 2100x6", "type: redundant"}}) {
    SCOPED_TRACE(options);
    const std::string solve = std::string("filapol solve --json --no-files ") + options;
    const Outcome bare = shell(launcher + ("env LD_PRELOAD=$HANDICAPS " + solve) + " -- -ksp_view");
    EXPECT_NE(bare.err.find(method), std::string::npos);
    const double expected = value(json(solve), "polarization");
    const Json found = Json::parse(bare.out);
    EXPECT_NEAR(value(found, "polarization"), expected, 1e-9 * expected);
    EXPECT_LT(found["mesh"].value("iterations", 1), 25);
  }
}

TEST_F(Petsc, AKrylovMethodKeepsTheSeparablePreconditioner) {
  const Outcome outcome =
      shell("filapol solve small_box --json --no-files -- -ksp_type gmres -ksp_view");
  EXPECT_NEAR(value(Json::parse(outcome.out), "polarization"), 4.828286475, 5e-6);
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("type: gmres"), HasSubstr("separable")));
}

TEST_F(Petsc, OtherTimeSteppersAgreeWithinTheirErrors) {
  for (const char* options : {"--bleach 0.3", "--set copies=2000 --set capacity=1625"}) {
    const std::string evolve =
        std::string("filapol evolve small_box --times 0.3 --json --no-files ") + options;
    const Json usual = json(evolve);
    for (const char* type : {"bdf", "beuler", "arkimex"}) {
      const Outcome outcome =
          shell(evolve + " --tolerance 0.03 -- -ts_adapt_monitor -ts_type " + type);
      ASSERT_EQ(outcome.status, 0) << type;
      EXPECT_NE(outcome.err.find(std::string("TSAdapt basic ") + type), std::string::npos) << type;
      const Json other = Json::parse(outcome.out);
      EXPECT_NEAR(value(other, "polarization"), value(usual, "polarization"),
                  error(other, "polarization"))
          << type;
    }
  }
}

TEST_F(Petsc, FiniteDifferencesConfirmTheJacobians) {
  const std::regex distance(R"(\|\|J\|\|_F = ([^,]+),)");
  for (const std::string command : {"solve", "evolve --times 0.01"}) {
    const std::string report = shell("filapol " + command +
                                     " small_box --set copies=2000 --set capacity=1625 "
                                     "--tolerance 0.1 --no-files -- -snes_test_jacobian")
                                   .err;
    std::vector<double> distances;
    for (std::sregex_iterator at(report.begin(), report.end(), distance), end; at != end; ++at)
      distances.push_back(std::stod((*at)[1]));
    EXPECT_GT(distances.size(), 10) << command;
    EXPECT_THAT(distances, testing::Each(testing::Lt(1e-7))) << command;
  }
}

}  // namespace
}  // namespace filapol::test
