#include "io/report/gnuplot.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/report/graph_layout.h"
#include "io/report/plot_axis.h"
#include "text/csv.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// The palette of Okabe and Ito, without its yellow, which is faint on white.
constexpr std::array<unsigned, 6> palette{0x0072B2, 0xD55E00, 0x009E73,
                                          0xE69F00, 0xCC79A7, 0x56B4E9};

unsigned rgb(int colour) {
  return colour == Curve::black ? 0x222222 : palette.at(colour % palette.size());
}

std::string number(double value) { return std::isfinite(value) ? csv_number(value) : "NaN"; }

/// gnuplot escapes < and & in an SVG, but not >, which XML forbids after ]]. A zero-width space
/// parts them.
std::string fit_for_svg(std::string_view text) {
  return replace_all(printable(text), "]]>", "]]\u200B>");
}

/// Within single quotes, gnuplot expands neither backquotes nor macros. Capitals that end a
/// word after an underscore become a subscript, as in u_BF but not in k_On.
std::string quote(std::string_view text) {
  const std::string plain = replace_all(fit_for_svg(text), "k_BT", "k_B\u200AT");
  const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
  std::string marked;
  for (auto c = plain.begin(); c != plain.end(); ++c) {
    const auto subscript_end = std::find_if_not(c + 1, plain.end(), is_capital);
    const bool ends_word =
        subscript_end == plain.end() ||
        !(*subscript_end == '_' || std::isalnum(static_cast<unsigned char>(*subscript_end)) != 0);
    if (*c == '_' && subscript_end != c + 1 && ends_word) {
      marked.append("_{").append(c + 1, subscript_end).append("}");
      c = subscript_end - 1;
      continue;
    }
    if (std::string_view("_^@&~{}\\").find(*c) != std::string_view::npos) marked += '\\';
    marked.append(*c == '\'' ? 2 : 1, *c);
  }
  return "'" + marked + "'";
}

/// A tick's label is a format, and may be a name that a user wrote.
std::string tick_list(const std::vector<Tick>& ticks) {
  std::vector<std::string> entries;
  entries.reserve(ticks.size());
  for (const auto& [position, label] : ticks) {
    entries.push_back(
        fmt::format("'{}' {:.12e}",
                    replace_all(replace_all(fit_for_svg(label), "'", "''"), "%", "%%"), position));
  }
  return fmt::format("noenhanced ({})", fmt::join(entries, ", "));
}

std::size_t widest_name(const PlotAxis& axis) {
  return axis.names.empty() ? 0 : display_width(std::ranges::max(axis.names, {}, display_width));
}

std::string axis_commands(std::string_view name, const PlotAxis& axis, Extent data, double margin,
                          std::size_t taken = 0) {
  Extent range = range_of(axis, data, margin);
  std::string text = fmt::format("set {0}label {1}\nset {0}tics {2}\n", name, quote(axis.label),
                                 tick_list(ticks_of(axis, range, taken)));
  if (!axis.names.empty()) {  // the first at the top
    range = {double(axis.names.size()) + 0.5, 0.5};
    text += fmt::format("set lmargin {}\n", 3 + widest_name(axis));
  }
  text += fmt::format("set {}range [{:.12e}:{:.12e}]\n", name, range.least, range.most);
  return axis.logarithmic ? fmt::format("set logscale {}\n{}", name, text) : text;
}

std::string curve_style(const Curve& curve) {
  switch (curve.stroke) {
    case Stroke::solid: return "using 1:2 with lines linewidth 2.2";
    case Stroke::dashed: return "using 1:2 with lines linewidth 1.8 dashtype (5,3)";
    case Stroke::dotted: return "using 1:2 with lines linewidth 1.5 dashtype (1,3)";
    case Stroke::joined_points:
      return "using 1:2 with linespoints linewidth 1.8 pointtype 7 pointsize 0.5";
    case Stroke::dots: return "using 1:2 with points pointtype 7 pointsize 0.9";
    case Stroke::band:
      return "using 1:2:3 with filledcurves fillstyle transparent solid 0.3 noborder";
    case Stroke::points: break;
  }
  return curve.error.empty()
             ? "using 1:2 with points pointtype 6 pointsize 0.8 linewidth 1.4"
             : "using 1:2:3 with yerrorbars pointtype 7 pointsize 0.35 linewidth 1.3";
}

