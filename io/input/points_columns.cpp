#include "io/input/points_columns.h"

#include "io/input/headings.h"
#include "io/input/settings.h"
#include "text/strings.h"

namespace filapol {
namespace {

using PointsColumns = std::vector<PointsColumn>;

constexpr std::string_view joints = " _.,:";

const Key* find_heading_key(const Network& network, std::string_view name) {
  return find_key(network, replace_all(std::string(trimmed(name)), " ", "_"));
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
  if (text != "min")  // A lone "min" is as likely to mean a minimum.
    readings.push_back(fmt::format("/({})", text.substr(text.starts_with("per ") ? 4 : 0)));
  for (const std::string& reading : readings) {
    std::string unit = heading_unit(key.kind, reading, quantities);
    // One letter after a key of one letter, as in R_m, is as likely to be a subscript.
    const bool telling = key.name.size() > 1 || text.size() > 1;
    if (telling && !unit.empty() && key.kind.unit != "1" && quantities.is_unit(unit, key.kind))
      return unit;
  }
  return std::nullopt;
}

bool is_function(const std::string& word) {
  return is_listed(lower_case(word), "log log10 log2 ln lg exp sqrt inv 1");
}

/// Whether a word after the unit makes the column something else, as in "D_B (µm²/s) SD" or "L (nm)
/// x 1000".
bool changes_the_meaning(const std::string& word) {
  return is_listed(lower_case(word),
                   "sd se sem std stdev err error uncertainty ci cv fold change relative ratio") ||
         is_function(word) || std::ranges::any_of(word, is_digit) ||
         word.find("±") != std::string::npos;
}

/// Whether a column's heading or its first cell has a unit of length.
bool holds_lengths(const InputTable& table, std::size_t column, const std::string& unit) {
  const std::string cell = replace_all(table.text(0, column), ",", ".");
  return are_units({unit.empty() ? cell : unit}, "unit", kind::length, table.quantities()) ||
         (QuantityReader::has_unit(cell) && table.quantities().accepts(cell, kind::length));
}

/// Whether the rest of the table shows that a column is a label, although its heading names a key.
bool is_label_after_all(const InputTable& table, const PointsColumns& columns, std::size_t n,
                        const Network& network) {
  const Key& key = *columns[n].key;
  const auto has_column = [&](std::string_view name, bool must_be_plain) {
    return std::ranges::any_of(columns, [&](const PointsColumn& c) {
      return c.key != nullptr && c.key->name == name &&
             (!must_be_plain || c.form == PointsColumn::Form::plain);
    });
  };
  if (columns[n].form != PointsColumn::Form::plain && has_column(key.name, true)) return true;
  // A column "step" more often counts the rows than it gives the motors' step.
  if (key.name == "step" && !network.is_declared && !holds_lengths(table, n, columns[n].unit))
    return true;
  if (!is_measured_key(key)) return false;
  std::size_t row = 0;
  while (row < table.rows() && !QuantityReader::is_quantity(table.text(row, n))) ++row;
  return row == table.rows() || has_column(key.parameter, false);
}

/// Whether the first row is rather a point than a row of units: it has a name, or the row below it
/// has units of its own.
bool starts_with_a_point(const InputTable& table, const PointsColumns& columns) {
  for (std::size_t n = 0; n < columns.size(); ++n) {
    const std::vector<std::string> words = words_of(lower_case(table.text(0, n)));
    if (columns[n].key == nullptr
            ? !words.empty() && !words[0].starts_with("unit")
            : QuantityReader::has_unit(replace_all(table.text(1, n), ",", ".")))
      return true;
  }
  return false;
}

/// Units may stand in a row of their own, below the header.
void take_row_of_units(InputTable& table, PointsColumns& columns) {
  QuantityReader& quantities = table.quantities();
  PointsColumns with_units = columns;
  bool is_certain = false;  // A dash could also be a missing value, and 1/s a value.
  bool is_possible = false;
  for (std::size_t n = 0; n < columns.size(); ++n) {
    if (columns[n].key == nullptr) continue;
    const Kind& kind = columns[n].key->kind;
    const std::string cell = table.text(0, n);
    const std::string unit = heading_unit(kind, cell, quantities);
    if (!unit.empty() && (!columns[n].unit.empty() || !quantities.is_unit(unit, kind))) return;
    is_certain = is_certain || (!unit.empty() && !quantities.accepts(cell, kind));
    is_possible =
        is_possible || !unit.empty() || (kind.unit == "1" && !cell.empty() && cell != "1");
    with_units[n].unit += unit;
  }
  if (!is_certain) {
    if (!is_possible || starts_with_a_point(table, columns)) return;
    table.warn(
        "units_row_assumed", table.line(0),
        "this row was taken for units. If it is a point, write its values as plain numbers.");
  }
  table.keep_rows(1, table.rows());
  columns = std::move(with_units);
}

/// Units may stand in a column of their own, with these `texts`. It belongs to the key that it
/// names or follows, or else to the only one that its units fit. Returns whether `column` is such a
/// one.
bool take_column_of_units(const InputTable& table, PointsColumns& columns, std::size_t column,
                          const std::set<std::string>& texts, const Network& network) {
  const std::string& name = columns[column].name;
  std::vector<std::size_t> owners;
  for (std::size_t n = 0; n < columns.size(); ++n) {
    const Key* key = columns[n].key;
    if (key != nullptr && key->kind.unit != "1" &&
        are_units(texts, name, key->kind, table.quantities()))
      owners.push_back(n);
  }
  const auto narrow_to = [&](const auto& is_likely) {
    if (std::ranges::any_of(owners, is_likely)) std::erase_if(owners, std::not_fn(is_likely));
  };
  narrow_to([&](std::size_t n) {
    return has_word(name, columns[n].key->name) ||
           columns[n].key == find_mentioned_key(network, name);
  });
  narrow_to([&](std::size_t n) { return n + 1 == column; });
  const bool follows_key = column > 0 && columns[column - 1].key != nullptr;
  if (owners.empty() && !(names_units(name) && follows_key)) return false;
  if (owners.size() != 1 || columns[owners[0]].units_in ||
      (!names_units(name) && owners[0] + 1 != column))
    table.refuse(
        table.header_line(),
        R"(the column '{}' seems to hold units, such as "{}", but it is not clear that they )"
        "fit one key. Put each key's unit into its heading, as in v_F (um/min), and remove this "
        "column.",
        excerpt(name), excerpt(*texts.begin(), 30));
  columns[owners[0]].units_in = column;
  return true;
}

/// Warns if a text that is not read names a unit for a column that has none.
void warn_of_unread_unit(const InputTable& table, const PointsColumns& columns,
                         std::string_view text, int line) {
  for (const auto& [key, name, unit, form, units_in] : columns) {
    if (key == nullptr || key->kind.unit == "1" || !unit.empty() || units_in) continue;
    if (const std::string other = other_unit_in(text, key->kind, table.quantities());
        !other.empty())
      table.warn("unit_assumed", line,
                 "'{0}' names the unit {1}, but is not read, so bare numbers under {2} are in {3}. "
                 "To say which is meant, head that column {2} ({1}) or {2} ({3}).",
                 excerpt(text, 40), other, key->name, key->kind.unit);
  }
}

/// Looks for units in the columns of labels, the titles and the comments.
void find_units_elsewhere(const InputTable& table, PointsColumns& columns, const Network& network) {
  std::vector<std::string> notes;
  for (std::size_t n = 0; n < columns.size(); ++n) {
    if (columns[n].key != nullptr) continue;
    std::set<std::string> texts = table.texts(n, 20);
    std::erase_if(texts, [](const std::string& text) { return is_listed(text, "- 1"); });
    if (texts.empty())
      notes.push_back(columns[n].name);
    else if (!take_column_of_units(table, columns, n, texts, network))
      notes.insert(notes.end(), texts.begin(), texts.end());
  }
  for (const auto& [line, text] : table.remarks()) warn_of_unread_unit(table, columns, text, line);
  for (const std::string& text : notes)
    warn_of_unread_unit(table, columns, text, table.header_line());
}

}  // namespace

PointsColumn read_points_heading(std::string_view text, const Network& network,
                                 QuantityReader& quantities) {
  const std::string name(text);
  if (const Key* key = find_heading_key(network, text)) return {key, name};
  for (const std::string_view opening : {"(", "[", "/", " in "}) {
    const std::size_t at = text.find(opening);
    const Key* key =
        at == std::string_view::npos ? nullptr : find_heading_key(network, text.substr(0, at));
    const bool is_bracket = opening == "(" || opening == "[";
    if (key == nullptr) continue;
    if (!is_bracket)
      return {key, name, heading_unit(key->kind, text.substr(at + opening.size()), quantities)};
    const std::size_t close = text.find_last_of(")]");
    const std::size_t end = close > at && close != std::string_view::npos ? close + 1 : text.size();
    const std::vector<std::string> remark = words_of(replace_all(name.substr(end), ".", ""));
    if (std::ranges::any_of(remark, changes_the_meaning)) return {nullptr, name};
    return {key, name, heading_unit(key->kind, text.substr(at, end - at), quantities),
            remark.empty() ? PointsColumn::Form::plain : PointsColumn::Form::with_remark};
  }
  constexpr std::size_t longest_key = 64;
  for (std::size_t at = text.find_first_of(joints); at <= longest_key;
       at = text.find_first_of(joints, at + 1)) {
    const Key* key = find_heading_key(network, text.substr(0, at));
    if (key == nullptr) continue;
    if (auto unit = joined_unit(*key, name.substr(at), quantities))
      return {key, name, std::move(*unit), PointsColumn::Form::joined};
  }
  return {nullptr, name};
}

std::vector<PointsColumn> read_points_columns(InputTable& table, std::size_t width,
                                              const Network& network) {
  PointsColumns columns;
  while (columns.size() < width)
    columns.push_back(
        read_points_heading(table.heading(columns.size()), network, table.quantities()));
  for (std::size_t n = 0; n < width; ++n) {
    PointsColumn& column = columns[n];
    if (column.key != nullptr && is_label_after_all(table, columns, n, network))
      column = {nullptr, column.name};
    if (column.form == PointsColumn::Form::with_remark)
      table.warn("heading_assumed", table.header_line(),
                 "the column '{}' was taken for {} itself, whatever the words after its unit say. "
                 "If it is something else, rename it.",
                 excerpt(column.name), column.key->name);
    if (column.key != nullptr &&
        std::ranges::count(std::span(columns).first(n), column.key, &PointsColumn::key) > 0)
      table.refuse(table.header_line(), "two columns give {}. Keep one.", column.key->name);
  }
  take_row_of_units(table, columns);
  table.require_width(width);
  find_units_elsewhere(table, columns, network);
  return columns;
}

const Key* find_mentioned_key(const Network& network, std::string_view heading) {
  std::string text = excerpt(heading);
  for (const auto& [letter, name] :
       {std::pair{"α", "alpha"}, {"β", "beta"}, {"γ", "gamma"}, {"δ", "delta"}, {"Λ", "Lambda"}})
    text = replace_all(text, letter, name);
  const std::vector<std::string> words = words_of(text);
  const bool has_function = std::ranges::any_of(words, is_function);
  for (std::size_t n = 0; n < words.size(); ++n) {
    if (n + 1 < words.size()) {
      if (const Key* key = find_key(network, words[n] + "_" + words[n + 1])) return key;
    }
    for (const Key& key : network.keys) {
      // Unlike a symbol such as D_B, a letter or a word such as delta has other meanings too.
      const bool is_symbol = key.name.find('_') != std::string_view::npos;
      if (is_symbol ? text.find(key.name) != std::string::npos ||
                          words[n] == replace_all(std::string(key.name), "_", "")
                    : has_function && find_key(network, words[n]) == &key)
        return &key;
    }
  }
  const Key* misspelt = find_misspelt_key(network, text.substr(0, text.find_first_of(" ([/")));
  // A heading such as "steps" more often counts the rows.
  return misspelt != nullptr && misspelt->name == "step" ? nullptr : misspelt;
}

}  // namespace filapol
