#include "io/input/points_table.h"

#include <gmock/gmock.h>

#include "io/input/headings.h"
#include "io/input/input_table.h"
#include "support/files.h"

namespace filapol::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

SweepAxis parse(const std::string& bytes, std::string* warned = nullptr) {
  const Scratch folder;
  folder.write("t.csv", bytes);
  QuantityReader quantities;
  Warnings warnings;
  SweepAxis axis = load_points(folder / "t.csv", *Network::paper(), quantities, warnings);
  for (const auto& [code, message] : warned != nullptr ? warnings : Warnings{})
    warned->append(code).append(" ").append(message);
  return axis;
}

std::string warnings_of(const std::string& bytes) {
  std::string warned;
  parse(bytes, &warned);
  return warned;
}

TEST(PointsTable, EveryDialectGivesTheCleanFilesPoints) {
  for (const char* text :
       {"name,D_B,r\nwild,1500,0.0125\nslow,0.5,0.02\n",
        "\xEF\xBB\xBFname,D_B,r\r\nwild,1500,0.0125\r\nslow,0.5,0.02",
        "name;D_B;r\nwild;1500;0,0125\nslow;0,5;0,02\n",
        "sep=;\nname;D_B;r;;\nwild;1,5E+03;0,0125;;\n;;;;\nslow;0,5;0,02;;\n",
        "name\td_b\tr\nwild\t1500\t0.0125\nslow\t.5\t0.02\n",
        "D_B, second try\n\n name , D_B , r \n wild , 1500 , 0.0125\n\n slow,0.5 ,0.02\n",
        "# notes\n\"name\",\"D_B\",\"r\"\n\"wild\",\"1500\",\"0,0125\"\nslow,\"0,5\",\"0,02\"\n",
        "name,D_B (\xB5m\xB2/s),r [nm]\nwild,1500,12.5\nslow,0.5,0.02 um\n",
        "name,D B (\u039CM²/S),r (NM)\nwild,1500,12.5\nslow,0.5,20\n",
        "name,D_B,r\n,µm²/s,[nm]\nwild,1500,12.5\nslow,0.5,20\n",
        "name,D_B (µm²/s),r\nwild,1500,0.0125\nslow,0.5,0.02 \xB5m\n",
        "name,D_B_um2_s,r_nm\nwild,1500,12.5\nslow,0.5,20\n",
        "name,D_B..um2.s.,r nm\nwild,1 500,12.5\nslow,1/2,20\n",
        "name,D_B_cm2_per_s,r (nm) measured\nwild,1.5d-5,12.5\nslow,5e-9,20\n",
        "name,D_B / cm^2 s^-1,r in nm\nwild,1.5e-5,12.5\nslow,5e-9,20\n"}) {
    SCOPED_TRACE(text);
    const SweepAxis axis = parse(text);
    EXPECT_THAT(axis.keys, ElementsAre("D_B", "r"));
    EXPECT_THAT(axis.values, ElementsAre(1500, 0.0125, 0.5, 0.02));
    EXPECT_THAT(axis.labels, ElementsAre("wild", "slow"));
  }
}

TEST(PointsTable, ASingleColumnMayHaveDecimalCommas) {
  EXPECT_THAT(parse("D_B\n0,5\n1,250\n").values, ElementsAre(0.5, 1.25));
}

TEST(PointsTable, RefusesWhatItCouldMisread) {
  for (const auto& [text, reason] : std::initializer_list<std::pair<std::string, std::string>>{
           {"D_B;L\n1,000;2\n", "t.csv:2: in D_B = \"1,000\", the mark could separate"},
           {"D_B;L\n1.000;2,5\n", "t.csv:2: in D_B = \"1.000\""},
           {"D_B;L\n1.000,5;2\n", "decimals or thousands"},
           {"D_B,L\n1,2\n1,000,2\n", "t.csv:3: this row has more cells"},
           {"D_B,L\n1,2\n,2\n", "t.csv:3: D_B is empty"},
           {"name,D_B,L\nwild type,-,1\nslow,1,2\n", "t.csv:2: D_B"},
           {"n,delta\nwt,-\nb,10\n", "t.csv:2: delta"},
           {"log10(D_B),L\n1,2\n", "did you mean D_B"},
           {"logD_B,L\n1,2\n", "did you mean D_B"},
           {"ln L,D_B\n1,2\n", "did you mean L"},
           {"1/k_MB,L\n1,2\n", "did you mean k_MB"},
           {"v_F_fast,L\n1,2\n", "did you mean v_F"},
           {"mean vF,L\n1,2\n", "did you mean v_F"},
           {"k_FB_min,L\n1,2\n", "did you mean k_FB"},
           {"δ,L\n1,2\n", "did you mean delta"},
           {"D_B (um2/s) x 1000,L\n1,2\n", "did you mean D_B"},
           {"v_F (um/s) S.D.,L\n1,2\n", "did you mean v_F"},
           {"v_F (um/s) fold change,L\n1,2\n", "did you mean v_F"},
           {"landing_rate_um_nm_s,L\n1,2\n", "did you mean landing_rate"},
           {"name,log10(D_B)\na,2\n", "Give the values of D_B itself"},
           {"L (100 nm)\n1\n", "t.csv:2: L"},
           {"v_F;L\n−1,500;2\n", "decimals or thousands"},
           {"PK\x03\x04 and so on", "Save a table as CSV"},
           {"DB,L\n1,2\n", "did you mean D_B"},
           {"slow D_B,L\n1,2\n", "did you mean D_B"},
           {"D_B,d_b\n1,2\n", "two columns give D_B"},
           {"L (s)\n1\n", "t.csv:2: L = \"1 s\" has the wrong dimension"},
           {"D_B,name\n1,\"open\n", "t.csv:2: a quote opens"},
           {"D_B\n", "no rows"},
           {"step\n1\n2\n", "all columns were taken for labels"},
           {"1,2\n3,4\n", "no line names a parameter"}}) {
    EXPECT_THAT(refusal([&, text = text] { parse(text); }), HasSubstr(reason));
  }
}

