#include "io/quantity.h"

#include <array>
#include <charconv>
#include <cmath>
#include <string>
#include <utility>

#include <fmt/format.h>
#include <udunits2.h>

#include "io/text.h"
#include "model/errors.h"

namespace filapol {
namespace {

using Unit = std::unique_ptr<ut_unit, void (*)(ut_unit*)>;

/// Undoes what word processors and typesetters do to a quantity.
std::string plain_spelling(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 17> spellings{
      {{"\u2212", "-"},
       {"\u2013", "-"},
       {"\u00A0", " "},
       {"\u2009", " "},
       {"\u202F", " "},
       {"\u200B", ""},
       {"\t", " "},
       {"∞", "inf"},
       {"\u00B5", "u"},
       {"\u03BC", "u"},
       {"⁻¹", "^-1"},
       {"⁻²", "^-2"},
       {"⁻³", "^-3"},
       {"²", "^2"},
       {"³", "^3"},
       {"\u00B7", " "},
       {"\u22C5", " "}}};
  std::string plain(text);
  for (const auto& [fancy, simple] : spellings) plain = replace_all(plain, fancy, simple);
  return std::string(trimmed(plain));
}

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// UDUNITS takes any number for a factor, and would read "10 000" as zero and "1/2" as a half.
/// Here a digit is either an exponent or the 1 of "1/s".
bool has_stray_number(std::string_view unit) {
  if (unit.starts_with("1/")) unit.remove_prefix(2);
  char before = ' ';
  for (const char c : unit) {
    const bool after_letter = std::isalpha(static_cast<unsigned char>(before)) != 0;
    if (is_digit(c) && !after_letter && before != '^' && before != '-') return true;
    if (c == '-' && !after_letter && before != '^') return true;
    before = c;
  }
  return false;
}

struct Parts {
  double number = 0;
  std::string_view unit;
  std::errc status{};
};

Parts take_apart(std::string_view plain) {
  if (plain.starts_with('+') && !plain.starts_with("+-")) plain.remove_prefix(1);
  Parts parts;
  const auto [rest, status] =
      std::from_chars(plain.data(), plain.data() + plain.size(), parts.number);
  return {parts.number, trimmed(plain.substr(rest - plain.data())), status};
}

std::string advice(const Kind& kind) {
  if (kind.name == kind::concentration.name) return R"(Write it like "50 nM".)";
  if (kind.unit == "1") return "Write a plain number, such as 2.5.";
  return fmt::format(R"(Write a number in {0}, or one with its unit, such as "2.5 {0}".)",
                     kind.unit);
}

}  // namespace

double tidied(double value) { return take_apart(fmt::format("{:.15g}", value)).number; }

double QuantityReader::read(std::string_view text, const Kind& kind) {
  const std::string plain = plain_spelling(text);
  if (plain.find(',') != std::string::npos) {
    throw InputError(
        "has a comma, which could mark decimals or thousands. Write 1.5 or 1500, without one.");
  }
  const auto [number, unit, status] = take_apart(plain);
  if (status == std::errc::result_out_of_range) {
    throw InputError("is beyond the range of double precision. Check its exponent.");
  }
  if (status != std::errc{} || has_stray_number(unit))
    throw InputError("is not a number. " + advice(kind));
  if (unit.empty() && number != 0 && kind.name == kind::concentration.name)
    throw InputError("needs its unit. " + advice(kind));
  return unit.empty() || unit == kind.unit ? number : tidied(number * factor(unit, kind));
}

bool QuantityReader::is_unit(std::string_view text, const Kind& kind) {
  try {
    return read(fmt::format("1 {}", text), kind) > 0;
  } catch (const InputError&) {
    return false;
  }
}

bool QuantityReader::has_unit(std::string_view text) {
  return !take_apart(plain_spelling(text)).unit.empty();
}

bool QuantityReader::converts(std::string_view text, const Kind& kind) {
  return has_unit(text) && tidied(factor(take_apart(plain_spelling(text)).unit, kind)) != 1;
}

double QuantityReader::factor(std::string_view unit, const Kind& kind) {
  if (!units_) {
    ut_set_error_message_handler(ut_ignore);
    units_.reset(ut_read_xml(nullptr), ut_free_system);
    if (!units_) {
      throw std::runtime_error("cannot load the table of units. Install libudunits2-data.");
    }
  }
  const auto parse = [&](std::string_view name) {
    std::string spelt = (name.starts_with('/') ? "1" : "") + std::string(name);
    if (name.size() <= 2 && name.ends_with('M')) spelt.replace(name.size() - 1, 1, "mol/L");
    return Unit(ut_parse(units_.get(), spelt.c_str(), UT_UTF8), ut_free);
  };
  constexpr std::size_t longest_unit = 64;
  const Unit given = unit.size() <= longest_unit ? parse(unit) : Unit(nullptr, ut_free);
  if (!given) {
    throw InputError(fmt::format("has the unknown unit '{}'. {}", excerpt(unit), advice(kind)));
  }
  // UDUNITS would also convert a unit to its reciprocal, so ask whether the ratio is a number.
  const Unit wanted = parse(kind.unit);
  const Unit ratio(ut_divide(given.get(), wanted.get()), ut_free);
  const std::unique_ptr<cv_converter, void (*)(cv_converter*)> converter(
      ut_get_converter(given.get(), wanted.get()), cv_free);
  if (!ratio || ut_is_dimensionless(ratio.get()) == 0 || !converter ||
      cv_convert_double(converter.get(), 0) != 0) {
    throw InputError(
        fmt::format("has the wrong dimension: it must be {}. {}", kind.name, advice(kind)));
  }
  return cv_convert_double(converter.get(), 1);
}

}  // namespace filapol
