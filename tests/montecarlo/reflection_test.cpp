#include "montecarlo/reflection.h"

#include "support/random_cases.h"

namespace filapol::test {
namespace {

RC_GTEST_PROP(Reflection, AFlightStaysInTheRingAndCanBeRunBackward, ()) {
  const double inner = draw_logarithmic(0.01, 0.8);
  const double speed = draw_logarithmic(0.1, 3);
  const double angle = draw_uniform(0, 2 * std::numbers::pi);
  const Flight start{{draw_uniform(inner, 1), 0},
                     {speed * std::cos(angle), speed * std::sin(angle)}};
  const auto [end, velocity] = fly_in_ring(start, inner, 1);
  RC_ASSERT(std::hypot(end.x, end.y) >= inner && std::hypot(end.x, end.y) <= 1);

  const Flight back = fly_in_ring({end, {-velocity.x, -velocity.y}}, inner, 1);
  RC_ASSERT(std::hypot(back.position.x - start.position.x, back.position.y) < 1e-10);
  RC_ASSERT(std::hypot(back.velocity.x + start.velocity.x, back.velocity.y + start.velocity.y) <
            1e-10);
}

TEST(Reflection, AStepAcrossTheFilamentBouncesOffIt) {
  EXPECT_DOUBLE_EQ(fly_in_ring({{2, 0}, {-5, 0}}, 1, 10).position.x, 5);
}

TEST(Reflection, ALineFoldsAsOftenAsItTakes) {
  EXPECT_EQ(reflect_between(-0.25, 1), 0.25);
  EXPECT_EQ(reflect_between(1.25, 1), 0.75);
  EXPECT_EQ(reflect_between(-3.25, 1), 0.75);
}

}  // namespace
}  // namespace filapol::test
