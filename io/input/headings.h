#pragma once

#include <string>
#include <string_view>

#include "io/input/quantity.h"
#include "model/specification.h"

// What the heading of a column says.

namespace filapol {

struct Heading {
  /// As in "v_F (nm/s)", "v_F_nm_s" and "v_F (nm/s) in vitro".
  enum class Form { plain, joined, with_remark };

  const Key* key = nullptr;  ///< null for a column of labels
  std::string name;
  std::string unit;  ///< of the bare numbers below it
  Form form = Form::plain;
};

/// Reads "D_B", "D_B (µm²/s)", "D_B [um^2/s]", "D_B / µm² s⁻¹" and "D_B in µm²/s". It also reads
/// "D_B_um2_s" and "D_B µm²/s", but only if what follows the key is a unit that fits it.
Heading read_heading(std::string_view text, QuantityReader& quantities);

/// A unit as headers have it: perhaps in brackets, or in capitals. A dash or a 1 is none.
std::string heading_unit(const Kind& kind, std::string_view text, QuantityReader& quantities);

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

/// A word in a line of text that is a unit of this kind, but not its own. Or nothing.
std::string other_unit_in(std::string_view line, const Kind& kind, QuantityReader& quantities);

/// Whether a heading says that its column holds units.
bool names_units(std::string_view heading);

/// Whether a heading mentions an error, as "SD" and "std_err" do.
bool mentions_an_error(std::string_view heading);

/// Whether it names the error of that value, and says nothing more. So "SD of GFP" does beside
/// "GFP", and "sigma^2" or "relative error" do not.
bool names_error_of(std::string_view heading, std::string_view value);

/// Whether two headings differ only in how they are numbered, as "Mean1" and "Mean2" do. `distance`
/// is that between their columns, by which letters count too: "cell A", "cell B".
bool are_alike(std::string_view first, std::string_view second, std::size_t distance);

/// The key that a heading misspells, or is a function of, as "DB" and "log10(D_B)" are. Or null.
const Key* find_mentioned_key(std::string_view heading);

}  // namespace filapol
