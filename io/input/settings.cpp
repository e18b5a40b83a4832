#include "io/input/settings.h"

#include <algorithm>

#include <fmt/format.h>

#include "io/input/formulas.h"
#include "io/input/refusal.h"
#include "model/errors.h"
#include "text/csv.h"
#include "text/strings.h"

namespace filapol {
namespace {

std::vector<std::string_view> key_names(const Network& network) {
  std::vector<std::string_view> names;
  names.reserve(network.keys.size());
  for (const Key& key : network.keys) names.push_back(key.name);
  return names;
}

/// A value may be pasted from a case file, quotes and all.
std::string_view unquoted(std::string_view text) {
  const bool quoted = text.size() >= 2 && text.front() == text.back() &&
                      (text.front() == '"' || text.front() == '\'');
  return quoted ? text.substr(1, text.size() - 2) : text;
}

/// Points to the key that sets the same parameter from a value such as this, if there is one.
std::string better_key(const Key& key, std::string_view value, QuantityReader& quantities) {
  const Network& paper = *Network::paper();
  // Of the paper's stand-ins, a declared network has only that for copies.
  if (find_key(paper, key.name) != &key && key.parameter != "copies") return {};
  for (const Key& other : paper.keys) {
    if (other.parameter != key.parameter || other.kind.unit == "1") continue;
    if (QuantityReader::has_unit(value) && quantities.accepts(value, other.kind))
      return fmt::format(" Or give it as {}.", other.name);
  }
  return {};
}

/// A declared network's parameter may also be set to a formula without names, such as "2*pi".
std::string as_quantity(const Network& network, const Key& key, const std::string& text,
                        QuantityReader& quantities) {
  if (!network.is_declared || QuantityReader::is_quantity(text)) return text;
  try {
    const Formula formula = FormulaReader(network.text, quantities).read(text);
    if (formula.names().empty()) return in_formula(evaluate_constant(formula));
  } catch (const InputError& error) {
    refuse_at("--set", "{} = {}", key.name, error.what());
  }
  refuse_at("--set",
            R"({} = "{}" is not a number. A formula of other parameters belongs in a case file, )"
            "which can name this case as its base.",
            key.name, excerpt(text));
}

}  // namespace

const Key* find_key(const Network& network, std::string_view typed) {
  const std::size_t position = find_name(trimmed(typed), key_names(network));
  return position < network.keys.size() ? &network.keys[position] : nullptr;
}

const Key* find_misspelt_key(const Network& network, std::string_view typed) {
  const auto letters = [](std::string_view name) {
    return replace_all(replace_all(lower_case(name), "_", ""), "-", "");
  };
  // Short words, such as ID, lie close to some key by chance.
  const bool distinctive = typed.find('_') == 1 || typed.size() > 4;
  const auto slips = [&](const Key& key) {
    return key.name.size() > 1 ? edit_distance(letters(excerpt(typed)), letters(key.name)) : 2;
  };
  const Key& closest = *std::ranges::min_element(network.keys, {}, slips);
  return slips(closest) <= (distinctive ? 1 : 0) ? &closest : nullptr;
}

const Key& require_key(const Network& network, std::string_view typed, std::string_view origin) {
  if (const Key* key = find_key(network, typed)) return *key;
  if (is_shape_key(typed)) {
    throw InputError(fmt::format(
        "{}: the shape is no number, and stays the same throughout a run. Choose it with --set "
        "{}.",
        origin, lower_case(trimmed(typed)) == shape_key ? "shape=rod" : "mirror=false"));
  }
  throw InputError(fmt::format("{}: unknown key '{}'; {}", origin, excerpt(typed),
                               suggestion(typed, key_names(network))));
}

bool gives_value(const Specification& specification, const Key& key) {
  const auto* declared = specification.network().text.parameters.find(key.parameter);
  return specification.sets(key.parameter) || (declared != nullptr && !declared->formula.empty());
}

bool is_shape_key(std::string_view typed) { return is_of_shape(lower_case(trimmed(typed))); }

Setting read_shape(std::string_view typed, const Value& value, const std::string& origin) {
  if (lower_case(trimmed(typed)) == mirror_key) {
    if (const bool* flag = value.as<bool>()) return {mirror_key, double(*flag), origin};
    const auto* text = value.as<std::string>();
    const std::string word = text != nullptr ? lower_case(trimmed(*text)) : "";
    if (!is_listed(word, "true false"))
      refuse_at(origin, "mirror must be true, for a rod whose two poles are alike, or false.");
    return {mirror_key, double(word == "true"), origin};
  }
  const std::string name = text_of(value, typed);
  const std::size_t position = find_name(trimmed(name), shape_names);
  if (position < shape_names.size()) return {shape_key, double(position), origin};
  throw InputError(
      fmt::format(R"({}: unknown shape '{}'. Give "dish" or "rod".)", origin, excerpt(name)));
}

int read_protein(const Network& network, std::string_view typed, std::string_view origin) {
  if (!network.counts_molecules())
    refuse_at(origin, "this case declares no [proteins], so it has only one. Leave the name out.");
  std::vector<std::string_view> names;
  names.reserve(network.proteins.size());
  for (const Network::Protein& protein : network.proteins) names.emplace_back(protein.name);
  const std::size_t position = find_name(trimmed(typed), names);
  if (position == names.size())
    refuse_at(origin, "unknown protein '{}'; {}", excerpt(typed), suggestion(typed, names));
  return int(position);
}

Setting read_setting(const Key& key, std::string_view value, const std::string& origin,
                     QuantityReader& quantities, std::string_view bare_unit) {
  try {
    return {key.name, quantities.read(value, key.kind, bare_unit), origin};
  } catch (const InputError& error) {
    const std::string whole = QuantityReader::has_unit(value)
                                  ? std::string(value)
                                  : fmt::format("{} {}", value, bare_unit);
    throw InputError(fmt::format(R"({}: {} = "{}" {}{})", origin, key.name, excerpt(trimmed(whole)),
                                 error.what(), better_key(key, whole, quantities)));
  }
}

std::string text_of(const Value& value, std::string_view origin) {
  if (const auto* text = value.as<std::string>()) return *text;
  if (const auto* whole = value.as<std::int64_t>()) return std::to_string(*whole);
  if (const auto* real = value.as<double>()) return csv_number(*real);
  const char* found = value.as<bool>() != nullptr          ? "true or false"
                      : value.as<Value::List>() != nullptr ? "a list"
                                                           : "a table or a result";
  throw InputError(
      fmt::format("{} needs a number or a text here, not {}.", excerpt(origin), found));
}

std::optional<double> bare_number(const Value& value, const Kind& kind) {
  if (kind.name == kind::concentration.name) return std::nullopt;
  if (const auto* whole = value.as<std::int64_t>()) return double(*whole);
  return value.as<double>() != nullptr ? std::optional(*value.as<double>()) : std::nullopt;
}

std::string as_assignment(const Argument& change) {
  const bool* flag = change.value.as<bool>();
  return change.name + "=" +
         (flag != nullptr ? fmt::to_string(*flag) : text_of(change.value, change.name));
}

Argument split_assignment(std::string_view text, std::string_view origin,
                          std::string_view example) {
  const std::size_t sign = text.find('=');
  if (sign == std::string_view::npos) {
    throw InputError(fmt::format("{0}: '{1}' has no '='. Write it like {0} {2}.", origin,
                                 excerpt(text), example));
  }
  return {std::string(trimmed(text.substr(0, sign))),
          {std::string(unquoted(trimmed(text.substr(sign + 1))))}};
}

std::vector<Setting> read_changes(const Network& network, std::span<const Argument> changes,
                                  QuantityReader& quantities) {
  const std::string origin = "--set";
  std::vector<Setting> settings;
  for (const auto& [name, value] : changes) {
    if (value.as<Value::List>() != nullptr)
      throw InputError(fmt::format("{} takes one value. For several, give it to `vary` in a sweep.",
                                   excerpt(name)));
    if (is_shape_key(name)) {
      settings.push_back(read_shape(name, value, origin));
      continue;
    }
    const Key& key = require_key(network, name, origin);
    std::erase_if(settings, [&](const Setting& earlier) { return earlier.key == key.name; });
    const std::optional<double> number = bare_number(value, key.kind);
    if (number) {
      settings.emplace_back(key.name, *number, origin);
      continue;
    }
    const std::string text = as_quantity(network, key, text_of(value, name), quantities);
    settings.push_back(read_setting(key, text, origin, quantities));
  }
  return settings;
}

}  // namespace filapol
