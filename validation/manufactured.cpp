#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/scheme/residual_jacobian.h"
#include "solver/steady/balance.h"
#include "validation/checks.h"

namespace filapol {
namespace {

/// cos(k (end − x)), which is flat at the outer wall, and its derivatives.
struct Wave {
  double k;
  double end;

  [[nodiscard]] double operator()(double x) const { return std::cos(k * (end - x)); }
  [[nodiscard]] double slope(double x) const { return k * std::sin(k * (end - x)); }
  [[nodiscard]] double curvature(double x) const { return -k * k * (*this)(x); }
  [[nodiscard]] double radial_laplacian(double s) const { return curvature(s) + slope(s) / s; }
};

/// b = 3 + S(s) Z(z). The two wall conditions of the bulk then dictate f and m.
class Manufactured {
 public:
  explicit Manufactured(const Parameters& p)
      : p_(p),
        S_{2 / (p.R - p.r), p.R},
        Z_{4 / p.L, p.L},
        edge_(filament_circumference(p)),
        f1_(edge_ * (p.u_BF * S_(p.r) - p.D_B * S_.slope(p.r)) / p.k_FB),
        m1_((p.u_BM * Z_(0) - p.D_B * Z_.slope(0)) / p.k_MB) {}

  [[nodiscard]] double b(double s, double z) const { return 3 + S_(s) * Z_(z); }
  [[nodiscard]] double f(double z) const { return 3 * edge_ * p_.u_BF / p_.k_FB + f1_ * Z_(z); }
  [[nodiscard]] double m(double s) const { return 3 * p_.u_BM / p_.k_MB + m1_ * S_(s); }

  [[nodiscard]] double bulk_source(double s, double z) const {
    return -p_.D_B * (S_.radial_laplacian(s) * Z_(z) + S_(s) * Z_.curvature(z));
  }
  [[nodiscard]] double filament_source(double z) const {
    return -f1_ * (p_.D_F * Z_.curvature(z) + p_.v_F * Z_.slope(z)) + p_.k_FB * f(z) -
           edge_ * p_.u_BF * b(p_.r, z);
  }
  [[nodiscard]] double membrane_source(double s) const {
    return -p_.D_M * m1_ * S_.radial_laplacian(s) + p_.k_MB * m(s) - p_.u_BM * b(s, 0);
  }

  // The three conditions at the ends of f and m are met by sources at those points.
  [[nodiscard]] double far_end_source() const { return j(p_.L); }
  [[nodiscard]] double tip_source() const { return J() - j(0); }
  [[nodiscard]] double center_source() const {
    return -edge_ * p_.D_M * m1_ * S_.slope(p_.r) - J();
  }

 private:
  [[nodiscard]] double j(double z) const { return p_.D_F * f1_ * Z_.slope(z) + p_.v_F * f(z); }
  [[nodiscard]] double J() const { return p_.u_FM * f(0) - edge_ * p_.u_MF * m(p_.r); }

  Parameters p_;
  Wave S_, Z_;
  double edge_, f1_, m1_;
};

template <class OnFilament, class OnMembrane, class InBulk>
GhostedVector tabulate(const Discretisation& scheme, OnFilament f, OnMembrane m, InBulk b) {
  const Layout& layout = scheme.layout();
  const auto& [z, s] = scheme.mesh();
  GhostedVector values(layout.ghosted());
  for (int k = 0; k < layout.membrane_nodes(); ++k)
    values[Layout::membrane(k)] = m(scheme.mesh().membrane().nodes[k]);
  for (int i = 0; i < layout.axial_nodes(); ++i) {
    values[layout.filament(i)] = f(z.nodes[i]);
    for (int j = 0; j < layout.radial_nodes(); ++j) {
      values[layout.bulk(i, j)] = b(s.nodes[j], z.nodes[i]);
    }
  }
  return values;
}

double integral(const Discretisation& scheme, const GhostedVector& density) {
  double sum = 0;
  scheme.for_each_volume([&](Index i, double size) { sum += size * density[i]; });
  return sum;
}

GhostedVector supply_of(const Manufactured& exact, const Discretisation& scheme) {
  const Layout& layout = scheme.layout();
  const GhostedVector sources = tabulate(
      scheme, [&](double z) { return exact.filament_source(z); },
      [&](double s) { return exact.membrane_source(s); },
      [&](double s, double z) { return exact.bulk_source(s, z); });
  GhostedVector supply = residual(scheme, State{GhostedVector(layout.ghosted())}, &sources);
  for (Index i = 0; i < layout.unknowns(); ++i) supply[i] = -supply[i];
  supply[layout.filament(0)] += exact.tip_source();
  supply[layout.filament(layout.axial_nodes() - 1)] += exact.far_end_source();
  supply[Layout::membrane(0)] += exact.center_source();

  // The supply sums to zero only up to the quadrature's own error, and must do so exactly.
  const double surplus = std::reduce(supply.data(), supply.data() + layout.unknowns());
  const auto& [z, s] = scheme.mesh();
  for (int i = 0; i < layout.axial_nodes(); ++i) {
    for (int j = 0; j < layout.radial_nodes(); ++j) {
      supply[layout.bulk(i, j)] -=
          surplus * z.sizes[i] * s.sizes[j] / bulk_volume(scheme.parameters());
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
      scheme, [&](double z) { return exact.f(z); }, [&](double s) { return exact.m(s); },
      [&](double s, double z) { return exact.b(s, z); });
  const GhostedVector scale = tabulate(
      scheme, [&](double) { return scheme.scales().filament; },
      [&](double) { return scheme.scales().membrane; }, [](double, double) { return 1.0; });
  const auto solve = [&](const GhostedVector* supply) {
    const State x = find_balance(scheme, Communicator::self(), supply).state;
    GhostedVector density(layout.ghosted());
    for (Index i = 0; i < layout.unknowns(); ++i) density[i] = scale[i] * x.density(i);
    return density;
  };

  // Any multiple of the free solution may be added. The amount of protein decides.
  const GhostedVector supply = supply_of(exact, scheme);
  const GhostedVector forced = solve(&supply);
  const GhostedVector free = solve(nullptr);
  const double multiple =
      (integral(scheme, truth) - integral(scheme, forced)) / integral(scheme, free);
  const auto worst = [&](int rows, int columns, auto index) {
    double error = 0;
    double largest = 0;
    for (int n = 0; n < rows * columns; ++n) {
      const Index i = index(n / columns, n % columns);
      error = std::max(error, std::abs(forced[i] + multiple * free[i] - truth[i]));
      largest = std::max(largest, std::abs(truth[i]));
    }
    return error / largest;
  };
  return {worst(layout.axial_nodes(), 1, [&](int i, int) { return layout.filament(i); }),
          worst(1, layout.membrane_nodes(), [&](int, int j) { return Layout::membrane(j); }),
          worst(layout.axial_nodes(), layout.radial_nodes(),
                [&](int i, int j) { return layout.bulk(i, j); })};
}

}  // namespace filapol
