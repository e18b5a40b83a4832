#include "solver/stability/spectrum.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <Eigen/QR>

#include "model/scales.h"
#include "solver/stability/krylov_schur.h"

namespace filapol {
namespace {

/// A shift serves the rates of oscillation up to this factor above and below it. A growth rate must
/// lie below the shift, or else it would be hidden among the fastest modes.
constexpr double window = 8;
constexpr double step_between_shifts = 30;

double slowest_diffusion(const Cell& cell, int order) {
  const double length = 2 * (cell.R + cell.L) / std::numbers::pi;
  double slowest = INFINITY;
  for (const auto& [in, D, v] : cell.species) {
    if (order == 0 || in != Compartment::filament)
      slowest = std::min(slowest, D * (1 / (length * length) + std::pow(order / cell.R, 2)));
  }
  return order == 0 ? std::min(slowest, 1 / exchange_time(cell)) : slowest;
}

double spacing(const Axis& axis, int node) {
  const int i = std::min(node, axis.intervals() - 1);
  return axis.nodes[i + 1] - axis.nodes[i];
}

/// For each protein that has any species, the weights that sum a state to its amount.
Eigen::MatrixXd amounts_as_columns(const Dynamics& dynamics) {
  const Discretisation& scheme = dynamics.scheme();
  const std::vector<Protein>& proteins = scheme.cell().proteins;
  Eigen::MatrixXd columns(scheme.layout().unknowns(), proteins.size());
  scheme.for_each_volume([&](int species, Index i, double /*size*/) {
    for (int n = 0; n < columns.cols(); ++n)
      columns(i, n) = proteins[n].counts[species] * dynamics.weights()[i];
  });
  return columns;
}

Eigen::MatrixXd orthonormal_basis(Eigen::MatrixXd columns) {
  columns.colwise().normalize();
  Eigen::ColPivHouseholderQR<Eigen::MatrixXd> factors(columns);
  factors.setThreshold(1e-12);
  return factors.householderQ() * Eigen::MatrixXd::Identity(columns.rows(), factors.rank());
}

}  // namespace

// By Gershgorin's theorem, column by column. Transport only moves protein, and adds nothing.
SpectralBounds::SpectralBounds(const Discretisation& scheme, const State& steady) {
  const Cell& cell = scheme.cell();
  const Layout& layout = scheme.layout();
  // For each unknown: the size of the terms in its column, and by how much they can amplify it.
  struct Column {
    double size = 0, gain = 0, own_gain = 0, gain_at_wall = 0;
  };
  std::vector<Column> columns(layout.unknowns());
  jacobian_at(scheme, steady).for_each([&](const auto& flux) {
    if (!flux.process.is_reaction) return;
    const Site site = cell.reactions[flux.process.subject].site;
    flux.for_each_derivative([&](Index column, double weight) {
      const Species& species = cell.species[layout.species_of(column)];
      flux.for_each_end([&](Index row, double taken) {
        const double gain = row == column ? -taken * weight : std::abs(taken * weight);
        if (site == site_in(species.in) || species.is_well_mixed()) {
          columns[column].size += std::abs(gain);
          columns[column].gain += gain;
          columns[column].own_gain += row == column ? gain : 0;
        } else if (site == Site::membrane) {
          columns[column].gain_at_wall += gain;
        }
      });
    });
  });

  double highest = 0;
  scheme.for_each_volume([&](int n, Index i, double size) {
    const auto& [in, D, v] = cell.species[n];
    const double mass = size * scheme.scale(n);
    rate = std::max(rate, columns[i].size / mass);
    if (in == Compartment::filament) return;
    const auto [row, j] = layout.node_of(n, i);
    const double s = scheme.mesh().s.nodes[j];
    highest = std::max(highest, s * std::sqrt(std::max(0.0, columns[i].gain) / mass / D));
    const double wavenumber = std::sqrt(std::max(0.0, columns[i].own_gain) / mass / D);
    const bool is_in_bulk = in == Compartment::bulk;
    const int along = layout.axial_node(row);
    phase_step = std::max(
        {phase_step, is_in_bulk || along > 0 ? wavenumber * spacing(scheme.mesh().z, along) : 0,
         is_in_bulk || along == 0 ? wavenumber * spacing(scheme.mesh().s, j) : 0});
    // Order n reaches about s / n into the bulk, which is what the wall draws on.
    const double area =
        scheme.membrane()
            .sizes[std::min(j + (layout.has_side() ? along : 0), scheme.membrane().intervals())];
    highest = std::max(highest, s * columns[i].gain_at_wall / (area * scheme.scale(n) * D));
  });
  order = int(std::min(highest, 1e4));
}

Spectrum::Spectrum(const Discretisation& symmetric, State steady, Harmonic harmonic)
    : dynamics_(symmetric.in(harmonic)),
      steady_(std::move(steady)),
      slow_rate_(slowest_diffusion(symmetric.cell(), harmonic.order)) {
  const Discretisation& scheme = dynamics_.scheme();
  const Eigen::VectorXd sizes = as_vector(steady_.values).cwiseAbs() +
                                as_vector(dynamics_.typical_sizes(steady_, Dynamics::trace_amount));
  weights_ = as_vector(dynamics_.weights()).cwiseQuotient(sizes).cwiseSqrt();
  if (harmonic == Harmonic{})
    conserved_ =
        orthonormal_basis(weights_.cwiseInverse().asDiagonal() * amounts_as_columns(dynamics_));
  scheme.for_each_volume([&](int species, Index i, double /*size*/) {
    if (harmonic.order > 0 && scheme.cell().species[species].in == Compartment::filament)
      weights_[i] = 0;
  });
}

void Spectrum::factorise(double shift) { dynamics_.factorise_at_rest(steady_, shift_ = shift); }

Eigen::VectorXd Spectrum::projected(const Eigen::VectorXd& weighted) const {
  if (conserved_.size() == 0) return weighted;
  return weighted - conserved_ * (conserved_.transpose() * weighted);
}

std::optional<Eigenpair> Spectrum::rightmost(const Filter& wanted, double least, double tolerance) {
  const auto unweighted = [&](const Eigen::VectorXd& y) {
    return as_state((weights_.array() > 0).select(y.cwiseQuotient(weights_), 0));
  };
  const auto rate_of = [&](std::complex<double> eigenvalue) { return shift_ - 1.0 / eigenvalue; };
  const EigenProblem problem{
      .size = Index(weights_.size()),
      .tolerance = tolerance,
      .multiply =
          [&](const Eigen::VectorXd& y) {
            return projected(
                weights_.cwiseProduct(as_vector(dynamics_.solve(unweighted(projected(y)).values))));
          },
      .score =
          [&](std::complex<double> eigenvalue) {
            const std::complex<double> rate = rate_of(eigenvalue);
            return std::isfinite(std::abs(rate)) && wanted(rate) ? rate.real() : -INFINITY;
          },
      .relative_error =
          [&](std::complex<double> eigenvalue, double residual) {
            const std::complex<double> rate = rate_of(eigenvalue);
            const double error = residual / std::norm(eigenvalue);
            if (rate.real() + std::min(0.1 * std::abs(rate), 3 * error) < least) return 0.0;
            return error /
                   (std::abs(rate.real()) + 1e-3 * std::abs(rate) + 1e-4 * std::abs(shift_));
          }};
  const std::optional<EigenSolution> found = find_best_eigenpair(problem);
  if (!found) return std::nullopt;
  const std::complex<double> rate = rate_of(found->value);
  if (rate.real() < least) return std::nullopt;
  // Rounding can split two equal real rates into a pair.
  const bool oscillates = std::abs(rate.imag()) > 1e-5 * std::abs(rate);
  return Eigenpair{{rate.real(), oscillates ? std::abs(rate.imag()) : 0},
                   unweighted(found->vector)};
}

std::vector<std::complex<double>> Spectrum::search(double reach, double least) {
  constexpr double tolerance = 1e-2;
  std::vector<std::complex<double>> rates;
  const auto add = [&](const std::optional<Eigenpair>& found) {
    const auto is_same = [&](std::complex<double> known) {
      return std::abs(known - found->rate) < 3 * tolerance * std::abs(known);
    };
    if (found && std::ranges::none_of(rates, is_same)) rates.push_back(found->rate);
  };
  const auto lacks_slowest = [&] { return rates.empty() && std::isinf(least); };
  constexpr int most_shifts = 12;
  for (int n = 0; n < most_shifts && std::isfinite(slow_rate_); ++n) {
    factorise(slow_rate_ * std::pow(step_between_shifts, n));
    const auto is_within = [&](std::complex<double> rate) {
      return std::abs(rate) < window * shift_ && rate.real() < shift_;
    };
    const auto might_grow = [&](std::complex<double> rate) {
      const bool is_new = n == 0 || std::abs(rate) > shift_ / window ||
                          rate.real() > shift_ / step_between_shifts / 2;
      const double leftmost =
          std::min(-std::abs(rate) / 3, n == 0 && std::isfinite(least) ? least : 0);
      return is_within(rate) && is_new && rate.real() > leftmost;
    };
    if (lacks_slowest()) add(rightmost(is_within, least, tolerance));
    add(rightmost(might_grow, least, tolerance));
    if (shift_ > reach && !lacks_slowest()) break;
  }
  return rates;
}

std::optional<Eigenpair> Spectrum::follow(std::complex<double> rate) {
  const double size = std::max(std::abs(rate), slow_rate_);
  if (rate.imag() > std::abs(rate.real())) {
    factorise(std::abs(rate));
    const auto is_alike = [&](std::complex<double> other) {
      return std::abs(other.imag()) > rate.imag() / 2 && std::abs(other) < 2 * size;
    };
    if (auto found = rightmost(is_alike, -INFINITY, eigenvalue_tolerance)) return found;
  }
  // The nearer the shift, the better it parts modes that lie close together. But it must stay
  // clear of the conserved amounts, whose rate is 0.
  const bool stays_positive =
      conserved_.size() > 0 || dynamics_.scheme().is_linear() || rate.real() > -size / 2;
  for (const double widening : {1.0, window}) {
    factorise(widening * size / 5 +
              (stays_positive || widening > 1 ? std::max(rate.real(), 0.0) : rate.real()));
    const auto is_alike = [&](std::complex<double> other) {
      return std::abs(other) < 4 * widening * size &&
             std::abs(other.imag()) < widening * size / 2 + 2 * std::abs(other.real());
    };
    if (auto found = rightmost(is_alike, -INFINITY, eigenvalue_tolerance)) return found;
  }
  return std::nullopt;
}

}  // namespace filapol
