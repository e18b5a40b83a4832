#include "io/input/points_table.h"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/text.h"
#include "io/input/headings.h"
#include "io/input/labels.h"
#include "io/input/settings.h"
#include "io/input/table_body.h"
#include "model/errors.h"

namespace filapol {
namespace {

struct Header {
  RecordReader rows;  ///< placed below it
  int line;
  std::vector<Heading> headings;
  char delimiter;
  std::optional<int> keys_above;  ///< a line above it that names a key too
};

/// Of the first few lines and the possible delimiters, the pair that names the most keys, and then
/// has the most columns. A line with a number in it comes last, whatever its labels are called.
std::optional<Header> find_header(std::string_view text, QuantityReader& quantities) {
  std::optional<Header> best;
  std::tuple<bool, std::ptrdiff_t, std::size_t> best_score;
  for (const char delimiter : delimiters) {
    RecordReader reader(text, delimiter);
    std::optional<int> first_with_keys;
    try {
      for (auto record = reader.next(); record && record->line <= most_title_lines;
           record = reader.next()) {
        std::vector<Heading> headings;
        for (const std::string& cell : record->cells)
          headings.push_back(read_heading(cell, quantities));
        const auto keys =
            std::ranges::count_if(headings, [](const Heading& h) { return h.key != nullptr; });
        if (keys == 0) continue;
        const std::tuple score{std::ranges::none_of(record->cells, QuantityReader::is_quantity),
                               keys, headings.size()};
        if (score > best_score) {
          best_score = score;
          best = Header{reader, record->line, std::move(headings), delimiter, first_with_keys};
        }
        first_with_keys = first_with_keys.value_or(record->line);
      }
    } catch (const InputError&) {
      continue;  // not with this delimiter, or else the rows will show it again
    }
  }
  return best;
}

/// Tables may well record these beside the parameters that they stand in for, or hold words there.
bool is_measurement(const Key& key) {
  return key.name != key.parameter && key.kind.unit != "1" && key.parameter != "copies";
}

class PointsParser {
 public:
  PointsParser(std::string_view text, Header header, const std::string& name,
               QuantityReader& quantities, Warnings& warnings)
      : text_(text),
        header_(std::move(header)),
        table_(name, header_.rows, header_.headings.size(), header_.delimiter, warnings),
        quantities_(quantities) {}

  SweepAxis parse() {
    if (header_.keys_above) {
      table_.warn(
          "line_skipped", *header_.keys_above,
          fmt::format("this line names a key, but was skipped with all else above the header in "
                      "line {}. Keep one table in a file, and set other keys with --set.",
                      header_.line));
    }
    SweepAxis axis;
    for (Heading& heading : header_.headings) {
      settle_role(heading);
      add_column(axis, heading);
    }
    take_row_of_units();
    take_columns_of_units();
    check_unread_units();
    table_.find_decimal_mark([&](std::size_t n) { return header_.headings[n].key != nullptr; });
    table_.for_each_row([&](Record& row) { add_row(axis, row); });
    if (axis.values.empty())
      table_.refuse(header_.line, "no rows follow this header. Add one for each point.");
    check_labels(axis);
    check_comments();
    check_last_row(axis);
    return axis;
  }

 private:
  /// Turns a doubtful heading into a label where the table shows that it is one.
  void settle_role(Heading& heading) {
    if (heading.key == nullptr) return;
    const auto has_column = [&](std::string_view name, bool plain) {
      return std::ranges::any_of(header_.headings, [&](const Heading& h) {
        return h.key != nullptr && h.key->name == name &&
               (!plain || h.form == Heading::Form::plain);
      });
    };
    const std::size_t column = &heading - header_.headings.data();
    bool has_numbers = !is_measurement(*heading.key);
    if (!has_numbers) {
      table_.for_each_row([&](const Record& row) {
        has_numbers = has_numbers || QuantityReader::is_quantity(row.cells[column]);
      });
    }
    // A column "step" more often counts the rows than it gives the motors' step.
    const bool is_counter = heading.key->name == "step" && !is_a_length(column);
    if (!has_numbers || is_counter ||
        (is_measurement(*heading.key) && has_column(heading.key->parameter, false)) ||
        (heading.form != Heading::Form::plain && has_column(heading.key->name, true))) {
      heading = {nullptr, heading.name};
    } else if (heading.form == Heading::Form::with_remark) {
      table_.warn(
          "heading_assumed", header_.line,
          fmt::format("the column '{}' was taken for {} itself, whatever the words after its unit "
                      "say. If it is something else, rename it.",
                      excerpt(heading.name), heading.key->name));
    }
  }

