// Fits whose bounds and tables come from a program.
#include "io/fit_fixture.h"

namespace filapol::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::ElementsAreArray;
using testing::HasSubstr;
using testing::StartsWith;

using Numbers = std::vector<double>;

Table unnamed(std::initializer_list<Numbers> columns) {
  Table table;
  for (const Numbers& numbers : columns) table.columns.push_back({.numbers = numbers});
  return table;
}

Value word(const char* text) { return {std::string(text)}; }

std::vector<Argument> scan_keys(std::vector<Argument> more = {}) {
  more.push_back({"kind", word("membrane")});
  return more;
}

std::vector<Argument> recovery_keys(std::vector<Argument> more = {}) {
  more.insert(more.end(), {{"kind", word("recovery")}, {"bleach", {2.0}}});
  return more;
}

class DataArray : public FitFixture {
 protected:
  FitInput read(const Value& table, const std::vector<Argument>& keys = scan_keys()) {
    warnings_.clear();
    const std::array free{Argument{"D_M", {Value::List{{0.01}, {1.0}}}}};
    const std::array data{DataArgument{table, keys}};
    return read_fit(shipped_case("pom1"), free, {}, data, quantities_, warnings_);
  }

  /// The curve, which must come without a warning, and which the copy of the fit must give too.
  DataSet curve(const Table& table, const std::vector<Argument>& keys = scan_keys()) {
    const FitInput input = read({table}, keys);
    EXPECT_EQ(warned(), "");
    for (const auto& [name, text] : input.files) folder_.write(name, text);
    const FitInput again = load_text(input.files.at("fit.toml"));
    EXPECT_EQ(again.files, input.files);
    const auto points = [](const DataSet& d) { return std::tuple(d.position, d.value, d.error); };
    EXPECT_EQ(points(again.problem.data[0]), points(input.problem.data[0]));
    return input.problem.data[0];
  }

  std::string refusal_of(const Value& table, const std::vector<Argument>& keys = scan_keys()) {
    return refusal([&] { read(table, keys); });
  }
};

TEST_F(DataArray, PositionsMayComeInAnyOrder) {
  Numbers x{0, 1, 2, 3, 4, 5};
  do {
    Numbers y = x;
    for (double& value : y) value = 9 - value;
    const DataSet found = curve(unnamed({x, y}));
    ASSERT_THAT(found.position, ElementsAre(0, 1, 2, 3, 4, 5));
    ASSERT_THAT(found.value, ElementsAre(9, 8, 7, 6, 5, 4));
  } while (std::ranges::next_permutation(std::span(x).subspan(1)).found);
  const Numbers shuffled{2, 0, 3, 1, 4};
  const Numbers y{3, 5, 2, 4, 1};
  EXPECT_THAT(curve(unnamed({{4, 3, 2.5, 1, 0}, y})).value, ElementsAre(1, 4, 2, 5, 3));
  EXPECT_THAT(curve(unnamed({shuffled, y}), scan_keys({{"pixel", {0.5}}})).position,
              ElementsAre(0, 0.5, 1, 1.5, 2));
  EXPECT_THAT(
      curve(unnamed({shuffled, y, {5, 7, 4, 6, 3}}), scan_keys({{"replicates", word("columns")}}))
          .value,
      ElementsAre(6, 5, 4, 3, 2));
}

TEST_F(DataArray, AThirdColumnIsTheErrorWhateverItsSize) {
  const Numbers errors{0.1, 0.1, 40, 0.1, 0.1};
  EXPECT_THAT(curve(unnamed({{0, 1, 2, 3, 4}, {5, 4, 3, 2, 1}, errors})).error,
              ElementsAreArray(errors));
  const Numbers times{0, 1, 2, 3, 4, 5, 6, 7};
  const Numbers raw{100, 101, 20, 25, 29, 32, 34, 35};
  for (const double error : {0.5, 10.0})
    EXPECT_EQ(curve(unnamed({times, raw, Numbers(8, error)}), recovery_keys()).before, 2);
}

TEST_F(DataArray, GapsKeepTheirPlaces) {
  EXPECT_THAT(curve(unnamed({{NAN, 0.5, 1, 2, 3}, {NAN, 4, NAN, 2, 1}})).position,
              ElementsAre(0.5, 2, 3));
  EXPECT_THAT(
      curve(unnamed({{NAN, 0.1, NAN, 0.2, 0.3}}), recovery_keys({{"interval", {2.0}}})).position,
      ElementsAre(2, 6, 8));
}

TEST_F(DataArray, UnitsAndTitlesAreReadAsInAFile) {
  const Table::Column y{"y", {7, 5.5, 2}};
  for (const Table& table :
       {Table{{{"x (nm)", {0, 500, 1500}}, y}}, Table{{{"x", {0, 500, 1500}, {}, "nm"}, y}},
        Table{{{"x", {}, {"0 nm", " 500 nm", "1.5 um"}}, y}},
        Table{{{"x", {}, {"0", "0,5", "1,5"}}, y}},
        Table{{{"x", {0, 500, 1500}}, {"unit", {}, {"nm", "", ""}}, y}},
        Table{{{"x", {}, {"nm", "0", "500", "1500"}}, {"y", {NAN, 7, 5.5, 2}}}},
        Table{{{"Monday", {}, {"x_nm", "0", "500", "1500"}},
               {"Unnamed: 1", {}, {"y", "7", "5.5", "2"}}}}}) {
    const DataSet found = curve(table);
    EXPECT_THAT(found.position, ElementsAre(0, 0.5, 1.5));
    EXPECT_THAT(found.value, ElementsAre(7, 5.5, 2));
  }
}

