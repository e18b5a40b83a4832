#include "model/scan.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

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

Field scan_of(const Field& sampled, const ScanKernel& kernel, double blur) {
  std::vector<double> errors = sampled.error;
  for (std::size_t n = 0; blur > 0 && n < errors.size(); ++n)
    errors[n] += blurring_error * sampled.density[n];
  return {kernel(sampled.density), kernel(errors)};
}

Field scan_membrane(const ScanRequest& request, const Scanned& densities) {
  const auto kernel =
      (densities.membrane.has_two_poles ? ScanKernel::of_both_poles : ScanKernel::of_membrane)(
          densities.membrane.nodes, request.membrane, request.blur, 0);
  Field light = densities.membrane.at(kernel.points());
  const Field behind = request.cytosol > 0 ? densities.cytosol.at(kernel.points()) : Field{};
  for (std::size_t n = 0; n < behind.density.size(); ++n) {
    light.density[n] += request.cytosol * behind.density[n];
    light.error[n] += request.cytosol * behind.error[n];
  }
  return scan_of(light, kernel, request.blur);
}

Field scan_filament(const ScanRequest& request, const LineDensity& f) {
  const auto kernel = ScanKernel::of_filament(f.nodes, request.filament, request.blur);
  return scan_of(f.at(kernel.points()), kernel, request.blur);
}

}  // namespace

// weigh(x, x′, the first x′ within reach, weights) gives the kernel of each order.
template <class Weigh>
ScanKernel::ScanKernel(const std::vector<double>& nodes, std::vector<double> positions, double blur,
                       int highest_order, const Weigh& weigh) {
  std::vector<double> centres = positions;
  for (double& x : centres) x = std::clamp(x, nodes.front(), nodes.back());
  if (blur == 0) {
    for (std::size_t n = 0; n < centres.size(); ++n)
      rows_.push_back({n, std::vector(highest_order + 1, std::vector{1.0})});
    points_ = std::move(centres);
    return;
  }
  const Quadrature rule(nodes, centres, blur);
  points_ = rule.points;
  std::vector<double> kernels(highest_order + 1);
  for (std::size_t n = 0; n < positions.size(); ++n) {
    const auto first = std::ranges::lower_bound(points_, centres[n] - reach * blur);
    const auto last = std::ranges::upper_bound(points_, centres[n] + reach * blur);
    Row& row = rows_.emplace_back(Row{std::size_t(first - points_.begin()),
                                      {kernels.size(), std::vector<double>(last - first)}});
    for (std::size_t k = 0; k < row.weights[0].size(); ++k) {
      weigh(positions[n], points_[row.first + k], *first, kernels);
      for (std::size_t order = 0; order < kernels.size(); ++order)
        row.weights[order][k] = rule.weights[row.first + k] * kernels[order];
    }
  }
}

ScanKernel ScanKernel::of_membrane(const std::vector<double>& nodes, std::vector<double> positions,
                                   double blur, int highest_order) {
  for (double& x : positions) x = std::min(std::abs(x), nodes.back());
  // A Gaussian in the plane, summed round the ring at x′. Inside the filament's radius, it is taken
  // relative to the nearest ring, so that it cannot underflow.
  const double per_variance = 1 / (blur * blur);
  const auto weigh = [&](double x, double ring, double innermost, std::span<double> kernels) {
    const double gap = std::max(0.0, innermost - x);
    const double gaussian = std::exp((gap * gap - (x - ring) * (x - ring)) * per_variance / 2);
    scaled_I_of_all_orders(x * ring * per_variance, kernels);
    for (double& kernel : kernels) kernel *= ring * gaussian;
  };
  ScanKernel kernel(nodes, std::move(positions), blur, highest_order, weigh);
  for (auto& [first, orders] : kernel.rows_) {
    const double per_total = 1 / std::reduce(orders[0].begin(), orders[0].end());
    for (std::vector<double>& weights : orders) {
      for (double& weight : weights) weight *= per_total;
    }
  }
  return kernel;
}

ScanKernel ScanKernel::of_both_poles(const std::vector<double>& nodes,
                                     std::vector<double> positions, double blur,
                                     int highest_order) {
  const double length = nodes.front() + nodes.back();
  std::vector<std::size_t> far;
  for (std::size_t n = 0; n < positions.size(); ++n) {
    if (std::abs(positions[n]) <= length / 2) continue;
    positions[n] = std::max(0.0, length - std::abs(positions[n]));
    far.push_back(n);
  }
  ScanKernel kernel = of_membrane(nodes, std::move(positions), blur, highest_order);
  const std::size_t count = kernel.points_.size();
  for (std::size_t n = 0; n < count && !far.empty(); ++n)
    kernel.points_.push_back(length - kernel.points_[n]);
  for (const std::size_t n : far) kernel.rows_[n].first += count;
  return kernel;
}

