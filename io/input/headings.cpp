#include "io/input/headings.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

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

}  // namespace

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

std::string without_markup(std::string_view text) {
  std::string plain(text);
  for (const char* markup : {"$", "{", "}", "\\mathrm", "\\text", "\\rm"})
    plain = replace_all(plain, markup, "");
  for (const char* micro :
       {"\\mu ", "\\mu", "\\MU ", "\\MU", "\\Mu ", "\\Mu", "µ ", "μ ", "\u039C "})
    plain = replace_all(plain, micro, "u");
  return plain;
}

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

std::string other_unit_in(std::string_view line, const Kind& kind, QuantityReader& quantities) {
  // A unit of speed is no single word of letters, so whatever stands between spaces is tried first.
  std::string spaced = without_markup(line);
  std::ranges::replace_if(
      spaced,
      [](char c) { return std::string_view(",;:|\t\"()[]=#").find(c) != std::string_view::npos; },
      ' ');
  bool follows_number = false;  // as in "488 nm"
  for (const std::string_view piece : split(spaced, ' ')) {
    std::vector<std::string> words = words_of(piece);
    for (std::string& word : words) word = words_in_name(word).back();  // of TimeMin, but not MinD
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
