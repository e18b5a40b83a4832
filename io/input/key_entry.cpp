#include "io/input/key_entry.h"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/ranges.h>
#include <toml++/toml.h>

#include "io/input/settings.h"
#include "text/strings.h"
#include "text/text_file.h"

namespace filapol {
namespace {

/// No key of a case or a fit lies within more tables and lists.
constexpr int deepest_key = 8;

/// toml++ walks through nested tables by recursion. It limits nested brackets to 256, but not the
/// dots of a key, which precede an = or a ] in their line. So a few in each line are harmless.
void require_shallow(std::string_view text, const std::string& name) {
  constexpr std::ptrdiff_t harmless_in_a_line = 12;
  constexpr std::ptrdiff_t most = 5000;
  std::ptrdiff_t marks = 0;
  for (const std::string_view line : split(text, '\n')) {
    const auto dots = std::ranges::count(line.substr(0, line.find_last_of("=]") + 1), '.');
    const auto brackets = std::ranges::count(line, '[') + std::ranges::count(line, '{');
    marks += std::max<std::ptrdiff_t>(dots + brackets - harmless_in_a_line, 0);
  }
  if (marks > most)
    refuse_at(name,
              "more than {} dots and brackets is too deep a nesting for a case file. Is it the "
              "right file?",
              most);
}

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
  if (value.starts_with('{'))
    return R"(Write a table on one line, with commas between its keys and any text in quotes, as in { in = "bulk", D = 5 }.)";
  if (find_key(*Network::paper(), key) != nullptr && value.find(',') != std::string::npos) {
    return "A comma could mark decimals or thousands. Write 1.5 or 1500, without one.";
  }
  return fmt::format(R"(Write it as: {} = "{}")", excerpt(key),
                     replace_all(excerpt(value), "\\", "/"));
}

/// Text that is pasted from a web page brings spaces that TOML does not know.
std::string with_plain_spaces(std::string_view text) {
  return replace_all(std::string(text), "\u00A0", " ");
}

/// Gives an entry the value of a node in `file`. `depth` counts the tables and lists around it.
void fill(KeyEntry& entry, const toml::node& node, const std::string& file, int depth) {
  const auto origin_of = [&](const auto& part) {
    return fmt::format("{}:{}", file, part.source().begin.line);
  };
  if (const auto* text = node.as_string()) entry.value = {text->get()};
  if (const auto* whole = node.as_integer()) entry.value = {whole->get()};
  if (const auto* real = node.as_floating_point()) entry.value = {real->get()};
  if (const auto* truth = node.as_boolean()) entry.value = {truth->get()};
  if (const toml::array* list = node.as_array(); list != nullptr && depth < deepest_key) {
    entry.form = KeyEntry::Form::list;
    for (const toml::node& item : *list) {
      entry.items.push_back({entry.name, item.is_table() ? origin_of(item) : entry.origin});
      fill(entry.items.back(), item, file, depth + 1);
    }
  } else if (const toml::table* table = node.as_table(); table != nullptr && depth < deepest_key) {
    entry.form = KeyEntry::Form::table;
    std::multimap<toml::source_position, const toml::key*> in_order;
    for (const auto& [key, item] : *table) in_order.emplace(key.source().begin, &key);
    for (const auto& [place, key] : in_order) {
      entry.items.push_back({std::string(key->str()), origin_of(*key)});
      fill(entry.items.back(), table->at(key->str()), file, depth + 1);
    }
  }
}

/// The entry gets a value that `as_toml` can write and a file then gives back unchanged.
KeyEntry entry_of(const std::string& name, const std::string& origin, const Value& value) {
  KeyEntry entry{name, origin};
  if (const auto* list = value.as<Value::List>()) {
    entry.form = KeyEntry::Form::list;
    for (const Value& item : *list) entry.items.push_back(entry_of(name, origin, item));
  } else if (const auto* text = value.as<std::string>()) {
    entry.value = {with_plain_spaces(decode_text(printable(*text)))};
  } else if (const auto* x = value.as<double>();
             x && std::abs(*x) < 0x1p53 && *x == std::round(*x)) {
    entry.value = {std::int64_t(*x)};
  } else {
    entry.value = value;
  }
  return entry;
}

}  // namespace

std::string KeyEntry::text_or_empty() const {
  return value.as<std::string>() != nullptr ? *value.as<std::string>() : "";
}

