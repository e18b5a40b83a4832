// The seeds are fixed. Each test states how often it would fail if the seed were drawn afresh.

#include "mesh/resample.h"
#include "model/errors.h"
#include "montecarlo/simulation.h"
#include "solver/steady/steady.h"
#include "support/random_cases.h"

namespace filapol::test {
namespace {

/// With R = L = 1.
Cell cell_to_walk(const NetworkText& text, double r, Shape shape) {
  const auto network = std::make_shared<const Network>(text);
  std::vector<std::optional<double>> given(network->parameters().size());
  given[Network::r] = r;
  given[Network::R] = given[Network::L] = 1;
  return {network, given, shape, true};
}

/// It has every kind of state, site and zone, and a step that runs one way only.
Cell one_of_everything(Shape shape) {
  using enum Compartment;
  return cell_to_walk(
      {.states = {{"free", {bulk, "0.3"}},
                  {"mixed", {bulk, "inf"}},
                  {"out", {filament, "0.05", "0.3"}},
                  {"in", {filament, "0.1", "-0.2"}},
                  {"bound", {membrane, "0.1"}},
                  {"slow", {membrane, "0.03"}}},
       .reactions = {{"mixing", {"free <-> mixed", "1", "2", {{"within", "0.4"}}}},
                     {"boarding", {"free -> out", "3", "", {{"beyond", "0.3"}}}},
                     {"turning", {"out <-> in", "1", "1"}},
                     {"leaving", {"in <-> mixed", "2", "0.2", {{"gaussian", "0.7"}}}},
                     {"handover", {"out <-> bound", "1", "0.2"}},
                     {"binding", {"mixed <-> slow", "1", "0.1", {{"gaussian", "0.8"}}}},
                     {"sticking", {"bound <-> slow", "0.2", "1.5"}},
                     {"release", {"bound <-> free", "2", "0.05", {{"beyond", "0.6"}}}}},
       .observables = {{"ratio", {"bound.amount / out.amount"}}}},
      0.2, shape);
}

Cell solid_dish() {
  using enum Compartment;
  return cell_to_walk({.states = {{"free", {bulk, "0.3"}}, {"bound", {membrane, "0.1"}}},
                       .reactions = {{"binding", {"free -> bound", "2", "", {{"within", "0.5"}}}},
                                     {"release", {"bound -> free", "1"}}}},
                      0, Shape::dish);
}

// False failures: 0.2%, for some 70 values at 4.5 errors and 100 bins at 5.
TEST(NetworkWalk, AgreesWithTheSolver) {
  for (const Cell& cell :
       {one_of_everything(Shape::dish), one_of_everything(Shape::rod), solid_dish()}) {
    const Result solved = solve_steady(cell, 1e-4, Communicator::self());
    const Result walked = simulate(cell, {.bins = 5, .duration = 6e4});
    for (const auto& [id, found] : walked.observables) {
      SCOPED_TRACE(cell.info(id).name);
      const auto [truth, error] = solved.observables.at(id);
      if (std::isinf(truth)) {
        EXPECT_EQ(found.value, truth);
        continue;
      }
      EXPECT_NEAR(found.value, truth, 4.5 * found.error + error);
      EXPECT_LE(found.error,
                (cell.info(id).measure == Measure::amount ? 0.025 : 0.15) * std::abs(truth));
    }
    const Profiles means = bin_means(solved.profiles, walked.profiles.z, walked.profiles.s);
    for (int layer = 0; layer < means.layers(); ++layer) {
      for (const auto field : {&Fields::filament, &Fields::side}) {
        const auto& [density, error] = walked.profiles.layer(layer).*field;
        const std::vector<double>& expected = (means.layer(layer).*field).density;
        ASSERT_EQ(density.size(), expected.size());
        for (std::size_t bin = 0; bin < density.size(); ++bin)
          EXPECT_NEAR(density[bin], expected[bin], 5 * error[bin]) << layer << " " << bin;
      }
    }
  }
}

TEST(NetworkWalk, GivesTheSameBitsHoweverItIsSplitUp) {
  const Cell cell = one_of_everything(Shape::rod);
  const SimulationPlan plan{.bins = 4, .duration = 3000};
  const Result whole = simulate(cell, plan);
  Simulation first(cell, plan, {.threads = 3});
  while (first.status().duration < 1000) first.advance(1e-4);
  first.advance(0);
  Simulation second(cell, plan, {.threads = 2});
  second.restore(first.save());
  while (!second.finished()) second.advance(1e-4);
  const Result parts = second.result();
  EXPECT_EQ(values_of(parts.observables), values_of(whole.observables));
  EXPECT_EQ(parts.profiles.bulk.error, whole.profiles.bulk.error);
}

// Every state is left within a second, but a protein stays in each pair for 2000 s.
TEST(NetworkWalk, NoticesASlowStepBetweenFastOnes) {
  const NetworkText::State mixed{Compartment::bulk, "inf"};
  const Cell cell =
      cell_to_walk({.states = {{"a", mixed}, {"b", mixed}, {"c", mixed}, {"d", mixed}},
                    .reactions = {{"ab", {"a <-> b", "1", "1"}},
                                  {"bc", {"b <-> c", "0.001", "0.001"}},
                                  {"cd", {"c <-> d", "1", "1"}}}},
                   0, Shape::dish);
  for (const auto& [duration, caveat] :
       {std::pair{1e5, "too few events"}, {1.2e6, "forget their start"}}) {
    Simulation simulation(cell, {.bins = 1, .duration = duration});
    while (!simulation.finished()) simulation.advance(1);
    EXPECT_THAT(simulation.status().caveat, testing::HasSubstr(caveat));
  }
}

TEST(NetworkWalk, DoesNotWaitForAStateThatIsAllButEmpty) {
  const NetworkText::State mixed{Compartment::bulk, "inf"};
  const Cell cell = cell_to_walk({.states = {{"common", mixed}, {"rare", mixed}},
                                  .reactions = {{"turning", {"common <-> rare", "1e-12", "1"}}}},
                                 0, Shape::dish);
  Simulation simulation(cell, {.bins = 1, .duration = 1e4});
  while (!simulation.finished()) simulation.advance(1);
  EXPECT_EQ(simulation.status().caveat, "");
}

TEST(NetworkWalk, ThePapersWalkSaysWhyItCannot) {
  EXPECT_THAT([] { simulate(solid_dish(), {.method = WalkMethod::paper, .duration = 1}); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("--method fast")));
}

}  // namespace
}  // namespace filapol::test
