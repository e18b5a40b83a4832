#include "io/input/case_text.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "io/base/text.h"
#include "io/input/settings.h"
#include "io/input/toml_reader.h"

namespace filapol {
namespace {

class CaseParser : TomlReader {
 public:
  using TomlReader::TomlReader;

  CaseText parse() {
    CaseText result{.parameters_origin = origin(1)};
    constexpr std::array<std::string_view, 6> known{"title",      "base", shape_key,
                                                    "parameters", "fit",  "data"};
    for (const auto& [key, node] : document()) {
      if (const Key* parameter = find_key(key.str())) {
        refuse(key, fmt::format("{} is a parameter. Put it below a line that says [parameters].",
                                parameter->name));
      }
    }
    for (const auto& [name, entry] : known_entries(document(), known)) {
      const auto& [key, node] = entry;
      if (name == "title") {
        result.title = read_string(key, node);
      } else if (name == "base") {
        result.base = read_string(key, node);
        result.base_origin = origin(key);
      } else if (name == shape_key) {
        result.settings.push_back(read_shape(read_string(key, node), origin(key)));
      } else if (name != "parameters") {
        result.has_fit = true;
      } else {
        std::ranges::move(read_parameters(key, node), std::back_inserter(result.settings));
        result.parameters_origin = origin(key);
      }
    }
    return result;
  }

 private:
  std::vector<Setting> read_parameters(const toml::key& key, const toml::node& node) {
    std::vector<Setting> settings;
    for (const auto& [name, value] : in_order(read_table(key, node)))
      settings.push_back(read_parameter(name, value));
    return settings;
  }

  Setting read_parameter(const toml::key& name, const toml::node& node) {
    if (const std::string lower = lower_case(name);
        lower == "title" || lower == "base" || lower == shape_key) {
      refuse(name, fmt::format("{} is not a parameter. Move it above [parameters].", lower));
    }
    const Key& key = require_key(name, origin(name));
    if (node.is_array()) {
      refuse(name, fmt::format("{} must be one number, or a number with its unit in quotes. For "
                               "several, use `filapol sweep`.",
                               key.name));
    }
    return {key.name, read_number(name, node, key), origin(name)};
  }
};

}  // namespace

CaseText parse_case(std::string_view text, const std::string& name, QuantityReader& quantities) {
  return CaseParser(text, name, quantities).parse();
}

std::string format_case(std::string_view title, const Specification& specification) {
  std::string text = fmt::format("title = {}\n", toml_string(title));
  if (specification.shape() != Shape::dish)
    text += fmt::format("shape = \"{}\"\n", name_of(specification.shape()));
  text += "\n[parameters]\n";
  for (const auto& [key, value, origin] : specification.settings()) {
    const Kind& kind = key_named(key).kind;
    text += kind.name == kind::concentration.name  // which is never read without its unit
                ? fmt::format("{} = \"{} {}\"\n", key, value, kind.unit)
                : fmt::format("{} = {}  # {}\n", key, value, kind.unit);
  }
  return text;
}

}  // namespace filapol
