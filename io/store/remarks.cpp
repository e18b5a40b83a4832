#include "io/store/remarks.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "io/base/digits.h"
#include "io/base/text.h"
#include "io/input/case_text.h"
#include "model/groups.h"

namespace filapol {
namespace {

Warnings stored_crowding(const Json& record, const Json& parameters) {
  const Json::json_pointer tip("/observables/filament_tip_density/value");
  if (!record.contains(tip)) return {};
  return crowding_warnings(decode_parameters(parameters), decode_number(record[tip]), 0);
}

std::string cycle_state(const Parameters& p) {
  if (std::isnan(delta(p))) return "a zero rate blocks the binding cycle";
  if (delta(p) == 1) return "the binding cycle is in balance (delta = 1)";
  const char* way = delta(p) < 1 ? "onto" : "off";
  if (!std::isnormal(delta(p)))
    return fmt::format("a zero rate lets the cycle run one way only, {} the membrane", way);
  // Enough digits to tell it from 1.
  const int digits = std::clamp(2 - int(std::log10(std::abs(delta_less_one(p)))), 4, 17);
  return fmt::format("delta = {} drives protein at the tip {} the membrane",
                     format_number(delta(p), delta(p) < 2 ? digits : 4), way);
}

}  // namespace

void add_warnings(Json& record, const Warnings& warnings) {
  Json& list = record["warnings"];
  if (list.is_null()) list = Json::array();
  for (const auto& [code, message] : warnings)
    list.push_back({{"code", code}, {"message", message}});
}

Warnings warnings_in(const Json& record) {
  Warnings warnings;
  for (const Json& entry : record.value("warnings", Json::array()))
    warnings.push_back({entry.at("code"), entry.at("message")});
  return warnings;
}

std::string case_with_warnings(std::string_view title, const Parameters& p, const Json& record) {
  std::string text;
  for (const Warning& warning : warnings_in(record))
    text += fmt::format("# Warning: {}\n", printable(warning.message));
  return text + format_case(title, Specification(p));
}

Warnings gather_warnings(const Listing& listing) {
  Warnings gathered;
  std::vector<std::size_t> counts;
  std::size_t number = 0;
  listing.for_each([&](const Json& record) {
    ++number;
    for (const auto& [code, message] : warnings_in(record)) {
      const std::size_t n = std::ranges::find(gathered, code, &Warning::code) - gathered.begin();
      gathered.resize(std::max(gathered.size(), n + 1));
      counts.resize(gathered.size());
      ++counts[n];
      gathered[n] = {code, record.contains("time")
                               ? fmt::format("t = {} s: {}", format_number(record["time"]), message)
                               : fmt::format("point {}: {}", number, message)};
    }
  });
  for (std::size_t n = 0; n < gathered.size(); ++n) {
    gathered[n].message.insert(0, counts[n] == 1 ? "at "
                                                 : fmt::format("at {} of the {} {}, such as ",
                                                               counts[n], number, listing.key));
  }
  return gathered;
}

std::string describe_drives(const Parameters& p) {
  const auto [motors, binding] = drives_of(p);
  const std::string drift =
      motors ? fmt::format("the motors run {} the membrane at {} µm/s",
                           p.v_F > 0 ? "toward" : "away from", format_number(std::abs(p.v_F), 4))
             : "the motors are off";
  const char* verdict = motors && binding ? "Both drives are on, the motors and the binding cycle"
                        : motors          ? "Only the motor drive is on"
                        : binding         ? "Only the binding drive is on"
                                          : "No drive is on, so the steady state is an equilibrium";
  return fmt::format("{}: {}, and {}.", verdict, drift, cycle_state(p));
}

std::string describe_drives(const Listing& points) {
  int solved = 0;
  int with_motors = 0;
  int with_binding = 0;
  points.for_each([&](const Json& record) {
    if (record.at("status") == "failed") return;
    const auto [motors, binding] = drives_of(decode_parameters(record.at("parameters")));
    ++solved;
    with_motors += int(motors);
    with_binding += int(binding);
  });
  if (solved == 0) return {};
  const auto at = [&](int count) {
    return count == 0        ? "off at every point"
           : count == solved ? "on at every point"
                             : fmt::format("on at {} of the {} points solved", count, solved);
  };
  return fmt::format("The motor drive is {}, and the binding drive (delta ≠ 1) is {}.",
                     at(with_motors), at(with_binding));
}

std::string failure_in(const Json& summary) {
  if (!summary.value("passed", true)) return "a check has failed. Do not rely on this build.";
  const int failures = summary.value(Json::json_pointer("/failures/count"), 0);
  if (failures > 0 && summary.at("command") == "optimize") {
    const Json& first = summary["failures"].at("first").at(0);
    return fmt::format("at point {}, {}", first.at("point").dump(),
                       first.at("reason").get<std::string>());
  }
  if (failures > 0) {
    return fmt::format(
        "{} of the points failed or missed the tolerance; each is marked with its reason.",
        failures);
  }
  if (summary.value(Json::json_pointer("/accuracy/met"), true)) return {};
  return fmt::format(
      "the accuracy of {} was not reached. The result is the best so far, and its errors say how "
      "good that is.",
      summary["accuracy"].at("tolerance").get<double>());
}

Listing with_remarks(Listing listing, const Json& summary) {
  listing.for_each = [for_each = listing.for_each,
                      shared = summary.value("parameters", Json())](const Listing::Visit& visit) {
    for_each([&](const Json& record) {
      if (record.contains("warnings")) return visit(record);
      Json whole = record;
      add_warnings(whole, stored_crowding(record, record.value("parameters", shared)));
      visit(whole);
    });
  };
  return listing;
}

void add_missing_remarks(Json& summary, const Listing& listing) {
  if (summary.contains("parameters")) summary.emplace("shape", name_of(Shape::dish));
  if (summary.contains("warnings")) return;
  add_warnings(summary, gather_warnings(listing));
  if (!summary.contains("parameters")) return;
  const Parameters p = decode_parameters(summary["parameters"]);
  summary["drives"] = listing.key == "points" ? describe_drives(listing) : describe_drives(p);
  if (listing.key.empty()) add_warnings(summary, stored_crowding(summary, summary["parameters"]));
  if (const Json bleach = summary.value(Json::json_pointer("/settings/bleach"), Json());
      !bleach.is_null())
    add_warnings(summary, bleach_warnings(p, decode_number(bleach)));
  if (const Json::json_pointer caveat("/simulation/caveat"); summary.contains(caveat))
    add_warnings(summary, {{"too_few_samples", summary[caveat].get<std::string>() + "."}});
}

}  // namespace filapol
