// Fits with conditions, cells and assumed keys, and the draws from them.
#include <numeric>

#include "fit_problems.h"
#include "fitting/draws.h"
#include "fitting/pick_freeze.h"

namespace filapol::test {
namespace {

Parameters quick_cell_with(double D_M, double k_MB) {
  Parameters p = quick_cell();
  p.D_M *= D_M;
  p.k_MB *= k_MB;
  return p;
}

/// Protein reaches the membrane only from the filament, so its scan depends on D_M / k_MB alone.
Parameters with_tip_alone() {
  Parameters p = quick_cell();
  p.u_BM = p.u_MF = 0;
  return p;
}

double log_width(const Finding& finding) {
  return std::log(finding.interval.high / finding.interval.low);
}

TEST(Conditions, ShareAScaleAndGetTheRatioOfTheirKeys) {
  const Parameters wild = quick_cell();
  const Parameters mutant = quick_cell_with(1, 3);
  const FreeKey rate = free_key("k_MB", 1, {0.01, 100});
  FitProblem problem{Specification(wild),
                     {free_key("D_M", 0.1, {1e-3, 1})},
                     {scan_of(wild), scan_of(mutant)},
                     {{"wild"}, {"mutant", {}, {rate}}}};
  problem.data[0].condition = 0;
  problem.data[1].condition = 1;
  problem.data[0][Nuisance::scale] = {.same_as = 1};
  problem.data[1].error.clear();
  for (DataSet& data : problem.data) {
    for (double& value : data.value) value *= 7;
  }
  const Fit found = fit_of(problem);
  EXPECT_THAT(found.curves[0][Nuisance::scale], RelativelyNear(7, 3e-3));
  EXPECT_EQ(found.curves[0][Nuisance::scale], found.curves[1][Nuisance::scale]);
  EXPECT_THAT(found.conditions[1].paper->k_MB, RelativelyNear(mutant.k_MB, 3e-3));
  const Finding& ratio = predicted(found, "k_MB", {1});
  EXPECT_THAT(ratio.value, RelativelyNear(3, 3e-3));
  EXPECT_THAT(log_width(ratio), RelativelyNear(log_width(found.singles[1]), 0.03));
  EXPECT_THAT(predicted(found, "polarization", {1}).value,
              RelativelyNear(at(solve(mutant), Observable::polarization), 3e-3));
}

TEST(Predictions, OfAScanAreThoseOfTheBlurredCurve) {
  const Parameters p = quick_cell();
  const Fit found = fit_of({Specification(p), {free_key("D_M", 0.1, {1e-3, 1})}, {scan_of(p)}});
  const double width = predicted(found, "scan_width").value;
  const std::vector<double> seen = SteadyState(found.cell, 1e-6, Communicator::self())
                                       .resolved({{0, width / 2, p.R}, {}, 0.05}, false)
                                       .scans.membrane.density;
  EXPECT_THAT(seen[1], RelativelyNear((seen[0] + seen[2]) / 2, 1e-4));
  EXPECT_THAT(predicted(found, "tip_to_side").value, RelativelyNear(seen[0] / seen[2], 1e-4));
}

TEST(Guesses, SayHowAFitWouldMoveAndAssumptionsWidenItSo) {
  const Parameters p = with_tip_alone();
  const FitProblem problem{Specification(p), {free_key("D_M", 0.1, {1e-4, 10})}, {scan_of(p)}};
  const Fit exact = fit_of(problem);
  FitProblem other = problem;
  other.base = problem.base.with(std::array{Setting{"k_MB", 1.05 * p.k_MB}});
  const Fit moved = fit_of(other);
  const auto power = [](const Finding& a, const Finding& b) {
    return std::log(b.value / a.value) / std::log(1.05);
  };
  const double of_key = power(exact.singles[0], moved.singles[0]);
  EXPECT_THAT(exact.singles[0].rests_on.at("k_MB"), RelativelyNear(of_key, 0.03));
  const Finding& fraction = predicted(exact, "fraction_membrane");
  EXPECT_THAT(fraction.rests_on.at("k_MB"),
              RelativelyNear(power(fraction, predicted(moved, "fraction_membrane")), 0.03));

  other = problem;
  other.conditions = {{"wild", {{"k_MB", p.k_MB}}}};
  other.data[0].condition = 0;
  EXPECT_THAT(fit_of(other).singles[0].rests_on.at("k_MB (wild)"), RelativelyNear(of_key, 0.03));

  other = problem;
  other.assumed = {Assumption::about({"k_MB", p.k_MB}, 2)};
  const Fit assumed = fit_of(other);
  const double expected = std::hypot(log_width(exact.singles[0]), 2 * 1.96 * of_key * std::log(2));
  EXPECT_THAT(log_width(assumed.singles[0]), RelativelyNear(expected, 0.05));
  EXPECT_EQ(fraction.verdict, Verdict::determined);
  EXPECT_EQ(predicted(assumed, "fraction_membrane").verdict, Verdict::not_determined);
}

/// Six cells without noise, whose D_M and brightness differ.
class SixCells : public testing::TestWithParam<bool> {
 protected:
  static constexpr std::array logarithms{-0.3, -0.1, -0.05, 0.05, 0.15, 0.25};

