// Networks of several proteins, with complexes and feedback.

#include "io/input/case_file.h"
#include "model/stability.h"
#include "solver/scheme/residual_jacobian.h"
#include "solver/steady/settling.h"
#include "solver/steady/steady.h"
#include "solver/transient/evolution.h"
#include "support/random_cases.h"
#include "support/random_networks.h"

namespace filapol::test {
namespace {

Cell shipped_with(std::string_view name, std::initializer_list<Setting> changes = {}) {
  return shipped_case(name).specification.with(std::vector(changes)).resolve();
}

/// The largest error of J v against central differences, over the size of the terms in its row.
double error_of_jacobian(const Discretisation& scheme, const State& x, const State& v) {
  constexpr double step = 1e-5;
  const auto residual_at = [&](double distance) {
    State moved = x;
    for (const Index i : x.values.indices()) moved.values[i] += distance * v.values[i];
    return residual(scheme, moved);
  };
  const GhostedVector above = residual_at(step);
  const GhostedVector below = residual_at(-step);
  GhostedVector product(x.values.range());
  GhostedVector sizes = product;
  for_each_jacobian_entry(jacobian_at(scheme, x), 0, [&](Index row, Index column, double value) {
    product[row] += value * v.values[column];
    sizes[row] += std::abs(value * v.values[column]);
  });
  double worst = 0;
  for (const Index i : product.indices())
    worst = std::max(worst, std::abs((above[i] - below[i]) / (2 * step) - product[i]) / sizes[i]);
  return worst;
}

void check_jacobian_of(const Cell& cell) {
  const MeshFamily family(cell);
  const Discretisation scheme(cell, family.mesh(family.unit_size()));
  State x{GhostedVector(scheme.layout().ghosted())};
  State v = x;
  const double fullest = occupancy_per_density(cell) * scheme.scale(cell.crowded);
  const double phase = draw_uniform(0, 6);
  for (const Index i : x.values.indices()) {
    x.values[i] = (0.5 + 0.4 * std::sin(phase + i)) / std::max(1.0, fullest);
    v.values[i] = x.values[i] * std::cos(3.0 * i * i);
  }
  RC_ASSERT(error_of_jacobian(scheme, x, v) < 1e-6);
}

RC_GTEST_PROP(NonlinearNetworks, HaveTheJacobianOfTheirResidual, ()) {
  DrawnNetwork drawn = draw_nonlinear_network(true);
  drawn.geometry.mirror = drawn.geometry.shape == Shape::dish || *rc::gen::arbitrary<bool>();
  check_jacobian_of(drawn.cell());
  Parameters crowded = draw_case(10);
  crowded.copies = draw_logarithmic(1e3, 1e6);
  crowded.capacity = microtubule_capacity;
  check_jacobian_of(crowded);
}

TEST(NonlinearNetworks, ReachTheLawOfMassActionWithoutADrive) {
  check_fewer(5, [] {
    const Result result = solve(draw_nonlinear_network(false).cell());
    RC_ASSERT(result.accuracy->missed.empty());
    const Cell& cell = result.cell;
    for (int n = 0; n < std::ssize(cell.reactions); ++n) {
      double ratio = cell.rate(n, 1) / cell.rate(n, -1);
      for (const auto [species, count] : cell.reactions[n].changes())
        ratio /= std::pow(named(result, cell.network->states[species].name + ".mean").value, count);
      RC_ASSERT(std::abs(ratio - 1) < 1e-9);
    }
    RC_ASSERT(named(result, "power").value == 0);
    RC_ASSERT(std::abs(named(result, "entropy_production").value) < 1e-12);
  });
}

TEST(NonlinearNetworks, KeepEachProteinAndDissipateTheirPower) {
  check_fewer(8, [] {
    const Result result = solve_with_profiles(draw_nonlinear_network(true).cell(), 1e-3);
    RC_ASSERT(result.accuracy->missed.empty());
    const Cell& cell = result.cell;
    for (const auto& [amount, counts] : cell.proteins) {
      double sum = 0;
      for (std::size_t n = 0; const Network::State& state : cell.network->states)
        sum += counts[n++] * named(result, state.name + ".amount").value;
      RC_ASSERT(std::abs(sum / (poles(cell) * amount) - 1) < 1e-9);
    }
    for (int n = 0; n < std::ssize(cell.species); ++n)
      RC_ASSERT(std::ranges::min(field_of(result.profiles, cell.species[n].in, n + 1).density) >=
                0);
    RC_ASSERT(overlap(named(result, "power"), named(result, "entropy_production")));
  });
}

TEST(NonlinearNetworks, GoOverIntoTheirLinearLimitWithFewCopies) {
  check_fewer(10, [] {
    DrawnNetwork drawn = draw_network(true);
    const Result linear = solve(drawn.cell(), 1e-4);
    constexpr double copies = 1e-9;
    drawn.text.proteins["A"].copies = fmt::to_string(copies);
    NetworkText::State dimer = drawn.text.states.at("state0");
    dimer.of = {"A", "A"};
    drawn.text.states["dimer"] = dimer;
    drawn.text.reactions["doubling"] = {"2 state0 <-> dimer", "1", "1"};
    const Result dilute = solve(drawn.cell(), 1e-4);
    for (const char* name : {"power", "state0.amount", "state1.amount", "chord1.flux"}) {
      const auto [value, error] = named(dilute, name);
      RC_ASSERT(overlap(named(linear, name), {value / copies, (error + 1e-7 * value) / copies}));
    }
  });
}

TEST(NonlinearNetworks, ADeclaredCapacityIsThePapersExclusion) {
  const Result built_in = solve(shipped_with("crowded"), 1e-4);
  NetworkText text = Network::paper()->text;
  const Parameters p = *built_in.cell.paper;
  for (const ParameterInfo& parameter : parameters_in_use(p)) {
    if (std::string_view(parameter.name).find('_') != std::string_view::npos)
      text.parameters[parameter.name].formula = fmt::to_string(p.*parameter.member);
  }
  text.proteins["A"].copies = fmt::to_string(p.copies);
  text.states["carried"].capacity = fmt::to_string(p.capacity);
  const auto [value, error] = named(solve(cell_of(text, p), 1e-4), "power");
  EXPECT_TRUE(
      overlap(built_in.observables.at(Observable::power), {value / p.copies, error / p.copies}));
}

/// Wave pinning, with this share of the protein on the membrane at the start.
Cell bistable_cell(const std::string& share) {
  return cell_of({.states = {{"off", {Compartment::bulk, "10"}},
                             {"on",
                              {.in = Compartment::membrane,
                               .D = "0.1",
                               .start = {{"share", share}, {"within", "3"}}}}},
                  .reactions = {{"up", {"off -> on", "0.7 * (0.067 + on^2 / (400 + on^2))"}},
                                {"down", {"on -> off", "1"}}},
                  .proteins = {{"Rho", {"5200"}}}},
                 {0, 1.75, 4, Shape::rod});
}

TEST(NonlinearNetworks, SettleWhereTheirStartLeadsInTime) {
  for (const auto& [share, has_spot] : {std::pair{"0", false}, {"0.3", true}}) {
    const Cell cell = bistable_cell(share);
    const Result steady = solve(cell);
    EXPECT_EQ(named(steady, "on.center").value > 2 * named(steady, "on.far").value, has_spot);
    const Result late = evolve_through(cell, {}, std::array{500.0}, 1e-3, Communicator::self())[0];
    EXPECT_TRUE(overlap(named(steady, "on.center"), named(late, "on.center"))) << share;
  }
}

TEST(NonlinearNetworks, AKnockOutLeavesItsPartnerInTheCytosol) {
  const Result result = solve(shipped_with("tea4_pom1", {{"N_Tea4", 0}}));
  EXPECT_EQ(named(result, "pom1_bound.center").value, 0);
  EXPECT_THAT(named(result, "pom1_free.amount").value, RelativelyNear(5000, 1e-12));
}

// Labels in a dimer that forms and parts at once move as in a state with the mean D and k_off.
TEST(NonlinearNetworks, ABleachFollowsLabelsThroughADimer) {
  const Geometry dish{0, 2, 1};
  NetworkText text{
      .states = {{"free", {Compartment::bulk, "5"}}, {"bound", {Compartment::membrane, "0.1"}}},
      .reactions = {{"binding", {"free <-> bound", "0.2", "0.3"}}}};
  NetworkText lumped = text;
  text.proteins["A"].copies = "1000";
  text.states["dimer"] = {.in = Compartment::membrane, .D = "0.02", .of = {"A", "A"}};
  text.reactions["doubling"] = {"2 bound <-> dimer", "1e4", "4e5"};
  const Cell cell = cell_of(text, dish);
  const Result steady = solve(cell);
  const double single =
      1 / (1 + 2 * named(steady, "dimer.amount").value / named(steady, "bound.amount").value);
  ASSERT_LT(single, 0.6);
  lumped.states["bound"].D = fmt::to_string(std::lerp(0.02, 0.1, single));
  lumped.reactions["binding"].backward = fmt::to_string(0.3 * single);
  const auto recovery = [](const Cell& bleached) {
    return at(evolve_through(bleached, {.kind = Start::Kind::steady, .bleach = 1, .half = true},
                             std::array{2.0}, 1e-4, Communicator::self())[0],
              Observable::recovery);
  };
  EXPECT_NEAR(recovery(cell), recovery(cell_of(lumped, dish)), 2e-4);
}

Cell with_release(const std::string& equation, const std::string& rate) {
  return cell_of({.states = {{"free", {.in = Compartment::bulk, .D = "2", .of = {"A"}}},
                             {"bound", {.in = Compartment::membrane, .D = "0.1", .of = {"A"}}}},
                  .reactions = {{"on", {"free -> bound", "0.5", "", {{"gaussian", "0.5"}}}},
                                {"off", {equation, rate}}},
                  .proteins = {{"A", {"1000"}}}},
                 {0, 2, 2});
}

TEST(Feedback, AStateThatOnlySpeedsItsOwnLossHasNone) {
  const Cell cell = with_release("2 bound -> bound + free", "0.01");
  EXPECT_FALSE(has_feedback(cell));
  EXPECT_TRUE(has_feedback(with_release("bound -> free", "100 / (100 + bound^2)")));
  EXPECT_TRUE(has_feedback(with_release("bound + free -> 2 free", "0.01")));
  const Settling leapt = find_settled_state(cell, nullptr, 1);
  EXPECT_TRUE(leapt.history.empty());
  EXPECT_THAT(leapt.steady.value().membrane.density[0],
              RelativelyNear(settle(cell).steady.value().membrane.density[0], 1e-5));
}

}  // namespace
}  // namespace filapol::test
