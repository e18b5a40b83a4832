#include "io/input/data_keys.h"

#include <fmt/ranges.h>

#include "io/input/settings.h"
#include "model/admissibility.h"
#include "text/strings.h"

namespace filapol {
namespace {

bool is_numeric(const KeyEntry& entry) {
  return entry.bare_number() || QuantityReader::is_quantity(entry.text_or_empty());
}

bool says(const KeyEntry& entry, std::string_view word) {
  return lower_case(trimmed(entry.text_or_empty())) == word;
}

/// Reads a number, and refuses one outside the range of `meant`.
double read_in_range(const KeyEntry& entry, const Key& meant, QuantityReader& quantities,
                     std::string_view advice = {}) {
  const double value = entry.read_number(meant, quantities);
  const auto objection = find_objection(meant.name, meant.range, value);
  if (!objection) return value;
  if (value == 0 && meant.parameter.empty()) entry.refuse("{} must be above 0.", meant.name);
  entry.refuse("{}{}", objection->message, advice);
}

Bounds read_bounds(const KeyEntry& entry, const Key& meant, QuantityReader& quantities) {
  if (entry.form != KeyEntry::Form::list || entry.items.size() != 2)
    entry.refuse("{0} needs a lower and an upper bound, as in {0} = [0.01, 10].", meant.name);
  const char* const advice =
      meant.range == Range::any_sign ? "" : " Bounds are in plain units, never logarithms.";
  const double low = read_in_range(entry.items[0], meant, quantities, advice);
  const double high = read_in_range(entry.items[1], meant, quantities, advice);
  if (std::isinf(high))
    entry.refuse("{} needs finite bounds. Give a large number in place of inf.", meant.name);
  if (low > high)
    entry.refuse("the bounds of {} are reversed: {:g} lies above {:g}. Put the lower one first.",
                 meant.name, low, high);
  if (high - low <= 1e-6 * std::abs(high))
    entry.refuse("the bounds of {} leave no room. Widen them, or give it a fixed value.",
                 meant.name);
  return {low, high};
}

ColumnName read_column_name(const KeyEntry& entry) {
  if (const auto* heading = entry.value.as<std::string>()) return *heading;
  if (const auto* number = entry.value.as<std::int64_t>()) return *number;
  entry.refuse("{} names a column by its heading in quotes, or by its number from 1.", entry.name);
}

class DataKeysReader {
 public:
  DataKeysReader(const KeyEntry& table, const Network& network, QuantityReader& quantities)
      : network_(network),
        quantities_(quantities),
        entries_(table.known_items(data_key_names)),
        keys_{table.origin} {}

  DataKeys read() {
    keys_.file = require("file", R"(file = "profile.csv")").read_text();
    if (const KeyEntry* name = find("name")) keys_.name = printable(name->read_text());
    read_experiment();
    read_columns();
    keys_.experiment.over_whole_cell = keys_.whole_cell || keys_.normalised;
    const Kind& axis = keys_.experiment.axis();
    keys_.step = number({keys_.step_key(), axis, Range::positive});
    if (const KeyEntry* range = find("range"))
      keys_.range = read_bounds(*range, {"range", axis, Range::any_sign}, quantities_);
    keys_.nuisances = {nuisance({"blur", axis, Range::non_negative}),
                       nuisance({"shift", axis, Range::any_sign}),
                       nuisance({"scale", kind::number, Range::positive}),
                       nuisance({"offset", kind::number, Range::any_sign}),
                       nuisance({"mobile_fraction", kind::number, Range::positive})};
    if (const KeyEntry* parameters = find("parameters")) read_parameters(*parameters);
    for (const auto& [name, entry] : entries_) {
      if (name != "name" && name != "file") keys_.as_toml.emplace(name, entry->as_toml());
    }
    return keys_;
  }

 private:
  [[nodiscard]] const KeyEntry* find(std::string_view name) const {
    return entries_.contains(name) ? entries_.at(name) : nullptr;
  }

  [[nodiscard]] const KeyEntry& require(std::string_view name, std::string_view example) const {
    if (const KeyEntry* entry = find(name)) return *entry;
    refuse_at(keys_.origin, "this data set lacks `{}`. Add it, as in {}.", name, example);
  }

  [[nodiscard]] std::optional<double> number(const Key& meant) const {
    if (const KeyEntry* entry = find(meant.name)) return read_in_range(*entry, meant, quantities_);
    return std::nullopt;
  }

  [[nodiscard]] std::optional<double> count(std::string_view name, double least) const {
    const std::optional<double> value = number({name, kind::number, Range::any_sign});
    if (value && (*value < least || *value > 1e9 || *value != std::round(*value)))
      find(name)->refuse("{} must be a whole number, {} or more.", name, least);
    return value;
  }

  [[nodiscard]] bool flag(std::string_view name) const {
    const KeyEntry* entry = find(name);
    if (entry == nullptr) return false;
    if (const bool* truth = entry->value.as<bool>()) return *truth;
    entry->refuse("{} must be true or false, without quotes.", name);
  }

