#include "text/digits.h"

#include "support/random_cases.h"

namespace filapol::test {
namespace {

auto IsPrinted(const char* value, const char* error) { return testing::FieldsAre(value, error); }

TEST(Digits, StopWhereTheErrorOrTheToleranceSays) {
  EXPECT_THAT(format_bounded({12.45212725, 1e-9}, digits_for(1e-6)), IsPrinted("12.45213", "3e-6"));
  EXPECT_THAT(format_bounded({12.45212725, 0.03}, 7), IsPrinted("12.45", "0.04"));
  EXPECT_THAT(format_bounded({1.564967954e-3, 1e-9}, 7), IsPrinted("1.564968e-3", "2e-9"));
  EXPECT_THAT(format_bounded({0.99999999, 5e-5}, 7), IsPrinted("1.00000", "6e-5"));
  EXPECT_THAT(format_bounded({3e-19, 2.5e-13}, 7), IsPrinted("0", "3e-13"));
  EXPECT_THAT(format_statistical({12.4521, 0.1234}), IsPrinted("12.45", "0.12"));
}

TEST(Digits, NameWhatIsNotANumber) {
  EXPECT_THAT(format_bounded({infinity, 0}, 7), IsPrinted("inf", ""));
  EXPECT_THAT(format_bounded({std::nan(""), 0}, 7), IsPrinted("undefined", ""));
}

RC_GTEST_PROP(Digits, ThePrintedIntervalHoldsTheComputedOne, ()) {
  const double value = *rc::gen::element(1, -1) * draw_logarithmic(1e-20, 1e20);
  const double error = std::abs(value) * draw_logarithmic(1e-12, 100);
  const PrintedEstimate printed = format_bounded({value, error}, int(draw_uniform(3, 13)));
  RC_ASSERT(std::abs(std::stod(printed.value) - value) + error <= 1.001 * std::stod(printed.error));
}

}  // namespace
}  // namespace filapol::test
