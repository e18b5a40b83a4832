#include "fit_fixture.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

class Kymograph : public FitFixture {
 protected:
  static std::string keys(const std::string& more = "") {
    return "kind = 'kymograph'\nbleach = 2\n" + more;
  }
};

TEST_F(Kymograph, IsTheSameInEveryLayout) {
  for (const auto& [table, more] : std::initializer_list<std::pair<const char*, const char*>>{
           {",0,0.5,1\n0,11,12,13\n2,14,15,16\n4,17,18,19\n", ""},
           {"time (s),0,0.5,1\n0,11,12,13\n2,14,15,16\n4,17,18,19\n", ""},
           {"NaN\t0\t0.5\t1\n0\t11\t12\t13\n2\t14\t15\t16\n4\t17\t18\t19\n", ""},
           {"0 0.5 1\n0 11 12 13\n2 14 15 16\n4 17 18 19\n", ""},
           {"t;0;0,5;1\n0;11;12;13\n2;14;15;16\n4;17;18;19\n", ""},
           {"t (ms) \\ x (nm),0,500,1000\n0,11,12,13\n2000,14,15,16\n4000,17,18,19\n", ""},
           {",1,0.5,0\n4,19,18,17\n2,16,15,14\n0,13,12,11\n", ""},
           {",0,2,4\n0,11,14,17\n0.5,12,15,18\n1,13,16,19\n", "transpose = true"},
           {"11\t12\t13\n14\t15\t16\n17\t18\t19\n", "pixel = '500 nm'\ninterval = 2"},
           {"11,14,17\n12,15,18\n13,16,19\n", "pixel = 0.5\ninterval = 2\ntranspose = true"},
           {"13,12,11\n16,15,14\n19,18,17\n", "pixel = 0.5\ninterval = 2\nflip = true"},
           {" ,X0,X1,X2\nY0,11,12,13\nY1,14,15,16\nY2,17,18,19\n", "pixel = 0.5\ninterval = 2"},
           {",0,1,2\n0,11,12,13\n1,14,15,16\n2,17,18,19\n", "pixel = 0.5\ninterval = 2"},
           {"0,0,1,2\n0,11,12,13\n1,14,15,16\n2,17,18,19\n", "pixel = 0.5\ninterval = 2"},
           {"t,0,0.5,1,dark\n0,21,22,23,10\n2,24,25,26,10\n4,27,28,29,10\n",
            "background = 'dark'"}}) {
    SCOPED_TRACE(table);
    const DataSet read = data(table, keys(more));
    EXPECT_THAT(read.value, ElementsAre(11, 12, 13, 14, 15, 16, 17, 18, 19));
    EXPECT_THAT(read.position, ElementsAre(0, 0.5, 1, 0, 0.5, 1, 0, 0.5, 1));
    EXPECT_THAT(read.time, ElementsAre(0, 0, 0, 2, 2, 2, 4, 4, 4));
    EXPECT_EQ(warned(), "");
  }
}

TEST_F(Kymograph, FindsItsBleachAndThenFitsItsDepth) {
  const std::string table = "90,99,91\n91,98,90\n20,22,80\n24,NaN,79\n27,30,78\n29,33,78\n";
  const DataSet read = data(table, keys("pixel = 1\ninterval = 2"));
  EXPECT_EQ(read.before, 6);
  EXPECT_EQ(read.value.size(), 17);
  EXPECT_EQ(read.time[6], 0);
  EXPECT_TRUE(read[Nuisance::depth].bounds);
  EXPECT_FALSE(read.may_be_normalised);
  EXPECT_EQ(data(table, keys("pixel = 1\ninterval = 2\nbleach_time = 3.5")).time[6], 0.5);
  EXPECT_EQ(
      data(",0,1.5,3\n10,29,33,78\n8,27,30,78\n6,24,26,79\n4,20,22,80\n2,91,98,90\n0,90,99,91\n",
           keys())
          .before,
      6);
  EXPECT_THAT(refused(table, keys("pixel = 1\ninterval = 2\nprebleach = 5")),
              HasSubstr("fewer than two"));
}

TEST_F(Kymograph, MayLackItsFirstPixel) {
  EXPECT_THAT(
      data("NaN,22,20,25\n24,26,25,28\n23,30,27,29\n", keys("pixel = 0.5\ninterval = 2")).value,
      ElementsAre(22, 20, 25, 24, 26, 25, 28, 23, 30, 27, 29));
}

TEST_F(Kymograph, AsksWhatItCannotTell) {
  EXPECT_THAT(refused("5,9,7,8\n3,8,6,7\n4,9,7,7\n", keys()),
              AllOf(HasSubstr("t.csv:1"), HasSubstr("bare matrix")));
  EXPECT_THAT(refused("x (um),0,2,4\n0,1,2,3\n0.5,4,5,6\n1,4,5,7\n", keys()),
              HasSubstr("add transpose = true"));
  EXPECT_THAT(refused("t,0,0.5,mean\n0,1,2,3\n2,4,5,6\n4,4,5,7\n", keys()),
              HasSubstr("'mean' is not a length"));
  EXPECT_THAT(refused(",0,10,20\n0,1,2,3\n2,4,5,6\n4,4,5,7\n", keys()),
              HasSubstr("outside the cell"));
  EXPECT_THAT(refused("1,2\n3,4\n", keys("replicates = 3")), HasSubstr("a file for each cell"));
  EXPECT_THAT(refused("1,2\n3,4\n", std::string(as_scan) + "depth = 1"),
              HasSubstr("only to a kymograph"));
  data(",0,0.5,1\n0,11,12,13\n1,14,15,16\n2,17,18,19\n", keys());
  EXPECT_THAT(warned(), HasSubstr("add `interval`"));
}

}  // namespace
}  // namespace filapol::test
