// Case files that declare a network.
#include <numbers>

#include <gmock/gmock.h>

#include "io/input/case_file.h"
#include "io/input/formulas.h"
#include "io/input/points_table.h"
#include "io/input/ranges.h"
#include "io/input/settings.h"
#include "support/files.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

class NetworkCase : public testing::Test {
 protected:
  Case read(const std::string& text, const std::vector<Argument>& changes = {}) {
    return completed(read_case(parse_toml(text, "c.toml"), "c", quantities_), changes, quantities_);
  }

  /// `text` starts in line 2.
  Cell cell(const std::string& text, const std::vector<Argument>& changes = {}) {
    return read("base = 'pom1_zone'\n" + text, changes).specification.resolve();
  }

  std::string refused(const std::string& text) {
    return refusal([&] { cell(text); });
  }

  QuantityReader quantities_;
};

TEST_F(NetworkCase, FormulasGetTheirUnitsInMicronsAndSeconds) {
  const FormulaReader reader({.parameters = {{"h", {}}, {"k", {}}, {"Pi", {}}}}, quantities_);
  for (const auto& [typed, plain] : std::initializer_list<std::pair<const char*, const char*>>{
           {"12.5 nm", "0.0125 um"},
           {"6 /min", "0.1 s^-1"},
           {"1/(4 s)", "0.25 s^-1"},
           {"1/4 s", "0.25 s^-1"},
           {"1/4 um/s", "0.25 um s^-1"},
           {"602.214076 /(uM s)", "1 um^3 s^-1"},
           {"1 mM", "602214.076 um^-3"},
           {"1 nmol/L", "0.602214076 um^-3"},
           {"18 k_BT", "18 um^0"},
           {"6×10⁻⁷ cm²/s", "60 um^2 s^-1"},
           {"L − 50nm", "L - 0.05 um"},
           {"1/L", "1/L"},
           {"30 um/min / L", "0.5 um s^-1 / L"},
           {"2 h", "7200 s"},
           {"2 / h", "2 / h"},
           {"k + 864 /d", "k + 0.01 s^-1"},
           {"(R + 2 nm)*3", "(R + 0.002 um)*3"},
           {"k × EXP(−6 kT) · π * Pi", "k * exp(-6) * pi * Pi"},
           {"L² / 2 min", "L^2 / 120 s"},
           {"k2.flux * 1e-3 / 2 ms", "k2.flux * 1e-3 / 0.002 s"}}) {
    EXPECT_EQ(reader.read(typed).text(), plain) << typed;
    EXPECT_EQ(reader.read(plain).text(), plain) << "a written case must read back";
  }
}

TEST_F(NetworkCase, AnEntryReplacesThatOfItsBase) {
  const Cell changed = cell(R"(
    [parameters]
    width = "R / 2 - 75 nm"
    D_B = "2 * pi"
    Concentration = "50 nM"
    [states.Slow]
    IN = "Membrane"
    d = "100 nm^2/ms"
    [reactions]
    release = { equation = "bound ⇌ Slow", forward = "6 /min", backward = "k_off" }
    leaving = { equation = "Slow → free", forward = 2, Zone = { Beyond = "1 um" }, drive = "18 kT" }
  )",
                            {{"R", {std::string("4 * 500 nm")}}});
  ASSERT_EQ(changed.reactions.size(), 3);
  EXPECT_EQ(changed.shape, Shape::rod);
  EXPECT_DOUBLE_EQ(changed.reactions[0].zone.width, 0.925);
  EXPECT_EQ(changed.species[0].D, 2 * std::numbers::pi);
  EXPECT_EQ(changed.species[2].D, 0.1);
  const Reaction& release = changed.reactions[1];
  EXPECT_EQ(std::tuple(release.products.at(0), release.forward, release.backward, release.drive),
            std::tuple(2, 0.1, 0.067, 0));
  EXPECT_EQ(changed.reactions[2].zone.form, Zone::Form::beyond);
  EXPECT_EQ(changed.reactions[2].drive, 18);
  EXPECT_DOUBLE_EQ(changed.copies, 50 * 0.602214076 * std::numbers::pi * 4 * 12);
}

TEST_F(NetworkCase, AWrittenCaseReadsBackExactly) {
  std::vector<Specification> all;
  for (const std::string_view name : shipped_case_names())
    all.push_back(shipped_case(name).specification);
  const std::string own = R"(base = "cycle"
    parameters = { s = "1/3", a = "7 nM", b = 0.1, k_leak = "a * b * s", D_B = inf, concentration = "3 nM" })";
  all.push_back(read(R"(base = "scaffold"
    states.s_carried = { of = "Scaffold", in = "filament", D = 1, capacity = 99, start = { share = 0.1, gaussian = 1 } })")
                    .specification);
  all.push_back(read(own).specification);
  all.push_back(read(own, {{"k_leak", {0.3}}, {"shape", {std::string("rod")}}}).specification);
  for (const Specification& specification : all) {
    const std::string text = format_case("a title", specification);
    const Specification again = read(text).specification;
    EXPECT_EQ(again.resolve(), specification.resolve()) << text;
    for (const Key& key : specification.network().keys)
      EXPECT_EQ(again.network().key(key.name).kind.unit, key.kind.unit) << key.name;
  }
  EXPECT_THAT(format_case("", all.rbegin()[1]),
              AllOf(HasSubstr(R"(k_leak = "a * b * s")"), HasSubstr(R"(D_M = "5 um^2 s^-1")")));
}

