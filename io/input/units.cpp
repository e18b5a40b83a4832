#include "io/input/units.h"

#include <array>
#include <stdexcept>

#include <fmt/format.h>
#include <udunits2.h>

#include "text/strings.h"

namespace filapol {
namespace {

struct BaseUnit {
  std::string_view symbols;   ///< in which letter case matters
  std::string_view names;     ///< in which it does not, and which may have a plural
  std::string_view prefixes;  ///< that it may take
  std::string_view formula;   ///< with {} for the prefix
};

// A mole is Avogadro's number of things, so that 30 /um^3 is a concentration.
// clang-format off
constexpr auto base_units = std::to_array<BaseUnit>({
    {"m",             "meter metre",   "pnumcd",  "{}m"},
    {"",              "micron",        "",        "um"},
    {"\u00C5 \u212B", "angstrom",      "",        "angstrom"},
    {"s",             "sec second",    "pnumk",   "{}s"},
    {"",              "min minute",    "",        "minute"},
    {"h",             "hr hour",       "",        "hour"},
    {"d",             "day",           "",        "day"},
    {"",              "week",          "",        "week"},
    {"",              "yr year",       "",        "year"},
    {"",              "hz hertz",      "umkM",    "{}Hz"},
    {"L l",           "liter litre",   "fpnumcd", "{}L"},
    {"",              "mol mole",      "zafpnum", "602214076e15 {}mol/mol"},
    {"M",             "molar",         "fpnum",   "602214076e15 {}mol/mol/L"},
    {"%",             "percent",       "",        "percent"},
    {"", "molecule protein particle monomer dimer motor copy copies site event landing count cell", "", "1"},
});

constexpr auto prefix_names = std::to_array<std::pair<char, std::string_view>>({
    {'z', "zepto"}, {'a', "atto"}, {'f', "femto"}, {'p', "pico"}, {'n', "nano"}, {'u', "micro"},
    {'m', "milli"}, {'c', "centi"}, {'d', "deci"}, {'k', "kilo"}, {'M', "mega"},
});
// clang-format on

bool spells(std::string_view word, const BaseUnit& unit) {
  const std::string name = lower_case(word);
  return is_listed(word, unit.symbols) || is_listed(name, unit.names) ||
         (name.ends_with('s') && is_listed(name.substr(0, name.size() - 1), unit.names));
}

std::optional<std::string> formula_of(std::string_view word) {
  for (const BaseUnit& unit : base_units) {
    if (spells(word, unit)) return replace_all(std::string(unit.formula), "{}", "");
    for (const auto& [symbol, name] : prefix_names) {
      if (unit.prefixes.find(symbol) == std::string_view::npos) continue;
      if ((word.starts_with(symbol) && spells(word.substr(1), unit)) ||
          (lower_case(word).starts_with(name) && spells(word.substr(name.size()), unit)))
        return replace_all(std::string(unit.formula), "{}", {&symbol, 1});
    }
  }
  return std::nullopt;
}

///     product = factor { [ "/" | "per" | "*" | "." ] factor }
///     factor  = ( word | "(" product ")" ) [ exponent ]
///
/// A product may start with its division, as in "/s" and "1/s". Each division takes one factor.
class UnitParser {
 public:
  explicit UnitParser(std::string_view text) : rest_(text) {}

  std::optional<VettedUnit> parse() {
    const std::optional<std::string> formula = product();
    if (!formula || !rest_.empty()) return std::nullopt;
    return VettedUnit{*formula, formula->find("mol") != std::string::npos};
  }

 private:
  bool take(std::string_view mark) {
    if (!rest_.starts_with(mark)) return false;
    rest_.remove_prefix(mark.size());
    return true;
  }

  [[nodiscard]] std::string_view next_word() const {
    return rest_.substr(0, rest_.find_first_of(" /*.^(){}+-0123456789"));
  }

  std::optional<std::string> product() {
    std::string formula = "1";
    if (rest_.starts_with("1/") || rest_.starts_with("1 /")) rest_.remove_prefix(1);
    for (rest_ = trimmed(rest_); !rest_.empty() && rest_[0] != ')'; rest_ = trimmed(rest_)) {
      const bool divides = take("/") || (lower_case(next_word()) == "per" && take(next_word()));
      if (!divides && formula != "1" && !take("*")) take(".");
      rest_ = trimmed(rest_);
      const std::optional<std::string> next = factor();
      if (!next) return std::nullopt;
      formula += fmt::format(" ({})^{}", *next, divides ? -1 : 1);
    }
    return formula;
  }

