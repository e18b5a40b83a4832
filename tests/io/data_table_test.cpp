// Tables of measurements in files.
#include "io/fit_fixture.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pointwise;

using DataFile = FitFixture;

TEST_F(DataFile, EveryDialectGivesTheSameCurve) {
  for (const char* table :
       {"x,y\n0,7\n0.5,5.5\n1.5,2\n", "0,7\n0.5,5.5\n1.5,2",
        "\xEF\xBB\xBFX,Y\r\n1.5,2\r\n0,7\r\n0.5,5.5\r\n",
        "Distance_(microns),Gray_Value\n0,7\n0.5,5.5\n1.5,2\n",
        "Distance_(\xB5m),Gray_Value\n0,7\n0.5,5.5\n1.5,2\n",
        "d(\\mu m),mean intensity\n0,7\n0.5,5.5\n1.5,2\n",
        "D(\\MU M),NOISE-CORRECTED\n0,7\n0.5,5.5\n1.5,2\n",
        "Channel 1\nAxis [nm],ROI1 []\n0,7\n500,5.5\n1500,2\n",
        "Scan of 2024-03-01\n\nx_nm;y\n0;7\n500;5,5\n1500;2\n",
        "x\ty\nnm\ta.u.\n0\t7\n500\t5.5\n1500\t2\n", "x,y\n0 nm,7\n500 nm,5.5\n1.5 um,2\n",
        "# x (nm)  y\n0.0e+00  7.0e+00\n5.0e+02  5.5e+00\n1.5e+03  2.0e+00\n",
        "\"cell\",\"x\",\"y\"\n\"a\",0,7\n\"a\",0.5,5.5\n\"a\",1.5,2\n",
        "x,y\n-1,\n0,7\n0.25,NaN\n0.5,5.5\n,3\n1,#N/A\n1.5,2\n",
        "x,y\n0,7\n0.5,5.5\n1.5,2\nMean,4.8\n"}) {
    SCOPED_TRACE(table);
    const DataSet found = data(table);
    EXPECT_THAT(found.position, ElementsAre(0, 0.5, 1.5));
    EXPECT_THAT(found.value, ElementsAre(7, 5.5, 2));
    EXPECT_THAT(found.error, IsEmpty());
  }
}

TEST_F(DataFile, TakesPixelsFramesNamedColumnsAndDeviations) {
  const std::string table = " ,Label,Area,Mean,SD\n1,a,9,0.1,0.4\n2,a,9,0.3,0.8\n4,a,9,0.4,1.2\n";
  const DataSet frames =
      data(table,
           as_recovery +
               std::string("columns = [1, 'mean', 'SD']\ninterval = '500 ms'\nreplicates = 10000"));
  EXPECT_THAT(frames.position, ElementsAre(0.5, 1, 2));
  EXPECT_THAT(frames.value, ElementsAre(0.1, 0.3, 0.4));
  EXPECT_THAT(frames.error, Pointwise(DoubleNear(4e-5), {0.004, 0.008, 0.012}));
  EXPECT_THAT(data("Distance_(pixels),Gray_Value\n0,3\n1,2\n2,1\n",
                   as_scan + std::string("pixel = '65 nm'"))
                  .position,
              ElementsAre(0, 0.065, 0.13));
  // An empty line is a frame without a value.
  EXPECT_THAT(data("0.1\n0.2\n\n0.4\n", as_recovery + std::string("interval = 2")).position,
              ElementsAre(0, 2, 6));
  EXPECT_THAT(data("t (min),recovery (%)\n0.5,20\n1,40\n", as_recovery).value,
              ElementsAre(0.2, 0.4));
}

TEST_F(DataFile, AveragesReplicatesAndCountsWhatIsMissing) {
  const FitInput input = load("x,a,b,c\n0,1,2,3\n0.5,4,NaN,6\n1,,7,\n1.5,NaN,NaN,NaN\n",
                              as_scan + std::string("replicates = 'columns'"));
  EXPECT_THAT(input.problem.data[0].value, ElementsAre(2, 5, 7));
  const double pooled =
      std::sqrt((2.0 + 2.0) / (2 + 1 - 2));  // the mean of a variance with 3 degrees of freedom
  EXPECT_THAT(input.problem.data[0].error,
              Pointwise(DoubleNear(1e-12), {pooled / std::sqrt(3), pooled / std::sqrt(2), pooled}));
  EXPECT_EQ(input.sources[0].measurement.skipped, 6);
}

