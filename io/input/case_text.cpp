#include "io/input/case_text.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>
#include <toml++/toml.h>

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
  if (find_key(key) != nullptr && value.find(',') != std::string::npos) {
    return "A comma could mark decimals or thousands. Write 1.5 or 1500, without one.";
  }
  return fmt::format(R"(Write it as: {} = "{}")", excerpt(key),
                     replace_all(excerpt(value), "\\", "/"));
}

class CaseParser {
 public:
  CaseParser(std::string_view text, const std::string& name, QuantityReader& quantities)
      : text_(text), name_(name), quantities_(quantities) {}

  CaseText parse() {
    CaseText result{.parameters_origin = name_ + ":1"};
    constexpr std::array<std::string_view, 4> known{"title", "base", shape_key, "parameters"};
    std::array<bool, known.size()> seen{};
    for (const toml::table document = parse_toml(); const auto& [key, node] : document) {
      const std::size_t position = find_name(key.str(), known);
      if (position == known.size()) refuse_top_level(key, known);
      if (std::exchange(seen.at(position), true)) {
        refuse(key, fmt::format("{} is given twice. Keep one.", known.at(position)));
      }
      if (known.at(position) == "title") {
        result.title = read_string(key, node);
      } else if (known.at(position) == "base") {
        result.base = read_string(key, node);
        result.base_origin = origin(key);
      } else if (known.at(position) == shape_key) {
        result.settings.push_back(read_shape(read_string(key, node), origin(key)));
      } else {
        std::ranges::move(read_parameters(key, node), std::back_inserter(result.settings));
        result.parameters_origin = origin(key);
      }
    }
    return result;
  }

 private:
  [[nodiscard]] toml::table parse_toml() const {
    const auto nests = [](char c) { return c == '.' || c == '[' || c == '{'; };
    if (std::ranges::count_if(text_, nests) > most_nesting_marks) {
      throw InputError(
          fmt::format("{}: more than {} dots and brackets is too deep a nesting for a "
                      "case file. Is it the right file?",
                      name_, most_nesting_marks));
    }
    try {
      return toml::parse(text_);
    } catch (const toml::parse_error& error) {
      const std::vector<std::string_view> lines = split(text_, '\n');
      const auto number = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
      const std::string_view line = trimmed(lines[number - 1]);
      throw InputError(fmt::format("{}:{}: this is not valid TOML ({}).\n    {}\n{}", name_, number,
                                   excerpt(error.description()), excerpt(line),
                                   syntax_advice(line, error.description())));
    }
  }

  [[nodiscard]] std::string origin(const toml::key& key) const {
    return fmt::format("{}:{}", name_, key.source().begin.line);
  }

  [[noreturn]] void refuse(const toml::key& key, std::string_view message) const {
    throw InputError(fmt::format("{}: {}", origin(key), message));
  }

  [[noreturn]] void refuse_top_level(const toml::key& key,
                                     std::span<const std::string_view> known) const {
    if (const Key* parameter = find_key(key.str())) {
      refuse(key, fmt::format("{} is a parameter. Put it below a line that says [parameters].",
                              parameter->name));
    }
    refuse(key, fmt::format("unknown key '{}'; {}", excerpt(key.str()), suggestion(key, known)));
  }

  [[nodiscard]] std::string read_string(const toml::key& key, const toml::node& node) const {
    if (const auto text = node.value_exact<std::string>()) return *text;
    refuse(key, fmt::format(R"({0} must be text. Write it in quotes: {0} = "…".)", key.str()));
  }

  std::vector<Setting> read_parameters(const toml::key& key, const toml::node& node) {
    const toml::table* table = node.as_table();
    if (table == nullptr) refuse(key, "parameters must be a table. Write [parameters] on a line.");
    std::vector<std::pair<const toml::key*, const toml::node*>> entries;
    for (const auto& [name, value] : *table) entries.emplace_back(&name, &value);
    std::ranges::sort(entries, {}, [](const auto& e) { return e.first->source().begin.line; });
    std::vector<Setting> settings;
    settings.reserve(entries.size());
    for (const auto& [name, value] : entries) settings.push_back(read_parameter(*name, *value));
    return settings;
  }

  Setting read_parameter(const toml::key& name, const toml::node& node) {
    if (const std::string lower = lower_case(name);
        lower == "title" || lower == "base" || lower == shape_key) {
      refuse(name, fmt::format("{} is not a parameter. Move it above [parameters].", lower));
    }
    const Key& key = require_key(name, origin(name));
    if (const auto text = node.value_exact<std::string>()) {
      return read_setting(key, *text, origin(name), quantities_);
    }
    if (const auto whole = node.value_exact<std::int64_t>()) {
      return {key.name, double(*whole), origin(name)};
    }
    if (const auto real = node.value_exact<double>()) return {key.name, *real, origin(name)};
    refuse(name,
           fmt::format("{} must be one number, or a number with its unit in quotes.{}", key.name,
                       node.is_array() ? " For several, use `filapol sweep`." : ""));
  }

  std::string_view text_;
  const std::string& name_;
  QuantityReader& quantities_;
};

}  // namespace

CaseText parse_case(std::string_view text, const std::string& name, QuantityReader& quantities) {
  // Text pasted from a web page brings spaces that TOML does not know.
  const std::string plain = replace_all(std::string(text), "\u00A0", " ");
  return CaseParser(plain, name, quantities).parse();
}

std::string format_case(std::string_view title, const Parameters& p) {
  const std::string escaped =
      replace_all(replace_all(printable(title), "\\", "\\\\"), "\"", "\\\"");
  std::string text = fmt::format("title = \"{}\"\n", escaped);
  if (p.shape != Shape::dish) text += fmt::format("shape = \"{}\"\n", name_of(p.shape));
  text += "\n[parameters]\n";
  for (const ParameterInfo& info : parameters_in_use(p)) {
    text += fmt::format("{} = {}  # {}\n", info.name, p.*info.member, info.kind.unit);
  }
  return text;
}

}  // namespace filapol
