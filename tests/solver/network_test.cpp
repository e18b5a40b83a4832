// Declared networks, against what must hold for any of them. Their reference values are checked by
// the study `validate`.
#include "model/thermodynamics.h"
#include "solver/steady/steady.h"
#include "solver/transient/evolution.h"
#include "support/random_cases.h"
#include "support/random_networks.h"

namespace filapol::test {
namespace {

TEST(Networks, AreFlatAndFreeWithoutADrive) {
  check_fewer(3, [] {
    const Result result = solve_with_profiles(draw_network(false).cell());
    RC_ASSERT(result.accuracy->missed.empty());
    for (const char* name : {"power", "power_fuel", "entropy_production", "chord1.flux"})
      RC_ASSERT(named(result, name).value == 0);
    for (int n = 0; n < std::ssize(result.cell.species); ++n) {
      const Field field = field_of(result.profiles, result.cell.species[n].in, n + 1);
      RC_ASSERT(std::ranges::max(field.density) / std::ranges::min(field.density) - 1 < 1e-11);
    }
  });
}

TEST(Networks, KeepTheirProteinAndDissipateTheirPower) {
  check_fewer(5, [] {
    const Result result = solve(draw_network(true).cell(), 1e-4);
    RC_ASSERT(result.accuracy->missed.empty());
    const Network& network = *result.cell.network;
    for (int n = 0; n < std::ssize(network.states); ++n) {
      Estimate gain;
      for (const Network::Reaction& reaction : network.reactions) {
        const auto [flux, error] = named(result, reaction.name + ".flux");
        gain.value += flux * reaction.change_of(n);
        gain.error += error;
      }
      RC_ASSERT(std::abs(gain.value) <= gain.error);
    }
    const Estimate power = named(result, "power");
    RC_ASSERT(power.value > 0);
    RC_ASSERT(std::abs(named(result, "entropy_production").value / power.value - 1) < 1e-8);
    RC_ASSERT(std::abs(named(result, "power_binding").value - named(result, "power_fuel").value) <=
              1e-12 * power.value);
  });
}

/// Gives the last state a twin. Each gets half of what came to it, and the two turn into each
/// other.
NetworkText with_last_state_split(const DrawnNetwork& drawn) {
  const Cell cell = drawn.cell();
  const int last = int(cell.species.size()) - 1;
  const std::string& name = cell.network->states[last].name;
  NetworkText split = drawn.text;
  split.states["twin"] = drawn.text.states.at(name);
  for (std::size_t n = 0; auto [title, text] : drawn.text.reactions) {
    const Reaction& reaction = cell.reactions[n++];
    text.forward = fmt::to_string(reaction.forward / (reaction.products[0] == last ? 2 : 1));
    text.backward = fmt::to_string(reaction.backward / (reaction.reactants[0] == last ? 2 : 1));
    split.reactions[title] = text;
    if (reaction.change_of(last) == 0) continue;
    text.equation.replace(text.equation.find(name), name.size(), "twin");
    split.reactions[title + "_twin"] = text;
  }
  split.reactions["swap"] = {name + " <-> twin", "0.7", "0.7"};
  return split;
}

TEST(Networks, DoNotChangeWhenAStateIsSplitIntoTwoAlike) {
  check_fewer(10, [] {
    const DrawnNetwork drawn = draw_network(true);
    const Result whole = solve(drawn.cell(), 1e-4);
    const Result split = solve(cell_of(with_last_state_split(drawn), drawn.geometry), 1e-4);
    for (const char* name : {"power", "power_fuel", "state0.amount", "entropy_production"})
      RC_ASSERT(overlap(named(whole, name), named(split, name)));
    const auto [amount, error] = named(split, "twin.amount");
    RC_ASSERT(
        overlap(named(whole, drawn.text.states.back().first + ".amount"), {2 * amount, 2 * error}));
  });
}

TEST(Networks, EvolveToTheirSteadyState) {
  check_fewer(15, [] {
    const Cell cell = draw_network(true).cell();
    const std::vector<Result> frames =
        evolve_through(cell, {}, std::array{3.0, 1e6}, 1e-2, Communicator::self());
    for (const Result& frame : frames) RC_ASSERT(std::abs(named(frame, "total").value - 1) < 1e-4);
    RC_ASSERT(
        overlap(named(frames.back(), "state1.amount"), named(solve(cell, 1e-4), "state1.amount")));
  });
}

// With D = inf, a well-mixed state feeds a slow one only within the zone, which is a cosh there.
TEST(Networks, AZoneInTheBulkHasItsClosedForm) {
  const NetworkText text{
      .states = {{"fast", {Compartment::bulk, "inf"}}, {"slow", {Compartment::bulk, "0.3"}}},
      .reactions = {{"making", {"fast -> slow", "2", "", {{"within", "1.3"}}}},
                    {"decay", {"slow -> fast", "0.5"}}}};
  const Result result = solve_with_profiles(cell_of(text, {0, 2, 5}));
  const double length = std::sqrt(0.3 / 0.5);
  const double fast = named(result, "fast.mean").value;
  const std::vector<double>& z = result.profiles.z;
  const Field& slow = result.profiles.states[1].bulk;
  for (std::size_t i = 0; i < z.size(); ++i) {
    const double inside =
        1 - std::sinh((5 - 1.3) / length) * std::cosh(z[i] / length) / std::sinh(5 / length);
    const double outside =
        std::sinh(1.3 / length) * std::cosh((5 - z[i]) / length) / std::sinh(5 / length);
    ASSERT_THAT(slow.density[i * result.profiles.s.size()],
                RelativelyNear(4 * fast * (z[i] < 1.3 ? inside : outside), 5e-4));
  }
  EXPECT_THAT(named(result, "slow.amount").value, RelativelyNear(4 * 1.3 / (5 + 4 * 1.3), 1e-9));
}

// The motors hold the protein at the tip, and it can leave only at the other end.
TEST(Networks, AreSolvedWhereAZoneTrapsTheProtein) {
  const NetworkText text{
      .states = {{"free", {Compartment::bulk, "5"}},
                 {"walking", {Compartment::filament, "0.01", "0.3"}}},
      .reactions = {{"boarding", {"free <-> walking", "10", "1", {{"beyond", "1.5"}}}}}};
  const Result result = solve(cell_of(text, {0.0125, 1, 2}), 1e-4);
  EXPECT_THAT(named(result, "walking.tip").value, RelativelyNear(0.3 / 0.01, 1e-4));
}

TEST(Networks, HaveTheSensitivityToAZoneThatTwoSolvesGive) {
  const NetworkText text{
      .parameters = {{"width", {"0.9"}}, {"twice", {"2 * width"}}},
      .states = {{"free", {Compartment::bulk, "2"}}, {"bound", {Compartment::membrane, "0.1"}}},
      .reactions = {{"on", {"free -> bound", "0.3", "", {{"within", "twice"}}}},
                    {"off", {"bound -> free", "0.2"}}}};
  const Cell cell = cell_of(text, {0, 1, 2, Shape::rod});
  const int width = cell.network->slot_of("width");
  const auto log_amount = [&](double factor) {
    return std::log(named(solve(cell.with(width, 0.9 * factor)), "bound.amount").value);
  };
  const Result result = SteadyState(cell, 1e-6, Communicator::self(), true).observables();
  const std::vector<int> slots = cell.slots_in_use();
  const Estimate slope =
      result.sensitivities.at(cell.network->observable_named("bound.amount").value())
          .at(std::ranges::find(slots, width) - slots.begin());
  EXPECT_NEAR(slope.value, (log_amount(std::exp(0.01)) - log_amount(std::exp(-0.01))) / 0.02, 1e-4);
}

}  // namespace
}  // namespace filapol::test
