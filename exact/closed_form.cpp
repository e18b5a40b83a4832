#include "exact/closed_form.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include <boost/multiprecision/cpp_bin_float.hpp>

#include "exact/membrane.h"
#include "model/admissibility.h"
#include "model/groups.h"
#include "model/paper_observables.h"
#include "model/sampling.h"
#include "model/thermodynamics.h"

namespace filapol {
namespace {

// The filament's formulas cancel when the drive is weak or unbinding slow. Carrying 100 digits is
// simpler than a series for each limit, and easier to trust.
using Wide = boost::multiprecision::number<boost::multiprecision::cpp_bin_float<100>,
                                           boost::multiprecision::et_off>;

// What remains is the rounding of the Bessel functions and of the last few steps, where nothing
// cancels. Where something does, `neighbours` shows it.
constexpr double relative_error = 1e-13;

/// A exp(−a z) + B exp(−b y) + c₀ + c₁ y + c₂ y², where y = L − z.
struct Curve {
  Wide A, B, c0, c1, c2;
};

/// The filament under a uniform cytosol b: f = f(0) · free + b · fed. Neither curve has a flux
/// at z = L. The first has no source and is 1 at the tip; the second is 0 there.
class ExactFilament {
 public:
  explicit ExactFilament(const Parameters& p) : L_(p.L), D_(p.D_F), v_(p.v_F) {
    const Wide k = p.k_FB;
    const Wide source = Wide(filament_circumference(p)) * p.u_BF;
    const Wide root = sqrt(v_ * v_ + 4 * D_ * k);
    if (k > 0) {
      a_ = (root + v_) / (2 * D_);
      b_ = (root - v_) / (2 * D_);
      free_ = {.A = a_, .B = b_ * exp(-a_ * L_)};
      fed_ = {.B = -source / k * v_ / (D_ * a_), .c0 = source / k};
    } else if (v_ != 0) {
      a_ = v_ / D_;
      free_ = {.A = 1};
      fed_ = {.c0 = source * D_ / (v_ * v_), .c1 = source / v_};
    } else {
      free_ = {.A = 1};
      fed_ = {.c2 = -source / (2 * D_)};
    }
    const Wide scale = value(free_, 0);
    free_.A /= scale;
    free_.B /= scale;
    fed_ = with_tip(0, 1);
    loss_ = k * amount(free_);
    gain_ = source * L_ - k * amount(fed_);
  }

  /// J = gain · b − loss · f(0)
  [[nodiscard]] const Wide& gain() const { return gain_; }
  [[nodiscard]] const Wide& loss() const { return loss_; }

  [[nodiscard]] Curve with_tip(const Wide& tip, const Wide& bulk) const {
    const Wide extra = tip - bulk * value(fed_, 0);
    return {extra * free_.A + bulk * fed_.A, extra * free_.B + bulk * fed_.B, bulk * fed_.c0,
            bulk * fed_.c1, bulk * fed_.c2};
  }

  [[nodiscard]] Wide value(const Curve& f, const Wide& z) const {
    const Wide y = L_ - z;
    return f.A * exp(-a_ * z) + f.B * exp(-b_ * y) + f.c0 + y * (f.c1 + y * f.c2);
  }

  /// `value` in long double where nothing cancels. That is a hundred times faster, which matters
  /// for the thousands of points of a profile.
  [[nodiscard]] Wide quick_value(const Curve& f, double z) const {
    using Long = long double;
    const Long y = Long(L_) - z;
    const std::array terms{Long(f.A) * std::exp(-Long(a_) * z), Long(f.B) * std::exp(-Long(b_) * y),
                           Long(f.c0), y * Long(f.c1), y * y * Long(f.c2)};
    Long sum = 0, rounding = 0;
    for (std::size_t n = 0; n < terms.size(); ++n) {
      const Long exponent = n == 0 ? Long(a_) * z : n == 1 ? Long(b_) * y : 0;
      sum += terms[n];
      rounding += std::abs(terms[n]) * (4 + 2 * std::abs(exponent));
    }
    rounding *= std::numeric_limits<Long>::epsilon();
    const bool is_good = std::isnormal(double(sum)) && rounding < 0.01 * relative_error * sum;
    return is_good ? Wide(sum) : value(f, z);
  }

  [[nodiscard]] Wide amount(const Curve& f) const {
    const auto integral = [&](const Wide& rate) {
      return rate == 0 ? L_ : (1 - exp(-rate * L_)) / rate;
    };
    return f.A * integral(a_) + f.B * integral(b_) + L_ * (f.c0 + L_ * (f.c1 / 2 + L_ * f.c2 / 3));
  }

  /// ∫ j dz
  [[nodiscard]] Wide travel(const Curve& f) const {
    return D_ * (value(f, L_) - value(f, 0)) + v_ * amount(f);
  }

