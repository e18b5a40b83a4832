#include "io/input/quantity.h"

#include <charconv>
#include <cmath>
#include <string>
#include <utility>

#include <fmt/format.h>

#include "model/errors.h"
#include "model/spacing.h"
#include "text/strings.h"

namespace filapol {
namespace {

std::size_t digits_at(std::string_view text, std::size_t at) {
  at = std::min(at, text.size());
  return std::min(text.find_first_not_of("0123456789", at), text.size()) - at;
}

/// Spells the number that the text starts with as from_chars knows it. This takes a plus sign,
/// groups of thousands as in 1 100, Fortran's 5.0d-1, and 6×10^-7 or 10^5.
std::string with_plain_number(std::string text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.erase(0, 1);
  const std::size_t start = text.starts_with('-') ? 1 : 0;
  std::size_t end = start + digits_at(text, start);
  const bool may_group = end > start && end - start <= 3 && text[start] != '0';
  for (; may_group && text.find_first_of(" '_", end) == end && digits_at(text, end + 1) == 3;
       end += 3)
    text.erase(end, 1);
  if (text[end] == '.') end += 1 + digits_at(text, end + 1);

  const auto has_exponent_at = [&](std::size_t at) {
    return digits_at(text, at + (text.find_first_of("+-", at) == at ? 1 : 0)) > 0;
  };
  if (text.find_first_of("dD", end) == end && has_exponent_at(end + 1)) text[end] = 'e';
  const std::size_t ten = text.find("10^");
  if (ten == std::string::npos || !has_exponent_at(ten + 3)) return text;
  if (ten == start) return text.replace(ten, 3, "1e");
  const std::string times = ten > end ? lower_case(trimmed(text.substr(end, ten - end))) : "";
  return times == "x" || times == "*" ? text.replace(end, ten + 3 - end, "e") : text;
}

struct Term {
  double number = 1;
  std::string unit;
  std::errc status{};
};

Term read_term(std::string_view text) {
  const std::string plain = with_plain_number(std::string(trimmed(text)));
  Term term;
  const auto [rest, status] =
      std::from_chars(plain.data(), plain.data() + plain.size(), term.number);
  return {term.number, std::string(trimmed(rest)), status};
}

/// A quantity, or one over another.
struct Fraction {
  Term above, below;
  /// Whether the last unit may go for the whole. In 1/30 s, only the dimension tells.
  bool loose = false;

