#include "io/input/quantity.h"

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
                                      {"5.0d-1", kind::rate, 0.5},
                                      {"1D+02 nm", kind::length, 0.1},
                                      {"864 d-1", kind::rate, 0.01},
                                      {"2d", kind::time, 172800},
                                      {"60 µm²s⁻¹", kind::diffusivity, 60},
                                      {"60 um2s-1", kind::diffusivity, 60},
                                      {"6×10⁻⁷ cm²/s", kind::diffusivity, 60},
                                      {"6 x 10^-7 cm**2 s^(-1)", kind::diffusivity, 60},
                                      {"2 µms⁻¹", kind::velocity, 2},
                                      {"3 Microns per Minute", kind::velocity, 0.05},
                                      {"2 [1/s]", kind::rate, 2},
                                      {"2 per s", kind::rate, 2},
                                      {"2 ms-1", kind::rate, 2000},
                                      {"2 kHz", kind::rate, 2000},
                                      {"1/(30 s)", kind::rate, 1.0 / 30},
                                      {"1/30", kind::rate, 1.0 / 30},
                                      {"1/30s", kind::rate, 1.0 / 30},
                                      {"(30 s)⁻¹", kind::rate, 1.0 / 30},
                                      {"1/2 min", kind::time, 30},
                                      {"60/2 /min", kind::rate, 0.5},
                                      {"13/(8 nm)", kind::line_density, 1625},
                                      {"1625 sites per µm", kind::line_density, 1625},
                                      {"1e5 molecules", kind::number, 1e5},
                                      {"10⁵ copies/cell", kind::number, 1e5},
                                      {"1 100", kind::velocity, 1100},
                                      {"1\u202F100\u202F000.5", kind::number, 1100000.5},
                                      {"1'100 nm", kind::length, 1.1},
                                      {"125 Å", kind::length, 0.0125},
                                      {"0.05 µM", kind::concentration, 50},
                                      {"50 nmol/L", kind::concentration, 50},
                                      {"0.602214076 /um^3", kind::concentration, 1},
                                      {"120 /µm/nM/min", kind::landing_rate, 2},
                                      {"2000 (µM·µm·s)⁻¹", kind::landing_rate, 2},
                                      {"\u2212500 nm/sec", kind::velocity, -0.5}}) {
    EXPECT_EQ(reader.read(text, kind), value) << text;
  }
}

TEST(Quantity, RefusesWhatItCouldMisread) {
  QuantityReader reader;
  for (const auto& [text, reason] :
       std::initializer_list<std::pair<const char*, const char*>>{{"1,000", "comma"},
                                                                  {"0,5 /s", "comma"},
                                                                  {"10 00", "not a number"},
                                                                  {"0 100", "not a number"},
                                                                  {"1000 000", "not a number"},
                                                                  {"1 1/2", "not a number"},
                                                                  {"1/2/2024", "unknown unit"},
                                                                  {"1/0", "divides by zero"},
                                                                  {"0.5 cps", "unknown unit"},
                                                                  {"30 rpm", "unknown unit"},
                                                                  {"3 rad/s", "unknown unit"},
                                                                  {"3 Bq", "unknown unit"},
                                                                  {"3 pi/s", "unknown unit"},
                                                                  {"3 /Ms", "unknown unit"},
                                                                  {"3 s^-1.5", "unknown unit"},
                                                                  {"3 s-1 2", "unknown unit"},
                                                                  {"3 mol/s", "wrong dimension"},
                                                                  {"30 s", "write \"1/(30 s)\""},
                                                                  {"1.2.3", "not a number"},
                                                                  {"5 - 3", "not a number"},
                                                                  {"", "not a number"},
                                                                  {"fast", "not a number"},
                                                                  {"+-1", "not a number"},
                                                                  {"2 s", "wrong dimension"},
                                                                  {"1/2 s/um", "wrong dimension"},
                                                                  {"2 um/s", "wrong dimension"},
                                                                  {"2 /blink", "unknown unit"},
                                                                  {"1e999", "beyond the range"}}) {
    EXPECT_THAT(refusal([&, text = text] { std::ignore = reader.read(text, kind::rate); }),
                testing::HasSubstr(reason))
        << text;
  }
}

TEST(Quantity, ACountIsDecimalAndNeverWraps) {
  constexpr auto most = std::numeric_limits<std::uint64_t>::max();
  for (const auto& [text, count] :
       std::initializer_list<std::pair<const char*, std::uint64_t>>{{"010", 10},
                                                                    {"09", 9},
                                                                    {"+7", 7},
                                                                    {"1e3", 1000},
                                                                    {"1 000", 1000},
                                                                    {"0x10", 16},
                                                                    {"18446744073709551615", most}})
    EXPECT_EQ(read_whole_number(text, 0, most), count) << text;
  for (const char* text : {"18446744073709551616", "1e19", "-1", "2.5", "", "3 s", "nan", "0x"})
    EXPECT_THAT(refusal([&] { read_whole_number(text, 0, most); }),
                testing::HasSubstr("whole number"))
        << text;
}

}  // namespace
}  // namespace filapol::test
