#include <algorithm>

#include <fmt/format.h>

#include "io/base/digits.h"
#include "io/base/text.h"
#include "io/report/present.h"
#include "model/specification.h"

namespace filapol {
namespace {

/// With the drift away from the membrane, the pile-up and the antenna change places.
std::string meaning_of_length(const std::string& name, bool reversed) {
  const auto decay = [&](const char* end, bool downstream) {
    return fmt::format(
        "decay length of the filament's density from its {}: with motors, {}", end,
        downstream ? "the width of the pile-up" : "the stretch that gathers protein");
  };
  if (name == "crowding") return decay("tip", !reversed);
  if (name == "binding") return decay("far end", reversed);
  if (name == "run") return "how far the motors carry a protein before it unbinds, v_F / k_FB";
  if (name == "diffusion") return "how far it diffuses along the filament meanwhile, √(D_F / k_FB)";
  return "how far it diffuses on the membrane before it falls off, √(D_M / k_MB): the decay length "
         "of the spot's tail";
}

/// The stand-ins that keep their values from point to point.
std::vector<std::string> held_notes(const Json& summary) {
  const Json settings = settings_of(summary);
  const Json held = settings.value("held", Json::array());
  Json changing = varied_keys(summary);
  if (settings.contains("adjust")) changing.push_back(settings["adjust"]);
  for (const Json spreads = settings.value("spreads", Json()); const auto& entry : spreads.items())
    changing.push_back(entry.key());
  const Parameters p = decode_parameters(summary.at("parameters"), shape_of(summary));
  std::vector<std::string> notes;
  for (const std::string name : held) {
    const Key& key = key_named(name);
    const bool beside_gamma = name == "delta" && std::ranges::count(held, "gamma") > 0;
    const std::string_view follower = beside_gamma ? "u_BM" : key.parameter;
    const auto replaces_it = [&](const std::string& other) {
      return other == name || key_named(other).parameter == follower;
    };
    if (std::any_of(changing.begin(), changing.end(), replaces_it)) continue;
    notes.push_back(fmt::format("{} is held, so {} follows whatever enters it.",
                                equation(name, value_of_key(p, name), 7, key.kind.unit), follower));
  }
  return notes;
}

}  // namespace

std::vector<Section> present_parameters(const Json& summary) {
  std::vector<Section> sections{{"Parameters"}, {"Dimensionless groups"}, {"Length scales"}};
  const Json varied = varied_keys(summary);
  if (shape_of(summary) == Shape::rod) {
    sections[0].lead =
        "The cell is a rod, 2 L long, with a filament to each pole. Densities are per protein in "
        "one half of it, and copies and totals count the whole cell.";
  }
  for (const auto& [name, value] : summary.at("parameters").items()) {
    const auto sets_it = [&name = name](const Json& key) {
      return key_named(key.get<std::string>()).parameter == name;
    };
    if (std::any_of(varied.begin(), varied.end(), sets_it)) continue;
    sections[0].items.push_back(equation(name, decode_number(value), 7, key_named(name).kind.unit));
  }
  for (const auto& [name, value] : summary.at("dimensionless").items()) {
    sections[1].items.push_back(equation(name, decode_number(value), 4, "1"));
  }
  for (const auto& [name, value] : summary.at("length_scales").items()) {
    sections[2].table.rows.push_back(
        {equation(name, decode_number(value), 4, "um"),
         meaning_of_length(name, decode_number(summary["parameters"].at("v_F")) < 0)});
  }
  sections[2].table.alignment = "ll";
  sections[2].table.header = {"length", "meaning"};
  sections[2].lead = summary["parameters"].contains("capacity")
                         ? "These hold for a well-mixed cytosol without exclusion, so not in a jam."
                         : "These hold for a well-mixed cytosol.";
  sections[0].notes = held_notes(summary);
  if (summary.at("command") == "uncertainty") sections[0].heading = "The central cell";
  if (varied.empty()) return sections;
  if (sections[0].items.empty()) return {};
  sections[0].heading = fmt::format("The other parameters of the case, before the {} changes any",
                                    summary["command"] == "sweep" ? "sweep" : "search");
  return {sections[0]};
}

}  // namespace filapol
