#pragma once

#include <string>
#include <vector>

namespace filapol {

struct TextTable {
  std::string alignment;  ///< 'l' or 'r' for each column
  std::vector<std::string> header;
  std::vector<std::vector<std::string>> rows;
};

/// Any part may be empty. All strings are plain text.
struct Section {
  std::string heading;
  std::string lead;
  TextTable table;
  std::vector<std::string> items;  ///< short, such as "L = 10 µm", and run together in lines
  std::vector<std::string> notes;
};

/// What a run has to say, for a terminal or a page.
struct Document {
  std::string title;
  std::string lead;
  std::string drives;  ///< a paragraph of its own
  std::vector<std::string> warnings;
  std::vector<Section> sections;
  std::string command;  ///< that repeats the run; a page shows it, like the credit
  std::string credit;
};

/// A table that is too wide for a page, as several that each repeat its first column. A column
/// without a heading stays with the one before it.
std::vector<TextTable> in_narrow_parts(const TextTable& table);

/// For a terminal, 100 columns wide, or a little more for a table of numbers.
std::string render_text(const Document& document);

}  // namespace filapol
