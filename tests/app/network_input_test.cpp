// The names of a declared network, as the program's options and files take them.
#include "support/program.h"
#include "support/random_cases.h"

namespace filapol::test {
namespace {

using NetworkInput = Command;

TEST_F(NetworkInput, ATargetTakesItsNamesAndUnits) {
  folder().write("c.toml",
                 "base = 'pom1_zone'\n[parameters]\nk_off = '1 / dwell'\ndwell = '1 min'");
  const Json found = json(
      "filapol solve c --set 'u_on=60 um/min' --target 'bound.center=4e-8 /nm^2' --adjust dwell "
      "--tolerance 1e-4 --json --no-files");
  EXPECT_THAT(value(found, "bound.center"), RelativelyNear(0.04, 1e-3));
  EXPECT_EQ(found["target"]["adjusted"]["unit"], "s");
  EXPECT_EQ(found["parameters"]["k_off"], 1 / found["parameters"]["dwell"].get<double>());
}

TEST_F(NetworkInput, AComparisonPlotsWhatItsResultsHave) {
  folder().write("p.csv", "strain,k_off (1/min)\nwild,6\nslow,3\n");
  const Json swept = json("filapol sweep pom1_zone --points p.csv --tolerance 1e-3 --json -qo a");
  EXPECT_EQ(swept.at("points").at(1).at("varied").at("k_off"), 0.05);
  must("filapol sweep pom1_clusters --vary k_off=0.1,0.05 --tolerance 1e-3 -qo b");
  const Json both = json("filapol compare a b --plot free.amount:K_OFF --json --no-files");
  EXPECT_EQ(both.at("plots").at(0).at("x"), "k_off");

  expect_refusal("filapol compare a b --plot slow.centre:k_off", {"did you mean slow.center?"});
}

TEST_F(NetworkInput, ThePapersNamesAreNotItsOwn) {
  expect_refusal("filapol solve kip2 --set delta=1", {"unknown key 'delta'", "u_lattice"});
  expect_refusal("filapol optimize kip2 --maximize polarization --free v=0:1",
                 {"unknown observable 'polarization'", "walking.tip"});
  folder().write("f.toml", "base = 'kip2'\n[[data]]\nfile = 'scan.csv'\nkind = 'membrane'");
  expect_refusal("filapol fit f.toml", {"f.toml:4", "needs a state on the membrane"});
}

}  // namespace
}  // namespace filapol::test