  /// Whether its heading or its first cell has a unit of length.
  [[nodiscard]] bool is_a_length(std::size_t column) const {
    RecordReader below = header_.rows;
    const Record row = table_.next_row(below).value_or(Record{});
    const std::string cell =
        column < row.cells.size() ? replace_all(row.cells[column], ",", ".") : "";
    const std::string& unit = header_.headings[column].unit;
    return are_units({unit.empty() ? cell : unit}, "unit", kind::length, quantities_) ||
           (QuantityReader::has_unit(cell) && quantities_.accepts(cell, kind::length));
  }

  void add_column(SweepAxis& axis, const Heading& heading) const {
    if (heading.key != nullptr) {
      if (std::ranges::count(axis.keys, heading.key->name) > 0) {
        table_.refuse(header_.line,
                      fmt::format("two columns give {}. Keep one.", heading.key->name));
      }
      axis.keys.push_back(heading.key->name);
      return;
    }
    std::string name = heading.name.empty() ? "label" : heading.name;
    while (std::ranges::count(axis.label_names, name) > 0)
      name += fmt::format("_{}", axis.label_names.size() + 1);
    axis.label_names.push_back(name);
  }

  /// Numbers that are taken for labels change nothing, which must not pass in silence.
  void check_labels(const SweepAxis& axis) {
    std::vector<std::string> unused;
    const std::size_t columns = axis.label_names.size();
    for (std::size_t column = 0; column < columns; ++column) {
      const std::string& name = axis.label_names[column];
      if (is_shape_key(name)) {
        table_.warn(
            "shape_as_label", header_.line,
            "the column 'shape' is carried through as a label, and changes nothing. All points "
            "have the case's shape: run a sweep for each, with --set shape=rod or shape=dish.");
      }
      const Key* meant = find_mentioned_key(name);
      if (meant != nullptr && std::ranges::count(axis.keys, meant->name) > 0) continue;
      std::size_t rows = 0;  // that have a cell, however far down they start
      std::size_t numbers = 0;
      for (std::size_t at = column; at < axis.labels.size() && rows < 100; at += columns) {
        rows += axis.labels[at].empty() ? 0 : 1;
        numbers += QuantityReader::is_quantity(axis.labels[at]) ? 1 : 0;
      }
      const bool yielded = meant != nullptr && is_measurement(*meant) &&
                           std::ranges::count(axis.keys, meant->parameter) > 0;
      if (meant != nullptr && numbers > 0 && !yielded) {
        table_.refuse(
            header_.line,
            fmt::format("the column '{0}' is not a key; did you mean {1}, or {1} (unit)? Give "
                        "the values of {1} itself. If it is a label, rename it.",
                        excerpt(name), meant->name));
      }
      if (2 * numbers > rows && !is_never_a_key(name) && !names_units(name)) unused.push_back(name);
    }
    if (unused.empty()) return;
    table_.warn(
        "numbers_as_labels", header_.line,
        fmt::format("the numbers under '{}' are carried through as labels, and change nothing. To "
                    "vary a parameter, name its column after its key.",
                    excerpt(fmt::format("{}", fmt::join(unused, "', '")))));
  }

  /// A comment may be a row whose name starts with #.
  void check_comments() {
    int line = 0;
    for (const std::string_view text : split(text_, '\n')) {
      if (++line <= header_.line || !text.starts_with("# ")) continue;
      const std::vector<std::string_view> cells = split(text, header_.delimiter);
      if (cells.size() != header_.headings.size() || header_.headings[0].key != nullptr ||
          std::ranges::none_of(cells, QuantityReader::is_quantity))
        continue;
      return table_.warn(
          "line_skipped", line,
          "lines that start with '# ' were skipped as comments. If this one is a point, "
          "put its name in quotes.");
    }
  }

  /// Without a name, a row that sums up the others shows in its numbers.
  void check_last_row(const SweepAxis& axis) {
    const std::size_t last = axis.size() - 1;
    const auto is_unnamed = [&](std::size_t row) {
      return std::ranges::all_of(axis.labels_of(row), &std::string::empty);
    };
    if (last < 2 || is_unnamed(last - 1) || !is_unnamed(last)) return;
    double sum = 0;
    for (std::size_t row = 0; row < last; ++row) sum += axis.values[row * axis.keys.size()];
    const double value = axis.values[last * axis.keys.size()];
    if (std::abs(value / sum - 1) < 0.01 || std::abs(value * double(last) / sum - 1) < 0.01) {
      table_.warn(
          "summary_row", last_line_,
          "this row has no name, and seems to sum up the others, but is solved like any point. If "
          "it is not a cell, remove it from the table.");
    }
  }

