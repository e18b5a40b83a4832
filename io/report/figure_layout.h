#pragma once

#include "io/report/plot_axis.h"
#include "io/report/typesetting.h"

// Where the parts of a figure go, in pixels from its top left corner. The width is that of a
// journal's column. Long labels are broken into lines, and the figure grows in height to hold them.

namespace filapol {

/// 85 mm in print. Only a diagram may be wider.
inline constexpr int figure_width = 482;

inline constexpr double legend_sample_width = 26;
inline constexpr double colour_bar_gap = 10;
inline constexpr double colour_bar_width = 14;

struct AxisLayout {
  Extent range;
  std::vector<Tick> ticks;
  Lines label;
};

struct LegendEntry {
  Lines label;
  int colour{};
  std::vector<Stroke> strokes;  ///< of its curves. A kind of bar has none.
  double x{}, y{};              ///< of the left end of its sample
};

/// The text of a Tag, in small type.
struct TagLayout {
  Lines lines;
  Diagram::Point point;   ///< that it belongs to
  Diagram::Point anchor;  ///< the middle of the text's edge that faces the point
};

struct FigureLayout {
  double height{};
  double left{}, right{}, top{}, bottom{};  ///< the edges of the plot itself
  AxisLayout x, y, colour;
  std::vector<Lines> rows;  ///< the names of bars or of a named axis, at y = 1, 2, 3 … downward
  std::vector<LegendEntry> legend;
  std::vector<TagLayout> tags;
};

/// Of any figure but a diagram.
FigureLayout lay_out(const Figure& figure);

/// Where the point of a tag lies.
Diagram::Point place_of(const Tag& tag, const Figure& figure, const FigureLayout& layout);

/// The number that stands beside a bar, and the x at which it starts.
Tag number_beside(const Bar& bar, bool has_whiskers);

}  // namespace filapol
