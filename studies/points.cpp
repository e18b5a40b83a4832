#include "studies/points.h"

#include <fmt/format.h>

#include "model/thermodynamics.h"
#include "text/digits.h"

namespace filapol {

PointReport describe_point(const Result& result) {
  PointReport point{.state = describe_state(result), .parameters = named_parameters(result.cell)};
  if (result.profile_accuracy && !result.profile_accuracy->met)
    point.warnings.push_back(profiles_missed("scans"));
  for (const Warning& warning : result.warnings) {
    if (warning.code != profiles_missed("").code) point.warnings.push_back(warning);
  }
  append(point.warnings, stability_warnings(result));
  if (result.stability) point.stable = result.stability->stable;
  append(point.warnings, fuel_warnings(result.cell));
  append(point.warnings, crowding_warnings(result));
  if (const auto& accuracy = point.state.accuracy) {
    point.tolerance = accuracy->tolerance;
    if (!accuracy->met) {
      point.status = Status::missed_tolerance;
      point.reason = accuracy->missed.front() + " missed the tolerance.";
    }
  }
  // One of many states is reported more briefly.
  point.state.dissipation.clear();
  point.state.stability.reset();
  point.state.mesh.reset();
  point.state.accuracy.reset();
  point.state.profile_accuracy.reset();
  return point;
}

PointReport failed_point(std::string_view reason, const std::optional<Cell>& cell) {
  return {.parameters = cell ? named_parameters(*cell) : Named<double>{},
          .status = Status::failed,
          .reason = std::string(reason)};
}

void set_varied(PointReport& point, std::span<const Setting> varied, const Network& network) {
  const bool has_cell = !point.parameters.empty();
  for (const auto& [key, value, origin] : varied) {
    point.varied[key] = value;
    if (!has_cell && network.key(key).parameter == key) point.parameters[key] = value;
  }
}

void PointTally::add(const PointReport& point) {
  ++count_;
  are_frames_ = point.time.has_value();
  for (const auto& [code, message] : point.warnings) {
    ++codes_[code].count;
    codes_[code].example = point.time
                               ? fmt::format("t = {} s: {}", format_number(*point.time), message)
                               : fmt::format("point {}: {}", count_, message);
  }
  constexpr std::size_t most_listed = 10;
  if (point.status != Status::ok && ++failures_.count <= most_listed)
    failures_.first.push_back({count_, point.reason});
  if (are_frames_ || point.status == Status::failed) return;
  const auto [motors, binding] = drives_of(cell_.with(point.parameters));
  ++solved_;
  with_motors_ += motors ? 1 : 0;
  with_binding_ += binding ? 1 : 0;
}

Warnings PointTally::warnings() const {
  Warnings all;
  for (const auto& [code, seen] : codes_) {
    all.push_back({code, seen.count == 1
                             ? "at " + seen.example
                             : fmt::format("at {} of the {} {}, such as {}", seen.count, count_,
                                           are_frames_ ? "frames" : "points", seen.example)});
  }
  return all;
}

std::string PointTally::drives() const {
  if (solved_ == 0) return {};
  const auto at = [&](std::size_t count) {
    return count == 0         ? "off at every point"
           : count == solved_ ? "on at every point"
                              : fmt::format("on at {} of the {} points solved", count, solved_);
  };
  return fmt::format("The motor drive is {}, and {} is {}.", at(with_motors_),
                     cell_.network ? "the drive of the reactions" : "the binding drive (delta ≠ 1)",
                     at(with_binding_));
}

void PointTally::add_to(Report& report) const {
  append(report.warnings, warnings());
  if (!are_frames_) report.cell.drives = drives();
  report.failures = failures_;
}

PointTally tally_of(const Report& report) {
  PointTally tally(report.cell);
  report.points.for_each([&](const PointReport& point) { tally.add(point); });
  return tally;
}

}  // namespace filapol
