#include "io/points_table.h"

#include <algorithm>

#include <fmt/format.h>

#include "io/delimited.h"
#include "io/settings.h"
#include "io/text.h"
#include "io/text_file.h"
#include "model/errors.h"

namespace filapol {
namespace {

constexpr std::size_t largest_table = 100'000'000;
constexpr std::size_t most_cells = 20'000'000;
constexpr int most_title_lines = 50;
constexpr const char* digits = "0123456789";

struct Heading {
  const Key* key;  ///< null for a column of labels
  std::string name;
  std::string unit;
};

const Key* find_heading_key(std::string_view name) {
  return find_key(replace_all(std::string(trimmed(name)), " ", "_"));
}

/// Headers get capitalised, and only in a concentration does a capital mean something.
std::string heading_unit(const Key& key, std::string_view text) {
  text = trimmed(text);
  if (text.starts_with('(') || text.starts_with('['))
    text = trimmed(text.substr(1, text.find_last_of(")]") - 1));
  if (text == "-" || text == "1") return {};
  const std::string unit = replace_all(std::string(text), "\u039C", "µ");
  return key.kind.name == kind::concentration.name ? unit : lower_case(unit);
}

/// Reads "D_B", "D_B (µm²/s)", "D_B [um^2/s]", "D_B / µm² s⁻¹" or "D_B in µm²/s".
Heading read_heading(std::string_view text) {
  for (const std::string_view opening : {"(", "[", "/", " in "}) {
    const std::size_t at = text.find(opening);
    const Key* key = at == std::string_view::npos ? nullptr : find_heading_key(text.substr(0, at));
    const bool is_bracket = opening == "(" || opening == "[";
    if (key != nullptr)
      return {key, std::string(text),
              heading_unit(*key, text.substr(at + (is_bracket ? 0 : opening.size())))};
  }
  return {find_heading_key(text), std::string(text), {}};
}

struct Header {
  RecordReader rows;  ///< placed below it
  int line;
  std::vector<Heading> headings;
  char delimiter;
};

/// Of the first few lines and the possible delimiters, the pair that names the most keys, and then
/// has the most columns.
std::optional<Header> find_header(std::string_view text) {
  std::optional<Header> best;
  std::pair<std::ptrdiff_t, std::size_t> best_score{1, 0};
  // The first of these is no delimiter at all: a single column may have decimal commas.
  for (const char delimiter : {'\n', ',', ';', '\t', '|'}) {
    RecordReader reader(text, delimiter);
    try {
      for (auto record = reader.next(); record && record->line <= most_title_lines;
           record = reader.next()) {
        std::vector<Heading> headings(record->cells.size());
        std::ranges::transform(record->cells, headings.begin(), read_heading);
        const auto keys =
            std::ranges::count_if(headings, [](const Heading& h) { return h.key != nullptr; });
        if (std::pair(keys, headings.size()) <= best_score) continue;
        best_score = {keys, headings.size()};
        best = Header{reader, record->line, std::move(headings), delimiter};
      }
    } catch (const InputError&) {
      continue;  // not with this delimiter, or else the rows will show it again
    }
  }
  return best;
}

/// Whether `mark` could separate thousands in this cell, as in 1,500 or 12.000.
bool could_group_thousands(std::string_view cell, char mark) {
  cell.remove_prefix(cell.starts_with('-') ? 1 : 0);
  const std::size_t at = cell.find_first_not_of(digits);
  if (at == 0 || at > 3 || cell[at] != mark || cell[0] == '0') return false;
  const std::size_t end = std::min(cell.find_first_not_of(digits, at + 1), cell.size());
  return end - at == 4 && cell.substr(end, 1) != "e" && cell.substr(end, 1) != "E";
}

class PointsParser {
 public:
  PointsParser(Header header, const std::string& name, QuantityReader& quantities)
      : header_(std::move(header)), name_(name), quantities_(quantities) {}

  SweepAxis parse() {
    SweepAxis axis;
    for (const Heading& heading : header_.headings) add_column(axis, heading);
    take_row_of_units();
    find_decimal_mark();
    for_each_row([&](Record& row) { add_row(axis, row); });
    if (axis.values.empty())
      refuse(header_.line, "no rows follow this header. Add one for each point.");
    return axis;
  }

 private:
  [[noreturn]] void refuse(int line, std::string_view message) const {
    throw InputError(fmt::format("{}:{}: {}", name_, line, message));
  }

  std::optional<Record> next_row(RecordReader& reader) const {
    try {
      return reader.next();
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}:{}", name_, error.what()));
    }
  }

  template <class Visit>
  void for_each_row(const Visit& visit) const {
    RecordReader reader = header_.rows;
    std::size_t rows = 0;
    while (auto row = next_row(reader)) {
      if (++rows > Design::most_points || rows * header_.headings.size() > most_cells) {
        refuse(row->line, fmt::format("the table has more than {} rows or {} cells. Split it up.",
                                      Design::most_points, most_cells));
      }
      if (row->cells.size() > header_.headings.size()) {
        refuse(row->line,
               "this row has more cells than the header. Name every column, and if commas "
               "separate the columns, write numbers without commas.");
      }
      row->cells.resize(header_.headings.size());
      visit(*row);
    }
  }

