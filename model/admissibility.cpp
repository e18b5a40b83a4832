#include "model/admissibility.h"

#include <array>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "model/compartments.h"
#include "model/errors.h"

namespace filapol {
namespace {

// Products of a few parameters must stay far from overflow and underflow.
constexpr double smallest_magnitude = 1e-50;
constexpr double largest_magnitude = 1e50;

std::string_view what_to_give(Range range) {
  switch (range) {
    case Range::positive: return "a finite number above 0";
    case Range::positive_or_infinite: return "a number above 0, or inf";
    case Range::non_negative: return "a finite number, 0 or above";
    case Range::any_sign: return "a finite number";
  }
  return {};
}

std::string_view fault_of(Range range, double value) {
  if (std::isnan(value)) return "is not a number";
  if (value < 0 && range != Range::any_sign) return "is negative";
  if (std::isinf(value) && range != Range::positive_or_infinite) return "is infinite";
  const bool may_vanish = range == Range::non_negative || range == Range::any_sign;
  if (value == 0 && !may_vanish) return "leaves the equations without a unique solution";
  return {};
}

Objection not_unique(const Parameters& p, const std::vector<CompartmentSet>& sets) {
  constexpr std::array names{"the cytosol", "the filament", "the membrane"};
  std::vector<std::string> places;
  for (const CompartmentSet& set : sets) {
    std::vector<std::string_view> members;
    for (const Compartment member : set) members.emplace_back(names.at(std::size_t(member)));
    places.push_back(fmt::format("{}", fmt::join(members, " with ")));
  }
  std::vector<std::string_view> zero_rates;
  for (const ParameterInfo& info : paper_parameters) {
    if (info.range == Range::non_negative && p.*info.member == 0) zero_rates.push_back(info.name);
  }
  return {zero_rates,
          fmt::format("with {} = 0 the steady state is not unique: no protein can pass between {}, "
                      "so the outcome depends on the start. Make one of these rates positive.",
                      fmt::join(zero_rates, " = "), fmt::join(places, " and "))};
}

}  // namespace

std::optional<Objection> find_objection(std::string_view name, Range range, double value) {
  if (const std::string_view fault = fault_of(range, value); !fault.empty()) {
    return Objection{{name},
                     fmt::format("{} = {} {}. Give {}.", name, value, fault, what_to_give(range))};
  }
  const double magnitude = std::abs(value);
  if (std::isnormal(value) ? magnitude < smallest_magnitude || magnitude > largest_magnitude
                           : std::fpclassify(value) == FP_SUBNORMAL) {
    return Objection{{name},
                     fmt::format("{} = {} is too extreme to compute with. Keep its size between "
                                 "{} and {}.",
                                 name, value, smallest_magnitude, largest_magnitude)};
  }
  return std::nullopt;
}

std::optional<Objection> find_objection(const Parameters& p) {
  for (const ParameterInfo& info : parameters_in_use(p)) {
    if (auto objection = find_objection(info.name, info.range, p.*info.member)) return objection;
  }
  if (p.R <= p.r) {
    return Objection{{"R", "r"},
                     fmt::format("R = {} um does not exceed r = {} um. Make the cell's radius R "
                                 "larger than the filament's radius r.",
                                 p.R, p.r)};
  }
  if (p.step > 0.5) {
    return Objection{
        {"step"},
        fmt::format(
            "step = {0} um is far longer than any motor's. Give its unit, as in \"{0} nm\".",
            p.step)};
  }
  if (const auto sets = closed_sets(p); sets.size() > 1) return not_unique(p, sets);
  constexpr double largest_crowded_peclet = 1e7;
  if (has_exclusion(p) && std::abs(p.v_F) * p.L / p.D_F > largest_crowded_peclet) {
    return Objection{{"v_F", "L", "D_F"},
                     fmt::format("with exclusion, the front of a jam would be too thin for a mesh "
                                 "to follow. Keep |v_F| L / D_F below {:g}.",
                                 largest_crowded_peclet)};
  }
  if (has_exclusion(p) && p.k_FB == 0 && p.u_FM == 0) {
    return Objection{{"k_FB", "u_FM"},
                     "with k_FB = u_FM = 0 nothing leaves the filament, and exclusion has no "
                     "steady state to find but a full one. Make one of these rates positive."};
  }
  return std::nullopt;
}

void require_admissible(const Parameters& p) {
  if (const auto objection = find_objection(p)) throw InputError(objection->message);
}

void require_paper_model(const Parameters& p, std::string_view method) {
  if (is_paper_model(p)) return;
  if (!has_exclusion(p))
    throw InputError(fmt::format("{} knows only the paper's parameters. Use solve.", method));
  throw InputError(fmt::format(
      "{} does not apply with exclusion. Use solve, or turn exclusion off with --set capacity=inf.",
      method));
}

void require_observable(const Parameters& p, Observable id, std::string_view origin) {
  if (id == Observable::tip_occupancy && !has_exclusion(p)) {
    throw InputError(fmt::format(
        "{}: only exclusion has a tip_occupancy. Give the case copies and a capacity.", origin));
  }
  if (p.step == 0 &&
      (id == Observable::motor_atp_per_protein || id == Observable::motor_atp_per_second)) {
    throw InputError(fmt::format("{}: {} needs the step of the motors. Add --set step=8nm.", origin,
                                 info(id).name));
  }
  const bool is_total =
      (id >= Observable::proteins_on_filament && id <= Observable::atp_per_second) ||
      id == Observable::motor_atp_per_second;
  if (p.copies == 0 && is_total) {
    throw InputError(fmt::format(
        "{}: {} counts the whole cell, and needs the amount of protein. Add --set copies=1e5.",
        origin, info(id).name));
  }
}

}  // namespace filapol
