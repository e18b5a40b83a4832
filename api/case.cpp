#include "api/case.h"

#include <tuple>

#include "api/host.h"
#include "api/result.h"
#include "frontend/fitted_case.h"
#include "io/input/case_file.h"
#include "io/input/settings.h"
#include "io/store/pickle.h"
#include "text/strings.h"

namespace filapol {
namespace {

bool clashes(Specification empty, const Setting& earlier, const Setting& later) {
  try {
    empty.override_with(std::array{earlier, later});
    return earlier.key == later.key;
  } catch (const InputError&) {
    return true;
  }
}

Case load_in_turn(const v3::Case::State& state) {
  return with_standard_errors([&] { return state.load(Turn().quantities()); });
}

}  // namespace

Value value_of(const v3::Value& value) {
  return std::visit(
      []<class Held>(const Held& held) -> Value {
        if constexpr (std::is_same_v<Held, v3::Value::List>) {
          Value::List items;
          for (const v3::Value& item : held) items.push_back(value_of(item));
          return {std::move(items)};
        } else if constexpr (std::is_same_v<Held, v3::Table>) {
          Table table;
          for (const auto& [name, numbers, texts, unit] : held.columns)
            table.columns.push_back({name, numbers, texts, unit});
          return {std::move(table)};
        } else if constexpr (std::is_same_v<Held, v3::Result>) {
          return {held.state().report_with(Detail::profiles)};
        } else {
          return {held};
        }
      },
      value.held);
}

std::vector<Argument> arguments_of(const v3::Options& options) {
  std::vector<Argument> arguments;
  for (const auto& [name, value] : options) arguments.push_back({name, value_of(value)});
  return arguments;
}

v3::Case::State v3::Case::State::with(const std::vector<Argument>& more,
                                      QuantityReader& quantities) const {
  State changed = *this;
  const Specification empty(as_read.specification.shared_network());
  const std::vector<Setting> later = read_changes(network(), more, quantities);
  std::ignore = empty.with(later);  // which refuses those that clash among themselves
  std::erase_if(changed.changes, [&](const Argument& change) {
    const Setting earlier = read_changes(network(), {&change, 1}, quantities).front();
    return std::ranges::any_of(later,
                               [&](const Setting& next) { return clashes(empty, earlier, next); });
  });
  append(changed.changes, more);
  return changed;
}

Case v3::Case::State::load(QuantityReader& quantities) const {
  filapol::Case problem = completed(as_read, changes, quantities);
  if (std::error_code gone; problem.fit_file && folder != std::filesystem::current_path(gone))
    problem.fit_file->path = folder / problem.fit_file->path;
  return problem;
}

std::vector<std::string> v3::Case::State::assignments() const {
  std::vector<std::string> texts;
  texts.reserve(changes.size());
  for (const Argument& change : changes) texts.push_back(as_assignment(change));
  return texts;
}

v3::Case::Case(const std::string& name, const Options& keys)
    : state_(with_standard_errors([&] {
        const Turn turn;
        State plain{path_as_argument(name), read_case(name, turn.quantities())};
        if (plain.as_read.fit_file) plain.folder = std::filesystem::current_path();
        return std::make_shared<const State>(plain.with(arguments_of(keys), turn.quantities()));
      })) {}

v3::Case v3::Case::from_tables(const Options& entries) {
  return with_standard_errors([&] {
    KeyEntry tables = table_of_arguments(arguments_of(entries), "");
    tables.origin = "parameters";  // where one that is missing belongs
    for (const KeyEntry& table : tables.items) {
      if (is_listed(lower_case(table.name), tables_of_a_fit))
        table.refuse("give the bounds and the data to `fit` itself.");
    }
    return Case(
        std::make_shared<const State>(State{"", read_case(tables, "case", Turn().quantities())}));
  });
}

v3::Case v3::Case::of_fit(const Result& fit, const std::string& condition) {
  return with_standard_errors([&] {
    const auto result = fit.state().report_with(Detail::observables);
    const FitReport& report = require_fit(*result);
    const auto chosen =
        condition.empty() ? std::nullopt : std::optional(report.find_condition(condition));
    return Case(std::make_shared<const State>(State{"", best_case(report, chosen)}));
  });
}

v3::Case v3::Case::with(const Options& keys) const {
  return with_standard_errors([&] {
    return Case(
        std::make_shared<const State>(state_->with(arguments_of(keys), Turn().quantities())));
  });
}

std::string v3::Case::title() const { return state_->as_read.title; }

std::string v3::Case::shape() const {
  return std::string(name_of(load_in_turn(*state_).specification.shape()));
}

std::map<std::string, double> v3::Case::parameters() const {
  const Specification specification = load_in_turn(*state_).specification;
  const Named<double> values =
      with_standard_errors([&] { return named_parameters(specification.resolve()); });
  return {values.begin(), values.end()};
}

std::string v3::Case::text() const {
  return format_case(title(), load_in_turn(*state_).specification);
}

std::string v3::Case::to_bytes() const {
  const filapol::Case& read = state_->as_read;
  PickledCase pickled{state_->argument, read.name,
                      read.title,       format_case(read.title, read.specification),
                      state_->folder,   state_->assignments(),
                      read.warnings};
  if (read.fit_file) pickled.fit_file = {read.fit_file->path, read.fit_file->text};
  return pickle(pickled);
}

v3::Case v3::Case::from_bytes(const std::string& bytes) {
  return with_standard_errors([&] {
    const auto [argument, name, title, text, folder, assignments, warnings, fit_file] =
        unpickle_case(bytes);
    const std::string origin = argument.empty() ? case_file_name : argument;
    State state{argument,
                {.name = name,
                 .title = title,
                 .specification =
                     read_case(parse_toml(text, origin), name, Turn().quantities()).specification,
                 .warnings = warnings,
                 .parameters_origin = origin},
                folder};
    if (fit_file) state.as_read.fit_file = {fit_file->path, fit_file->text};
    for (const std::string& assignment : assignments)
      state.changes.push_back(split_assignment(assignment, "--set", ""));
    return Case(std::make_shared<const State>(std::move(state)));
  });
}

}  // namespace filapol
