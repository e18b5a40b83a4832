#include "io/input/data_headings.h"

#include <algorithm>
#include <array>
#include <span>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/text.h"

namespace filapol {
namespace {

constexpr std::string_view axis_words = "x t distance dist position pos time times";
constexpr std::string_view other_plain_words =
    "z s r d axis length column from to along after since post the of in bleach tip pole arc "
    "cortex membrane filament";

/// The text outside all brackets, and then what each pair holds.
std::vector<std::string> split_at_brackets(std::string_view text) {
  std::vector<std::string> parts(1);
  int depth = 0;
  for (const char c : text) {
    if (c == '(' || c == '[') {
      if (depth++ == 0) parts.emplace_back();
    } else if (c == ')' || c == ']') {
      depth = std::max(depth - 1, 0);
      parts[0] += ' ';
    } else {
      (depth > 0 ? parts.back() : parts[0]) += c;
    }
  }
  return parts;
}

/// As in "log(t)", "t (ms) x 100" or "x / 10".
bool has_factor_or_function(const std::string& text) {
  std::string spelt = lower_case(plain_spelling(text));
  if (spelt.starts_with('x')) spelt[0] = 'z';  // a name, and no sign
  for (const char* sign : {"*", "/", "^", " x ", "x10", "x1e"})
    spelt = replace_all(spelt, sign, is_digit(sign[1]) ? " × 1" : " × ");
  const std::vector<std::string> words = words_of(spelt);
  const auto is_factor = [](const std::string& sign, const std::string& number) {
    return sign == "×" && is_digit(number[0]);
  };
  return std::ranges::adjacent_find(words, is_factor) != words.end() ||
         has_word(spelt, "log log10 log2 ln lg sqrt");
}

/// What the words of one part of a heading say. A single letter is as likely to be a symbol, so it
/// is a unit only where one would stand.
AxisHeading read_words(const std::string& part, bool is_bracket, const Kind& kind,
                       QuantityReader& quantities) {
  using enum AxisHeading::Unit;
  const bool is_time = kind.name == kind::time.name;
  constexpr std::array counts{"pixel pixels px pix index",
                              "frame frames slice slices point timepoint index"};
  const std::vector<std::string> words = words_in_name(part);
  AxisHeading found;
  for (std::size_t n = 0; n < words.size(); ++n) {
    const std::string lower = lower_case(words[n]);
    const std::string before = n > 0 ? lower_case(words[n - 1]) : "";
    const bool is_micro = lower == "m" && is_listed(before, "mu u micro");
    const std::string unit = is_micro ? "um" : heading_unit(kind, words[n], quantities);
    // The number in "time_2_min" only counts the columns.
    const bool follows_number =
        !before.empty() && is_digit(before[0]) && (is_bracket || n != 2 || n + 1 < words.size());
    const bool may_be_unit =
        !follows_number &&
        (unit.size() > 1 || before == "in" ||
         (is_bracket ? trimmed(part) == words[n]
                     : n > 0 && (n + 1 == words.size() || is_listed(before, axis_words))));
    if (may_be_unit && !unit.empty() && quantities.is_unit(unit, kind)) {
      if (found.says == physical &&
          quantities.read("1", kind, unit) != quantities.read("1", kind, found.unit))
        return {unknown, fmt::format("{} or {}", found.unit, unit)};
      found = {physical, unit};
    } else if (found.says != physical && is_listed(lower, counts.at(is_time ? 1 : 0))) {
      found = {counted, words[n]};
    } else if (found.says == none &&
               (is_listed(lower, counts.at(is_time ? 0 : 1)) ||
                is_listed(lower, is_time ? "distance position" : "time") ||
                (is_bracket && trimmed(part) == words[n] &&
                 quantities.is_unit(words[n], is_time ? kind::length : kind::time)))) {
      found = {other_kind, words[n]};
    } else if (found.says == none && before == "in" && n + 1 == words.size()) {
      found = {unknown, words[n]};
    }
  }
  return found;
}

AxisHeading read_unit(const std::string& plain, const Kind& kind, QuantityReader& quantities) {
  using enum AxisHeading::Unit;
  if (has_factor_or_function(plain)) return {unknown, plain};
  const std::vector<std::string> parts = split_at_brackets(plain);
  AxisHeading found;
  for (const std::string& bracket : std::span(parts).subspan(1)) {
    AxisHeading inner = read_words(bracket, true, kind, quantities);
    // A remark has several words. Anything else in brackets was meant as a unit.
    const bool is_remark =
        words_of(bracket).size() > 1 && bracket.find_first_of("0123456789%") == std::string::npos;
    if (inner.says == none && !is_remark && !trimmed(bracket).empty()) inner = {unknown, bracket};
    if (found.says == physical && inner.says == physical && inner.unit != found.unit)
      return {unknown, fmt::format("{} or {}", found.unit, inner.unit)};
    if (found.says == none || (found.says == unknown && inner.says != none) ||
        inner.says == physical)
      found = inner;
  }
  return found.says == none ? read_words(parts[0], false, kind, quantities) : found;
}

bool is_word_for_error(const std::string& word) {
  const auto leads = [&](const char* start) { return word.starts_with(start); };
  return is_listed(word, "sd se sem dy σ") || word.ends_with("err") || word.ends_with("error") ||
         std::ranges::any_of(std::array{"err", "std", "dev", "sigma", "uncert", "noise", "±"},
                             leads);
}

/// In lower case. "S.D." is one.
std::vector<std::string> words_about_error(std::string_view heading) {
  std::string text = replace_all(replace_all(plain_spelling(heading), "+/-", " ± "), "±", " ± ");
  for (const char* letters : {"s.e.m", "S.E.M", "s.d", "S.D", "s.e", "S.E", "a.u", "A.U"})
    text = replace_all(text, letters, replace_all(letters, ".", ""));
  std::vector<std::string> words = words_in_name(replace_all(text, "/", " per "));
  std::ranges::transform(words, words.begin(), lower_case);
  return words;
}

}  // namespace

AxisHeading read_axis_heading(std::string_view text, const Kind& kind, QuantityReader& quantities) {
  using enum AxisHeading::Unit;
  const std::string plain = without_markup(text);
  AxisHeading heading = read_unit(plain, kind, quantities);
  heading.names_axis = heading.says == physical || heading.says == counted;
  for (const std::string& word : words_in_name(plain)) {
    const std::string letters = without_digits(lower_case(word));
    const bool is_axis = is_listed(letters, axis_words);
    heading.names_axis = heading.names_axis || is_axis;
    heading.is_plain =
        heading.is_plain && (is_axis || letters.empty() || is_listed(letters, other_plain_words));
  }
  return heading;
}

bool mentions_an_error(std::string_view heading) {
  return std::ranges::any_of(words_about_error(heading), [](const std::string& word) {
    return is_word_for_error(without_digits(word));
  });
}

bool names_error_of(std::string_view heading, std::string_view value) {
  constexpr std::string_view harmless =
      "standard st of the mean y n bar bars absolute intensity value au";
  const std::vector<std::string> of_value = words_about_error(value);
  const std::vector<std::string> words = words_about_error(heading);
  if (words.size() == 1 && (is_listed(words[0], "e s") || words[0] == "d" + lower_case(value)))
    return true;
  for (std::size_t n = 0; n < words.size(); ++n) {
    const std::string letters = without_digits(words[n]);
    const std::string digits =
        words[n].substr(std::min(words[n].find_first_of("0123456789"), words[n].size()));
    const bool is_numbered_alike = value.find(digits) != std::string_view::npos;  // "Mean2", "SD2"
    const bool is_count = letters.empty() && n > 0 && words[n - 1] == "n";        // "SD (n = 13)"
    if (!is_count && std::ranges::count(of_value, words[n]) == 0 &&
        !(is_numbered_alike && (is_word_for_error(letters) || is_listed(letters, harmless))))
      return false;
  }
  return mentions_an_error(heading) && !mentions_an_error(value);
}

bool are_alike(std::string_view first, std::string_view second, std::size_t distance) {
  const auto letters = [](std::string_view heading) {
    return without_digits(fmt::to_string(fmt::join(words_of(lower_case(heading)), "")));
  };
  std::string counted_on = letters(first);
  const std::string other = letters(second);
  const auto [differs, instead] = std::ranges::mismatch(counted_on, other);
  if (differs != counted_on.end()) *differs = char(*differs + distance);
  return counted_on == other;
}

}  // namespace filapol
