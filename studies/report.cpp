#include "studies/report.h"

#include <memory>

#include <fmt/format.h>

#include "model/groups.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

Named<double> by_name(const std::vector<NamedValue>& values) {
  Named<double> named;
  for (const auto& [name, value] : values) named.emplace_back(name, value);
  return named;
}

std::string describe_cycle(const Parameters& p) {
  if (std::isnan(delta(p))) return "a zero rate blocks the binding cycle";
  if (delta(p) == 1) return "the binding cycle is in balance (delta = 1)";
  const char* way = delta(p) < 1 ? "onto" : "off";
  if (!std::isnormal(delta(p)))
    return fmt::format("a zero rate lets the cycle run one way only, {} the membrane", way);
  // Enough digits to tell it from 1.
  const int digits = std::clamp(2 - int(std::log10(std::abs(delta_less_one(p)))), 4, 17);
  return fmt::format("delta = {} drives protein at the tip {} the membrane",
                     format_number(delta(p), delta(p) < 2 ? digits : 4), way);
}

std::string describe_drives(const Parameters& p) {
  const auto [motors, binding] = drives_of(p);
  const std::string drift =
      motors ? fmt::format("the motors run {} the membrane at {} µm/s",
                           p.v_F > 0 ? "toward" : "away from", format_number(std::abs(p.v_F), 4))
             : "the motors are off";
  const char* verdict = motors && binding ? "Both drives are on, the motors and the binding cycle"
                        : motors          ? "Only the motor drive is on"
                        : binding         ? "Only the binding drive is on"
                                          : "No drive is on, so the steady state is an equilibrium";
  return fmt::format("{}: {}, and {}.", verdict, drift, describe_cycle(p));
}

AccuracyReport describe_accuracy(const Accuracy& accuracy) {
  AccuracyReport report{accuracy.tolerance, accuracy.missed.empty()};
  for (const Observable id : accuracy.missed) report.missed.emplace_back(info(id).name);
  for (const auto& [id, floor] : accuracy.floors) report.absolute_floors[info(id).name] = floor;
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

Parameters Report::parameters() const { return parameters_from(cell.parameters, cell.shape); }

void Report::set_state_from(Result result) {
  state = describe_state(result);
  append(warnings, warnings_about(result));
  if (!result.profiles.s.empty()) profiles = std::move(result.profiles);
}

Report report_of(const Result& result) {
  Report report{.cell = describe_cell(result.parameters)};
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

std::vector<std::string> headline_names() {
  std::vector<std::string> names;
  names.reserve(headline_observables.size());
  for (const Observable id : headline_observables) names.emplace_back(info(id).name);
  return names;
}

Named<double> named_parameters(const Parameters& p) {
  Named<double> named;
  for (const ParameterInfo& info : parameters_in_use(p))
    named.emplace_back(info.name, p.*info.member);
  return named;
}

Parameters parameters_from(const Named<double>& named, Shape shape) {
  Parameters p{.shape = shape};
  for (std::size_t n = 0; const ParameterInfo& info : parameter_table) {
    if (n++ < paper_parameters.size() || named.contains(info.name))
      p.*info.member = named.at(info.name);
  }
  return p;
}

CellReport describe_cell(const Parameters& p) {
  return {p.shape, named_parameters(p), describe_drives(p), by_name(dimensionless_groups(p)),
          by_name(named_length_scales(p))};
}

Observations describe_observables(const Parameters& p, const Estimates& estimates, Role role) {
  Observations all;
  for (const auto& [id, estimate] : with_cell_totals(p, estimates)) {
    if (info(id).role != role) continue;
    const std::string_view note = std::isfinite(estimate.value) ? "" : why_not_finite(p, id);
    all.emplace_back(info(id).name,
                     Observation{estimate, std::string(info(id).unit), std::string(note),
                                 id == Observable::atp_per_second});
  }
  return all;
}

StateReport describe_state(const Result& result) {
  const Parameters& p = result.parameters;
  StateReport state{.observables = describe_observables(p, result.observables, Role::primary),
                    .derived = describe_observables(p, result.observables, Role::derived),
                    .dissipation = describe_observables(p, result.observables, Role::budget)};
  if (result.mesh) state.mesh = {*result.mesh, result.iterations};
  if (result.accuracy) state.accuracy = describe_accuracy(*result.accuracy);
  if (const auto& profiles = result.profile_accuracy)
    state.profile_accuracy = {profiles->tolerance, density_floor, profiles->met};

  const auto& [asked, membrane, filament] = result.scans;
  if (!asked.membrane.empty())
    state.scans["membrane"] = {asked.membrane, membrane.density, membrane.error, asked.blur,
                               "1/um^2"};
  if (!asked.filament.empty())
    state.scans["filament"] = {asked.filament, filament.density, filament.error, asked.blur,
                               "1/um"};

  for (const auto& [id, slopes] : result.sensitivities) {
    for (std::size_t n = 0; const ParameterInfo& parameter : parameters_in_use(p)) {
      state.sensitivity[info(id).name][parameter.name] = slopes.at(n).value;
      state.sensitivity_error[info(id).name][parameter.name] = slopes.at(n++).error;
    }
  }
  return state;
}

std::string name_within(std::string_view name, std::string_view data_set) {
  return fmt::format("{} ({})", name, excerpt(data_set, 40));
}

}  // namespace filapol
