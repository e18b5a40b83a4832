#include "text/strings.h"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace filapol {
namespace {

/// All of the names, unless they are too many to read.
std::string short_list(std::span<const std::string_view> names, std::string_view joint) {
  constexpr std::size_t most = 60;
  constexpr std::size_t few = 12;
  if (names.size() <= most) return fmt::to_string(fmt::join(names, joint));
  return fmt::format("{} or one of {} others", fmt::join(names.first(few), ", "),
                     names.size() - few);
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view spaces = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(spaces), text.size()));
  return text.substr(0, text.find_last_not_of(spaces) + 1);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = char(c - 'A' + 'a');
  }
  return lower;
}

std::string capitalised(std::string text) {
  if (!text.empty() && text[0] >= 'a' && text[0] <= 'z') text[0] = char(text[0] - 'a' + 'A');
  return text;
}

std::string replace_all(std::string text, std::string_view from, std::string_view to) {
  std::size_t at = text.find(from);
  if (at == std::string::npos) return text;
  std::string result;
  std::size_t done = 0;
  for (; at != std::string::npos; at = text.find(from, done)) {
    result.append(text, done, at - done).append(to);
    done = at + from.size();
  }
  return result.append(text, done);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (std::size_t at = text.find(separator); at != std::string::npos; at = text.find(separator)) {
    pieces.push_back(text.substr(0, at));
    text.remove_prefix(at + 1);
  }
  pieces.push_back(text);
  return pieces;
}

bool is_listed(std::string_view word, std::string_view list, char separator) {
  return !word.empty() && std::ranges::count(split(list, separator), word) > 0;
}

std::vector<std::string> words_of(std::string_view text) {
  std::vector<std::string> words(1);
  for (const char c : text) {
    const bool is_letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c & 0x80) != 0;
    if (is_letter || is_digit(c))
      words.back() += c;
    else if (!words.back().empty())
      words.emplace_back();
  }
  if (words.back().empty()) words.pop_back();
  return words;
}

bool has_word(std::string_view text, std::string_view list) {
  return std::ranges::any_of(words_of(text),
                             [&](const std::string& word) { return is_listed(word, list); });
}

std::size_t display_width(std::string_view text) {
  return text.size() - std::ranges::count_if(text, continues_a_character);
}

std::string printable(std::string_view text) {
  std::string clean(text);
  const auto is_control = [](unsigned char byte) { return byte < 0x20 || byte == 0x7F; };
  std::ranges::replace_if(clean, is_control, ' ');
  return clean;
}

std::string excerpt(std::string_view text, std::size_t most_characters) {
  std::size_t length = 0;
  for (std::size_t count = 0; count < most_characters && length < text.size(); ++count) {
    const std::size_t longest = std::min(length + 4, text.size());
    for (++length; length < longest && continues_a_character(text[length]);) ++length;
  }
  return printable(text.substr(0, length)) + (length < text.size() ? "…" : "");
}

std::string escape_markup(std::string_view text) {
  std::string escaped;
  for (const char c : printable(text)) {
    switch (c) {
      case '&': escaped += "&amp;"; break;
      case '<': escaped += "&lt;"; break;
      case '>': escaped += "&gt;"; break;
      case '"': escaped += "&quot;"; break;
      case '\'': escaped += "&#39;"; break;
      default: escaped += c;
    }
  }
  return escaped;
}

std::string unescape_markup(std::string_view markup) {
  std::string text(markup);
  for (const std::string_view plain : {"<", ">", "\"", "'", "&"})
    text = replace_all(text, escape_markup(plain), plain);
  return text;
}

std::string shell_word(std::string_view text) {
  constexpr std::string_view plain = "abcdefghijklmnopqrstuvwxyz0123456789_-+=.,:/@%";
  if (!text.empty() && lower_case(text).find_first_not_of(plain) == std::string::npos) {
    return std::string(text);
  }
  return "'" + replace_all(std::string(text), "'", R"('\'')") + "'";
}

std::string in_words(std::span<const std::string> items) {
  if (items.size() < 2) return items.empty() ? "" : items.front();
  return fmt::format("{} and {}", fmt::join(items.first(items.size() - 1), ", "), items.back());
}

std::string counted(std::size_t count, std::string_view thing) {
  return fmt::format("{} {}{}", count, thing, count == 1 ? "" : "s");
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector table(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  std::iota(table[0].begin(), table[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    table[i][0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = table[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
      table[i][j] = std::min({table[i - 1][j] + 1, table[i][j - 1] + 1, replaced});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        table[i][j] = std::min(table[i][j], table[i - 2][j - 2] + 1);
      }
    }
  }
  return table.back().back();
}

std::string suggestion(std::string_view word, std::span<const std::string_view> known) {
  const auto letters = [](std::string_view name) { return replace_all(lower_case(name), "_", ""); };
  const std::string typed = letters(excerpt(word));
  std::size_t least = std::max<std::size_t>(1, typed.size() / 3);
  std::vector<std::string_view> closest;
  for (const std::string_view name : known) {
    const std::size_t distance = edit_distance(typed, letters(name));
    if (distance > least || distance >= typed.size()) continue;
    if (distance < least) closest.clear();
    closest.push_back(name);
    least = distance;
  }
  if (closest.empty()) return fmt::format("choose from {}.", short_list(known, ", "));
  return fmt::format("did you mean {}?", short_list(closest, " or "));
}

std::size_t find_name(std::string_view word, std::span<const std::string_view> known) {
  auto found = std::ranges::find(known, word);
  if (found == known.end()) found = std::ranges::find(known, lower_case(word), lower_case);
  return found - known.begin();
}

}  // namespace filapol
