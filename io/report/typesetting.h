#pragma once

#include <string>
#include <string_view>
#include <vector>

// Text in a figure. Lengths are in pixels, of which two make a point in print.

namespace filapol {

inline constexpr double font_size = 14;
inline constexpr double small_font_size = 12;
inline constexpr double line_height = 16;

using Lines = std::vector<std::string>;

/// An estimate for DejaVu Sans, which is the widest font that is likely to stand in for Helvetica.
double width_of(std::string_view text, double font = font_size);
double width_of(const Lines& lines, double font = font_size);

/// Breaks text between words, or else between the parts of a name. If that takes too many lines,
/// the middle is left out, since long names tend to differ at their ends.
Lines in_lines(std::string_view text, double width, std::size_t most_lines,
               double font = font_size);

}  // namespace filapol