TEST_F(DataFile, NormalisesARawBleach) {
  // Over a background of 10, imaging fades the cell to half.
  const std::string table =
      "t,roi,cell,bg\n0,210,110,10\n1,210,110,10\n2,,,\n3,26,90,10\n4,31,80,10\n5,34,70,10\n6,35,"
      "60,10\n7,36,60,10\n";
  const std::string keys = as_recovery + std::string("whole_cell = 'cell'\nbackground = 4\n");
  const DataSet found = data(table, keys);
  EXPECT_THAT(found.value, Pointwise(DoubleNear(1e-12), {1.0, 1.0, 0.1, 0.15, 0.2, 0.25, 0.26}));
  EXPECT_EQ(found.before, 2);
  EXPECT_TRUE(found.experiment.over_whole_cell);
  EXPECT_EQ(found[Nuisance::shift].value, 3);
  EXPECT_TRUE(found[Nuisance::offset].bounds);

  EXPECT_EQ(warnings_.at(0).code, "bleach_time_assumed");
  EXPECT_EQ(data(table, keys + "range = [4, 9]")[Nuisance::shift].value, 3);

  const DataSet immobile = data(table, keys + "scale = 'fit'\nshift = 'fit'");
  EXPECT_THAT(immobile.position, ElementsAre(3, 4, 5, 6, 7));
  EXPECT_EQ(immobile[Nuisance::shift].bounds->low, 1);
  EXPECT_LT(immobile[Nuisance::shift].bounds->high, 3);

  const DataSet cells = data("10\t40\n1\t8\n2\t12\n3\t16\n3\t20\n",
                             as_recovery + std::string("replicates = 'columns'\ninterval = 5"));
  EXPECT_THAT(cells.value, Pointwise(DoubleNear(1e-12), {1.0, 0.15, 0.25, 0.35, 0.4}));
  EXPECT_THAT(cells.position, ElementsAre(0, 5, 10, 15, 20));
  EXPECT_EQ(data("t,y\n1,0.1\n2,0.5\n3,0.45\n4,0.6\n", as_recovery).before, 0);
  data("t,y\n1,0.9\n2,0.7\n3,0.45\n4,0.7\n", as_recovery);
  EXPECT_EQ(warnings_.at(0).code, "bleach_not_found");
  EXPECT_THAT(data("t,y,sd\n-1,1,0\n0,0.1,0.02\n1,0.2,0.03\n2,0.3,0.03\n", as_recovery).error,
              ElementsAre(0.02, 0.02, 0.03, 0.03));
}

TEST_F(DataFile, AsksRatherThanGuesses) {
  const std::string rows = "\n0,3,1\n0.5,2,1\n1,1,1\n";
  for (const char* header :
       {"x,cell1,cell2", "x,mean,background", " ,Area,Mean", "value,Distance (um),sd"})
    EXPECT_THAT(refused(header + rows),
                AllOf(HasSubstr("t.csv:1: "), HasSubstr("columns = [A, B]")))
        << header;
  EXPECT_THAT(refused("a,b,c,d\n0,1,2,3\n"), HasSubstr("1 'a', 2 'b', 3 'c', 4 'd'"));
  EXPECT_THAT(refused("5,1\n3,2\n6,1\n2,2\n7,1\n"), HasSubstr("goes up and down"));
  for (const char* header : {"Distance_(pixels),y", "X,Y", "Distance_(inches),y"})
    EXPECT_THAT(refused(header + std::string("\n0,3\n1,2\n2,1\n")), HasSubstr("pixel = "))
        << header;
  EXPECT_THAT(refused("Frame,y\n5,0.1\n7,0.2\n", as_recovery), HasSubstr("interval = "));
  EXPECT_THAT(refused("x (um),y,sd" + rows, as_scan + std::string("pixel = 0.1")),
              HasSubstr("has its unit already"));
  EXPECT_THAT(refused("time (s),y,sd" + rows), HasSubstr("is not a length"));
  EXPECT_THAT(refused("Mean\n12,5\n11,25\n"), HasSubstr("decimal commas"));
  EXPECT_THAT(refused("x,GFP,mCherry\n0,3,2\n0.5,2,3\n1,1,2\n"),
              HasSubstr("does not look like an error"));
  EXPECT_THAT(refused("0,1\n-1.0,0.2\n0.0,0.9\n1.0,0.3\n"), HasSubstr("as pandas does"));
  EXPECT_THAT(refused("x y\n1 0 3\n2 0.5 2\n"), HasSubstr("may be an index"));
  EXPECT_THAT(
      refused("x,a,b,Mean,SD\n0,1,2,3,4\n", as_scan + std::string("replicates = 'columns'")),
      HasSubstr("'Mean' would be averaged"));
  EXPECT_THAT(refused("Time point,y\n0,0.1\n1,0.2\n", as_recovery), HasSubstr("counts frames"));
  EXPECT_THAT(refused("t,y\n00:00:01,0.1\n00:00:02,0.2\n", as_recovery), HasSubstr("clock times"));
  EXPECT_THAT(refused("# time (min) mean value\n0.5 0.1\n1.5 0.2\n", as_recovery),
              HasSubstr("t.csv:1: this line names the unit 'min'"));
}