/// A wiggle that is smaller than the errors must not fill the axis.
void leave_room_for_errors(const Figure& figure, Extent& y) {
  if (figure.curves.empty() || figure.curves[0].error.empty()) return;
  std::vector<double> errors = figure.curves[0].error;
  std::erase_if(errors, [](double error) { return !std::isfinite(error); });
  if (errors.empty() || figure.curves[0].stroke == Stroke::points) return;
  std::ranges::sort(errors);
  const double middle = (y.least + y.most) / 2;
  for (const double side : {-5, 5}) y.include(middle + side * errors[errors.size() / 2], figure.y);
}

/// Each leans toward the middle of the figure, so that it stays inside.
std::string tag_commands(const Figure& figure, Extent x) {
  const double middle = figure.x.logarithmic ? std::sqrt(x.least * x.most) : (x.least + x.most) / 2;
  std::string text;
  for (const Tag& tag : figure.tags) {
    text += fmt::format("set label {} at {:e}, {:e} {} font ',11' front\n", quote(tag.text), tag.x,
                        tag.y, tag.x > middle ? "right offset -0.7, 0.4" : "left offset 0.7, 0.4");
  }
  return text;
}

std::string mark_commands(const Figure& figure, Extent x) {
  std::string text;
  for (const Tag& mark : figure.marks) {
    if (!(x.least < mark.x && mark.x < x.most)) continue;
    const double middle =
        figure.x.logarithmic ? std::sqrt(x.least * x.most) : (x.least + x.most) / 2;
    text += fmt::format(
        "set arrow from {0:e}, graph 0 to {0:e}, graph 1 nohead dashtype (1,3) linewidth 1.5 "
        "linecolor rgb '#555555'\n"
        "set label {1} at {0:e}, graph 0.5 center rotate by 90 offset {2}, 0 font ',11' textcolor "
        "rgb '#555555' front\n",
        mark.x, quote(mark.text), mark.x > middle ? -1 : 1);
  }
  return text;
}

struct Legend {
  explicit Legend(const Figure& figure) {
    std::size_t widest = 0;
    for (const Curve& curve : figure.curves) {
      entries += std::size_t(!curve.label.empty());
      widest = std::max(widest, display_width(curve.label));
    }
    columns = std::max<std::size_t>(1, (is_long() ? 42 : 50) / (widest + 6));
  }

  /// Left to itself, gnuplot would let such a legend run over the right edge.
  [[nodiscard]] bool is_long() const { return entries > palette.size(); }

  [[nodiscard]] std::string command() const {
    if (entries == 0) return "unset key\n";
    return fmt::format("set key above left Left reverse samplen 2.5 width 1{}\n",
                       is_long()     ? fmt::format(" maxcols {}", columns)
                       : entries > 4 ? " maxcols 4"
                                     : "");
  }

  std::size_t entries = 0, columns = 1;
};

