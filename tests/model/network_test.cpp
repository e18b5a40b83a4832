#include "model/network.h"

#include "model/admissibility.h"
#include "model/errors.h"
#include "model/markov_chain.h"
#include "model/thermodynamics.h"
#include "support/random_cases.h"
#include "support/random_networks.h"

namespace filapol::test {
namespace {

using testing::HasSubstr;

double value_of_formula(std::string_view text) {
  return Formula(text).evaluate(std::span<const double>{});
}

TEST(Formula, FollowsTheUsualPrecedence) {
  EXPECT_EQ(value_of_formula("1 - 2 - 3 * 4 / 8"), -2.5);
  EXPECT_EQ(value_of_formula("-2^2"), -4);
  EXPECT_EQ(value_of_formula("2^3^2"), 512);
  EXPECT_EQ(value_of_formula("2**-1 * (1 + 1)"), 1);
  EXPECT_EQ(value_of_formula("1 / 4 um^2 s^-1"), 0.25);
  EXPECT_DOUBLE_EQ(value_of_formula("sqrt(exp(2 * log(pi)))"), std::numbers::pi);
}

TEST(Formula, RefusesWhatIsNone) {
  for (const std::string& text : {std::string(), std::string("2 k"), std::string("(a"),
                                  std::string("a)"), std::string("sin(a)"), std::string("1e999"),
                                  std::string(100, '(') + "1" + std::string(100, ')')})
    EXPECT_THROW(Formula{text}, InputError) << text;
}

TEST(Formula, PassesErrorsOnWithoutLettingThemCancel) {
  Formula formula("(a - b) / b");
  formula.bind([](const std::string& name) { return name == "a" ? 0 : 1; });
  const std::vector<Estimate> values{{3, 0.3}, {2, 0.1}};
  EXPECT_DOUBLE_EQ(formula.evaluate(std::span(values)).error, (0.3 + 0.1) / 2 + 0.1 / 4);
}

NetworkText triangle(const std::string& closing, const std::string& drive = "") {
  return {.states = {{"a", {Compartment::bulk, "1"}},
                     {"f", {Compartment::filament, "1"}},
                     {"m", {Compartment::membrane, "1"}}},
          .reactions = {{"af", {"a <-> f", "3", "5"}},
                        {"ma", {"m <-> a", "7", "11"}},
                        {"fm", {"f <-> m", "2", closing, {}, drive}}}};
}

constexpr Geometry small_dish{0.1, 1, 1};

TEST(Network, DerivesTheUnitOfEachParameter) {
  NetworkText text = triangle("u * exp(-energy)");
  text.parameters = {{"u", {}}, {"energy", {}}, {"tau", {}}, {"k_on", {}}, {"ATP", {"", "um^-3"}}};
  text.reactions["ma"].forward = "1 / tau + k_on * ATP";
  text.observables = {{"cost", {"power / m.center"}}};
  const Network network(text);
  for (const auto& [name, unit] :
       {std::pair{"u", "um/s"}, {"energy", "1"}, {"tau", "s"}, {"k_on", "um^3/s"}})
    EXPECT_EQ(network.key(name).kind.unit, unit);
  EXPECT_EQ(network.unit_of_observable("cost"), "k_BT µm²/s");

  text.parameters["u"].unit = "s^-1";
  EXPECT_THAT([&] { Network{text}; },
              testing::ThrowsMessage<InputError>(HasSubstr("must be in um/s")));
}

TEST(Network, ABalancedRateGivesItsCycleTheDrive) {
  const Cell cell = cell_of(triangle("balanced", "4"), small_dish);
  EXPECT_DOUBLE_EQ(cell.reactions[2].backward, 2.0 * 3 * 7 / (5 * 11) * std::exp(-4));
  ASSERT_EQ(cell.cycles.size(), 1);
  EXPECT_EQ(cell.cycles[0].affinity, 4);
  EXPECT_EQ(names_of(cell.cycles[0], *cell.network), "fm, ma, af");
  EXPECT_THAT(fuel_warnings(cell), testing::IsEmpty());
}

TEST(Network, WarnsOfFuelThatNobodyHasDeclared) {
  const Cell cell = cell_of(triangle("1"), small_dish);
  EXPECT_DOUBLE_EQ(cell.cycles.at(0).affinity, std::log(2.0 * 3 * 7 / (5 * 11)));
  EXPECT_THAT(fuel_warnings(cell).at(0).message, HasSubstr("fm, ma, af"));
}

TEST(Network, RefusesABalanceThatTheRatesDoNotFix) {
  NetworkText text = triangle("1");
  text.reactions["again"] = {"a <-> m", "1", "balanced"};
  EXPECT_THAT(find_objection(cell_of(text, small_dish)).value().message, HasSubstr("contradict"));

  // A cycle elsewhere says nothing of that free energy.
  text.states["b"] = {Compartment::bulk, "1"};
  text.reactions["again"].equation = "a <-> b";
  EXPECT_THAT(find_objection(cell_of(text, small_dish)).value().message, HasSubstr("no chain"));
  text.reactions["ab"] = {"a <-> b", "1", "2"};
  EXPECT_FALSE(find_objection(cell_of(text, small_dish)));
}

RC_GTEST_PROP(Network, InEquilibriumItsMarkovChainHasBoltzmannsAmounts, ()) {
  const Cell cell = draw_network(false).cell();
  const std::vector<double> amounts = lumped_amounts(cell);
  const std::vector<double> densities = balanced_densities(cell);
  const auto ratio = [&](int n) {
    return amounts[n] / (densities[n] * size_of(cell.species[n].in, cell));
  };
  for (int n = 1; n < std::ssize(amounts); ++n)
    RC_ASSERT(std::abs(ratio(n) / ratio(0) - 1) < 1e-12);
  RC_ASSERT(total_drive(cell) == 0);
}

}  // namespace
}  // namespace filapol::test
