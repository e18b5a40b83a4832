#include "io/input/fit_file.h"

#include <algorithm>

#include <fmt/format.h>

#include "io/base/text.h"
#include "io/input/case_text.h"
#include "io/input/data_entry.h"
#include "model/errors.h"

namespace filapol {
namespace {

std::vector<Setting> starts_of(std::span<const FreeKey> keys, std::vector<Setting> beside = {}) {
  for (const FreeKey& key : keys) beside.push_back(key.start);
  return beside;
}

/// Each starts from the value that the case gives it, if that lies within its bounds.
void start_from_case(const Specification& specification, std::vector<FreeKey>& keys) {
  std::vector<Setting> unset = starts_of(keys);
  std::erase_if(unset,
                [&](const Setting& s) { return specification.sets(key_named(s.key).parameter); });
  const Parameters p = specification.with(unset).resolve();
  for (auto& [start, bounds] : keys) {
    const double value = value_of_key(p, start.key);
    if (value >= bounds.low && value <= bounds.high) start.value = value;
  }
}

/// The cell of a data set at the start, grown as far as the bounds let it.
Parameters largest_cell(const FitProblem& problem, const DataSet& data) {
  Parameters p = problem.base.with(starts_of(problem.free))
                     .with(starts_of(data.free, data.settings))
                     .resolve();
  for (const auto* keys : {&problem.free, &data.free}) {
    for (const auto& [start, bounds] : *keys) {
      if (start.key == "R") p.R = bounds.high;
      if (key_named(start.key).parameter == "L") p.L *= bounds.high / start.value;
    }
  }
  return p;
}

class FitParser {
 public:
  FitParser(const Case& problem, QuantityReader& quantities, Warnings& warnings,
            const InputFiles& files)
      : case_(problem),
        file_(problem.fit_file->text, printable(problem.fit_file->path.string()), quantities,
              problem.fit_file->origins),
        warnings_(warnings),
        files_(files) {}

  FitInput parse() {
    FitProblem& problem = input_.problem;
    problem.base = case_.specification;
    repeat_ = format_case(case_.title, problem.base);
    const auto entry_named = [&](std::string_view name) -> std::optional<TomlReader::Entry> {
      for (const auto& [key, node] : file_.document()) {
        if (lower_case(key.str()) == name) return TomlReader::Entry{key, node};
      }
      return std::nullopt;
    };
    if (const auto fit = entry_named("fit")) read_free_keys(file_.read_table(fit->key, fit->node));
    const auto data = entry_named("data");
    if (!data) {
      throw InputError(
          fmt::format("{}: there are no data to fit. Add a table [[data]], with file = \"…\" and "
                      "kind = \"membrane\".",
                      file_.origin(1)));
    }
    if (const toml::array* list = data->node.as_array(); list != nullptr && !list->empty()) {
      for (const toml::node& node : *list) add_data(data->key, node);
    } else {
      add_data(data->key, data->node);
    }
    require_enough_points();
    for (const FreeKey& key : problem.free) require_in_use(key.start);
    input_.files["fit.toml"] = repeat_;
    return input_;
  }

 private:
  void read_free_keys(const toml::table& table) {
    repeat_ += "\n[fit]\n";
    for (const auto& [key, node] : TomlReader::in_order(table)) {
      repeat_ += fmt::format(
          "{} = {}\n", input_.problem.free.emplace_back(read_free_key(file_, key, node)).start.key,
          toml_value(node));
    }
    start_from_case(input_.problem.base, input_.problem.free);
  }