  /// Units may stand in a row of their own, below the header.
  void take_row_of_units() {
    RecordReader below = header_.rows;
    std::optional<Record> row = table_.next_row(below);
    if (!row) return;
    row->cells.resize(header_.headings.size());
    std::vector<Heading> headings = header_.headings;
    bool certain = false;  // a dash may be a missing value, and 1/s a value
    bool any_mark = false;
    for (std::size_t n = 0; n < headings.size(); ++n) {
      if (headings[n].key == nullptr) continue;
      const Kind& kind = headings[n].key->kind;
      const std::string unit = heading_unit(kind, row->cells[n], quantities_);
      if (!unit.empty() && (!headings[n].unit.empty() || !quantities_.is_unit(unit, kind))) return;
      certain = certain || (!unit.empty() && !quantities_.accepts(row->cells[n], kind));
      any_mark = any_mark || !unit.empty() ||
                 (kind.unit == "1" && !row->cells[n].empty() && row->cells[n] != "1");
      headings[n].unit += unit;
    }
    if (!certain) {
      if (!any_mark || looks_like_a_point(*row, below)) return;
      table_.warn(
          "units_row_assumed", row->line,
          "this row was taken for units. If it is a point, write its values as plain numbers.");
    }
    table_.start_at(below);
    header_.headings = std::move(headings);
  }

  /// The first few texts that a column holds.
  [[nodiscard]] std::set<std::string> texts_in(std::size_t column) const {
    constexpr std::size_t most = 20;
    std::set<std::string> texts;
    table_.for_each_row([&](const Record& row) {
      if (texts.size() < most && !is_listed(row.cells[column], "- 1") && !row.cells[column].empty())
        texts.insert(row.cells[column]);
    });
    return texts;
  }

  /// Units may stand in a column of their own. It belongs to the key that it names or follows, or
  /// else to the only one that its units fit. It is carried through as a label too.
  void take_columns_of_units() {
    const std::vector<Heading>& headings = header_.headings;
    for (std::size_t column = 0; column < headings.size(); ++column) {
      if (headings[column].key != nullptr) continue;
      const std::string& name = headings[column].name;
      const std::set<std::string> texts = texts_in(column);
      if (texts.empty()) continue;
      std::vector<std::size_t> owners;
      for (std::size_t n = 0; n < headings.size(); ++n) {
        const Key* key = headings[n].key;
        if (key != nullptr && key->kind.unit != "1" &&
            are_units(texts, name, key->kind, quantities_))
          owners.push_back(n);
      }
      const auto narrow_to = [&](const auto& is_likely) {
        if (std::ranges::any_of(owners, is_likely)) std::erase_if(owners, std::not_fn(is_likely));
      };
      narrow_to([&](std::size_t n) {
        return has_word(name, headings[n].key->name) || headings[n].key == find_mentioned_key(name);
      });
      narrow_to([&](std::size_t n) { return n + 1 == column; });
      const bool is_meant = names_units(name) || (owners.size() == 1 && owners[0] + 1 == column);
      const bool follows_key = column > 0 && headings[column - 1].key != nullptr;
      if (owners.size() == 1 && is_meant && units_in_.emplace(owners[0], column).second) continue;
      if (owners.empty() && !(names_units(name) && follows_key)) continue;
      table_.refuse(
          header_.line,
          fmt::format(
              R"(the column '{}' seems to hold units, such as "{}", but it is not clear that they )"
              "fit one key. Put each key's unit into its heading, as in v_F (um/min), and remove "
              "this column.",
              excerpt(name), excerpt(*texts.begin(), 30)));
    }
  }

  /// A title, a comment or a note may give the unit of a column that has none.
  void check_unread_units() const {
    for (int line = 0; const std::string_view text : split(text_, '\n')) {
      if (++line < header_.line || text.starts_with("# ")) check_for_unit(text, line);
    }
    for (std::size_t n = 0; n < header_.headings.size(); ++n) {
      if (header_.headings[n].key != nullptr || gives_units(n)) continue;
      const std::set<std::string> texts = texts_in(n);
      if (texts.empty()) check_for_unit(header_.headings[n].name, header_.line);
      for (const std::string& text : texts) check_for_unit(text, header_.line);
    }
  }

