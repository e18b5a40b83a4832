#include "mesh/grading.h"

#include <cmath>
#include <numbers>
#include <utility>

#include <boost/math/tools/roots.hpp>

namespace filapol {
namespace {

constexpr double right_angle = std::numbers::pi / 2;

/// The integral of a focus's node density out to the distance length · u², and its slope in u.
std::pair<double, double> stretch(const Grading::Focus& focus, double length, double u) {
  if (focus.weight == 0) return {0, 0};
  const double k = std::sqrt(length / focus.scale);
  return {2 * focus.weight * std::asinh(k * u),
          2 * focus.weight * k / std::sqrt(1 + k * u * k * u)};
}

}  // namespace

Grading::Grading(double length, double uniform_weight, Focus lower, Focus upper)
    : length_(length),
      uniform_weight_(uniform_weight),
      lower_(lower),
      upper_(upper),
      span_(uniform_weight + stretch(lower, length, 1).first + stretch(upper, length, 1).first) {}

// In x the node density is infinite at the ends. In the angle it is smooth, as Newton needs it.
double Grading::angle(double fraction, double guess) const {
  const double target = fraction * span_ - stretch(upper_, length_, 1).first;
  const auto mismatch = [&](double theta) {
    const double sine = std::sin(theta);
    const double cosine = std::cos(theta);
    const auto [from_lower, lower_slope] = stretch(lower_, length_, sine);
    const auto [to_upper, upper_slope] = stretch(upper_, length_, cosine);
    return std::pair{uniform_weight_ * sine * sine + from_lower - to_upper - target,
                     (2 * uniform_weight_ * sine + lower_slope) * cosine + upper_slope * sine};
  };
  constexpr int binary_digits = 40;  // of the last step, which then doubles them
  return boost::math::tools::newton_raphson_iterate(mismatch, guess, guess, right_angle,
                                                    binary_digits);
}

double Grading::position_at(double angle) const {
  return length_ * std::sin(angle) * std::sin(angle);
}

double Grading::position(double fraction) const {
  if (fraction <= 0) return 0;
  return fraction >= 1 ? length_ : position_at(angle(fraction, 0));
}

std::vector<double> Grading::nodes(int intervals) const {
  std::vector<double> x{0};
  double theta = 0;
  for (int i = 1; i < intervals; ++i) {
    theta = angle(double(i) / intervals, theta);
    x.push_back(position_at(theta));
  }
  x.push_back(length_);
  return x;
}

}  // namespace filapol
