#include "studies/any_report.h"

#include <fmt/format.h>

namespace filapol {

AnyReport::AnyReport() = default;
AnyReport::AnyReport(const AnyReport& other) = default;
AnyReport::AnyReport(AnyReport&& other) noexcept = default;
AnyReport& AnyReport::operator=(const AnyReport& other) = default;
AnyReport& AnyReport::operator=(AnyReport&& other) noexcept = default;
AnyReport::~AnyReport() = default;

const Report& AnyReport::common() const {
  return *std::visit([](const Report& report) { return &report; }, *this);
}

Report& AnyReport::common() {
  return *std::visit([](Report& report) { return &report; }, *this);
}

std::string_view AnyReport::command() const {
  return std::visit([]<class Kind>(const Kind&) { return Kind::command; }, *this);
}

ScanRequest AnyReport::scans() const {
  return std::visit(
      [](const auto& report) {
        if constexpr (requires { report.settings.scans; }) return report.settings.scans;
        return ScanRequest{};
      },
      *this);
}

std::vector<Plot> AnyReport::plots() const {
  if (const auto* sweep = as<SweepReport>()) return sweep->plots;
  if (const auto* branch = as<BranchReport>()) return branch->plots;
  const auto* comparison = as<CompareReport>();
  return comparison != nullptr ? comparison->plots : std::vector<Plot>{};
}

std::string AnyReport::failure() const {
  if (const auto* validation = as<ValidateReport>(); validation != nullptr && !validation->passed)
    return "a check has failed. Do not rely on this build.";
  if (const auto* branch = as<BranchReport>(); branch != nullptr && !branch->stopped.empty())
    return "the branch could not be followed to the end of its range. Its points so far hold.";
  const auto& [count, first] = (*this)->failures;
  if (count > 0 && as<OptimizeReport>() != nullptr)
    return fmt::format("at point {}, {}", first.at(0).point, first.at(0).reason);
  if (count > 0) {
    return fmt::format(
        "{} of the points failed or missed the tolerance; each is marked with its reason.", count);
  }
  const auto& accuracy = (*this)->state.accuracy;
  if (!accuracy || accuracy->met) return {};
  return fmt::format(
      "the accuracy of {} was not reached. The result is the best so far, and its errors say how "
      "good that is.",
      accuracy->tolerance);
}

}  // namespace filapol
