#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/fields.h"

// What a figure shows, whatever draws it. All strings are plain text, except that symbols such as
// u_BF get their subscripts.

namespace filapol {

struct PlotAxis {
  std::string label;
  bool logarithmic = false;
  std::optional<double> from, to;
  std::vector<std::string> names;  ///< if any, they stand at 1, 2, 3 … in place of numbers
};

/// `points` are circles, or with errors, dots with bars. `dots` are larger, and never have bars.
/// A `band` is a pale area from y up to `upper`.
enum class Stroke { solid, dashed, dotted, points, joined_points, dots, band };

struct Curve {
  std::string label;  ///< empty for no entry in the legend
  Stroke stroke = Stroke::solid;
  int colour = 0;  ///< a position in a palette for colour-blind readers, or `black`
  std::vector<double> x, y;
  std::vector<double> error;  ///< drawn as bars on points; may be empty
  std::vector<double> upper;

  static constexpr int black = -1;
};

/// Values over the cells between edges; x varies fastest. A cell without a finite value is grey.
struct HeatMap {
  PlotAxis colour;
  std::vector<double> x_edges, y_edges, values;
  bool diverging = false;    ///< the colours part at zero
  std::vector<double> x, y;  ///< of the values themselves, if a diverging map is to have contours

  [[nodiscard]] bool has_contours() const { return diverging && !x.empty(); }
};

struct Bar {
  std::string label;
  double value{};
  double error{};
  int colour{};
};

/// Text beside a point of a curve.
struct Tag {
  std::string text;
  double x{}, y{};
};

/// Boxes of text and arrows between them, in pixels from the top left corner.
struct Diagram {
  struct Point {
    double x{}, y{};
  };
  /// Its lines are drawn as they are. One without a colour is a bare label.
  struct Box {
    std::vector<std::string> lines;
    Point centre;
    double width{}, height{};
    std::optional<int> colour;
  };
  struct Arrow {
    std::vector<Point> path;
    bool has_head = false, is_marked = false;
  };

  double width{}, height{};
  std::vector<Box> boxes;
  std::vector<Arrow> arrows;
};

/// It has curves, or a map, or horizontal bars, or a diagram.
struct Figure {
  std::string name;  ///< for its files
  std::string title;
  std::string caption;
  PlotAxis x, y;
  std::vector<Curve> curves;
  std::optional<HeatMap> map;
  std::vector<Bar> bars;
  std::vector<Tag> tags;
  bool whiskers = false;   ///< the bars show their errors, which are statistical
  std::vector<Tag> marks;  ///< upright lines across the curves, each at its x
  std::optional<Diagram> diagram;
};

struct Gallery {
  std::string heading;  ///< may be empty
  std::vector<Figure> figures;
};

/// A figure once it has been drawn. Its picture is stored apart, as a file.
struct DrawnFigure {
  std::string gallery;  ///< the heading under which it stands
  std::string name, title, caption;
  std::string svg;
  std::string problem;  ///< why there is no picture
  FILAPOL_FIELDS(gallery, name, title, caption)
};

/// The stem of a figure's three files: .dat, .gp and .svg.
inline std::string figure_stem(const std::string& name) { return "figure-" + name; }

/// Tells the nth of many curves from the others, once the colours have run out.
Stroke stroke_of(std::size_t n);

/// On a logarithmic axis, a value that its error could turn into zero looks as solid as any. This
/// leaves such values out of the curves, and says so in the caption.
Figure without_noise(Figure figure);

/// Whether values are positive and spread so widely that they need a logarithmic axis.
bool spans_decades(const std::vector<double>& values);

/// Makes each axis logarithmic if its curves span decades.
void fit_scales(Figure& figure);

}  // namespace filapol
