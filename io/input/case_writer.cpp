// Writes a case as a file that needs no base.
#include <charconv>
#include <cmath>

#include <fmt/ranges.h>

#include "io/input/case_file.h"
#include "io/input/formulas.h"

namespace filapol {
namespace {

/// A plain number needs no quotes.
std::string formula_in_toml(const std::string& text) {
  double number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return fmt::to_string(number) == text ? text : toml_string(text);
}

/// Leaves out the keys whose formula is empty.
std::string further_keys(std::initializer_list<std::pair<std::string_view, std::string>> keys) {
  std::string text;
  for (const auto& [key, formula] : keys) {
    if (!formula.empty()) text += fmt::format(", {} = {}", key, formula_in_toml(formula));
  }
  return text;
}

std::string setting_in_toml(const Setting& setting, const Network& network) {
  const auto& [name, value, origin] = setting;
  const Kind& kind = network.key(name).kind;
  if (kind.name == kind::concentration.name)  // which is never read without its unit
    return fmt::format("{} = \"{} {}\"\n", name, value, kind.unit);
  if (kind.unit.empty()) return fmt::format("{} = {}\n", name, value);
  // The formulas of a network may leave a unit open, so the number has to carry it. One that has
  // replaced a formula stays bare, since that formula may have decided its unit.
  const auto* declared = network.text.parameters.find(name);
  if (declared != nullptr && declared->formula.empty() && kind.unit != "1" && std::isfinite(value))
    return fmt::format("{} = \"{}\"\n", name, in_formula({value, kind.dimension}));
  return fmt::format("{} = {}  # {}\n", name, value, kind.unit);
}

/// Such as ", zone = { within = 2 }", or nothing for an empty table.
std::string further_table(std::string_view key, const Named<std::string>& formulas) {
  std::string items;
  for (const auto& [name, formula] : formulas) items += further_keys({{name, formula}});
  return items.empty() ? "" : fmt::format(", {} = {{ {} }}", key, items.substr(2));
}

std::string network_in_toml(const NetworkText& network) {
  std::string text = network.proteins.empty() ? "" : "\n[proteins]\n";
  for (const auto& [name, protein] : network.proteins) {
    const std::string amount =
        further_keys({{"copies", protein.copies}, {"concentration", protein.concentration}});
    text += fmt::format("{} = {{ {} }}\n", name, amount.substr(2));
  }
  text += "\n[states]\n";
  for (const auto& [name, state] : network.states) {
    std::string of = fmt::format(R"("{}")", fmt::join(state.of, R"(", ")"));
    if (state.of.size() > 1) of = fmt::format("[{}]", of);
    text +=
        fmt::format("{} = {{ {}in = \"{}\"{}{} }}\n", name,
                    state.of.empty() ? "" : "of = " + of + ", ", name_of(state.in),
                    further_keys({{"D", state.D}, {"v", state.v}, {"capacity", state.capacity}}),
                    further_table("start", state.start));
  }
  if (!network.reactions.empty()) text += "\n[reactions]\n";
  for (const auto& [name, reaction] : network.reactions) {
    const std::string keys = further_keys({{"forward", reaction.forward},
                                           {"backward", reaction.backward},
                                           {"drive", reaction.drive}});
    text += fmt::format("{} = {{ equation = {}{}{} }}\n", name, toml_string(reaction.equation),
                        keys, further_table("zone", reaction.zone));
  }
  if (!network.observables.empty()) text += "\n[observables]\n";
  for (const auto& [name, observable] : network.observables)
    text += fmt::format("{} = {}\n", name, formula_in_toml(observable.formula));
  return text;
}

}  // namespace

std::string format_case(std::string_view title, const Specification& specification) {
  const Network& network = specification.network();
  std::string text = fmt::format("title = {}\n", toml_string(title));
  if (specification.shape() != Shape::dish)
    text += fmt::format("shape = \"{}\"\n", name_of(specification.shape()));
  if (!specification.mirror()) text += "mirror = false\n";
  text += "\n[parameters]\n";
  const std::vector<Setting> settings = specification.settings();  // in the order of the keys
  auto next = settings.begin();
  for (const Key& key : network.parameters()) {
    const auto* declared = network.text.parameters.find(key.name);
    if (specification.sets(key.name))
      text += setting_in_toml(*next++, network);
    else if (declared != nullptr && !declared->formula.empty())
      text += fmt::format("{} = {}\n", key.name, toml_string(declared->formula));
  }
  return network.is_declared ? text + network_in_toml(network.text) : text;
}

}  // namespace filapol
