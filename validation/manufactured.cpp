#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/scheme/residual_jacobian.h"
#include "solver/steady/balance.h"
#include "validation/checks.h"

namespace filapol {
namespace {

/// In the order in which Network::paper declares them.
enum PaperSpecies { in_cytosol, carried, bound };

/// cos(k (end − x)), which is flat at that end, and its derivatives.
struct Wave {
  double k;
  double end;

  [[nodiscard]] double operator()(double x) const { return std::cos(k * (end - x)); }
  [[nodiscard]] double slope(double x) const { return k * std::sin(k * (end - x)); }
  [[nodiscard]] double curvature(double x) const { return -k * k * (*this)(x); }
  [[nodiscard]] double radial_laplacian(double s) const { return curvature(s) + slope(s) / s; }
};

Wave radial_wave(const Parameters& p, const Wave& Z) {
  const double k = 2 / (p.R - p.r);
  return {k, p.R - (is_rod(p) ? std::atan(Z.slope(0) / (k * Z(0))) / k : 0)};
}

/// b = 3 + S(s) Z(z). The wall conditions of the bulk then dictate f and m. In a rod, S has the
/// slope at R that makes m continuous round the corner.
class Manufactured {
 public:
  explicit Manufactured(const Parameters& p)
      : p_(p),
        Z_{4 / p.L, p.L},
        S_{radial_wave(p, Z_)},
        edge_(filament_circumference(p)),
        f1_(edge_ * (p.u_BF * S_(p.r) - p.D_B * S_.slope(p.r)) / p.k_FB),
        m1_((p.u_BM * Z_(0) - p.D_B * Z_.slope(0)) / p.k_MB) {}

  [[nodiscard]] double b(double s, double z) const { return 3 + S_(s) * Z_(z); }
  [[nodiscard]] double f(double z) const { return 3 * edge_ * p_.u_BF / p_.k_FB + f1_ * Z_(z); }
  [[nodiscard]] double m(double s, double z) const {
    return 3 * p_.u_BM / p_.k_MB + m1_ * S_(s) * Z_(z) / Z_(0);
  }

  [[nodiscard]] double bulk_source(double s, double z) const {
    return -p_.D_B * (S_.radial_laplacian(s) * Z_(z) + S_(s) * Z_.curvature(z));
  }
  [[nodiscard]] double filament_source(double z) const {
    return -f1_ * (p_.D_F * Z_.curvature(z) + p_.v_F * Z_.slope(z)) + p_.k_FB * f(z) -
           edge_ * p_.u_BF * b(p_.r, z);
  }
  [[nodiscard]] double membrane_source(double s, double z) const {
    const double laplacian = z > 0 ? S_(s) * Z_.curvature(z) / Z_(0) : S_.radial_laplacian(s);
    return -p_.D_M * m1_ * laplacian + p_.k_MB * m(s, z) - p_.u_BM * b(s, z);
  }

  // Point sources meet the conditions at the ends of f and m, and at a rod's corner.
  [[nodiscard]] double far_end_source() const { return j(p_.L); }
  [[nodiscard]] double tip_source() const { return J() - j(0); }
  [[nodiscard]] double center_source() const {
    return -edge_ * p_.D_M * m1_ * S_.slope(p_.r) - J();
  }
  [[nodiscard]] double corner_source() const {
    return 2 * std::numbers::pi * p_.R * p_.D_M * m1_ *
           (S_.slope(p_.R) - S_(p_.R) * Z_.slope(0) / Z_(0));
  }

 private:
  [[nodiscard]] double j(double z) const { return p_.D_F * f1_ * Z_.slope(z) + p_.v_F * f(z); }
  [[nodiscard]] double J() const { return p_.u_FM * f(0) - edge_ * p_.u_MF * m(p_.r, 0); }