TEST_F(DataArray, ItsCopyHasOnlyTheKeysThatAFileNeeds) {
  const FitInput plain = read(
      {unnamed({{0, 0.5, 2}, {3, 2, 1}})},
      scan_keys({{"parameters.k_MB", word("4 /min")}, {"columns", {Value::List{{1.0}, {2.0}}}}}));
  EXPECT_EQ(plain.files.at("data-1.csv"), "0.0,3.0\n0.5,2\n2,1\n");
  EXPECT_THAT(plain.files.at("fit.toml"), testing::EndsWith(R"(
[fit]
D_M = [0.01, 1]

[[data]]
name = "data-1"
file = "data-1.csv"
kind = "membrane"
columns = [1, 2]
parameters = { k_MB = "4 /min" }
)"));
  EXPECT_EQ(read({unnamed({{0, 0.5, 2}, {3, 2, 1}})}).sources[0].keys.size(), 1);
  EXPECT_EQ(read({unnamed({{0, 1, 2}, {3, 2, 1}})}).sources[0].keys.at("pixel"), R"("1 um")");
}

TEST_F(DataArray, AMessageNamesTheArgumentAndTheIndex) {
  const Numbers x{0, 1, 2, 3};
  const Numbers y{4, 3, 2, 1};
  for (const auto& [table, message] : std::initializer_list<std::pair<Table, const char*>>{
           {unnamed({x, y, {1, 1, 0, 1}}), "data[0], index 2: the error in column 3 is 0"},
           {unnamed({x, {4, INFINITY, 2, 1}}),
            R"(data[0], index 1: in column 2, "inf" is too large)"},
           {unnamed({{90, 0, 1, 2}, y}), "data[0], index 0: the position 90"},
           {unnamed({x, {1, 2}}), "data[0]: column 2 has 2 rows"},
           {unnamed({{}, {}}), "data[0]: this table has no rows"},
           {unnamed({{0, 2}, {2, 1}}), "data[0]: there are too few points"},
           {unnamed({x, y, y, y}), "data[0]: more columns hold numbers"},
           {{}, "data[0]: the table has no columns"},
           {{{{"x", x}, {"y", {}, {"4", "3", "2", "oops"}}}},
            R"(data[0], index 3: in 'y', "oops")"},
           {{{{"x", x}, {"y", y}, {"variance", y}}},
            "data[0]: 'variance' does not look like an error"},
           {{{{"x (pixels)", x}, {"y", y}}}, "data[0]: 'x (pixels)' counts pixels"},
           {{{{"Unnamed: 0", x}, {"y", y}}}, "data[0]: 'Unnamed: 0' counts up by one"}})
    EXPECT_THAT(refusal_of({table}), StartsWith(message));
  // Cells without positions are no shuffled positions.
  EXPECT_THAT(refusal_of({unnamed({{5, 3, 6.5, 2, 7}, {5, 2, 6, 3, 7}})},
                         scan_keys({{"replicates", word("columns")}})),
              StartsWith("data[0]: column 1 goes up and down"));
  const FitInput input = read({unnamed({{2, 0, 1, 2}, y})});
  EXPECT_THAT(warned(), HasSubstr("data[0], index 3: this row has the same position as index 0."));
  EXPECT_EQ(input.sources[0].origin(0), "data[0], index 1");
  EXPECT_EQ(input.sources[0].table.rows({0, 2, 3}), "indexes 0, 2 and 3");
}

TEST_F(DataArray, KeysAndPathsAreCheckedAsInAFile) {
  const Value table{unnamed({{0, 0.5, 2}, {3, 2, 1}})};
  for (const auto& [key, reason] : std::initializer_list<std::pair<Argument, const char*>>{
           {{"blurr", {1.0}}, "did you mean blur"},
           {{"blur", table}, R"(a number, or "fit")"},
           {{"kind", word("filament")}, "kind is given twice"},
           {{"parameters.D_M", {true}}, "must be one number"},
           {{"columns", {Value::List{{1.0}, {3.0}}}}, "the table has no column 3"}})
    EXPECT_THAT(refusal_of(table, scan_keys({key})),
                AllOf(StartsWith("data[0]: "), HasSubstr(reason)));
  EXPECT_THAT(refusal_of({3.0}), StartsWith("data[0]: these data are not a table"));
  EXPECT_THAT(refusal_of(word("nowhere.csv")), StartsWith("data[0]: there is no file"));
  EXPECT_THAT(refusal([&] { read_fit(shipped_case("pom1"), {}, {}, {}, quantities_, warnings_); }),
              HasSubstr("no data to fit"));
  folder_.write("t.csv", "x,y\n2,1\n0,3\n0.5,2\n");
  EXPECT_THAT(read({(folder_ / "t.csv").string()}).sources[0].origin(0),
              testing::EndsWith("t.csv:3"));
}

}  // namespace
}  // namespace filapol::test
