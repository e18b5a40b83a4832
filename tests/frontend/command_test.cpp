// Texts from the program and values from the library lead to the same request.
#include "frontend/command.h"

#include "support/files.h"
#include "support/random_cases.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

Value text(const char* words) { return {std::string(words)}; }
Value list(std::initializer_list<Value> items) { return {Value::List(items)}; }

template <class Request>
Request read(std::string_view name, const std::vector<Argument>& arguments) {
  QuantityReader quantities;
  Input input{quantities};
  filapol::Command command(name);
  command.set_case(shipped_case("baseline"), input);
  command.set_options(arguments, input);
  return std::get<Request>(command.request);
}

TEST(Options, AreTheSameAsTextAndAsValues) {
  const std::vector<Argument> typed{{"vary", text("L=500nm,2um")},
                                    {"scan", text("membrane=1,-1,0")},
                                    {"target", text("power=2 k_BT/s")},
                                    {"adjust", text("u_BF=10:5000")},
                                    {"threads", text("3")}};
  const std::vector<Argument> passed{{"threads", {3.0}},
                                     {"adjust.u_BF", list({{10.0}, {std::int64_t(5000)}})},
                                     {"target.power", {2.0}},
                                     {"scan.membrane", list({{1.0}, {-1.0}, {0.0}})},
                                     {"vary.L", list({text("500 nm"), {2.0}})}};
  for (const auto& arguments : {typed, passed}) {
    const auto request = read<SweepRequest>("sweep", arguments);
    EXPECT_THAT(request.axes.at(0).values, ElementsAre(0.5, 2));
    EXPECT_THAT(request.scans.membrane, ElementsAre(1, -1, 0));
    EXPECT_EQ(request.target.value().value, 2);
    EXPECT_EQ(request.target->adjusted, "u_BF");
    EXPECT_EQ(request.target->within.high, 5000);
    EXPECT_EQ(request.threads, 3);
  }
  EXPECT_THAT(filapol::Command("sweep").as_words(passed),
              ElementsAre("--threads", "3", "--adjust", "u_BF=10:5000", "--target", "power=2",
                          "--scan", "membrane=1,-1,0", "--vary", "L=500 nm,2"));
}

TEST(Options, KeepEveryBitOfANumber) {
  const double third = 1.0 / 3;
  EXPECT_THAT(read<EvolveRequest>("evolve", {{"times", list({{5e-324}, {third}})}}).times,
              ElementsAre(5e-324, third));
}

// Earlier releases recorded it so, and --resume compares it.
TEST(Options, ATargetIsStatedAsItWasTyped) {
  const auto request = read<SolveRequest>(
      "solve", {{"target", text("polarization = 012")}, {"adjust", text("u_BF")}});
  EXPECT_EQ(request.target.value().stated, "polarization = 012");
  EXPECT_EQ(request.target->value, 12);
}

TEST(Options, AMessageNamesTheArgumentAndTheIndex) {
  const auto why = [](const char* name, const Argument& argument) {
    return refusal([&] {
      QuantityReader quantities;
      Input input{quantities};
      filapol::Command(name).set_options({&argument, 1}, input);
    });
  };
  EXPECT_THAT(why("sweep", {"vary.L", list({{1.0}, {2.0}, text("3 s")})}),
              AllOf(HasSubstr("--vary L, index 2"), HasSubstr("wrong dimension")));
  EXPECT_THAT(why("sweep", {"vary.r", list({{5.0}, {10.0}, text("20 nm")})}),
              AllOf(HasSubstr("--vary r, index 2"), HasSubstr("only the last value has a unit")));
  EXPECT_THAT(why("solve", {"sensitivity", list({{true}})}), HasSubstr("either true or false"));
  EXPECT_THAT(why("evolve", {"times", list({{1.0}, {true}})}), HasSubstr("--times, index 1"));
  EXPECT_THAT(why("optimize", {"at_most.power", list({{1.0}, {infinity}})}),
              HasSubstr("--at-most power, index 1"));
  EXPECT_THAT(why("sweep", {"vary.concentration", list({{50.0}})}), HasSubstr("needs its unit"));
  EXPECT_THAT(why("solve", {"mesh", list({{8.0}, {2.5}})}), HasSubstr("--mesh, index 1"));
  EXPECT_THAT(why("solve", {"tolerance", list({{1e-3}, {1e-4}})}), HasSubstr("given twice"));
  EXPECT_THAT(why("solve", {"tolerance.flux", {1e-3}}), HasSubstr("takes no key"));
}

}  // namespace
}  // namespace filapol::test
