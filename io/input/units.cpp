#include "io/input/units.h"

#include <array>
#include <cstdlib>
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
  Dimension dimension;
};

// A mole is Avogadro's number of things, so that 30 /um^3 is a concentration.
// clang-format off
constexpr auto base_units = std::to_array<BaseUnit>({
    {"m",             "meter metre",   "pnumcd",  "{}m",                      {1, 0}},
    {"",              "micron",        "",        "um",                       {1, 0}},
    {"\u00C5 \u212B", "angstrom",      "",        "angstrom",                 {1, 0}},
    {"s",             "sec second",    "pnumk",   "{}s",                      {0, 1}},
    {"",              "min minute",    "",        "minute",                   {0, 1}},
    {"h",             "hr hour",       "",        "hour",                     {0, 1}},
    {"d",             "day",           "",        "day",                      {0, 1}},
    {"",              "week",          "",        "week",                     {0, 1}},
    {"",              "yr year",       "",        "year",                     {0, 1}},
    {"",              "hz hertz",      "umkM",    "{}Hz",                     {0, -1}},
    {"L l",           "liter litre",   "fpnumcd", "{}L",                      {3, 0}},
    {"",              "mol mole",      "zafpnum", "602214076e15 {}mol/mol",   {0, 0}},
    {"M",             "molar",         "fpnum",   "602214076e15 {}mol/mol/L", {-3, 0}},
    {"%",             "percent",       "",        "percent",                  {0, 0}},
    {"", "molecule protein particle monomer dimer motor copy copies site event landing count cell", "", "1", {0, 0}},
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

VettedUnit with_prefix(const BaseUnit& unit, std::string_view prefix) {
  const std::string formula = replace_all(std::string(unit.formula), "{}", prefix);
  return {.formula = formula,
          .dimension = unit.dimension,
          .has_moles = formula.find("mol") != std::string::npos,
          .is_scaled = !is_listed(formula, "um s Hz 1")};
}

std::optional<VettedUnit> unit_named(std::string_view word) {
  if (is_listed(word, "k_BT kBT kbT kT k_B kB")) return VettedUnit{.has_energy = true};
  for (const BaseUnit& unit : base_units) {
    if (spells(word, unit)) return with_prefix(unit, "");
    for (const auto& [symbol, name] : prefix_names) {
      if (unit.prefixes.find(symbol) == std::string_view::npos) continue;
      if ((word.starts_with(symbol) && spells(word.substr(1), unit)) ||
          (lower_case(word).starts_with(name) && spells(word.substr(name.size()), unit)))
        return with_prefix(unit, {&symbol, 1});
    }
  }
  return std::nullopt;
}

/// a · b^power
VettedUnit unit_product(const VettedUnit& a, const VettedUnit& b, int power) {
  return {power == 0 ? a.formula : fmt::format("{} ({})^{}", a.formula, b.formula, power),
          {a.dimension.length + power * b.dimension.length,
           a.dimension.time + power * b.dimension.time},
          a.has_moles || b.has_moles,
          a.has_energy || b.has_energy,
          a.is_scaled || b.is_scaled};
}

/// The unit in which values of a kind are kept. If the kind has none, that is the µm and s of
/// the `given` one.
VettedUnit own_unit(const Kind& kind, const VettedUnit& given) {
  if (!kind.unit.empty()) return vet_unit(kind.unit == "1" ? "" : kind.unit).value();
  const VettedUnit length = unit_product({}, unit_named("um").value(), given.dimension.length);
  return unit_product(length, unit_named("s").value(), given.dimension.time);
}

///     product = factor { [ "/" | "per" | "*" | "." ] factor }
///     factor  = ( word | "(" product ")" ) [ exponent ]
///
/// A product may start with its division, as in "/s" and "1/s". Each division takes one factor.
class UnitParser {
 public:
  explicit UnitParser(std::string_view text) : rest_(text) {}

  std::optional<VettedUnit> parse() {
    const std::optional<VettedUnit> unit = product();
    return rest_.empty() ? unit : std::nullopt;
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

  std::optional<VettedUnit> product() {
    constexpr int highest_power = 99;
    VettedUnit unit;
    if (rest_.starts_with("1/") || rest_.starts_with("1 /")) rest_.remove_prefix(1);
    for (rest_ = trimmed(rest_); !rest_.empty() && rest_[0] != ')'; rest_ = trimmed(rest_)) {
      const bool divides = take("/") || (lower_case(next_word()) == "per" && take(next_word()));
      if (!divides && unit.formula != "1" && !take("*")) take(".");
      rest_ = trimmed(rest_);
      const std::optional<VettedUnit> next = factor();
      if (!next) return std::nullopt;
      unit = unit_product(unit, *next, divides ? -1 : 1);
    }
    const auto [length, time] = unit.dimension;
    if (std::abs(length) > highest_power || std::abs(time) > highest_power) return std::nullopt;
    return unit;
  }

  std::optional<VettedUnit> factor() {
    std::optional<VettedUnit> base;
    VettedUnit length;  // that is joined to a time, as in "ums-1"
    if (take("(")) {
      base = product();
      if (!take(")")) return std::nullopt;
    } else {
      const std::string_view word = next_word();
      base = unit_named(word);
      if (!base && is_listed(word.substr(0, 2), "nm um mm cm")) {
        length = unit_named(word.substr(0, 2)).value();
        base = unit_named(word.substr(2));
      }
      take(word);
    }
    const std::optional<int> power = exponent();
    if (!base || !power) return std::nullopt;
    return unit_product(length, *base, *power);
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

VettedUnit inverse(const VettedUnit& unit) { return unit_product({}, unit, -1); }

std::optional<double> UnitConverter::factor(const VettedUnit& unit, const Kind& kind) {
  const VettedUnit own = own_unit(kind, unit);
  if (unit.dimension != own.dimension || (unit.has_moles && !kind.takes_moles)) return std::nullopt;
  // A declared network's parameters take both. The paper's pure numbers are ratios, not energies.
  const bool takes_energy = own.has_energy || (kind.takes_moles && kind.name != kind::number.name);
  if (unit.has_energy && !takes_energy) return std::nullopt;
  if (unit.formula == own.formula || (!unit.is_scaled && !own.is_scaled)) return 1;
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
