#include "api/spelling.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/csv.h"
#include "io/base/text.h"
#include "io/input/settings.h"
#include "io/input/toml_reader.h"
#include "model/errors.h"

namespace filapol {
namespace {

using v3::Value;

/// A name up to its dot, and what follows that.
std::pair<std::string, std::optional<std::string>> at_dot(const std::string& name) {
  const std::size_t dot = name.find('.');
  if (dot == std::string::npos) return {name, std::nullopt};
  return {name.substr(0, dot), name.substr(dot + 1)};
}

std::string scalar_text(const Value& value, std::string_view name) {
  if (const auto* text = std::get_if<std::string>(&value.held)) return *text;
  if (const auto* whole = std::get_if<std::int64_t>(&value.held)) return std::to_string(*whole);
  if (const auto* real = std::get_if<double>(&value.held)) return csv_number(*real);
  const char* found = std::holds_alternative<bool>(value.held)          ? "true or false"
                      : std::holds_alternative<Value::List>(value.held) ? "a list"
                                                                        : "a table or a result";
  throw InputError(fmt::format("{} needs a number or a text here, not {}.", excerpt(name), found));
}

std::vector<std::string> item_texts(const Value& value, std::string_view name) {
  const auto* list = std::get_if<Value::List>(&value.held);
  if (list == nullptr) return {scalar_text(value, name)};
  std::vector<std::string> texts;
  for (const Value& item : *list) texts.push_back(scalar_text(item, name));
  return texts;
}

std::string assignment_of(const std::string& key, const Value& value) {
  if (std::holds_alternative<Value::List>(value.held))
    throw InputError(fmt::format("{} takes one value. For several, give it to `vary` in a sweep.",
                                 excerpt(key)));
  return key + "=" + scalar_text(value, key);
}

/// Whole numbers that open a table could be its header, so there they get a decimal point.
std::string cell_of(const v3::Table::Column& column, std::size_t row, bool opens_table) {
  if (column.texts.empty()) {
    const double number = column.numbers[row];
    return std::isnan(number) ? "" : opens_table ? fmt::format("{:#}", number) : csv_number(number);
  }
  const std::string& text = column.texts[row];
  const bool is_data = text == "-" || (QuantityReader::is_quantity(text) &&
                                       text.find_first_of(",;\"") == std::string::npos);
  return is_data ? printable(text) : csv_text(text);
}

/// Without any names, it has no header.
std::string csv_of(const v3::Table& table, std::string_view name, bool may_have_gaps) {
  const auto size_of = [](const v3::Table::Column& c) { return c.numbers.size() + c.texts.size(); };
  if (table.columns.empty()) throw InputError(fmt::format("{}: the table has no columns.", name));
  const std::size_t rows = size_of(table.columns.front());
  std::vector<std::string> fields;
  bool has_header = false;
  for (const v3::Table::Column& column : table.columns) {
    if (size_of(column) != rows || !(column.numbers.empty() || column.texts.empty())) {
      throw InputError(fmt::format("{}: column {} has {}, and the first has {}. Make them alike.",
                                   name, fields.size() + 1, counted(size_of(column), "row"), rows));
    }
    has_header |= !column.name.empty() || !column.unit.empty();
    // A number for a name would make the header a row of data.
    const bool is_word = !column.name.empty() && !QuantityReader::is_quantity(column.name);
    const std::string heading =
        is_word
            ? column.name
            : "column " + (column.name.empty() ? std::to_string(fields.size() + 1) : column.name);
    fields.push_back(csv_text(column.unit.empty() ? heading : heading + " [" + column.unit + "]"));
  }
  const auto line = [&] {
    if (fields[0].starts_with('#')) fields[0] = '"' + fields[0] + '"';  // or it is a comment
    return csv_line(fields);
  };
  std::string text = has_header ? line() : "";
  for (std::size_t row = 0; row < rows; ++row) {
    std::ranges::transform(table.columns, fields.begin(), [&](const v3::Table::Column& column) {
      return cell_of(column, row, !has_header && row == 0);
    });
    if (std::ranges::all_of(fields, &std::string::empty)) {
      if (!may_have_gaps)
        throw InputError(
            fmt::format("{}: row {} is empty. Fill it in, or drop it.", name, row + 1));
      fields[0] = "NaN";  // or it would be a blank line, and no row
    }
    text += line();
  }
  return text;
}

/// One for each time that the option has to be given.
std::vector<std::string> arguments_of(const v3::Option& option) {
  const auto [name, key] = at_dot(option.name);
  std::vector<std::string> items = item_texts(option.value, option.name);
  if (!key && !is_listed(name, "times mesh")) return items;
  if (items.empty()) throw InputError(fmt::format("{} has no values.", excerpt(option.name)));
  const char* between = name == "mesh" ? "x" : is_listed(name, "free spread adjust") ? ":" : ",";
  return {fmt::format("{}{}", key ? *key + "=" : "", fmt::join(items, between))};
}

class Speller {
 public:
  Speller(std::string_view command, const std::vector<OptionInfo>& options)
      : command_(command), options_(options) {}

