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
};

/// Reads "Distance_(microns)", "Axis [s]", "x_nm", "t / min", "Frame" and "d (\mu m)". The kind is
/// a length or a time.
AxisHeading read_axis_heading(std::string_view text, const Kind& kind, QuantityReader& quantities);

/// A word in a line of text that is a unit of this kind, but not its own. Or nothing.
std::string other_unit_in(std::string_view line, const Kind& kind, QuantityReader& quantities);

/// Whether a heading names an error, as "SD" and "std_err" do.
bool names_an_error(std::string_view heading);

/// The key that a heading misspells, or is a function of, as "DB" and "log10(D_B)" are. Or null.
const Key* find_mentioned_key(std::string_view heading);

}  // namespace filapol
