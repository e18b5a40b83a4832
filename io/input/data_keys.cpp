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

/// One text, or a list of them.
std::vector<std::string> texts_of(const KeyEntry& entry) {
  if (entry.form != KeyEntry::Form::list) return {entry.read_text()};
  if (entry.items.empty()) entry.refuse("the list `{}` is empty. Name at least one.", entry.name);
  std::vector<std::string> texts;
  for (const KeyEntry& item : entry.items) texts.push_back(item.read_text());
  return texts;
}

struct KeysOfKinds {
  std::string_view keys, kinds, in_words;
};

constexpr auto keys_of_some_kinds = std::to_array<KeysOfKinds>({
    {"bleach half interval whole_cell prebleach normalised mobile_fraction", "recovery kymograph",
     "a recovery or a kymograph"},
    {"blur pixel flip", "membrane filament kymograph", "a scan or a kymograph"},
    {"cytosol", "membrane kymograph", "a scan of the membrane or a kymograph"},
    {"transpose depth bleach_time", "kymograph", "a kymograph"},
    {"replicates", "membrane filament recovery",
     R"(a curve, whereas a kymograph takes a file for each cell, as in file = "cells/*.txt")"},
});

class DataKeysReader {
 public:
  DataKeysReader(const KeyEntry& table, const FitProblem& problem, QuantityReader& quantities)
      : problem_(problem),
        quantities_(quantities),
        entries_(table.known_items(data_key_names)),
        keys_{table.origin} {}

  DataKeys read() {
    keys_.files = texts_of(require("file", R"(file = "profile.csv")"));
    if (const KeyEntry* labels = find("labels")) keys_.labels = texts_of(*labels);
    if (const KeyEntry* condition = find("condition")) keys_.condition = find_condition(*condition);
    if (const KeyEntry* name = find("name")) keys_.name = printable(name->read_text());
    read_experiment();
    read_columns();
    keys_.experiment.over_whole_cell = keys_.whole_cell || keys_.normalised > Normalised::single;
    const Kind& axis = keys_.experiment.axis();
    keys_.step = number({keys_.step_key(), axis, Range::positive});
    if (const KeyEntry* range = find("range"))
      keys_.range = read_bounds(*range, {"range", axis, Range::any_sign}, quantities_);
    keys_.nuisances = {{nuisance({"blur", axis, Range::non_negative}),
                        nuisance({"shift", axis, Range::any_sign}),
                        nuisance({"scale", kind::number, Range::positive}),
                        nuisance({"offset", kind::number, Range::any_sign}),
                        nuisance({"mobile_fraction", kind::number, Range::positive}),
                        nuisance({"cytosol", kind::length, Range::non_negative}),
                        nuisance({"depth", kind::number, Range::positive})}};
    require_possible_light();
    if (const KeyEntry* parameters = find("parameters")) {
      if (parameters->form != KeyEntry::Form::table)
        parameters->refuse(
            "write what differs for this data set as parameters = {{ k_MB = 0.2 }}.");
      keys_.parameters = read_condition(*parameters, network_, quantities_);
    }
    for (const auto& [name, entry] : entries_) {
      if (!is_listed(name, "name file labels")) keys_.as_toml.emplace(name, entry->as_toml());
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
    if (is_numeric(*entry)) return NuisanceSetting{number(meant), {}, entry->origin};
    if (entry->text_or_empty().empty())
      entry->refuse(R"({} must be a number, or "fit", or the name of a data set.)", meant.name);
    return NuisanceSetting{{}, {}, entry->origin, printable(entry->text_or_empty())};
  }

  void require_possible_light() const {
    const auto& cytosol = keys_[Nuisance::cytosol];
    if (cytosol && cytosol->value != 0.0 && !network_.has(Compartment::bulk))
      refuse_at(cytosol->origin, "`cytosol` needs a state in the bulk, and this network has none.");
    if (const auto& depth = keys_[Nuisance::depth]; depth && depth->value > 1)
      refuse_at(depth->origin, "`depth` is the share that the bleach hides, and so at most 1.");
  }

  [[nodiscard]] std::size_t find_condition(const KeyEntry& entry) const {
    std::vector<std::string_view> names;
    for (const Condition& condition : problem_.conditions) names.push_back(condition.name);
    const std::string name = printable(entry.read_text());
    if (const std::size_t found = find_name(name, names); found < names.size()) return found;
    if (names.empty())
      entry.refuse("no condition is declared. Add a table [conditions.{}], even an empty one.",
                   toml_string(excerpt(name)));
    entry.refuse("unknown condition '{}'; {}", excerpt(name), suggestion(name, names));
  }

  void read_experiment() {
    Experiment& experiment = keys_.experiment;
    const KeyEntry& kind =
        require("kind", R"(kind = "membrane", or "filament", "recovery" or "kymograph")");
    const std::size_t position = find_name(trimmed(kind.read_text()), measured_names);
    if (position == measured_names.size())
      kind.refuse("unknown kind '{}'; {}", excerpt(kind.read_text()),
                  suggestion(kind.read_text(), measured_names));
    experiment.kind = Measured(position);
    const Compartment seen = experiment.place();
    if (!network_.has(seen))
      kind.refuse(
          R"(kind = "{}" needs a state on the {}, and this network has none. Declare one, or change `kind`.)",
          measured_names.at(position), name_of(seen));
    read_observed_protein(kind);
    for (const auto& [name, entry] : entries_) {
      const bool is_off = entry->bare_number() == 0.0 || entry->as_toml() == "false";
      for (const auto& [keys, kinds, in_words] : keys_of_some_kinds) {
        if (is_listed(name, keys) && !is_listed(measured_names.at(position), kinds) && !is_off)
          entry->refuse("`{}` applies only to {}. Remove it, or change `kind`.", name, in_words);
      }
    }
    keys_.flip = flag("flip");
    if (!experiment.has_bleach()) return;
    if (experiment.kind == Measured::kymograph) {
      keys_.transpose = flag("transpose");
      keys_.interval = number({"interval", kind::time, Range::positive});
      keys_.bleach_time = number({"bleach_time", kind::time, Range::any_sign});
    }
    const KeyEntry& reach =
        require("bleach", R"(bleach = "2 um", which is how far from the pole the bleach reaches)");
    experiment.bleach =
        read_in_range(reach, {"bleach", kind::length, Range::positive}, quantities_);
    experiment.half = flag("half");
    if (const KeyEntry* entry = find("normalised")) read_normalisation(*entry);
    if (const auto frames = count("prebleach", 0)) keys_.prebleach = std::size_t(*frames);
  }

  void read_observed_protein(const KeyEntry& kind) {
    Experiment& experiment = keys_.experiment;
    const KeyEntry* named = find("protein");
    if (named != nullptr)
      experiment.protein = read_protein(network_, named->read_text(), named->origin);
    if (network_.has(experiment.place(), experiment.protein)) return;
    (named != nullptr ? *named : kind)
        .refuse("{} has no state on the {}. Say which `protein` these data show.",
                network_.proteins[experiment.protein].name, name_of(experiment.place()));
  }

  void read_normalisation(const KeyEntry& entry) {
    const bool is_kymograph = keys_.experiment.kind == Measured::kymograph;
    const std::string how =
        fmt::to_string(fmt::join(words_of(lower_case(entry.text_or_empty())), ""));
    if (is_kymograph && entry.as_toml() == "false") {
      keys_.normalised = Normalised::no;
      return;
    }
    if (is_kymograph && !is_listed(how, "single double"))
      entry.refuse(
          "normalised must be \"single\" if each position is divided by its level before the "
          "bleach, \"double\" if also by the whole cell, or false for plain intensities.");
    if (!is_kymograph && !is_listed(how, "double fullscale"))
      entry.refuse(
          "normalised must be \"double\" or \"full scale\". For a curve that is only divided by "
          "its level before the bleach, leave it out.");
    keys_.normalised = how == "single"   ? Normalised::single
                       : how == "double" ? Normalised::double_normalised
                                         : Normalised::full_scale;
    keys_.experiment.over_scan_before = is_kymograph;
    for (const char* name : {"whole_cell", "background", "background_level"}) {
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
    if (const KeyEntry* entry = find("background_level")) {
      if (keys_.background)
        entry->refuse("background_level excludes `background`. Keep one of the two.");
      keys_.background_level = number({"background_level", kind::number, Range::any_sign});
    }
    if (const KeyEntry* entry = find("whole_cell")) keys_.whole_cell = read_column_name(*entry);
    const KeyEntry* replicates = find("replicates");
    keys_.has_cells_in_columns = replicates != nullptr && says(*replicates, "columns");
    if (replicates == nullptr || keys_.has_cells_in_columns) return;
    if (!is_numeric(*replicates))
      replicates->refuse(R"(replicates must be the number of cells, or "columns".)");
    keys_.replicates = count("replicates", 1);
  }

  const FitProblem& problem_;
  const Network& network_ = problem_.base.network();
  QuantityReader& quantities_;
  std::map<std::string_view, const KeyEntry*> entries_;
  DataKeys keys_;
};

}  // namespace

DataKeys read_data_keys(const KeyEntry& table, const FitProblem& problem,
                        QuantityReader& quantities) {
  return DataKeysReader(table, problem, quantities).read();
}

Condition read_condition(const KeyEntry& table, const Network& network,
                         QuantityReader& quantities) {
  Condition condition{printable(table.name)};
  for (const KeyEntry& entry : table.items) {
    if (entry.form == KeyEntry::Form::list) {
      condition.free.push_back(read_free_entry(entry, network, quantities));
      continue;
    }
    const Key& key = require_key(network, entry.name, entry.origin);
    condition.settings.emplace_back(key.name, entry.read_number(key, quantities), entry.origin);
  }
  return condition;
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