  Parameters p_;
  Wave Z_, S_;
  double edge_, f1_, m1_;
};

template <class OnFilament, class OnMembrane, class InBulk>
GhostedVector tabulate(const Discretisation& scheme, OnFilament f, OnMembrane m, InBulk b) {
  const Layout& layout = scheme.layout();
  const auto& [z, s] = scheme.mesh();
  GhostedVector values(layout.ghosted());
  for (const int k : layout.membrane_nodes().indices()) {
    const int j = std::min(k, s.intervals());
    values[layout.membrane(bound, k)] = m(s.nodes[j], z.nodes[k - j]);
  }
  for (int i = 0; i < layout.axial_nodes(); ++i) {
    values[layout.at(carried, i, 0)] = f(z.nodes[i]);
    for (int j = 0; j < layout.radial_nodes(); ++j) {
      values[layout.at(in_cytosol, i, j)] = b(s.nodes[j], z.nodes[i]);
    }
  }
  return values;
}

double integral(const Discretisation& scheme, const GhostedVector& density) {
  double sum = 0;
  scheme.for_each_volume([&](int /*species*/, Index i, double size) { sum += size * density[i]; });
  return sum;
}

GhostedVector supply_of(const Manufactured& exact, const Discretisation& scheme) {
  const Layout& layout = scheme.layout();
  GhostedVector sources = tabulate(
      scheme, [&](double z) { return exact.filament_source(z); },
      [&](double s, double z) { return exact.membrane_source(s, z); },
      [&](double s, double z) { return exact.bulk_source(s, z); });
  for (const Index i : sources.indices()) sources[i] /= scheme.scale(layout.species_of(i));
  GhostedVector supply = residual(scheme, State{GhostedVector(layout.ghosted())}, &sources);
  for (Index i = 0; i < layout.unknowns(); ++i) supply[i] = -supply[i];
  supply[layout.at(carried, 0, 0)] += exact.tip_source();
  supply[layout.at(carried, layout.axial_nodes() - 1, 0)] += exact.far_end_source();
  supply[layout.at(bound, 0, 0)] += exact.center_source();
  if (layout.has_side())
    supply[layout.at(bound, 0, layout.radial_nodes() - 1)] += exact.corner_source();

  // The compatibility condition: the supply must sum to zero, which quadrature only nearly gives.
  const double surplus = std::reduce(supply.data(), supply.data() + layout.unknowns());
  const auto& [z, s] = scheme.mesh();
  for (int i = 0; i < layout.axial_nodes(); ++i) {
    for (int j = 0; j < layout.radial_nodes(); ++j) {
      supply[layout.at(in_cytosol, i, j)] -=
          surplus * z.sizes[i] * s.sizes[j] / bulk_volume(scheme.cell());
    }
  }
  return supply;
}

}  // namespace

FieldErrors manufactured_errors(const Parameters& p, MeshSize size) {
  const Discretisation scheme(p, MeshFamily(p).mesh(size));
  const Layout& layout = scheme.layout();
  const Manufactured exact(p);
  const GhostedVector truth = tabulate(
      scheme, [&](double z) { return exact.f(z); },
      [&](double s, double z) { return exact.m(s, z); },
      [&](double s, double z) { return exact.b(s, z); });
  const auto solve = [&](const GhostedVector* supply) {
    const State x = find_balance(scheme, Communicator::self(), supply).state;
    GhostedVector density(layout.ghosted());
    for (Index i = 0; i < layout.unknowns(); ++i)
      density[i] = scheme.scale(layout.species_of(i)) * x.density(i);
    return density;
  };

  // Any multiple of the free solution may be added. The amount of protein decides.
  const GhostedVector supply = supply_of(exact, scheme);
  const GhostedVector forced = solve(&supply);
  const GhostedVector free = solve(nullptr);
  const double multiple =
      (integral(scheme, truth) - integral(scheme, forced)) / integral(scheme, free);
  const auto worst = [&](Compartment place) {
    Worst error;
    double largest = 0;
    for (const Index i : truth.indices()) {
      if (scheme.compartment_of(i) != place) continue;
      error.include(forced[i] + multiple * free[i] - truth[i]);
      largest = std::max(largest, std::abs(truth[i]));
    }
    return error.value() / largest;
  };
  return {worst(Compartment::filament), worst(Compartment::membrane), worst(Compartment::bulk)};
}

}  // namespace filapol
