#pragma once

#include <filesystem>
#include <map>

#include "io/report/document.h"
#include "studies/any_report.h"
#include "text/digits.h"

namespace filapol {

/// A report in words and tables, with only the digits that its errors support.
Document present(const AnyReport& report);
/// The same for a report that was read from `result`. Throws InputError if that is damaged.
Document present_stored(const AnyReport& report, const std::filesystem::path& result);

// The rest is for this folder. `present` adds what all reports share to what these say.
Document describe(const SolveReport& report);        // present_steady.cpp
Document describe(const ExactReport& report);        // present_steady.cpp
Document describe(const SimulateReport& report);     // present_steady.cpp
Document describe(const EvolveReport& report);       // present_series.cpp
Document describe(const SweepReport& report);        // present_series.cpp
Document describe(const BranchReport& report);       // present_stability.cpp
Document describe(const OptimizeReport& report);     // present_optimum.cpp
Document describe(const UncertaintyReport& report);  // present_uncertainty.cpp
Document describe(const FitReport& report);          // present_fit.cpp
Document describe(const CompareReport& report);      // present_comparison.cpp
Document describe(const ConvergeReport& report);     // present_checks.cpp
Document describe(const ValidateReport& report);     // present_checks.cpp

/// The parameters, the dimensionless groups and the length scales.
std::vector<Section> parameter_sections(const AnyReport& report);

/// The verdict, and if they were `asked_for`, a table of the growth rates.
Section stability_section(const Report& report, bool asked_for);

// The parts of a declared network, in present_network.cpp.
/// Whether an observable belongs to one state or one reaction.
bool is_of_one_part(const ObservableInfo& observable);
/// The tables of the states, the reactions and the cycles, with what is observed of each.
std::vector<Section> network_sections(const Report& report, int digits);
/// The same as they were declared, for a report that is not about one steady state.
Section declaration_section(const Network& network);

/// An observable within a sentence: "the polarization" of the paper, or a declared name by itself.
std::string in_prose(const Network& network, std::string_view observable);
/// Those of the network's headline that have sensitivities.
std::vector<std::string> shown_sensitivities(const Network& network, const StateReport& state);
/// What a sum of states or a scan shows: "Density per protein", or the molecules of some protein.
std::string density_words(const CellReport& cell);
/// What the half time of an evolution without a bleach is that of.
std::string describe_signal(const Report& report);
/// The period and the mean powers of an evolution that has them.
std::string describe_oscillation(const StateReport& state, int digits);
/// Whether its frames count the molecules that a bleach has left visible.
bool ends_below_steady_state(const EvolveReport& report);
/// Those that the table of an evolution shows.
std::vector<std::string> shown_over_time(const EvolveReport& report);

/// Of a scan, such as "under a blur of 0.2 µm".
std::string describe_optics(double blur, double cytosol);

/// What a band is that of, such as "a scan of the membrane, without blur". It is empty for the band
/// of a whole profile, which nobody has asked for.
std::string describe_band(const UncertaintySettings& settings, const std::string& name);

/// Such as "L (µm)".
std::string with_unit(std::string_view name, std::string_view unit);
std::string key_with_unit(const Network& network, std::string_view key);

/// The cells name, value, error and unit.
std::vector<std::string> estimate_row(const std::string& name, std::string_view unit,
                                      const PrintedEstimate& printed);
/// For a column of numbers.
void add_heading(TextTable& table, std::string heading);
/// For two columns: a value, and its ±.
void add_estimate_heading(TextTable& table, std::string heading);
void add_estimate_cells(std::vector<std::string>& row, const PrintedEstimate& printed);

void note_if_not_finite(const std::string& name, const Observation& found, Section& section);
/// Says which observables have met an absolute floor rather than the tolerance, and which neither.
void note_accuracy(const StateReport& state, Section& section);
void note_failures(const Report& report, Section& section);

/// Of a long list, people are shown as much as they will read, evenly picked. `number` counts
/// from 1.
bool is_shown(std::size_t number, std::size_t count, std::size_t most_shown = 120);
/// Those points, by number.
std::map<std::size_t, PointReport> shown_points(const PointList& points);
void note_if_abridged(std::size_t shown, std::size_t count, std::string_view things,
                      std::string_view file, Section& section);

// For the text and the figures of an optimum.
/// "highest polarization"
std::string describe_goal(const OptimizeSettings& settings);
/// "v_F from 0 to 1 µm/s and u_BF from 10 to 5000 µm/s"
std::string describe_box(const Network& network, const OptimizeSettings& settings);
/// "power at most 0.01 k_BT/s", or for a range, "… 0.001 to 10 k_BT/s".
std::string describe_limit(const Network& network, const StatedLimit<std::vector<double>>& limit);

/// What a table with a row for each point shows of them.
struct ShownColumns {
  std::vector<std::string> varied;
  std::string adjusted;
  std::vector<std::string> observables;
  std::optional<double> tolerance;  ///< for a point without its own; none for the closed form
  std::string_view file;            ///< that has them all
};
/// To a table whose rows are those `points`: their varied keys, their observables and remarks, and
/// notes on what went wrong.
void add_point_columns(Section& section, const Report& report,
                       const std::map<std::size_t, PointReport>& points,
                       const ShownColumns& columns);
/// Its number, and its labels.
std::string point_name(std::size_t number, const PointReport& point);
void add_observable_headings(TextTable& table, const Network& network,
                             std::span<const std::string> names);
void add_observable_cells(std::vector<std::string>& row, const StateReport& state,
                          std::span<const std::string> names, int digits);

}  // namespace filapol