  void add_column(SweepAxis& axis, const Heading& heading) const {
    if (heading.key != nullptr) {
      if (std::ranges::count(axis.keys, heading.key->name) > 0) {
        refuse(header_.line, fmt::format("two columns give {}. Keep one.", heading.key->name));
      }
      axis.keys.push_back(heading.key->name);
      return;
    }
    // Taking a misspelt key for a label would sweep nothing, in silence.
    const Key* meant =
        find_misspelt_key(heading.name.substr(0, heading.name.find_first_of(" ([/")));
    for (const std::string_view word : split(heading.name, ' ')) {
      if (word.find('_') == 1 && find_key(word) != nullptr) meant = find_key(word);
    }
    if (meant != nullptr) {
      refuse(header_.line,
             fmt::format("the column '{0}' is not a key; did you mean {1}, or {1} (unit)? "
                         "If it is a label, rename it.",
                         excerpt(heading.name), meant->name));
    }
    std::string name = heading.name.empty() ? "label" : heading.name;
    while (std::ranges::count(axis.label_names, name) > 0)
      name += fmt::format("_{}", axis.label_names.size() + 1);
    axis.label_names.push_back(name);
  }

  /// Units may stand in a row of their own, below the header.
  void take_row_of_units() {
    RecordReader below = header_.rows;
    std::optional<Record> row = next_row(below);
    if (!row) return;
    row->cells.resize(header_.headings.size());
    std::vector<Heading> headings = header_.headings;
    bool any_unit = false;
    bool only_dashes = true;
    for (std::size_t n = 0; n < headings.size(); ++n) {
      if (headings[n].key == nullptr) continue;
      const std::string unit = heading_unit(*headings[n].key, row->cells[n]);
      if (!unit.empty() &&
          (!headings[n].unit.empty() || !quantities_.is_unit(unit, headings[n].key->kind)))
        return;
      any_unit = any_unit || !unit.empty();
      // Without a unit beside it, a dash may be a missing value.
      only_dashes = only_dashes && row->cells[n] != "1" && !row->cells[n].empty() &&
                    headings[n].key->kind.name == kind::number.name;
      headings[n].unit += unit;
    }
    if (any_unit || only_dashes) header_ = {below, header_.line, headings, header_.delimiter};
  }

  /// A mark is the decimal one if some number shows that it is.
  void find_decimal_mark() {
    for_each_row([&](const Record& row) {
      for (std::size_t n = 0; n < row.cells.size(); ++n) {
        if (header_.headings[n].key == nullptr) continue;
        const auto shows = [&cell = row.cells[n]](char mark) {
          return cell.find(mark) != std::string::npos && !could_group_thousands(cell, mark);
        };
        decimal_comma_ = decimal_comma_ || shows(',');
        decimal_point_ = decimal_point_ || shows('.');
      }
    });
    decimal_point_ = decimal_point_ || (!decimal_comma_ && header_.delimiter != ';');
  }

  void add_row(SweepAxis& axis, Record& row) {
    for (std::size_t n = 0; n < row.cells.size(); ++n) {
      const Heading& heading = header_.headings[n];
      if (heading.key == nullptr) {
        axis.labels.push_back(std::move(row.cells[n]));
      } else {
        axis.values.push_back(read_number(heading, row.cells[n], row.line));
      }
    }
  }

  double read_number(const Heading& heading, const std::string& cell, int line) {
    const std::string_view key = heading.key->name;
    if (cell.empty()) refuse(line, fmt::format("{} is empty. Fill it in, or remove the row.", key));
    const bool mixed = cell.find(',') != std::string::npos && cell.find('.') != std::string::npos;
    if (mixed || (could_group_thousands(cell, ',') && (!decimal_comma_ || decimal_point_)) ||
        (could_group_thousands(cell, '.') && (!decimal_point_ || decimal_comma_))) {
      refuse(line,
             fmt::format(R"(in {} = "{}", the mark could separate decimals or thousands. Write )"
                         "it like 1500 or 1.5.",
                         key, excerpt(cell)));
    }
    std::string text = replace_all(cell, ",", ".");
    if (!QuantityReader::has_unit(text)) text += " " + heading.unit;
    return read_setting(*heading.key, trimmed(text), fmt::format("{}:{}", name_, line), quantities_)
        .value;
  }

  Header header_;
  const std::string& name_;
  QuantityReader& quantities_;
  bool decimal_comma_ = false;
  bool decimal_point_ = false;
};

}  // namespace

SweepAxis parse_points(std::string_view text, const std::string& name, QuantityReader& quantities) {
  std::optional<Header> header = find_header(text);
  if (!header) {
    throw InputError(
        fmt::format("{}:1: no line names a parameter. Start the table with a header "
                    "such as D_B,u_BF.",
                    name));
  }
  return PointsParser(std::move(*header), name, quantities).parse();
}

SweepAxis load_points(const std::filesystem::path& path, QuantityReader& quantities) {
  return parse_points(read_text(path, largest_table), printable(path.string()), quantities);
}

}  // namespace filapol
