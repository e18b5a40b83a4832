#include "model/scan.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <boost/math/quadrature/gauss.hpp>
#include <fmt/format.h>

#include "model/bessel.h"
#include "model/errors.h"

namespace filapol {
namespace {

/// The reach of the blur, in standard deviations. Beyond it, a Gaussian is below rounding.
constexpr double reach = 9;
/// The relative error from the quadrature, and from rounded positions under a narrow blur.
constexpr double blurring_error = 1e-10;

/// Gauss–Legendre points that cover what the blur reaches from some centres, on panels that
/// resolve both the blur and the density.
struct Quadrature {
  std::vector<double> points, weights;

  Quadrature(const std::vector<double>& nodes, std::vector<double> centres, double blur) {
    std::ranges::sort(centres);
    double from = nodes.front();
    for (const double centre : centres) {
      from = std::max(from, centre - reach * blur);
      while (from < std::min(nodes.back(), centre + reach * blur)) {
        const double to = std::min(from + blur, *std::ranges::upper_bound(nodes, from));
        add_panel(std::exchange(from, to), to);
      }
    }
  }

  void add_panel(double from, double to) {
    using Rule = boost::math::quadrature::gauss<double, 7>;
    for (int n = -3; n <= 3; ++n) {
      const double abscissa = std::copysign(Rule::abscissa().at(std::abs(n)), n);
      points.push_back(std::lerp(from, to, (1 + abscissa) / 2));
      weights.push_back((to - from) / 2 * Rule::weights().at(std::abs(n)));
    }
  }
};

/// At each position x, the sum of kernel(x, x′) × density(x′), over that of the kernel alone if
/// it is to be `normalised`.
template <class Kernel>
Field convolve(const LineDensity& line, const std::vector<double>& positions, double blur,
               bool normalised, const Kernel& kernel) {
  std::vector<double> centres = positions;
  for (double& x : centres) x = std::clamp(x, line.nodes.front(), line.nodes.back());
  const Quadrature rule(line.nodes, centres, blur);
  const Field sampled = line.at(rule.points);
  Field scanned;
  for (std::size_t n = 0; n < positions.size(); ++n) {
    const auto first = std::ranges::lower_bound(rule.points, centres[n] - reach * blur);
    double value = 0;
    double error = 0;
    double total = 0;
    for (std::size_t k = first - rule.points.begin();
         k < rule.points.size() && rule.points[k] <= centres[n] + reach * blur; ++k) {
      const double weight = rule.weights[k] * kernel(positions[n], rule.points[k], *first);
      value += weight * sampled.density[k];
      error += weight * (sampled.error[k] + blurring_error * sampled.density[k]);
      total += weight;
    }
    scanned.density.push_back(normalised ? value / total : value);
    scanned.error.push_back(normalised ? error / total : error);
  }
  return scanned;
}

Field scan_membrane(const LineDensity& m, std::vector<double> positions, double blur) {
  if (positions.empty()) return {};
  for (double& x : positions)
    x = std::clamp(std::abs(x), blur > 0 ? 0 : m.nodes.front(), m.nodes.back());
  if (blur == 0) return m.at(positions);
  // A Gaussian in the plane, summed round the ring at x′. Inside the filament's radius, it is taken
  // relative to the nearest ring, so that it cannot underflow.
  return convolve(m, positions, blur, true, [&](double x, double ring, double innermost) {
    const double gap = std::max(0.0, innermost - x);
    return ring * scaled_I(0, x * ring / (blur * blur)) *
           std::exp((gap * gap - (x - ring) * (x - ring)) / (2 * blur * blur));
  });
}

Field scan_filament(const LineDensity& f, const std::vector<double>& positions, double blur) {
  if (positions.empty()) return {};
  if (blur > 0) {
    const double height = std::numbers::inv_sqrtpi / (std::numbers::sqrt2 * blur);
    return convolve(f, positions, blur, false, [&](double z, double source, double /*first*/) {
      return height * std::exp(-(z - source) * (z - source) / (2 * blur * blur));
    });
  }
  std::vector<double> inside = positions;
  for (double& z : inside) z = std::clamp(z, 0.0, f.nodes.back());
  Field scanned = f.at(inside);
  for (std::size_t n = 0; n < positions.size(); ++n) {
    if (std::abs(positions[n] - inside[n]) > 1e-14 * f.nodes.back())
      scanned.density[n] = scanned.error[n] = 0;
  }
  return scanned;
}

}  // namespace

void require_possible(const Cell& cell, const ScanRequest& request) {
  for (const auto& [place, positions] : {std::pair{Compartment::membrane, &request.membrane},
                                         {Compartment::filament, &request.filament}}) {
    if (positions->empty() || cell.has(place)) continue;
    throw InputError(
        fmt::format("this network has no state on the {0}, so there is nothing to scan. Leave out "
                    "the {0}'s scan.",
                    name_of(place)));
  }
  const double size = cell.R + cell.L;
  if (request.blur != 0 && !(request.blur >= 1e-6 * size && request.blur <= 1e6 * size)) {
    throw InputError(fmt::format(
        "a blur of {:g} um is out of range for this cell. Give 0, or from {:.1g} to {:.1g} um.",
        request.blur, 2e-6 * size, 5e5 * size));
  }
  for (std::size_t n = 0; n < request.membrane.size(); ++n) {
    const double x = request.membrane[n];
    if (std::abs(x) <= membrane_end(cell) * (1 + 1e-14)) continue;
    throw InputError(fmt::format(
        "--scan membrane, index {3}: the scan reaches {0:g} um, but {1} = {2:g} um from the pole. "
        "Keep it between -{2:g} and {2:g}.",
        x, is_rod(cell) ? "the middle of the cell lies R + L" : "the membrane of a dish ends R",
        membrane_end(cell), n));
  }
  for (std::size_t n = 0; n < request.filament.size(); ++n) {
    if (!std::isfinite(request.filament[n]))
      throw InputError(fmt::format("--scan filament, index {}: a scan needs finite positions.", n));
  }
}

Scans scan(const ScanRequest& request, const LineDensity& membrane, const LineDensity& filament) {
  return {request, scan_membrane(membrane, request.membrane, request.blur),
          scan_filament(filament, request.filament, request.blur)};
}

}  // namespace filapol
