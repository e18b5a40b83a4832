#pragma once

#include <memory>

#include "model/fit_problem.h"
#include "studies/ranking.h"
#include "studies/report.h"

// Results side by side. Every list has an entry for each result, which is empty where that has
// nothing to give. A ratio is to the first result that has a value.

namespace filapol {

class Context;
struct AnyReport;

struct NamedResult {
  std::string name;
  std::shared_ptr<const AnyReport> report;
  std::string path = {};  ///< if it was opened for this comparison
};

struct CompareRequest {
  std::vector<NamedResult> results;
  std::vector<Plot> plots;
  std::uint32_t digest{};  ///< of the results, for the settings
};

/// Something that makes a cell or a question another: a number, a range, a word, or nothing.
using Circumstance = std::variant<std::monostate, bool, double, std::array<double, 2>, std::string>;

/// Lists by the name of an observable or a key.
struct ComparedValues {
  Named<std::vector<std::optional<Observation>>> values;
  Named<std::vector<std::optional<Estimate>>> ratios;
  FILAPOL_FIELDS(values, ratios)
};

/// A place at which two or more results have a point or a frame.
struct Match : ComparedValues {
  Named<Circumstance> at;
  Warnings warnings;
  FILAPOL_FIELDS(at, values, ratios, warnings)
};

struct ComparedResult {
  struct Fitted {
    double value{};
    Bounds interval;
    std::string verdict, unit;
    FILAPOL_FIELDS(value, interval, verdict, unit)
  };

  std::string name, command, command_line, title;
  Shape shape{};
  Named<double> parameters;
  std::string drives;
  std::optional<double> time;  ///< of the last frame
  Named<Fitted> fitted;
  Named<Named<Estimate>> quantiles;  ///< by observable, then by level
  FILAPOL_FIELDS(name, command, command_line, title, shape, parameters, drives, time,
                 if_set(fitted), if_set(quantiles))
};

struct CompareReport : Report {
  static constexpr std::string_view command = "compare";
  struct Settings {
    std::vector<std::string> results;
    std::uint32_t digest{};
    FILAPOL_FIELDS(results, digest)
  } settings;
  std::vector<Plot> plots;
  std::vector<ComparedResult> results;
  Named<std::vector<Circumstance>> differences;
  ComparedValues cells;            ///< of the results that are about one cell
  std::vector<RankedFit> ranking;  ///< of the fits, if there are several and of the same data
  std::string ranking_verdict;
  FILAPOL_FIELDS(if_set(plots), results, differences, inlined(cells), if_set(ranking),
                 if_set(ranking_verdict))

  /// A single cell stands beside every point, and rows of tables with like labels go by those.
  std::vector<Match> matches;
  std::vector<NamedResult> sources;
};

CompareReport study(const CompareRequest& request, Context& context);

/// Its points or frames, or if it has none, its one state as a point.
PointList states_of(const Report& report);

}  // namespace filapol