ScanKernel ScanKernel::of_filament(const std::vector<double>& nodes,
                                   const std::vector<double>& positions, double blur) {
  const auto weigh = [&](double z, double source, double /*first*/, std::span<double> kernels) {
    kernels[0] = std::numbers::inv_sqrtpi / (std::numbers::sqrt2 * blur) *
                 std::exp(-(z - source) * (z - source) / (2 * blur * blur));
  };
  ScanKernel kernel(nodes, positions, blur, 0, weigh);
  for (std::size_t n = 0; blur == 0 && n < positions.size(); ++n) {
    const bool is_beyond = std::abs(positions[n] - kernel.points_[n]) > 1e-14 * nodes.back();
    if (is_beyond) kernel.rows_[n].weights[0].clear();
  }
  return kernel;
}

std::vector<double> ScanKernel::operator()(std::span<const double> density, int order) const {
  std::vector<double> scanned;
  scanned.reserve(rows_.size());
  for (const auto& [first, weights] : rows_) {
    scanned.push_back(std::inner_product(weights[order].begin(), weights[order].end(),
                                         density.subspan(first).begin(), 0.0));
  }
  return scanned;
}

LineDensity joined(LineDensity near, LineDensity far) {
  if (near.nodes.empty()) return near;
  const double middle = near.nodes.back();
  auto sample = [middle, near = near.at, far = std::move(far.at)](const std::vector<double>& x) {
    std::array<std::vector<double>, 2> local;
    for (const double one : x)
      local.at(one > middle ? 1 : 0).push_back(std::min(one, 2 * middle - one));
    const std::array halves{near(local[0]), far(local[1])};
    Field whole;
    for (const auto values : {&Field::density, &Field::error}) {
      if ((halves[0].*values).size() + (halves[1].*values).size() < x.size()) continue;
      std::array<std::size_t, 2> next{};
      for (const double one : x) {
        const std::size_t half = one > middle ? 1 : 0;
        (whole.*values).push_back((halves.at(half).*values)[next.at(half)++]);
      }
    }
    return whole;
  };
  return {with_mirror_images(std::move(near.nodes)), std::move(sample), true};
}

Scanned joined(const Scanned& near, const Scanned& far) {
  return {joined(near.membrane, far.membrane), joined(near.filament, far.filament),
          joined(near.cytosol, far.cytosol)};
}

void require_possible(const Cell& cell, const ScanRequest& request) {
  for (const auto& [place, positions] : {std::pair{Compartment::membrane, &request.membrane},
                                         {Compartment::filament, &request.filament}}) {
    if (positions->empty() || cell.network->has(place, cell.observed)) continue;
    if (cell.has(place)) {
      throw InputError(fmt::format(
          "{} has no state on the {}, so there is nothing to scan. Choose another with --protein.",
          cell.network->proteins[cell.observed].name, name_of(place)));
    }
    throw InputError(
        fmt::format("this network has no state on the {0}, so there is nothing to scan. Leave out "
                    "the {0}'s scan.",
                    name_of(place)));
  }
  if (!(request.cytosol >= 0 && std::isfinite(request.cytosol)))
    throw InputError(fmt::format("--cytosol: a depth of {:g} um makes no sense. Give 0 or more.",
                                 request.cytosol));
  if (request.cytosol > 0 && !cell.has(Compartment::bulk))
    throw InputError("--cytosol: this network has no state in the bulk. Leave it out.");
  const double size = cell.R + cell.L;
  if (request.blur != 0 && !(request.blur >= 1e-6 * size && request.blur <= 1e6 * size)) {
    throw InputError(fmt::format(
        "a blur of {:g} um is out of range for this cell. Give 0, or from {:.1g} to {:.1g} um.",
        request.blur, 2e-6 * size, 5e5 * size));
  }
  for (std::size_t n = 0; n < request.membrane.size(); ++n) {
    const double x = request.membrane[n];
    if (std::abs(x) <= last_x(cell) * (1 + 1e-14)) continue;
    throw InputError(fmt::format(
        "--scan membrane, index {3}: the scan reaches {0:g} um, but {1} = {2:g} um from the pole. "
        "Keep it between -{2:g} and {2:g}.",
        x,
        is_whole_rod(cell) ? "the second pole lies 2 (R + L)"
        : is_rod(cell)     ? "the middle of the cell lies R + L"
                           : "the membrane of a dish ends R",
        last_x(cell), n));
  }
  for (std::size_t n = 0; n < request.filament.size(); ++n) {
    if (!std::isfinite(request.filament[n]))
      throw InputError(fmt::format("--scan filament, index {}: a scan needs finite positions.", n));
  }
}

Scans scan(const ScanRequest& request, const Scanned& densities) {
  return {request, request.membrane.empty() ? Field{} : scan_membrane(request, densities),
          request.filament.empty() ? Field{} : scan_filament(request, densities.filament)};
}

}  // namespace filapol
