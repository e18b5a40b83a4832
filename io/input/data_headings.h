#pragma once

#include "io/input/headings.h"

// What the headings of a table of measurements say about its columns.

namespace filapol {

/// What the heading of a column of positions or times says about their unit.
struct AxisHeading {
  enum class Unit {
    none,
    physical,
    counted,     ///< pixels or frames
    unknown,     ///< as in "Distance_(inches)"
    other_kind,  ///< a time where a length is wanted, or the reverse
  };

  Unit says = Unit::none;
  std::string unit;
  bool names_axis = false;  ///< by its unit, or by a word such as "distance"
  bool is_plain = true;     ///< it has no word that could be a unit which is not known
};

/// Reads "Distance_(microns)", "Axis [s]", "x_nm", "t / min", "Frame" and "d (\mu m)". The kind is
/// a length or a time. A unit in brackets goes before any other, and one that follows a number
/// belongs to that number, as in "Time (min) after a 2 s bleach".
AxisHeading read_axis_heading(std::string_view text, const Kind& kind, QuantityReader& quantities);

/// Whether a heading mentions an error, as "SD" and "std_err" do.
bool mentions_an_error(std::string_view heading);

/// Whether it names the error of that value, and says nothing more. So "SD of GFP" does beside
/// "GFP", and "sigma^2" or "relative error" do not.
bool names_error_of(std::string_view heading, std::string_view value);

/// Whether two headings differ only in how they are numbered, as "Mean1" and "Mean2" do. `distance`
/// is that between their columns, by which letters count too: "cell A", "cell B".
bool are_alike(std::string_view first, std::string_view second, std::size_t distance);

}  // namespace filapol
