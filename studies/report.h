#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "model/fields.h"
#include "model/named.h"
#include "model/result.h"
#include "model/specification.h"

// The parts that the reports of all studies share. A report is a plain value from which every
// output is written, and docs/results.md describes its fields. It knows observables and parameters
// by name. Members that its list of fields leaves out are stored apart, or serve only to draw it.

namespace filapol {

std::string_view program_version();

struct Observation : Estimate {
  std::string unit;
  std::string note;  ///< why the value is not finite
  bool lower_bound = false;
  FILAPOL_FIELDS(value, error, unit, if_set(note), if_set(lower_bound))
};
using Observations = Named<Observation>;

/// The rates of a reaction, as its formulas give them. They lack any factor 2πr. One that depends
/// on densities is NaN.
struct RatesReport {
  double forward{}, backward{}, drive{};
  std::string forward_unit, backward_unit;
  FILAPOL_FIELDS(forward, forward_unit, backward, backward_unit, drive)
};

struct CycleReport {
  std::vector<std::string> reactions;
  std::vector<int> directions;  ///< how often it takes each, which is negative for backward
  double affinity{}, drive{};
  FILAPOL_FIELDS(reactions, directions, affinity, drive)
};

/// The cell that a report is about.
struct CellReport {
  Shape shape{};
  Named<double> parameters;
  std::string drives;  ///< a sentence that says which are on
  Named<double> dimensionless, length_scales;
  // Only a declared network has these three.
  std::shared_ptr<const Network> network;  ///< stored as its text
  Named<RatesReport> rates;
  std::optional<std::vector<CycleReport>> cycles;
  /// The one that scans, bleaches and sums of states show, if any is declared.
  std::string protein;
  std::optional<bool> mirror;  ///< stated only if it is false
  FILAPOL_FIELDS(shape, mirror, parameters, drives, dimensionless, length_scales, if_set(network),
                 if_set(rates), cycles, if_set(protein))

  [[nodiscard]] bool is_whole_rod() const { return mirror == false; }
  /// That of the shape, or "whole rod".
  [[nodiscard]] std::string shape_name() const {
    return std::string(is_whole_rod() ? "whole rod" : name_of(shape));
  }

  /// The position of that protein in the network.
  [[nodiscard]] int observed() const;

  /// The same network and shape, with the values of a point or of this report.
  [[nodiscard]] Cell with(const Named<double>& values) const;
};

struct MeshReport : MeshSize {
  int iterations = 0;  ///< of the linear solver, on a mesh that the user has chosen
  FILAPOL_FIELDS(axial, radial, if_set(iterations))
};

struct AccuracyReport {
  double tolerance{};
  bool met{};
  std::vector<std::string> missed;
  Named<double> absolute_floors;
  FILAPOL_FIELDS(tolerance, met, missed, absolute_floors)
};

struct ProfileAccuracyReport {
  double tolerance{}, floor{};
  bool met{};
  FILAPOL_FIELDS(tolerance, floor, met)
};

struct ScanReport {
  std::vector<double> position, value, error;
  double blur{};
  std::string unit;
  double cytosol{};
  FILAPOL_FIELDS(position, value, error, blur, unit, if_set(cytosol))
};

/// The value of a key at which an observable meets its target.
struct TargetReport {
  struct AdjustedKey : Estimate {
    std::string name, unit;
    FILAPOL_FIELDS(name, value, error, unit)
  };
  std::string observable;
  double value{};
  AdjustedKey adjusted;
  /// The sign of ∂ observable / ∂ key there, or 0 if that is not known. The first release has none.
  std::optional<int> trend;
  FILAPOL_FIELDS(observable, value, adjusted, trend)
};

/// What is read off a steady state, or off one moment of an evolution.
struct StateReport {
  std::optional<TargetReport> target;
  Observations observables, derived, dissipation;
  std::optional<MeshReport> mesh;
  std::optional<AccuracyReport> accuracy;
  std::optional<ProfileAccuracyReport> profile_accuracy;
  Named<ScanReport> scans;                              ///< by compartment
  Named<Named<double>> sensitivity, sensitivity_error;  ///< by observable, then by parameter
  std::optional<Stability> stability;
  FILAPOL_FIELDS(target, observables, derived, if_set(dissipation), mesh, accuracy,
                 profile_accuracy, if_set(scans), if_set(sensitivity), if_set(sensitivity_error),
                 stability)

  /// Among the observables and the derived ones. Null if there is none of that name.
  [[nodiscard]] const Observation* find(std::string_view name) const;
  /// NaN if there is none.
  [[nodiscard]] Estimate observed(std::string_view name) const;
  /// With the derived ones and the dissipation.
  [[nodiscard]] Observations all_observables() const;
};

/// A limit on an observable, which has one of the two sides.
template <class Values>
struct StatedLimit {
  std::string observable;
  std::optional<Values> at_most, at_least;
  FILAPOL_FIELDS(observable, at_most, at_least)

  [[nodiscard]] const Values& values() const { return at_most ? *at_most : at_least.value(); }
  /// For a column or an axis, such as "power_at_most".
  [[nodiscard]] std::string name() const {
    return observable + (at_most ? "_at_most" : "_at_least");
  }
};

/// How a limit or a bound holds an optimum back. A gain is ∂ ln |objective| / ∂ ln |its value|.
struct LimitReport : StatedLimit<double> {
  bool reached{};
  double gain{};
  FILAPOL_FIELDS(inlined(static_cast<StatedLimit&>(*this)), reached, gain)
};
struct BoundReport {
  std::string side;  ///< "lower" or "upper"
  double gain{};
  FILAPOL_FIELDS(side, gain)
};

/// An `infeasible` point is solved, but breaks a limit.
enum class Status { ok, missed_tolerance, failed, infeasible };
inline constexpr std::array<std::string_view, 4> status_names{"ok", "missed_tolerance", "failed",
                                                              "infeasible"};

/// One of many states: a point of a sweep, of samples or of a Pareto front, or a frame.
struct PointReport {
  StateReport state;
  Warnings warnings;

