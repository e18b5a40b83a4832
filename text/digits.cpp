#include "text/digits.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "text/strings.h"

namespace filapol {
namespace {

constexpr int double_digits = 15;

int exponent_of(double value) { return int(std::floor(std::log10(std::abs(value)))); }

/// Turns "1.5e-03" into "1.5e-3".
std::string short_exponent(const std::string& text) {
  return replace_all(replace_all(replace_all(text, "e+0", "e"), "e+", "e"), "e-0", "e-");
}

double round_at(double value, int place) {
  return std::round(value / std::pow(10.0, place)) * std::pow(10.0, place);
}

/// The value, which must be rounded already, down to the digit of 10^place.
std::string down_to(double value, int place) {
  if (value == 0) return "0";
  const int exponent = std::max(exponent_of(value * (1 + 1e-15)), place);
  if (exponent >= -2 && exponent < 6 && place <= 0) return fmt::format("{:.{}f}", value, -place);
  return short_exponent(fmt::format("{:.{}e}", value, exponent - place));
}

bool is_plain(Estimate e) { return std::isnormal(e.error) && std::isfinite(e.value); }

PrintedEstimate format_special(Estimate e, int digits) {
  return {format_number(e.value, digits), std::isfinite(e.value) ? format_number(e.error, 1) : ""};
}

}  // namespace

std::string format_number(double value, int digits) {
  if (std::isnan(value)) return "undefined";
  return short_exponent(fmt::format("{:.{}g}", value, digits));
}

PrintedEstimate format_bounded(const Estimate& estimate, int most_digits) {
  if (!is_plain(estimate)) return format_special(estimate, most_digits);
  int place = exponent_of(estimate.error);
  if (estimate.value != 0) place = std::max(place, exponent_of(estimate.value) - most_digits + 1);
  const double shown = round_at(estimate.value, place);
  const double error = estimate.error + std::abs(shown - estimate.value);
  const int error_place = exponent_of(error);
  const double step = std::pow(10.0, error_place);
  return {down_to(shown, place), down_to(std::ceil(error / step) * step,
                                         error_place + (std::ceil(error / step) >= 10 ? 1 : 0))};
}

PrintedEstimate format_statistical(const Estimate& estimate) {
  if (!is_plain(estimate)) return format_special(estimate, 4);
  int place = exponent_of(estimate.error) - 1;
  if (estimate.value != 0) place = std::max(place, exponent_of(estimate.value) - double_digits + 1);
  const std::string value = down_to(round_at(estimate.value, place), place);
  const double error = round_at(estimate.error, place);
  const bool has_decimals =
      value.find('.') != std::string::npos && value.find('e') == std::string::npos;
  return {value, has_decimals ? fmt::format("{:.{}f}", error, -place) : down_to(error, place)};
}

std::string format_rough(Estimate estimate) {
  if (!is_plain(estimate) || estimate.value == 0) return format_number(estimate.value, 4);
  const int first = exponent_of(estimate.value);
  return format_number(
      round_at(estimate.value, std::clamp(exponent_of(estimate.error), first - 5, first)));
}

int digits_for(double tolerance) {
  return std::clamp(int(std::ceil(-std::log10(tolerance) - 1e-9)) + 1, 3, double_digits);
}

std::string equation(std::string_view name, double value, int digits, std::string_view unit) {
  return std::string(
      trimmed(fmt::format("{} = {} {}", name, format_number(value, digits), pretty_unit(unit))));
}

std::string unit_symbols(std::string_view unit) {
  return replace_all(replace_all(replace_all(std::string(unit), "um", "µm"), "^2", "²"), "^3", "³");
}

std::string pretty_unit(std::string_view unit) {
  if (unit == "1") return {};
  const std::string pretty = unit_symbols(unit);
  return pretty.starts_with("1/") ? pretty.substr(1) : pretty;
}

std::string format_seconds(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", std::ceil(seconds));
  if (seconds < 6000) return fmt::format("{:.0f} min", seconds / 60);
  if (seconds < 48 * 3600) return fmt::format("{:.0f} h", seconds / 3600);
  if (seconds < 730 * 86400) return fmt::format("{:.0f} days", seconds / 86400);
  return fmt::format("{:.2g} years", seconds / (365 * 86400));
}

}  // namespace filapol
