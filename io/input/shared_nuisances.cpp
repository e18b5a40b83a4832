#include "io/input/shared_nuisances.h"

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
void tie(FitProblem& problem, const FitProblem::Sets& sets, Nuisance which, std::size_t owner) {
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

}  // namespace

void share_nuisances(FitProblem& problem, std::span<const DataKeys> keys) {
  using enum Nuisance;
  for (const FitProblem::Sets& sets : problem.entries()) {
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

}  // namespace filapol
