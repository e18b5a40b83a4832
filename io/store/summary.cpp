#include "io/store/summary.h"

#include <cmath>
#include <limits>

#include "io/store/remarks.h"
#include "io/store/scans.h"
#include "model/groups.h"

namespace filapol {
namespace {

/// An ordered object copies all that it holds whenever it has to grow.
Json object_with_room(std::size_t keys) {
  Json object = Json::object();
  object.get_ref<Json::object_t&>().reserve(keys);
  return object;
}

Json encode_named(const std::vector<NamedValue>& values) {
  Json object = object_with_room(values.size());
  for (const auto& [name, value] : values) object[name] = encode_number(value);
  return object;
}

Json encode_accuracy(const Accuracy& accuracy) {
  Json missed = Json::array();
  for (const Observable id : accuracy.missed) missed.push_back(info(id).name);
  Json floors = Json::object();
  for (const auto& [id, floor] : accuracy.floors) floors[info(id).name] = encode_number(floor);
  return {{"tolerance", accuracy.tolerance},
          {"met", accuracy.missed.empty()},
          {"missed", missed},
          {"absolute_floors", floors}};
}

}  // namespace

std::string_view program_version() { return FILAPOL_VERSION; }

Json encode_number(double value) {
  if (std::isnan(value)) return "undefined";
  if (std::isinf(value)) return value > 0 ? "inf" : "-inf";
  return value;
}

double decode_number(const Json& value) {
  if (value == "undefined") return std::numeric_limits<double>::quiet_NaN();
  if (value == "inf") return std::numeric_limits<double>::infinity();
  if (value == "-inf") return -std::numeric_limits<double>::infinity();
  return value.get<double>();
}

Estimate decode_estimate(const Json& estimate) {
  return {decode_number(estimate.at("value")), decode_number(estimate.at("error"))};
}

Json encode_estimate(Estimate estimate) {
  Json entry = object_with_room(3);  // a unit often follows
  entry["value"] = encode_number(estimate.value);
  entry["error"] = encode_number(estimate.error);
  return entry;
}

const Json* find_observable(const Json& record, std::string_view name) {
  for (const char* group : {"observables", "derived"}) {
    if (record.contains(group) && record[group].contains(name)) return &record[group][name];
  }
  return nullptr;
}

Estimate observable_in(const Json& record, std::string_view name) {
  const Json* entry = find_observable(record, name);
  return entry != nullptr ? decode_estimate(*entry) : Estimate{NAN, 0};
}

Json encode_parameters(const Parameters& p) {
  Json object = object_with_room(parameter_table.size());
  for (const ParameterInfo& info : parameters_in_use(p)) {
    object[info.name] = encode_number(p.*info.member);
  }
  return object;
}

Shape shape_of(const Json& summary) {
  return summary.value("shape", "") == name_of(Shape::rod) ? Shape::rod : Shape::dish;
}

Parameters decode_parameters(const Json& parameters, Shape shape) {
  Parameters p{.shape = shape};
  for (std::size_t n = 0; const ParameterInfo& info : parameter_table) {
    if (n++ < paper_parameters.size() || parameters.contains(info.name))
      p.*info.member = decode_number(parameters.at(info.name));
  }
  return p;
}

Json encode_observables(const Parameters& p, const Estimates& estimates, Role role) {
  Json object = object_with_room(estimates.size());
  for (const auto& [id, estimate] : with_cell_totals(p, estimates)) {
    if (info(id).role != role) continue;
    Json& entry = object[info(id).name];
    entry = encode_estimate(estimate);
    entry["unit"] = info(id).unit;
    const std::string_view reason = std::isfinite(estimate.value) ? "" : why_not_finite(p, id);
    if (!reason.empty()) entry["note"] = reason;
    if (id == Observable::atp_per_second) entry["lower_bound"] = true;
  }
  return object;
}

Json start_summary(std::string_view command, std::string_view title) {
  Json summary = object_with_room(32);
  summary["format_version"] = format_for(Shape::dish);
  summary["command"] = command;
  summary["program_version"] = program_version();
  summary["title"] = title;
  summary["warnings"] = Json::array();
  return summary;
}

void add_parameters(Json& summary, const Parameters& p) {
  summary["format_version"] = format_for(p.shape);
  summary["shape"] = name_of(p.shape);
  summary["parameters"] = encode_parameters(p);
  summary["drives"] = describe_drives(p);
  summary["dimensionless"] = encode_named(dimensionless_groups(p));
  summary["length_scales"] = encode_named(named_length_scales(p));
}

void add_sensitivities(Json& record, const Parameters& p, const Sensitivities& sensitivities) {
  const std::vector<ParameterInfo> parameters = parameters_in_use(p);
  for (const auto& [id, estimates] : sensitivities) {
    for (std::size_t n = 0; n < estimates.size(); ++n) {
      record["sensitivity"][info(id).name][parameters[n].name] = encode_number(estimates[n].value);
      record["sensitivity_error"][info(id).name][parameters[n].name] =
          encode_number(estimates[n].error);
    }
  }
}

void add_result(Json& summary, const Result& result) {
  const Parameters& p = result.parameters;
  add_warnings(summary, warnings_about(result));
  summary["observables"] = encode_observables(p, result.observables, Role::primary);
  summary["derived"] = encode_observables(p, result.observables, Role::derived);
  if (Json budget = encode_observables(p, result.observables, Role::budget); !budget.empty()) {
    summary["dissipation"] = std::move(budget);
  }
  if (result.mesh)
    summary["mesh"] = {{"axial", result.mesh->axial}, {"radial", result.mesh->radial}};
  if (result.iterations > 0) summary["mesh"]["iterations"] = result.iterations;
  if (result.accuracy) summary["accuracy"] = encode_accuracy(*result.accuracy);
  if (const auto& profiles = result.profile_accuracy) {
    summary["profile_accuracy"] = {
        {"tolerance", profiles->tolerance}, {"floor", density_floor}, {"met", profiles->met}};
  }
  add_scans(summary, result.scans);
  add_sensitivities(summary, p, result.sensitivities);
}

Json settings_of(const Json& summary) { return summary.value("settings", Json::object()); }

Json varied_keys(const Json& summary) {
  const Json settings = settings_of(summary);
  Json keys = settings.value("varied", Json::array());
  if (!keys.empty() && settings.contains("adjust")) keys.push_back(settings["adjust"]);
  return keys;
}

std::string to_text(const Json& summary) {
  // A command line may hold bytes that are not UTF-8.
  return summary.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace filapol
