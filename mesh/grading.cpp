#include "mesh/grading.h"

#include <algorithm>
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
  const double root = std::sqrt(1 + k * u * k * u);
  return {2 * focus.weight * std::log(k * u + root), 2 * focus.weight * k / root};  // of asinh(k u)
}

/// A ramp with a rounded corner at 0, and its slope.
std::pair<double, double> softplus(double x) {
  const double tail = std::exp(-std::abs(x));
  return {std::max(x, 0.0) + std::log1p(tail), (x > 0 ? 1 : tail) / (1 + tail)};
}

/// Maps [0, 1] onto itself, and multiplies the odds. The reciprocal factor undoes it.
double bent(double fraction, double factor) {
  return factor * fraction / (1 + (factor - 1) * fraction);
}

}  // namespace

Grading::Grading(double length, double uniform_weight, Focus lower, Focus upper)
    : length_(length), uniform_weight_(uniform_weight), lower_(lower), upper_(upper) {
  measure();
}

void Grading::refine_near(double position, Focus focus) {
  inner_.emplace_back(position, focus);
  measure();
}

void Grading::refine_between(double from, double to, double density, double margin) {
  plateaus_.push_back({from, to, density, margin});
  measure();
}

int Grading::pin(double position, int intervals, std::optional<int> node) {
  bend_ = 1;
  const double found = fraction(position);
  node = std::clamp(node.value_or(int(std::round(found * intervals))), 1, intervals - 1);
  const double wanted = double(*node) / intervals;
  bend_ = found / (1 - found) * (1 - wanted) / wanted;
  return *node;
}

void Grading::measure() {
  start_ = count_up_to(0, 1).first;
  span_ = count_up_to(1, 0).first - start_;
}

// In x the node density is infinite at the ends. In the angle it is smooth, as Newton needs it.
std::pair<double, double> Grading::count_up_to(double sine, double cosine) const {
  const auto [from_lower, lower_slope] = stretch(lower_, length_, sine);
  const auto [to_upper, upper_slope] = stretch(upper_, length_, cosine);
  double count = uniform_weight_ * sine * sine + from_lower - to_upper;
  double density = uniform_weight_;  // of the parts that are smooth in x, per length
  for (const auto& [position, focus] : inner_) {
    const double distance = length_ * sine * sine - position;
    count += focus.weight * std::asinh(distance / focus.scale);
    density += focus.weight * length_ / std::hypot(distance, focus.scale);
  }
  for (const Plateau& plateau : plateaus_) {
    const auto [rise, rising] = softplus((length_ * sine * sine - plateau.from) / plateau.margin);
    const auto [fall, falling] = softplus((length_ * sine * sine - plateau.to) / plateau.margin);
    count += plateau.density * plateau.margin * (rise - fall);
    density += plateau.density * length_ * (rising - falling);
  }
  return {count, (2 * density * sine + lower_slope) * cosine + upper_slope * sine};
}

double Grading::angle(double fraction, double least, double guess) const {
  const double target = start_ + bent(fraction, bend_) * span_;
  const auto mismatch = [&](double theta) {
    const auto [count, slope] = count_up_to(std::sin(theta), std::cos(theta));
    return std::pair{count - target, slope};
  };
  constexpr int binary_digits = 28;  // of the last step, which then doubles them
  return boost::math::tools::newton_raphson_iterate(mismatch, guess < right_angle ? guess : least,
                                                    least, right_angle, binary_digits);
}

double Grading::position_at(double angle) const {
  return length_ * std::sin(angle) * std::sin(angle);
}

double Grading::position(double fraction) const {
  if (fraction <= 0) return 0;
  return fraction >= 1 ? length_ : position_at(angle(fraction, 0, 0));
}

double Grading::fraction(double position) const {
  position = std::clamp(position, 0.0, length_);
  const double count =
      count_up_to(std::sqrt(position / length_), std::sqrt((length_ - position) / length_)).first;
  return bent((count - start_) / span_, 1 / bend_);
}

std::vector<double> Grading::nodes(int intervals) const {
  std::vector<double> x{0};
  double theta = 0;
  double stride = 0;
  double growth = 0;
  for (int i = 1; i < intervals; ++i) {
    const double next = angle(double(i) / intervals, theta, theta + std::max(0.0, stride + growth));
    growth = i > 1 ? next - theta - stride : 0;
    stride = next - std::exchange(theta, next);
    x.push_back(position_at(theta));
  }
  x.push_back(length_);
  return x;
}

}  // namespace filapol