TEST_F(DataFile, FindsTheUnitOfTheTimesWhereverItStands) {
  for (const char* table :
       {"Time,Unit,Value\n0.5,min,0.1\n1.5,min,0.2\n", "Unit,Time,Value\nmin,0.5,0.1\n,1.5,0.2\n",
        "Time,Value,Unit\n30,0.1,s\n1.5,0.2,min\n", "0.5,min,0.1\n1.5,min,0.2\n",
        "Time (min) after 2 s bleach,I\n0.5,0.1\n1.5,0.2\n",
        "time_min_after_2_s,I\n0.5,0.1\n1.5,0.2\n", "Time [ms] (488 nm),I\n30000,0.1\n90000,0.2\n",
        "Exp 1 time X1 (s),I,note\n30,0.1,NA\n90,0.2,drift\n", "t (s),cell,I\n30,h,0.1\n90,h,0.2\n",
        "\"Time\",\"Region 1\",\"Markers\"\n\"Ms\",,\n30000,0.1,\n90000,0.2,\n",
        "t (min),I,strain\n,0.05,wt\n0.5,0.1,wt\n1.5,0.2,wt\n",
        "Clock,Time (s),I\n12:00:30,30,0.1\n12:01:30,90,0.2\n"}) {
    SCOPED_TRACE(table);
    EXPECT_THAT(data(table, as_recovery).position, ElementsAre(30, 90));
    EXPECT_EQ(warned(), "");
  }
}

TEST_F(DataFile, StopsAtWhatCouldChangeTheMeaningOfTheRest) {
  for (const auto& [table, reason] : std::initializer_list<std::pair<const char*, const char*>>{
           {"Time,Unit,I\n0.5,Minuten,0.1\n1.5,Minuten,0.2\n",
            "t.csv:2: 'Unit' names the unit 'Minuten'"},
           {"Time,I,note\n0.5,0.1,times in min\n1.5,0.2,\n", "'note' names the unit 'min'"},
           {"Time,I,(min)\n0.5,0.1\n1.5,0.2\n", "'(min)' names the unit 'min'"},
           {"Time (s),Unit,I\n0.5,min,0.1\n1.5,min,0.2\n", "give different units"},
           {"Time,I\n0.5,0.1\n1.5,0.2\n# all in min\n", "t.csv:4: this line names the unit 'min'"},
           {"Time,I\nMinuten,\n0.5,0.1\n1.5,0.2\n", "'Minuten', which is not known"},
           {"Zeit in Minuten,I\n0.5,0.1\n1.5,0.2\n", "'Minuten', which is not known"},
           {"Time (s) x 1000,I\n0.5,0.1\n1.5,0.2\n", "not known as a time"},
           {"when,mean,sem\nT+1,0.1,0.01\nT+2,0.2,0.01\n", "'when' holds texts"},
           {"t,sem\n0.5,0.1\n1.5,0.2\n", "does not sound like the measured value"},
           {"strain,t,I\nwt,1,0.1\nwt,3,0.2\nmut,2,0.1\nmut,4,0.2\n", R"(such as "wt" and "mut")"}})
    EXPECT_THAT(refused(table, as_recovery), HasSubstr(reason)) << table;
  for (const char* third :
       {"sigma^2", "σ²", "variance", "relative error", "2 SD", "SD/mean", "third"})
    EXPECT_THAT(refused(fmt::format("x,y,{}\n0,3,1\n0.5,2,1\n1,1,1\n", third)),
                HasSubstr("does not look like an error"))
        << third;
  for (const char* third : {"S.D.", "s.e.m.", "yerr", "StdDev", "± SE", "SD of GFP (n = 13)"})
    EXPECT_THAT(data(fmt::format("x,GFP,{}\n0,3,1\n0.5,2,1\n1,1,1\n", third)).error,
                ElementsAre(1, 1, 1))
        << third;
  const std::string cells = as_scan + std::string("replicates = 'columns'\n");
  const std::string rows = "\n0,3,4,5\n0.5,2,3,2\n1,1,2,1\n";
  for (const char* header : {"x,cell 1,cell 2,Reference", "x,wt1,wt2,mut1"})
    EXPECT_THAT(refused(header + rows, cells), HasSubstr("as in columns = [1, 2, 3]")) << header;
  EXPECT_THAT(refused(",wt,,mut\nx,c1,c2,c3" + rows, cells), HasSubstr(R"(into "wt" and "mut")"));
  EXPECT_EQ(data("x,wt1,wt2,mut1" + rows, cells + "columns = [1, 2, 3, 4]").value[0], 4);
}

