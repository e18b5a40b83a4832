// Every command, on networks of several proteins.
#include <regex>

#include "support/program.h"
#include "support/random_cases.h"

namespace filapol::test {
namespace {

using testing::HasSubstr;
using Proteins = Command;

TEST_F(Proteins, AScanIsTheSumOfOneProteinsStates) {
  const Json found = json(
      "filapol solve scaffold --protein scaffold --scan membrane=0 --tolerance 1e-4 --json -qo a");
  EXPECT_EQ(found["format_version"], 4);
  EXPECT_EQ(found["protein"], "Scaffold");
  EXPECT_THAT(found["scans"]["membrane"]["value"][0].get<double>(),
              RelativelyNear(value(found, "s_bound.center") + value(found, "pair.center"), 2e-4));
  EXPECT_THAT(output("filapol show a"), HasSubstr("Molecules of Scaffold"));
  expect_refusal("filapol solve scaffold --protein GTPas", {"did you mean GTPase?"});
  expect_refusal("filapol solve scaffold --scan filament=0", {"GTPase", "--protein"});
  expect_refusal("filapol simulate scaffold", {"has several proteins", "filapol solve"});
}

TEST_F(Proteins, RanksAndWorkersGiveTheSameNumbers) {
  for (const std::string command :
       {"filapol sweep tea4_pom1 --vary N_Pom1=1e3,1e4 --protein Pom1 --scan membrane=1",
        "filapol evolve tea4_pom1 --protein Pom1 --bleach 2 --times 1,5"}) {
    const std::string whole = command + " --tolerance 1e-3 --json --no-files";
    const char* const list = command.find("sweep") != std::string::npos ? "points" : "frames";
    EXPECT_EQ(json(whole)[list], json("ranks 2 " + whole)[list]) << command;
  }
}

TEST_F(Proteins, ASensitivityIsTheSlopeOfASweep) {
  const Json swept =
      json("filapol sweep tea4_pom1 --vary N_Pom1=4950,5000,5050 --sensitivity --json --no-files");
  const Json& points = swept["points"];
  const double slope =
      std::log(value(points[2], "pom1_bound.center") / value(points[0], "pom1_bound.center")) /
      std::log(5050.0 / 4950);
  EXPECT_NEAR(points[1]["sensitivity"]["pom1_bound.center"]["N_Pom1"].get<double>(), slope, 2e-4);
}

TEST_F(Proteins, AFitFindsARateFromTheSecondProtein) {
  const Json scan = json(
      "filapol solve tea4_pom1 --set k_trans=0.004 --protein Pom1 --scan membrane=0:5:8 "
      "--tolerance 1e-4 --json --no-files")["scans"]["membrane"];
  std::string table = "x,y,error\n";
  for (std::size_t n = 0; n < 8; ++n)
    table += scan["position"][n].dump() + "," + scan["value"][n].dump() + ",0.1\n";
  folder().write("scan.csv", table);
  folder().write("f.toml",
                 "base = 'tea4_pom1'\n[fit]\nk_trans = [1e-4, 1e-2]\n"
                 "[[data]]\nfile = 'scan.csv'\nkind = 'membrane'\nprotein = 'Pom1'");
  const Json fit = json("filapol fit f.toml --starts 1 --tolerance 1e-3 --json -qo out");
  EXPECT_THAT(fit["parameters"]["k_trans"].get<double>(), RelativelyNear(0.004, 1e-2));
  EXPECT_THAT(folder().read("out/fit.toml"), HasSubstr(R"(protein = "Pom1")"));
}

TEST_F(Proteins, PetscAgreesWithTheJacobian) {
  folder().write("c.toml", R"toml(base = "pom1_zone"
    proteins.A = { copies = 2000 }
    states.dimer = { of = ["A", "A"], in = "membrane", D = 0.01 }
    reactions.pairing = { equation = "free + bound <-> dimer", forward = "1 / (9 + dimer)", backward = 1 })toml");
  const std::string report =
      output("filapol solve c.toml --mesh 4x3 --no-files -- -snes_test_jacobian 2>&1");
  const std::regex ratio(R"(\|\|J - Jfd\|\|_F/\|\|J\|\|_F = ([-+.e0-9]+))");
  const std::vector<std::string> ratios{
      std::sregex_token_iterator(report.begin(), report.end(), ratio, 1), {}};
  ASSERT_FALSE(ratios.empty());
  for (const std::string& found : ratios) EXPECT_LT(std::stod(found), 1e-5);
}

TEST_F(Proteins, Format4StillOpens) {
  take_fixtures(4);
  EXPECT_THAT(output("filapol show proteins.h5"), HasSubstr("3000 GTPase and 600 Scaffold"));
  const Json stored = json("filapol show --json proteins.h5");
  const Json next = json(
      "filapol evolve scaffold --initial proteins.h5 --times 0 --tolerance 1e-2 --json --no-files");
  EXPECT_THAT(value(next, "pair.amount"), RelativelyNear(value(stored, "pair.amount"), 2e-2));
}

}  // namespace
}  // namespace filapol::test
