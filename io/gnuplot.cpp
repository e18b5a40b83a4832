#include "io/gnuplot.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "io/csv.h"
#include "io/digits.h"
#include "io/text.h"

namespace filapol {
namespace {

/// The palette of Okabe and Ito, without its yellow, which is faint on white.
constexpr std::array<unsigned, 6> palette{0x0072B2, 0xD55E00, 0x009E73,
                                          0xE69F00, 0xCC79A7, 0x56B4E9};

unsigned rgb(int colour) {
  return colour == Curve::black ? 0x222222 : palette.at(colour % palette.size());
}

/// Within single quotes, gnuplot expands neither backquotes nor macros.
std::string quote(std::string_view text) {
  const std::string plain = replace_all(printable(text), "k_BT", "k_B\u200AT");
  const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
  std::string marked;
  for (auto c = plain.begin(); c != plain.end(); ++c) {
    const auto subscript_end = std::find_if_not(c + 1, plain.end(), is_capital);
    if (*c == '_' && subscript_end != c + 1) {
      marked.append("_{").append(c + 1, subscript_end).append("}");
      c = subscript_end - 1;
      continue;
    }
    if (std::string_view("_^@&~{}\\").find(*c) != std::string_view::npos) marked += '\\';
    marked.append(*c == '\'' ? 2 : 1, *c);
  }
  return "'" + marked + "'";
}

/// The extent of the values that an axis can show.
struct Extent {
  double least = std::numeric_limits<double>::infinity();
  double most = -std::numeric_limits<double>::infinity();