TEST_F(DataFile, SaysWhatItHasPassedOverOrAssumed) {
  const FitInput input = load(
      "Monday\nphase,t (s),I\npre,-1,1\npost,0,0.1\n# "
      "refocused\npost,1,0.2\npost,2,0.3\npost,3,0.4\n",
      as_recovery);
  EXPECT_THAT(input.sources[0].measurement.steps,
              testing::Contains("Not read: 'phase'; the title or comment in lines 1 and 5."));
  EXPECT_EQ(warned(), "");
  data("Zeit,I\n0.5,0.1\n1.5,0.2\n", as_recovery);
  EXPECT_THAT(warned(), HasSubstr("unit_assumed"));
  data("strain,t,I\nwt,1,0.1\nwt,3,0.2\nmut,2,0.1\nmut,4,0.2\n",
       as_recovery + std::string("columns = [2, 3]"));
  EXPECT_THAT(warned(), HasSubstr("rows_pooled"));
  std::string stacked = "x,y\n";
  for (int n = 0; n < 12; ++n)
    stacked += fmt::format("{},{}\n", 0.5 * (n % 6) + 0.01 * n, 6 - n % 6);
  data(stacked);
  EXPECT_THAT(warned(), HasSubstr("t.csv:8: the rows start over here"));
}

/// Four frames at 1000, and then a recovery with some noise.
std::string raw_curve(const std::function<std::string(int frame, double value)>& row) {
  std::string table;
  for (int n = 0; n < 20; ++n)
    table +=
        row(n, (n < 4 ? 1000 : 900 - 600 * std::exp(0.2 * (4 - n))) + (n % 2 == 0 ? 5 : -5)) + "\n";
  return table;
}

TEST_F(DataFile, TakesNoOtherRegionForAnErrorOrACell) {
  const auto with_third = [](double third) {
    return raw_curve(
        [=](int n, double value) { return fmt::format("{}.5,{},{}", n, value, third); });
  };
  EXPECT_THAT(refused(with_third(100), as_recovery),
              AllOf(HasSubstr("scatter far less"), HasSubstr("background = ")));
  EXPECT_EQ(data(with_third(8), as_recovery).error.size(), 20);
  EXPECT_THAT(warned(), HasSubstr("column 3 was taken for the error"));
  EXPECT_THAT(refused(raw_curve([](int n, double value) {
                        return fmt::format("{}.5,{},{},900", n, value, value + n);
                      }),
                      as_recovery + std::string("replicates = 'columns'")),
              HasSubstr("column 4 would be averaged as one of the cells, but shows no bleach"));
}

TEST_F(DataFile, FindsTheBleachBesideFramesThatAreOdd) {
  const auto with_frame = [&](int odd, double level) {
    return data("t (s),I\n" + raw_curve([=](int n, double value) {
                  return fmt::format("{},{}", n, n == odd ? level : value);
                }),
                as_recovery);
  };
  for (const int dark : {0, 2, 12, 19}) EXPECT_EQ(with_frame(dark, 0).before, 4) << dark;
  with_frame(3, 600);
  EXPECT_THAT(warned(), HasSubstr("t.csv:5: this frame was taken for the first after the bleach"));
  data("t (s),I\n20,0.1\n22,0.3\n24,0.4\n", as_recovery);
  EXPECT_THAT(warned(), HasSubstr("as in shift = 20"));
}