  std::optional<std::string> factor() {
    std::optional<std::string> base;
    std::string length;  // that is joined to a time, as in "ums-1"
    if (take("(")) {
      base = product();
      if (!take(")")) return std::nullopt;
    } else {
      const std::string_view word = next_word();
      base = formula_of(word);
      if (!base && is_listed(word.substr(0, 2), "nm um mm cm")) {
        length = fmt::format("{} ", word.substr(0, 2));
        base = formula_of(word.substr(2));
      }
      take(word);
    }
    const std::optional<int> power = exponent();
    if (!base || !power) return std::nullopt;
    return fmt::format("{}({})^{}", length, *base, *power);
  }

  /// One digit, as in "um2", "s-1", "s^-1", "s**-1", "s^(-1)" or "s^{-1}".
  std::optional<int> exponent() {
    const bool marked = take("^") || take("**");
    const std::string_view closing = !marked ? "" : take("(") ? ")" : take("{") ? "}" : "";
    const bool negative = take("-");
    if (rest_.empty() || !is_digit(rest_[0]))
      return marked || negative ? std::nullopt : std::optional(1);
    const int digit = rest_[0] - '0';
    rest_.remove_prefix(1);
    if (digit == 0 || !take(closing)) return std::nullopt;
    return negative ? -digit : digit;
  }

  std::string_view rest_;
};

/// Our messages say more than UDUNITS's. A host program gets its own handler back.
class QuietUdunits {
 public:
  QuietUdunits() = default;
  QuietUdunits(const QuietUdunits&) = delete;
  QuietUdunits& operator=(const QuietUdunits&) = delete;
  ~QuietUdunits() { ut_set_error_message_handler(before_); }

 private:
  ut_error_message_handler before_ = ut_set_error_message_handler(ut_ignore);
};

}  // namespace

std::string plain_spelling(std::string_view text) {
  // clang-format off
  constexpr auto spellings = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"\u2212", "-"}, {"\u2013", "-"}, {"\u2010", "-"}, {"\u2011", "-"}, {"\u2019", "'"},
      {"\u00A0", " "}, {"\u2009", " "}, {"\u202F", " "}, {"\u200B", ""},
      {"\u00B5", "u"}, {"\u03BC", "u"}, {"∞", "inf"}, {"\u2044", "/"}, {"\u2215", "/"},
      {"\u00B7", "*"}, {"\u22C5", "*"}, {"\u2219", "*"}, {"×", "*"}, {"[", "("}, {"]", ")"},
      // Each superscript is fenced by line breaks, so that a run of them gets one caret.
      {"⁻", "\n-\r"}, {"⁰", "\n0\r"}, {"¹", "\n1\r"}, {"²", "\n2\r"},
      {"³", "\n3\r"}, {"⁴", "\n4\r"}, {"⁵", "\n5\r"}, {"⁶", "\n6\r"}, {"⁷", "\n7\r"},
      {"⁸", "\n8\r"}, {"⁹", "\n9\r"}, {"\r\n", ""}, {"\n", "^"}, {"\r", ""}});
  // clang-format on
  std::string plain = printable(text);
  for (const auto& [fancy, simple] : spellings) plain = replace_all(plain, fancy, simple);
  return std::string(trimmed(plain));
}

std::optional<VettedUnit> vet_unit(std::string_view text) {
  constexpr std::size_t longest = 64;
  const std::string plain = plain_spelling(text);
  return plain.size() <= longest ? UnitParser(plain).parse() : std::nullopt;
}

std::optional<double> UnitConverter::factor(const VettedUnit& unit, const Kind& kind) {
  const VettedUnit own = vet_unit(kind.unit == "1" ? "" : kind.unit).value();
  if (unit.formula == own.formula) return 1;
  if (unit.has_moles && !own.has_moles && kind.unit != "1") return std::nullopt;
  // A landing rate's unit must have a concentration in it. Without one, it is that of a diffusion
  // constant, as when nM is typed as nm.
  if (!unit.has_moles && kind.name == kind::landing_rate.name) return std::nullopt;
  const QuietUdunits quiet;
  if (!system_) {
    system_.reset(ut_read_xml(nullptr), ut_free_system);
    if (!system_)
      throw std::runtime_error("cannot load the table of units. Install libudunits2-data.");
  }
  // UDUNITS would also convert a unit to its reciprocal, so ask for the ratio as a number.
  using Unit = std::unique_ptr<ut_unit, void (*)(ut_unit*)>;
  const std::string quotient = fmt::format("({})/({})", unit.formula, own.formula);
  const Unit ratio(ut_parse(system_.get(), quotient.c_str(), UT_ASCII), ut_free);
  const Unit one(ut_get_dimensionless_unit_one(system_.get()), ut_free);
  if (!ratio || !one || ut_is_dimensionless(ratio.get()) == 0) return std::nullopt;
  const std::unique_ptr<cv_converter, void (*)(cv_converter*)> converter(
      ut_get_converter(ratio.get(), one.get()), cv_free);
  if (!converter) return std::nullopt;
  return cv_convert_double(converter.get(), 1);
}

}  // namespace filapol
