#include "io/report/plot_axis.h"

#include "support/random_cases.h"

namespace filapol::test {
namespace {

std::vector<std::string> labels(const PlotAxis& axis, Extent range) {
  std::vector<std::string> found;
  for (const Tick& tick : ticks_of(axis, range, 380)) found.push_back(tick.label);
  return found;
}

TEST(PlotAxis, TicksReadAsPeopleWriteThem) {
  using testing::ElementsAre;
  EXPECT_THAT(labels({}, {0, 6.5e-5}), ElementsAre("0", "2×10⁻⁵", "4×10⁻⁵", "6×10⁻⁵"));
  EXPECT_THAT(labels({}, {-1.1, 1.1}), ElementsAre("−1", "−0.5", "0", "0.5", "1"));
  EXPECT_THAT(labels({"", true}, {9e-6, 2e-3}), ElementsAre("10⁻⁵", "10⁻⁴", "10⁻³"));
  EXPECT_THAT(labels({"", true}, {0.9, 22}), ElementsAre("1", "2", "5", "10", "20"));
}

RC_GTEST_PROP(PlotAxis, AnyDataGetAFiniteRangeWithTicks, ()) {
  const auto any_value = [] {
    return *rc::gen::element(1, 1, -1) * *rc::gen::element(0.0, infinity, std::nan(""), 1e-320, 1.0,
                                                           draw_logarithmic(1e-305, 1e305),
                                                           draw_logarithmic(1e-3, 1e3));
  };
  for (int trial = 0; trial < 20; ++trial) {
    PlotAxis axis{"", *rc::gen::arbitrary<bool>()};
    if (*rc::gen::arbitrary<bool>()) axis.from = any_value();
    if (*rc::gen::arbitrary<bool>()) axis.to = any_value();
    Extent data;
    for (int n = 0; n < 2; ++n) data.include(any_value(), axis);
    const Extent range = range_of(axis, data, 0.05);
    RC_ASSERT(std::isfinite(range.least + range.most));
    RC_ASSERT(range.least < range.most);
    RC_ASSERT(!axis.logarithmic || range.least > 0);
    RC_ASSERT(!ticks_of(axis, range).empty());
  }
}

}  // namespace
}  // namespace filapol::test
