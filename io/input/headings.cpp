#include "io/input/headings.h"

#include <algorithm>
#include <array>

#include <fmt/ranges.h>

#include "text/strings.h"

namespace filapol {
namespace {

constexpr std::string_view axis_words = "x t distance dist position pos time times";
constexpr std::string_view other_plain_words =
    "z s r d axis length column from to along after since post the of in bleach tip pole arc "
    "cortex membrane filament";

/// Like `words_of`, but "TimeMin" is two words.
std::vector<std::string> words_in_name(std::string_view text) {
  const auto is_small = [](char c) { return c >= 'a' && c <= 'z'; };
  std::string spaced;
  for (std::size_t n = 0; n < text.size(); ++n) {
    if (n > 1 && text[n] >= 'A' && text[n] <= 'Z' && is_small(text[n - 1]) && is_small(text[n - 2]))
      spaced += ' ';
    spaced += text[n];
  }
  return words_of(spaced);
}

std::string without_digits(std::string text) {
  std::erase_if(text, is_digit);
  return text;
}

/// Removes LaTeX, and joins a micro sign to its unit.
std::string without_markup(std::string_view text) {
  std::string plain(text);
  for (const char* markup : {"$", "{", "}", "\\mathrm", "\\text", "\\rm"})
    plain = replace_all(plain, markup, "");
  for (const char* micro :
       {"\\mu ", "\\mu", "\\MU ", "\\MU", "\\Mu ", "\\Mu", "µ ", "μ ", "\u039C "})
    plain = replace_all(plain, micro, "u");
  return plain;
}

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

/// Whether a heading scales or transforms its quantity, as "log(t)", "t (ms) x 100" and "x / 10"
/// do.
bool has_factor_or_function(const std::string& text) {
  std::string spelt = lower_case(plain_spelling(text));
  if (spelt.starts_with('x')) spelt[0] = 'z';  // An x at the start is a name, and no times sign.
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
/// counts as a unit only alone in brackets, after "in" or a word for the axis, or at the end.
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

/// The words of a heading in lower case, with "S.D." and the like as one word.
std::vector<std::string> words_about_error(std::string_view heading) {
  std::string text = replace_all(replace_all(plain_spelling(heading), "+/-", " ± "), "±", " ± ");
  for (const char* letters : {"s.e.m", "S.E.M", "s.d", "S.D", "s.e", "S.E", "a.u", "A.U"})
    text = replace_all(text, letters, replace_all(letters, ".", ""));
  std::vector<std::string> words = words_in_name(replace_all(text, "/", " per "));
  std::ranges::transform(words, words.begin(), lower_case);
  return words;
}

}  // namespace

std::string heading_unit(const Kind& kind, std::string_view text, QuantityReader& quantities) {
  text = trimmed(text);
  const bool bracketed = (text.starts_with('(') && text.ends_with(')')) ||
                         (text.starts_with('[') && text.ends_with(']'));
  if (bracketed) text = trimmed(text.substr(1, text.size() - 2));
  if (text == "-" || text == "1") return {};
  std::string unit = replace_all(std::string(text), "\u039C", "µ");
  std::string lower = lower_case(unit);
  const bool capitalised = !quantities.is_unit(unit, kind) && quantities.is_unit(lower, kind);
  return capitalised ? lower : unit;
}

std::string other_unit_in(std::string_view line, const Kind& kind, QuantityReader& quantities) {
  std::string spaced = without_markup(line);
  std::ranges::replace_if(
      spaced,
      [](char c) { return std::string_view(",;:|\t\"()[]=#").find(c) != std::string_view::npos; },
      ' ');
  bool follows_number = false;  // A unit after a number, as in "488 nm", belongs to that number.
  for (const std::string_view piece : split(spaced, ' ')) {
    std::vector<std::string> words = words_of(piece);
    for (std::string& word : words) word = words_in_name(word).back();  // "Min" in "TimeMin"
    // A unit such as um/min has several words, so the whole piece is tried first.
    if (words.size() > 1) words.emplace(words.begin(), piece);
    for (const std::string& word : words) {
      std::string unit = heading_unit(kind, word, quantities);
      if (!follows_number && unit.size() > 1 && quantities.is_unit(unit, kind) &&
          quantities.converts("1 " + unit, kind))
        return unit;
      follows_number =
          is_digit(word.back()) || (follows_number && word == piece && words.size() > 1);
    }
  }
  return {};
}

bool names_units(std::string_view heading) {
  return std::ranges::any_of(words_in_name(heading), [](const std::string& word) {
    return is_listed(without_digits(lower_case(word)), "unit units");
  });
}

bool are_units(const std::set<std::string>& texts, std::string_view heading, const Kind& kind,
               QuantityReader& quantities) {
  const auto is_unit = [&](const std::string& text) {
    const std::string unit = heading_unit(kind, text, quantities);
    return !unit.empty() && quantities.is_unit(unit, kind);
  };
  const auto is_letter = [](const std::string& text) { return text.size() == 1; };
  return !texts.empty() && std::ranges::all_of(texts, is_unit) &&
         (names_units(heading) || !std::ranges::all_of(texts, is_letter));
}

bool names_a_counter(std::string_view heading) {
  constexpr std::string_view counters = "id no nr index row point replicate label unnamed";
  const std::vector<std::string> words = words_of(lower_case(heading));
  return words.empty() || is_listed(words.front(), counters) || is_listed(words.back(), counters);
}

bool names_a_summary(std::string_view label) {
  constexpr std::string_view summaries =
      "total totals subtotal sum mean means average averages avg median sd std stdev stddev stderr "
      "sem variance summe gesamt somme suma totale mittelwert moyenne promedio итого Итого ИТОГО "
      "среднее Среднее 合计 合計 总计 平均";
  // These count only as the whole label, since MinD and Max are proteins too.
  constexpr std::string_view whole_labels =
      "min,max,minimum,maximum,count,n,Σ,se,all,overall,st dev,standard deviation,standard error";
  const std::string text = replace_all(replace_all(lower_case(trimmed(label)), ".", ""), "±", " ");
  return is_listed(text, whole_labels, ',') || has_word(text, summaries);
}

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
