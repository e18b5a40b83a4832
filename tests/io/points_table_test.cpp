#include "io/points_table.h"

#include <gmock/gmock.h>

#include "io/text_file.h"
#include "support/files.h"

namespace filapol::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

SweepAxis parse(const std::string& bytes) {
  QuantityReader quantities;
  return parse_points(decode_text(bytes), "t.csv", quantities);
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
           {"DB,L\n1,2\n", "did you mean D_B"},
           {"slow D_B,L\n1,2\n", "did you mean D_B"},
           {"D_B,d_b\n1,2\n", "two columns give D_B"},
           {"L (s)\n1\n", "t.csv:2: L = \"1 s\" has the wrong dimension"},
           {"D_B,name\n1,\"open\n", "t.csv:2: a quote opens"},
           {"D_B\n", "no rows"},
           {"1,2\n3,4\n", "no line names a parameter"}}) {
    EXPECT_THAT(refusal([&, text = text] { parse(text); }), HasSubstr(reason));
  }
}

}  // namespace
}  // namespace filapol::test
