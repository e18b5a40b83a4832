#include "io/input/fit_file.h"

#include <numeric>

#include <fmt/ranges.h>

#include "io/input/fit_checks.h"
#include "io/input/measurement.h"
#include "io/input/settings.h"
#include "io/input/shared_nuisances.h"
#include "model/labels.h"
#include "text/digits.h"
#include "text/strings.h"
#include "text/text_file.h"

namespace filapol {
namespace {

namespace fs = std::filesystem;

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

/// The base with the shared keys at their starts, and then those of a condition.
Specification start_of(const FitProblem& problem, std::optional<std::size_t> condition = {}) {
  Specification shared = problem.base.with(starts_of(problem.free));
  if (!condition) return shared;
  return shared.with(
      starts_of(problem.conditions[*condition].free, problem.conditions[*condition].settings));
}

/// The cell with which a data set starts, but with R and L as large as their bounds allow.
Cell largest_cell(const FitProblem& problem, const DataKeys& keys) {
  const Condition& own = keys.parameters;
  Cell cell = start_of(problem, keys.condition).with(starts_of(own.free, own.settings)).resolve();
  const auto enlarge = [&](std::span<const FreeKey> free) {
    for (const auto& [start, bounds] : free) {
      if (start.key == "R") cell.R = bounds.high;
      if (cell.network->key(start.key).parameter == "L") cell.L *= bounds.high / start.value;
    }
  };
  enlarge(problem.free);
  if (keys.condition) enlarge(problem.conditions[*keys.condition].free);
  enlarge(own.free);
  return cell;
}

/// Makes a data set one of several files. Its errors become weights, under which a dim cell counts
/// as much as a bright one.
void make_replicate(DataSet& data, const std::string& label) {
  data.label = label;
  for (Replicate& cell : data.cells) cell.name = label + ", " + cell.name;
  if (data.cells.empty()) data.cells = {{label, data.value, data.error}};
  const auto [least, most] = std::ranges::minmax(data.value);
  const Adjustment& offset = data[Nuisance::offset];
  const double height = most - (offset.bounds ? least : std::min(least, offset.value));
  data.error.resize(data.value.size(), 1);
  const double typical =
      std::sqrt(std::inner_product(data.error.begin(), data.error.end(), data.error.begin(), 0.0) /
                double(data.error.size()));
  for (double& error : data.error) error *= 0.05 * height / typical;
  data.error_freedom = INFINITY;
}

bool is_pattern(std::string_view file) { return file.find_first_of("*?[") != std::string::npos; }

/// The stem of a file. For a pattern, what its stem spells out, or else its folder.
std::string usual_name_for(const fs::path& file) {
  std::string name = file.stem().string();
  if (is_pattern(name)) name = name.substr(0, name.find_first_of("*?["));
  if (name != file.stem()) name.erase(name.find_last_not_of("-_ .") + 1);
  if (name.empty() && !is_pattern(file.parent_path().string()))
    name = file.parent_path().filename();
  return name.empty() ? "cells" : decode_text(printable(name));
}

/// Collects a fit, whether it comes from a file or from a program, and writes the fit.toml that
/// repeats it. The keys must come before the data.
class FitReader {
 public:
  FitReader(const Case& problem, QuantityReader& quantities, Warnings& warnings)
      : quantities_(quantities),
        warnings_(warnings),
        fit_toml_(format_case(problem.title, problem.specification)) {
    problem_.base = problem.specification;
  }

  void add_free_keys(const KeyEntry& table) {
    fit_toml_ += "\n[fit]\n";
    for (const KeyEntry& entry : table.read_table()) {
      problem_.free.push_back(read_free_entry(entry, network(), quantities_));
      fit_toml_ += fmt::format("{} = {}\n", problem_.free.back().start.key, entry.as_toml());
    }
    start_from_case(problem_.base, problem_.free);
  }

