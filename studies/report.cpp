#include "studies/report.h"

#include <memory>

#include <fmt/format.h>

#include "model/readout.h"
#include "text/strings.h"

namespace filapol {
namespace {

AccuracyReport describe_accuracy(const Accuracy& accuracy, const Cell& cell) {
  AccuracyReport report{accuracy.tolerance, accuracy.missed.empty()};
  for (const Observable id : accuracy.missed) report.missed.emplace_back(cell.info(id).name);
  for (const auto& [id, floor] : accuracy.floors)
    report.absolute_floors[cell.info(id).name] = floor;
  return report;
}

}  // namespace

std::string_view program_version() { return FILAPOL_VERSION; }

const Observation* StateReport::find(std::string_view name) const {
  const Observation* primary = observables.find(name);
  return primary != nullptr ? primary : derived.find(name);
}

Estimate StateReport::observed(std::string_view name) const {
  const Observation* found = find(name);
  return found != nullptr ? Estimate{found->value, found->error} : Estimate{NAN, 0};
}

Observations StateReport::all_observables() const {
  Observations all = observables;
  all.update(derived);
  all.update(dissipation);
  return all;
}

Named<double> PointReport::place() const {
  if (time) return {{"time", *time}};
  if (!limits) return varied;
  Named<double> values;
  for (const LimitReport& limit : *limits) values[limit.name()] = limit.values();
  return values;
}

PointList::PointList(std::vector<PointReport> points) : size_(points.size()) {
  read_ = [all = std::make_shared<const std::vector<PointReport>>(std::move(points))](
              const Visitor& visit, bool /*with_densities*/) {
    for (const PointReport& point : *all) visit(point);
  };
}

std::vector<PointReport> PointList::to_vector() const {
  std::vector<PointReport> all;
  for_each([&](const PointReport& point) { all.push_back(point); }, true);
  return all;
}

void Report::set_state_from(Result result) {
  state = describe_state(result);
  append(warnings, warnings_about(result));
  if (!result.profiles.s.empty()) profiles = as_shown(std::move(result.profiles), result.cell);
}

Report report_of(const Result& result) {
  Report report{.cell = describe_cell(result.cell)};
  report.set_state_from(result);
  return report;
}

Outline outline_of(std::span<const double> values) {
  constexpr std::size_t most_listed = 10;
  if (values.size() <= most_listed) return std::vector(values.begin(), values.end());
  return fmt::format("{} values from {} to {}", values.size(), values.front(), values.back());
}

std::vector<std::string> held_keys(const Specification& base) {
  std::vector<std::string> held;
  for (const Setting& stand_in : base.stand_in_settings()) held.emplace_back(stand_in.key);
  return held;
}

std::vector<std::string> headline_names(const Network& network) {
  std::vector<std::string> names;
  names.reserve(network.headline.size());
  for (const Observable id : network.headline) names.emplace_back(network.info(id).name);
  return names;
}

Observations describe_observables(const Cell& cell, const Estimates& estimates, Role role) {
  const Estimates known = with_cell_totals(cell, estimates);
  Observations all;
  for (const ObservableInfo& observable : cell.network->observables) {
    const auto found = known.find(observable.id);
    if (observable.role != role || found == known.end()) continue;
    const auto& [id, estimate] = *found;
    const std::string_view note = std::isfinite(estimate.value) ? "" : note_on_not_finite(cell, id);
    all.emplace_back(observable.name,
                     Observation{estimate, std::string(observable.unit), std::string(note),
                                 id == Observable::atp_per_second});
  }
  return all;
}

StateReport describe_state(const Result& result) {
  const Cell& cell = result.cell;
  StateReport state{.observables = describe_observables(cell, result.observables, Role::primary),
                    .derived = describe_observables(cell, result.observables, Role::derived),
                    .dissipation = describe_observables(cell, result.observables, Role::budget)};
  state.stability = result.stability;
  if (result.mesh) state.mesh = {*result.mesh, result.iterations};
  if (result.accuracy) state.accuracy = describe_accuracy(*result.accuracy, cell);
  if (const auto& profiles = result.profile_accuracy)
    state.profile_accuracy = {profiles->tolerance, density_floor, profiles->met};

  const auto& [asked, membrane, filament] = result.scans;
  if (!asked.membrane.empty())
    state.scans["membrane"] = {asked.membrane, membrane.density, membrane.error,
                               asked.blur,     "1/um^2",         asked.cytosol};
  if (!asked.filament.empty())
    state.scans["filament"] = {asked.filament, filament.density, filament.error, asked.blur,
                               "1/um"};

  for (const auto& [id, slopes] : result.sensitivities) {
    for (std::size_t n = 0; const int slot : cell.slots_in_use()) {
      const std::string_view parameter = cell.network->keys[slot].name;
      state.sensitivity[cell.info(id).name][parameter] = slopes.at(n).value;
      state.sensitivity_error[cell.info(id).name][parameter] = slopes.at(n++).error;
    }
  }
  return state;
}

std::string name_within(std::string_view name, std::string_view data_set) {
  return fmt::format("{} ({})", name, excerpt(data_set, 40));
}

}  // namespace filapol