  void check_for_unit(std::string_view text, int line) const {
    for (std::size_t n = 0; n < header_.headings.size(); ++n) {
      const auto& [key, name, unit, form] = header_.headings[n];
      if (key == nullptr || key->kind.unit == "1" || !unit.empty() || units_in_.contains(n))
        continue;
      const std::string other = other_unit_in(text, key->kind, quantities_);
      if (other.empty()) continue;
      table_.warn(
          "unit_assumed", line,
          fmt::format("'{0}' names the unit {1}, but is not read, so bare numbers under {2} are in "
                      "{3}. To say which is meant, head that column {2} ({1}) or {2} ({3}).",
                      excerpt(text, 40), other, key->name, key->kind.unit));
    }
  }

  [[nodiscard]] bool gives_units(std::size_t column) const {
    return std::ranges::any_of(units_in_,
                               [&](const auto& entry) { return entry.second == column; });
  }

  /// It has a name, or the row below it carries units of its own.
  [[nodiscard]] bool looks_like_a_point(const Record& row, RecordReader below) const {
    const Record next = table_.next_row(below).value_or(Record{});
    for (std::size_t n = 0; n < row.cells.size(); ++n) {
      const std::vector<std::string> words = words_of(lower_case(row.cells[n]));
      if (header_.headings[n].key == nullptr
              ? !words.empty() && !words[0].starts_with("unit")
              : n < next.cells.size() &&
                    QuantityReader::has_unit(replace_all(next.cells[n], ",", ".")))
        return true;
    }
    return false;
  }

  void add_row(SweepAxis& axis, Record& row) {
    last_line_ = row.line;
    for (std::size_t n = 0; n < row.cells.size(); ++n) {
      if (header_.headings[n].key == nullptr) {
        axis.labels.push_back(row.cells[n]);
      } else {
        axis.values.push_back(read_number(row, n));
      }
    }
  }

  double read_number(const Record& row, std::size_t column) {
    const Heading& heading = header_.headings[column];
    const Key& key = *heading.key;
    const std::string& cell = row.cells[column];
    if (cell.empty())
      table_.refuse(row.line, fmt::format("{} is empty. Fill it in, or remove the row.", key.name));
    const auto read_in = [&](std::string_view unit) {
      return read_setting(key, table_.with_decimal_point(key.name, cell, row.line),
                          table_.origin(row.line), quantities_, unit)
          .value;
    };
    if (!units_in_.contains(column)) return read_in(heading.unit);
    const std::size_t units = units_in_.at(column);
    const std::string unit = heading_unit(key.kind, row.cells[units], quantities_);
    const double value = read_in(unit.empty() ? heading.unit : unit);
    if (heading.unit.empty() ? unit.empty() && !QuantityReader::has_unit(cell)
                             : value != read_in(heading.unit)) {
      table_.refuse(row.line, fmt::format("the unit of {} under '{}' is missing here, or differs "
                                          "from its heading's. Correct it.",
                                          key.name, excerpt(header_.headings[units].name)));
    }
    return value;
  }

  std::string_view text_;
  Header header_;
  TableBody table_;
  QuantityReader& quantities_;
  std::map<std::size_t, std::size_t> units_in_;  ///< the column that has the units of a key's
  int last_line_ = 0;
};

}  // namespace

SweepAxis parse_points(std::string_view text, const std::string& name, QuantityReader& quantities,
                       Warnings& warnings) {
  std::optional<Header> header = find_header(text, quantities);
  if (!header) {
    const Key* meant = find_mentioned_key(text.substr(0, text.find('\n')));
    throw InputError(fmt::format(
        "{}:1: no line names a parameter. {}", name,
        meant != nullptr
            ? fmt::format("Give the values of {0} itself, in a column named {0} or {0} (unit).",
                          meant->name)
            : "Start the table with a header of keys, such as D_B,u_BF, and save it as CSV."));
  }
  return PointsParser(text, std::move(*header), name, quantities, warnings).parse();
}

SweepAxis load_points(const std::filesystem::path& path, QuantityReader& quantities,
                      Warnings& warnings, const InputFiles& files) {
  SweepAxis axis;
  with_table_text(path, files, warnings, [&](const std::string& text, const std::string& name) {
    axis = parse_points(text, name, quantities, warnings);
  });
  return axis;
}

}  // namespace filapol