  void add_assumed(const KeyEntry& table) {
    fit_toml_ += "\n[assumed]\n";
    for (const KeyEntry& entry : table.read_table()) {
      const Key& key = require_key(network(), entry.name, entry.origin);
      const double factor = entry.bare_number().value_or(NAN);
      if (!(factor > 1 && factor <= 1e6))
        entry.refuse(
            "give the factor to within which {0} is known, above 1, as in {0} = 10, or 1.1 for "
            "about "
            "10%. Its value belongs under [parameters].",
            key.name);
      if (std::ranges::count(problem_.free, key.name,
                             [](const FreeKey& k) { return k.start.key; }) > 0)
        entry.refuse("{} is both fitted and assumed. Keep one of the two.", key.name);
      const double median = value_of_key(start_of(problem_).resolve(), key.name);
      if (!std::isnormal(median))
        entry.refuse("the case has {} = {}, which no factor can change. Give it another value.",
                     key.name, format_number(median));
      problem_.assumed.push_back(Assumption::about({key.name, median, entry.origin}, factor));
      fit_toml_ += fmt::format("{} = {}\n", key.name, entry.as_toml());
    }
    std::vector<Setting> shared = starts_of(problem_.free);
    for (const Assumption& assumed : problem_.assumed) shared.push_back(assumed.key.start);
    std::ignore = problem_.base.with(shared);  // which refuses two keys for one parameter
  }

  void add_conditions(const KeyEntry& table) {
    for (const KeyEntry& entry : table.read_table()) {
      if (entry.form != KeyEntry::Form::table || trimmed(entry.name).empty())
        entry.refuse("each condition is a table with a name, such as [conditions.wild_type].");
      Condition& condition =
          problem_.conditions.emplace_back(read_condition(entry, network(), quantities_));
      start_from_case(start_of(problem_).with(condition.settings), condition.free);
      std::ignore =
          start_of(problem_, problem_.conditions.size() - 1).resolve();  // which checks it
      fit_toml_ += fmt::format("\n[conditions.{}]\n", toml_string(condition.name));
      for (const KeyEntry& item : entry.items)
        fit_toml_ += fmt::format("{} = {}\n", trimmed(item.name), item.as_toml());
    }
  }

  [[nodiscard]] DataKeys read_keys(const KeyEntry& table) const {
    DataKeys keys = read_data_keys(table, problem_, quantities_);
    start_from_case(start_of(problem_, keys.condition).with(keys.parameters.settings),
                    keys.parameters.free);
    return keys;
  }

  /// `advice` says how to mend a path at which there is no file.
  void add_files(const DataKeys& keys, const fs::path& folder, const InputFiles& files,
                 std::string_view advice) {
    std::vector<fs::path> paths;
    for (const std::string& file : keys.files) {
      const bool is_there = files.exists(folder / file);
      const std::vector<fs::path> found = is_there           ? std::vector{folder / file}
                                          : is_pattern(file) ? files.matching(folder, file)
                                                             : std::vector<fs::path>{};
      if (found.empty())
        refuse_at(keys.origin, "there is no file '{}'. {}", printable((folder / file).string()),
                  advice);
      paths.insert(paths.end(), found.begin(), found.end());
    }
    std::vector<std::string> stems;
    for (const fs::path& path : paths) {
      if (std::ranges::count(paths, path) > 1)
        refuse_at(keys.origin, "'{}' is named twice. Keep one.", printable(path.string()));
      const bool is_shared = std::ranges::count(paths, path.stem(), &fs::path::stem) > 1;
      const fs::path stem = is_shared ? path.parent_path().filename() / path.stem() : path.stem();
      stems.push_back(decode_text(printable(stem.string())));
    }
    start_entry(keys,
                paths.size() > 1 && keys.files.size() > 1 ? "cells" : usual_name_for(keys.files[0]),
                stems);
    for (const fs::path& path : paths) {
      with_table_text(
          path, files, warnings_, [&](const std::string& text, const std::string& name) {
            const std::string as_named =
                keys.files.size() == 1 && !is_pattern(keys.files[0])
                    ? keys.files[0]
                    : path.lexically_proximate(folder.empty() ? "." : folder).string();
            add_table(keys, {text, find_layout(text, name), name, quantities_, warnings_}, as_named,
                      copy_name(path.extension() == ".csv" ? "csv" : "txt"), text);
          });
    }
    finish_entry();
  }

