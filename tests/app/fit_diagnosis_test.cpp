// What a colleague would notice in the data, the result says.
#include <random>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/program.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

using Curve = std::vector<std::pair<double, double>>;

constexpr const char* bleach = "kind = 'recovery'\nbleach = 2.75\n";

/// The cytosol is well mixed, which is quick.
class Diagnosis : public Command {
 protected:
  /// For k_MB = 0.06, with five frames before the bleach. It ends at 1, as if over the whole cell.
  Curve normalised_recovery() {
    const Json run = json(
        "filapol evolve pom1 --set D_B=inf --set k_MB=0.06 --bleach 2.75 --json --no-files --times "
        "0,1,2,3,4,6,8,10,12,15,18,21,25,30,35,40,50,60,70,80,100,1e5");
    half_time_ = run["derived"]["half_time"]["value"];
    final_recovery_ = value(run, "recovery");
    Curve curve{{-5, 1}, {-4, 1}, {-3, 1}, {-2, 1}, {-1, 1}};
    for (const Json& frame : run["frames"])
      curve.emplace_back(frame["time"], value(frame, "recovery") / final_recovery_);
    curve.pop_back();
    return curve;
  }

  /// In counts, from a bleach that is 70% deep.
  Curve raw_recovery(double mobile) {
    Curve curve = normalised_recovery();
    for (auto& [time, value] : curve)
      value = time < 0 ? 1000 : 300 + 700 * mobile * final_recovery_ * value;
    return curve;
  }

  /// With a peak of 1.
  Curve scan(const std::string& of, const std::string& compartment, const std::string& range) {
    const Json seen =
        json(fmt::format("filapol solve {} --set D_B=inf --blur 0.2 --scan {}={} --json --no-files",
                         of, compartment, range))["scans"][compartment];
    const std::vector<double> values = seen["value"];
    Curve curve;
    for (const double value : values)
      curve.emplace_back(seen["position"][curve.size()], value / std::ranges::max(values));
    return curve;
  }

  /// `error` is the third column, if any.
  void write(const Curve& curve, double noise, const std::string& error = {}) {
    std::mt19937_64 random(1);
    std::string table = error.empty() ? "x,y\n" : "x,y,se\n";
    for (const auto& [x, y] : curve)
      table +=
          fmt::format("{},{},{}\n", x, y + std::normal_distribution(0.0, noise)(random), error);
    folder().write("t.csv", table);
  }

  Json fit(const std::string& keys, const std::string& options = "--no-files",
           const std::string& head = "base = 'pom1'\n[fit]\nk_MB = [0.001, 10]") {
    folder().write("f.toml", fmt::format("{}\n[[data]]\nfile = 't.csv'\n{}\n", head, keys));
    return json("filapol fit f.toml --set D_B=inf --starts 1 --threads 1 --tolerance 1e-3 --json " +
                options);
  }

  static std::vector<std::string> codes_of(const Json& summary) {
    std::vector<std::string> codes;
    for (const Json& warning : summary["warnings"]) codes.push_back(warning["code"]);
    return codes;
  }

  double half_time_{}, final_recovery_{};
};

TEST_F(Diagnosis, AnImmobileFractionIsNamedAndAllowedFor) {
  write(raw_recovery(0.7), 1);
  const Json summary = fit(bleach, "-o out");
  const Json& data = summary["fit"]["data"][0];
  EXPECT_NEAR(summary["parameters"]["k_MB"], 0.06, 0.001);
  EXPECT_NEAR(data["mobile_fraction"]["value"], 0.7, 0.005);
  EXPECT_NEAR(data["half_time"]["value"], half_time_, 3 * data["half_time"]["error"].get<double>());
  EXPECT_LT(data["half_time"]["error"], 0.01 * half_time_);
  EXPECT_THAT(codes_of(summary), ElementsAre("immobile_fraction"));
  EXPECT_THAT(summary["warnings"][0]["message"], HasSubstr("immobile fraction of 30%"));
  EXPECT_THAT(folder().read("out/figure-data-1.dat"),
              testing::ContainsRegex("# model\n# x y\n-5 (0.99|1.00|1\n)"));
  EXPECT_THAT(output("filapol show out"),
              AllOf(HasSubstr("half time"), HasSubstr("mobile fraction")));

  write(raw_recovery(1), 1);
  const Json mobile = fit(bleach);
  EXPECT_THAT(codes_of(mobile), IsEmpty());
  EXPECT_EQ(mobile["fit"]["data"][0]["mobile_fraction"]["value"], 1);
}

