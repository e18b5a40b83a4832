#include "solver/scheme/interval_response.h"

#include <cmath>

namespace filapol {
namespace {

template <class Number>
class ExactSolution {
 public:
  static IntervalResponse<Number> response(const Number& P, const Number& K) {
    const Basis basis = stable_basis(P, K);
    const auto& [u, w] = basis.free;
    const Number det = u.ends[0] * w.ends[1] - u.ends[1] * w.ends[0];
    // The solutions that are 1 at one end and 0 at the other.
    const std::array<Trace, 2> unit{combine(w.ends[1] / det, u, -u.ends[1] / det, w),
                                    combine(-w.ends[0] / det, u, u.ends[0] / det, w)};
    IntervalResponse<Number> found{};
    for (int end = 0; end < 2; ++end) {
      const Trace& forced = basis.forced[end];
      const Trace excess = combine(forced.ends[0], unit[0], forced.ends[1], unit[1]);
      for (int moment = 0; moment < 2; ++moment) {
        found.to_density[moment][end] = unit[end].moments[moment];
        found.to_source[moment][end] = forced.moments[moment] - excess.moments[moment];
      }
    }
    return found;
  }

 private:
  using Pair = std::array<Number, 2>;

  /// A function on [0, 1], reduced to its end values and its moments with the two hat functions.
  struct Trace {
    Pair ends;
    Pair moments;
  };

  /// Two independent solutions without a source, and one solution for each hat function as source.
  struct Basis {
    std::array<Trace, 2> free;
    std::array<Trace, 2> forced;
  };

  /// exp(−a x), and its convolutions over [0, x] with the two hat functions.
  struct Decay {
    Trace itself;
    std::array<Trace, 2> of_hat;
  };

  static Trace mirrored(const Trace& t) {
    return {{t.ends[1], t.ends[0]}, {t.moments[1], t.moments[0]}};
  }

  static Trace combine(const Number& a, const Trace& x, const Number& b, const Trace& y) {
    const auto mix = [&](const Pair& u, const Pair& v) {
      return Pair{a * u[0] + b * v[0], a * u[1] + b * v[1]};
    };
    return {mix(x.ends, y.ends), mix(x.moments, y.moments)};
  }

  /// Sums the Taylor series that starts as value + slope·x, under the source source[0] +
  /// source[1]·x.
  static Trace taylor_solution(const Number& P, const Number& K, double value, double slope,
                               const std::array<double, 2>& source) {
    constexpr int terms = 20;  // enough while both roots are below 1
    Trace trace{{value, 0.0}, {0.0, 0.0}};
    Number current = value;
    Number next = slope;
    for (int n = 0; n < terms; ++n) {
      const double inverse = 1.0 / ((n + 1) * (n + 2));
      trace.ends[1] += current;
      trace.moments[0] += current * inverse;
      trace.moments[1] += current * inverse * (n + 1.0);
      const Number after_next =
          (K * current - P * (n + 1.0) * next - (n < 2 ? source[n] : 0)) * inverse;
      current = next;
      next = after_next;
    }
    return trace;
  }

  static Basis taylor_basis(const Number& P, const Number& K) {
    return {{taylor_solution(P, K, 1, 0, {0, 0}), taylor_solution(P, K, 0, 1, {0, 0})},
            {taylor_solution(P, K, 0, 0, {1, -1}), taylor_solution(P, K, 0, 0, {0, 1})}};
  }

  /// φ₀ … φ₄ at −a, where φ₀ = exp and φₙ(y) = 1/n! + y φₙ₊₁(y).
  static std::array<Number, 5> phi_functions(const Number& a) {
    using std::exp;
    constexpr std::array inverse_factorial{1.0, 1.0, 1.0 / 2, 1.0 / 6, 1.0 / 24};
    std::array<Number, 5> phi{};
    if (a > 2) {
      phi[0] = exp(-a);
      for (int n = 0; n < 4; ++n) phi[n + 1] = (inverse_factorial[n] - phi[n]) / a;
      return phi;
    }
    Number series = 1.0;
    static constexpr auto reciprocals = [] {
      std::array<double, 27> all{};
      for (int n = 1; n < std::ssize(all); ++n) all[n] = 1.0 / n;
      return all;
    }();
    for (int n = a < 0.1 ? 13 : 26; n > 4; --n) series = Number(1.0 - a * reciprocals[n] * series);
    phi[4] = series * inverse_factorial[4];
    for (int n = 3; n >= 0; --n) phi[n] = inverse_factorial[n] - a * phi[n + 1];
    return phi;
  }

  static Decay decay(const Number& a) {
    const std::array<Number, 5> phi = phi_functions(a);
    const auto integrated = [&](int n) {
      return Trace{{n == 0 ? 1.0 : 0.0, phi[n]}, {phi[n + 2], phi[n + 1] - phi[n + 2]}};
    };
    return {integrated(0), {combine(1.0, integrated(1), -1.0, integrated(2)), integrated(2)}};
  }

  /// Built from exp(−a x) and exp(−b (1 − x)), which never exceed 1, and the Green's function of
  /// the whole line, which is made of the same two.
  static Basis exponential_basis(const Number& a, const Number& b) {
    const Decay rightward = decay(a);
    const Decay leftward = decay(b);
    const Number weight = 1.0 / (a + b);
    return {{rightward.itself, mirrored(leftward.itself)},
            {combine(weight, rightward.of_hat[0], weight, mirrored(leftward.of_hat[1])),
             combine(weight, rightward.of_hat[1], weight, mirrored(leftward.of_hat[0]))}};
  }

  static Basis stable_basis(const Number& P, const Number& K) {
    using std::sqrt;
    const Number sum_of_rates = sqrt(P * P + 4.0 * K);
    if (sum_of_rates < 1) return taylor_basis(P, K);
    const Number fast = (sum_of_rates + (P >= 0 ? 1.0 : -1.0) * P) / 2.0;
    const Number slow = K / fast;
    return P >= 0 ? exponential_basis(fast, slow) : exponential_basis(slow, fast);
  }
};

}  // namespace

IntervalResponse<double> interval_response(double P, double K) {
  return ExactSolution<double>::response(P, K);
}

// It has only two arguments, so it is cheaper to differentiate in those, and then use the chain
// rule.
IntervalResponse<Dual> interval_response(const Dual& P, const Dual& K) {
  using Narrow = DualIn<2>;
  const auto found = ExactSolution<Narrow>::response({P.value(), 2, 0}, {K.value(), 2, 1});
  const auto widened = [&](const Narrow& entry) {
    return Dual(entry.value(), entry.derivatives()[0] * P.derivatives() +
                                   entry.derivatives()[1] * K.derivatives());
  };
  IntervalResponse<Dual> response;
  for (int moment = 0; moment < 2; ++moment) {
    for (int end = 0; end < 2; ++end) {
      response.to_density[moment][end] = widened(found.to_density[moment][end]);
      response.to_source[moment][end] = widened(found.to_source[moment][end]);
    }
  }
  return response;
}

}  // namespace filapol