  [[nodiscard]] bool has_unit() const { return !above.unit.empty() || !below.unit.empty(); }
  [[nodiscard]] std::string unit() const {
    return below.unit.empty() ? above.unit : fmt::format("{}/({})", above.unit, below.unit);
  }
};

Fraction take_apart(std::string_view text) {
  std::string plain = plain_spelling(text);
  if (plain.starts_with('(') && plain.ends_with(")^-1"))
    plain = "1/" + plain.substr(0, plain.size() - 3);
  for (const std::string_view bar : {"/", " per "}) {
    const std::size_t at = plain.find(bar);
    if (at == std::string::npos) continue;
    std::string_view below = trimmed(std::string_view(plain).substr(at + bar.size()));
    const bool bracketed = below.starts_with('(') && below.find(')') == below.size() - 1;
    if (bracketed) below = trimmed(below.substr(1, below.size() - 2));
    if (digits_at(below, below.starts_with('.') ? 1 : 0) == 0) continue;
    Term above = read_term(plain.substr(0, at));
    const bool loose = !bracketed && above.unit.empty();
    return {std::move(above), read_term(below), loose};
  }
  return {read_term(plain), {}};
}

std::string advice(const Kind& kind) {
  if (kind.name == kind::concentration.name) return R"(Write it like "50 nM".)";
  if (kind.unit.empty()) return R"(Write a number, or one with its unit, such as "2.5 um/s".)";
  if (kind.unit == "1") return "Write a plain number, such as 2.5.";
  return fmt::format(R"(Write a number in {0}, or one with its unit, such as "2.5 {0}".)",
                     kind.unit);
}

/// Throws unless the text is made of numbers and known units.
VettedUnit require_quantity(const Fraction& fraction, const Kind& kind) {
  for (const Term& term : {fraction.above, fraction.below}) {
    if (term.status == std::errc::result_out_of_range)
      throw InputError("is beyond the range of double precision. Check its exponent.");
    if (term.status == std::errc{} && vet_unit(term.unit)) continue;
    if (term.status != std::errc{} || term.unit.find_first_of("+-.0123456789") == 0)
      throw InputError("is not a number. " + advice(kind));
    throw InputError(
        fmt::format("has the unknown unit '{}'. {}", excerpt(term.unit), advice(kind)));
  }
  if (fraction.below.number == 0) throw InputError("divides by zero. " + advice(kind));
  if (const auto unit = vet_unit(fraction.unit())) return *unit;
  throw InputError("has too long a unit. " + advice(kind));
}

}  // namespace

std::uint64_t read_whole_number(std::string_view text, std::uint64_t least, std::uint64_t most) {
  const std::string plain = with_plain_number(plain_spelling(text));
  const bool hexadecimal = lower_case(plain).starts_with("0x");
  const char* const end = plain.data() + plain.size();
  std::uint64_t whole = 0;
  const auto [rest, status] =
      std::from_chars(plain.data() + (hexadecimal ? 2 : 0), end, whole, hexadecimal ? 16 : 10);
  bool exact = status == std::errc{} && rest == end;
  if (const Term real = read_term(plain); !exact && real.status == std::errc{}) {
    exact = real.unit.empty() && real.number >= 0 && real.number < 0x1p53 &&
            real.number == std::floor(real.number);
    whole = exact ? std::uint64_t(real.number) : 0;
  }
  if (exact && whole >= least && whole <= most) return whole;
  throw InputError(fmt::format("must be a whole number from {} to {}.", least, most));
}

AnyQuantity QuantityReader::measure(std::string_view text, const Kind& kind,
                                    std::string_view bare_unit) {
  if (text.find(',') != std::string::npos) {
    throw InputError(
        "has a comma, which could mark decimals or thousands. Write 1.5 or 1500, without one.");
  }
  Fraction fraction = take_apart(text);
  if (!fraction.has_unit()) fraction.above.unit = plain_spelling(bare_unit);
  const VettedUnit unit = require_quantity(fraction, kind);
  const double number = fraction.above.number / fraction.below.number;
  if (!fraction.has_unit()) {
    if (number == 0 || kind.name != kind::concentration.name) return {number};
    throw InputError("needs its unit. " + advice(kind));
  }
  std::optional<double> factor = converter_.factor(unit, kind);
  const bool loose = fraction.loose && !fraction.below.unit.empty();
  const std::optional<double> upside_down =
      loose || !factor ? converter_.factor(inverse(unit), kind) : std::nullopt;
  // Without a dimension to go by, 1/30 s is a rate.
  const bool is_for_whole = loose && ((upside_down && !kind.unit.empty()) ||
                                      fraction.below.unit.find_first_of("/-") != std::string::npos);
  if (is_for_whole) factor = upside_down;
  if (factor) {
    return {tidied(*factor) == 1 ? number : tidied(number * *factor),
            is_for_whole ? inverse(unit).dimension : unit.dimension};
  }
  if (kind.unit.empty()) throw InputError("has too extreme a unit. " + advice(kind));
  throw InputError(
      fmt::format("has the wrong dimension: it must be {}. {}", kind.name,
                  upside_down && bare_unit.empty()
                      ? fmt::format(R"-(For its inverse, write "1/({})".)-", excerpt(trimmed(text)))
                      : advice(kind)));
}

bool QuantityReader::accepts(std::string_view text, const Kind& kind) {
  try {
    return !std::isnan(read(text, kind));
  } catch (const InputError&) {
    return false;
  }
}

bool QuantityReader::is_unit(std::string_view text, const Kind& kind) {
  const std::optional<VettedUnit> unit = vet_unit(text);
  return unit && converter_.factor(*unit, kind);
}

bool QuantityReader::is_quantity(std::string_view text) {
  const Fraction fraction = take_apart(replace_all(std::string(text), ",", "."));
  return fraction.above.status == std::errc{} && vet_unit(fraction.unit());
}

bool QuantityReader::has_unit(std::string_view text) { return take_apart(text).has_unit(); }

bool QuantityReader::converts(std::string_view text, const Kind& kind) {
  const Fraction fraction = take_apart(text);
  const double number = fraction.above.number / fraction.below.number;
  return fraction.has_unit() && read(text, kind) != number;
}

}  // namespace filapol