TEST_F(DataFile, JoinsAClockThatStartsAgainAfterTheBleach) {
  const std::string table = "t (s),I\n" + raw_curve([](int n, double value) {
                              return fmt::format("{},{}", n < 4 ? 0.25 + 0.5 * n : n - 4, value);
                            });
  for (const char* keys : {"", "prebleach = 4"}) {
    const DataSet found = data(table, as_recovery + std::string(keys));
    EXPECT_EQ(found.before, 4);
    EXPECT_THAT(std::vector(found.position.begin(), found.position.begin() + 6),
                ElementsAre(-2, -1.5, -1, -0.5, 0, 1));
    EXPECT_EQ(found[Nuisance::shift].value, 0);
    EXPECT_EQ(warned(), "");
  }
  data("t (s),I\n" + raw_curve([](int n, double value) { return fmt::format("{},{}", n, value); }),
       as_recovery + std::string("prebleach = 5"));
  EXPECT_THAT(warned(), HasSubstr("t.csv:6: the curve falls here"));
  // A time that is only repeated starts nothing.
  const std::string repeated = raw_curve(
      [](int n, double value) { return fmt::format("{},{}", n < 4 ? 7 + n : 6 + n, value); });
  EXPECT_EQ(data("t (s),I\n" + repeated, as_recovery)[Nuisance::shift].value, 10);
  EXPECT_THAT(warned(), HasSubstr("rows_pooled"));
}

TEST_F(DataFile, CountsEmptyRows) {
  const std::string counted = as_recovery + std::string("interval = 1\n");
  for (const char* table :
       {"NaN\nNaN\n0.1\nNaN\n0.2\nNaN\n0.3\n", "I\n\"\"\n\"\"\n0.1\n\"\"\n0.2\n\"\"\n0.3\n"}) {
    EXPECT_THAT(data(table, counted).position, ElementsAre(2, 4, 6)) << table;
    EXPECT_EQ(warned(), "");
  }
  for (const char* table : {"I\n\n0.1\n0.2\n0.3\n", "0.1\n\n0.2\n\n0.3\n"}) {
    EXPECT_THAT(data(table, counted).position, ElementsAre(0, 1, 2)) << table;
    EXPECT_THAT(warned(), HasSubstr("write NaN in them"));
  }
  EXPECT_THAT(data("0.1\n# lost\n0.2\n0.3\n", counted).position, ElementsAre(0, 2, 3));
  EXPECT_THAT(warned(), HasSubstr("t.csv:2: comments among the rows"));
  EXPECT_EQ(data("10\n\n10\n2\n3\n4\n5\n", counted + "prebleach = 3").before, 2);
}

TEST_F(DataFile, AveragesCellsThatStartLateAndSkipsTheirPadding) {
  std::string late = "x,c1,c2,c3\n";
  for (int n = 0; n < 200; ++n) late += fmt::format("{},2,1,{}\n", 0.01 * n, n < 180 ? "" : "6");
  const std::string cells = as_scan + std::string("replicates = 'columns'\n");
  EXPECT_EQ(data(late, cells).value.back(), 3);
  EXPECT_EQ(data(late.substr(late.find('\n') + 1), cells).value.back(), 3);

  const std::string padded = "x,c1,c2\n0,8,6\n0.5,5,7\n1,4,2\n1.5,3,0\n2,1,0\n";
  EXPECT_THAT(data(padded, cells).value, ElementsAre(7, 6, 3, 3, 1));
  EXPECT_THAT(warned(), HasSubstr("t.csv:5: zeros at an end of 'c2'"));
  EXPECT_THAT(data(padded, as_scan + std::string("columns = [1, 3]")).value, ElementsAre(6, 7, 2));
  EXPECT_THAT(data("x,y\n0,8\n0.5,6\n1,5\n1.5,0\n2,0\n").value, ElementsAre(8, 6, 5));
  // Counts that are 0 now and then are measurements.
  EXPECT_THAT(data("x,c1,c2\n0,8,6\n0.5,5,0\n1,4,2\n1.5,3,0\n", cells).value,
              ElementsAre(7, 2.5, 3, 1.5));
}

