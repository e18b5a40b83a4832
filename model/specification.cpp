#include "model/specification.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

#include <fmt/format.h>

#include "model/admissibility.h"
#include "model/errors.h"
#include "model/stand_ins.h"

namespace filapol {
namespace {

/// Beside gamma, delta sets u_BM, which enters it just as u_MF does.
double scale_of(const StandIn& stand_in, std::string_view parameter, Parameters p) {
  if (parameter != stand_in.key.parameter) std::swap(p.u_MF, p.u_BM);
  return stand_in.scale(p);
}

auto member_of(std::string_view parameter) {
  return std::ranges::find(parameter_table, parameter, &ParameterInfo::name)->member;
}

const Setting* find_setting(std::span<const Setting> place, std::string_view key) {
  const auto found = std::ranges::find(place, key, &Setting::key);
  return found == place.end() ? nullptr : &*found;
}

[[noreturn]] void refuse(const Setting& setting, const std::string& message) {
  refuse_from(setting.origin, message);
}

void require_consistent(const Network& network, std::span<const Setting> place) {
  const bool has_gamma = !network.is_declared && find_setting(place, "gamma") != nullptr;
  for (const Setting& setting : place) {
    const Key& key = network.key(setting.key);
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

double value_of_key(const Cell& cell, std::string_view name) {
  const Key& key = cell.network->key(name);
  const double value = cell.values[cell.network->slot_of(key.parameter)];
  if (key.parameter == name) return value;
  if (!cell.paper) return value / copies_per_nanomolar(cell);
  const auto& [stand_in, scale, is_inverse] =
      *std::ranges::find(paper_stand_ins(), name, [](const StandIn& one) { return one.key.name; });
  return is_inverse ? scale(*cell.paper) / value : value / scale(*cell.paper);
}

Specification::Specification(const Cell& cell)
    : network_(cell.network), shape_(cell.shape), mirror_(cell.mirror), observed_(cell.observed) {
  for (const int slot : cell.slots_in_use()) {
    const std::string name(network_->keys[slot].name);
    if (!cell.is_derived(slot)) by_parameter_[name] = {{name, cell.values[slot]}};
  }
}

bool Specification::is_set_by(std::string_view parameter, std::string_view key) const {
  const auto found = by_parameter_.find(parameter);
  return found != by_parameter_.end() && found->second.setting.key == key;
}

void Specification::override_with(std::span<const Setting> place) {
  std::vector<Setting> numbers;
  for (const Setting& setting : place) {
    if (setting.key == shape_key)
      shape_ = Shape(setting.value);
    else if (setting.key == mirror_key)
      mirror_ = setting.value != 0;
    else
      numbers.push_back(setting);
  }
  place_numbers(numbers);
}

void Specification::place_numbers(std::span<const Setting> place) {
  require_consistent(*network_, place);
  ++places_;
  const auto put = [&](const Setting& setting) {
    by_parameter_[std::string(network_->key(setting.key).parameter)] = {setting, places_};
  };
  if (network_->is_declared) return void(std::ranges::for_each(place, put));

  if (find_setting(place, "gamma") != nullptr && is_set_by("u_MF", "delta")) {
    by_parameter_["u_BM"] = by_parameter_.at("u_MF");  // an earlier delta now stands beside gamma
  }
  for (const Setting& setting : place) {
    if (setting.key != "delta") put(setting);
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

std::vector<Setting> Specification::settings() const {
  std::vector<Setting> all;
  for (const Key& key : network_->parameters()) {
    if (sets(key.name)) all.push_back(by_parameter_.find(key.name)->second.setting);
  }
  return all;
}

std::vector<Setting> Specification::stand_in_settings() const {
  std::vector<Setting> settings;
  for (const auto& [parameter, entry] : by_parameter_) {
    if (entry.setting.key != parameter) settings.push_back(entry.setting);
  }
  return settings;
}

std::vector<std::string_view> Specification::missing() const {
  std::vector<std::string_view> names;
  const Network& network = *network_;
  for (const Key& key : network.parameters()) {
    const bool is_optional =
        network.is_declared
            ? key.name == "copies" || (key.name == "r" && !network.has(Compartment::filament))
            : network.slot_of(key.name) >= std::ssize(paper_parameters);
    const bool is_derived =
        std::ranges::count(network.derived_parameters, key.name, &Network::Definition::name) > 0;
    if (!sets(key.name) && !is_optional && !is_derived) names.push_back(key.name);
  }
  return names;
}

Cell Specification::resolve() const {
  Cell cell = network_->is_declared ? resolve_declared() : resolve_paper();
  if (const auto objection = find_objection(cell)) {
    Entry latest{.place = -1};
    for (const std::string_view key : objection->keys) {
      const auto found = by_parameter_.find(key);
      if (found != by_parameter_.end() && found->second.place > latest.place)
        latest = found->second;
    }
    refuse(latest.setting, objection->message);
  }
  return cell;
}

Cell Specification::resolve_declared() const {
  std::vector<std::optional<double>> given(network_->parameters().size());
  for (const auto& [parameter, entry] : by_parameter_)
    given[network_->slot_of(parameter)] = entry.setting.value;
  Cell cell(network_, std::move(given), shape_, mirror_);
  cell.observed = observed_;
  if (!is_set_by("copies", "concentration")) return cell;
  return cell.with(Network::copies, cell.values[Network::copies] * copies_per_nanomolar(cell));
}

Parameters Specification::resolve_paper() const {
  Parameters p{.shape = shape_, .mirror = mirror_};
  for (const auto& [parameter, entry] : by_parameter_)
    p.*member_of(parameter) = entry.setting.value;
  if (std::isfinite(p.capacity) && !sets("copies")) {
    refuse(
        by_parameter_.at("capacity").setting,
        R"(capacity turns exclusion on, which needs the amount of protein too. Add copies = 1e5, or concentration = "50 nM".)");
  }
  if (is_set_by("v_F", "alpha") && is_set_by("k_FB", "run_length")) {
    // Each needs the other's parameter. Together they say that |v_F| = α² D_F / run_length.
    const double alpha = by_parameter_.at("v_F").setting.value;
    p.v_F = alpha * alpha * p.D_F / by_parameter_.at("k_FB").setting.value;
  }
  for (const StandIn& stand_in : paper_stand_ins()) {
    for (const auto& [parameter, entry] : by_parameter_) {
      const Key& key = stand_in.key;
      if (entry.setting.key != key.name) continue;
      const double scale = scale_of(stand_in, parameter, p);
      if (!std::isnormal(scale) && parameter != "copies") {
        refuse(
            entry.setting,
            fmt::format("{0} = {1} cannot fix {2} while {3} is 0. Give {2} itself.", key.name,
                        key.meaning, parameter, parameter == "k_FB" ? "v_F" : "one of its rates"));
      }
      const double value = entry.setting.value;
      p.*member_of(parameter) = stand_in.is_inverse ? scale / value : value * scale;
    }
  }
  return p;
}

}  // namespace filapol
