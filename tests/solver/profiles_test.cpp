// The densities at any position, and their error bars, against answers that are far better.

#include "exact/closed_form.h"
#include "solver/steady/densities.h"
#include "solver/steady/steady.h"
#include "support/random_cases.h"
#include "validation/reference_tables.h"

namespace filapol::test {
namespace {

/// Half are spread evenly, and the rest crowd toward the ends, where the boundary layers are.
std::vector<double> draw_positions(double from, double to) {
  std::vector<double> positions{from, to};
  for (int n = 0; n < 20; ++n) {
    for (const double fraction : {draw_uniform(0, 1), draw_uniform(0, 1), draw_logarithmic(1e-6, 1),
                                  1 - draw_logarithmic(1e-6, 1)})
      positions.push_back(std::lerp(from, to, fraction));
  }
  return positions;
}

ScanRequest draw_scans(const Parameters& p) {
  return {draw_positions(p.r, membrane_end(p)), draw_positions(0, p.L)};
}

Result scanned(const Parameters& p, double tolerance, const ScanRequest& request) {
  return SteadyState(p, tolerance, Communicator::self()).resolved(request, false);
}

double floor_of(const Field& field) { return density_floor * std::ranges::max(field.density); }

/// The largest difference that the truth's own error does not explain.
double relative_difference(const Field& found, const Field& truth) {
  const double floor = floor_of(truth);
  double worst = 0;
  for (std::size_t n = 0; n < truth.density.size(); ++n) {
    worst = std::max(worst, (std::abs(found.density[n] - truth.density[n]) - truth.error[n]) /
                                std::max(truth.density[n], floor));
  }
  return worst;
}

double share_covered(const Field& found, const Field& truth) {
  int covered = 0;
  for (std::size_t n = 0; n < truth.density.size(); ++n)
    covered +=
        int(std::abs(found.density[n] - truth.density[n]) <= found.error[n] + truth.error[n]);
  return covered / double(truth.density.size());
}

/// Only a tolerance tighter than the default may be missed. The result must then say so, and still
/// be as good as the default.
void assert_claim_holds(const Result& found, const Scans& truth) {
  constexpr double by_default = 1e-4;
  const auto [tolerance, met] = found.profile_accuracy.value();
  RC_ASSERT(met || tolerance < by_default);
  RC_ASSERT(met == found.warnings.empty());
  for (const auto line : {&Scans::membrane, &Scans::filament}) {
    RC_LOG() << (line == &Scans::membrane ? "membrane\n" : "filament\n");
    RC_ASSERT(share_covered(found.scans.*line, truth.*line) >= 0.95);
    RC_ASSERT(relative_difference(found.scans.*line, truth.*line) <=
              (met ? tolerance : by_default));
  }
}

RC_GTEST_PROP(Densities, BetweenTheNodesAgreeWithAMuchTighterSolve, ()) {
  const Parameters p = draw_case(10);
  const ScanRequest request = draw_scans(p);
  const Result found = scanned(p, 1e-6, request);
  RC_ASSERT(found.profile_accuracy->met);
  RC_ASSERT(found.profile_accuracy->tolerance <= 1e-4);
  assert_claim_holds(found, scanned(p, 1e-8, request).scans);
}

RC_GTEST_PROP(Densities, MeetAnyToleranceAgainstTheClosedForm, ()) {
  const Parameters p = with_infinite_D_B(draw_case(30));
  const ScanRequest request = draw_scans(p);
  assert_claim_holds(scanned(p, draw_logarithmic(1e-9, 1e-4), request),
                     closed_form_scans(p, request));
}

std::vector<double> midpoints(const std::vector<double>& values) {
  std::vector<double> between;
  for (std::size_t n = 1; n < values.size(); ++n)
    between.push_back((values[n - 1] + values[n]) / 2);
  return between;
}

/// At the middle of each cell.
Field bulk_between_nodes(const Profiles& profiles) {
  const std::size_t columns = profiles.s.size();
  const std::vector<double>& b = profiles.bulk.density;
  Field field;
  for (std::size_t n = 0; n + columns + 1 < b.size(); ++n) {
    if ((n + 1) % columns != 0)
      field.density.push_back((b[n] + b[n + 1] + b[n + columns] + b[n + columns + 1]) / 4);
  }
  return field;
}

Interpolant finest_densities(const Parameters& p) {
  Ladder ladder(p, Communicator::self());
  while (ladder.levels().size() < 11 && ladder.can_climb()) ladder.climb();
  return extrapolate_steady_densities(p, ladder.family(), ladder.levels());
}

std::vector<Parameters> awkward_cases() {
  Parameters fast = baseline();
  fast.v_F *= 10;
  Parameters crowded = baseline();
  crowded.copies = 1e5;
  crowded.capacity = microtubule_capacity;
  return {baseline(),
          fast,
          crowded,
          reference_case("baseline_DB1").parameters(),
          reference_case("binding_DB60").parameters(),
          reference_case("reverse_drift").parameters(),
          small_box(),
          reference_case("pom1", Shape::rod).parameters(),
          reference_case("sticky_wall", Shape::rod).parameters()};
}

TEST(Densities, AreStoredSoThatStraightLinesWillDoAndErrorBarsCover) {
  for (int number = 0; const Parameters& p : awkward_cases()) {
    SCOPED_TRACE(number++);
    const Profiles stored = solve_with_profiles(p, default_tolerance(p)).profiles;
    const Interpolant tight = finest_densities(p);
    const Profiles at_nodes = tight.at(stored.z, stored.s);
    EXPECT_GE(share_covered(stored.filament, at_nodes.filament), 0.95);
    EXPECT_GE(share_covered(whole_membrane(stored), whole_membrane(at_nodes)), 0.95);
    EXPECT_GE(share_covered(stored.bulk, at_nodes.bulk), 0.95);

    EXPECT_LT(relative_difference({midpoints(stored.filament.density)},
                                  tight.filament().at(midpoints(stored.z))),
              1e-3);
    EXPECT_LT(relative_difference({midpoints(whole_membrane(stored).density)},
                                  tight.membrane().at(midpoints(membrane_nodes(stored)))),
              1e-3);
    EXPECT_LT(relative_difference(bulk_between_nodes(stored),
                                  tight.at(midpoints(stored.z), midpoints(stored.s)).bulk),
              1e-3);
  }
}

TEST(Densities, StoredErrorsCoverTheClosedForm) {
  for (const char* name : {"baseline_DBinf", "binding_DBinf", "narrow_spot_DBinf"}) {
    const Parameters p = reference_case(name).parameters();
    const Profiles solved = solve_with_profiles(p).profiles;
    const Profiles exact = closed_form(p, solved.z, solved.s).profiles;
    EXPECT_GE(share_covered(solved.filament, exact.filament), 0.95) << name;
    EXPECT_GE(share_covered(solved.membrane, exact.membrane), 0.95) << name;
    EXPECT_LT(solved.membrane.error[0], 1e-4 * solved.membrane.density[0]) << name;
  }
}

TEST(Densities, OfTheClosedFormAreStoredSoThatStraightLinesWillDo) {
  const Parameters p = reference_case("baseline", Shape::rod).parameters();
  const Profiles stored = closed_form(p).profiles;
  const Scans truth =
      closed_form_scans(p, {midpoints(membrane_nodes(stored)), midpoints(stored.z)});
  EXPECT_LT(relative_difference({midpoints(stored.filament.density)}, truth.filament), 1e-3);
  EXPECT_LT(relative_difference({midpoints(whole_membrane(stored).density)}, truth.membrane), 1e-3);
}

TEST(Densities, ChangeNoObservable) {
  EXPECT_EQ(values_of(solve_with_profiles(baseline()).observables),
            values_of(solve(baseline()).observables));
}

}  // namespace
}  // namespace filapol::test
