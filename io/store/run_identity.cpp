#include "io/store/run_identity.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "studies/any_report.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// Earlier releases did not record these, so a stored identity may lack them.
constexpr std::string_view recorded_later = "axes held times initial_mesh meshes problem";

/// Null, where there is none.
Json member(const Json& object, const std::string& key) {
  return object.is_object() ? object.value(key, Json()) : Json();
}

std::string in_plain_words(const Json& value) {
  if (value.is_null()) return "none";
  if (value.is_string()) return excerpt(value.get<std::string>());
  if (value.is_number_float()) return fmt::format("{}", value.get<double>());
  if (!value.is_structured()) return value.dump();
  std::vector<std::string> items;
  for (const auto& [key, item] : value.items())
    items.push_back((value.is_object() ? key + " " : "") + in_plain_words(item));
  return excerpt(fmt::format("[{}]", fmt::join(items, ", ")));
}

Json keys_of(const Json& object) {
  Json keys = Json::array();
  for (const auto& entry : object.items()) keys.push_back(entry.key());
  return keys;
}

/// What the digest of a command stands for.
std::string_view digested_by(const Json& command) {
  if (command == "sweep") return "points have other values or labels";
  if (command == "evolve") return "times or initial densities are not the same";
  if (command == "fit") return "fit file or tables are not the same";
  return "inputs are not the same";
}

/// `within` is empty, or says to what the entry belongs, as in " of spreads".
std::string difference_in(const std::string& key, const std::string& within, const Json& found,
                          const Json& wanted) {
  if (found == wanted || key == "digest" || (found.is_null() && is_listed(key, recorded_later)))
    return {};
  const std::string name = excerpt(key + within);
  // Optional parameters and settings are absent unless they were asked for.
  if (wanted.is_null()) return fmt::format("which asks for {}", name);
  if (key == "checksum") return fmt::format("where the content{} is not the same", excerpt(within));
  if (!wanted.is_object())
    return fmt::format("where {} is {}, not {}", name, in_plain_words(found),
                       in_plain_words(wanted));
  const bool is_named = !is_listed(key, "parameters settings axes problem");
  for (const Json* side : {&wanted, &found}) {
    for (const auto& entry : side->items()) {
      std::string inner = difference_in(entry.key(), is_named ? " of " + key : within,
                                        member(found, entry.key()), member(wanted, entry.key()));
      if (!inner.empty()) return inner;
    }
  }
  // Each spread takes the next dimension of the Sobol sequence.
  if (key != "spreads") return {};
  return difference_in("the order of the spreads", "", keys_of(found), keys_of(wanted));
}

/// Either is null for the paper's model.
std::string network_difference(const Json& found, const Json& wanted) {
  if (found == wanted) return {};
  if (found.is_null()) return "which has the paper's model, and no declared network";
  if (wanted.is_null()) return "which declares a network";
  for (const std::string kind : {"protein", "state", "reaction", "observable", "parameter"}) {
    const Json had = member(found, kind + "s");
    const Json has = member(wanted, kind + "s");
    for (const auto& [name, entry] : had.items()) {
      if (!has.contains(name)) return fmt::format("which also has the {} {}", kind, excerpt(name));
    }
    for (const auto& [name, entry] : has.items()) {
      if (!had.contains(name)) return fmt::format("which lacks the {} {}", kind, excerpt(name));
      if (had[name] == entry) continue;
      Json both = had[name];
      both.update(entry);
      for (const auto& [key, value] : both.items()) {
        if (member(had[name], key) == member(entry, key)) continue;
        return fmt::format("where the {} {} has {} = {}, not {}", kind, excerpt(name), excerpt(key),
                           in_plain_words(member(had[name], key)),
                           in_plain_words(member(entry, key)));
      }
    }
    if (had != has) return fmt::format("whose {}s are in another order", kind);
  }
  return "whose network is not the same";
}

}  // namespace

Json identity_of(const AnyReport& report) {
  const Json summary = encode_summary(report);
  Json identity{{"command", summary["command"]}};
  if (report->cell.network) identity["network"] = summary["network"];
  if (!report->cell.parameters.empty())
    identity.update({{"shape", report->cell.shape_name()}, {"parameters", summary["parameters"]}});
  if (!report->cell.protein.empty()) identity["protein"] = summary["protein"];
  identity["settings"] = summary["settings"];
  return identity;
}

std::string first_difference(const Json& stored, const Json& asked) {
  for (const auto& [key, wanted] : asked.items()) {
    std::string difference = difference_in(key, "", member(stored, key), wanted);
    if (key == "command" && difference.empty())
      difference = network_difference(member(stored, "network"), member(asked, "network"));
    if (!difference.empty()) return difference;
  }
  const auto digest = [](const Json& side) { return member(member(side, "settings"), "digest"); };
  if (digest(stored) == digest(asked)) return {};
  return fmt::format("whose {}", digested_by(member(asked, "command")));
}

}  // namespace filapol
