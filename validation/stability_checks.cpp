#include <fmt/format.h>

#include "io/input/case_file.h"
#include "validation/agreement.h"

namespace filapol {
namespace {

Estimate growth_rate_for(const ReferenceRow& row, const Stability& stability) {
  const auto mode = std::ranges::find_if(stability.modes, [&](const Mode& one) {
    return one.order == row.at("order") && one.odd == (row.texts.at("odd") == "true");
  });
  return mode != stability.modes.end() ? mode->growth_rate : Estimate{NAN};
}

void check_growth_rates(const Subject& subject, Findings& findings) {
  Agreement rates;
  std::map<std::string, Stability> assessed;
  for (const ReferenceRow& row : reference_table("growth_rates.csv")) {
    const auto [entry, is_new] = assessed.try_emplace(row.name + " " + row.texts.at("set"));
    if (is_new) entry->second = subject.assess(row.network_cell());
    const Estimate found = growth_rate_for(row, entry->second);
    rates.difference.compare(found.value, row.at("value"));
    rates.include_in_error(found, row);
  }
  rates.report(findings, fmt::format("The growth rates of {} cells", assessed.size()),
               "relative difference", 1e-3);
}

/// The finite elements of growth_rates.csv give these two as the copy number falls.
void check_two_pole_branch(const Subject& subject, Findings& findings) {
  constexpr double crossing = 4915.635;
  constexpr double fold = 4819.875;
  const Specification mirrored =
      shipped_case("wave_pinning").specification.with(std::array{Setting{mirror_key, 1}});
  const std::vector<BranchEvent> events =
      subject.follow({mirrored, KeyRange{"N", 5600, 4500, 8}}).events;
  const auto first_of_order = [&](std::optional<int> order) {
    const auto event = std::ranges::find(events, order, &BranchEvent::order);
    return event != events.end() ? event->value : NAN;
  };
  Worst difference;
  difference.compare(first_of_order(1), crossing);
  difference.compare(first_of_order(std::nullopt), fold);
  findings.checks.push_back(difference.check(
      "Where two poles of wave_pinning turn unstable to order 1, and where their branch folds",
      "relative difference", 1e-4));
}

/// The same finite elements give these, on two meshes and with two time steps that agree to 1e-5.
void check_period(const Subject& subject, Findings& findings) {
  constexpr double period = 41.86;
  constexpr double mean_power = 16'700;
  Estimates found = subject.time_oscillation(shipped_case("min").specification.resolve());
  Worst difference;
  difference.compare(found[Observable::period].value, period);
  difference.compare(found[Observable::mean_power_fuel].value, mean_power);
  findings.checks.push_back(difference.check("The period of min's oscillation, and its mean power",
                                             "relative difference", 5e-3));
}

}  // namespace

Findings check_stability(const Subject& subject) {
  Findings findings;
  check_growth_rates(subject, findings);
  check_two_pole_branch(subject, findings);
  check_period(subject, findings);
  return findings;
}

}  // namespace filapol
