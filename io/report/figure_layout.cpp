#include "io/report/figure_layout.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "text/digits.h"

namespace filapol {
namespace {

constexpr double edge_margin = 6;
constexpr double tick_room = 12;
constexpr double usual_plot_height = 270;
constexpr std::size_t most_label_lines = 4;

double height_of(const Lines& lines) { return line_height * double(lines.size()); }

Extent extent_of(const std::vector<double>& values, const PlotAxis& axis) {
  Extent found;
  for (const double value : values) found.include(value, axis);
  return found;
}

/// Of the points within the range of x, with their bars.
Extent extent_of_curves(const Figure& figure) {
  Extent y;
  for (const Curve& curve : figure.curves) {
    for (std::size_t n = 0; n < curve.x.size(); ++n) {
      if (curve.x[n] < figure.x.from.value_or(curve.x[n]) ||
          curve.x[n] > figure.x.to.value_or(curve.x[n]))
        continue;
      const double bar =
          curve.stroke == Stroke::points && !curve.error.empty() ? curve.error[n] : 0;
      for (const double end : {-bar, 0.0, bar}) y.include(curve.y[n] + end, figure.y);
      if (!curve.upper.empty()) y.include(curve.upper[n], figure.y);
    }
  }
  // A wiggle that is smaller than the errors must not fill the axis.
  std::vector<double> errors = figure.curves[0].error;
  std::erase_if(errors, [](double error) { return !std::isfinite(error); });
  if (errors.empty() || figure.curves[0].stroke == Stroke::points) return y;
  std::ranges::sort(errors);
  const double middle = (y.least + y.most) / 2;
  for (const double side : {-5, 5}) y.include(middle + side * errors[errors.size() / 2], figure.y);
  return y;
}

double whisker_of(const Bar& bar, bool has_whiskers) {
  return has_whiskers && std::isfinite(bar.error) ? bar.error : 0;
}

/// With room for the numbers beside the bars, in a plot of this width.
Extent range_of_bars(const Figure& figure, double width) {
  Extent values{0, 0};
  double numbers = 0;
  for (const Bar& bar : figure.bars) {
    for (const double side : {-1, 1})
      values.include(bar.value + side * whisker_of(bar, figure.whiskers), figure.x);
    numbers = std::max(numbers, width_of(number_beside(bar, figure.whiskers).text) + 6);
  }
  values.most += (values.most - values.least) * numbers / std::max(width - numbers, numbers);
  return range_of(figure.x, values, 0.02);
}

Extent range_along_x(const Figure& figure, double width) {
  if (figure.map) return range_of(figure.x, extent_of(figure.map->x_edges, figure.x), 0);
  if (!figure.bars.empty()) return range_of_bars(figure, width);
  Extent x;
  bool has_symbols = false;
  for (const Curve& curve : figure.curves) {
    for (const double value : curve.x) x.include(value, figure.x);
    has_symbols = has_symbols || curve.stroke == Stroke::points ||
                  curve.stroke == Stroke::joined_points || curve.stroke == Stroke::dots;
  }
  return range_of(figure.x, x, has_symbols ? 0.03 : 0);
}

AxisLayout upright_axis(const PlotAxis& axis, Extent range, double height) {
  return {range, ticks_of(axis, range), in_lines(axis.label, height + 20, most_label_lines)};
}

AxisLayout colour_axis(const HeatMap& map, double height) {
  AxisLayout axis =
      upright_axis(map.colour, range_of(map.colour, extent_of(map.values, map.colour), 0), height);
  if (map.diverging) axis.ticks = SignedScale(map.values).ticks;
  return axis;
}

std::vector<LegendEntry> legend_of(const Figure& figure) {
  std::vector<LegendEntry> entries;
  const auto add = [&](const std::string& label, int colour, std::optional<Stroke> stroke) {
    if (label.empty()) return;
    const Lines lines =
        in_lines(label, figure_width - 3 * edge_margin - legend_sample_width, most_label_lines);
    auto entry = std::ranges::find_if(entries, [&](const LegendEntry& known) {
      return known.label == lines && known.colour == colour;
    });
    if (entry == entries.end()) entry = entries.insert(entry, {lines, colour});
    if (stroke && std::ranges::count(entry->strokes, *stroke) == 0)
      entry->strokes.push_back(*stroke);
  };
  for (const Curve& curve : figure.curves) add(curve.label, curve.colour, curve.stroke);
  for (const Tag& mark : figure.marks) add(mark.text, Curve::black, Stroke::dotted);
  for (const Bar& bar : figure.bars) add(bar.kind, bar.colour, std::nullopt);
  return entries;
}

/// The widths of the columns, if the entries fill so many of them row by row.
std::vector<double> legend_columns(const std::vector<LegendEntry>& entries, std::size_t count) {
  std::vector<double> widths(count);
  for (std::size_t n = 0; n < entries.size(); ++n) {
    widths[n % count] = std::max(
        widths[n % count], legend_sample_width + 2 * edge_margin + width_of(entries[n].label));
  }
  return widths;
}

/// Above the plot, in as few rows as it fits, and flush with `left` if it can be. Returns its
/// height.
double place_legend(std::vector<LegendEntry>& entries, double left) {
  if (entries.empty()) return 0;
  std::vector<double> widths;
  double total = INFINITY;
  for (std::size_t rows = 1; rows <= entries.size() && total > figure_width - edge_margin; ++rows) {
    widths = legend_columns(entries, (entries.size() + rows - 1) / rows);
    total = std::reduce(widths.begin(), widths.end());
  }
  left = std::max(std::min(left, figure_width - total), edge_margin);
  double top = edge_margin;
  for (std::size_t first = 0; first < entries.size(); first += widths.size()) {
    double x = left;
    double height = 0;
    for (std::size_t n = first; n < std::min(first + widths.size(), entries.size()); ++n) {
      entries[n].x = x;
      entries[n].y = top + line_height / 2;
      x += widths[n - first];
      height = std::max(height, height_of(entries[n].label));
    }
    top += height + 2;
  }
  return top;
}

/// Sets what is left of the plot, and returns the plot's height.
double lay_out_left(const Figure& figure, FigureLayout& layout) {
  std::vector<std::string> names = figure.y.names;
  for (const Bar& bar : figure.bars) names.push_back(bar.label);
  if (names.empty()) {
    const Extent y =
        figure.map ? extent_of(figure.map->y_edges, figure.y) : extent_of_curves(figure);
    const double margin = figure.map ? 0 : figure.tags.empty() ? 0.05 : 0.1;
    layout.y = upright_axis(figure.y, range_of(figure.y, y, margin), usual_plot_height);
    layout.left =
        2 * edge_margin + height_of(layout.y.label) + width_of_ticks(layout.y.ticks) + tick_room;
    return usual_plot_height;
  }
  double row_height = 0;
  for (const std::string& name : names) {
    const Lines& lines =
        layout.rows.emplace_back(in_lines(name, 0.45 * figure_width, most_label_lines));
    layout.left = std::max(layout.left, edge_margin + width_of(lines) + tick_room);
    row_height = std::max(row_height, height_of(lines) + 5);
  }
  const auto count = double(names.size());
  layout.y.range = {count + 0.5, 0.5};
  const double height = count * std::max(row_height, std::min(usual_plot_height / count, 36.0));
  return figure.map ? std::max(height, usual_plot_height) : height;
}

/// How far along its axis a value lies, from 0 to 1.
double share_of(double value, const PlotAxis& axis, Extent range) {
  return axis.logarithmic
             ? std::log(value / range.least) / (std::log(range.most) - std::log(range.least))
             : (value - range.least) / (range.most - range.least);
}

/// The area of a tag's text that lies outside the plot, on `ink`, or on the text of another.
double hidden_area(const TagLayout& tag, const std::vector<Diagram::Point>& ink,
                   const FigureLayout& layout) {
  const auto spans = [](const TagLayout& one) {
    const double width = width_of(one.lines, small_font_size);
    const double left = one.anchor.x - (one.anchor.x < one.point.x ? width : 0);
    const double half = height_of(one.lines) / 2;
    return std::array<Extent, 2>{
        {{left, left + width}, {one.anchor.y - half, one.anchor.y + half}}};
  };
  const std::array own = spans(tag);
  const auto shared = [&](const std::array<Extent, 2>& other) {
    double area = 1;
    for (const int n : {0, 1})
      area *= std::max(
          std::min(own[n].most, other[n].most) - std::max(own[n].least, other[n].least), 0.0);
    return area;
  };
  double area =
      shared(own) - shared({{{layout.left, figure_width}, {layout.top - 8, layout.bottom}}});
  for (const auto [x, y] : ink) area += shared({{{x - 3, x + 3}, {y - 3, y + 3}}});
  for (const TagLayout& other : layout.tags) area += shared(spans(other));
  return area;
}

/// The points of the curves, and some between them where a few are joined by a line.
std::vector<Diagram::Point> ink_of(const Figure& figure, const FigureLayout& layout) {
  std::vector<Diagram::Point> ink;
  for (const Curve& curve : figure.curves) {
    const int steps = curve.stroke == Stroke::joined_points ? 6 : 1;
    for (std::size_t n = 0; n < curve.x.size(); ++n) {
      const std::size_t last = n > 0 ? n - 1 : n;
      const Diagram::Point from = place_of({"", curve.x[last], curve.y[last]}, figure, layout);
      const Diagram::Point to = place_of({"", curve.x[n], curve.y[n]}, figure, layout);
      ink.push_back(to);
      for (int step = 1; step < steps; ++step) {
        const double share = double(step) / steps;
        ink.push_back({std::lerp(from.x, to.x, share), std::lerp(from.y, to.y, share)});
      }
    }
  }
  std::erase_if(ink, [](Diagram::Point point) { return !std::isfinite(point.x + point.y); });
  return ink;
}

/// Each in turn goes as near to its point as it can without hiding anything.
void place_tags(const Figure& figure, FigureLayout& layout) {
  if (figure.tags.empty()) return;
  const std::vector<Diagram::Point> ink = ink_of(figure, layout);
  std::vector<Lines> texts;
  for (const Tag& tag : figure.tags) {
    const Diagram::Point point = place_of(tag, figure, layout);
    if (!std::isfinite(point.x + point.y)) continue;
    layout.tags.push_back({{}, point, point});
    texts.push_back(in_lines(tag.text, (layout.right - layout.left) / 2, 3, small_font_size));
  }
  for (std::size_t n = 0; n < texts.size(); ++n) {
    const Diagram::Point point = layout.tags[n].point;
    TagLayout best = layout.tags[n];
    double least = INFINITY;
    for (int step = -20; step <= 20; ++step) {
      for (const double aside : {8, -8, 40, -40}) {
        const TagLayout tag{texts[n], point, {point.x + aside, point.y + 8 * step}};
        const double cost = 10 * hidden_area(tag, ink, layout) + std::hypot(aside, 8 * step + 6);
        if (cost >= least) continue;
        least = cost;
        best = tag;
      }
    }
    layout.tags[n] = best;
  }
}

}  // namespace

Diagram::Point place_of(const Tag& tag, const Figure& figure, const FigureLayout& layout) {
  return {std::lerp(layout.left, layout.right, share_of(tag.x, figure.x, layout.x.range)),
          std::lerp(layout.bottom, layout.top, share_of(tag.y, figure.y, layout.y.range))};
}

Tag number_beside(const Bar& bar, bool has_whiskers) {
  const std::string text = has_whiskers
                               ? fmt::format("{:.2f}", std::round(100 * bar.value) / 100 + 0.0)
                               : format_bounded({bar.value, bar.error}, 3).value;
  return {with_minus_sign(text),
          std::isfinite(bar.value) ? std::max(bar.value + whisker_of(bar, has_whiskers), 0.0) : 0};
}

FigureLayout lay_out(const Figure& figure) {
  FigureLayout layout{.legend = legend_of(figure)};
  const double plot_height = lay_out_left(figure, layout);
  layout.right = figure_width - 24;  // half of the last tick's label juts out
  if (figure.map) {
    layout.colour = colour_axis(*figure.map, plot_height);
    layout.right = figure_width - 2 * edge_margin - height_of(layout.colour.label) -
                   width_of_ticks(layout.colour.ticks) - tick_room - colour_bar_width -
                   colour_bar_gap;
  }
  layout.left = std::max(layout.left, 24.0);
  layout.top = std::max(place_legend(layout.legend, layout.left) + 8, 14.0);
  layout.bottom = layout.top + plot_height;

  const double width = layout.right - layout.left;
  const Extent x = range_along_x(figure, width);
  const double beside = std::min(layout.left, figure_width - layout.right) - edge_margin;
  layout.x = {x, ticks_of(figure.x, x, width),
              in_lines(figure.x.label, width + 2 * beside, most_label_lines + 1)};
  layout.height = layout.bottom + tick_room + line_height + height_of(layout.x.label) + 10;
  place_tags(figure, layout);
  return layout;
}

}  // namespace filapol