  [[nodiscard]] std::optional<NuisanceSetting> nuisance(const Key& meant) const {
    const KeyEntry* entry = find(meant.name);
    if (entry == nullptr) return std::nullopt;
    if (says(*entry, "fit")) return NuisanceSetting{{}, {}, entry->origin};
    if (entry->form == KeyEntry::Form::list && meant.kind.name != kind::number.name)
      return NuisanceSetting{{}, read_bounds(*entry, meant, quantities_), entry->origin};
    if (!is_numeric(*entry)) entry->refuse(R"({} must be a number, or "fit".)", meant.name);
    return NuisanceSetting{number(meant), {}, entry->origin};
  }

  void read_experiment() {
    Experiment& experiment = keys_.experiment;
    const KeyEntry& kind = require("kind", R"(kind = "membrane", or "filament" or "recovery")");
    const std::size_t position = find_name(trimmed(kind.read_text()), measured_names);
    if (position == measured_names.size())
      kind.refuse("unknown kind '{}'; {}", excerpt(kind.read_text()),
                  suggestion(kind.read_text(), measured_names));
    experiment.kind = Measured(position);
    const Compartment seen =
        experiment.kind == Measured::filament ? Compartment::filament : Compartment::membrane;
    if (!network_.has(seen))
      kind.refuse(
          R"(kind = "{}" needs a state on the {}, and this network has none. Declare one, or change `kind`.)",
          measured_names.at(position), name_of(seen));
    const char* const of_other_kind =
        experiment.is_scan()
            ? "bleach half interval whole_cell prebleach normalised mobile_fraction"
            : "blur pixel flip";
    for (const auto& [name, entry] : entries_) {
      const bool is_off = entry->bare_number() == 0.0 || entry->as_toml() == "false";
      if (is_listed(name, of_other_kind) && !is_off)
        entry->refuse("`{}` applies only to a {}. Remove it, or change `kind`.", name,
                      experiment.is_scan() ? "recovery" : "scan");
    }
    keys_.flip = flag("flip");
    if (experiment.is_scan()) return;
    const KeyEntry& reach =
        require("bleach", R"(bleach = "2 um", which is how far from the pole the bleach reaches)");
    experiment.bleach =
        read_in_range(reach, {"bleach", kind::length, Range::positive}, quantities_);
    experiment.half = flag("half");
    if (const KeyEntry* entry = find("normalised")) read_normalisation(*entry);
    if (const auto frames = count("prebleach", 0)) keys_.prebleach = std::size_t(*frames);
  }

  void read_normalisation(const KeyEntry& entry) {
    const std::string how =
        fmt::to_string(fmt::join(words_of(lower_case(entry.text_or_empty())), ""));
    if (!is_listed(how, "double fullscale"))
      entry.refuse(
          "normalised must be \"double\" or \"full scale\". For a curve that is only divided by "
          "its level before the bleach, leave it out.");
    keys_.normalised = how == "double" ? Normalised::double_normalised : Normalised::full_scale;
    for (const char* name : {"whole_cell", "background"}) {
      if (find(name) != nullptr)
        entry.refuse("a curve that is normalised already needs no `{}`. Remove one of the two.",
                     name);
    }
  }

  void read_columns() {
    if (const KeyEntry* columns = find("columns")) {
      if (columns->form != KeyEntry::Form::list || columns->items.empty())
        columns->refuse(R"(columns must be a list, such as [1, 2] or ["X", "Y"].)");
      for (const KeyEntry& item : columns->items) keys_.columns.push_back(read_column_name(item));
    }
    if (const KeyEntry* entry = find("background")) keys_.background = read_column_name(*entry);
    if (const KeyEntry* entry = find("whole_cell")) keys_.whole_cell = read_column_name(*entry);
    const KeyEntry* replicates = find("replicates");
    keys_.has_cells_in_columns = replicates != nullptr && says(*replicates, "columns");
    if (replicates == nullptr || keys_.has_cells_in_columns) return;
    if (!is_numeric(*replicates))
      replicates->refuse(R"(replicates must be the number of cells, or "columns".)");
    keys_.replicates = count("replicates", 1);
  }

  void read_parameters(const KeyEntry& table) {
    if (table.form != KeyEntry::Form::table)
      table.refuse("write what differs for this data set as parameters = {{ k_MB = 0.2 }}.");
    for (const KeyEntry& entry : table.items) {
      const Key& key = require_key(network_, entry.name, entry.origin);
      if (entry.form == KeyEntry::Form::list)
        keys_.free.push_back(read_free_entry(entry, network_, quantities_));
      else
        keys_.settings.emplace_back(key.name, entry.read_number(key, quantities_), entry.origin);
    }
  }

  const Network& network_;
  QuantityReader& quantities_;
  std::map<std::string_view, const KeyEntry*> entries_;
  DataKeys keys_;
};

}  // namespace

DataKeys read_data_keys(const KeyEntry& table, const Network& network, QuantityReader& quantities) {
  return DataKeysReader(table, network, quantities).read();
}

FreeKey read_free_entry(const KeyEntry& entry, const Network& network, QuantityReader& quantities) {
  if (find_name(entry.name, nuisance_names) < nuisance_names.size() &&
      find_key(network, entry.name) == nullptr)
    entry.refuse(R"({0} belongs to a data set. Write {0} = "fit" in its [[data]].)", entry.name);
  const Key& key = require_key(network, entry.name, entry.origin);
  const auto [low, high] = read_bounds(entry, key, quantities);
  const double middle = low > 0 ? std::sqrt(low * high) : (low + high) / 2;
  return {{key.name, middle, entry.origin}, {low, high}};
}

}  // namespace filapol