  void add_data(const toml::key& key, const toml::node& node) {
    if (!node.is_table())
      file_.refuse(key, "each data set is a table. Start it with [[data]] on a line.");
    FitProblem& problem = input_.problem;
    DataEntry entry = read_data_entry(file_, *node.as_table());
    DataSet& data = entry.data;
    start_from_case(problem.base.with(starts_of(problem.free)).with(data.settings), data.free);
    const Parameters cell = largest_cell(problem, data);
    if (!data.experiment.is_scan() && !reaches_membrane(cell, data.experiment.bleach)) {
      throw InputError(
          fmt::format("{}: this `bleach` hits no membrane. Make it larger than the filament's "
                      "radius, r = {} um.",
                      entry.recipe.origin, cell.r));
    }
    const std::filesystem::path path = case_.fit_file->path.parent_path() / entry.file;
    const auto& tables = case_.fit_file->tables;
    if (!tables.contains(entry.file) && !files_.exists(path)) {
      throw InputError(
          fmt::format("{}: there is no file '{}'. Give its path from the folder of the fit file.",
                      entry.recipe.origin, printable(path.string())));
    }
    choose_name(data, path, entry.recipe.origin);
    FitInput::Source source{entry.file, fmt::format("data-{}.{}", problem.data.size() + 1,
                                                    path.extension() == ".csv" ? "csv" : "txt")};
    const auto read = [&](const std::string& text, const std::string& name) {
      const DataTable table(text, name, file_.quantities(), warnings_);
      source.measurement = read_measurement(table, entry.recipe, file_.quantities());
      complete_data_set(data, source.measurement, entry.wishes, cell, table.body());
      last_rows_.push_back(table.body().origin(table.rows().back().line));
      input_.files[source.copy] = text;
    };
    tables.contains(entry.file) ? read(tables.at(entry.file), entry.file)
                                : with_table_text(path, files_, warnings_, read);
    repeat_ += fmt::format("\n[[data]]\nname = {}\nfile = {}\n", toml_string(data.name),
                           toml_string(source.copy));
    for (const auto& [name, value] : entry.other_keys)
      repeat_ += fmt::format("{} = {}\n", name, value);
    source.keys = {entry.other_keys.begin(), entry.other_keys.end()};
    problem.data.push_back(std::move(data));
    input_.sources.push_back(std::move(source));
  }

  void choose_name(DataSet& data, const std::filesystem::path& path,
                   std::string_view origin) const {
    const std::vector<DataSet>& earlier = input_.problem.data;
    const auto is_taken = [&] {
      return std::ranges::count(earlier, data.name, &DataSet::name) > 0;
    };
    if (is_taken())
      throw InputError(
          fmt::format("{}: two data sets are named '{}'. Rename one.", origin, excerpt(data.name)));
    if (!data.name.empty()) return;
    for (data.name = printable(path.stem().string()); is_taken();)
      data.name += fmt::format("_{}", earlier.size() + 1);
  }

  void require_in_use(const Setting& shared) const {
    const auto replaces = [&](const Setting& own) {
      return key_named(own.key).parameter == key_named(shared.key).parameter;
    };
    const auto uses = [&](const DataSet& data) {
      return std::ranges::none_of(starts_of(data.free, data.settings), replaces);
    };
    if (std::ranges::any_of(input_.problem.data, uses)) return;
    throw InputError(
        fmt::format("{}: every data set replaces {} in its `parameters`. Remove it here, or there.",
                    shared.origin, shared.key));
  }

  /// A data set that could be matched exactly would have an estimated noise of zero.
  void require_enough_points() const {
    const FitProblem& problem = input_.problem;
    std::size_t points = 0;
    std::size_t unknowns = problem.free.size();
    for (std::size_t set = 0; set < problem.data.size(); ++set) {
      const DataSet& data = problem.data[set];
      const std::size_t needed =
          data.own_unknowns() + (data.error.empty() ? problem.free.size() : 0);
      if (data.value.size() <= needed) refuse_as_too_few(set, data.value.size(), needed);
      if (data.error.empty() && std::ranges::min(data.value) == std::ranges::max(data.value))
        throw InputError(
            last_rows_[set] +
            ": all values are the same, so their noise cannot be estimated. Check `columns`.");
      points += data.value.size();
      unknowns += data.own_unknowns();
    }
    if (points <= unknowns) refuse_as_too_few(problem.data.size() - 1, points, unknowns);
  }

  [[noreturn]] void refuse_as_too_few(std::size_t set, std::size_t points,
                                      std::size_t unknowns) const {
    throw InputError(
        fmt::format("{}: there are too few points: {}, for {} free numbers. Give at least {}, or "
                    "fit fewer of the parameters, blur, shift, scale and offset.",
                    last_rows_[set], points, unknowns, unknowns + 1));
  }

  const Case& case_;
  TomlReader file_;
  Warnings& warnings_;
  const InputFiles& files_;
  FitInput input_;
  std::string repeat_;                  ///< the text of fit.toml
  std::vector<std::string> last_rows_;  ///< the origin of each table's
};

}  // namespace

FitInput load_fit(const Case& problem, QuantityReader& quantities, Warnings& warnings,
                  const InputFiles& files) {
  if (problem.fit_file) return FitParser(problem, quantities, warnings, files).parse();
  throw InputError(
      fmt::format("the case '{}' has nothing to fit. Give a file with the tables [fit] and "
                  "[[data]], as `filapol fit --help` shows.",
                  excerpt(problem.name)));
}

}  // namespace filapol