std::string curve_commands(const Figure& figure) {
  Extent x;
  Extent y;
  std::vector<std::string> plots;

  for (const Curve& curve : figure.curves) {
    for (std::size_t n = 0; n < curve.x.size(); ++n) {
      x.include(curve.x[n], figure.x);
      if (curve.x[n] < figure.x.from.value_or(curve.x[n]) ||
          curve.x[n] > figure.x.to.value_or(curve.x[n]))
        continue;
      const double bar =
          curve.stroke == Stroke::points && !curve.error.empty() ? curve.error[n] : 0;
      for (const double end : {-bar, 0.0, bar}) y.include(curve.y[n] + end, figure.y);
      if (!curve.upper.empty()) y.include(curve.upper[n], figure.y);
    }

    plots.push_back(fmt::format("data index {} {} linecolor rgb '#{:06X}' title {}", plots.size(),
                                curve_style(curve), rgb(curve.colour), quote(curve.label)));
  }
  leave_room_for_errors(figure, y);
  const bool marks = std::ranges::any_of(figure.curves, [](const Curve& c) {
    return c.stroke == Stroke::points || c.stroke == Stroke::joined_points ||
           c.stroke == Stroke::dots;
  });
  // gnuplot blanks out a disc round each point with a bar, and takes a size of 0 for its default.
  return axis_commands("x", figure.x, x, marks ? 0.03 : 0, widest_name(figure.y)) +
         axis_commands("y", figure.y, y, figure.tags.empty() ? 0.05 : 0.08) +
         tag_commands(figure, x) + mark_commands(figure, range_of(figure.x, x, 0)) +
         "set grid linecolor rgb '#E4E4E4' dashtype solid\n"
         "set errorbars 0.7\nset pointintervalbox 0.001\n" +
         Legend(figure).command() + fmt::format("plot {}\n", fmt::join(plots, ", \\\n     "));
}

constexpr const char* map_cells =
    "using 1:3:1:2:3:4:{} with boxxyerror fillstyle solid noborder linecolor palette";

/// Traces the contours before any axis is logarithmic, in the coordinates that are spaced evenly.
std::string contour_commands(const Figure& figure, const SignedScale& scale) {
  std::vector<double> levels;
  for (const Tick& tick : scale.ticks) levels.push_back(tick.position);
  return fmt::format(
      "set contour base\nunset surface\nset cntrparam levels discrete shade({:e})\n"
      "set table $contours\nsplot data index 1 using ({}($1)):({}($2)):(shade($3))\n"
      "unset table\nunset contour\n",
      fmt::join(levels, "), shade("), figure.x.logarithmic ? "log" : "",
      figure.y.logarithmic ? "log" : "");
}

/// Neither half of the palette fades to white, so that the smallest value still shows its sign.
std::string diverging_commands(const Figure& figure, SignedScale scale) {
  for (Tick& tick : scale.ticks) tick.position = std::asinh(tick.position / scale.unit);
  const auto lines = [&](const char* of_level, double width) {
    if (!figure.map->has_contours()) return std::string();
    return fmt::format(
        ", \\\n     $contours using ({}($1)):($3 {} 0 ? {}($2) : NaN) with lines linewidth {} "
        "linecolor rgb '#222222'",
        figure.x.logarithmic ? "exp" : "", of_level, figure.y.logarithmic ? "exp" : "", width);
  };
  return fmt::format(
      "set cblabel {0}\nset cbrange [-{1:e}:{1:e}]\nset cbtics {2}\n"
      "set palette defined (-1 '#08519C', -0.004 '#C6DBEF', 0 '#FFFFFF', 0.004 '#FDD0A2', "
      "1 '#B33C00')\nplot data index 0 {3}{4}{5}\n",
      quote(figure.map->colour.label), std::asinh(scale.reach / scale.unit), tick_list(scale.ticks),
      fmt::format(map_cells, "(shade($5))"), lines("!=", 0.7), lines("==", 2.5));
}

std::string map_commands(const Figure& figure) {
  const HeatMap& map = *figure.map;
  const auto extent = [](const std::vector<double>& values, const PlotAxis& axis) {
    Extent found;
    for (const double value : values) found.include(value, axis);
    return found;
  };
  const std::string frame =
      axis_commands("x", figure.x, extent(map.x_edges, figure.x), 0, 10 + widest_name(figure.y)) +
      axis_commands("y", figure.y, extent(map.y_edges, figure.y), 0) +
      "set border 15 front\nset rmargin at screen 0.78\nset cblabel offset 1\nunset key\n"
      "set object rectangle from graph 0, 0 to graph 1, 1 behind fillcolor rgb '#B0B0B0'\n";
  if (map.diverging) {
    const SignedScale scale(map.values);
    return fmt::format("shade(value) = asinh(value / {:e})\n", scale.unit) +
           (map.has_contours() ? contour_commands(figure, scale) : "") + frame +
           diverging_commands(figure, scale);
  }
  // Five samples of viridis.
  return frame + axis_commands("cb", map.colour, extent(map.values, map.colour), 0) +
         "set palette defined (0 '#440154', 1 '#3B528B', 2 '#21918C', 3 '#5EC962', 4 '#FDE725')\n"
         "plot data " +
         fmt::format(map_cells, "5") + "\n";
}

