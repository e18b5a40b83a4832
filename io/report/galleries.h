#pragma once

#include "model/figure.h"
#include "studies/any_report.h"

namespace filapol {

/// The figures of a report that a study has just made. One that has been opened lacks what some of
/// them need, and has its pictures in its folder instead.
std::vector<Gallery> galleries_of(const AnyReport& report);

/// Histograms over the solver's curves. `expected` is the solver's mean over the same bins.
std::vector<Figure> simulation_figures(const Report& simulated, const Profiles& expected);

/// One layer of the cytosol relative to its mean, over z and s. Round a filament, the axis of s is
/// logarithmic.
Figure bulk_map(const Report& report, const Profiles& profiles, int layer = 0);

// The rest is for this folder. `galleries_of` adds the scans to what these draw.
std::vector<Gallery> draw(const SolveReport& report);
std::vector<Gallery> draw(const ExactReport& report);
std::vector<Gallery> draw(const SimulateReport& report);
std::vector<Gallery> draw(const EvolveReport& report);
std::vector<Gallery> draw(const SweepReport& report);
std::vector<Gallery> draw(const BranchReport& report);
std::vector<Gallery> draw(const OptimizeReport& report);
std::vector<Gallery> draw(const UncertaintyReport& report);
std::vector<Gallery> draw(const FitReport& report);
std::vector<Gallery> draw(const CompareReport& report);
std::vector<Gallery> draw(const ConvergeReport& report);
inline std::vector<Gallery> draw(const ValidateReport& report) { return report.galleries; }

/// The states of a declared network, and the net fluxes between them. One counts as zero unless it
/// exceeds so many of its `errors`.
Figure network_diagram(const CellReport& cell, const StateReport& state, int errors = 1);
/// That, the free energy and the profiles of its steady state.
std::vector<Figure> network_figures(const Report& report, const Profiles& profiles);
/// The leading mode of a steady state that has its `stability`.
std::vector<Figure> mode_figures(const Report& report);
/// A density at the middles between some edges, along straight lines between its nodes.
std::vector<double> at_centres(const std::vector<double>& edges, const std::vector<double>& nodes,
                               const std::vector<double>& density);
/// As many as one figure can show. If any are left out, the caption is told.
std::vector<std::string> fullest_states(std::vector<std::string> names, const StateReport& state,
                                        std::string& caption);

inline constexpr const char* bulk_means_words = ", as a mean over the cross-section.";
inline constexpr const char* z_label = "distance from the tip z (µm)";
inline constexpr const char* s_label = "radius s (µm)";
inline constexpr const char* x_label = "distance along the membrane x (µm)";
inline constexpr const char* f_label = "filament density f (1/µm)";
inline constexpr const char* m_label = "membrane density m (1/µm²)";
inline constexpr const char* b_label = "cytosol density b (1/µm³)";
inline constexpr const char* pole_label = "distance from the pole z (µm)";
inline constexpr const char* time_label = "time (s)";

inline const char* membrane_label(const Profiles& profiles) {
  return profiles.has_side() ? x_label : s_label;
}

/// Of an observable or a key, with its unit.
std::string axis_label(const Network& network, std::string_view name);
/// The same without the unit. The names of the paper's observables become words.
std::string spoken(const Network& network, std::string_view name);
/// The same at the start of a title.
std::string title_for(const Network& network, std::string_view name);

/// A density axis that starts at zero, or that shows the top few decades.
PlotAxis density_axis(const char* label, const std::vector<double>& density);

/// For a caption: where a rod's cap ends. Empty for a dish.
std::string describe_corner(const Profiles& profiles);
/// For a caption: where the filaments of a whole rod meet. Empty for any other cell.
std::string describe_middle(const Geometry& cell);
/// Cuts curves along z off where the first filament ends.
Figure of_first_filament(Figure figure, const Geometry& cell);

/// Of a scan times a factor.
Curve scan_curve(const ScanReport& scan, double factor, std::string label, int colour);
/// A figure for scans of this compartment, with no curves yet.
Figure empty_scan_figure(const std::string& compartment);
/// The same for the bands of a scan or of a "recovery".
Figure empty_band_figure(const std::string& name);

}  // namespace filapol
