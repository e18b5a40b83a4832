#include "montecarlo/plan.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "model/admissibility.h"
#include "model/errors.h"

namespace filapol {
namespace {

void require_within(std::string_view name, std::optional<double> value, double least, double most) {
  if (!value || (*value >= least && *value <= most)) return;
  throw InputError(fmt::format("a {} of {} is out of range. Keep it between {:g} and {:g}.", name,
                               *value, least, most));
}

void require_walkable(const Parameters& p) {
  if (is_well_mixed(p)) {
    throw InputError("a walk cannot follow D_B = inf. Give a finite D_B, or use `filapol exact`.");
  }
  if (p.k_FB == 0 || p.k_MB == 0) {
    throw InputError(
        "a walk needs k_FB and k_MB above 0, since they set how long it must run to "
        "forget its start. Use `filapol solve` for this case.");
  }
}

}  // namespace

void require_supported(const Cell& cell, const SimulationPlan& plan) {
  require_admissible(cell);
  if (cell.paper) {
    require_walkable(require_paper_model(cell, "a walk of single proteins"));
  } else if (!is_linear(cell)) {
    throw InputError(fmt::format(
        "a walk follows one protein at a time, each by itself, and this network {}. Use `filapol "
        "solve`, and `filapol converge` to check it.",
        cell.proteins.size() > 1 ? "has several proteins"
        : has_exclusion(cell)    ? "lets its molecules exclude each other"
                                 : "has reactions that depend on other molecules"));
  } else if (plan.method == WalkMethod::paper) {
    throw InputError(
        "the paper's walk knows only the paper's three states and six reactions, and this case "
        "declares its own. Use --method fast, which takes any linear network.");
  }
  require_within("precision", plan.precision, 1e-6, 0.5);
  require_within("duration", plan.duration, 1e-30, 1e30);
  require_within("time limit", plan.max_seconds, 1e-3, 1e9);
  require_within("number of walkers", plan.walkers, 64, 100'000);
  // The tallies of all walkers must fit in one message.
  require_within("number of bins", plan.bins, 1, std::floor(std::sqrt(5e7 / plan.walkers)));
  if (plan.method == WalkMethod::fast) {
    require_within("step", plan.step, 1e-3, 0.5);
  } else {
    const Parameters& p = cell.paper.value();
    if (is_rod(p))
      throw InputError("the paper's walk knows only the dish. For a rod, use --method fast.");
    require_within("layer", plan.layer, 1e-30, std::min(p.L, p.R - p.r));
    // Beyond this, a step would cross the cell many times over.
    require_within("time step", plan.time_step, 1e-30,
                   100 * (p.R - p.r) * (p.R - p.r) / std::max(p.D_B, p.D_M));
  }
}

}  // namespace filapol
