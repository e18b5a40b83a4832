#include "io/input/data_entry.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/text.h"
#include "io/input/settings.h"
#include "model/admissibility.h"
#include "model/errors.h"

namespace filapol {
namespace {

constexpr auto data_keys = std::to_array<std::string_view>(
    {"name",  "file",     "kind",       "bleach",          "half",       "columns", "replicates",
     "pixel", "interval", "background", "whole_cell",      "prebleach",  "range",   "blur",
     "shift", "scale",    "offset",     "mobile_fraction", "normalised", "flip",    "parameters"});

bool is_numeric(const toml::node& node) {
  return node.is_number() || QuantityReader::is_quantity(node.value_or(std::string()));
}

/// Checked against the range of what it is meant for.
double read_value(const TomlReader& file, const toml::key& name, const toml::node& node,
                  const Key& meant, std::string_view advice = {}) {
  const double value = file.read_number(name, node, meant);
  if (const auto objection = find_objection(meant.name, meant.range, value)) {
    const bool is_plain_zero = value == 0 && meant.parameter.empty();
    file.refuse(name, is_plain_zero ? fmt::format("{} must be above 0.", meant.name)
                                    : objection->message + std::string(advice));
  }
  return value;
}

Bounds read_bounds(const TomlReader& file, const toml::key& name, const toml::node& node,
                   const Key& meant) {
  const toml::array* pair = node.as_array();
  if (pair == nullptr || pair->size() != 2)
    file.refuse(name, fmt::format("{0} needs a lower and an upper bound, as in {0} = [0.01, 10].",
                                  meant.name));
  const auto read = [&](std::size_t n) {
    return read_value(
        file, name, (*pair)[n], meant,
        meant.range == Range::any_sign ? "" : " Bounds are in plain units, never logarithms.");
  };
  const Bounds bounds{read(0), read(1)};
  if (std::isinf(bounds.high))
    file.refuse(name, fmt::format("{} needs finite bounds. Give a large number in place of inf.",
                                  meant.name));
  if (bounds.low > bounds.high) {
    file.refuse(
        name,
        fmt::format("the bounds of {} are reversed: {:g} lies above {:g}. Put the lower one first.",
                    meant.name, bounds.low, bounds.high));
  }
  if (bounds.high - bounds.low <= 1e-6 * std::abs(bounds.high))
    file.refuse(name,
                fmt::format("the bounds of {} leave no room. Widen them, or give it a fixed value.",
                            meant.name));
  return bounds;
}

class EntryParser {
 public:
  EntryParser(const TomlReader& file, const toml::table& table)
      : file_(file), table_(table), entries_(file.known_entries(table, data_keys)) {}

  DataEntry parse() {
    Recipe& recipe = entry_.recipe;
    recipe.origin = file_.origin(table_.source().begin.line);
    entry_.file = text("file", R"(file = "profile.csv")");
    if (find("name") != nullptr) entry_.data.name = printable(text("name"));
    read_experiment();
    read_columns();
    recipe.experiment.over_whole_cell = recipe.whole_cell || recipe.normalised;
    entry_.data.experiment = recipe.experiment;
    const Kind& axis = recipe.experiment.axis();
    recipe.step = number({recipe.step_key(), axis, Range::positive});
    if (const auto* range = find("range"))
      recipe.range = read_bounds(file_, range->key, range->node, {"range", axis, Range::any_sign});
    entry_.wishes = {wish({"blur", axis, Range::non_negative}),
                     wish({"shift", axis, Range::any_sign}),
                     wish({"scale", kind::number, Range::positive}),
                     wish({"offset", kind::number, Range::any_sign}),
                     wish({"mobile_fraction", kind::number, Range::positive})};
    if (const auto* condition = find("parameters")) read_condition(*condition);
    for (const std::string_view name : data_keys) {
      if (name == "name" || name == "file") continue;
      if (const auto* given = find(name))
        entry_.other_keys.emplace_back(name, toml_value(given->node));
    }
    return entry_;
  }

 private:
  [[nodiscard]] const TomlReader::Entry* find(std::string_view name) const {
    const auto found = entries_.find(name);
    return found == entries_.end() ? nullptr : &found->second;
  }

  [[nodiscard]] const TomlReader::Entry& require(std::string_view name,
                                                 std::string_view example) const {
    if (const auto* found = find(name)) return *found;
    throw InputError(fmt::format("{}: this data set lacks `{}`. Add it, as in {}.",
                                 entry_.recipe.origin, name, example));
  }

  [[nodiscard]] std::string text(std::string_view name, std::string_view example = {}) const {
    const auto& [key, node] = require(name, example);
    return file_.read_string(key, node);
  }

  [[nodiscard]] std::optional<double> number(const Key& meant) const {
    const auto* given = find(meant.name);
    return given != nullptr ? std::optional(read_value(file_, given->key, given->node, meant))
                            : std::nullopt;
  }

  [[nodiscard]] std::optional<double> count(std::string_view name, double least) const {
    const std::optional<double> value = number({name, kind::number, Range::any_sign});
    if (value && (*value < least || *value > 1e9 || *value != std::round(*value)))
      file_.refuse(find(name)->key,
                   fmt::format("{} must be a whole number, {} or more.", name, least));
    return value;
  }

  [[nodiscard]] bool says(std::string_view name, std::string_view word) const {
    return find(name) != nullptr &&
           lower_case(trimmed(find(name)->node.value_or(std::string()))) == word;
  }

  [[nodiscard]] bool flag(std::string_view name) const {
    const auto* given = find(name);
    if (given != nullptr && !given->node.is_boolean())
      file_.refuse(given->key, fmt::format("{} must be true or false, without quotes.", name));
    return given != nullptr && given->node.value_or(false);
  }

