#include <cmath>

#include <fmt/format.h>

#include "io/report/gnuplot.h"
#include "text/csv.h"
#include "text/strings.h"

namespace filapol {
namespace {

std::string number(double value) { return std::isfinite(value) ? csv_number(value) : "NaN"; }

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

std::string diagram_data(const Diagram& diagram) {
  std::string text = "# The path of each arrow, in pixels: x y\n";
  for (const Diagram::Arrow& arrow : diagram.arrows) {
    for (const auto [x, y] : arrow.path) text += fmt::format("{:.1f} {:.1f}\n", x, y);
    text += "\n\n";
  }
  return text;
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
    if (curve.x.empty()) continue;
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
    text += fmt::format("{} {} {}  # {}\n", number(bar.value), number(bar.error),
                        rgb_of(bar.colour), printable(bar.label));
  }
  return text;
}

}  // namespace filapol
