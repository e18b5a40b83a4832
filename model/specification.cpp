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

constexpr double molecules_per_cubic_micron_at_one_nanomolar = 0.602214076;

/// A key whose parameter is `scale` times it, or `scale` over it.
struct StandIn {
  Key key;
  double (*scale)(const Parameters&);
  bool is_inverse = false;
};

double filament_speed(const Parameters& p) { return std::sqrt(p.D_F * p.k_FB); }

/// In the order in which they can be worked out: the groups need the rates that measurements give,
/// and delta needs those that beta and gamma give.
// clang-format off
constexpr auto stand_ins = std::to_array<StandIn>({
    {{"run_length", kind::length, Range::positive_or_infinite, "|v_F| / k_FB", "k_FB"},
     [](const Parameters& p) { return std::abs(p.v_F); }, true},
    {{"residence_time", kind::time, Range::positive_or_infinite, "1 / k_MB", "k_MB"},
     [](const Parameters&) { return 1.0; }, true},
    {{"landing_rate", kind::landing_rate, Range::non_negative, "2πr u_BF", "u_BF"},
     [](const Parameters& p) {
       return 1 / (filament_circumference(p) * molecules_per_cubic_micron_at_one_nanomolar); }},
    {{"alpha", kind::number, Range::any_sign, "v_F / sqrt(D_F k_FB)", "v_F"}, filament_speed},
    {{"beta", kind::number, Range::non_negative, "u_FM / sqrt(D_F k_FB)", "u_FM"}, filament_speed},
    {{"gamma", kind::number, Range::non_negative, "u_MF / sqrt(D_M k_MB)", "u_MF"},
     [](const Parameters& p) { return std::sqrt(p.D_M * p.k_MB); }},
    {{"Lambda", kind::number, Range::positive, "L / sqrt(D_F / k_FB)", "L"},
     [](const Parameters& p) { return std::sqrt(p.D_F / p.k_FB); }},
    {{"delta", kind::number, Range::non_negative, "u_MF k_FB u_BM / (u_FM u_BF k_MB)", "u_MF"},
     [](const Parameters& p) { return p.u_FM * p.u_BF * p.k_MB / (p.k_FB * p.u_BM); }},
    {{"concentration", kind::concentration, Range::non_negative, "copies over the cytosol's volume", "copies"},
     [](const Parameters& p) {
       return molecules_per_cubic_micron_at_one_nanomolar * poles(p) * std::abs(bulk_volume(p)); }},
});
// clang-format on

constexpr auto keys = [] {
  std::array<Key, parameter_table.size() + stand_ins.size()> all{};
  const auto as_key = [](const ParameterInfo& info) {
    return Key{info.name, info.kind, info.range, info.meaning, info.name};
  };
  std::ranges::transform(
      stand_ins, std::ranges::transform(parameter_table, all.begin(), as_key).out, &StandIn::key);
  return all;
}();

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
  for (const auto& [stand_in, scale, is_inverse] : stand_ins) {
    if (stand_in.name == name) return is_inverse ? scale(p) / value : value / scale(p);
  }
  return value;
}

Specification::Specification(const Parameters& p) : shape_(p.shape) {
  for (const ParameterInfo& info : parameters_in_use(p)) {
    by_parameter_[info.name] = {{info.name, p.*info.member, {}}};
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
    else
      numbers.push_back(setting);
  }
  place_numbers(numbers);
}

void Specification::place_numbers(std::span<const Setting> place) {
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

std::vector<Setting> Specification::settings() const {
  std::vector<Setting> all;
  for (const ParameterInfo& info : parameter_table) {
    if (sets(info.name)) all.push_back(by_parameter_.at(info.name).setting);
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
  for (const ParameterInfo& info : paper_parameters) {
    if (!sets(info.name)) names.push_back(info.name);
  }
  return names;
}

Parameters Specification::resolve() const {
  Parameters p{.shape = shape_};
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
  for (const StandIn& stand_in : stand_ins) {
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
  if (const auto objection = find_objection(p)) {
    const auto place = [&](std::string_view key) { return by_parameter_.at(key).place; };
    refuse(by_parameter_.at(std::ranges::max(objection->keys, {}, place)).setting,
           objection->message);
  }
  return p;
}

}  // namespace filapol
