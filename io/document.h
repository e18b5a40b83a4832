#pragma once

#include <string>
#include <vector>

namespace filapol {

struct Table {
  std::string alignment;  ///< 'l' or 'r' for each column
  std::vector<std::string> header;
  std::vector<std::vector<std::string>> rows;
};

/// Any part may be empty. All strings are plain text.
struct Section {
  std::string heading;
  std::string lead;
  Table table;
  std::vector<std::string> items;  ///< short, such as "L = 10 µm", and run together in lines
  std::vector<std::string> notes;
};

/// What a run has to say, for a terminal or a page.
struct Document {
  std::string title;
  std::string lead;
  std::vector<Section> sections;
  std::string command;  ///< that repeats the run; a page shows it, like the credit
  std::string credit;
};

/// For a terminal, 100 columns wide.
std::string render_text(const Document& document);

}  // namespace filapol
