#pragma once

#include <set>
#include <string>
#include <string_view>

#include "io/input/quantity.h"
#include "model/specification.h"

// Keys and units in the heading of a column.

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

/// As `words_of`, and "TimeMin" is two.
std::vector<std::string> words_in_name(std::string_view text);
std::string without_digits(std::string text);
/// Without LaTeX, and with micro as one word with its unit.
std::string without_markup(std::string_view text);

/// A unit as headers have it: perhaps in brackets, or in capitals. A dash or a 1 is none.
std::string heading_unit(const Kind& kind, std::string_view text, QuantityReader& quantities);

/// A word in a line of text that is a unit of this kind, but not its own. Or nothing.
std::string other_unit_in(std::string_view line, const Kind& kind, QuantityReader& quantities);

/// Whether a heading says that its column holds units.
bool names_units(std::string_view heading);

/// Whether the texts in a column are all units of this kind. Letters such as h and d are more
/// likely to be names, unless the heading says otherwise.
bool are_units(const std::set<std::string>& texts, std::string_view heading, const Kind& kind,
               QuantityReader& quantities);

/// The key that a heading misspells, or is a function of, as "DB" and "log10(D_B)" are. Or null.
const Key* find_mentioned_key(std::string_view heading);

}  // namespace filapol
