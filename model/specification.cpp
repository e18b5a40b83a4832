#include "model/specification.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

#include <fmt/format.h>

#include "model/admissibility.h"
#include "model/errors.h"

namespace filapol {
namespace {

/// In the order in which they can be worked out: delta needs the rates that beta and gamma give.
constexpr std::array<Key, 6> stand_ins{{
    {"alpha", kind::number, Range::any_sign, "v_F / sqrt(D_F k_FB)", "v_F"},
    {"beta", kind::number, Range::non_negative, "u_FM / sqrt(D_F k_FB)", "u_FM"},
    {"gamma", kind::number, Range::non_negative, "u_MF / sqrt(D_M k_MB)", "u_MF"},
    {"Lambda", kind::number, Range::positive, "L / sqrt(D_F / k_FB)", "L"},
    {"delta", kind::number, Range::non_negative, "u_MF k_FB u_BM / (u_FM u_BF k_MB)", "u_MF"},
    {"concentration", kind::concentration, Range::non_negative, "copies over the cytosol's volume",
     "copies"},
}};

constexpr auto parameters = [] {
  std::array<ParameterInfo, parameter_table.size() + crowding_table.size()> all{};
  std::ranges::copy(crowding_table, std::ranges::copy(parameter_table, all.begin()).out);
  return all;
}();

constexpr auto keys = [] {
  std::array<Key, parameters.size() + stand_ins.size()> all{};
  const auto as_key = [](const ParameterInfo& info) {
    return Key{info.name, info.kind, info.range, info.meaning, info.name};
  };
  std::ranges::copy(stand_ins, std::ranges::transform(parameters, all.begin(), as_key).out);
  return all;
}();

/// The value of `parameter` at which the group is 1. Each group is proportional to its parameter.
double unit_of_group(std::string_view group, std::string_view parameter, const Parameters& p) {
  if (group == "alpha" || group == "beta") return std::sqrt(p.D_F * p.k_FB);
  constexpr double molecules_per_cubic_micron_at_one_nanomolar = 0.602214076;
  if (group == "concentration")
    return molecules_per_cubic_micron_at_one_nanomolar * std::abs(bulk_volume(p));
  if (group == "gamma") return std::sqrt(p.D_M * p.k_MB);
  if (group == "Lambda") return std::sqrt(p.D_F / p.k_FB);
  return p.u_FM * p.u_BF * p.k_MB / (p.k_FB * (parameter == "u_MF" ? p.u_BM : p.u_MF));
}

auto member_of(std::string_view parameter) {
  return std::ranges::find(parameters, parameter, &ParameterInfo::name)->member;
}

const Setting* find_setting(std::span<const Setting> place, std::string_view key) {
  const auto found = std::ranges::find(place, key, &Setting::key);
  return found == place.end() ? nullptr : &*found;
}

[[noreturn]] void refuse(const Setting& setting, std::string_view message) {
  if (setting.origin.empty()) throw InputError(std::string(message));
  throw InputError(fmt::format("{}: {}", setting.origin, message));
}

void require_consistent(std::span<const Setting> place) {
  const bool has_gamma = find_setting(place, "gamma") != nullptr;
  for (const Setting& setting : place) {
    const Key& key = key_named(setting.key);
    if (const auto objection = find_objection(key.name, key.range, setting.value)) {
      refuse(setting, objection->message);
    }
    if (find_setting(place, key.name) != &setting) {
      refuse(setting, fmt::format("{} is given twice. Keep one.", key.name));
    }
    const std::string_view parameter = key.name == "delta" && has_gamma ? "u_BM" : key.parameter;
    if (parameter != key.name && find_setting(place, parameter) != nullptr) {
      refuse(setting, fmt::format("{} stands in for {}, and both are given. Keep one of the two.",
                                  key.name, parameter));
    }
  }
}

}  // namespace

std::span<const Key> all_keys() { return keys; }

const Key& key_named(std::string_view name) {
  const auto* const found = std::ranges::find(keys, name, &Key::name);
  if (found == keys.end()) throw std::invalid_argument(fmt::format("no key is named {}", name));
  return *found;
}

double value_of_key(const Parameters& p, std::string_view name) {
  const Key& key = key_named(name);
  const double value = p.*member_of(key.parameter);
  return key.name == key.parameter ? value : value / unit_of_group(key.name, key.parameter, p);
}

Specification::Specification(const Parameters& p) {
  for (const ParameterInfo& info : parameters_in_use(p)) {
    by_parameter_[info.name] = {{info.name, p.*info.member, {}}};
  }
}

bool Specification::is_set_by(std::string_view parameter, std::string_view key) const {
  const auto found = by_parameter_.find(parameter);
  return found != by_parameter_.end() && found->second.setting.key == key;
}

void Specification::override_with(std::span<const Setting> place) {
  require_consistent(place);
  ++places_;
  if (find_setting(place, "gamma") != nullptr && is_set_by("u_MF", "delta")) {
    by_parameter_["u_BM"] = by_parameter_.at("u_MF");  // an earlier delta now stands beside gamma
  }
  for (const Setting& setting : place) {
    if (setting.key != "delta")
      by_parameter_[key_named(setting.key).parameter] = {setting, places_};
  }
  if (const Setting* delta = find_setting(place, "delta")) place_delta(place, *delta);
}

void Specification::place_delta(std::span<const Setting> place, const Setting& delta) {
  const bool beside_gamma = is_set_by("u_MF", "gamma") && find_setting(place, "u_BM") == nullptr;
  by_parameter_[beside_gamma || is_set_by("u_BM", "delta") ? "u_BM" : "u_MF"] = {delta, places_};
}

Specification Specification::with(std::span<const Setting> place) const {
  Specification changed = *this;
  changed.override_with(place);
  return changed;
}

std::vector<Setting> Specification::groups() const {
  std::vector<Setting> settings;
  for (const auto& [parameter, entry] : by_parameter_) {
    if (entry.setting.key != parameter) settings.push_back(entry.setting);
  }
  return settings;
}

std::vector<std::string_view> Specification::missing() const {
  std::vector<std::string_view> names;
  for (const ParameterInfo& info : parameter_table) {
    if (!sets(info.name)) names.push_back(info.name);
  }
  return names;
}

Parameters Specification::resolve() const {
  Parameters p;
  for (const auto& [parameter, entry] : by_parameter_)
    p.*member_of(parameter) = entry.setting.value;
  if (std::isfinite(p.capacity) && !sets("copies")) {
    refuse(
        by_parameter_.at("capacity").setting,
        R"(capacity turns exclusion on, which needs the amount of protein too. Add copies = 1e5, or concentration = "50 nM".)");
  }
  for (const Key& group : stand_ins) {
    for (const auto& [parameter, entry] : by_parameter_) {
      if (entry.setting.key != group.name) continue;
      const double unit = unit_of_group(group.name, parameter, p);
      if (!std::isnormal(unit) && parameter != "copies") {
        refuse(entry.setting, fmt::format("{} = {} cannot fix {} while one of its rates is 0. Give "
                                          "{} itself.",
                                          group.name, group.meaning, parameter, parameter));
      }
      p.*member_of(parameter) = entry.setting.value * unit;
    }
  }
  if (const auto objection = find_objection(p)) {
    const auto place = [&](std::string_view key) { return by_parameter_.at(key).place; };
    refuse(by_parameter_.at(std::ranges::max(objection->keys, {}, place)).setting,
           objection->message);
  }
  return p;
}

}  // namespace filapol
