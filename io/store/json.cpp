#include "io/store/json.h"

#include <cmath>

namespace filapol {

std::string to_text(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace) + (indent < 0 ? "" : "\n");
}

Json encode_number(double value) {
  if (std::isfinite(value)) return value;
  return std::isnan(value) ? "undefined" : value > 0 ? "inf" : "-inf";
}

double decode_number(const Json& json) {
  if (json.is_number()) return json.get<double>();
  if (json.is_null() || json == "undefined") return NAN;
  return json == "inf" ? INFINITY : json == "-inf" ? -INFINITY : json.get<double>();
}

void ObjectWriter::add(std::string_view name, Json member) {
  members.emplace_back(name, std::move(member));
}

Json ObjectWriter::finish() {
  Json object = Json::object();
  auto& entries = object.get_ref<Json::object_t&>();
  entries.reserve(members.size());
  for (auto& [name, value] : members) entries.emplace_back(std::move(name), std::move(value));
  return object;
}

const Json* ObjectReader::find(std::string_view name, bool is_required) const {
  return is_required || object.contains(name) ? &object.at(name) : nullptr;
}

}  // namespace filapol