TEST_F(NetworkCase, AParameterThatNothingReadsIsPointedOut) {
  const std::string states = "\n[states]\nfree = { in = 'bulk', D = 'D_B' }";
  const auto warned = [&](const std::string& text, const std::vector<Argument>& changes = {}) {
    std::string all;
    for (const auto& [code, message] : read(text, changes).warnings)
      all += fmt::format("{} {}", code, message);
    return all;
  };
  EXPECT_EQ(warned("base = 'baseline'" + states), "");
  EXPECT_THAT(warned("base = 'cycle'\n[parameters]\nk_laek = 1"),
              AllOf(StartsWith("parameter_unused c.toml:3:"), HasSubstr("Did you mean k_leak?")));
  EXPECT_THAT(warned("base = 'baseline'" + states, {{"k_MB", {1.0}}}), HasSubstr("parameter k_MB"));
  EXPECT_THAT(warned("base = 'crowded'" + states), HasSubstr("parameter capacity"));
}

TEST_F(NetworkCase, ARefusalHasItsLineAndItsFix) {
  const std::string reaction = "[reactions]\nx = { forward = 1, equation = ";
  for (const auto& [text, fix] : std::initializer_list<std::pair<std::string, const char*>>{
           {"[parameters]\nk_off = '2 * widht'", "did you mean width?"},
           {"[parameters]\nk_off = '2 um/s'", "must be in 1/s"},
           {"[parameters]\nk_off = '2 kT'", "must be in 1/s"},
           {"[parameters]\nk_off = '2 /s + 1 um'", "adds unlike units"},
           {"[parameters]\nk_off = -1", "is negative"},
           {"[parameters]\nk_off = '2 width'", "A product needs *"},
           {"[parameters]\nk_off = '2 Herz'", "unknown unit 'Herz'"},
           {"[parameters]\nk_off = '0,5 /s'", "has a comma"},
           {"[parameters]\nk_off = '2 * k_off'", "k_off -> k_off"},
           {"[parameters]\nk_off = '" + std::string(99, '(') + "'", "nested more than 64"},
           {"[parameters]\nconcentration = 50", "needs its unit"},
           {"[states]\nx = { in = 'membrane', D = 1 }", "nothing reaches it"},
           {"[states]\nfree = { in = 'blk', D = 1 }", "did you mean bulk?"},
           {"[states]\nfree = { D = 1 }", "lacks `in`"},
           {"[states]\nfree = { in = bulk, D = 1 }", "any text in quotes"},
           {"[states]\nfree = { in = 'bulk', D = 1, of = 'A' }", "Add a table [proteins]"},
           {"[states]\nfree = { in = 'bulk', D = 1, capacity = 9 }", "only states on the filament"},
           {"[proteins]\nA = 5000", "{ copies = 5000 }"},
           {"[proteins]\nA = { concentration = 50 }", "needs its unit"},
           {"[proteins]\nA = { copies = -1 }", "is negative"},
           {reaction + "'2 free -> bound' }", "makes or destroys protein"},
           {reaction + "'free -> bund' }", "did you mean bound?"},
           {reaction + "'free = bound' }", "is not an equation"},
           {reaction + "'2 free -> 2 bound' }", "is not linear"},
           {reaction + "'free -> bound', zone = 2 }", "zone = { within = 2 }"},
           {reaction + "'free -> bound', zone = { beyond = 99 } }", "is empty"},
           {"[observables]\nx = 'bound.centre'", "did you mean bound.center?"}})
    EXPECT_THAT(refused(text), AllOf(StartsWith("c.toml:3: "), HasSubstr(fix))) << text;
  EXPECT_THAT(refusal([&] { read("base = 'baseline'\n[observables]"); }),
              AllOf(StartsWith("c.toml:2: "), HasSubstr(R"(base = "paper")")));
  EXPECT_THAT(refusal([&] { read("[states]\nx = { in = 'bulk', D = 1 }"); }),
              HasSubstr("missing R, L."));
}

