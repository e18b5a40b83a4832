#pragma once

#include "model/trade_off.h"
#include "studies/report.h"

// The best cell within limits, and with a range of values for one limit, a Pareto front.

namespace filapol {

class Context;

struct OptimizeRequest {
  struct Limit {
    Observable observable{};
    Aim aim{};
    std::vector<double> values;
  };

  Specification cell;
  std::optional<Observable> maximize, minimize;
  std::vector<Limit> limits;
  std::vector<FreeKey> free;
  int starts = 8;  ///< for each point of the front
  std::uint64_t seed = 1;
  std::optional<double> tolerance;  ///< or else each cell has its own default
  std::optional<int> threads;
};

struct OptimizeSettings {
  std::string maximize, minimize;
  std::vector<StatedLimit<std::vector<double>>> limits;
  std::vector<std::string> varied;
  Named<Bounds> free;
  std::vector<std::string> held;
  int starts{};
  std::uint64_t seed{};
  double tolerance{};
  FILAPOL_FIELDS(if_set(maximize), if_set(minimize), limits, varied, free, held, starts, seed,
                 tolerance)

  [[nodiscard]] const std::string& objective() const {
    return maximize.empty() ? minimize : maximize;
  }
  /// The position of the limit that has a range of values, if one has.
  [[nodiscard]] std::optional<std::size_t> ranged_limit() const;
};

/// Its cell is where the search starts. Each point is the best cell within its limits, or else the
/// one that comes closest to them.
struct OptimizeReport : Report {
  static constexpr std::string_view command = "optimize";
  OptimizeSettings settings;
  FILAPOL_FIELDS(inlined(cell), failures)
};

OptimizeReport study(const OptimizeRequest& request, Context& context);

}  // namespace filapol
