#pragma once

#include <memory>
#include <stdexcept>
#include <variant>

#include <nlohmann/json.hpp>

#include "model/figure.h"
#include "model/fit_problem.h"
#include "studies/report.h"

// Any value that lists its fields, to JSON and back. Only the files of this folder need it.

namespace filapol {

struct AnyReport;

using Json = nlohmann::ordered_json;

/// A command line may hold bytes that are not UTF-8. A negative indent gives one line.
std::string to_text(const Json& json, int indent = 2);

inline std::span<const std::string_view> names_of(Shape /*any*/) { return shape_names; }
inline std::span<const std::string_view> names_of(Status /*any*/) { return status_names; }
inline std::span<const std::string_view> names_of(Compartment /*any*/) { return compartment_names; }
inline std::span<const std::string_view> names_of(Stroke /*any*/) { return stroke_names; }

template <class Type>
Json encode(const Type& value);

/// Collects the members of an object, which would copy them all whenever it grew.
struct ObjectWriter {
  Named<Json> members;

  void operator()(std::string_view name, const auto& member) { add(name, encode(member)); }
  void add(std::string_view name, Json member);
  [[nodiscard]] Json finish();
};

/// JSON has only finite numbers. The others become "inf", "-inf" and "undefined".
Json encode_number(double value);
double decode_number(const Json& json);

template <class Type>
Json encode(const Type& value) {
  if constexpr (std::is_floating_point_v<Type>) {
    return encode_number(value);
  } else if constexpr (std::is_integral_v<Type> || std::is_same_v<Type, std::string>) {
    return value;
  } else if constexpr (std::is_enum_v<Type>) {
    return names_of(value)[std::size_t(value)];
  } else if constexpr (std::is_same_v<Type, std::monostate>) {
    return nullptr;
  } else if constexpr (std::is_same_v<Type, Bounds>) {
    return encode(std::array{value.low, value.high});
  } else if constexpr (std::is_same_v<Type, std::shared_ptr<const Network>>) {
    return encode(value->text);
  } else if constexpr (is_instance<Type, std::optional>) {
    return value ? encode(*value) : Json();
  } else if constexpr (is_instance<Type, std::variant>) {
    return std::visit([](const auto& held) { return encode(held); }, value);
  } else if constexpr (HasFields<Type>) {
    ObjectWriter object;
    write_fields_of(value, object);
    return object.finish();
  } else if constexpr (is_instance<Type, Named>) {
    ObjectWriter object;
    for (const auto& [name, member] : value) object(name, member);
    return object.finish();
  } else {
    Json items = Json::array();
    for (const auto& item : value) items.push_back(encode(item));
    return items;
  }
}

/// Throws if the JSON has another form, or lacks a field that may not be left out.
template <class Type>
void decode(const Json& json, Type& value);

template <class Type>
Type decode(const Json& json) {
  Type value{};
  decode(json, value);
  return value;
}

/// Takes the first alternative that fits.
template <std::size_t n = 0, class Variant>
void decode_variant(const Json& json, Variant& value) {
  try {
    decode(json, value.template emplace<n>());
  } catch (const std::exception&) {
    if constexpr (n + 1 < std::variant_size_v<Variant>) return decode_variant<n + 1>(json, value);
    throw;
  }
}

struct ObjectReader {
  const Json& object;

  /// Null if the member is missing and may be. Throws if it is missing and `is_required`.
  [[nodiscard]] const Json* find(std::string_view name, bool is_required) const;

  template <class Field>
  void operator()(std::string_view name, Field& field) const {
    if constexpr (requires { field.member; }) {
      if (const Json* json = find(name, false)) decode(*json, field.member);
    } else if (const Json* json = find(name, !is_instance<Field, std::optional>)) {
      decode(*json, field);
    }
  }
};

template <class Type>
void decode(const Json& json, Type& value) {
  if constexpr (std::is_floating_point_v<Type>) {
    value = decode_number(json);
  } else if constexpr (std::is_integral_v<Type> || std::is_same_v<Type, std::string>) {
    json.get_to(value);
  } else if constexpr (std::is_enum_v<Type>) {
    const auto names = names_of(value);
    const auto found = std::ranges::find(names, json.get<std::string>());
    if (found == names.end()) throw std::runtime_error("unknown word " + json.dump());
    value = Type(found - names.begin());
  } else if constexpr (std::is_same_v<Type, std::monostate>) {
    json.get<std::nullptr_t>();
  } else if constexpr (std::is_same_v<Type, Bounds>) {
    value = {decode_number(json.at(0)), decode_number(json.at(1))};
  } else if constexpr (std::is_same_v<Type, std::shared_ptr<const Network>>) {
    value = std::make_shared<const Network>(decode<NetworkText>(json));
  } else if constexpr (is_instance<Type, std::optional>) {
    if (!json.is_null()) value = decode<typename Type::value_type>(json);
  } else if constexpr (is_instance<Type, std::variant>) {
    decode_variant(json, value);
  } else if constexpr (HasFields<Type>) {
    const ObjectReader read{json};
    value.fields(read);
  } else if constexpr (is_instance<Type, Named>) {
    for (const auto& [name, member] : json.get_ref<const Json::object_t&>())
      decode(member, value.emplace_back(name, typename Type::value_type::second_type{}).second);
  } else {
    const auto& items = json.get_ref<const Json::array_t&>();
    if constexpr (requires { value.resize(0); }) value.resize(items.size());
    for (std::size_t n = 0; n < value.size(); ++n) decode(items.at(n), value[n]);
  }
}

/// The summary of a report is all its fields, without the points, frames or matches.
Json encode_summary(const AnyReport& report);

// These also take what any earlier release has stored. `stored_points` reads the points or frames
// that go with the summary, and `cell` has the parameters that frames share.
AnyReport decode_summary(Json summary,
                         const std::function<PointList(const CellReport&)>& stored_points = {});
PointReport decode_point(Json point, const CellReport& cell);

}  // namespace filapol
