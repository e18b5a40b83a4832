#include "io/store/summary.h"

#include <fmt/format.h>

#include "io/store/json.h"
#include "studies/points.h"

namespace filapol {
namespace {

/// The fields of one kind of report, in the order in which they are written.
template <class Kind>
struct Summary {
  int format_version;
  std::string command;
  Kind& report;
  decltype(Kind::settings)& settings = report.settings;
  FILAPOL_FIELDS(format_version, command, inlined(static_cast<Report&>(report)), settings,
                 inlined(report))
};

template <std::size_t n = 0>
AnyReport decode_report(const Json& summary) {
  if constexpr (n < std::variant_size_v<AnyReport::variant>) {
    using Kind = std::variant_alternative_t<n, AnyReport::variant>;
    if (summary.at("command") != Kind::command) return decode_report<n + 1>(summary);
    Kind report;
    Summary<Kind> fields{{}, {}, report};
    decode(summary, fields);
    return report;
  }
  throw std::runtime_error("unknown command " + summary.at("command").dump());
}

/// The first release stored no warnings. This one can still be told from the numbers.
Warnings recover_crowding(const StateReport& state, const Named<double>& parameters) {
  const Observation* tip = state.find(common_info(Observable::filament_tip_density).name);
  return tip != nullptr ? crowding_warnings(CellReport{}.with(parameters), tip->value, 0)
                        : Warnings{};
}

/// Nor did it say which drives are on.
void recover_remarks(AnyReport& report) {
  if (report->cell.parameters.empty()) return;
  const Cell cell = report->resolved_cell();
  report->cell.drives = describe_cell(cell).drives;
  if (report->points.empty())
    report->warnings = recover_crowding(report->state, report->cell.parameters);
  else
    tally_of(report.common()).add_to(report.common());
  if (const auto* evolution = report.as<EvolveReport>())
    append(report->warnings, bleach_warnings(cell, evolution->settings.bleach.value_or(0)));
  if (const auto* walk = report.as<SimulateReport>(); walk && !walk->simulation.caveat.empty())
    report->warnings.push_back({"too_few_samples", walk->simulation.caveat + "."});
}

}  // namespace

Json encode_summary(const AnyReport& report) {
  return std::visit(
      []<class Kind>(const Kind& kind) {
        return encode(Summary<Kind>{format_for(kind, Kind::command), std::string(Kind::command),
                                    const_cast<Kind&>(kind)});
      },
      report);
}

AnyReport decode_summary(Json summary,
                         const std::function<PointList(const CellReport&)>& stored_points) {
  const bool lacks_remarks = !summary.contains("warnings");
  const Json added_later{{"warnings", Json::array()},
                         {"settings", Json::object()},
                         {"command_line", ""},
                         {"shape", name_of(Shape::dish)},
                         {"drives", ""}};
  for (const auto& [key, value] : added_later.items()) summary.emplace(key, Json(value));
  AnyReport report = decode_report(summary);
  if (stored_points) report->points = stored_points(report->cell);
  if (lacks_remarks) recover_remarks(report);
  return report;
}

PointReport decode_point(Json point, const CellReport& cell) {
  const bool lacks_warnings = point.emplace("warnings", Json::array()).second;
  auto decoded = decode<PointReport>(point);
  if (lacks_warnings)
    decoded.warnings =
        recover_crowding(decoded.state, decoded.time ? cell.parameters : decoded.parameters);
  return decoded;
}

std::string_view listing_key(const AnyReport& report) {
  if (const auto* comparison = report.as<CompareReport>())
    return comparison->matches.empty() ? "" : "matches";
  return report->points.empty() ? "" : report.as<EvolveReport>() ? "frames" : "points";
}

std::string summary_text(const AnyReport& report) { return to_text(encode_summary(report)); }

void stream_json(const AnyReport& report, const TextSink& write, const TextSink& write_lines) {
  std::string text = summary_text(report);
  if (listing_key(report).empty()) return write(text);

  text.erase(text.rfind("\n}"));
  text += fmt::format(",\n  \"{}\": [", listing_key(report));
  std::string lines;
  const auto flush = [&] {
    write(std::exchange(text, {}));
    if (write_lines) write_lines(lines);
    lines.clear();
  };
  const char* separator = "\n    ";
  const auto add = [&](const auto& entry) {
    const std::string line = to_text(encode(entry), -1);
    text.append(std::exchange(separator, ",\n    ")).append(line);
    lines.append(line).append("\n");
    constexpr std::size_t piece = 1U << 16U;
    if (text.size() > piece) flush();
  };
  report->points.for_each(add);
  if (const auto* comparison = report.as<CompareReport>())
    std::ranges::for_each(comparison->matches, add);
  text += "\n  ]\n}\n";
  flush();
}

}  // namespace filapol