  // Of a frame.
  std::optional<double> time;
  std::vector<std::string> missed;   ///< the observables that have missed the tolerance
  std::optional<Profiles> profiles;  ///< if they are kept, and were asked for from the list

  // Of a point that is not a frame.
  Named<double> varied, parameters;
  Named<std::string> labels;
  Status status = Status::ok;
  std::string reason;  ///< why it is not ok
  std::optional<double> tolerance;
  std::optional<bool> stable;  ///< if that was checked
  Named<double> varied_error;  ///< near a fold of a branch, where the key is not known exactly
  std::vector<double> band_densities;  ///< of a sample, at the positions of the bands

  // Of an optimum.
  std::optional<std::vector<LimitReport>> limits;
  std::optional<Named<BoundReport>> bounds;  ///< those on which it sits, by key
  std::optional<int> starts_agreeing;
  std::string unsolvable;  ///< why a cell that its search has tried could not be solved

  FILAPOL_LIST_FIELDS {
    FILAPOL_VISIT(time, limits);
    if (!time) FILAPOL_VISIT(varied, parameters, status, if_set(reason), tolerance, if_set(labels));
    FILAPOL_VISIT(stable, if_set(varied_error), inlined(state), if_set(missed), warnings, bounds,
                  starts_agreeing, if_set(unsolvable));
  }

  /// Whether its observables answer what was asked of it.
  [[nodiscard]] bool is_solved() const {
    return status == Status::ok || status == Status::missed_tolerance;
  }
  /// What sets it apart from the others: its time, its limits, or else its varied keys.
  [[nodiscard]] Named<double> place() const;
};

/// Points or frames, which may be too many for memory, and so are visited in turn.
class PointList {
 public:
  using Visitor = std::function<void(const PointReport&)>;
  using Reader = std::function<void(const Visitor&, bool with_densities)>;

  PointList() = default;
  PointList(std::size_t size, Reader read) : size_(size), read_(std::move(read)) {}
  explicit PointList(std::vector<PointReport> points);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }

  /// Unless they are asked for, `profiles` and `band_densities` may be left out.
  void for_each(const Visitor& visit, bool with_densities = false) const {
    if (read_) read_(visit, with_densities);
  }
  [[nodiscard]] std::vector<PointReport> to_vector() const;

 private:
  std::size_t size_ = 0;
  Reader read_;
};

/// How many points are not ok, and the reasons of the first few.
struct Failures {
  struct Failure {
    std::size_t point{};  ///< counted from 1
    std::string reason;
    FILAPOL_FIELDS(point, reason)
  };
  std::size_t count = 0;
  std::vector<Failure> first;
  FILAPOL_FIELDS(count, first)
};

/// The base of each study's report. A study's report adds its `command`, and its `settings`, which
/// hold all that decides the result besides the cell. Those two and the fields listed here are
/// always stored. Its own list of fields has the rest, including any of `cell`, `state` and
/// `failures`.
struct Report {
  struct Timing {
    double compute_seconds{};
    FILAPOL_FIELDS(compute_seconds)
  };

  std::string program_version{filapol::program_version()};
  std::string title, command_line;
  Warnings warnings;
  Timing timing;
  FILAPOL_FIELDS(program_version, title, warnings, command_line, timing)

  CellReport cell;
  StateReport state;
  Failures failures;
  PointList points;                          ///< or frames
  std::optional<Profiles> profiles;          ///< of an evolution, those of the last frame
  std::map<std::string, std::string> files;  ///< copies of the input, by name

  /// That of its cell, which is the paper's unless another was declared.
  [[nodiscard]] const Network& network() const {
    return cell.network ? *cell.network : *Network::paper();
  }
  [[nodiscard]] Cell resolved_cell() const { return cell.with(cell.parameters); }
  /// Takes the state, the warnings and any profiles of a result.
  void set_state_from(Result result);
};

/// For drawing a result that no study has reported.
Report report_of(const Result& result);

/// The settings of a target, all empty without one.
struct TargetSettings {
  std::string target;  ///< such as "polarization=12"
  std::string adjust;
  std::optional<std::array<double, 2>> adjust_within;
  FILAPOL_FIELDS(if_set(target), if_set(adjust), adjust_within)
};

/// One observable or key to draw against another.
struct Plot {
  std::string y, x;
  FILAPOL_FIELDS(y, x)
  bool operator==(const Plot&) const = default;
};

/// For settings: a short list as it is, and of a long one, its length and its ends in words.
using Outline = std::variant<std::vector<double>, std::vector<std::string>, std::string>;
Outline outline_of(std::span<const double> values);

/// For settings: the stand-ins that keep their values while other keys change.
std::vector<std::string> held_keys(const Specification& base);

std::vector<std::string> headline_names(const Network& network);

Named<double> named_parameters(const Cell& cell);

CellReport describe_cell(const Cell& cell);
Observations describe_observables(const Cell& cell, const Estimates& estimates, Role role);
StateReport describe_state(const Result& result);

/// Such as "k_MB (mutant)".
std::string name_within(std::string_view name, std::string_view data_set);

template <class Item>
void append(std::vector<Item>& list, const std::vector<Item>& more) {
  list.insert(list.end(), more.begin(), more.end());
}

}  // namespace filapol
