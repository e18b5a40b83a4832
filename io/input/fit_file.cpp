#include "io/input/fit_file.h"

#include "io/input/measurement.h"
#include "io/input/settings.h"
#include "text/strings.h"
#include "text/text_file.h"

namespace filapol {
namespace {

std::vector<Setting> starts_of(std::span<const FreeKey> keys, std::vector<Setting> beside = {}) {
  for (const FreeKey& key : keys) beside.push_back(key.start);
  return beside;
}

/// Lets each free key start from its value in the case, if that lies within its bounds.
void start_from_case(const Specification& specification, std::vector<FreeKey>& keys) {
  std::vector<Setting> unset = starts_of(keys);
  std::erase_if(unset, [&](const Setting& s) {
    return gives_value(specification, specification.network().key(s.key));
  });
  const Cell cell = specification.with(unset).resolve();
  for (auto& [start, bounds] : keys) {
    const double value = value_of_key(cell, start.key);
    if (value >= bounds.low && value <= bounds.high) start.value = value;
  }
}

/// The cell with which a data set starts, but with R and L as large as their bounds allow.
Cell largest_cell(const FitProblem& problem, const DataSet& data) {
  Cell cell = problem.base.with(starts_of(problem.free))
                  .with(starts_of(data.free, data.settings))
                  .resolve();
  for (const auto* keys : {&problem.free, &data.free}) {
    for (const auto& [start, bounds] : *keys) {
      if (start.key == "R") cell.R = bounds.high;
      if (cell.network->key(start.key).parameter == "L") cell.L *= bounds.high / start.value;
    }
  }
  return cell;
}

/// Collects a fit, whether it comes from a file or from a program, and writes the fit.toml that
/// repeats it.
class FitReader {
 public:
  FitReader(const Case& problem, QuantityReader& quantities, Warnings& warnings)
      : quantities_(quantities),
        warnings_(warnings),
        fit_toml_(format_case(problem.title, problem.specification)) {
    input_.problem.base = problem.specification;
  }

  void add_free_keys(const KeyEntry& table) {
    std::vector<FreeKey>& free = input_.problem.free;
    fit_toml_ += "\n[fit]\n";
    for (const KeyEntry& entry : table.read_table()) {
      free.push_back(read_free_entry(entry, input_.problem.base.network(), quantities_));
      fit_toml_ += fmt::format("{} = {}\n", free.back().start.key, entry.as_toml());
    }
    start_from_case(input_.problem.base, free);
  }

  /// `advice` says how to mend a path at which there is no file.
  void add_file(const DataKeys& keys, const std::filesystem::path& path, const InputFiles& files,
                std::string_view advice) {
    DataSet data = start_data_set(keys, path);
    if (!files.exists(path))
      refuse_at(keys.origin, "there is no file '{}'. {}", printable(path.string()), advice);
    with_table_text(path, files, warnings_, [&](const std::string& text, const std::string& name) {
      add_curve(data, keys, {text, find_layout(text, name), name, quantities_, warnings_},
                copy_name(path.extension() == ".csv" ? "csv" : "txt"), text);
    });
  }

  void add_table(const DataKeys& keys, const Table& table) {
    DataSet data = start_data_set(keys, keys.file);
    const DataTable cells(table, keys.origin, quantities_, warnings_);
    add_curve(data, keys, cells, keys.file, table_as_csv(table));
  }

  /// The name under which a result's folder keeps the next table.
  [[nodiscard]] std::string copy_name(std::string_view extension) const {
    return fmt::format("data-{}.{}", input_.sources.size() + 1, extension);
  }

  FitInput finish() {
    require_enough_points();
    for (const FreeKey& key : input_.problem.free) require_in_use(key.start);
    input_.files["fit.toml"] = fit_toml_;
    return std::move(input_);
  }

 private:
  /// A data set with its name and parameters, but without its points.
  [[nodiscard]] DataSet start_data_set(const DataKeys& keys,
                                       const std::filesystem::path& path) const {
    const FitProblem& problem = input_.problem;
    DataSet data{.name = keys.name,
                 .experiment = keys.experiment,
                 .settings = keys.settings,
                 .free = keys.free};
    start_from_case(problem.base.with(starts_of(problem.free)).with(data.settings), data.free);
    const Cell cell = largest_cell(problem, data);
    if (!data.experiment.is_scan() && !reaches_membrane(cell, data.experiment.bleach))
      refuse_at(
          keys.origin,
          "this `bleach` hits no membrane. Make it larger than the filament's radius, r = {} um.",
          cell.r);
    const auto is_taken = [&] {
      return std::ranges::count(problem.data, data.name, &DataSet::name) > 0;
    };
    if (is_taken())
      refuse_at(keys.origin, "two data sets are named '{}'. Rename one.", excerpt(data.name));
    if (data.name.empty()) data.name = decode_text(printable(path.stem().string()));
    while (is_taken()) data.name += fmt::format("_{}", problem.data.size() + 1);
    return data;
  }