 private:
  Wide L_, D_, v_, a_, b_, gain_, loss_;
  Curve free_, fed_;
};

/// Seen from the corner, the cell is a Markov chain of three states, with the occupations b, f(0)
/// and m(r). Each occupation is a sum over the spanning trees that lead to it (the Markov chain
/// tree theorem; Hill, 1966), in which nothing cancels and any rate may be zero.
class Solution {
 public:
  explicit Solution(const Parameters& p) : p_(p), filament_(p), membrane_(p) {
    const Wide circumference = filament_circumference(p);
    const Wide BF = filament_.gain();
    const Wide FB = filament_.loss();
    const Wide BM = Wide(membrane_.catchment()) * p.u_BM;
    const Wide MB = Wide(membrane_.catchment()) * p.k_MB;
    const Wide FM = p.u_FM;
    // Rates that balance to within rounding are taken to balance exactly.
    const Wide MF = delta(p) == 1 ? circumference * FM * p.u_BF * p.k_MB / p.k_FB / p.u_BM
                                  : circumference * p.u_MF;
    bulk_ = FB * MB + FM * MB + MF * FB;
    tip_ = BF * MF + BM * MF + MB * BF;
    center_ = BM * FM + BF * FM + FB * BM;
    flux_ = total_drive(p) == 0 ? Wide(0) : BF * FM * MB - BM * MF * FB;
    f_ = filament_.with_tip(tip_, bulk_);
    background_ = p.k_MB > 0 ? bulk_ * p.u_BM / p.k_MB : center_;
    on_membrane_ = (background_ + flux_ * membrane_.mean_spot()) * membrane_area(p);
    on_filament_ = filament_.amount(f_);
    total_ = on_filament_ + on_membrane_ + bulk_ * bulk_volume(p);
  }

  [[nodiscard]] Estimates observables() const {
    const bool moves = p_.k_FB > 0 || flux_ != 0;  // otherwise j is zero but for rounding
    const Values values =
        primary_observables(p_, {.filament = share(on_filament_),
                                 .membrane = share(on_membrane_),
                                 .bulk = share(bulk_ * bulk_volume(p_)),
                                 .tip = share(tip_),
                                 .center = share(center_),
                                 .hand_over = share(flux_),
                                 .travel = moves ? share(filament_.travel(f_)) : 0});
    Estimates estimates;
    for (const auto& [id, value] : values)
      estimates[id] = {value, std::isfinite(value) ? relative_error * std::abs(value) : 0};
    // Under a deep dip the background cancels, and bares the rounding of the Bessel functions.
    estimates[Observable::fraction_membrane].error +=
        64 * std::numeric_limits<long double>::epsilon() * p_.R / (p_.R - p_.r) *
        std::abs(share(flux_ * membrane_.mean_spot() * membrane_area(p_)));
    const double far =
        is_whole_rod(p_) ? m(p_.r) : m(static_cast<long double>(p_.R) + side_length(p_));
    estimates[Observable::membrane_far_density] = {far, relative_error * far};
    Estimate& width = estimates[Observable::spot_half_width] = {NAN, 0};
    if (why_not_finite_in_paper(p_, Observable::spot_half_width).empty()) {
      width = membrane_.half_width();
      width.error += relative_error * width.value;
    }
    return estimates;
  }

  [[nodiscard]] double b() const { return share(bulk_); }
  [[nodiscard]] double f(double z) const { return share(filament_.quick_value(f_, z)); }
  [[nodiscard]] double m(long double x) const {
    if (flux_ > 0) return share(background_ + flux_ * membrane_.spot(x));
    return share(center_ + flux_ * (membrane_.spot(x) - membrane_.spot(p_.r)));  // a dip
  }

 private:
  [[nodiscard]] double share(const Wide& x) const { return static_cast<double>(x / total_); }

