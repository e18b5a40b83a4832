#include "io/report/gnuplot.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/report/figure_layout.h"
#include "text/strings.h"

// gnuplot's own legend and margins differ between its terminals and versions, and cannot break a
// line. So the script places all text but the ticks' itself, in pixels, through px() and py().

namespace filapol {
namespace {

/// gnuplot escapes < and & in an SVG, but not >, which XML forbids after ]]. It also reads \U+221E
/// as a code. A zero-width space parts each.
std::string fit_for_svg(std::string_view text) {
  return replace_all(replace_all(printable(text), "]]>", "]]\u200B>"), "\\U+", "\\\u200BU+");
}

/// Within single quotes, gnuplot expands neither backquotes nor macros. An apostrophe is joined in
/// by its code, since gnuplot misreads a doubled one at the start of a string, or two in a row.
std::string string_literal(const std::string& text) {
  return "'" + replace_all(text, "'", R"(' . "\047" . ')") + "'";
}

/// A symbol of one letter and capitals, such as u_BF, gets its subscript. Any other name, such as
/// Kip2_OE, stays as it is.
std::string quote(std::string_view text) {
  const std::string plain = "  " + replace_all(fit_for_svg(text), "k_BT", "k_B\u200AT");
  const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
  const auto is_of_word = [](unsigned char c) { return c == '_' || std::isalnum(c) != 0; };
  // A PDF or a PNG resolves an escaped backslash only in a text that has other markup.
  std::string marked = text.find('\\') == text.npos ? "" : "{}";
  for (auto c = plain.begin() + 2; c != plain.end(); ++c) {
    const auto end = std::find_if_not(c + 1, plain.end(), is_capital);
    if (*c == '_' && is_of_word(c[-1]) && !is_of_word(c[-2]) && end != c + 1 &&
        (end == plain.end() || !is_of_word(*end))) {
      marked.append("_{").append(c + 1, end).append("}");
      // Some viewers drop a plain space after a subscript.
      const bool ends_in_space = end != plain.end() && *end == ' ';
      if (ends_in_space) marked += "\u00A0";
      c = ends_in_space ? end : end - 1;
      continue;
    }
    if (std::string_view("_^@&~{}\\").find(*c) != std::string_view::npos) marked += '\\';
    marked += *c;
  }
  return string_literal(marked);
}

std::string pixel(double x, double y) { return fmt::format("screen px({:.1f}), py({:.1f})", x, y); }

std::string in_colour(int colour) { return fmt::format("rgb '#{:06X}'", rgb_of(colour)); }

/// Lines of text, the first of which stands at x and y.
std::string text_at(const Lines& lines, double x, double y, std::string_view alignment) {
  std::string text;
  for (const std::string& line : lines) {
    text += fmt::format("set label {} at {} {}\n", quote(line), pixel(x, y), alignment);
    y += line_height;
  }
  return text;
}

/// The same turned to read upward.
std::string upright_text_at(const Lines& lines, double x, double y) {
  std::string text;
  for (const std::string& line : lines) {
    text += fmt::format("set label {} at {} center rotate by 90\n", quote(line), pixel(x, y));
    x += line_height;
  }
  return text;
}

/// From the first of some lines to the middle of them all.
double half_height(const Lines& lines) { return line_height * (double(lines.size()) - 1) / 2; }

std::string tick_list(const std::vector<Tick>& ticks) {
  std::vector<std::string> entries;
  entries.reserve(ticks.size());
  for (const auto& [position, label] : ticks)
    entries.push_back(fmt::format("'{}' {:.12e}", label, position));
  return fmt::format("noenhanced ({})", fmt::join(entries, ", "));
}

std::string axis_commands(std::string_view name, bool logarithmic, const AxisLayout& axis) {
  return (logarithmic ? fmt::format("set logscale {}\n", name) : "") +
         fmt::format("set {0}range [{1:.12e}:{2:.12e}]\nset {0}tics offset {3} {4}\n", name,
                     axis.range.least, axis.range.most,
                     name == "x"   ? "0, 0.25"
                     : name == "y" ? "0.5, 0"
                                   : "-0.5, 0",
                     tick_list(axis.ticks));
}

std::string frame_commands(const Figure& figure, FigureLayout layout) {
  const double middle = (layout.top + layout.bottom) / 2;
  std::string text = fmt::format(
      "set margins at screen px({:.1f}), at screen px({:.1f}), at screen py({:.1f}), at screen "
      "py({:.1f})\nset border 3 front\nset tics nomirror out scale 0.6\n",
      layout.left, layout.right, layout.bottom, layout.top);
  const std::vector<Lines>& rows = layout.rows;
  for (auto row = rows.begin(); row != rows.end(); ++row) {
    // A name stands for the rows without one that follow it too.
    const auto next =
        std::find_if(row + 1, rows.end(), [](const Lines& name) { return !name.empty(); });
    const double centre = double((row - rows.begin()) + (next - rows.begin())) / 2;
    const double y = std::lerp(layout.top, layout.bottom, centre / double(rows.size()));
    text += text_at(*row, layout.left - 9, y - half_height(*row), "right");
    layout.y.ticks.push_back({double(row - rows.begin() + 1), ""});
  }
  return text + axis_commands("x", figure.x.logarithmic, layout.x) +
         axis_commands("y", figure.y.logarithmic && layout.rows.empty(), layout.y) +
         text_at(layout.x.label, (layout.left + layout.right) / 2, layout.bottom + 39, "center") +
         upright_text_at(layout.y.label, 13, middle);
}

/// Empty for a stroke that has no line.
std::string_view line_style(Stroke stroke) {
  switch (stroke) {
    case Stroke::solid: return "linewidth 2.2";
    case Stroke::dashed: return "linewidth 1.8 dashtype (5,3)";
    case Stroke::dotted: return "linewidth 1.5 dashtype (1,3)";
    case Stroke::joined_points: return "linewidth 1.8";
    default: return {};
  }
}

/// Empty for a stroke that has no symbols. Measured points differ in shape too, for print in grey.
std::string point_style(Stroke stroke, int colour, bool has_bars) {
  constexpr std::array open_shapes{6, 4, 8, 12};  // circle, square, triangle, diamond
  const int open = open_shapes.at(std::size_t(std::max(colour, 0)) % open_shapes.size());
  switch (stroke) {
    case Stroke::joined_points: return "pointtype 7 pointsize 0.5";
    case Stroke::dots: return "pointtype 7 pointsize 0.9";
    case Stroke::points:
      return has_bars ? fmt::format("pointtype {} pointsize 0.45 linewidth 1.2", open + 1)
                      : fmt::format("pointtype {} pointsize 0.55 linewidth 1.1", open);
    default: return {};
  }
}

constexpr const char* band_fill = "fillstyle transparent solid 0.3 noborder";

std::string curve_style(const Curve& curve) {
  if (curve.stroke == Stroke::band)
    return fmt::format("using 1:2:3 with filledcurves {}", band_fill);
  const bool has_bars = curve.stroke == Stroke::points && !curve.error.empty();
  const std::string_view line = line_style(curve.stroke);
  const std::string point = point_style(curve.stroke, curve.colour, has_bars);
  return fmt::format("using 1:2{} {} {}",
                     has_bars        ? ":3 with yerrorbars"
                     : line.empty()  ? " with points"
                     : point.empty() ? " with lines"
                                     : " with linespoints",
                     line, point);
}

std::string legend_commands(const LegendEntry& entry, const Figure& figure) {
  const auto& [label, colour, strokes, x, y] = entry;
  const double end = x + legend_sample_width;
  std::string text = text_at(label, end + 5, y, "left");
  if (strokes.empty() || std::ranges::count(strokes, Stroke::band) > 0) {
    text += fmt::format("set object rectangle from {} to {} noclip fillcolor {} {}\n",
                        pixel(x, y + 5), pixel(end, y - 5), in_colour(colour),
                        strokes.empty() ? "fillstyle solid noborder" : band_fill);
  }
  const bool has_bars = std::ranges::any_of(figure.curves, [&](const Curve& curve) {
    return curve.stroke == Stroke::points && curve.colour == entry.colour && !curve.error.empty();
  });
  for (const Stroke stroke : strokes) {
    if (const std::string_view line = line_style(stroke); !line.empty()) {
      text += fmt::format("set arrow from {} to {} nohead {} linecolor {}\n", pixel(x, y),
                          pixel(end, y), line, in_colour(colour));
    }
    if (const std::string point = point_style(stroke, colour, has_bars); !point.empty()) {
      text += fmt::format("set label at {} front point {} linecolor {}\n", pixel((x + end) / 2, y),
                          point, in_colour(colour));
    }
  }
  return text;
}

std::string annotation_commands(const Figure& figure, const FigureLayout& layout) {
  std::string text;
  for (const auto& [lines, point, anchor] : layout.tags) {
    text += text_at(
        lines, anchor.x, anchor.y - half_height(lines),
        fmt::format("{} font ',{}' front", anchor.x < point.x ? "right" : "left", small_font_size));
    if (std::hypot(anchor.x - point.x, anchor.y - point.y) > line_height)
      text += fmt::format("set arrow from {} to {} nohead linewidth 0.7 linecolor rgb '#888888'\n",
                          pixel(point.x, point.y), pixel(anchor.x, anchor.y));
  }
  for (const Tag& mark : figure.marks) {
    const double x = place_of(mark, figure, layout).x;
    if (!(layout.left < x && x < layout.right)) continue;
    text += fmt::format("set arrow from {} to {} nohead {} linecolor {}\n", pixel(x, layout.bottom),
                        pixel(x, layout.top), line_style(Stroke::dotted), in_colour(Curve::black));
  }
  return text;
}

std::string curve_commands(const Figure& figure, const FigureLayout& layout) {
  std::vector<std::string> plots;
  for (const Curve& curve : figure.curves) {
    if (!curve.x.empty())
      plots.push_back(fmt::format("data index {} {} linecolor {}", plots.size(), curve_style(curve),
                                  in_colour(curve.colour)));
  }
  // gnuplot blanks out a disc round each point with a bar, and takes a size of 0 for its default.
  return annotation_commands(figure, layout) +
         (layout.rows.empty() ? "" : "set grid ytics linecolor rgb '#DDDDDD' dashtype solid\n") +
         "set errorbars 0.7\nset pointintervalbox 0.001\n" +
         fmt::format("plot {}\n", fmt::join(plots, ", \\\n     "));
}

/// The borders of the cells close the seams that viewers would leave between them.
constexpr const char* map_cells =
    "using 1:3:1:2:3:4:{} with boxxyerror fillstyle solid border linewidth 0.6 linecolor palette";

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
  const double reach = std::asinh(scale.reach / scale.unit);
  return axis_commands("cb", false, {{-reach, reach}, scale.ticks}) +
         fmt::format(
             "set palette defined (-1 '#08519C', -0.004 '#C6DBEF', 0 '#FFFFFF', 0.004 '#FDD0A2', "
             "1 '#B33C00')\nplot data index 0 {}{}{}\n",
             fmt::format(map_cells, "(shade($5))"), lines("!=", 0.7), lines("==", 2.5));
}

std::string map_commands(const Figure& figure, const FigureLayout& layout) {
  const HeatMap& map = *figure.map;
  const Lines& label = layout.colour.label;
  const std::string frame =
      frame_commands(figure, layout) +
      upright_text_at(label, figure_width - 15 - 2 * half_height(label),
                      (layout.top + layout.bottom) / 2) +
      fmt::format("set colorbox user origin {} size px({}), py(0) - py({:.1f})\n",
                  pixel(layout.right + colour_bar_gap, layout.bottom), colour_bar_width,
                  layout.bottom - layout.top) +
      "set border 15 front\n"
      "set object rectangle from graph 0, 0 to graph 1, 1 behind fillcolor rgb '#B0B0B0'\n";
  if (map.diverging) {
    const SignedScale scale(map.values);
    return fmt::format("shade(value) = asinh(value / {:e})\n", scale.unit) +
           (map.has_contours() ? contour_commands(figure, scale) : "") + frame +
           diverging_commands(figure, scale);
  }
  // Five samples of viridis.
  return frame + axis_commands("cb", map.colour.logarithmic, layout.colour) +
         "set palette defined (0 '#440154', 1 '#3B528B', 2 '#21918C', 3 '#5EC962', 4 '#FDE725')\n"
         "plot data " +
         fmt::format(map_cells, "5") + "\n";
}

std::string bar_commands(const Figure& figure, const FigureLayout& layout) {
  std::string text;
  for (double row = 1; const Bar& bar : figure.bars) {
    Tag number = number_beside(bar, figure.whiskers);
    number.y = row++;
    const auto [x, y] = place_of(number, figure, layout);
    text += text_at({number.text}, x + 6, y, "left front");
  }
  const double half_width = 11 * double(figure.bars.size()) / (layout.bottom - layout.top);
  return text +
         fmt::format(
             "set border 1\nunset ytics\nset yzeroaxis linetype -1\nplot data using "
             "1:0:(0):1:($0+1-{0:.3f}):($0+1+{0:.3f}):3 with boxxyerror fillstyle solid noborder "
             "linecolor rgb variable{1}\n",
             std::min(half_width, 0.36),
             figure.whiskers
                 ? ", data using 1:($0+1):2 with xerrorbars pointsize 0.1 linecolor rgb '#222222'"
                 : "");
}

std::string box_commands(const Diagram::Box& box) {
  const auto& [lines, centre, width, height, colour] = box;
  std::string text = fmt::format(
      "set object rectangle center {:.1f}, {:.1f} size {:.1f}, {:.1f} front fillcolor rgb "
      "'#{:06X}' fillstyle solid {}\n",
      centre.x, centre.y, width, height, colour ? rgb_of(*colour) : 0xFFFFFF,
      colour ? "0.3 border linecolor rgb '#555555'" : "noborder");
  for (std::size_t n = 0; n < lines.size(); ++n) {
    text += fmt::format("set label {} at {:.1f}, {:.1f} center noenhanced font ',{}' front\n",
                        string_literal(fit_for_svg(lines[n])), centre.x,
                        centre.y + line_height * (double(n) - double(lines.size() - 1) / 2),
                        small_font_size);
  }
  return text;
}

std::string diagram_commands(const Diagram& diagram) {
  std::string text = fmt::format(
      "set margins 0, 0, 0, 0\nunset border\nunset tics\nset xrange [0:{}]\nset yrange "
      "[{}:0]\n",
      diagram.width, diagram.height);
  for (const Diagram::Box& box : diagram.boxes) text += box_commands(box);
  std::string plots = "plot -1";  // which is out of sight, for a diagram without arrows
  for (std::size_t n = 0; const auto& [path, has_head, is_marked] : diagram.arrows) {
    const std::string style = fmt::format("linewidth {} linecolor {}", is_marked ? 3 : 1.4,
                                          in_colour(is_marked ? 1 : Curve::black));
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

/// `scale` is the size of a pixel in the terminal's units: half points for a PDF, and dots for a
/// PNG. The factors make text and symbols as large as in the SVG.
std::string cairo_scales(double scale, bool is_pdf) {
  const double of_text = is_pdf ? scale / 2 : scale;
  return fmt::format("fontscale {:.4f} pointscale {:.4f} linewidth {:.4f} dashlength {:.4f}",
                     0.75 * of_text, 1.5 * of_text, scale, is_pdf ? 2 * scale : scale);
}

/// In print, a figure is shrunk if it would be wider than two columns.
std::string terminal_commands(const std::string& stem, double width, double height) {
  constexpr double two_columns = 986;
  constexpr double pixels_per_inch = 144;
  const double scale = std::min(1.0, two_columns / width);
  const double inches = scale / pixels_per_inch;
  const double dots = png_dots_per_inch * inches;
  const auto terminal = [](std::string_view format, const std::string& options) {
    return fmt::format(
        "if (format eq '{}') {{ set terminal {} enhanced font 'Helvetica,{}' background 'white' "
        "}}\n",
        format, options, font_size);
  };
  return fmt::format(
             "# For a PDF or a PNG:  gnuplot -e \"format = 'pdf'\" {}.gp\n"
             "if (!exists('format')) {{ format = 'svg' }}\nset encoding utf8\n",
             stem) +
         terminal("svg", fmt::format("svg size {:.0f}, {:.0f} dynamic", width, height)) +
         // gnuplot rounds this size down to whole points.
         terminal("pdf", fmt::format("pdfcairo size {:.3f}in, {:.3f}in {}", inches * (width + 1),
                                     inches * (height + 1), cairo_scales(scale, true))) +
         terminal("png", fmt::format("pngcairo size {:.0f}, {:.0f} {}", dots * width, dots * height,
                                     cairo_scales(dots, false))) +
         fmt::format(
             "set output '{0}.' . format\ndata = '{0}.dat'\n"
             "px(x) = x / {1:.1f}\npy(y) = 1 - y / {2:.1f}\nunset key\n",
             stem, width, height);
}

}  // namespace

std::string gnuplot_script(const Figure& figure) {
  const std::string stem = figure_stem(figure.name);
  if (const auto& diagram = figure.diagram)
    return terminal_commands(stem, diagram->width, diagram->height) + diagram_commands(*diagram);
  const FigureLayout layout = lay_out(figure);
  std::string script = terminal_commands(stem, figure_width, layout.height);
  if (figure.map) return script + map_commands(figure, layout);
  script += frame_commands(figure, layout);
  for (const LegendEntry& entry : layout.legend) script += legend_commands(entry, figure);
  return script +
         (figure.bars.empty() ? curve_commands(figure, layout) : bar_commands(figure, layout));
}

}  // namespace filapol