std::string map_data(const HeatMap& map) {
  const auto& [colour, x_edges, y_edges, values, diverging, x, y] = map;
  std::string text = fmt::format("# x_from x_to y_from y_to {}\n", printable(colour.label));
  const std::size_t columns = x_edges.size() - 1;
  for (std::size_t n = 0; n < values.size(); ++n) {
    const std::size_t i = n % columns;
    const std::size_t j = n / columns;
    if (std::isfinite(values[n]))
      text += fmt::format("{:.9g} {:.9g} {:.9g} {:.9g} {}\n", x_edges[i], x_edges[i + 1],
                          y_edges[j], y_edges[j + 1], values[n]);
  }
  if (!map.has_contours()) return text;
  text += "\n\n# The same for the contours: x y value\n";
  for (std::size_t n = 0; n < values.size(); ++n) {
    text += fmt::format("{} {} {}\n{}", x[n % columns], y[n / columns], number(values[n]),
                        (n + 1) % columns == 0 ? "\n" : "");
  }
  return text;
}

std::string bar_commands(const Figure& figure) {
  Extent values{0, 0};
  std::vector<std::string> tics;
  std::string labels;
  std::size_t widest = 0;
  for (const Bar& bar : figure.bars) {
    const double reach = figure.whiskers && std::isfinite(bar.error) ? bar.error : 0;
    for (const double end : {-reach, reach}) values.include(bar.value + end, figure.x);
    labels += fmt::format(
        "set label {} at {:e}, {} offset 0.6, 0 front\n",
        quote(figure.whiskers ? fmt::format("{:.2f}", std::round(100 * bar.value) / 100 + 0.0)
                              : format_bounded({bar.value, bar.error}, 3).value),
        std::isfinite(bar.value) ? std::max(bar.value + reach, 0.0) : 0, tics.size());
    tics.push_back(fmt::format("{} {}", quote(bar.label), tics.size()));
    widest = std::max(widest, display_width(bar.label));
  }
  values.most += 0.2 * (values.most - values.least);  // room for the numbers
  return axis_commands("x", figure.x, values, 0.02, widest) + labels +
         fmt::format("set ytics scale 0 ({})\nset yrange [{}:-0.7]\nset lmargin {}\n",
                     fmt::join(tics, ", "), double(tics.size()) - 0.3, widest + 3) +
         "set border 1\nset yzeroaxis linetype -1\nunset key\n"
         "plot data using 1:0:(0):1:($0-0.33):($0+0.33):3 with boxxyerror fillstyle solid noborder "
         "linecolor rgb variable" +
         (figure.whiskers
              ? ", data using 1:0:2 with xerrorbars pointsize 0 linecolor rgb '#222222'\n"
              : "\n");
}

std::string box_commands(const Diagram::Box& box) {
  const auto& [lines, centre, width, height, colour] = box;
  std::string text = fmt::format(
      "set object rectangle center {:.1f}, {:.1f} size {:.1f}, {:.1f} front fillcolor rgb "
      "'#{:06X}' fillstyle solid {}\n",
      centre.x, centre.y, width, height, colour ? rgb(*colour) : 0xFFFFFF,
      colour ? "0.3 border linecolor rgb '#555555'" : "noborder");
  for (std::size_t n = 0; n < lines.size(); ++n) {
    text += fmt::format("set label '{}' at {:.1f}, {:.1f} center noenhanced font '{},{}' front\n",
                        replace_all(fit_for_svg(lines[n]), "'", "''"), centre.x,
                        centre.y + diagram_line_height * (double(n) - double(lines.size() - 1) / 2),
                        colour && n == 0 ? "Helvetica:Bold" : "Helvetica", n == 0 ? 13 : 12);
  }
  return text;
}

