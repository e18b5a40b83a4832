#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/program.h"
#include "text/strings.h"

namespace filapol::test {
namespace {

class ResultFiles : public Command {
 protected:
  /// Neither the mesh nor the cell is square, so a swap of the axes cannot hide.
  Json solve_oblong() {
    return json("filapol solve small_box --set L=2 --mesh 12x7 --json -o out");
  }
};

TEST_F(ResultFiles, H5pyReadsTheFieldsTheRightWayRound) {
  const Json summary = solve_oblong();
  const Json file = python("read_with_h5py.py", "out/result.h5");
  EXPECT_EQ(file["format_version"], 1);
  EXPECT_EQ(file["shape"], Json({13, 8}));
  EXPECT_EQ(file["unit"], "1/µm³");
  EXPECT_EQ(Json({file["s"].front(), file["s"].back(), file["z"].front(), file["z"].back()}),
            Json({0.1, 0.6, 0, 2}));
  EXPECT_EQ(file["polarization"]["value"], value(summary, "polarization"));
  EXPECT_EQ(file["polarization"]["error"], error(summary, "polarization"));
  EXPECT_DOUBLE_EQ(file["filament"][0], value(summary, "filament_tip_density"));
  EXPECT_DOUBLE_EQ(file["membrane"][0], value(summary, "membrane_center_density"));
  // The cytosol is fed at the membrane, and drained by the filament's far end.
  EXPECT_GT(file["bulk"][7], file["bulk"][12 * 8 + 7]);
  EXPECT_GT(file["bulk"][12 * 8 + 7], file["bulk"][12 * 8]);

  folder().write("again.toml", file["case"].get<std::string>());
  EXPECT_EQ(json("filapol solve again.toml --mesh 12x7 --json")["observables"],
            summary["observables"]);
}

TEST_F(ResultFiles, BothOfParaViewsReadersPlaceEveryValue) {
  solve_oblong();
  const Json file = python("read_with_h5py.py", "out/result.h5");
  must("mv out moved");
  for (const std::string reader : {"xdmf2", "xdmf3"}) {
    SCOPED_TRACE(reader);
    const Json seen = python("read_with_paraview.py", reader + " moved/result.xmf");
    EXPECT_EQ(seen["bulk"]["bounds"], Json({0.1, 0.6, 0, 2, 0, 0}));
    EXPECT_EQ(seen["filament"]["bounds"], Json({0.1, 0.1, 0, 2, 0, 0}));
    EXPECT_EQ(seen["membrane"]["bounds"], Json({0.1, 0.6, 0, 0, 0, 0}));
    EXPECT_EQ(seen["filament"]["cells"], 12);
    for (const char* name : {"bulk", "filament", "membrane"}) {
      EXPECT_EQ(seen[name]["density"], file[name]) << name;
    }
    EXPECT_EQ(seen["bulk"]["points"][5 * 8 + 3], Json({file["s"][3], file["z"][5], 0}));
  }
}

TEST_F(ResultFiles, ProfilesAreInCsvAtFullPrecision) {
  solve_oblong();
  const Json file = python("read_with_h5py.py", "out/result.h5");
  const std::string text = folder().read("out/membrane.csv");
  const std::vector<std::string_view> lines = split(trimmed(text), '\n');
  ASSERT_EQ(lines.size(), 9);
  EXPECT_EQ(lines[0], "s,density,error");
  EXPECT_THAT(std::string(lines[4]),
              testing::StartsWith(fmt::format("{},{},", file["s"][3].get<double>(),
                                              file["membrane"][3].get<double>())));
}

TEST_F(ResultFiles, ARodsMembraneGoesOnAlongItsSide) {
  const Json summary = json("filapol solve small_box --set shape=rod --mesh 12x7 --json -o out");
  EXPECT_EQ(summary["shape"], "rod");
  const Json file = python("read_with_h5py.py", "out/result.h5");
  EXPECT_EQ(file["format_version"], 2);
  ASSERT_EQ(file["membrane"].size(), 8 + 12);
  EXPECT_DOUBLE_EQ(file["membrane"].back(), summary["derived"]["membrane_far_density"]["value"]);
  EXPECT_THAT(folder().read("out/membrane.csv"), testing::StartsWith("x,density,error"));
  const Json seen = python("read_with_paraview.py", "xdmf3 out/result.xmf")["membrane"];
  EXPECT_EQ(seen["density"], file["membrane"]);
  EXPECT_EQ(seen["points"][7 + 5], Json({file["s"].back(), file["z"][5], 0}));

  folder().write("again.toml", file["case"].get<std::string>());
  EXPECT_EQ(json("filapol solve again.toml --mesh 12x7 --json")["observables"],
            summary["observables"]);
}

class Format1 : public Command {
 protected:
  void SetUp() override { take_fixtures(1); }
};

TEST_F(Format1, EveryKindOfResultStillOpens) {
  for (const auto& [name, text] : {std::pair{"solve", "polarization +4.8"},
                                   {"crowded", "capacity +0.535"},
                                   {"target", "needs v_F = 0.330"},
                                   {"simulate", "z-score"},
                                   {"sweep", "Point 2: .*negative"},
                                   {"evolve", "Half time"},
                                   {"optimize", "What limits the optimum"},
                                   {"uncertainty", "central cell"},
                                   {"compare", "What differs"},
                                   {"converge", "Extrapolation"}}) {
    EXPECT_THAT(output(fmt::format("filapol show {}.h5", name)), testing::ContainsRegex(text));
  }
  const Json stored = json("filapol show --json evolve.h5");
  const Json continued = json("filapol evolve small_box --initial evolve.h5 --times 0 --json");
  EXPECT_NEAR(value(continued, "polarization"), value(stored["frames"][1], "polarization"), 1e-2);
}

TEST_F(Format1, UnfinishedRunsStillResume) {
  const Json sweep = json(
      "filapol sweep small_box --vary D_B=1:100:60:log --tolerance 1e-11 --json --resume -o "
      "unfinished-sweep");
  EXPECT_EQ(sweep["points"].size(), 60);
  EXPECT_EQ(sweep["points"][0]["parameters"]["D_B"], 1);
  const Json walk = json(
      "filapol simulate small_box --duration 2e5 --bins 4 --walkers 64 --json --resume -o "
      "unfinished-walk");
  EXPECT_NEAR(value(walk, "polarization"), 4.828286, 4 * error(walk, "polarization"));
}

// Both were begun with defaults that a new run would choose otherwise.
TEST_F(Format1, AnUnfinishedRunKeepsItsDefaults) {
  const Json bleach =
      json("filapol evolve small_box --bleach 0.12 --json --resume -o unfinished-bleach");
  ASSERT_EQ(bleach["frames"].size(), 25);
  EXPECT_DOUBLE_EQ(bleach["frames"][1]["time"], 2 * bleach["frames"][0]["time"].get<double>());
  const Json sweep = json(
      "filapol sweep small_box --set copies=100 --vary capacity=1625,inf "
      "--vary D_B=1:2:10 --json --resume -o unfinished-crowding");
  EXPECT_EQ(sweep["points"].size(), 20);
  EXPECT_EQ(sweep["settings"]["tolerance"], 1e-6);
}

class Format2 : public Command {
 protected:
  void SetUp() override { take_fixtures(2); }
};

TEST_F(Format2, ARodStillOpensAndResumes) {
  EXPECT_THAT(output("filapol show solve.h5"),
              testing::AllOf(testing::HasSubstr("is a rod"), testing::HasSubstr("Scan of the")));
  const Json stored = json("filapol show --json solve.h5");
  const std::string evolve = "filapol evolve small_box --set shape=rod --json ";
  EXPECT_NEAR(value(json(evolve + "--initial solve.h5 --times 0"), "fraction_membrane"),
              value(stored, "fraction_membrane"), 1e-2);
  const std::string bleach = evolve + "--bleach 1 --half --times 0.1,1 --tolerance 1e-2 ";
  EXPECT_NEAR(value(json(bleach + "--resume -o unfinished-bleach"), "recovery"),
              value(json(bleach + "--no-files"), "recovery"), 1e-2);
}

TEST_F(Format2, AFitStillOpensAndResumes) {
  EXPECT_THAT(output("filapol show fit.h5"), testing::ContainsRegex("k_MB +0.221 .* determined"));
  const Outcome resumed =
      shell("filapol fit fit.toml --starts 40 --json --resume -o unfinished-fit");
  EXPECT_THAT(resumed.err, testing::HasSubstr("Resuming"));
  EXPECT_NEAR(Json::parse(resumed.out)["parameters"]["k_MB"],
              json("filapol show fit.h5 --json")["parameters"]["k_MB"], 1e-4);
}

using Format3 = Command;

TEST_F(Format3, ACheckpointNamesItsSpool) {
  take_fixtures(3);
  const std::string sweep =
      "filapol sweep small_box --vary D_B=1:100:60:log --tolerance 1e-11 --json ";
  const Outcome resumed = shell(sweep + "--resume -o unfinished-sweep");
  EXPECT_THAT(resumed.err, testing::HasSubstr("Resuming"));
  const Json points = Json::parse(resumed.out)["points"];
  ASSERT_EQ(points.size(), 60);
  EXPECT_EQ(points[0]["parameters"]["D_B"], 1);
  EXPECT_EQ(output("ls -d unfinished-sweep/.filapol*"), "unfinished-sweep/.filapol-files\n");
}

using Format4 = Command;

TEST_F(Format4, AWalkGoesOnWithAllItsControls) {
  take_fixtures(4);
  const std::string walk =
      "filapol simulate small_box --duration 4e4 --bins 1 --walkers 64 --json ";
  const Outcome resumed = shell(walk + "--resume -o unfinished-walk");
  EXPECT_THAT(resumed.err, testing::HasSubstr("Resuming"));
  EXPECT_NEAR(value(Json::parse(resumed.out), "polarization"),
              value(json(walk + "--no-files"), "polarization"), 1e-9);
}

using Format5 = Command;

TEST_F(Format5, ACheckpointNamesItsLostPoints) {
  take_fixtures(5);
  const std::string sweep =
      "filapol sweep small_box --vary D_B=1:100:30:log --tolerance 1e-11 --json ";
  const Outcome resumed = shell(sweep + "--resume -o unfinished-sweep");
  EXPECT_THAT(resumed.err, testing::HasSubstr("Resuming"));
  const Json points = Json::parse(resumed.out)["points"];
  ASSERT_EQ(points.size(), 30);
  for (std::size_t n = 0; n < points.size(); ++n) {
    EXPECT_NE(points[n]["status"], "failed");
    EXPECT_NEAR(points[n]["parameters"]["D_B"], std::pow(100, double(n) / 29), 1e-9);
  }
}

using Format6 = Command;

TEST_F(Format6, EachKindOfStateResumesToTheResultOfAnUnbrokenRun) {
  take_fixtures(2);  // for its fit file
  must("rm -r unfinished-*");
  take_fixtures(6);
  for (const auto& [folder, command] :
       {std::pair{"sweep", "sweep small_box --vary D_B=1:100:30:log --tolerance 1e-11"},
        {"fit", "fit fit.toml --starts 40"},
        {"evolution", "evolve small_box --until 1 --frames 60 --tolerance 1e-2"},
        {"walk", "simulate small_box --walkers 64 --bins 1 --duration 4e4"}}) {
    const Outcome resumed =
        shell(fmt::format("filapol {} --json --resume -o unfinished-{}", command, folder));
    EXPECT_THAT(resumed.err, testing::HasSubstr("Resuming")) << folder;
    const auto last_state = [](const Json& summary) {
      return summary.contains("points") ? summary["points"].back() : summary;
    };
    const Json found = last_state(Json::parse(resumed.out));
    const Json unbroken = last_state(json(fmt::format("filapol {} --json --no-files", command)));
    EXPECT_NEAR(value(found, "polarization"), value(unbroken, "polarization"),
                error(found, "polarization") + error(unbroken, "polarization"))
        << folder;
  }
}

}  // namespace
}  // namespace filapol::test
