#pragma once

#include <set>
#include <string>
#include <string_view>

#include "io/input/quantity.h"
#include "model/formula.h"
#include "model/network_text.h"

namespace filapol {

/// Reads formulas as people write them, and turns every unit into the µm and s that a Formula
/// knows. A text may be one quantity, as "1/(30 s)" is, or have some in it, as "L - 50 nm" has.
///
/// A declared name may also spell a unit. It is the name, so "1/L" is one over the cell's length,
/// unless the whole text is a number and then a unit that starts with a letter, as in "2 h".
class FormulaReader {
 public:
  /// It takes the names that the network declares.
  FormulaReader(const NetworkText& network, QuantityReader& quantities);

  /// Throws InputError, with a sentence that starts with the text in quotes.
  [[nodiscard]] Formula read(std::string_view typed) const;

 private:
  [[nodiscard]] bool has_declared_name(std::string_view text) const;
  [[nodiscard]] bool is_one_quantity(std::string_view text) const;
  /// The longest start of the text that is a unit, and has no declared name in it.
  [[nodiscard]] std::string_view leading_unit(std::string_view text) const;
  /// Removes a number and its unit from the start of `rest`, and returns them as a Formula has
  /// them.
  [[nodiscard]] std::string take_quantity(std::string_view& rest, bool is_exponent) const;
  [[nodiscard]] std::string with_plain_units(std::string_view text) const;

  std::set<std::string, std::less<>> declared_;
  QuantityReader& quantities_;
};

/// The value of a formula that reads no name. Throws InputError like FormulaReader::read.
AnyQuantity evaluate_constant(const Formula& formula);

/// As a Formula has it, such as "0.5 um^2 s^-1".
std::string in_formula(const AnyQuantity& quantity);

}  // namespace filapol
