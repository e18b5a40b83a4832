// The files, the text and the figures of a declared network.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/program.h"
#include "text/strings.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

/// A solid rod without a filament. Its names are those of columns and figures.
constexpr const char* awkward_network = R"(title = "<b>Kinase & co</b>"
shape = "rod"
[parameters]
R = 1
L = 2
k = 0.5
[states]
s_free = { in = "bulk", D = 1 }
error = { in = "bulk", D = 2 }
x = { in = "membrane", D = 0.2 }
pom1_Slow = { in = "membrane", D = 0.1 }
[reactions]
binding = { equation = "s_free <-> x", forward = 1, backward = 0.2, zone = { within = 0.5 } }
release = { equation = "error <-> x", forward = "k / 20.085536923187668", backward = "k", drive = -3 }
reset = { equation = "error <-> s_free", forward = 2, backward = "balanced" }
ageing = { equation = "x <-> pom1_Slow", forward = 0.3, backward = 0.4 }
[observables]
time = "x.amount / binding.flux"
membrane = "x.amount + pom1_Slow.amount"
)";

constexpr const char* two_states = R"([parameters]
R = 1
L = 1
[states]
a = { in = "bulk", D = 1 }
b = { in = "bulk", D = 1 }
[reactions]
pump = { equation = "a -> b", forward = 2, drive = 5 }
back = { equation = "a <-> b", forward = 1, backward = 3 }
)";

class NetworkResult : public Command {
 protected:
  void SetUp() override { folder().write("net.toml", awkward_network); }

  [[nodiscard]] Json summary_in(const std::string& result) const {
    return Json::parse(folder().read(result + "/summary.json"));
  }

  /// The columns of a table of numbers.
  [[nodiscard]] Named<std::vector<double>> columns_of(const std::string& file) const {
    Named<std::vector<double>> columns;
    const std::string text = folder().read(file);
    for (const std::string_view line : split(trimmed(text), '\n')) {
      const bool is_header = columns.empty();
      for (std::size_t n = 0; const std::string_view cell : split(line, ',')) {
        if (is_header)
          columns.emplace_back(cell, std::vector<double>{});
        else
          columns[columns.names().at(n++)].push_back(std::stod(std::string(cell)));
      }
    }
    return columns;
  }
};

TEST_F(NetworkResult, ShowRepeatsTheRunAndTheFilesHoldEachState) {
  const std::string text = output("filapol solve net.toml --tolerance 1e-3 -o out");
  EXPECT_EQ(output("filapol show out") + "\nSaved in out\n", text);
  EXPECT_THAT(text, ContainsRegex("binding +s_free <-> x +1 µm/s +0.2 /s +within 0.5 µm"));
  const Json summary = summary_in("out");
  EXPECT_EQ(summary["format_version"], 3);
  EXPECT_EQ(summary["network"]["states"]["x"]["in"], "membrane");

  const Json file = python("read_states.py", "out/result.h5");
  EXPECT_FALSE(file.contains("filament"));
  EXPECT_THAT(folder().list("out"), Not(Contains("filament.csv")));
  const auto membrane = columns_of("out/membrane.csv");
  EXPECT_EQ(Json(membrane.at("x.density")), file["states/x"]);
  EXPECT_EQ(Json(membrane.at("pom1_Slow")), file["states/pom1_Slow"]);
  EXPECT_NEAR(membrane.at("pom1_Slow").back(), value(summary, "pom1_Slow.far"),
              membrane.at("pom1_Slow_error").back() + error(summary, "pom1_Slow.far"));

  // The means over the cross-section, averaged along z in turn, are the mean of the state.
  const auto bulk = columns_of("out/bulk.csv");
  const std::vector<double>& z = bulk.at("z");
  const std::vector<double>& b = bulk.at("error.density");
  double mean = 0;
  for (std::size_t n = 1; n < z.size(); ++n)
    mean += (z[n] - z[n - 1]) * (b[n] + b[n - 1]) / 2 / z.back();
  EXPECT_NEAR(mean, value(summary, "error.mean"), 1e-3 * mean);
  EXPECT_THAT(folder().read("out/reactions.csv"),
              HasSubstr(fmt::format("-3,{},", value(summary, "release.flux"))));

  const Json seen = python("read_with_paraview.py", "xdmf2 out/result.xmf");
  EXPECT_FALSE(seen.contains("filament"));
  EXPECT_EQ(seen["bulk"]["arrays"]["error.density"], file["states/error"]);
  EXPECT_EQ(seen["membrane"]["arrays"]["pom1_Slow"], file["states/pom1_Slow"]);

  const std::string page = folder().read("out/report.html");
  EXPECT_THAT(page, AllOf(HasSubstr("&lt;b&gt;Kinase &amp; co"), Not(HasSubstr("<b>Kinase")),
                          HasSubstr("s_free &lt;-&gt; x"), Not(HasSubstr("No picture"))));
  EXPECT_THAT(folder().read("out/figure-network.svg"), HasSubstr(">pom1_Slow<"));
  // The slow state is a dead end, so only the three reactions of the cycle have a net flux.
  const std::string script = folder().read("out/figure-network.gp");
  EXPECT_EQ(std::ranges::count_if(split(script, '\n'),
                                  [](auto line) { return line.starts_with("set arrow"); }),
            3);
}