  void add_curve(DataSet& data, const DataKeys& keys, const DataTable& table,
                 const std::string& copy, std::string text) {
    CurveDraft curve = read_curve(table, keys);
    complete_data_set(data, curve, largest_cell(input_.problem, data));
    std::map<std::string, std::string> written = keys.as_toml;
    written.merge(curve.implied_keys);
    fit_toml_ += fmt::format("\n[[data]]\nname = {}\nfile = {}\n", toml_string(data.name),
                             toml_string(copy));
    for (const std::string_view name : data_key_names) {
      if (const auto found = written.find(std::string(name)); found != written.end())
        fit_toml_ += fmt::format("{} = {}\n", name, found->second);
    }
    const bool is_file = table.origin().is_file;
    table_ends_.push_back(is_file ? table.origin().at(table.line(table.rows() - 1)) : keys.origin);
    input_.files[copy] = std::move(text);
    input_.sources.push_back({keys.file,
                              copy,
                              std::move(written),
                              std::move(curve.measurement),
                              {is_file ? printable(keys.file) : keys.origin, is_file}});
    input_.problem.data.push_back(std::move(data));
  }

  void require_in_use(const Setting& shared) const {
    const Network& network = input_.problem.base.network();
    const auto replaces = [&](const Setting& own) {
      return network.key(own.key).parameter == network.key(shared.key).parameter;
    };
    const auto uses = [&](const DataSet& data) {
      return std::ranges::none_of(starts_of(data.free, data.settings), replaces);
    };
    if (std::ranges::none_of(input_.problem.data, uses))
      refuse_at(shared.origin,
                "every data set replaces {} in its `parameters`. Remove it here, or there.",
                shared.key);
  }

  /// A data set that the model could match exactly would have an estimated noise of zero.
  void require_enough_points() const {
    const FitProblem& problem = input_.problem;
    const auto require_more = [&](std::size_t set, std::size_t points, std::size_t unknowns) {
      if (points > unknowns) return;
      refuse_at(table_ends_[set],
                "there are too few points: {}, for {} free numbers. Give at least {}, or fit fewer "
                "of the parameters, blur, shift, scale and offset.",
                points, unknowns, unknowns + 1);
    };
    std::size_t points = 0;
    std::size_t unknowns = problem.free.size();
    for (std::size_t set = 0; set < problem.data.size(); ++set) {
      const DataSet& data = problem.data[set];
      require_more(set, data.value.size(),
                   data.own_unknowns() + (data.error.empty() ? problem.free.size() : 0));
      if (data.error.empty() && std::ranges::min(data.value) == std::ranges::max(data.value))
        refuse_at(table_ends_[set],
                  "all values are the same, so their noise cannot be estimated. Check `columns`.");
      points += data.value.size();
      unknowns += data.own_unknowns();
    }
    require_more(problem.data.size() - 1, points, unknowns);
  }

  QuantityReader& quantities_;
  Warnings& warnings_;
  std::string fit_toml_;
  FitInput input_;
  std::vector<std::string> table_ends_;  ///< where a message about each table's length points
};

}  // namespace

FitInput load_fit(const Case& problem, QuantityReader& quantities, Warnings& warnings,
                  const InputFiles& files) {
  if (!problem.fit_file)
    throw InputError(
        fmt::format("the case '{}' has nothing to fit. Give a file with the tables [fit] and "
                    "[[data]], as `filapol fit --help` shows.",
                    excerpt(problem.name)));
  const auto& [path, text] = *problem.fit_file;
  const KeyEntry file = parse_toml(text, printable(path.string()));
  const auto find = [&](std::string_view name) {
    return std::ranges::find(file.items, name,
                             [](const KeyEntry& e) { return lower_case(e.name); });
  };
  FitReader reader(problem, quantities, warnings);
  if (const auto fit = find("fit"); fit != file.items.end()) reader.add_free_keys(*fit);
  const auto data = find("data");
  if (data == file.items.end())
    file.refuse(
        "there are no data to fit. Add a table [[data]], with file = \"…\" and kind = "
        "\"membrane\".");
  const bool is_list = data->form == KeyEntry::Form::list && !data->items.empty();
  for (const KeyEntry& entry : is_list ? std::span(data->items) : std::span(&*data, 1)) {
    if (entry.form != KeyEntry::Form::table)
      entry.refuse("each data set is a table. Start it with [[data]] on a line.");
    const DataKeys keys = read_data_keys(entry, problem.specification.network(), quantities);
    reader.add_file(keys, path.parent_path() / keys.file, files,
                    "Give its path from the folder of the fit file.");
  }
  return reader.finish();
}

FitInput read_fit(const Case& problem, std::span<const Argument> free,
                  std::span<const DataArgument> data, QuantityReader& quantities,
                  Warnings& warnings) {
  if (data.empty()) throw InputError("there are no data to fit. Give at least one data set.");
  FitReader reader(problem, quantities, warnings);
  reader.add_free_keys(table_of_arguments(free, "free"));
  for (std::size_t n = 0; n < data.size(); ++n) {
    const std::string origin = fmt::format("data[{}]", n);
    const auto* table = data[n].table.as<Table>();
    const auto* path = data[n].table.as<std::string>();
    if (table == nullptr && path == nullptr)
      refuse_at(origin, "these data are not a table. Give one, or the path of a file.");
    std::vector<Argument> arguments = data[n].keys;
    arguments.push_back({"file", {path != nullptr ? *path : reader.copy_name("csv")}});
    const DataKeys keys = read_data_keys(table_of_arguments(arguments, origin),
                                         problem.specification.network(), quantities);
    path != nullptr ? reader.add_file(keys, *path, {}, "Check its path.")
                    : reader.add_table(keys, *table);
  }
  return reader.finish();
}

}  // namespace filapol
