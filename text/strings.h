#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

// Small operations on UTF-8 text. None depends on the locale.

namespace filapol {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Whether a byte is any but the first of its character.
inline bool continues_a_character(char byte) {
  return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80;
}

std::string_view trimmed(std::string_view text);

std::string lower_case(std::string_view text);

std::string capitalised(std::string text);

std::string replace_all(std::string text, std::string_view from, std::string_view to);

/// The pieces between separators, empty ones included.
std::vector<std::string_view> split(std::string_view text, char separator);

/// Whether a list, with separators between its entries, has this word. An empty word is in no list.
bool is_listed(std::string_view word, std::string_view list, char separator = ' ');

/// The runs of letters and digits. Whatever is not ASCII counts as a letter.
std::vector<std::string> words_of(std::string_view text);

/// Whether any word of the text is in a list with spaces between its entries.
bool has_word(std::string_view text, std::string_view list);

/// The number of characters, as opposed to bytes.
std::size_t display_width(std::string_view text);

/// The text with each control character turned into a space, so that it cannot steer a terminal
/// or break a line.
std::string printable(std::string_view text);

/// Text from the user as a message shows it: printable, and cut short if it is long.
std::string excerpt(std::string_view text, std::size_t most_characters = 100);

/// The text as HTML or XML content, or as the value of a quoted attribute.
std::string escape_markup(std::string_view text);
std::string unescape_markup(std::string_view markup);

/// The text as one word of a shell command.
std::string shell_word(std::string_view text);

/// "a", "a and b", or "a, b and c".
std::string in_words(std::span<const std::string> items);

/// Such as "1 point" or "3 points".
std::string counted(std::size_t count, std::string_view thing);

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn a into b.
std::size_t edit_distance(std::string_view a, std::string_view b);

/// "Did you mean X?" if `word` is close to a known one, and otherwise a list of them all.
std::string suggestion(std::string_view word, std::span<const std::string_view> known);

/// The position of `word` among the known ones, ignoring letter case unless that matters, or
/// `known.size()` if it is not there.
std::size_t find_name(std::string_view word, std::span<const std::string_view> known);

}  // namespace filapol