TEST_F(NetworkResult, AnArrowPointsAlongTheNetFlux) {
  // In the diagram of two states, the first is on the left. `back` carries the protein to it.
  folder().write("two.toml", two_states);
  must("filapol solve two.toml -o out");
  std::vector<bool> points_right;
  const std::string script = folder().read("out/figure-network.gp");
  for (const std::string_view line : split(script, '\n')) {
    const std::vector<std::string_view> words = split(line, ' ');
    if (line.starts_with("set arrow"))
      points_right.push_back(std::stod(std::string(words.at(6))) >
                             std::stod(std::string(words.at(3))));
  }
  EXPECT_THAT(points_right, testing::ElementsAre(true, false));
  // Half of the protein is in each state, so the pump turns once a second.
  EXPECT_THAT(folder().read("out/figure-free-energy.dat"),
              ContainsRegex("\n(5|5\\.0000[0-9]*|4\\.9999[0-9]*) .*# pump"));
  EXPECT_EQ(python("read_with_paraview.py", "xdmf2 out/result.xmf")["bulk"]["bounds"],
            Json({0, 1, 0, 1, 0, 0}));
}

TEST_F(NetworkResult, FramesKeepTheirStatesAndAnotherRunGoesOnFromThem) {
  const Json first = json("filapol evolve net.toml --times 1,2 --tolerance 1e-3 --json -o out");
  EXPECT_THAT(folder().read("out/evolution.csv"), StartsWith("time,time_,time_error,"));
  EXPECT_THAT(folder().list("out"),
              AllOf(Contains("figure-membrane.svg"), Contains("figure-membrane_.svg")));
  EXPECT_EQ(python("read_states.py", "out/result.h5 fields/1"),
            python("read_states.py", "out/result.h5"));
  const Json next =
      json("filapol evolve net.toml --initial out --times 0 --tolerance 1e-3 --json --no-files");
  for (const char* name : {"error.amount", "pom1_Slow.amount"})
    EXPECT_NEAR(value(next, name), value(first, name), 1e-2 * value(first, name)) << name;
}

TEST_F(NetworkResult, StatesThatAKnockoutLeavesEmptyStayExactlyEmpty) {
  folder().write("knockout.toml", R"(base = "pom1_zone"
[states]
free2 = { in = "bulk", D = 1 }
bound2 = { in = "membrane", D = 0.1 }
[reactions]
knocked_out = { equation = "free -> bound2", forward = 0 }
release2 = { equation = "bound2 <-> free2", forward = 1, backward = 0.3 }
recycling = { equation = "free2 -> bound", forward = 1 }
)");
  const Json course = json("filapol evolve knockout.toml --times 0.5,5,50 --json --no-files");
  EXPECT_EQ(value(course, "bound2.amount"), 0);
}

TEST_F(NetworkResult, ABulkThatIsSharedOutIsStoredWhole) {
  folder().write("two.toml", replace_all(two_states, "drive = 5", "zone = { gaussian = 0.5 }"));
  must("filapol solve two.toml --mesh 301x170 -o one");
  const Json shared = json("ranks 2 filapol solve two.toml --mesh 301x170 --json -o two");
  EXPECT_GT(shared["mesh"]["iterations"], 1) << "only a mesh that multigrid solves is shared out";
  EXPECT_LE(python("compare_bulks.py", "one/result.h5 two/result.h5"), 1e-9);
  EXPECT_THAT(folder().read("two/bulk.csv"), StartsWith("z,density,error,a,a_error,b,b_error"));
}

TEST_F(NetworkResult, ResumingSaysHowTheNetworkDiffers) {
  const std::string sweep = " --vary L=1,2 --tolerance 1e-3 --threads 1 -o out";
  must("filapol sweep net.toml" + sweep);
  must("filapol sweep net.toml --resume" + sweep);
  folder().write("faster.toml", replace_all(awkward_network, "forward = 0.3", "forward = 0.6"));
  expect_refusal("filapol sweep faster.toml --resume" + sweep,
                 {"the reaction ageing has forward = 0.3, not 0.6"});
  expect_refusal("filapol sweep baseline --resume" + sweep, {"declares a network"});
}

TEST_F(NetworkResult, Format3StillOpens) {
  take_fixtures(3);
  EXPECT_THAT(output("filapol show network.h5"), ContainsRegex("ageing +x <-> pom1_Slow +0.3 /s"));
  const Json stored = json("filapol show --json network.h5");
  const Json next = json(
      "filapol evolve net.toml --initial network.h5 --times 0 --tolerance 1e-3 --json --no-files");
  EXPECT_NEAR(value(next, "x.amount"), value(stored, "x.amount"), 2e-2 * value(stored, "x.amount"));
}

}  // namespace
}  // namespace filapol::test
