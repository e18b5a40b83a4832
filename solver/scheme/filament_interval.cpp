#include "solver/scheme/filament_interval.h"

#include "solver/scheme/interval_response.h"

namespace filapol {

// Weighting the equation with the hat function of a node gives, exactly,
//
//     mean of j above the node − mean of j below it = ∫ hat (loss · f − gain) dz.
//
// So the face flux is the mean of j over an interval, and the right side goes to the species that
// this one reacts with, at that node.
IntervalForms interval_forms(const IntervalEquation& equation) {
  const auto& [f, h, D, drift, scale, bindings, conversion, carried] = equation;
  double loss = 0;
  for (const WallBinding& binding : bindings) loss += binding.loss;
  const double diffusion_time = h * h / D;
  const IntervalResponse response = interval_response(drift * h / D, loss * diffusion_time);

  IntervalForms forms;
  for (std::size_t n = 0; n < bindings.size(); ++n) forms.unbinding.grow();
  for (int end = 0; end < 2; ++end) {
    const AtEnds<double> of_gain{h * diffusion_time * response.to_source[end][0],
                                 h * diffusion_time * response.to_source[end][1]};
    const double of_carried = scale * (of_gain[0] + of_gain[1]) / h;  // ∂z g is a source too
    // Its terms are the two of f, then two for each binding, and then those of the conversion.
    // Until the last line, its value at equilibrium is only what the reactions' imbalance adds.
    LinearForm& amount = forms.amount[end];
    amount.densities.grow() = {f[0],
                               h * scale * response.to_density[end][0] - of_carried * carried[0]};
    amount.densities.grow() = {f[1],
                               h * scale * response.to_density[end][1] + of_carried * carried[1]};
    amount.sources = {{{f[0], scale * of_gain[0]}, {f[1], scale * of_gain[1]}}};
    for (const auto& [bulk, own_loss, gain, net] : bindings) {
      for (int k = 0; k < 2; ++k)
        amount.densities.grow() = {bulk[k], of_gain[0] * gain[0][k] + of_gain[1] * gain[1][k]};
      amount.at_equilibrium += (of_gain[0] + of_gain[1]) * net;
    }
    for (int k = 0; k < 2 && conversion != nullptr; ++k) {
      for (const auto& [index, weight] : (*conversion)[k].densities)
        amount.add(index, of_gain[k] * weight);
      amount.at_equilibrium += of_gain[k] * (*conversion)[k].at_equilibrium;
    }

    for (std::size_t n = 0; const auto& [bulk, own_loss, gain, net] : bindings) {
      LinearForm& unbinding = forms.unbinding[n++][end] = amount;
      unbinding *= own_loss;
      for (int k = 0; k < 2; ++k)
        unbinding.densities[2 * n + k].weight -=
            h * (hat_overlap(end, 0) * gain[0][k] + hat_overlap(end, 1) * gain[1][k]);
      unbinding.at_equilibrium -= h / 2 * net;
    }
    amount.at_equilibrium += h * scale / 2;
  }
  forms.transport = forms.amount[0];
  forms.transport += forms.amount[1];
  forms.transport *= drift / h;
  for (int end = 0; end < 2; ++end)
    forms.transport.densities[end].weight += scale * carried[end] / 2;
  return forms;
}

}  // namespace filapol