  void add(const v3::Option& option) {
    // simulate has a --step of its own, which goes before the key.
    const bool is_option = std::ranges::count(options_, "--" + option.name, &OptionInfo::name) > 0;
    if (!is_option && (find_key(option.name) != nullptr || is_shape_key(option.name)))
      return spelling.assignments.push_back(assignment_of(option.name, option.value));
    const OptionInfo known = option_named(at_dot(option.name).first);
    const auto& held = option.value.held;
    if (known.is_flag) {
      if (!std::holds_alternative<bool>(held))
        throw InputError(fmt::format("{} is either true or false.", excerpt(option.name)));
      if (std::get<bool>(held)) spelling.words.push_back(known.name);
    } else if (const auto* table = std::get_if<v3::Table>(&held);
               table && option.name == "points") {
      spelling.points = csv_of(*table, "points", false);
      add_words(known.name, "points.csv");
    } else if (const auto* start = std::get_if<v3::Result>(&held);
               start && option.name == "initial") {
      spelling.initial = *start;
      add_words(known.name, initial_file_name);
    } else {
      for (const std::string& argument : arguments_of(option)) add_words(known.name, argument);
    }
  }

  Spelling spelling;

 private:
  void add_words(const std::string& option, const std::string& argument) {
    if (argument.starts_with('-')) return spelling.words.push_back(option + "=" + argument);
    spelling.words.insert(spelling.words.end(), {option, argument});
  }

  [[nodiscard]] OptionInfo option_named(const std::string& name) const {
    constexpr std::string_view of_the_program =
        "--help --version --json --quiet --no-files --set --catalyst";
    const std::string dashed = "--" + replace_all(name, "_", "-");
    if (is_listed(dashed, of_the_program))
      throw InputError(fmt::format("only the program has the option {}. Leave it out.", name));
    const auto found = std::ranges::find(options_, dashed, &OptionInfo::name);
    if (found != options_.end()) return *found;
    if (const std::vector<std::string> owners = commands_with(dashed); !owners.empty()) {
      throw InputError(fmt::format("{} has no option {}, which belongs to {}.", command_, name,
                                   in_words(owners)));
    }
    std::vector<std::string> names;
    for (const OptionInfo& option : options_) {
      if (!is_listed(option.name, of_the_program))
        names.push_back(replace_all(option.name.substr(2), "-", "_"));
    }
    for (const Key& key : all_keys()) names.emplace_back(key.name);
    throw InputError(
        fmt::format("'{}' is neither a key nor an option of {}; {}", excerpt(name), command_,
                    suggestion(name, std::vector<std::string_view>(names.begin(), names.end()))));
  }

  std::string_view command_;
  const std::vector<OptionInfo>& options_;
};

std::string toml_of(const Value& value, std::string_view name) {
  if (const auto* flag = std::get_if<bool>(&value.held)) return *flag ? "true" : "false";
  if (const auto* text = std::get_if<std::string>(&value.held)) return toml_string(*text);
  const auto* list = std::get_if<Value::List>(&value.held);
  if (list == nullptr) return scalar_text(value, name);
  std::vector<std::string> items;
  for (const Value& item : *list) items.push_back(toml_of(item, name));
  return fmt::format("[{}]", fmt::join(items, ", "));
}

}  // namespace

Spelling spell(std::string_view command, const v3::Options& options, Parser& parser) {
  Speller speller(command, parser.options(command));
  for (const v3::Option& option : options) speller.add(option);
  return speller.spelling;
}

std::vector<std::string> spell_keys(const v3::Options& keys) {
  std::vector<std::string> assignments;
  for (const auto& [key, value] : keys) assignments.push_back(assignment_of(key, value));
  return assignments;
}

std::string spell_path(const std::string& path) {
  return path.starts_with('-') ? "./" + path : path;
}

Case::FitFile spell_fit(const v3::Options& free, const std::vector<v3::Data>& data) {
  if (data.empty()) throw InputError("there are no data to fit. Give at least one data set.");
  Case::FitFile file{.path = "fit.toml"};
  const auto add_line = [&](const std::string& origin, const std::string& line) {
    file.origins.push_back(origin);
    file.text += line + "\n";
  };
  const auto add_keys = [&](const std::string& origin, const v3::Options& keys) {
    for (const v3::Option& option : keys) {
      const auto [name, within] = at_dot(option.name);
      add_line(origin,
               fmt::format("{}{} = {}", toml_string(name), within ? "." + toml_string(*within) : "",
                           toml_of(option.value, option.name)));
    }
  };
  add_line("free", "[fit]");
  add_keys("free", free);
  for (std::size_t number = 1; const auto& [table, keys] : data) {
    const std::string origin = fmt::format("data set {}", number);
    const auto* given = std::get_if<v3::Table>(&table.held);
    const std::string name =
        given != nullptr ? fmt::format("data-{}.csv", number) : scalar_text(table, origin);
    if (given != nullptr) file.tables[name] = csv_of(*given, origin, true);
    add_line(origin, "[[data]]");
    add_keys(origin, {{"file", name}});
    add_keys(origin, keys);
    ++number;
  }
  return file;
}

}  // namespace filapol