  void add_tables(const DataKeys& keys, std::span<const Table* const> tables) {
    start_entry(keys, usual_name_for(keys.files[0]), std::vector<std::string>(tables.size()));
    for (std::size_t n = 0; const Table* table : tables) {
      const std::string origin =
          tables.size() > 1 ? fmt::format("{}, cell {}", keys.origin, n++) : keys.origin;
      const DataTable cells(*table, origin, quantities_, warnings_);
      add_table(keys, cells, copy_name("csv"), copy_name("csv"), table_as_csv(*table));
    }
    finish_entry();
  }

  /// The name under which a result's folder keeps the next table.
  [[nodiscard]] std::string copy_name(std::string_view extension) const {
    return fmt::format("data-{}.{}", input_.sources.size() + 1, extension);
  }

  FitInput finish() {
    share_nuisances(problem_, keys_);
    require_enough_points(problem_, table_ends_);
    require_keys_in_use(problem_, keys_, warnings_);
    input_.files["fit.toml"] = fit_toml_;
    return std::move(input_);
  }

 private:
  /// The [[data]] that is being read.
  struct Entry {
    DataSet first;  ///< without its points
    Cell cell;
    std::vector<std::string> labels, copies;
    std::map<std::string, std::string> keys;  ///< in TOML, with all that its copies need
  };

  [[nodiscard]] const Network& network() const { return problem_.base.network(); }

  /// `stems` has an entry for each file. If they do not tell the files apart, those are numbered.
  void start_entry(const DataKeys& keys, const std::string& usual_name,
                   std::vector<std::string> stems) {
    constexpr std::size_t most_files = 500;
    if (stems.size() > most_files)
      refuse_at(keys.origin, "this data set has {} files, and at most {} can be fitted.",
                stems.size(), most_files);
    if (!keys.labels.empty() && keys.labels.size() != stems.size())
      refuse_at(keys.origin, "there are {} for {}. Give one for each.",
                counted(keys.labels.size(), "label"), counted(stems.size(), "file"));
    if (!keys.labels.empty()) std::ranges::transform(keys.labels, stems.begin(), printable);
    const bool are_alike = std::ranges::any_of(stems, [&](const std::string& stem) {
      return stem.empty() || std::ranges::count(stems, stem) > 1;
    });
    for (std::size_t n = 0; are_alike && n < stems.size(); ++n)
      stems[n] = fmt::format("{} {}", stems[n].empty() ? "cell" : stems[n], n + 1);
    entry_ = {{.name = keys.name,
               .experiment = keys.experiment,
               .settings = keys.parameters.settings,
               .free = keys.parameters.free,
               .condition = keys.condition},
              largest_cell(problem_, keys),
              std::move(stems)};
    if (keys.experiment.has_bleach() && !reaches_membrane(entry_.cell, keys.experiment.bleach))
      refuse_at(
          keys.origin,
          "this `bleach` hits no membrane. Make it larger than the filament's radius, r = {} um.",
          entry_.cell.r);
    if (const auto fault = why_labels_are_unclear(entry_.cell.observing(keys.experiment.protein));
        fault && keys.experiment.has_bleach())
      refuse_at(keys.origin, "{}", *fault);
    std::string& name = entry_.first.name;
    const auto is_taken = [&] {
      return std::ranges::count(problem_.data, name, &DataSet::name) > 0;
    };
    if (is_taken())
      refuse_at(keys.origin, "two data sets are named '{}'. Rename one.", excerpt(name));
    if (name.empty()) name = usual_name;
    if (is_taken() && keys.condition) name += " of " + problem_.conditions[*keys.condition].name;
    while (is_taken()) name += fmt::format("_{}", problem_.entries().size() + 1);
  }

