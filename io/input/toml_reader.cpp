#include "io/input/toml_reader.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/text.h"
#include "io/input/settings.h"
#include "model/errors.h"

namespace filapol {
namespace {

/// Each dot or bracket can nest a table, and toml++ walks through nested tables by recursion.
constexpr std::ptrdiff_t most_nesting_marks = 5000;

/// How to repair a line that is not TOML.
std::string syntax_advice(std::string_view line, std::string_view fault) {
  if (fault.find("redefine") != std::string_view::npos) return "Keep one of the two.";
  const std::size_t sign = line.find_first_of("=:");
  if (sign == std::string_view::npos) return "Write each line as key = value, or start it with #.";
  const std::string_view key = trimmed(line.substr(0, sign));
  std::string value(trimmed(line.substr(sign + 1, line.find('#', sign) - sign - 1)));
  for (const char* quote : {"\"", "'", "“", "”", "„", "‘", "’"})
    value = replace_all(value, quote, "");
  if (value.empty()) return fmt::format("Give {} a value, or remove the line.", excerpt(key));
  if (value.starts_with('['))
    return R"(Write a list like [0.01, "5 um"]: a digit before each point, and text or a unit in quotes.)";
  if (find_key(key) != nullptr && value.find(',') != std::string::npos) {
    return "A comma could mark decimals or thousands. Write 1.5 or 1500, without one.";
  }
  return fmt::format(R"(Write it as: {} = "{}")", excerpt(key),
                     replace_all(excerpt(value), "\\", "/"));
}

toml::table parse_toml(std::string_view text, const std::string& name) {
  const auto nests = [](char c) { return c == '.' || c == '[' || c == '{'; };
  if (std::ranges::count_if(text, nests) > most_nesting_marks) {
    throw InputError(
        fmt::format("{}: more than {} dots and brackets is too deep a nesting for a case file. Is "
                    "it the right file?",
                    name, most_nesting_marks));
  }
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    const std::vector<std::string_view> lines = split(text, '\n');
    const auto number = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    const std::string_view line = trimmed(lines[number - 1]);
    throw InputError(fmt::format("{}:{}: this is not valid TOML ({}).\n    {}\n{}", name, number,
                                 excerpt(error.description()), excerpt(line),
                                 syntax_advice(line, error.description())));
  }
}

}  // namespace

// Text pasted from a web page brings spaces that TOML does not know.
TomlReader::TomlReader(std::string_view text, std::string name, QuantityReader& quantities,
                       std::vector<std::string> origins)
    : name_(std::move(name)),
      origins_(std::move(origins)),
      quantities_(quantities),
      document_(parse_toml(replace_all(std::string(text), "\u00A0", " "), name_)) {}

std::string TomlReader::origin(std::size_t line) const {
  return line - 1 < origins_.size() ? origins_[line - 1] : fmt::format("{}:{}", name_, line);
}

void TomlReader::refuse(const toml::key& key, std::string_view message) const {
  throw InputError(fmt::format("{}: {}", origin(key), message));
}

TomlReader::Entries TomlReader::known_entries(const toml::table& table,
                                              std::span<const std::string_view> known) const {
  Entries entries;
  for (const auto& [key, node] : table) {
    const std::size_t position = find_name(key.str(), known);
    if (position == known.size())
      refuse(key, fmt::format("unknown key '{}'; {}", excerpt(key.str()), suggestion(key, known)));
    if (!entries.emplace(known[position], Entry{key, node}).second)
      refuse(key, fmt::format("{} is given twice. Keep one.", known[position]));
  }
  return entries;
}

std::vector<TomlReader::Entry> TomlReader::in_order(const toml::table& table) {
  std::multimap<std::pair<std::size_t, std::size_t>, Entry> by_place;
  for (const auto& [key, node] : table)
    by_place.emplace(std::pair{key.source().begin.line, key.source().begin.column},
                     Entry{key, node});
  std::vector<Entry> entries;
  entries.reserve(by_place.size());
  for (const auto& [place, entry] : by_place) entries.push_back(entry);
  return entries;
}

const toml::table& TomlReader::read_table(const toml::key& key, const toml::node& node) const {
  if (const toml::table* table = node.as_table()) return *table;
  refuse(key, fmt::format("{0} must be a table. Write [{0}] on a line.", key.str()));
}

std::string TomlReader::read_string(const toml::key& key, const toml::node& node) const {
  if (const auto text = node.value_exact<std::string>()) return *text;
  refuse(key, fmt::format(R"({0} must be text. Write it in quotes: {0} = "…".)", key.str()));
}

double TomlReader::read_number(const toml::key& key, const toml::node& node,
                               const Key& meant) const {
  if (const auto text = node.value_exact<std::string>())
    return read_setting(meant, *text, origin(key), quantities_).value;
  if (const auto whole = node.value_exact<std::int64_t>()) return double(*whole);
  if (const auto real = node.value_exact<double>()) return *real;
  refuse(key,
         fmt::format("{} must be one number, or a number with its unit in quotes.", meant.name));
}

std::string toml_string(std::string_view text) {
  return "\"" + replace_all(replace_all(printable(text), "\\", "\\\\"), "\"", "\\\"") + "\"";
}

std::string toml_value(const toml::node& node) {
  if (const auto text = node.value_exact<std::string>()) return toml_string(*text);
  if (const auto truth = node.value_exact<bool>()) return *truth ? "true" : "false";
  std::vector<std::string> parts;
  if (const toml::array* array = node.as_array()) {
    for (const toml::node& element : *array) parts.push_back(toml_value(element));
    return fmt::format("[{}]", fmt::join(parts, ", "));
  }
  const toml::table* table = node.as_table();
  if (table == nullptr) return fmt::format("{}", node.value_or(0.0));
  for (const auto& [key, value] : TomlReader::in_order(*table))
    parts.push_back(fmt::format("{} = {}", trimmed(key.str()), toml_value(value)));
  return fmt::format("{{ {} }}", fmt::join(parts, ", "));
}

}  // namespace filapol