  void include(double value, const PlotAxis& axis) {
    if (!std::isfinite(value) || (axis.logarithmic && value <= 0)) return;
    least = std::min(least, value);
    most = std::max(most, value);
  }
};

/// The range to show. Rounding noise in a constant must not fill the axis.
std::pair<double, double> range_of(const PlotAxis& axis, Extent data, double margin) {
  if (data.least > data.most) data = {1, 1};
  if (data.most - data.least <= 1e-6 * std::abs(data.most)) {
    const double spread = data.most == 0 ? 1 : std::abs(data.most) / 10;
    data = {data.least - spread, data.most + spread};
  }
  const auto extended = [&](double end, double other) {
    return axis.logarithmic ? end * std::pow(end / other, margin) : end + (end - other) * margin;
  };
  double from = extended(data.least, data.most);
  if (data.least >= 0) from = std::max(from, 0.0);
  from = axis.from.value_or(from);
  return {from, axis.to.value_or(extended(std::max(data.most, from), std::min(from, data.least)))};
}

std::string axis_commands(std::string_view name, const PlotAxis& axis, Extent data, double margin) {
  const auto [from, to] = range_of(axis, data, margin);
  std::string text = fmt::format("set {0}label {1}\nset {0}range [{2:.9e}:{3:.9e}]\n", name,
                                 quote(axis.label), from, to);
  const bool plain_numbers =
      std::max(std::abs(from), std::abs(to)) < 1e5 && (!axis.logarithmic || from >= 5e-4);
  if (!axis.logarithmic) {
    // Left to itself, gnuplot would write 5e-05 below 0.0001 on one axis.
    const int decimals = 1 - int(std::floor(std::log10(to - from)));
    const bool small = decimals > 4 && decimals < 8;
    return text +
           fmt::format("set format {} '%{}'\n", name, small ? fmt::format(".{}f", decimals) : "h");
  }
  text += fmt::format("set logscale {0}\nset format {0} '{1}'\n", name,
                      plain_numbers ? "%g" : "10^{%T}");
  if (to < 30 * from) {  // too few decades to label only those
    std::vector<std::string> tics;
    for (int decade = int(std::floor(std::log10(from))); decade <= std::log10(to); ++decade) {
      for (const double digit : to < 4 * from ? std::vector{1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0}
                                              : std::vector{1.0, 2.0, 5.0}) {
        tics.push_back(fmt::format("{:e}", digit * std::pow(10, decade)));
      }
    }
    text += fmt::format("set format {0} '%h'\nset {0}tics ({1})\n", name, fmt::join(tics, ", "));
  }
  return text;
}

std::string curve_style(const Curve& curve) {
  switch (curve.stroke) {
    case Stroke::solid: return "using 1:2 with lines linewidth 2.2";
    case Stroke::dashed: return "using 1:2 with lines linewidth 1.8 dashtype (5,3)";
    case Stroke::dotted: return "using 1:2 with lines linewidth 1.5 dashtype (1,3)";
    case Stroke::joined_points:
      return "using 1:2 with linespoints linewidth 1.8 pointtype 7 pointsize 0.5";
    case Stroke::points: break;
  }
  return curve.error.empty() ? "using 1:2 with points pointtype 6 pointsize 0.8 linewidth 1.4"
                             : "using 1:2:3 with yerrorbars pointtype 7 pointsize 0.4";
}

std::string curve_commands(const Figure& figure) {
  Extent x;
  Extent y;
  std::vector<std::string> plots;
  std::size_t legend_width = 0;
  for (const Curve& curve : figure.curves) {
    for (std::size_t n = 0; n < curve.x.size(); ++n) {
      x.include(curve.x[n], figure.x);
      if (curve.x[n] < figure.x.from.value_or(curve.x[n]) ||
          curve.x[n] > figure.x.to.value_or(curve.x[n]))
        continue;
      const double bar =
          curve.stroke == Stroke::points && !curve.error.empty() ? curve.error[n] : 0;
      for (const double end : {-bar, 0.0, bar}) y.include(curve.y[n] + end, figure.y);
    }
    legend_width = std::max(legend_width, display_width(curve.label));
    plots.push_back(fmt::format("data index {} {} linecolor rgb '#{:06X}' title {}", plots.size(),
                                curve_style(curve), rgb(curve.colour), quote(curve.label)));
  }
  const bool marks = std::ranges::any_of(
      figure.curves, [](const Curve& c) { return c.stroke == Stroke::joined_points; });
  return axis_commands("x", figure.x, x, marks ? 0.03 : 0) + axis_commands("y", figure.y, y, 0.05) +
         "set grid linecolor rgb '#E4E4E4' dashtype solid\nset errorbars 0\nset pointintervalbox "
         "0\n" +
         (legend_width > 0 ? "set key above left Left reverse samplen 2.5 width 1\n"
                           : "unset key\n") +
         fmt::format("plot {}\n", fmt::join(plots, ", \\\n     "));
}

std::string map_commands(const Figure& figure) {
  const HeatMap& map = *figure.map;
  Extent values;
  for (const double value : map.values) values.include(value, map.colour);
  const auto extent = [](const std::vector<double>& edges) {
    return Extent{std::ranges::min(edges), std::ranges::max(edges)};
  };
  // Five samples of viridis.
  return axis_commands("x", figure.x, extent(map.x_edges), 0) +
         axis_commands("y", figure.y, extent(map.y_edges), 0) +
         axis_commands("cb", map.colour, values, 0) +
         "set palette defined (0 '#440154', 1 '#3B528B', 2 '#21918C', 3 '#5EC962', 4 '#FDE725')\n"
         "set border 15 front\nset rmargin at screen 0.8\nset cblabel offset 1\nunset key\n"
         "plot data using 1:3:1:2:3:4:5 with boxxyerror fillstyle solid noborder linecolor "
         "palette\n";
}

std::string bar_commands(const Figure& figure) {
  Extent values{0, 0};
  std::vector<std::string> tics;
  std::string labels;
  std::size_t widest = 0;
  for (const Bar& bar : figure.bars) {
    values.include(bar.value, figure.x);
    labels += fmt::format("set label {} at {:e}, {} offset 0.6, 0 front\n",
                          quote(format_bounded({bar.value, bar.error}, 3).value),
                          std::max(bar.value, 0.0), tics.size());
    tics.push_back(fmt::format("{} {}", quote(bar.label), tics.size()));
    widest = std::max(widest, display_width(bar.label));
  }
  values.most += 0.2 * (values.most - values.least);  // room for the numbers
  return axis_commands("x", figure.x, values, 0.02) + labels +
         fmt::format("set ytics scale 0 ({})\nset yrange [{}:-0.7]\nset lmargin {}\n",
                     fmt::join(tics, ", "), double(tics.size()) - 0.3, widest + 3) +
         "set border 1\nset yzeroaxis linetype -1\nunset key\n"
         "plot data using 1:0:(0):1:($0-0.33):($0+0.33):3 with boxxyerror fillstyle solid noborder "
         "linecolor rgb variable\n";
}

}  // namespace

std::string file_stem(const Figure& figure) { return "figure-" + figure.name; }

std::string gnuplot_data(const Figure& figure) {
  const auto number = [](double value) { return std::isfinite(value) ? csv_number(value) : "NaN"; };
  std::string text =
      fmt::format("# {}\n# x: {}\n", printable(figure.title), printable(figure.x.label));
  if (!figure.y.label.empty()) text += fmt::format("# y: {}\n", printable(figure.y.label));
  for (const Curve& curve : figure.curves) {
    text +=
        fmt::format("# {}\n# x y{}\n", printable(curve.label), curve.error.empty() ? "" : " error");
    for (std::size_t n = 0; n < curve.x.size(); ++n) {
      text += fmt::format("{} {}{}\n", number(curve.x[n]), number(curve.y[n]),
                          curve.error.empty() ? "" : " " + number(curve.error[n]));
    }
    text += "\n\n";
  }
  if (figure.map) {
    const auto& [colour, x, y, values] = *figure.map;
    text += fmt::format("# x_from x_to y_from y_to {}\n", printable(colour.label));
    for (std::size_t n = 0; n < values.size(); ++n) {
      const std::size_t i = n % (x.size() - 1);
      const std::size_t j = n / (x.size() - 1);
      if (std::isfinite(values[n]))
        text += fmt::format("{:.6g} {:.6g} {:.6g} {:.6g} {}\n", x[i], x[i + 1], y[j], y[j + 1],
                            values[n]);
    }
  }
  if (!figure.bars.empty()) text += "# x error colour\n";
  for (const Bar& bar : figure.bars) {
    text += fmt::format("{} {} {}  # {}\n", number(bar.value), number(bar.error), rgb(bar.colour),
                        printable(bar.label));
  }
  return text;
}

std::string gnuplot_script(const Figure& figure) {
  const std::string start = fmt::format(
      "set encoding utf8\n"
      "set terminal svg size 560,400 dynamic enhanced font 'Helvetica,14' background 'white'\n"
      "set output '{0}.svg'\ndata = '{0}.dat'\n"
      "set border 3\nset tics nomirror out scale 0.6\n",
      file_stem(figure));
  if (figure.map) return start + map_commands(figure);
  return start + (figure.bars.empty() ? curve_commands(figure) : bar_commands(figure));
}

}  // namespace filapol
