// Opening a stored result gives back the report that was saved.
#include "frontend/command.h"
#include "io/report/present.h"
#include "io/store/result_writer.h"
#include "io/store/stored_result.h"
#include "io/store/summary.h"
#include "io/store/tables.h"
#include "studies/context.h"
#include "support/files.h"
#include "support/random_cases.h"
#include "validation/validation.h"

namespace filapol::test {
namespace {

using Words = std::vector<std::pair<std::string, std::string>>;

AnyReport run(std::string_view name, const std::string& cell, const Words& words) {
  QuantityReader quantities;
  Input input{quantities};
  filapol::Command command(name);
  command.set_case(load_case(cell, quantities), input);
  std::vector<Argument> arguments;
  for (const auto& [option, text] : words)
    arguments.push_back({option, text.empty() ? Value{true} : Value{text}});
  command.set_options(arguments, input);
  Context context;
  return std::visit([&](const auto& request) { return AnyReport(study(request, context)); },
                    command.request);
}

/// All that its writers make of it.
std::map<std::string, std::string> outputs_of(const AnyReport& report) {
  std::map<std::string, std::string> all{{"text", render_text(present(report))}};
  stream_json(report, [&](std::string_view piece) { all["json"] += piece; });
  for (const ReportTable& table : tables_of(report))
    stream_csv(table.make(), [&](std::string_view line) { all[table.name] += line; });
  return all;
}

void expect_round_trip(const AnyReport& report) {
  const Scratch folder;
  ResultWriter(folder.path(), report).finish(report, {});
  const AnyReport opened = load_result(folder.path()).report;
  EXPECT_EQ(opened.index(), report.index());
  EXPECT_EQ(outputs_of(opened), outputs_of(report));

  const auto bulks_of = [](const Report& any) {
    std::vector<std::vector<double>> bulks{any.profiles.value_or(Profiles{}).bulk.density};
    for (const PointReport& point : any.points.to_vector())
      bulks.push_back(point.profiles.value_or(Profiles{}).bulk.density);
    return bulks;
  };
  EXPECT_EQ(bulks_of(opened.common()), bulks_of(report.common()));
}

TEST(StoredReports, OpenAsTheyWereSaved) {
  CompareRequest all;
  for (const auto& [name, words] : std::vector<std::pair<std::string, Words>>{
           {"solve", {{"target", "polarization=4"}, {"adjust", "v_F=0:2"}, {"sensitivity", ""}}},
           {"exact", {{"scan", "membrane=0,0.2"}, {"blur", "0.1"}}},
           {"simulate", {{"duration", "50"}, {"bins", "3"}}},
           {"evolve",
            {{"bleach", "0.3"}, {"times", "0.1,1"}, {"tolerance", "1e-2"}, {"scan", "filament=0"}}},
           {"sweep", {{"vary", "u_MF=-1,0,0.1"}, {"vary", "D_B=1,inf"}, {"plot", "flux:D_B"}}},
           {"optimize",
            {{"maximize", "polarization"},
             {"at_most", "power=-1,0.1"},
             {"free", "v_F=0:1"},
             {"starts", "1"}}},
           {"uncertainty", {{"spread", "D_M=2"}, {"samples", "4"}}},
           {"converge", {{"levels", "5"}}}}) {
    SCOPED_TRACE(name);
    all.results.push_back({name, std::make_shared<const AnyReport>(run(name, "small_box", words))});
    expect_round_trip(*all.results.back().report);
  }
  all.results.push_back(
      {"fit", std::make_shared<const AnyReport>(
                  run("fit", source_path("tests/fixtures/format-2/fit.toml"), {{"starts", "1"}}))});
  expect_round_trip(*all.results.back().report);
  Context context;
  expect_round_trip(study(all, context));

  ValidateReport validation;
  validation.checks = {{"a check", "below 1", "2", "FAIL"}};
  validation.claims = {{"a claim", "another", "differs"}};
  validation.passed = false;
  expect_round_trip(validation);
}

}  // namespace
}  // namespace filapol::test
