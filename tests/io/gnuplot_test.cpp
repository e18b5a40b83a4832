#include "io/report/gnuplot.h"

#include <gmock/gmock.h>

#include "io/report/drawing.h"
#include "io/report/graph_layout.h"
#include "io/report/typesetting.h"
#include "support/files.h"
#include "system/subprocess.h"

namespace filapol::test {
namespace {

Warnings draw(const Scratch& folder, const Figure& figure) {
  Warnings warnings;
  draw_figures(
      folder.path(),
      [&] {
        return std::vector<Gallery>{{"", {figure}}};
      },
      warnings);
  return warnings;
}

TEST(Gnuplot, TextIsDrawnAndNeverRun) {
  const std::string text = "`touch pwned` ' \" @x {a^b} <i>\nsystem 'touch pwned'";
  const Figure figure{"a", text, text, {text}, {text}, {{text, Stroke::solid, 0, {1, 2}, {3, 4}}}};
  const Scratch folder;
  EXPECT_THAT(draw(folder, figure), testing::IsEmpty());
  EXPECT_THAT(folder.list(), testing::Not(testing::Contains("pwned")));
  EXPECT_THAT(folder.read("figure-a.svg"), testing::HasSubstr("`touch pwned` ' \" @x {a^b} &lt;i"));
}

TEST(Gnuplot, TextCannotMakeTheSvgIllFormed) {
  const std::string text = "a]]>b <![CDATA[ <!-- &";
  const Figure figure{"a",
                      text,
                      text,
                      {text},
                      {.label = text, .names = {text}},
                      {{text, Stroke::dots, 0, {1}, {1}}}};
  const Scratch folder;
  draw(folder, figure);
  const ProgramOutcome parsed =
      Subprocess({"/usr/bin/python3", "-c", "import xml.dom.minidom as x; x.parse('figure-a.svg')"},
                 folder.path())
          .wait(std::chrono::minutes(1));
  EXPECT_EQ(parsed.end, ProgramOutcome::End::succeeded) << parsed.output;
}

TEST(Gnuplot, OnlyALetterWithCapitalsGetsASubscript) {
  const std::string script =
      gnuplot_script({.x = {"u_BF, s_bound k_On Kip2_OE"}, .bars = {{"a", 1}}});
  EXPECT_THAT(script, testing::HasSubstr(R"('u_{BF}, s\_bound k\_On Kip2\_OE')"));
}

TEST(Typesetting, BreaksBetweenTheWordsOfANameAndCutsOnlyTheMiddleOfTheLastLine) {
  EXPECT_THAT(in_lines("rate_of_phosphorylation (1/s)", 130, 3),
              testing::ElementsAre("rate_of_", "phosphorylation", "(1/s)"));
  const Lines cut = in_lines("µ" + std::string(500, 'x') + "µµµ7", 100, 2);
  ASSERT_EQ(cut.size(), 2);
  EXPECT_THAT(cut[1], testing::AllOf(testing::HasSubstr("x…"), testing::EndsWith("µµµ7")));
  EXPECT_LE(width_of(cut), 100);
}

TEST(GraphLayout, NoTextHidesAnotherInATenStateRingWithParallelSteps) {
  Graph graph;
  for (std::size_t n = 0; n < 10; ++n) {
    graph.nodes.push_back({{"phosphorylated_form", "membrane, 10%"}, int(n % 3)});
    graph.edges.push_back({{"autophosphorylation", "1.23e-4 /s"}, n, (n + 1) % 10, true});
  }
  graph.edges.insert(graph.edges.end(), 2, graph.edges.front());
  const Diagram diagram = lay_out(graph);
  ASSERT_EQ(diagram.boxes.size(), 22);
  for (std::size_t n = 0; n < diagram.boxes.size(); ++n) {
    const Diagram::Box& a = diagram.boxes[n];
    EXPECT_LE(std::abs(2 * a.centre.x - diagram.width) + a.width, diagram.width) << n;
    for (const Diagram::Box& b : std::span(diagram.boxes).first(n)) {
      EXPECT_TRUE(2 * std::abs(a.centre.x - b.centre.x) >= a.width + b.width ||
                  2 * std::abs(a.centre.y - b.centre.y) >= a.height + b.height)
          << n;
    }
  }
}

TEST(Gnuplot, FiguresThatCannotBeMadeBecomeAWarning) {
  const Scratch folder;
  Warnings warnings;
  draw_figures(
      folder.path(), []() -> std::vector<Gallery> { throw std::out_of_range("no such curve"); },
      warnings);
  ASSERT_EQ(warnings.size(), 1);
  EXPECT_THAT(warnings[0].message, testing::HasSubstr("no such curve"));
}

TEST(Gnuplot, AProgramThatHangsIsEnded) {
  EXPECT_EQ(Subprocess({"sleep", "1000"}, ".").wait(std::chrono::milliseconds(20)).end,
            ProgramOutcome::End::timed_out);
}

}  // namespace
}  // namespace filapol::test
