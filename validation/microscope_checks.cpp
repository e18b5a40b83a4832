#include <fmt/format.h>

#include "model/spacing.h"
#include "validation/checks.h"
#include "validation/reference_tables.h"

namespace filapol {
namespace {

Parameters case_of_scan(const ReferenceRow& row) {
  const bool rod = row.texts.at("shape") == name_of(Shape::rod);
  return (rod ? reference_case(row.name, Shape::rod) : reference_case(row.name + "_DB60"))
      .parameters();
}

Check check_scans(const Subject& subject) {
  const std::vector<ReferenceRow> table = reference_table("scans.csv");
  Worst difference;
  for (auto first = table.begin(); first != table.end();) {
    const auto last = std::find_if(first, table.end(), [&](const ReferenceRow& row) {
      return row.texts != first->texts || row.at("blur") != first->at("blur");
    });
    const bool membrane = first->texts.at("compartment") == "membrane";
    ScanRequest request{.blur = first->at("blur")};
    for (const ReferenceRow& row : std::span(first, last))
      (membrane ? request.membrane : request.filament).push_back(row.at("position"));
    const Scans found = subject.scan(case_of_scan(*first), request);
    for (const double value : (membrane ? found.membrane : found.filament).density)
      difference.compare(value, first++->at("value"));
  }
  return difference.check("Scans, sharp and blurred, against independent finite elements",
                          "relative difference", 1e-4);
}

}  // namespace

Findings check_microscope(const Subject& subject) {
  const std::vector<ReferenceRow> table = reference_table("rod_recovery.csv");
  const std::vector<double> times = with_times_of(table, spaced(1, 300, 20, true));

  Figure figure{
      "rod-recovery",
      "One pole of a rod recovers from a bleach",
      "Of the whole tip (solid), and of half of it (dashed). Circles: independent finite elements.",
      {"time (s)", true},
      {"recovery", false, 0}};
  Worst difference;
  for (int colour = 0; const char* name : {"pom1", "tea1"}) {
    const double reach = std::ranges::find(table, name, &ReferenceRow::name)->at("bleach");
    for (const bool half : {false, true}) {
      Curve curve{fmt::format("{}, {}", name, half ? "half" : "whole"),
                  half ? Stroke::dashed : Stroke::solid, colour, times};
      for (const Result& frame :
           subject.evolve(reference_case(name, Shape::rod).parameters(),
                          {.kind = Start::Kind::steady, .bleach = reach, .half = half}, times))
        curve.y.push_back(frame.observables.at(Observable::recovery).value);
      Curve points{curve.label, Stroke::points, colour};
      for (const ReferenceRow& row : table) {
        if (row.name != name) continue;
        points.x.push_back(row.at("time"));
        points.y.push_back(row.at(half ? "half" : "whole"));
        difference.include(curve.y.at(std::ranges::find(times, row.at("time")) - times.begin()) -
                           points.y.back());
      }
      figure.curves.insert(figure.curves.end(), {curve, points});
    }
    ++colour;
  }
  return {{check_scans(subject),
           difference.check("Whole and half bleaches of two rods against the same", "difference",
                            1e-4)},
          {figure}};
}

}  // namespace filapol