TEST_F(NetworkCase, SoHasOneOfSeveralProteins) {
  const std::string state = "[states]\npom1_bound = { in = 'membrane', D = 1, ";
  const std::string reaction = "[reactions]\nx = { equation = ";
  for (const auto& [text, fix] : std::initializer_list<std::pair<std::string, const char*>>{
           {state + "of = 'Pom2' }", "did you mean Pom1?"},
           {state + "of = 'Pom1', start = 0.4 }", "{ share = 0.4, within = 4 }"},
           {state + "of = 'Pom1', start = { share = 0.4, beyond = 99 } }", "is empty"},
           {"[proteins]\nTea1 = { copies = 1 }", R"(Add one with of = "Tea1")"},
           {reaction + "'pom1_free -> tea4_free', forward = 1 }", "0 Tea4 on the left"},
           {reaction + "'pom1_bound -> pom1_free', forward = 'tea4_carried' }", "on both sides"},
           {reaction + "'2 pom1_bound -> 2 pom1_free', forward = '1 /s' }", "um^2/s"}}) {
    EXPECT_THAT(refusal([&, text = text] {
                  return read("base = 'tea4_pom1'\n" + text).specification.resolve();
                }),
                AllOf(StartsWith("c.toml:3: "), HasSubstr(fix)))
        << text;
  }
}

TEST_F(NetworkCase, TheStartSharesOutEachProtein) {
  const Cell started = cell(R"(
    [proteins]
    A = { concentration = "10 nM" }
    [states]
    dimer = { of = ["A", "A"], in = "membrane", D = 1, start = { share = 0.4, within = "2 * R" } }
    [reactions]
    pairing = { equation = "2 bound <-> dimer", forward = 1, backward = 1 }
  )");
  const double amount = 6.02214076 * bulk_volume(started);
  ASSERT_EQ(started.start.size(), 2);
  EXPECT_DOUBLE_EQ(started.start[0].amount, 0.2 * amount);
  EXPECT_EQ(started.start[0].zone.width, 3.5);
  EXPECT_DOUBLE_EQ(started.start[1].amount, 0.6 * amount);
}

TEST_F(NetworkCase, TheLargestNetworkFitsInAFile) {
  std::string text = "[parameters]\nR = 1\nL = 1\n[states]\n";
  for (std::size_t n = 0; n < Network::most_states; ++n)
    text += fmt::format("s{} = {{ in = 'bulk', D = 0.5 }}\n", n);
  text += "[reactions]\n";
  const auto add_reaction = [&](std::size_t n) {
    text += fmt::format(
        "r{} = {{ equation = 's{} <-> s{}', forward = 0.5, backward = 0.5, "
        "drive = 0.0, zone = {{ within = 0.5 }} }}\n",
        n, n % Network::most_states, (n + 1) % Network::most_states);
  };
  for (std::size_t n = 0; n < Network::most_reactions; ++n) add_reaction(n);
  EXPECT_EQ(read(text).specification.network().reactions.size(), Network::most_reactions);
  EXPECT_LT(refusal([&] { read(text + "[observables]\nx = 'nothing'"); }).size(), 400);
  add_reaction(Network::most_reactions);
  EXPECT_THAT(refusal([&] { read(text); }),
              StartsWith("c.toml:1206: a network may have 1000 reactions"));

  std::string deep = "[a";
  for (int n = 0; n < 100'000; ++n) deep += ".a";
  EXPECT_THAT(refusal([&] { read(deep + "]"); }), HasSubstr("too deep a nesting"));
}

TEST_F(NetworkCase, OptionsTakeItsKeysAndObservables) {
  const Case own = read(R"(base = "cycle"
    parameters = { a = 1, b = 1, k_leak = "a * b" }
    observables = { open = "a * power" })");
  const Network& network = own.specification.network();
  const auto observed = [&](const char* name, const char* text) {
    return read_one_observed({std::string(text)}, read_observable(network, name, ""), "",
                             quantities_);
  };
  EXPECT_EQ(observed("power_fuel", "120 kT/min"), 2);
  EXPECT_EQ(observed("Bound.Center", "3e-6 /nm^2"), 3);
  EXPECT_EQ(observed("plain.mean", "1 nM"), 0.602214076);
  EXPECT_EQ(observed("open", "5 nm"), 0.005);
  EXPECT_THAT(refusal([&] { observed("bound.center", "3 /s"); }), HasSubstr("must be in 1/µm²"));
  EXPECT_EQ(
      read_free_key({std::string("0.5:9")}, network.key("k_leak"), own.specification, quantities_)
          .start.value,
      1);

  Warnings warnings;
  const SweepAxis points =
      read_points({{{"k_off (1/min)", {6}}, {"atp (kT)", {12}}, {"a", {}, {"2 nM"}}}}, network,
                  quantities_, warnings);
  EXPECT_THAT(points.values, ElementsAre(0.1, 12, 2 * 0.602214076));

  const auto change = [&](const Network& in, const char* text) {
    const Argument given = split_assignment(text, "--set", "");
    return refusal([&] { read_changes(in, {&given, 1}, quantities_); });
  };
  EXPECT_THAT(change(network, "D_X=1"), HasSubstr("did you mean D_B or D_F or D_M?"));
  EXPECT_THAT(change(network, "k_off=2*a"), HasSubstr("belongs in a case file"));
  EXPECT_THAT(change(network, "k_MB=5 s"), testing::Not(HasSubstr("residence_time")));
  EXPECT_THAT(change(*Network::paper(), "delta=3 kT"), HasSubstr("must be a pure number"));
}

}  // namespace
}  // namespace filapol::test