TEST(PointsTable, LosesNoRow) {
  EXPECT_THAT(parse("k_FB\n1/min\n6/min\n").values, testing::SizeIs(2));
  EXPECT_THAT(parse("n,k_FB\nwt,1/s\nb,2\n").values, ElementsAre(1, 2));
  EXPECT_THAT(parse("a,b,D_B\nalpha,beta,1\nR,L,2\n").values, ElementsAre(1, 2));
  EXPECT_THAT(warnings_of("delta\n-\n10\n"), HasSubstr("t.csv:2: this row was taken for units"));
  EXPECT_THAT(warnings_of("L\n1\n\nD_B,v_F\n1,2\n"), HasSubstr("t.csv:1: this line names a key"));
}

TEST(PointsTable, SaysWhenNumbersBecomeLabels) {
  EXPECT_THAT(warnings_of("speed,L\n500,2\n"), HasSubstr("the numbers under 'speed'"));
  EXPECT_EQ(warnings_of("id,v_F source,D_B,D_B_sd,log10(D_B),flux_error\n1,ours,10,2,1,0\n"), "");
}

TEST(PointsTable, SaysWhichEncodingItAssumed) {
  // Windows-1251, GBK, Shift-JIS, and UTF-8 with a stray byte.
  for (const std::string label :
       {"\xE4\xE8\xEA\xE8\xE9", "\xD2\xB0\xC9\xFA\xD0\xCD", "\x96\xEC\x90\xB6\x8C\x5E", "\xA0Δ"}) {
    EXPECT_THAT(warnings_of("name,L\nwild,1\n" + label + ",2\n"),
                HasSubstr("t.csv:3: this is not UTF-8, so the encoding Windows-1252 was assumed"));
  }
  EXPECT_THAT(parse("name,L\n\xB5Δ,2\n").labels, ElementsAre("µΔ"));
  EXPECT_EQ(warnings_of("name,L\nдикий,2\n"), "");
}

TEST(PointsTable, KnowsARowThatSumsUpOthers) {
  for (const char* label :
       {"Total", "TOTAL:", "Grand total", "Mean", "mean (n = 3)", "S.D.", "mean±sd", "Max"})
    EXPECT_TRUE(names_a_summary(label)) << label;
  for (const char* label : {"wild type", "MinD", "sumo1", "max speed", ""})
    EXPECT_FALSE(names_a_summary(label)) << label;
}

TEST(PointsTable, ReadsUnitsThatHaveLostTheirSlashes) {
  EXPECT_THAT(parse("v_F_nm_s,k_FB_s,u_FM_nm_s_1,landing_rate_um_nM_s\n500,2,10,5\n").values,
              ElementsAre(0.5, 2, 0.01, 5));
}

TEST(PointsTable, AMeasurementBesideItsParameterIsALabel) {
  std::string warned;
  const SweepAxis axis = parse("k_FB,run_length,residence time\n0.5,1,long\n", &warned);
  EXPECT_THAT(axis.keys, ElementsAre("k_FB"));
  EXPECT_THAT(warned, HasSubstr("the numbers under 'run_length'"));
}

