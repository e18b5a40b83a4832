// A number counts as reproduced if it is within one unit of the last digit that the paper gives.

#include <cmath>

#include <boost/math/tools/minima.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "mesh/resample.h"
#include "montecarlo/paper_walk.h"
#include "montecarlo/plan.h"
#include "validation/paper.h"

namespace filapol {
namespace {

using enum Observable;

bool matches(double found, double stated, double last_digit) {
  return std::abs(found - stated) <= last_digit;
}

PaperExperiment at(const char* name, double D_B) { return PaperExperiment(name, {{"D_B", D_B}}); }

/// Each `error` is the unit of the last digit that the paper gives.
Claim spot_and_power(const char* setting, const char* name, Estimate spot, Estimate cost) {
  const Values found = at(name, well_mixed).values();
  return {
      fmt::format("{}: polarization {} for {} k_BT/s, at D_B → ∞", setting, spot.value, cost.value),
      fmt::format("{:.4g} for {:.4g} k_BT/s", found.at(polarization), found.at(power)),
      matches(found.at(polarization), spot.value, spot.error) &&
          matches(found.at(power), cost.value, cost.error)};
}

Claim simulated_power() {
  const double fast = at("baseline", 60)[power];
  const double slow = at("baseline", 10)[power];
  return {"The power is 2.6 at D_B = 60, and 2.4 at D_B = 10",
          fmt::format("{:.4f} and {:.4f}", fast, slow),
          matches(fast, 2.6, 0.1) && matches(slow, 2.4, 0.1)};
}

Claim first_bin(const char* where, Field Profiles::*field, int exponent,
                std::array<double, 3> stated) {
  constexpr double width = 0.1;
  std::vector<double> found;
  bool reproduced = true;
  for (const double D_B : {1e12, 60.0, 10.0}) {
    const Profiles profiles = at("baseline", D_B).result().profiles;
    const double r = profiles.s.front();
    found.push_back((bin_means(profiles, {0, width}, {r, r + width}).*field).density[0] /
                    std::pow(10, exponent));
    reproduced = reproduced && matches(found.back(), stated.at(found.size() - 1), 0.1);
  }
  return {fmt::format("The {}'s first bin holds {} (×1e{}) at D_B = ∞, 60, 10", where,
                      fmt::join(stated, ", "), exponent),
          fmt::format("{:.2f}, if the bins are 0.1 µm wide{}", fmt::join(found, ", "),
                      reproduced ? "" : ". The paper's reaction layers lower such bins"),
          reproduced};
}

Claim cheap_binding() {
  const PaperExperiment binding = at("binding", well_mixed);
  const double u_BF =
      binding.adjust("u_BF", polarization, at("baseline", well_mixed)[polarization]);
  const double cost = binding.with("u_BF", u_BF)[power];
  return {"Binding alone gives the baseline's polarization for 0.007 k_BT/s",
          fmt::format("{:.3g} k_BT/s, at u_BF = {:.0f} µm/s", cost, u_BF),
          matches(cost, 7e-3, 1e-3)};
}

Claim back_step() {
  const double balanced = PaperExperiment("baseline", {{"delta", 1}}).parameters().u_MF;
  return {"u_MF is 1 µm/s in the text, and 20 µm/s in the table",
          fmt::format("δ = 1 needs {:.4g} µm/s, and the paper's results follow from that value",
                      balanced),
          matches(balanced, 1, 1)};
}

Claim fast_enough() {
  const double transport =
      at("baseline", 60)[polarization] / at("baseline", well_mixed)[polarization];
  const double binding = at("binding", 60)[polarization];
  const double limit = at("binding", well_mixed)[polarization];
  return {"D_B = 60 µm²/s behaves as D_B → ∞",
          fmt::format("Within {:.1f}% at the baseline. With u_BF = 4300, polarization falls from "
                      "{:.1f} to {:.1f}",
                      100 * std::abs(transport - 1), limit, binding),
          matches(transport, 1, 0.05) && matches(binding / limit, 1, 0.05)};
}

Claim slower_is_better() {
  const auto [log_best, least] = boost::math::tools::brent_find_minima(
      [](double log_D_B) { return -at("baseline", std::exp(log_D_B))[polarization]; }, -3.0, 5.0,
      12);
  const double even =
      at("baseline", 1).adjust("D_B", polarization, at("baseline", well_mixed)[polarization]);
  const double fast = at("binding", 60)[polarization];
  const double slow = at("binding", 10)[polarization];
  return {"A lower D_B improves polarization",
          fmt::format("At the baseline, down to D_B = {:.2f} (polarization {:.2f}); below {:.3f} "
                      "it is worse than D_B → ∞. With u_BF = 4300 it gives {:.1f} at D_B = 60, "
                      "and {:.1f} at 10",
                      std::exp(log_best), -least, even, fast, slow),
          slow > fast};
}

Claim only_equilibrium_stalls() {
  const PaperExperiment baseline = at("baseline", well_mixed);
  const double stall = baseline.adjust("delta", flux, 0);
  return {
      "The flux vanishes if and only if α = 0 and δ = 1",
      fmt::format(
          "It also stalls where the two drives cancel: the baseline at D_B → ∞ with δ = {:.2f}, "
          "which still costs {:.2f} k_BT/s",
          stall, baseline.with("delta", stall)[power]),
      matches(stall, 1, 1e-6)};
}

Claim small_chances() {
  const SimulationPlan paper;
  const double chance =
      largest_chance_per_step(at("baseline", 60).parameters(), paper.time_step, paper.layer);
  return {"Every reaction has less than a 1% chance per step",
          fmt::format("Binding to the filament has {:.1f}% at the paper's settings", 100 * chance),
          chance < 0.01};
}

Claim binding_suffers_less() {
  const auto dilute_and_crowded = [](const char* name) {
    return std::pair{
        PaperExperiment(name)[polarization],
        PaperExperiment(name, {{"copies", 1e5}, {"capacity", microtubule_capacity}})[polarization]};
  };
  const auto [transport, jammed] = dilute_and_crowded("baseline");
  const auto [binding, saturated] = dilute_and_crowded("binding");
  return {"Driven binding suffers less from exclusion than transport does (argued, not computed)",
          fmt::format("At 1e5 copies, about 50 nM, transport falls from {:.2f} to {:.2f}, and "
                      "binding from {:.1f} to {:.1f}",
                      transport, jammed, binding, saturated),
          saturated / binding > jammed / transport};
}

}  // namespace

std::vector<Claim> paper_claims() {
  return {spot_and_power("The baseline", "baseline", {12, 1}, {2.61, 0.01}),
          simulated_power(),
          first_bin("filament", &Profiles::filament, -2, {2.1, 2.2, 2.4}),
          first_bin("membrane", &Profiles::membrane, -4, {2.7, 2.8, 2.9}),
          spot_and_power("u_FM = 0.5, u_BF = 350", "mixed", {60, 1}, {7.8, 0.1}),
          spot_and_power("v_F = 0, u_FM = 0.5, u_BF = 4300", "binding", {60, 1}, {0.02, 0.01}),
          cheap_binding(),
          back_step(),
          fast_enough(),
          slower_is_better(),
          only_equilibrium_stalls(),
          small_chances(),
          binding_suffers_less()};
}

}  // namespace filapol
