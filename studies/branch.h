#pragma once

#include "model/spacing.h"
#include "studies/report.h"

// One branch of steady states as a key changes, with its folds and where it turns unstable.

namespace filapol {

class Context;

struct BranchRequest {
  Specification cell;
  std::optional<KeyRange> range;
  std::optional<double> tolerance;
  std::vector<Plot> plots;
};

struct BranchSettings {
  std::vector<std::string> varied;  ///< the one key, listed as a sweep lists its keys
  double from{}, to{};
  int count{};
  bool logarithmic = false;
  std::vector<std::string> held;
  double tolerance{};
  FILAPOL_FIELDS(varied, from, to, count, logarithmic, held, tolerance)
};

/// A fold, or a crossing of a growth rate through zero. Its value and error are those of the key.
struct BranchEvent : Estimate {
  std::string kind;  ///< "fold" or "crossing"
  // Of a crossing. One with a frequency is a Hopf point.
  std::optional<int> order;
  std::optional<bool> odd;
  std::optional<double> frequency, frequency_error;
  bool poles_swap = false;  ///< the branch of a whole rod goes on as its own mirror image

  std::size_t after_point{};  ///< counted from 1
  Observations observables;   ///< none if it could not be located
  FILAPOL_FIELDS(kind, order, odd, value, error, frequency, frequency_error, if_set(poles_swap),
                 after_point, observables)
};

/// Its cell is the case at the first value. Its points follow each other along the branch.
struct BranchReport : Report {
  static constexpr std::string_view command = "branch";
  BranchSettings settings;
  std::vector<BranchEvent> events;
  std::string stopped;  ///< why it has ended inside the range, if it has
  std::vector<Plot> plots;
  FILAPOL_FIELDS(inlined(cell), events, if_set(stopped), if_set(plots), failures)

  [[nodiscard]] const std::string& key() const { return settings.varied.at(0); }
};

BranchReport study(const BranchRequest& request, Context& context);

}  // namespace filapol
