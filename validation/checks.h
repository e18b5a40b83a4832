#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "model/figure.h"
#include "model/result.h"
#include "montecarlo/plan.h"
#include "solver/transient/start.h"
#include "studies/branch.h"
#include "studies/optimize.h"
#include "studies/uncertainty.h"

namespace filapol {

/// The methods under test. They are handed in, so that a test can hand in wrong ones.
struct Subject {
  std::function<Result(const Cell&, double tolerance)> solve;
  std::function<Result(const Cell&, const SimulationPlan&)> simulate;
  std::function<std::vector<Result>(const Cell&, const Start&, std::span<const double> times)>
      evolve;
  std::function<Scans(const Cell&, const ScanRequest&)> scan;
  std::function<OptimizeReport(OptimizeRequest)> optimize;
  std::function<UncertaintyReport(UncertaintyRequest)> sample;
  std::function<Stability(const Cell&)> assess;
  std::function<BranchReport(BranchRequest)> follow;
  std::function<Estimates(const Cell&)> time_oscillation;  ///< gives its period and mean powers
};

struct Check {
  std::string name;
  std::string criterion;
  std::string measured;
  bool passed{};
};

struct Findings {
  std::vector<Check> checks;
  std::vector<Figure> figures;

  void add(const Findings& more) {
    checks.insert(checks.end(), more.checks.begin(), more.checks.end());
    figures.insert(figures.end(), more.figures.begin(), more.figures.end());
  }
};

/// The solver against the closed form, a manufactured solution, the reference tables, and the laws
/// of conservation and of entropy.
Findings check_solver(const Subject& subject);

/// The same for the rod.
Findings check_rods(const Subject& subject);

/// Scans, and whole and half bleaches of a rod's pole, against their reference tables.
Findings check_microscope(const Subject& subject);

/// Steady states, profiles, bleaches and courses of declared networks, against their reference
/// tables.
Findings check_networks(const Subject& subject);

/// Growth rates, a fold, a crossing and the period of an oscillation against their references.
Findings check_stability(const Subject& subject);

/// The walk of a network against the same steady states.
Findings check_network_walk(const Subject& subject, bool quick);

/// The evolution against its reference table, and the laws that it must obey.
Findings check_evolution(const Subject& subject);

/// The best cells against their reference table, and their front over the paper's curves.
Findings check_front(const Subject& subject);

/// Quantiles and Sobol indices against their reference table.
Findings check_uncertainty(const Subject& subject);

/// Both walks against the solver and the reference tables.
Findings check_monte_carlo(const Subject& subject, bool quick);

/// The largest relative distance of a density from the one that detailed balance dictates.
double distance_from_boltzmann(const Result& result);

/// The largest of some deviations. A NaN counts as infinite, so that it cannot hide.
class Worst {
 public:
  void include(double deviation) {
    value_ = std::isnan(deviation) ? std::numeric_limits<double>::infinity()
                                   : std::max(value_, std::abs(deviation));
  }
  void compare(double found, double truth) {
    include(found == truth ? 0 : (found - truth) / truth);
  }
  [[nodiscard]] double value() const { return value_; }

  /// Passes if the deviation, which `what` names, is within the limit.
  [[nodiscard]] Check check(std::string name, std::string_view what, double limit) const;

 private:
  double value_ = 0;
};

/// The largest error at a node of each compartment, relative to the largest density there.
struct FieldErrors {
  double filament{};
  double membrane{};
  double bulk{};
};

/// The method of manufactured solutions (Roache, 2002), on one mesh and one process. The solution
/// is trigonometric in s and z, so no part of the scheme represents it exactly, and it carries a
/// flux across every coupling. All rates must be positive and D_B finite.
FieldErrors manufactured_errors(const Parameters& p, MeshSize size);

}  // namespace filapol
