#include <numeric>

#include "fit_problems.h"
#include "support/random_networks.h"
#include "validation/reference_tables.h"

namespace filapol::test {
namespace {

using testing::DoubleNear;

TEST(Fits, NoiseFreeReferenceScansLeadBackFromTenTimesOff) {
  const Parameters truth = reference_case("baseline_DB60").parameters();
  FitProblem problem{
      Specification(truth),
      {free_key("D_M", 10 * truth.D_M, {0.01, 1000}), free_key("run_length", 0.1, {0.01, 100})},
      {{.experiment = {Measured::membrane}}, {.experiment = {Measured::filament}}}};
  for (const ReferenceRow& row : reference_table("scans.csv")) {
    if (row.name != "baseline" || row.at("blur") != 0) continue;
    DataSet& data = problem.data[row.texts.at("compartment") == "membrane" ? 0 : 1];
    data.position.push_back(row.at("position"));
    data.value.push_back(row.at("value"));
    data.error.push_back(0.01 * row.at("value"));
    data[Nuisance::scale] = {1, Bounds{0}};
  }
  const Fit found = fit_of(problem);
  EXPECT_THAT(found.cell.paper->D_M, RelativelyNear(truth.D_M, 1e-3));
  EXPECT_THAT(found.cell.paper->k_FB, RelativelyNear(truth.k_FB, 1e-3));
  EXPECT_THAT(found.curves[0][Nuisance::scale], RelativelyNear(1, 1e-3));
}

TEST(Fits, AScanLeadsBackToTheEdgeOfAZone) {
  const NetworkText text{
      .parameters = {{"edge", {"0.2"}}},
      .states = {{"free", {Compartment::bulk, "inf"}}, {"bound", {Compartment::membrane, "0.002"}}},
      .reactions = {{"on", {"free -> bound", "0.1", "", {{"within", "edge"}}}},
                    {"off", {"bound -> free", "0.2"}}}};
  const Cell truth = cell_of(text, {0, 0.5, 1});
  const Fit found =
      fit_of({Specification(truth), {free_key("edge", 0.35, {0.05, 0.45})}, {scan_of(truth)}});
  EXPECT_THAT(value_of_key(found.cell, "edge"), RelativelyNear(0.2, 1e-3));
}

// With the scale alone the problem is linear, and the textbook has the answer.
TEST(Fits, IntervalsOfALinearProblemAreGaussAndStudents) {
  DataSet data = scan_of(quick_cell());
  const std::vector<double> model = data.value;
  const double sigma = data.error[0];
  for (std::size_t n = 0; n < model.size(); ++n)
    data.value[n] = 3 * model[n] + sigma * (n % 3 == 0 ? 2 : -1);
  const double norm = std::sqrt(std::inner_product(model.begin(), model.end(), model.begin(), 0.0));
  const auto half_width = [](const Finding& f) { return (f.interval.high - f.interval.low) / 2; };

  const Fit known = fit_of({Specification(quick_cell()), {}, {data}});
  EXPECT_THAT(known.singles[0].error, RelativelyNear(sigma / norm, 1e-3));
  EXPECT_THAT(half_width(known.singles[0]), RelativelyNear(1.96 * sigma / norm, 3e-3));

  data.error.clear();
  const Fit estimated = fit_of({Specification(quick_cell()), {}, {data}});
  const double noise = sigma * std::sqrt(known.curves[0].goodness.chi_square / 9);
  EXPECT_THAT(estimated.curves[0].errors[0], RelativelyNear(noise, 1e-3));
  EXPECT_THAT(half_width(estimated.singles[0]), RelativelyNear(2.262 * noise / norm, 1e-2));
}

TEST(Fits, APredictionsRangeIsThatOverTheIntervalOfItsOneKey) {
  Parameters p = quick_cell();
  const Fit found = fit_of({Specification(p), {free_key("k_MB", 1, {0.01, 100})}, {scan_of(p)}});
  const auto polarization_at = [&](double k_MB) {
    p.k_MB = k_MB;
    return at(solve(p), Observable::polarization);
  };
  const auto [low, high] = std::minmax({polarization_at(found.singles[0].interval.low),
                                        polarization_at(found.singles[0].interval.high)});
  EXPECT_THAT(predicted(found, "polarization").interval.low, DoubleNear(low, 0.02 * (high - low)));
  EXPECT_THAT(predicted(found, "polarization").interval.high,
              DoubleNear(high, 0.02 * (high - low)));
}

TEST(Fits, ConditionsShareSomeKeysAndNotOthers) {
  const Parameters wild = quick_cell();
  Parameters mutant = wild;
  mutant.k_MB *= 3;
  mutant.v_F = 0.1;
  DataSet changed = scan_of(mutant);
  changed.settings = {{"v_F", 0.1}};
  changed.free = {free_key("k_MB", wild.k_MB, {0.01, 100})};
  const Fit found =
      fit_of({Specification(wild), {free_key("D_M", 0.1, {1e-3, 1})}, {scan_of(wild), changed}});
  EXPECT_THAT(found.cell.paper->D_M, RelativelyNear(wild.D_M, 3e-3));
  EXPECT_EQ(found.cell.paper->k_MB, wild.k_MB);
  EXPECT_THAT(found.curves[1].cell.paper->k_MB, RelativelyNear(mutant.k_MB, 3e-3));
}

TEST(Fits, PredictOnlyACellThatWasFitted) {
  Parameters p = quick_cell();
  FitProblem problem{Specification(p)};
  for (const double k_MB : {3 * p.k_MB, 9 * p.k_MB}) {
    Parameters mutant = p;
    mutant.k_MB = k_MB;
    problem.data.emplace_back(scan_of(mutant)).free = {free_key("k_MB", p.k_MB, {0.01, 100})};
  }
  const Fit found = fit_of(problem);
  p.k_MB *= 3;
  EXPECT_THAT(found.cell.paper->k_MB, RelativelyNear(p.k_MB, 3e-3));
  const Finding& polarization = predicted(found, "polarization");
  EXPECT_THAT(polarization.value, RelativelyNear(at(solve(p), Observable::polarization), 3e-3));
  EXPECT_GT(polarization.interval.high, 1.01 * polarization.interval.low);
}

TEST(Fits, TheErrorDoesNotDependOnHowWideTheBoundsAre) {
  const Parameters p = quick_cell();
  const auto error_within = [&](double high) {
    return fit_of({Specification(p), {free_key("k_MB", p.k_MB, {0, high})}, {scan_of(p)}})
        .singles[0]
        .error;
  };
  EXPECT_THAT(error_within(1e8), RelativelyNear(error_within(10), 0.01));
}

/// Noisy scans of one cell, each with a blur and a shift of its own.
FitProblem scans_with_own_blurs(int count) {
  const Parameters p = quick_cell();
  FitProblem problem{Specification(p), {free_key("D_M", p.D_M, {p.D_M / 100, p.D_M * 100})}};
  for (int set = 0; set < count; ++set) {
    DataSet& data = problem.data.emplace_back(scan_of(p));
    data.position = spaced(-0.4, 0.4, 10, false);
    data.value = ForwardModel(data.experiment, 4)(p, {data.position, 0.1}).density;
    for (std::size_t n = 0; n < data.value.size(); ++n)
      data.value[n] += (data.error[n] /= 10) * std::sin(7.0 * set + 5.0 * double(n));
    data[Nuisance::blur] = {0.1, Bounds{0.01, 1}};
    data[Nuisance::shift] = {0, Bounds{-0.1, 0.1}};
  }
  return problem;
}

TEST(Fits, UnknownsThatShareNoRowAreDifferencedTogether) {
  const FitProblem problem = scans_with_own_blurs(3);
  const Unknowns unknowns(problem);  // D_M, and then a blur, a shift and a scale for each
  const Point x = unknowns.starts(1, 0)[0];
  int calls = 0;
  const auto function = [&](const Point& at) -> Eigen::VectorXd {
    ++calls;
    return Eigen::Vector3d(at[1], 2 * at[4], 3 * at[7]) * at[0];
  };
  const std::array<std::size_t, 4> columns{0, 1, 4, 7};
  const Eigen::VectorXd value = function(x);
  const Eigen::MatrixXd dense = jacobian_of(function, value, unknowns, x, columns, true);
  calls = 0;
  const Sparsity sparsity = [](std::size_t n) {
    return std::vector{n <= 1, n == 0 || n == 4, n == 0 || n == 7};
  };
  EXPECT_EQ(jacobian_of(function, value, unknowns, x, columns, true, sparsity), dense);
  EXPECT_EQ(calls, 4);
}

TEST(Fits, FrozenDataSetsGiveTheProfileThatAllDo) {
  const FitProblem problem = scans_with_own_blurs(5);
  const Unknowns unknowns(problem);
  const Objective objective(unknowns, 1e-4);
  const TrialResult best = objective.descend({.guesses = unknowns.starts(1, 0), .tolerance = 1e-4});
  const Covariance covariance(unknowns, objective.linearise(best.x, false));
  EXPECT_FALSE(freeze_all_but(0, objective, covariance, best.x));
  // A blur trades so closely with D_M that the others must be thawed.
  for (const Nuisance which : {Nuisance::shift, Nuisance::blur}) {
    const std::size_t n = unknowns.find(2, which).value();
    const Quantity quantity{{{n, 1}}};
    Trial trial{.guesses = {best.x},
                .tolerance = 0.01,
                .quantity = quantity,
                .target = best.x[n] + 2 * covariance.along(quantity, best).error};
    const TrialResult with_all = objective.descend(trial);
    trial.frozen = freeze_all_but(n, objective, covariance, best.x);
    const TrialResult found = objective.descend(trial);
    EXPECT_NEAR(found.deviance, with_all.deviance, 0.04);
    EXPECT_NEAR(objective.deviance(found.x), found.deviance, 0.04);
    EXPECT_EQ(trial.frozen->with_followers(found.x) == found.x, which == Nuisance::shift);
    EXPECT_THAT(found.predictions[0], RelativelyNear(with_all.predictions[0], 1e-3));
  }
}

TEST(Fits, ADataSetWhoseUnknownIsOnItsBoundIsNotFrozen) {
  FitProblem problem = scans_with_own_blurs(3);
  problem.data[0][Nuisance::blur] = {0.05, Bounds{0.01, 0.09}};  // The truth is 0.1.
  const Unknowns unknowns(problem);
  const Objective objective(unknowns, 1e-4);
  const TrialResult best = objective.descend({.guesses = unknowns.starts(1, 0), .tolerance = 1e-4});
  const Covariance covariance(unknowns, objective.linearise(best.x, false));
  const auto freeze_all_but_set = [&](std::size_t set) {
    return freeze_all_but(*unknowns.find(set, Nuisance::shift), objective, covariance, best.x);
  };
  EXPECT_TRUE(freeze_all_but_set(0));
  EXPECT_FALSE(freeze_all_but_set(2));
}

TEST(Fits, ADerivativeThatCannotBeHadIsNeverZero) {
  const FitProblem problem{
      Specification(quick_cell()), {free_key("D_M", 1, {0.1, 10})}, {scan_of(quick_cell())}};
  const Unknowns unknowns(problem);
  const auto jacobian = [&](const std::function<Eigen::VectorXd(const Point&)>& function) {
    return jacobian_of(function, Eigen::Vector2d(0, 0), unknowns, {0, 0},
                       std::array<std::size_t, 1>{0}, true);
  };
  const Eigen::MatrixXd one_sided = jacobian([](const Point& x) {
    if (x[0] < 0) throw Unsolvable("too slow");
    return Eigen::Vector2d(2 * x[0], NAN);
  });
  EXPECT_DOUBLE_EQ(one_sided(0), 2);
  EXPECT_TRUE(std::isnan(one_sided(1)));
  EXPECT_THAT(why_unsolvable([&] {
                jacobian([](const Point&) -> Eigen::VectorXd { throw Unsolvable("too slow"); });
              }).value(),
              testing::EndsWith("no derivative by D_M at 1. too slow"));
  EXPECT_THROW(
      why_unsolvable([&] {
        jacobian([](const Point&) -> Eigen::VectorXd { throw std::runtime_error("no disk"); });
      }),
      std::runtime_error);
}

TEST(Fits, FindTheCopiesThatJamAFilament) {
  Parameters p = quick_cell();
  p.copies = 500;
  p.capacity = 200;
  const Fit found = fit_of(
      {Specification(p), {free_key("copies", 100, {10, 1e4})}, {scan_of(p, Measured::filament)}});
  EXPECT_THAT(found.cell.copies, RelativelyNear(500, 0.01));
  EXPECT_EQ(found.singles[0].verdict, Verdict::determined);
}

TEST(Fits, AKeyThatOnlyItsBoundHoldsIsBoundedOnOneSide) {
  const Parameters p = quick_cell();
  const Fit found =
      fit_of({Specification(p), {free_key("D_M", 0.002, {1e-3, 0.01})}, {scan_of(p)}});
  EXPECT_EQ(found.cell.paper->D_M, 0.01);
  EXPECT_EQ(found.singles[0].verdict, Verdict::bounded_below);
}

TEST(Fits, StartsThatCannotBeSolvedLoseNothing) {
  const Parameters p = quick_cell();
  const Fit found = fit_of({Specification(p), {free_key("R", 0.6, {1e-4, 3})}, {scan_of(p)}},
                           4);  // most are below r
  EXPECT_GT(found.search.failed.count, 0);
  EXPECT_THAT(found.search.failed.first_reason, testing::HasSubstr("R = "));
  EXPECT_THAT(found.cell.R, RelativelyNear(p.R, 0.01));
}

TEST(Fits, AProfileThatFindsABetterOptimumMakesItTheResult) {
  const Parameters p = quick_cell();
  const Fit found = fit_of(
      {Specification(p), {free_key("D_M", 1e7, {1e-3, 1e7})}, {scan_of(p)}});  // on a plateau
  EXPECT_GT(found.search.gain_by_profiling, 100);
  EXPECT_EQ(found.search.agreeing, 0);
  EXPECT_THAT(found.cell.paper->D_M, RelativelyNear(p.D_M, 3e-3));
}

}  // namespace
}  // namespace filapol::test
