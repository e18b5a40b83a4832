#pragma once

#include <set>
#include <string>

#include "io/input/quantity.h"

// What the words in a table say: its headings, its labels and its titles.

namespace filapol {

/// A unit as headings have it, which may be in brackets or in capitals. A dash or a 1 is no unit.
std::string heading_unit(const Kind& kind, std::string_view text, QuantityReader& quantities);

/// A word in a line of text that is a unit of this kind, other than the default one. It may be
/// empty.
std::string other_unit_in(std::string_view line, const Kind& kind, QuantityReader& quantities);

/// Whether a heading says that its column holds units.
bool names_units(std::string_view heading);

/// Whether the texts in a column are all units of this kind. Letters such as h and d are more
/// likely to be names, unless the heading says otherwise.
bool are_units(const std::set<std::string>& texts, std::string_view heading, const Kind& kind,
               QuantityReader& quantities);

/// Whether a heading says that its column numbers the rows, as "ID" and an empty one do.
bool names_a_counter(std::string_view heading);

/// Whether a label such as "Total" or "Mean" says that its row sums up other rows.
bool names_a_summary(std::string_view label);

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
  bool names_axis = false;  ///< whether its unit, or a word such as "distance", says so
  bool is_plain = true;     ///< whether all its words are known, so that none can be a unit
};

/// Reads "Distance_(microns)", "Axis [s]", "x_nm", "t / min", "Frame" and "d (\mu m)". The kind is
/// a length or a time. A unit in brackets goes before any other, and one that follows a number
/// belongs to that number, as in "Time (min) after a 2 s bleach".
AxisHeading read_axis_heading(std::string_view text, const Kind& kind, QuantityReader& quantities);

/// Whether a heading mentions an error, as "SD" and "std_err" do.
bool mentions_an_error(std::string_view heading);

/// Whether a heading names the error of the column headed `value`, and says nothing more. Beside
/// "GFP", "SD of GFP" does, but "sigma^2" and "relative error" do not.
bool names_error_of(std::string_view heading, std::string_view value);

/// Whether two headings differ only in how they are numbered, as "Mean1" and "Mean2" do. A letter
/// may number them too, as in "cell A" and "cell B", if it advances by the `distance` between their
/// columns.
bool are_alike(std::string_view first, std::string_view second, std::size_t distance);

}  // namespace filapol
