#include "io/input/formulas.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include <fmt/format.h>

#include "model/dimensional_analysis.h"
#include "model/errors.h"
#include "text/strings.h"

namespace filapol {
namespace {

bool starts_a_name(char c) { return is_identifier({&c, 1}); }

bool continues_a_name(char c) { return starts_a_name(c) || is_digit(c); }

/// Empty if the text starts with something else.
std::string_view leading_name(std::string_view text) {
  if (text.empty() || !starts_a_name(text[0])) return {};
  return {text.begin(), std::ranges::find_if_not(text, continues_a_name)};
}

/// Empty if the text starts with something else.
std::string_view leading_number(std::string_view text) {
  double number = 0;
  if (text.empty() || starts_a_name(text[0])) return {};
  return {text.data(), std::from_chars(text.data(), text.data() + text.size(), number).ptr};
}

/// Whether a number that follows this text is an exponent.
bool awaits_exponent(std::string_view text) {
  text = text.substr(0, text.find_last_not_of(" +-") + 1);
  return text.ends_with('^') || text.ends_with("**");
}

/// For a word that follows a number, and is not part of its unit.
std::string fault_of_stray_word(std::string_view word, bool is_declared) {
  if (is_declared || is_reserved_word(lower_case(word)) || vet_unit(word))
    return fmt::format("lacks an operator before {}. A product needs *.", word);
  return fmt::format("has the unknown unit '{}'. {}", excerpt(word),
                     is_listed(word, "J kJ cal kcal eV meV pN")
                         ? "Give an energy in kT, which is 2.48 kJ/mol or 4.11 pN nm at 25 °C."
                         : "Correct it, or put * before it if it is a parameter.");
}

/// Also undoes the typesetting that only formulas have.
std::string plain_formula(std::string_view typed) {
  std::string text = plain_spelling(typed);
  for (const auto& [fancy, plain] : {std::pair{"π", "pi"}, {"÷", "/"}, {"k_B T", "k_BT"}})
    text = replace_all(text, fancy, plain);
  return text;
}

[[noreturn]] void refuse_formula(std::string_view text, std::string_view fault) {
  throw InputError(fmt::format(R"("{}" {})", excerpt(text), fault));
}

}  // namespace

FormulaReader::FormulaReader(const NetworkText& network, QuantityReader& quantities)
    : declared_{"r", "R", "L", "copies"}, quantities_(quantities) {
  for (const auto& names : {network.parameters.names(), network.states.names(),
                            network.reactions.names(), network.observables.names()})
    declared_.insert(names.begin(), names.end());
}

bool FormulaReader::has_declared_name(std::string_view text) const {
  while (!text.empty()) {
    const std::string_view name = leading_name(text);
    if (declared_.contains(name)) return true;
    text.remove_prefix(std::max({name.size(), leading_number(text).size(), std::size_t(1)}));
  }
  return false;
}

bool FormulaReader::is_one_quantity(std::string_view text) const {
  if (!QuantityReader::is_quantity(text)) return false;
  if (!has_declared_name(text)) return true;
  const std::string_view number = leading_number(text);
  const std::string_view unit = trimmed(text.substr(number.size()));
  // L is a litre only beside a mole, so that "0.5 um/s / L" is a rate.
  const bool reads_length = has_word(unit, "L") && !vet_unit(unit).value_or(VettedUnit{}).has_moles;
  return !number.empty() && !leading_name(unit).empty() && !reads_length;
}

std::string_view FormulaReader::leading_unit(std::string_view text) const {
  constexpr std::size_t longest = 64;
  const std::size_t first_word = text.find_first_not_of(" /(1");
  if (first_word == std::string_view::npos || is_digit(text[first_word]) ||
      std::string_view("+-*^).").find(text[first_word]) != std::string_view::npos)
    return {};
  for (std::size_t size = std::min({text.size(), text.find('+'), longest}); size > first_word;
       --size) {
    const std::string_view unit = text.substr(0, size);
    const bool cuts_a_word = size < text.size() && continues_a_name(unit.back()) &&
                             (continues_a_name(text[size]) || text[size] == '.');
    if (unit.back() != ' ' && !cuts_a_word && !has_declared_name(unit) && vet_unit(unit))
      return unit;
  }
  return {};
}

std::string FormulaReader::take_quantity(std::string_view& rest, bool is_exponent) const {
  const std::string_view number = leading_number(rest);
  rest.remove_prefix(number.size());
  const std::string_view unit = is_exponent ? "" : leading_unit(rest);
  rest.remove_prefix(unit.size());
  if (const std::string_view word = leading_name(trimmed(rest));
      !word.empty() && !is_listed(word, "um s"))
    throw InputError(fault_of_stray_word(word, declared_.contains(word)));
  if (unit.empty()) return std::string(number);
  AnyQuantity quantity = quantities_.read_any(fmt::format("{} {}", number, trimmed(unit)));
  // Within a formula, a bare number is taken for a pure one anyway.
  if (quantity.dimension == Dimension{} && !rest.starts_with('^')) quantity.dimension.reset();
  // A space keeps what follows from being read as more of the unit.
  const bool adjoins = !rest.empty() && (rest[0] == '-' || continues_a_name(rest[0]));
  return in_formula(quantity) + (adjoins ? " " : "");
}

std::string FormulaReader::with_plain_units(std::string_view text) const {
  if (is_one_quantity(text)) {
    const AnyQuantity quantity = quantities_.read_any(text);
    if (std::isnan(quantity.value)) throw InputError("is not a number. Give one, or a formula.");
    return in_formula(quantity);
  }
  std::string plain;
  for (std::string_view rest = text; !rest.empty();) {
    if (const std::string_view name = leading_name(rest); !name.empty()) {
      if (trimmed(plain).ends_with(')') && !declared_.contains(name) && vet_unit(name))
        throw InputError(
            fmt::format("has a unit after a bracket. Write * 1 {} in its place.", name));
      const std::string lower = lower_case(name);
      plain += is_reserved_word(lower) && !declared_.contains(name) ? lower : name;
      rest.remove_prefix(name.size());
    } else if (rest[0] != '-' && !leading_number(rest).empty()) {
      plain += take_quantity(rest, awaits_exponent(plain));
    } else {
      plain += rest[0];
      rest.remove_prefix(1);
    }
  }
  return plain;
}

Formula FormulaReader::read(std::string_view typed) const {
  std::string text(typed);
  try {
    if (text.size() <= Formula::most_characters) text = with_plain_units(plain_formula(text));
    return Formula(text);
  } catch (const InputError& error) {
    refuse_formula(text, error.what());
  }
}

AnyQuantity evaluate_constant(const Formula& formula) {
  const double value = formula.evaluate(std::span<const double>());
  const auto has_unit = [](const Formula::Node& node) { return node.unit.has_value(); };
  if (std::ranges::none_of(formula.nodes(), has_unit)) return {value};
  DimensionalAnalysis analysis(0);
  const std::optional<DimensionalAnalysis::Term> term = analysis.of(formula);
  if (!term)
    refuse_formula(
        formula.text(),
        "adds unlike units, or has a unit within exp, log or an exponent. Check the formula.");
  analysis.take_bare_numbers_as_pure();
  return {value, analysis.solve(*term)};
}

std::string in_formula(const AnyQuantity& quantity) {
  if (!quantity.dimension || !std::isfinite(quantity.value)) return fmt::to_string(quantity.value);
  return fmt::format("{} {}", quantity.value, in_formula(*quantity.dimension));
}

}  // namespace filapol
