// Between a Cell and its report.

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "model/groups.h"
#include "model/kinetics.h"
#include "model/network_units.h"
#include "model/scales.h"
#include "model/thermodynamics.h"
#include "studies/report.h"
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

std::string describe_paper_drives(const Parameters& p) {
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

std::string describe_declared_drives(const Cell& cell) {
  const Network& network = *cell.network;
  std::vector<std::string> carried;
  std::vector<std::string> one_way;
  std::vector<std::string> varying;
  for (std::size_t n = 0; n < cell.species.size(); ++n) {
    if (cell.species[n].v != 0) carried.push_back(network.states[n].name);
  }
  for (int n = 0; n < std::ssize(cell.reactions); ++n) {
    if (runs_one_way(cell, n)) one_way.push_back(network.reactions[n].name);
    if (cell.reactions[n].varies()) varying.push_back(network.reactions[n].name);
  }
  const std::size_t driven = std::ranges::count_if(cell.cycles, [](const Cycle& cycle) {
    return !cycle.varies && std::isfinite(cycle.affinity) && cycle.affinity != 0;
  });
  std::vector<std::string> causes;
  if (!carried.empty()) causes.push_back("motors move the protein in " + in_words(carried));
  if (driven > 0)
    causes.push_back(
        fmt::format("{} {} out of balance", counted(driven, "cycle"), driven == 1 ? "is" : "are"));
  if (!one_way.empty())
    causes.push_back(
        fmt::format("{} {} one way only", in_words(one_way), one_way.size() == 1 ? "runs" : "run"));
  if (!varying.empty()) causes.push_back("densities tilt the balance of " + in_words(varying));
  if (causes.empty()) return "No drive is on, so the steady state is an equilibrium.";
  return fmt::format("The cell is driven: {}.", fmt::join(causes, "; "));
}

/// A length that would depend on densities is left out.
void add_scales(CellReport& report, const Cell& cell) {
  std::vector is_constant(cell.species.size(), true);
  for (const Transition& transition : transitions_of(cell)) {
    const Reaction& reaction = cell.reactions[transition.reaction];
    if (reaction.used(transition.sign).size() > 1 || reaction.law(transition.sign))
      is_constant[transition.from] = false;
  }
  for (int n = 0; n < std::ssize(cell.species); ++n) {
    const std::string& name = cell.network->states[n].name;
    const auto& [in, D, v] = cell.species[n];
    if (const double length = decay_lengths(cell, n).diffusion;
        std::isfinite(length) && is_constant[n])
      report.length_scales[name + ".diffusion"] = length;
    if (v == 0) continue;
    report.dimensionless[name + ".Peclet"] = v * cell.L / D;
    if (const double k = leaving_rate(cell, n); k > 0 && is_constant[n])
      report.length_scales[name + ".run"] = v / k;
  }
}

void add_reactions(CellReport& report, const Cell& cell) {
  const Network& network = *cell.network;
  for (std::size_t n = 0; const Network::Reaction& declared : network.reactions) {
    const Reaction& reaction = cell.reactions[n++];
    const auto stated = [](double rate, const RateLaw& law) {
      return law && rate != 0 ? NAN : rate;
    };
    report.rates[declared.name] = {stated(reaction.forward, reaction.forward_law),
                                   stated(reaction.backward, reaction.backward_law), reaction.drive,
                                   unit_of(dimension_of_rate(network, declared, 1)),
                                   unit_of(dimension_of_rate(network, declared, -1))};
  }
  std::vector<CycleReport>& cycles = report.cycles.emplace();
  for (const auto& [steps, affinity, drive, varies] : cell.cycles) {
    cycles.push_back({.affinity = varies ? NAN : affinity + 0.0, .drive = drive + 0.0});
    for (const auto [reaction, times] : steps) {
      cycles.back().reactions.push_back(network.reactions[reaction].name);
      cycles.back().directions.push_back(times);
    }
  }
}

}  // namespace

Named<double> named_parameters(const Cell& cell) {
  Named<double> named;
  for (const int slot : cell.slots_in_use())
    named.emplace_back(cell.network->keys[slot].name, cell.values[slot]);
  return named;
}

CellReport describe_cell(const Cell& cell) {
  CellReport report{cell.shape, named_parameters(cell)};
  if (!cell.mirror) report.mirror = false;
  if (const std::optional<Parameters>& p = cell.paper) {
    report.drives = describe_paper_drives(*p);
    report.dimensionless = by_name(dimensionless_groups(*p));
    report.length_scales = by_name(named_length_scales(*p));
    return report;
  }
  report.drives = describe_declared_drives(cell);
  report.network = cell.network;
  if (cell.counts_molecules) report.protein = cell.network->proteins[cell.observed].name;
  add_scales(report, cell);
  add_reactions(report, cell);
  return report;
}

int CellReport::observed() const {
  for (int n = 0; network && n < std::ssize(network->proteins); ++n) {
    if (network->proteins[n].name == protein) return n;
  }
  return 0;
}

Cell CellReport::with(const Named<double>& values) const {
  if (!network) {
    Parameters p{.shape = shape, .mirror = !is_whole_rod()};
    for (std::size_t n = 0; const ParameterInfo& info : parameter_table) {
      if (n++ < paper_parameters.size() || values.contains(info.name))
        p.*info.member = values.at(info.name);
    }
    return p;
  }
  std::vector<std::optional<double>> given(network->parameters().size());
  for (const auto& [name, value] : values) given.at(network->slot_of(name)) = value;
  // A parameter follows its formula again, unless it was set to another value.
  const Cell stated(network, given, shape, !is_whole_rod());
  for (const auto& [name, origin, slot, formula] : network->derived_parameters) {
    if (formula.evaluate(stated.values) == given[slot]) given[slot].reset();
  }
  return Cell(network, std::move(given), shape, !is_whole_rod()).observing(observed());
}

}  // namespace filapol