std::string diagram_commands(const Diagram& diagram) {
  std::string text = fmt::format(
      "set margins 0, 0, 0, 0\nunset border\nunset tics\nunset key\nset xrange [0:{}]\nset yrange "
      "[{}:0]\n",
      diagram.width, diagram.height);
  for (const Diagram::Box& box : diagram.boxes) text += box_commands(box);
  std::string plots = "plot -1";  // which is out of sight, for a diagram without arrows
  for (std::size_t n = 0; const auto& [path, has_head, is_marked] : diagram.arrows) {
    const std::string style = fmt::format("linewidth {} linecolor rgb '#{:06X}'",
                                          is_marked ? 3 : 1.4, rgb(is_marked ? 1 : Curve::black));
    plots += fmt::format(", \\\n     data index {} with lines {}", n++, style);
    if (!has_head) continue;
    const Diagram::Point tail = path[path.size() - std::min<std::size_t>(path.size(), 4)];
    text += fmt::format(
        "set arrow from {:.1f}, {:.1f} to {:.1f}, {:.1f} head filled size first 12, 20 fixed {} "
        "front\n",
        tail.x, tail.y, path.back().x, path.back().y, style);
  }
  return text + plots + "\n";
}

std::string diagram_data(const Diagram& diagram) {
  std::string text = "# The path of each arrow, in pixels: x y\n";
  for (const Diagram::Arrow& arrow : diagram.arrows) {
    for (const auto [x, y] : arrow.path) text += fmt::format("{:.1f} {:.1f}\n", x, y);
    text += "\n\n";
  }
  return text;
}

/// In pixels. Names down the side, bars and a long legend each need their room.
std::size_t height_of(const Figure& figure) {
  if (figure.diagram) return std::size_t(figure.diagram->height);
  const Legend legend(figure);
  const std::size_t legend_rows = (legend.entries + legend.columns - 1) / legend.columns;
  return std::max<std::size_t>(
      {400, 358 + 21 * legend_rows, 110 + 19 * (figure.y.names.size() + figure.bars.size())});
}

}  // namespace

std::string gnuplot_data(const Figure& figure) {
  if (figure.diagram) return diagram_data(*figure.diagram);
  std::string text =
      fmt::format("# {}\n# x: {}\n", printable(figure.title), printable(figure.x.label));
  if (!figure.y.label.empty()) text += fmt::format("# y: {}\n", printable(figure.y.label));
  for (std::size_t n = 0; n < figure.y.names.size(); ++n)
    text += fmt::format("# y = {}: {}\n", n + 1, printable(figure.y.names[n]));
  for (const Curve& curve : figure.curves) {
    const bool is_band = curve.stroke == Stroke::band;
    const std::vector<double>& third = is_band ? curve.upper : curve.error;
    text += fmt::format("# {}\n# x y{}\n", printable(curve.label),
                        is_band         ? " upper"
                        : third.empty() ? ""
                                        : " error");
    for (std::size_t n = 0; n < curve.x.size(); ++n) {
      text += fmt::format("{} {}{}\n", number(curve.x[n]), number(curve.y[n]),
                          third.empty() ? "" : " " + number(third[n]));
    }
    text += "\n\n";
  }
  if (figure.map) text += map_data(*figure.map);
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
      "set terminal svg size {2},{1} dynamic enhanced font 'Helvetica,14' background 'white'\n"
      "set output '{0}.svg'\ndata = '{0}.dat'\n"
      "set border 3\nset tics nomirror out scale 0.6\n",
      figure_stem(figure.name), height_of(figure),
      figure.diagram ? figure.diagram->width : figure_width);
  if (figure.diagram) return start + diagram_commands(*figure.diagram);
  if (figure.map) return start + map_commands(figure);
  return start + (figure.bars.empty() ? curve_commands(figure) : bar_commands(figure));
}

}  // namespace filapol