  Parameters p_;
  ExactFilament filament_;
  ExactMembrane membrane_;
  Curve f_;
  Wide bulk_, tip_, center_, flux_, background_, on_membrane_, on_filament_, total_;
};

Parameters in_the_limit(Parameters p) {
  p = with_infinite_D_B(p);
  require_admissible(p);
  require_paper_model(p, "the closed form");
  return p;
}

/// Cases that differ from this one by a few roundings of its parameters, in the two directions that
/// the solution can magnify: δ, on which a weak drive and a stall hang, and the geometry and Péclet
/// number, on which thin cells and exponential tails do.
std::vector<Parameters> neighbours(const Parameters& p) {
  constexpr double up = 1 + 2 * std::numeric_limits<double>::epsilon();
  std::vector<Parameters> nearby{p};
  for (const auto member : {&Parameters::R, &Parameters::L, &Parameters::v_F})
    nearby[0].*member *= up * up;
  if (!std::isnormal(delta(p)) || delta(p) == 1) return nearby;  // which is exact by convention
  nearby.push_back(p);
  nearby[1].u_MF *= std::pow(up, delta(p) > 1 ? 8 : -8);
  return nearby;
}

/// The result at these nodes. Its errors lack the part that `widen_errors` adds.
Result evaluate(const Parameters& p, const std::vector<double>& z, const std::vector<double>& s) {
  const Solution solution(p);
  const auto sample = [](const std::vector<double>& nodes, const auto& density) {
    Field field;
    for (const double x : nodes) {
      field.density.push_back(std::max(density(x), 0.0));
      field.error.push_back(relative_error * field.density.back());
    }
    return field;
  };
  Result result{p, solution.observables()};
  result.profiles = profiles_on(z, s);
  result.profiles.filament = sample(z, [&](double x) { return solution.f(x); });
  result.profiles.membrane = sample(s, [&](double x) { return solution.m(x); });
  result.profiles.bulk = {{solution.b()}, {relative_error * solution.b()}};
  if (is_rod(p))
    result.profiles.side = sample(z, [&](long double x) { return solution.m(p.R + x); });
  return result;
}

/// Adds to each error the distance from the same value of a neighbour.
void widen_errors(Result& result, const Result& neighbour) {
  for (auto& [id, estimate] : result.observables) {
    const double distance = std::abs(neighbour.observables.at(id).value - estimate.value);
    if (std::isfinite(distance)) estimate.error += distance;
  }
  for (const auto field : all_fields) {
    auto& [density, error] = result.profiles.*field;
    for (std::size_t n = 0; n < density.size(); ++n)
      error[n] += std::abs((neighbour.profiles.*field).density[n] - density[n]);
  }
}

/// Nodes from `start` to `end`, evenly spaced within `feature` of the start and geometrically
/// beyond.
std::vector<double> spreading_nodes(double start, double end, double feature, int intervals) {
  const double length = std::abs(end - start);
  const double scale = std::max(std::min(feature, length), 1e-9 * std::max(start, end));
  std::vector<double> nodes;
  for (int i = 0; i < intervals; ++i) {
    const double distance = scale * std::expm1(std::log1p(length / scale) * i / intervals);
    nodes.push_back(start + std::copysign(distance, end - start));
  }
  nodes.push_back(end);
  return nodes;
}

/// Nodes that show every length scale of the case.
Profiles graded_nodes(const Parameters& p) {
  const LengthScales scales = length_scales(p);
  const double shortest = is_rod(p) ? std::min(scales.crowding, scales.spot) : scales.crowding;
  std::vector<double> z = spreading_nodes(0, p.L / 2, shortest, 100);
  const std::vector<double> from_far_end = spreading_nodes(p.L, p.L / 2, scales.binding, 100);
  z.insert(z.end(), from_far_end.rbegin() + 1, from_far_end.rend());
  return evaluate(p, z, spreading_nodes(p.r, p.R, std::min(p.r, scales.spot), 150)).profiles;
}

}  // namespace

Estimates closed_form_observables(const Parameters& p) {
  return closed_form(p, {}, {}).observables;
}

Result closed_form(const Parameters& p, const std::vector<double>& z,
                   const std::vector<double>& s) {
  Result result = evaluate(in_the_limit(p), z, s);
  for (const Parameters& nearby : neighbours(*result.cell.paper))
    widen_errors(result, evaluate(nearby, z, s));
  Field& bulk = result.profiles.bulk;
  bulk = {std::vector(z.size() * s.size(), bulk.density[0]),
          std::vector(z.size() * s.size(), bulk.error[0])};
  return result;
}

Result closed_form(const Parameters& p) {
  const Solution solution(in_the_limit(p));
  const Profiles rough = graded_nodes(in_the_limit(p));
  const double f = peak_of(rough.filament);
  const double m = peak_of(whole_membrane(rough));
  const auto at_height = [&](double z) {
    return std::vector{solution.f(z) / f, is_rod(p) ? solution.m(p.R + z) / m : 0};
  };
  const auto at_radius = [&](double s) { return std::vector{solution.m(s) / m}; };
  return closed_form(p, nodes_for_straight_lines(rough.z, at_height),
                     nodes_for_straight_lines(rough.s, at_radius));
}

Scans closed_form_scans(const Parameters& p, const ScanRequest& request) {
  if (request.empty()) return {};
  require_possible(p, request);
  const Profiles rough = graded_nodes(in_the_limit(p));
  // The formula for the cap goes on along the side.
  const auto m = [&](const std::vector<double>& x) {
    return closed_form(p, {}, x).profiles.membrane;
  };
  const auto f = [&](const std::vector<double>& z) {
    return closed_form(p, z, {}).profiles.filament;
  };
  const auto b = [&](const std::vector<double>& x) { return closed_form(p, {0}, x).profiles.bulk; };
  const std::vector<double> nodes = membrane_nodes(rough);
  const Scanned half{{nodes, m}, {rough.z, f}, {nodes, b}};
  return scan(request, is_whole_rod(p) ? joined(half, half) : half);
}

}  // namespace filapol