TEST_F(DataFile, NamesALoneTinyError) {
  const auto errors_with = [&](double third) {
    return data(fmt::format("x,y,se\n0,5,0.1\n0.5,4,0.1\n1,3,{}\n1.5,2,0.1\n2,1,0.1\n", third))
        .error;
  };
  EXPECT_EQ(errors_with(1e-16)[2], 0.1);
  EXPECT_THAT(warned(), AllOf(HasSubstr("tiny_error"), HasSubstr("t.csv:4: "),
                              HasSubstr("given their error")));
  EXPECT_EQ(errors_with(0.005)[2], 0.005);
  EXPECT_THAT(warned(), HasSubstr("outweighs"));
  data("x,y,se\n0,1,1e-2\n0.5,1e-2,1e-4\n1,1e-4,1e-6\n1.5,1e-6,1e-8\n2,1e-8,1e-10\n");
  EXPECT_EQ(warned(), "");
}

TEST_F(DataFile, FlipsAScanAndKnowsANormalisedRecovery) {
  const DataSet flipped =
      data("x,y\n1,NaN\n1.5,2\n2.5,5\n3,7\n", as_scan + std::string("flip = true"));
  EXPECT_THAT(flipped.position, ElementsAre(1, 1.5, 2.5));
  EXPECT_THAT(flipped.value, ElementsAre(7, 5, 2));

  const std::string table = "t,y,sd\n0,0,0\n1,0.3,0.02\n2,0.5,0.03\n4,0.8,0.03\n";
  const DataSet full_scale = data(table, as_recovery + std::string("normalised = 'Full-scale'"));
  EXPECT_TRUE(full_scale.experiment.over_whole_cell && full_scale.ends_at_one);
  EXPECT_EQ(full_scale.error[0], 0.02);
  for (const auto& [keys, reason] :
       {std::pair{"normalised = true", R"("double" or "full scale")"},
        {"normalised = 'double'\nbackground = 3", "needs no `background`"},
        {"flip = true", "only to a scan"},
        {"scale = 'fit'\nmobile_fraction = 'fit'", "Remove one of the two"}})
    EXPECT_THAT(refused("t,y\n1,0.3\n2,0.5\n4,0.8\n", as_recovery + std::string(keys)),
                HasSubstr(reason));
}

TEST_F(DataFile, RefusesBadDataWithTheFileAndTheLine) {
  EXPECT_THAT(refused("x,y,sd\n0,3,1\n0.5,2,0\n1,1,1\n"),
              HasSubstr("t.csv:3: the error in 'sd' is 0"));
  EXPECT_THAT(refused("x,y,sd\n0,3,1\n0.5,2,1\n1,1,-1\n"),
              HasSubstr("t.csv:4: the error in 'sd' is -1"));
  EXPECT_THAT(refused("x,y\n0,oops\n0.5,2\n1,1\n2,1\n"),
              HasSubstr("t.csv:2: in 'y', \"oops\" is not a number"));
  EXPECT_THAT(refused("x,y\npre,3\n0.5,2\n1,1\n2,1\n"), HasSubstr("t.csv:2: in 'x', \"pre\""));
  EXPECT_THAT(refused("x,y\n0,3\n0.5,2\n"), HasSubstr("t.csv:3: there are too few points"));
  EXPECT_THAT(refused("x,y\n0,3\n5,2\n9,1\n"),
              AllOf(HasSubstr("t.csv:4: the position 9"), HasSubstr("7.75")));
  EXPECT_THAT(refused("x,y\n0,3\n5,2\n9,1\n12,1\n", as_scan + std::string("shift = 'fit'")),
              "(accepted)");
  EXPECT_THAT(refused("x,y\n0,3\n5,2\n9,1\n", as_scan, "L = [5, 10]"), "(accepted)");
  EXPECT_THAT(refused("t,y\n-1,0.1\n1,0.2\n2,0.3\n", as_recovery),
              HasSubstr("t.csv:2: the time -1"));
  EXPECT_THAT(refused("t,y\n1,10\n2,20\n4,30\n", as_recovery),
              HasSubstr("t.csv:4: a recovery runs from 0"));
  EXPECT_THAT(refused("x,y\n"), HasSubstr("t.csv:1: this table has no rows"));
}

}  // namespace
}  // namespace filapol::test
