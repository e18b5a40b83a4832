#include "io/report/plot_axis.h"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "io/report/typesetting.h"

namespace filapol {
namespace {

// gnuplot multiplies and divides the ends of a range.
constexpr double smallest_shown = 1e-300;
constexpr double largest_shown = 1e300;

int decade_of(double value) { return int(std::floor(std::log10(std::abs(value)) + 1e-9)); }

std::string superscript(int number) {
  constexpr std::array digits{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string text;
  for (const char c : std::to_string(number)) text += c == '-' ? "⁻" : digits.at(c - '0');
  return text;
}

/// The labels of an axis are all plain, or all have a power of ten.
std::vector<Tick> labelled(const std::vector<double>& positions) {
  const bool plain = std::ranges::all_of(
      positions, [](double x) { return x == 0 || (decade_of(x) >= -3 && decade_of(x) <= 4); });
  const bool only_decades = std::ranges::all_of(positions, [](double x) {
    return x == 0 || std::abs(x) < 1.000001 * std::pow(10, decade_of(x));
  });
  std::vector<Tick> ticks;
  for (const double x : positions) {
    std::string label = fmt::format("{:.10g}", x + 0.0);
    if (!plain && x != 0) {
      const std::string factor = fmt::format("{:.10g}×", x / std::pow(10, decade_of(x)));
      label = (!only_decades ? factor : x < 0 ? "-" : "") + "10" + superscript(decade_of(x));
    }
    ticks.push_back({x, with_minus_sign(label)});
  }
  return ticks;
}

std::vector<double> multiples_in(Extent range, int most) {
  const double decade = std::pow(10, decade_of((range.most - range.least) / most));
  double step = decade;
  for (const double factor : {2, 5, 10}) {
    if (step * most < range.most - range.least) step = factor * decade;
  }
  std::vector<double> values;
  const double first = std::ceil(range.least / step - 1e-6);
  for (int n = 0; (first + n) * step <= range.most + 1e-6 * step; ++n)
    values.push_back((first + n) * step);
  return values;
}

/// Powers of ten, thinned out to `most`, or with 2 and 5 times each if there are few.
std::vector<double> decades_in(Extent range, int most) {
  const double decades = std::log10(range.most) - std::log10(range.least);
  const int stride = std::max(1, int(std::ceil(decades / most)));
  std::vector<double> values;
  for (int n = decade_of(range.least); n <= decade_of(range.most); ++n) {
    for (const double digit : {1, 2, 5}) {
      const double value = digit * std::pow(10, n);
      if (n % stride == 0 && (digit == 1 || decades < 2.1) && value > range.least * (1 - 1e-9) &&
          value < range.most * (1 + 1e-9))
        values.push_back(value);
    }
  }
  return values;
}

}  // namespace

void Extent::include(double value, const PlotAxis& axis) {
  if (!(std::abs(value) < largest_shown) || (axis.logarithmic && value < smallest_shown)) return;
  least = std::min(least, value);
  most = std::max(most, value);
}

Extent range_of(const PlotAxis& axis, Extent data, double margin) {
  // All of this happens in the coordinate that the axis spaces evenly.
  const auto along = [&](double x) { return axis.logarithmic ? std::log(x) : x; };
  const auto wish = [&](std::optional<double> end) {
    Extent shown;
    if (end) shown.include(*end, axis);
    return shown.least <= shown.most ? std::optional(along(*end)) : std::nullopt;
  };
  if (data.least > data.most) data = {1, 1};
  double from = along(data.least);
  double to = along(data.most);
  // Rounding noise in a constant must not fill the axis.
  const double size = axis.logarithmic ? 1 : std::max(std::abs(from), std::abs(to));
  if (to - from <= std::max(1e-6 * size, smallest_shown)) {
    from -= size > smallest_shown ? size / 10 : 1;
    to += size > smallest_shown ? size / 10 : 1;
  }
  // An end that would hide all of the data is no use.
  const auto apart = [&](double low, double high) {
    return high - low > std::max(1e-7 * (axis.logarithmic ? 1 : std::abs(high)), smallest_shown);
  };
  const bool fixed_from = wish(axis.from) && apart(*wish(axis.from), to);
  if (fixed_from) from = *wish(axis.from);
  const bool fixed_to = wish(axis.to) && apart(from, *wish(axis.to));
  if (fixed_to) to = *wish(axis.to);
  const double room = margin * (to - from);
  if (!fixed_from) from -= room;
  if (!fixed_to) to += room;
  if (axis.logarithmic)
    return {std::max(std::exp(from), smallest_shown / 2),
            std::min(std::exp(to), 2 * largest_shown)};
  return {!fixed_from && data.least >= 0 && apart(0, to) ? std::max(from, 0.0) : from, to};
}

double width_of_ticks(const std::vector<Tick>& ticks) {
  double widest = 0;
  for (const Tick& tick : ticks) widest = std::max(widest, width_of(tick.label));
  return widest;
}

std::vector<Tick> ticks_of(const PlotAxis& axis, Extent range, double width) {
  const bool by_decades = axis.logarithmic && range.most > 6 * range.least;
  std::vector<Tick> ticks;
  for (const int most : {8, 5, 3, 2}) {
    ticks = labelled(by_decades ? decades_in(range, most) : multiples_in(range, most));
    if ((width_of_ticks(ticks) + font_size) * double(ticks.size()) <= width) break;
  }
  if (axis.counts)
    std::erase_if(ticks,
                  [](const Tick& tick) { return tick.position != std::round(tick.position); });
  return ticks;
}

std::string with_minus_sign(const std::string& number) {
  return number.starts_with('-') ? "−" + number.substr(1) : number;
}

SignedScale::SignedScale(const std::vector<double>& values) {
  std::vector<double> sizes;
  for (const double value : values) {
    if (std::abs(value) > smallest_shown && std::abs(value) < largest_shown)
      sizes.push_back(std::abs(value));
  }
  if (sizes.empty()) sizes.push_back(1);
  std::ranges::sort(sizes);
  reach = sizes.back();
  unit = std::pow(10, decade_of(std::max(sizes[sizes.size() / 10], 1e-8 * reach)));
  std::vector<double> positions{0};
  for (const double size : decades_in({unit, reach}, 4)) {
    // One that is too near zero has no room for its label.
    if (std::asinh(size / unit) > std::asinh(reach / unit) / 8)
      positions.insert(positions.end(), {-size, size});
  }
  std::ranges::sort(positions);
  ticks = labelled(positions);
}

}  // namespace filapol
