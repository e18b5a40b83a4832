#include "io/input/fit_checks.h"

#include "text/strings.h"

namespace filapol {
namespace {

/// The first data set of the [[data]] that holds the number which another one names.
std::size_t find_owner(const FitProblem& problem, std::span<const DataKeys> keys, std::size_t set,
                       Nuisance which) {
  std::vector<std::string_view> names;
  for (const DataSet& data : problem.data) names.push_back(data.name);
  std::size_t owner = set;
  for (std::size_t steps = 0; keys[owner][which] && !keys[owner][which]->same_as.empty(); ++steps) {
    const auto& [value, bounds, origin, name] = *keys[owner][which];
    owner = std::ranges::find(names, name) - names.begin();
    if (owner == names.size()) {
      names.erase(std::unique(names.begin(), names.end()), names.end());
      refuse_at(
          origin,
          R"({} must be a number, or "fit", or the name of a data set. None is named '{}'; {})",
          name_of(which), excerpt(name), suggestion(name, names));
    }
    if (steps > names.size())
      refuse_at(origin,
                R"({0} = "{1}" leads round in a circle. Give one of these data sets {0} = "fit".)",
                name_of(which), excerpt(name));
  }
  return owner;
}

void require_alike(const DataSet& data, const DataSet& owner, Nuisance which,
                   std::string_view origin) {
  const auto meaning = [&](const DataSet& of) {
    const Experiment& experiment = of.experiment;
    switch (which) {
      case Nuisance::blur:
      case Nuisance::shift: return int(experiment.is_along_line());
      case Nuisance::scale: return of.ends_at_one ? 2 : int(experiment.is_along_line());
      case Nuisance::offset: return int(of.ends_at_one);
      case Nuisance::mobile_fraction: return int(experiment.has_bleach());
      case Nuisance::cytosol:
        return int(experiment.is_along_line() && experiment.place() == Compartment::membrane);
      case Nuisance::depth: break;
    }
    return int(experiment.kind);
  };
  if (meaning(data) == meaning(owner)) return;
  refuse_at(origin, R"(`{0}` means something else in '{1}', or nothing. Write {0} = "fit".)",
            name_of(which), excerpt(owner.name));
}

/// Makes all files of a [[data]] take the number of `owner`, within the bounds of each.
void tie(FitProblem& problem, FitProblem::Sets sets, Nuisance which, std::size_t owner) {
  std::optional<Bounds>& common = problem.data[owner][which].bounds;
  for (const std::size_t set : sets) {
    if (set == owner) continue;
    Adjustment& own = problem.data[set][which];
    if (which == Nuisance::shift && common && own.bounds) {
      const Bounds both{std::max(common->low, own.bounds->low),
                        std::min(common->high, own.bounds->high)};
      if (both.low < both.high) common = both;
    }
    own = {.same_as = owner};
  }
  double& start = problem.data[owner][which].value;
  if (common) start = std::clamp(start, common->low, common->high);
}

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
                               const std::string& condition, const Setting& key, Warnings& warnings) {
  const auto lacks_it = [&](const Condition& other) {
    return !sets_same_parameter(problem.base.network(), other.settings, other.free, key);
  };
  const auto warn = [&](const std::string& subject, std::string_view advice) {
    if (std::ranges::count(warnings, "key_not_shared", &Warning::code) > 0) return;
    warnings.push_back({"key_not_shared",
                        fmt::format("{} takes {} from the case, and not from '{}', which fits it. {}",
                                    subject, key.key, excerpt(condition), advice)});
  };
  for (const DataKeys& data : keys) {
    if (!data.condition && lacks_it(data.parameters))
      warn(data.origin + ": this data set", "If it belongs to a condition, name that.");
  }
  for (std::size_t n = 0; const Condition& other : problem.conditions) {
    if (lacks_it(other) && std::ranges::count(keys, std::optional(n), &DataKeys::condition) == 0)
      warn(fmt::format("the condition '{}'", excerpt(other.name)),
           "To share the fitted value, free the key under [fit].");
    ++n;
  }
}

}  // namespace

void share_nuisances(FitProblem& problem, std::span<const DataKeys> keys) {
  using enum Nuisance;
  for (const FitProblem::Sets sets : problem.entries()) {
    const std::size_t first = sets.front();
    for (const Nuisance which : all_nuisances) {
      const std::size_t owner = find_owner(problem, keys, first, which);
      if (owner != first)
        require_alike(problem.data[first], problem.data[owner], which, keys[first][which]->origin);
      // These belong to the microscope or to the protein, and the others to each picture.
      const bool is_of_all_cells = which == blur || which == cytosol || which == mobile_fraction;
      if (owner == first && !is_of_all_cells) continue;
      tie(problem, problem.siblings(owner), which, owner);
      tie(problem, sets, which, owner);
    }
  }
}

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
}

// A data set that the model could match exactly would have an estimated noise of zero.
void require_enough_points(const FitProblem& problem, std::span<const std::string> table_ends) {
  const auto require_more = [&](std::size_t set, std::size_t points, std::size_t unknowns) {
    if (points > unknowns) return;
    refuse_at(table_ends[set],
              "there are too few points: {}, for {} free numbers. Give at least {}, or fit fewer "
              "of the parameters, blur, shift, scale and offset.",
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
