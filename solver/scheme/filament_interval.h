#pragma once

#include <array>

#include "solver/scheme/interval_response.h"
#include "solver/scheme/small_vector.h"

// Between two nodes, the density f of a species on the filament is the exact solution of
//
//     0 = ∂z j − loss · f + gain + source,      j = D ∂z f + drift · f + g,
//
// for constant coefficients, and a linear gain, source and g. This extends the flux of Scharfetter
// & Gummel (1969) as the complete flux scheme does (ten Thije Boonkkamp & Anthonissen, 2011), and
// keeps second order at any Péclet number. The loss is what unbinds, and the gain what binds. The
// source has the net of all other reactions. Only exclusion has a g.
//
// A `Number` is plain or dual. A `Value` is dual too, or else a LinearForm in the unknowns. Either
// has  add_to(Value& sum, Number factor, Value term).

namespace filapol {

/// Index 0 is the end of the interval that lies toward the membrane.
template <class Value>
using AtEnds = std::array<Value, 2>;

/// ∫ hat · hat dz over an interval of length 1, for the hat functions of two ends.
constexpr double hat_overlap(int end, int other) { return end == other ? 1.0 / 3 : 1.0 / 6; }

template <class Number, class Value>
struct IntervalEquation {
  /// A first-order reaction with a species in the bulk.
  struct Binding {
    Number loss{};
    AtEnds<Value> gain{};
  };

  double length{}, D{};
  Number drift{};
  AtEnds<Value> density{}, source{};
  SmallVector<Binding, 1> bindings{};
  AtEnds<Number> carried{};  ///< g over f
};

/// What an interval adds to the scheme.
template <class Value>
struct IntervalSolution {
  AtEnds<Value> amount{};  ///< ∫ hat f dz, for the hat function of each end
  Value transport{};       ///< the mean of j, less its diffusive part
  /// For each binding, the net flux into the bulk, weighted by the same hat functions.
  SmallVector<AtEnds<Value>, 1> unbinding{};
};

// Weighting the equation with the hat function of a node gives, exactly,
//
//     mean of j above the node − mean of j below it = ∫ hat (loss · f − gain − source) dz.
//
// So the face flux is the mean of j over an interval, and the right side goes to the species that
// this one reacts with, at that node.
template <class Number, class Value>
IntervalSolution<Value> solve_interval(const IntervalEquation<Number, Value>& equation) {
  const auto& [h, D, drift, density, source, bindings, carried] = equation;
  Number loss{};
  for (const auto& binding : bindings) loss += binding.loss;
  const double diffusion_time = h * h / D;
  const IntervalResponse<Number> response =
      interval_response(Number(drift * h / D), Number(loss * diffusion_time));

  IntervalSolution<Value> solution;
  for (std::size_t n = 0; n < bindings.size(); ++n) solution.unbinding.grow();
  for (int end = 0; end < 2; ++end) {
    const AtEnds<Number> of_source{h * diffusion_time * response.to_source[end][0],
                                   h * diffusion_time * response.to_source[end][1]};
    const Number of_carried = (of_source[0] + of_source[1]) / h;  // ∂z g is a source too
    Value& amount = solution.amount[end];
    for (int k = 0; k < 2; ++k) {
      add_to(amount, h * response.to_density[end][k] + (2.0 * k - 1) * of_carried * carried[k],
             density[k]);
      add_to(amount, of_source[k], source[k]);
      for (const auto& binding : bindings) add_to(amount, of_source[k], binding.gain[k]);
    }
    for (std::size_t n = 0; const auto& [own_loss, gain] : bindings) {
      Value& unbinding = solution.unbinding[n++][end];
      add_to(unbinding, own_loss, amount);
      for (int k = 0; k < 2; ++k) add_to(unbinding, -h * hat_overlap(end, k), gain[k]);
    }
    add_to(solution.transport, drift / h, amount);
    add_to(solution.transport, carried[end] / 2.0, density[end]);
  }
  return solution;
}

}  // namespace filapol
