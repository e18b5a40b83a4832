#include "io/input/headings.h"

#include <algorithm>
#include <array>
#include <span>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/text.h"
#include "io/input/settings.h"

namespace filapol {
namespace {

constexpr std::string_view joints = " _.,:";

const Key* find_heading_key(std::string_view name) {
  return find_key(replace_all(std::string(trimmed(name)), " ", "_"));
}

/// Names in scripts and data frames lose their slashes, so that nm/s becomes nm_s or nm.s.
std::optional<std::string> joined_unit(const Key& key, std::string text,
                                       QuantityReader& quantities) {
  std::ranges::replace_if(
      text, [](char c) { return joints.find(c) != std::string_view::npos; }, ' ');
  text = trimmed(text);
  if (lower_case(text).ends_with(" s d")) return std::nullopt;  // S.D., not seconds per day
  if (text.ends_with(" 1")) text.erase(text.size() - 2);        // the rest of s-1
  std::vector readings{text};
  if (const std::size_t last = text.rfind(' '); last != std::string::npos)
    readings.push_back(std::string(text).replace(last, 1, "/"));
  if (text != "min")  // which is as likely to be a minimum
    readings.push_back(fmt::format("/({})", text.substr(text.starts_with("per ") ? 4 : 0)));
  for (const std::string& reading : readings) {
    std::string unit = heading_unit(key.kind, reading, quantities);
    // R_m and L_count are as likely to be something else.
    const bool telling = key.name.size() > 1 || text.size() > 1;
    if (telling && !unit.empty() && key.kind.unit != "1" && quantities.is_unit(unit, key.kind))
      return unit;
  }
  return std::nullopt;
}

bool is_function(const std::string& word) {
  constexpr std::array names{"log", "log10", "log2", "ln", "lg", "exp", "sqrt", "inv", "1"};
  return std::ranges::count(names, lower_case(word)) > 0;
}

/// After the unit, as in "D_B (µm²/s) SD" or "L (nm) x 1000".
bool changes_the_meaning(const std::string& word) {
  constexpr std::array spreads{"sd",          "se", "sem", "std",  "stdev",  "err",      "error",
                               "uncertainty", "ci", "cv",  "fold", "change", "relative", "ratio"};
  return is_function(word) || std::ranges::count(spreads, lower_case(word)) > 0 ||
         std::ranges::any_of(word, is_digit) || word.find("±") != std::string::npos;
}

/// As `words_of`, and "TimeMin" is two.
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

constexpr std::string_view axis_words = "x t distance dist position pos time times";
constexpr std::string_view other_plain_words =
    "z s r d axis length column from to along after since post the of in bleach tip pole";

std::string without_digits(std::string text) {
  std::erase_if(text, is_digit);
  return text;
}

/// Without LaTeX, and with micro as one word with its unit.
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

/// As in "log(t)", "t (ms) x 100" or "x / 10".
bool has_factor_or_function(const std::string& text) {
  std::string spelt =
      replace_all(replace_all(lower_case(plain_spelling(text)), "*", " x "), "^", " x ");
  for (std::size_t at = spelt.find('/'); at != std::string::npos; at = spelt.find('/'))
    spelt.replace(at, 1, " x ");
  const std::vector<std::string> words = words_of(spelt);
  for (std::size_t n = 0; n < words.size(); ++n) {
    const bool is_factor = n > 0 && without_digits(words[n]) == "x" &&
                           (words[n] != "x" || (n + 1 < words.size() && is_digit(words[n + 1][0])));
    if (is_factor || (is_function(words[n]) && words[n] != "1")) return true;
  }
  return false;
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

Heading read_heading(std::string_view text, QuantityReader& quantities) {
  const std::string name(text);
  if (const Key* key = find_heading_key(text)) return {key, name};
  for (const std::string_view opening : {"(", "[", "/", " in "}) {
    const std::size_t at = text.find(opening);
    const Key* key = at == std::string_view::npos ? nullptr : find_heading_key(text.substr(0, at));
    const bool is_bracket = opening == "(" || opening == "[";
    if (key == nullptr) continue;
    if (!is_bracket)
      return {key, name, heading_unit(key->kind, text.substr(at + opening.size()), quantities)};
    const std::size_t close = text.find_last_of(")]");
    const std::size_t end = close > at && close != std::string_view::npos ? close + 1 : text.size();
    const std::vector<std::string> remark = words_of(replace_all(name.substr(end), ".", ""));
    if (std::ranges::any_of(remark, changes_the_meaning)) return {nullptr, name};
    return {key, name, heading_unit(key->kind, text.substr(at, end - at), quantities),
            remark.empty() ? Heading::Form::plain : Heading::Form::with_remark};
  }
  constexpr std::size_t longest_key = 20;
  for (std::size_t at = text.find_first_of(joints); at <= longest_key;
       at = text.find_first_of(joints, at + 1)) {
    const Key* key = find_heading_key(text.substr(0, at));
    if (key == nullptr) continue;
    if (auto unit = joined_unit(*key, name.substr(at), quantities))
      return {key, name, std::move(*unit), Heading::Form::joined};
  }
  return {nullptr, name};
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

std::string other_unit_in(std::string_view line, const Kind& kind, QuantityReader& quantities) {
  // A unit of speed is no single word of letters, so whatever stands between spaces is tried first.
  std::string spaced = without_markup(line);
  std::ranges::replace_if(
      spaced,
      [](char c) { return std::string_view(",;:|\t\"()[]=#").find(c) != std::string_view::npos; },
      ' ');
  bool follows_number = false;  // as in "488 nm"
  for (const std::string_view piece : split(spaced, ' ')) {
    std::vector<std::string> words = words_in_name(piece);
    if (words.size() > 1) words.emplace(words.begin(), piece);
    for (const std::string& word : words) {
      const std::string unit = heading_unit(kind, word, quantities);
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
  if (words.size() == 1 && is_listed(words[0], "e s")) return true;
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

const Key* find_mentioned_key(std::string_view heading) {
  std::string text = excerpt(heading);
  for (const auto& [letter, name] :
       {std::pair{"α", "alpha"}, {"β", "beta"}, {"γ", "gamma"}, {"δ", "delta"}, {"Λ", "Lambda"}})
    text = replace_all(text, letter, name);
  const std::vector<std::string> words = words_of(text);
  const bool has_function = std::ranges::any_of(words, is_function);
  for (std::size_t n = 0; n < words.size(); ++n) {
    if (n + 1 < words.size()) {
      if (const Key* key = find_key(words[n] + "_" + words[n + 1])) return key;
    }
    for (const Key& key : all_keys()) {
      // Unlike a symbol such as D_B, a letter or a word such as delta has other meanings too.
      const bool is_symbol = key.name.find('_') != std::string_view::npos;
      if (is_symbol ? text.find(key.name) != std::string::npos ||
                          words[n] == replace_all(std::string(key.name), "_", "")
                    : has_function && find_key(words[n]) == &key)
        return &key;
    }
  }
  const Key* misspelt = find_misspelt_key(text.substr(0, text.find_first_of(" ([/")));
  return misspelt != nullptr && misspelt->name == "step" ? nullptr
                                                         : misspelt;  // which often counts rows
}

}  // namespace filapol