std::optional<double> KeyEntry::bare_number() const {
  if (const auto* whole = value.as<std::int64_t>()) return double(*whole);
  return value.as<double>() != nullptr ? std::optional(*value.as<double>()) : std::nullopt;
}

const std::string& KeyEntry::read_text() const {
  if (const auto* text = value.as<std::string>()) return *text;
  refuse(R"({0} must be text. Write it in quotes: {0} = "…".)", name);
}

double KeyEntry::read_number(const Key& meant, QuantityReader& quantities) const {
  if (const auto* text = value.as<std::string>())
    return read_setting(meant, *text, origin, quantities).value;
  if (const std::optional<double> number = bare_number()) return *number;
  refuse("{} must be one number, or a number with its unit in quotes.", meant.name);
}

const std::vector<KeyEntry>& KeyEntry::read_table() const {
  if (form != Form::table) refuse("{0} must be a table. Write [{0}] on a line.", name);
  return items;
}

std::map<std::string_view, const KeyEntry*> KeyEntry::known_items(
    std::span<const std::string_view> known) const {
  std::map<std::string_view, const KeyEntry*> found;
  for (const KeyEntry& item : items) {
    const std::size_t position = find_name(item.name, known);
    if (position == known.size())
      item.refuse("unknown key '{}'; {}", excerpt(item.name), suggestion(item.name, known));
    if (!found.emplace(known[position], &item).second)
      item.refuse("{} is given twice. Keep one.", known[position]);
  }
  return found;
}

std::string KeyEntry::as_toml() const {
  if (const auto* text = value.as<std::string>()) return toml_string(*text);
  if (const auto* truth = value.as<bool>()) return *truth ? "true" : "false";
  if (form == Form::single) return fmt::to_string(bare_number().value_or(0));
  std::vector<std::string> parts;
  for (const KeyEntry& item : items)
    parts.push_back(form == Form::list
                        ? item.as_toml()
                        : fmt::format("{} = {}", trimmed(item.name), item.as_toml()));
  return form == Form::list ? fmt::format("[{}]", fmt::join(parts, ", "))
                            : fmt::format("{{ {} }}", fmt::join(parts, ", "));
}

KeyEntry parse_toml(std::string_view text, const std::string& name) {
  require_shallow(text, name);
  const std::string plain = with_plain_spaces(text);
  try {
    KeyEntry document{.origin = name + ":1"};
    fill(document, toml::parse(plain), name, 0);
    return document;
  } catch (const toml::parse_error& error) {
    const std::vector<std::string_view> lines = split(plain, '\n');
    const auto number = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    const std::string_view line = trimmed(lines[number - 1]);
    refuse_at(fmt::format("{}:{}", name, number), "this is not valid TOML ({}).\n    {}\n{}",
              excerpt(error.description()), excerpt(line),
              syntax_advice(line, error.description()));
  }
}

KeyEntry table_of_arguments(std::span<const Argument> arguments, const std::string& origin) {
  KeyEntry all{origin, origin, KeyEntry::Form::table};
  const auto origin_of = [&](std::string_view name) {
    return origin.empty() ? excerpt(name) : origin;
  };
  std::set<std::string_view> seen;
  for (const auto& [name, value] : arguments) {
    if (!seen.insert(name).second)
      refuse_at(origin_of(name), "{} is given twice. Keep one.", excerpt(name));
    KeyEntry* table = &all;
    std::size_t start = 0;
    for (std::size_t dot = 0, depth = 1;
         depth < deepest_key && (dot = name.find('.', start)) != std::string::npos; ++depth) {
      const std::string part = name.substr(start, dot - start);
      std::vector<KeyEntry>& items = table->items;
      const auto inner = std::ranges::find(items, part, &KeyEntry::name);
      table = inner != items.end() && inner->form == KeyEntry::Form::table
                  ? &*inner
                  : &items.emplace_back(
                        KeyEntry{part, origin_of(name.substr(0, dot)), KeyEntry::Form::table});
      start = dot + 1;
    }
    table->items.push_back(entry_of(name.substr(start), origin_of(name), value));
  }
  return all;
}

std::string toml_string(std::string_view text) {
  return "\"" + replace_all(replace_all(printable(text), "\\", "\\\\"), "\"", "\\\"") + "\"";
}

}  // namespace filapol