  static FitProblem problem(bool in_files) {
    FitProblem all{Specification(quick_cell()), {free_key("D_M", 0.1, {1e-3, 1})}};
    DataSet mean = scan_of(quick_cell());
    std::ranges::fill(mean.value, 0);
    for (std::size_t n = 0; n < logarithms.size(); ++n) {
      DataSet cell = scan_of(quick_cell_with(std::exp(logarithms.at(n)), 1));
      const double factor = (n % 2 == 0 ? 0.9 : 1.1) * mean.error[0] / cell.error[0];
      for (std::size_t k = 0; k < cell.value.size(); ++k)
        mean.value[k] += (cell.value[k] *= factor) / 6;
      cell.label = std::to_string(n);
      cell.error = mean.error;
      cell.cells = {mean.cells.emplace_back(Replicate{cell.label, cell.value})};
      if (in_files) all.data.push_back(cell);
    }
    if (!in_files) all.data = {mean};
    return all;
  }

  /// That of Student's t for their mean.
  static double expected_width() {
    const double squares =
        std::inner_product(logarithms.begin(), logarithms.end(), logarithms.begin(), 0.0);
    return 2 * 2.571 * std::sqrt(squares / 5 / 6);
  }
};

TEST_P(SixCells, GiveTheIntervalOfTheirOwnEstimates) {
  const Fit found = fit_of(problem(GetParam()));
  EXPECT_THAT(found.singles[0].value, RelativelyNear(quick_cell().D_M, 0.03));
  EXPECT_THAT(log_width(found.singles[0]), RelativelyNear(expected_width(), 0.1));
  const CellFindings& cells = found.cells.at(0);
  for (std::size_t n = 0; n < logarithms.size(); ++n)
    EXPECT_THAT(cells.fits.at(n).estimates().at(0).value,
                RelativelyNear(quick_cell().D_M * std::exp(logarithms.at(n)), 3e-3));
  EXPECT_GT(std::min(cells.residuals.chance, cells.chance_of_pull), 0.1);

  Point best;
  const Unknowns unknowns(found.problem);
  for (const Finding& finding : found.singles)
    best.push_back(unknowns[best.size()].coordinate.of(finding.value));
  const FitDraws draws(problem(GetParam()), best, 1e-4);
  std::vector<double> drawn;
  for (const auto& shares : sample_points(draws.dimension(), 1024, 1))
    drawn.push_back(draws.draw(shares).x[0]);
  const Quantiles quantiles = quantiles_of(drawn, 1);
  EXPECT_THAT(quantiles.back().value - quantiles.front().value,
              RelativelyNear(expected_width(), 0.1));
}

TEST_P(SixCells, RejectAShapeThatNoneOfThemHas) {
  FitProblem blurred = problem(GetParam());
  for (DataSet& data : blurred.data) data[Nuisance::blur].value = 0.12;
  EXPECT_LT(fit_of(blurred).cells.at(0).residuals.chance, unlikely / 2);
}

INSTANTIATE_TEST_SUITE_P(InFiles, SixCells, testing::Bool());

TEST(Draws, FollowAValleyFromBoundToBound) {
  const Parameters p = with_tip_alone();
  const FitProblem problem{Specification(p),
                           {free_key("D_M", p.D_M, {p.D_M / 100, p.D_M * 100}),
                            free_key("k_MB", p.k_MB, {p.k_MB / 100, p.k_MB * 100})},
                           {scan_of(p)}};
  const FitDraws draws(problem, Unknowns(problem).starts(1, 0)[0], 1e-4);
  std::vector<double> along;
  for (const auto& shares : sample_points(draws.dimension(), 16, 1)) {
    const auto [x, moved, trial] = draws.draw(shares);
    const Unknowns unknowns(moved);
    const Point end = Objective(unknowns, 1e-4).descend(trial).x;
    EXPECT_NEAR(end[0] - end[1], std::log(p.D_M / p.k_MB), 0.2);
    along.push_back(end[0]);
  }
  EXPECT_GT(std::ranges::max(along) - std::ranges::min(along), std::log(100));
}

}  // namespace
}  // namespace filapol::test