  void add_table(const DataKeys& keys, const DataTable& table, const std::string& file,
                 const std::string& copy, std::string text) {
    DataSet data = entry_.first;
    CurveDraft curve =
        (data.experiment.kind == Measured::kymograph ? read_kymograph : read_curve)(table, keys);
    complete_data_set(data, curve, entry_.cell);
    if (entry_.labels.size() > 1) make_replicate(data, entry_.labels[entry_.copies.size()]);
    if (!entry_.copies.empty()) {
      data.settings.clear();
      data.free.clear();
    }
    entry_.copies.push_back(copy);
    std::map<std::string, std::string> written = keys.as_toml;
    written.merge(curve.implied_keys);
    const std::string step = keys.step_key();
    if (entry_.copies.size() > 1 && written.contains(step) != entry_.keys.contains(step))
      refuse_at(keys.origin,
                "the positions of only some of these cells count up by one. If all are in µm or s, "
                "say so in the heading of each, as in \"x (um)\". If not, give them alike.");
    entry_.keys.insert(written.begin(), written.end());
    const bool is_file = table.origin().is_file;
    const std::string origin = is_file ? printable(file) : table.origin().name;
    table_ends_.push_back(is_file ? table.origin().at(table.line(table.rows() - 1)) : origin);
    input_.files[copy] = std::move(text);
    input_.sources.push_back(
        {file, copy, std::move(written), std::move(curve.measurement), {origin, is_file}});
    problem_.data.push_back(std::move(data));
    keys_.push_back(keys);
  }

  void finish_entry() {
    const auto as_list = [](std::vector<std::string> texts) {
      std::ranges::transform(texts, texts.begin(), toml_string);
      return fmt::format("[{}]", fmt::join(texts, ", "));
    };
    fit_toml_ += fmt::format("\n[[data]]\nname = {}\n", toml_string(entry_.first.name));
    fit_toml_ += entry_.copies.size() == 1
                     ? fmt::format("file = {}\n", toml_string(entry_.copies[0]))
                     : fmt::format("file = {}\nlabels = {}\n", as_list(entry_.copies),
                                   as_list(entry_.labels));
    const std::map<std::string, std::string>& written = entry_.keys;
    for (const std::string_view name : data_key_names) {
      if (const auto found = written.find(std::string(name)); found != written.end())
        fit_toml_ += fmt::format("{} = {}\n", name, found->second);
    }
  }