  void read_normalisation() {
    const auto& [key, node] = *find("normalised");
    const std::string how =
        fmt::to_string(fmt::join(words_of(lower_case(node.value_or(std::string()))), ""));
    if (!is_listed(how, "double fullscale"))
      file_.refuse(key,
                   "normalised must be \"double\" or \"full scale\". For a curve that is only "
                   "divided by its level before the bleach, leave it out.");
    entry_.recipe.normalised =
        how == "double" ? Normalised::double_normalised : Normalised::full_scale;
    for (const char* name : {"whole_cell", "background"}) {
      if (find(name) != nullptr)
        file_.refuse(
            key,
            fmt::format("a curve that is normalised already needs no `{}`. Remove one of the two.",
                        name));
    }
  }

  void read_experiment() {
    Experiment& experiment = entry_.recipe.experiment;
    const std::string kind = text("kind", R"(kind = "membrane", or "filament" or "recovery")");
    const std::size_t position = find_name(trimmed(kind), measured_names);
    if (position == measured_names.size())
      file_.refuse(find("kind")->key, fmt::format("unknown kind '{}'; {}", excerpt(kind),
                                                  suggestion(kind, measured_names)));
    experiment.kind = Measured(position);
    for (const std::string_view name :
         split(experiment.is_scan()
                   ? "bleach half interval whole_cell prebleach normalised mobile_fraction"
                   : "blur pixel flip",
               ' ')) {
      const auto* given = find(name);
      if (given == nullptr || given->node.value_exact<bool>() == false ||
          given->node.value<double>() == 0.0)
        continue;
      file_.refuse(given->key,
                   fmt::format("`{}` applies only to a {}. Remove it, or change `kind`.", name,
                               experiment.is_scan() ? "recovery" : "scan"));
    }
    entry_.recipe.flip = flag("flip");
    if (experiment.is_scan()) return;
    const auto& [key, reach] =
        require("bleach", R"(bleach = "2 um", which is how far from the pole the bleach reaches)");
    experiment.bleach = read_value(file_, key, reach, {"bleach", kind::length, Range::positive});
    experiment.half = flag("half");
    if (find("normalised") != nullptr) read_normalisation();
    if (const auto frames = count("prebleach", 0)) entry_.recipe.prebleach = std::size_t(*frames);
  }

  [[nodiscard]] ColumnName column(const toml::key& key, const toml::node& node) const {
    if (const auto heading = node.value_exact<std::string>()) return *heading;
    if (const auto number = node.value_exact<std::int64_t>()) return *number;
    file_.refuse(key,
                 fmt::format("{} names a column by its heading in quotes, or by its number from 1.",
                             key.str()));
  }

  void read_columns() {
    Recipe& recipe = entry_.recipe;
    if (const auto* columns = find("columns")) {
      const toml::array* list = columns->node.as_array();
      if (list == nullptr || list->empty())
        file_.refuse(columns->key, R"(columns must be a list, such as [1, 2] or ["X", "Y"].)");
      for (const toml::node& node : *list) recipe.columns.push_back(column(columns->key, node));
    }
    if (const auto* given = find("background")) recipe.background = column(given->key, given->node);
    if (const auto* given = find("whole_cell")) recipe.whole_cell = column(given->key, given->node);
    recipe.has_cells_in_columns = says("replicates", "columns");
    if (recipe.has_cells_in_columns) return;
    if (const auto* given = find("replicates"); given != nullptr && !is_numeric(given->node))
      file_.refuse(given->key, R"(replicates must be the number of cells, or "columns".)");
    recipe.replicates = count("replicates", 1);
  }

  [[nodiscard]] std::optional<Wish> wish(const Key& meant) const {
    const auto* given = find(meant.name);
    if (given == nullptr) return std::nullopt;
    const auto& [key, node] = *given;
    if (says(meant.name, "fit")) return Wish{{}, {}, file_.origin(key)};
    if (node.is_array() && meant.kind.name != kind::number.name)
      return Wish{{}, read_bounds(file_, key, node, meant), file_.origin(key)};
    if (!is_numeric(node))
      file_.refuse(key, fmt::format(R"({} must be a number, or "fit".)", meant.name));
    return Wish{number(meant), {}, file_.origin(key)};
  }

  void read_condition(const TomlReader::Entry& condition) {
    if (!condition.node.is_table())
      file_.refuse(condition.key,
                   "write what differs for this data set as parameters = { k_MB = 0.2 }.");
    for (const auto& [name, node] : TomlReader::in_order(*condition.node.as_table())) {
      const Key& key = require_key(name, file_.origin(name));
      if (node.is_array())
        entry_.data.free.push_back(read_free_key(file_, name, node));
      else
        entry_.data.settings.push_back(
            {key.name, file_.read_number(name, node, key), file_.origin(name)});
    }
  }

  const TomlReader& file_;
  const toml::table& table_;
  TomlReader::Entries entries_;
  DataEntry entry_;
};

}  // namespace

DataEntry read_data_entry(const TomlReader& file, const toml::table& table) {
  return EntryParser(file, table).parse();
}

FreeKey read_free_key(const TomlReader& file, const toml::key& name, const toml::node& node) {
  if (find_name(name.str(), nuisance_names) < nuisance_names.size())
    file.refuse(name,
                fmt::format(R"({0} belongs to a data set. Write {0} = "fit" in its [[data]].)",
                            name.str()));
  const Key& key = require_key(name, file.origin(name));
  const auto [low, high] = read_bounds(file, name, node, key);
  const double middle = low > 0 ? std::sqrt(low * high) : (low + high) / 2;
  return {{key.name, middle, file.origin(name)}, {low, high}};
}

}  // namespace filapol