TEST_F(Diagnosis, ACurveThatEndsTooSoonCannotRuleOneOut) {
  Curve curve = raw_recovery(1);
  curve.resize(12);
  write(curve, 10);
  EXPECT_THAT(codes_of(fit(bleach)), testing::Contains("mobility_assumed"));
  EXPECT_THAT(codes_of(fit(std::string(bleach) + "mobile_fraction = 1")), IsEmpty());
}

TEST_F(Diagnosis, ACurveFromEasyFrapGivesItsRate) {
  Curve curve = normalised_recovery();
  write(curve, 0.001);
  EXPECT_THAT(fit(bleach)["warnings"][0]["message"], HasSubstr("add normalised = "));
  const auto expect_rate = [&](const char* how) {
    const Json summary = fit(fmt::format("{}normalised = '{}'", bleach, how));
    EXPECT_NEAR(summary["parameters"]["k_MB"], 0.06, 0.0005) << how;
    EXPECT_THAT(codes_of(summary), IsEmpty()) << how;
  };
  expect_rate("full scale");
  curve.erase(curve.begin(), curve.begin() + 5);
  for (auto& [time, value] : curve) value = 0.3 + 0.7 * value;
  write(curve, 0.001);
  expect_rate("double");
}

TEST_F(Diagnosis, ADarkFrameIsNamedByItsRow) {
  Curve curve = raw_recovery(1);
  curve[5].second = 0;
  write(curve, 5);
  EXPECT_THAT(fit(bleach)["warnings"].dump(), HasSubstr("t.csv:7: this row is an outlier"));
}

TEST_F(Diagnosis, AReversedScanIsNamedFirstAndFlipMendsIt) {
  const std::string head = "base = 'tea1'\n[fit]\nv_F = [0.01, 5]";
  const std::string keys = "kind = 'filament'\nblur = 0.2\nshift = 'fit'\n";
  Curve curve = scan("tea1", "filament", "-0.5:4:46");
  for (auto& [position, value] : curve) position = 4 - position;
  write(curve, 0.002);
  EXPECT_EQ(codes_of(fit(keys, "--no-files", head)).at(0), "scan_reversed");
  const Json flipped = fit(keys + "flip = true", "--no-files", head);
  EXPECT_NEAR(flipped["parameters"]["v_F"], 0.05, 0.001);
  EXPECT_NEAR(flipped["fit"]["data"][0]["shift"]["value"], 0.5, 0.005);
}

TEST_F(Diagnosis, ErrorsThatAreFarTooLargeAreNamed) {
  const Curve curve = scan("pom1", "membrane", "-4:4:41");
  write(curve, 0.01, "0.1");
  EXPECT_THAT(codes_of(fit("kind = 'membrane'\nblur = 0.2")), ElementsAre("errors_too_large"));
  write(curve, 0.01, "0.01");
  EXPECT_THAT(codes_of(fit("kind = 'membrane'\nblur = 0.2")), IsEmpty());
}

// The meshes of two points far apart on the ridge differ by more than a gain that is worth a move.
TEST_F(Diagnosis, AFlatRidgeHasNoBetterOptimum) {
  write(scan("pom1", "membrane", "-4:4:41"), 0.003, "0.003");
  const Json summary = fit("kind = 'membrane'\nblur = 0.2", "--no-files",
                           "base = 'pom1'\n[fit]\nD_M = [0.001, 10]\nk_MB = [0.001, 10]");
  EXPECT_THAT(codes_of(summary), testing::Each(testing::AnyOf("not_determined", "on_bound")));
  EXPECT_EQ(summary["fit"]["search"]["gain_by_profiling"], 0);
}

TEST_F(Diagnosis, TheBestCaseIsOneThatWasFitted) {
  write(scan("pom1 --set k_MB=0.3", "membrane", "-4:4:41"), 0.003, "0.003");
  const Json summary =
      fit("kind = 'membrane'\nblur = 0.2\nname = 'mutant'\nparameters = { k_MB = [0.001, 10] }",
          "-o out", "base = 'pom1'");
  EXPECT_NEAR(summary["parameters"]["k_MB"], 0.3, 0.01);
  EXPECT_EQ(summary["fit"]["predictions_for"], "mutant");
  EXPECT_EQ(json("filapol solve out/best.toml --json --no-files")["parameters"],
            summary["parameters"]);
  EXPECT_EQ(folder().read("out/best-1.toml"), folder().read("out/best.toml"));
}

}  // namespace
}  // namespace filapol::test