  QuantityReader& quantities_;
  Warnings& warnings_;
  std::string fit_toml_;
  FitInput input_;
  FitProblem& problem_ = input_.problem;
  Entry entry_;
  // For each data set.
  std::vector<DataKeys> keys_;
  std::vector<std::string> table_ends_;
};

/// The table of that name, in any letter case, or null.
const KeyEntry* find_table(const KeyEntry& file, std::string_view name) {
  const auto found =
      std::ranges::find(file.items, name, [](const KeyEntry& e) { return lower_case(e.name); });
  return found == file.items.end() ? nullptr : &*found;
}

/// The name of a condition may hold dots, as "0.5 mM" does, whereas that of a key does not. An
/// empty list stands for a condition without keys.
KeyEntry tables_of_arguments(std::span<const Argument> arguments) {
  constexpr std::string_view prefix = "conditions.";
  std::vector<Argument> others;
  Named<std::vector<Argument>> conditions;
  for (const auto& [name, value] : arguments) {
    const auto* list = value.as<Value::List>();
    const std::string rest = name.starts_with(prefix) ? name.substr(prefix.size()) : "";
    if (const std::size_t dot = rest.rfind('.'); !rest.empty() && list != nullptr && list->empty())
      conditions[rest];
    else if (dot != std::string::npos)
      conditions[rest.substr(0, dot)].push_back({rest.substr(dot + 1), value});
    else
      others.push_back({name, value});
  }
  KeyEntry tables = table_of_arguments(others, "");
  KeyEntry& all =
      tables.items.emplace_back(KeyEntry{"conditions", "conditions", KeyEntry::Form::table});
  for (const auto& [name, keys] : conditions)
    all.items.emplace_back(table_of_arguments(keys, "conditions." + excerpt(name))).name = name;
  return tables;
}

void add_further_keys(FitReader& reader, const KeyEntry& tables) {
  if (const KeyEntry* assumed = find_table(tables, "assumed")) reader.add_assumed(*assumed);
  if (const KeyEntry* conditions = find_table(tables, "conditions"))
    reader.add_conditions(*conditions);
}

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
  FitReader reader(problem, quantities, warnings);
  if (const KeyEntry* fit = find_table(file, "fit")) reader.add_free_keys(*fit);
  add_further_keys(reader, file);
  const KeyEntry* data = find_table(file, "data");
  if (data == nullptr)
    file.refuse(
        "there are no data to fit. Add a table [[data]], with file = \"…\" and kind = "
        "\"membrane\".");
  const bool is_list = data->form == KeyEntry::Form::list && !data->items.empty();
  for (const KeyEntry& entry : is_list ? std::span(data->items) : std::span(data, 1)) {
    if (entry.form != KeyEntry::Form::table)
      entry.refuse("each data set is a table. Start it with [[data]] on a line.");
    reader.add_files(reader.read_keys(entry), path.parent_path(), files,
                     "Give its path from the folder of the fit file.");
  }
  return reader.finish();
}

FitInput reload_fit(const std::map<std::string, std::string>& files, QuantityReader& quantities) {
  const std::string name = "fit.toml";
  if (!files.contains(name))
    throw InputError("this fit lacks the copies of its data. Run it again.");
  Case problem = read_case(parse_toml(files.at(name), name), "fit", quantities);
  problem.fit_file = {name, files.at(name)};
  Warnings known_already;
  return load_fit(problem, quantities, known_already, InputFiles(files));
}

FitInput read_fit(const Case& problem, std::span<const Argument> free,
                  std::span<const Argument> more, std::span<const DataArgument> data,
                  QuantityReader& quantities, Warnings& warnings) {
  if (data.empty()) throw InputError("there are no data to fit. Give at least one data set.");
  FitReader reader(problem, quantities, warnings);
  reader.add_free_keys(table_of_arguments(free, "free"));
  add_further_keys(reader, tables_of_arguments(more));
  for (std::size_t n = 0; n < data.size(); ++n) {
    const std::string origin = fmt::format("data[{}]", n);
    const Value& given = data[n].table;
    const auto* list = given.as<Value::List>();
    const std::span items = list != nullptr ? std::span(*list) : std::span(&given, 1);
    std::vector<const Table*> tables;
    for (const Value& item : items) {
      if (const auto* table = item.as<Table>()) tables.push_back(table);
    }
    const auto is_path = [](const Value& item) { return item.as<std::string>() != nullptr; };
    if (items.empty() || (tables.size() < items.size() && !std::ranges::all_of(items, is_path)))
      refuse_at(origin, "these data are not a table. Give one, or the path of a file.");
    std::vector<Argument> arguments = data[n].keys;
    arguments.push_back({"file", tables.empty() ? given : Value{reader.copy_name("csv")}});
    const DataKeys keys = reader.read_keys(table_of_arguments(arguments, origin));
    tables.empty() ? reader.add_files(keys, {}, {}, "Check its path.")
                   : reader.add_tables(keys, tables);
  }
  return reader.finish();
}

}  // namespace filapol
