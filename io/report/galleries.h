#pragma once

#include <string>
#include <vector>

#include "io/report/report.h"
#include "io/store/comparison.h"
#include "model/design.h"
#include "model/result.h"

namespace filapol {

inline constexpr const char* z_label = "distance from the tip z (µm)";
inline constexpr const char* s_label = "radius s (µm)";
inline constexpr const char* x_label = "distance along the membrane x (µm)";
inline constexpr const char* f_label = "filament density f (1/µm)";
inline constexpr const char* m_label = "membrane density m (1/µm²)";

/// A density axis that starts at zero, or that shows the top few decades.
PlotAxis density_axis(const char* label, const std::vector<double>& density);

inline const char* membrane_label(const Profiles& profiles) {
  return profiles.has_side() ? x_label : s_label;
}

/// For a caption: where a rod's cap ends. Empty for a dish.
std::string describe_corner(const Profiles& profiles);

/// What an axis that shows the observable is called, with its unit.
std::string axis_label(Observable id);
std::string axis_label(const Key& key);

/// The profiles and the free-energy budget of a steady state, beside `limit` if that is not null.
std::vector<Figure> steady_figures(const Result& result, const Result* limit);

/// Of a scan as a summary holds it, times a factor.
Curve scan_curve(const Json& scan, double factor, std::string label, int colour);
/// With no curves yet.
Figure scan_frame(const std::string& compartment);

/// The scans of a summary, or of a few of its points or frames. There may be none.
std::vector<Figure> scan_figures(const Json& summary, const Listing& listing);

/// Histograms over the solver's curves. `expected` is the solver's mean over the same bins.
std::vector<Figure> simulation_figures(const Result& simulated, const Profiles& expected);

/// The observables over time, and the profiles of a few frames.
std::vector<Figure> evolution_figures(const Json& summary, const Listing& frames, const Film& film);

/// The plots that were asked for. Then polarization, flux, power and any adjusted key over the last
/// two axes that vary: as curves, or as heat maps if both have many values. Further axes are held
/// at their first value.
/// An observable that a target has `held` would be a flat line, and gets no figure.
std::vector<Figure> sweep_figures(const Json& summary, const Design& design, const Listing& points,
                                  std::optional<Observable> held);

/// The front, what holds it back, and the free keys along it.
std::vector<Gallery> optimum_galleries(const Json& summary, const std::vector<Json>& points);

/// Histograms, Sobol indices, and the bands round the profiles.
std::vector<Gallery> uncertainty_galleries(const Json& summary);

/// Whatever the results have in common, in shared figures.
std::vector<Gallery> comparison_galleries(const Json& summary, std::span<const Compared> results);

/// From the summary of `converge`.
std::vector<Figure> convergence_figures(const Json& summary);

/// Below this, an error of that summary is rounding and has no order.
inline constexpr double rounding_level = 1e-13;

/// The cytosol relative to its mean, over z and the logarithm of s.
Figure bulk_map(const Result& result);

/// The midpoints between edges.
std::vector<double> centres(const std::vector<double>& edges);

}  // namespace filapol
