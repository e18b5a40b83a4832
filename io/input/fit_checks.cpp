#include "io/input/fit_checks.h"

#include "text/strings.h"

namespace filapol {
namespace {

bool sets_same_parameter(const Network& network, std::span<const Setting> settings,
                         std::span<const FreeKey> free, const Setting& earlier) {
  const auto is_same = [&](const Setting& later) {
    return network.key(later.key).parameter == network.key(earlier.key).parameter;
  };
  return std::ranges::any_of(settings, is_same) ||
         std::ranges::any_of(free, is_same, &FreeKey::start);
}

/// A key that one condition fits has the case's value wherever nothing else is said.
void warn_if_guessed_elsewhere(const FitProblem& problem, std::span<const DataKeys> keys,
                               const std::string& condition, const Setting& key,
                               Warnings& warnings) {
  const auto lacks_it = [&](const Condition& other) {
    return !sets_same_parameter(problem.base.network(), other.settings, other.free, key);
  };
  const auto warn = [&](const std::string& subject, std::string_view advice) {
    if (std::ranges::count(warnings, "key_not_shared", &Warning::code) > 0) return;
    warnings.push_back(
        {"key_not_shared",
         fmt::format("{} takes {} from the case, and not from '{}', which fits it. {}", subject,
                     key.key, excerpt(condition), advice)});
  };
  for (const DataKeys& data : keys) {
    if (!data.condition && lacks_it(data.parameters))
      warn(data.origin + ": this data set", "If it belongs to a condition, name that.");
  }
  for (std::size_t n = 0; const Condition& other : problem.conditions) {
    // A mutant with data may well have the case's value where only another mutant has its own.
    const bool has_data = std::ranges::count(keys, std::optional(n), &DataKeys::condition) > 0;
    if (lacks_it(other) && (!has_data || condition == problem.conditions[0].name))
      warn(fmt::format("the condition '{}'", excerpt(other.name)),
           "To share the fitted value, list the parameter under [fit].");
    ++n;
  }
}

/// A condition needs no data, but one that lacks them by mistake would change the result in
/// silence.
void check_conditions_without_data(const FitProblem& problem, std::span<const DataKeys> keys,
                                   Warnings& warnings) {
  const auto has_data = [&](std::size_t n) {
    return std::ranges::count(keys, std::optional(n), &DataKeys::condition) > 0;
  };
  const auto named =
      std::ranges::find_if(keys, [](const DataKeys& data) { return data.condition.has_value(); });
  if (named != keys.end() && !has_data(0))
    refuse_at(named->origin,
              "the others are compared with the first condition, '{}', and no data set names that. "
              "Give one its `condition`, or put another condition first.",
              excerpt(problem.conditions[0].name));
  for (std::size_t n = 0; n < problem.conditions.size(); ++n) {
    const std::string& name = problem.conditions[n].name;
    for (const std::size_t set : problem.all_sets()) {
      if (has_data(n) || keys[set].condition ||
          (named != keys.end() && problem.data[set].name != name))
        continue;
      warnings.push_back(
          {"condition_unused",
           fmt::format("{}: this data set has no `condition`, and none belongs to '{}'. "
                       "If it does, add condition = {}.",
                       keys[set].origin, excerpt(name), toml_string(excerpt(name)))});
      return;
    }
  }
}

}  // namespace

void require_keys_in_use(const FitProblem& problem, std::span<const DataKeys> keys,
                         Warnings& warnings) {
  const Network& network = problem.base.network();
  const auto is_used = [&](const Setting& key, std::optional<std::size_t> of_condition) {
    return std::ranges::any_of(keys, [&](const DataKeys& data) {
      const auto replaces = [&](const Condition& later) {
        return sets_same_parameter(network, later.settings, later.free, key);
      };
      return !replaces(data.parameters) &&
             (of_condition ? data.condition == of_condition
                           : !data.condition || !replaces(problem.conditions[*data.condition]));
    });
  };
  std::vector<FreeKey> shared = problem.free;
  for (const Assumption& assumed : problem.assumed) shared.push_back(assumed.key);
  for (const auto& [key, bounds] : shared) {
    if (is_used(key, {})) continue;
    refuse_at(key.origin,
              "every data set replaces {} in its `parameters`{}. Remove it here, or there.",
              key.key, problem.conditions.empty() ? "" : " or its condition");
  }
  for (std::size_t n = 0; const auto& [name, settings, free] : problem.conditions) {
    for (const auto& [key, bounds] : free) {
      if (!is_used(key, n))
        refuse_at(
            key.origin,
            "no data set depends on this {}. Give one condition = {}, or give the key a value.",
            key.key, toml_string(excerpt(name)));
      if (!sets_same_parameter(network, {}, shared, key))
        warn_if_guessed_elsewhere(problem, keys, name, key, warnings);
    }
    ++n;
  }
  check_conditions_without_data(problem, keys, warnings);
}

// A data set that the model could match exactly would have an estimated noise of zero.
void require_enough_points(const FitProblem& problem, std::span<const std::string> table_ends) {
  const auto require_more = [&](std::size_t set, std::size_t points, std::size_t unknowns) {
    if (points > unknowns) return;
    refuse_at(table_ends[set],
              "there are too few points: {}, for {} fitted parameters. Give at least {}, or fit "
              "fewer of the parameters, blur, shift, scale and offset.",
              points, unknowns, unknowns + 1);
  };
  std::size_t points = 0;
  std::size_t unknowns = problem.common_unknowns();
  for (const std::size_t set : problem.all_sets()) {
    const DataSet& data = problem.data[set];
    const std::size_t keys = problem.free.size() +
                             (data.condition ? problem.conditions[*data.condition].free.size() : 0);
    require_more(set, data.value.size(), data.own_unknowns() + (data.error.empty() ? keys : 0));
    const bool needs_noise = data.error.empty() || !data.label.empty();
    if (needs_noise && std::ranges::min(data.value) == std::ranges::max(data.value))
      refuse_at(table_ends[set],
                "all values are the same, so their noise cannot be estimated. Check `columns`.");
    points += data.value.size();
    unknowns += data.own_unknowns();
  }
  require_more(problem.data.size() - 1, points, unknowns);
}

}  // namespace filapol
