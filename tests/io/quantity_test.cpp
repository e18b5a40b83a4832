#include "io/quantity.h"

#include "support/files.h"
#include "support/random_cases.h"

namespace filapol::test {
namespace {

TEST(Quantity, ReadsWhatPeopleTypeAndPaste) {
  struct Example {
    const char* text;
    Kind kind;
    double value;
  };
  QuantityReader reader;
  for (const auto& [text, kind, value] :
       std::initializer_list<Example>{{"12.5 nm", kind::length, 0.0125},
                                      {"12.5nm", kind::length, 0.0125},
                                      {" +10 ", kind::length, 10},
                                      {"10\u00A0\u03BCm", kind::length, 10},
                                      {"10 microns", kind::length, 10},
                                      {"60 µm²/s", kind::diffusivity, 60},
                                      {"60 um2 s-1", kind::diffusivity, 60},
                                      {"60 µm²·s⁻¹", kind::diffusivity, 60},
                                      {"6e-7 cm^2/s", kind::diffusivity, 60},
                                      {"6E\u221211 m^2/s", kind::diffusivity, 60},
                                      {"∞", kind::diffusivity, infinity},
                                      {"Infinity", kind::diffusivity, infinity},
                                      {"0.5 /s", kind::rate, 0.5},
                                      {"0.5/s", kind::rate, 0.5},
                                      {"0.5 1/s", kind::rate, 0.5},
                                      {"0.5 s^-1", kind::rate, 0.5},
                                      {"30 /min", kind::rate, 0.5},
                                      {"0.5 Hz", kind::rate, 0.5},
                                      {"3 um/min", kind::velocity, 0.05},
                                      {"\u2212500 nm/sec", kind::velocity, -0.5}}) {
    EXPECT_EQ(reader.read(text, kind), value) << text;
  }
}

TEST(Quantity, RefusesWhatItCouldMisread) {
  QuantityReader reader;
  for (const auto& [text, reason] :
       std::initializer_list<std::pair<const char*, const char*>>{{"1,000", "comma"},
                                                                  {"0,5 /s", "comma"},
                                                                  {"10 000", "not a number"},
                                                                  {"1/2", "not a number"},
                                                                  {"1.2.3", "not a number"},
                                                                  {"5 - 3", "not a number"},
                                                                  {"", "not a number"},
                                                                  {"fast", "not a number"},
                                                                  {"+-1", "not a number"},
                                                                  {"2 s", "wrong dimension"},
                                                                  {"2 um/s", "wrong dimension"},
                                                                  {"2 /blink", "unknown unit"},
                                                                  {"1e999", "beyond the range"}}) {
    EXPECT_THAT(refusal([&, text = text] { std::ignore = reader.read(text, kind::rate); }),
                testing::HasSubstr(reason))
        << text;
  }
}

}  // namespace
}  // namespace filapol::test