TEST(PointsTable, TakesUnitsFromAColumnOfTheirOwn) {
  for (const char* text :
       {"name,v_F,unit,L\na,30,um/min,2\nb,100,nm/s,3\n", "Units,v_F,L\num/min,30,2\nnm/s,100,3\n",
        "v_F,Einheit,L,L unit\n30,um/min,2,um\n6,um/min,3000,nm\n"})
    EXPECT_THAT(parse(text).values, ElementsAre(0.5, 2, 0.1, 3)) << text;
  for (const char* text :
       {"v_F,unit\n30,furlongs\n", "unit,v_F,u_BF\num/min,30,100\n", "v_F,L,note\n30,2,um/min\n"})
    EXPECT_THAT(refusal([&] { parse(text); }), HasSubstr("seems to hold units")) << text;
  for (const char* text : {"v_F,unit\n30,um/min\n6,\n", "v_F (nm/s),unit\n30,nm/s\n6,um/min\n"})
    EXPECT_THAT(refusal([&] { parse(text); }), HasSubstr("t.csv:3: the unit of v_F")) << text;
  EXPECT_THAT(warnings_of("Speeds in um/min\nname,v_F\na,30\n"),
              HasSubstr("t.csv:1: 'Speeds in um/min' names the unit um/min"));
  for (const char* text :
       {"name,v_F\na,5\n# in um/min\n", "v_F,note\n5,in um/min\n6,\n", "v_F,(um/min)\n5,\n"})
    EXPECT_THAT(warnings_of(text), HasSubstr("unit_assumed")) << text;
  EXPECT_EQ(warnings_of("protein,k_MB,unit,residence time\nMinD,6,1/min,long\n"), "");
}

TEST(PointsTable, AStepThatCountsTheRowsIsALabel) {
  for (const char* text : {"step,L\n1,2\n2,3\n", "step (min),L\n0.5,2\n", "steps,L\n1.0,2\n"})
    EXPECT_THAT(parse(text).keys, ElementsAre("L")) << text;
  for (const char* text : {"step (nm),L\n8,2\n", "step,L\n8 nm,2\n", "step,L\nnm,um\n8,2\n"})
    EXPECT_THAT(parse(text).values, ElementsAre(0.008, 2)) << text;
}

TEST(PointsTable, SaysWhatElseItAssumed) {
  EXPECT_THAT(warnings_of("v_F (um/s) in vitro\n1\n"), HasSubstr("was taken for v_F itself"));
  EXPECT_THAT(warnings_of("n,L\n#1,3\n# 2,10\n"), HasSubstr("t.csv:3: lines that start"));
  EXPECT_THAT(warnings_of("n,L\na,60\nb,50\n,110\n"), HasSubstr("t.csv:4: this row has no name"));
  EXPECT_THAT(warnings_of("copy number,L\n8e4,1\n"), HasSubstr("under 'copy number'"));
}

SweepAxis points_in(const Table& table) {
  QuantityReader quantities;
  Warnings warnings;
  SweepAxis axis = read_points(table, *Network::paper(), quantities, warnings);
  EXPECT_THAT(warnings, testing::IsEmpty());
  EXPECT_EQ(parse(table_as_csv(table)).values, axis.values);
  return axis;
}

TEST(PointsTable, ArraysKeepTheirNumbersAndLabels) {
  const std::vector<std::string> labels{"-Tea1", " 007\n", "# a, \"b\""};
  const SweepAxis axis = points_in({{{"strain", {}, labels},
                                     {"D_B", {0.1 + 0.2, INFINITY, 1.125}},
                                     {"v_F (um/min)", {30, 6, 0}},
                                     {"L", {}, {"1", "2000 nm", "3"}}}});
  EXPECT_THAT(axis.labels, ElementsAre("-Tea1", "007", labels[2]));
  EXPECT_THAT(axis.values, ElementsAre(0.1 + 0.2, 0.5, 1, INFINITY, 0.1, 2, 1.125, 0, 3));
  for (const Table& table :
       {Table{{{"L", {}, {"nm", "500", "2000"}}}}, Table{{{"Monday", {}, {"L", "0.5", "2"}}}},
        Table{{{"L", {500, 2}}, {"unit", {}, {"nm", "um"}}}}})
    EXPECT_THAT(points_in(table).values, ElementsAre(0.5, 2));
}

TEST(PointsTable, AMessageAboutArraysNamesTheIndex) {
  for (const auto& [table, message] : std::initializer_list<std::pair<Table, const char*>>{
           {{{{"D_B", {1, 2, NAN}}}}, "points, index 2: D_B is empty"},
           {{{{"L (s)", {1}}}}, R"(points, index 0: L = "1 s" has the wrong dimension)"},
           {{{{"concentration", {5}}}}, R"(points, index 0: concentration = "5" needs its unit)"},
           {{{{"L", {1}}, {"DB", {1}}}}, "points: the column 'DB' is not a key"},
           {{{{"L", {}}}}, "points: no rows"},
           {{{{"gene", {}, {"alpha"}}, {"speed", {1}}}},
            "points: no column is named after a parameter"}})
    EXPECT_THAT(refusal([&, table = table] { points_in(table); }), testing::StartsWith(message));
}

}  // namespace
}  // namespace filapol::test
