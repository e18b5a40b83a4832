#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/fields.h"

// What a figure shows, whatever draws it. All strings are plain text, except that symbols such as
// u_BF get their subscripts. A result stores its figures, so that they can be drawn again.

namespace filapol {

/// For colour-blind readers: that of Okabe and Ito without its yellow, and two of Tol's.
inline constexpr std::array<unsigned, 8> palette{0x0072B2, 0xD55E00, 0x009E73, 0xE69F00,
                                                 0xCC79A7, 0x56B4E9, 0x882255, 0x999933};

struct PlotAxis {
  std::string label;
  bool logarithmic = false;
  std::optional<double> from, to;
  std::vector<std::string> names;  ///< if any, they stand at 1, 2, 3 … in place of numbers
  bool counts = false;             ///< only whole numbers get a tick
  FILAPOL_FIELDS(label, logarithmic, from, to, names, if_set(counts))

  [[nodiscard]] bool empty() const { return label.empty() && names.empty(); }
};

/// `points` are circles, or with errors, dots with bars. `dots` are larger, and never have bars.
/// A `band` is a pale area from y up to `upper`.
enum class Stroke { solid, dashed, dotted, points, joined_points, dots, band };
inline constexpr std::array<std::string_view, 7> stroke_names{
    "solid", "dashed", "dotted", "points", "joined_points", "dots", "band"};

/// Curves with the same label and colour share an entry in the legend. One without any point
/// serves only to explain its stroke there.
struct Curve {
  std::string label;  ///< empty for no entry in the legend
  Stroke stroke = Stroke::solid;
  int colour = 0;  ///< a position in the palette, or `black`
  std::vector<double> x, y;
  std::vector<double> error;  ///< drawn as bars on points; may be empty
  std::vector<double> upper;
  FILAPOL_FIELDS(label, stroke, colour, x, y, error, upper)

  static constexpr int black = -1;
};

/// Of the colour of a curve, a bar or a box.
inline unsigned rgb_of(int colour) {
  return colour == Curve::black ? 0x222222 : palette.at(std::size_t(colour) % palette.size());
}

/// Values over the cells between edges; x varies fastest. A cell without a finite value is grey.
struct HeatMap {
  PlotAxis colour;
  std::vector<double> x_edges, y_edges, values;
  bool diverging = false;    ///< the colours part at zero
  std::vector<double> x, y;  ///< of the values themselves, if a diverging map is to have contours
  FILAPOL_FIELDS(colour, x_edges, y_edges, values, diverging, x, y)

  [[nodiscard]] bool has_contours() const { return diverging && !x.empty(); }
};

struct Bar {
  std::string label;
  double value{};
  double error{};
  int colour{};
  std::string kind;  ///< what its colour means, for the legend
  FILAPOL_FIELDS(label, value, error, colour, kind)
};

/// Text beside a point of a curve.
struct Tag {
  std::string text;
  double x{}, y{};
  FILAPOL_FIELDS(text, x, y)
};

/// Boxes of text and arrows between them, in pixels from the top left corner.
struct Diagram {
  struct Point {
    double x{}, y{};
    FILAPOL_FIELDS(x, y)
  };
  /// Its lines are drawn as they are. One without a colour is a bare label.
  struct Box {
    std::vector<std::string> lines;
    Point centre;
    double width{}, height{};
    std::optional<int> colour;
    FILAPOL_FIELDS(lines, centre, width, height, colour)
  };
  struct Arrow {
    std::vector<Point> path;
    bool has_head = false, is_marked = false;
    FILAPOL_FIELDS(path, has_head, is_marked)
  };

  double width{}, height{};
  std::vector<Box> boxes;
  std::vector<Arrow> arrows;
  FILAPOL_FIELDS(width, height, boxes, arrows)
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
  std::vector<Tag> marks;  ///< upright lines across the curves, each at its x and in the legend
  std::optional<Diagram> diagram;
  FILAPOL_FIELDS(name, title, caption, if_set(x), if_set(y), if_set(curves), map, if_set(bars),
                 if_set(tags), if_set(whiskers), if_set(marks), diagram)
};

/// Throws std::runtime_error if it cannot be drawn. One from a file may be damaged, and earlier
/// releases stored no more than the name, the title and the caption.
void require_drawable(const Figure& figure);

struct Gallery {
  std::string heading;  ///< may be empty
  std::vector<Figure> figures;
};

/// A figure once it has been drawn. Its picture is stored apart, as a file.
struct DrawnFigure : Figure {
  std::string gallery;  ///< the heading under which it stands
  std::string svg;
  std::string problem;  ///< why there is no picture
  FILAPOL_FIELDS(gallery, inlined(static_cast<Figure&>(*this)))
};

/// The formats of a picture. Their names are the extensions of their files.
enum class PictureFormat { svg, pdf, png };
inline constexpr std::array<std::string_view, 3> picture_format_names{"svg", "pdf", "png"};
inline std::string_view name_of(PictureFormat format) {
  return picture_format_names.at(std::size_t(format));
}

/// The stem of a figure's files: .dat, .gp and the pictures.
inline std::string figure_stem(const std::string& name) { return "figure-" + name; }
inline std::string picture_name(const std::string& name, PictureFormat format) {
  return figure_stem(name).append(".").append(name_of(format));
}

/// Tells the nth of many curves from the others, once the colours have run out.
Stroke stroke_of(std::size_t n, Stroke at_first = Stroke::solid);

/// On a logarithmic axis, a value that its error could turn into zero looks as solid as any. This
/// leaves such values out of the curves, and says so in the caption.
Figure without_noise(Figure figure);

/// Whether values are positive and spread so widely that they need a logarithmic axis.
bool spans_decades(const std::vector<double>& values);

/// Makes each axis logarithmic if its curves span decades.
void fit_scales(Figure& figure);

}  // namespace filapol
