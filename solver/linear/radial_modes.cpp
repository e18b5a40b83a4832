#include "solver/linear/radial_modes.h"

#include <cmath>
#include <numeric>

namespace filapol {

// Scaled by the ring areas, the radial operator is BᵀB with a bidiagonal B. Its eigenvalues span
// twenty decades, and only the singular values of B give them all to full relative accuracy.
RadialModes::RadialModes(const Discretisation& scheme) : scheme_(scheme) {
  const Axis& s = scheme.mesh().s;
  const int n = int(s.nodes.size());
  std::vector<double> diagonal(n);
  std::vector<double> above(n);
  for (int j = 0; j < s.intervals(); ++j) {
    diagonal[j] = -std::sqrt(s.conductances[j] / s.sizes[j]);
    above[j] = std::sqrt(s.conductances[j] / s.sizes[j + 1]);
  }
  const auto [values, vectors] = bidiagonal_svd(std::move(diagonal), std::move(above));

  rates_.resize(n);
  shapes_ = Dense(n, n);
  for (int k = 1; k < n; ++k) rates_[k] = values[n - 1 - k] * values[n - 1 - k];
  const double flat = 1 / std::sqrt(std::reduce(s.sizes.begin(), s.sizes.end()));
  for (int j = 0; j < n; ++j) {
    const double scale = 1 / std::sqrt(s.sizes[j]);
    shapes_[j][0] = flat;
    for (int k = 1; k < n; ++k) shapes_[j][k] = scale * vectors[j][n - 1 - k];
  }
  onward_ = back_ = inverse_ = Dense(scheme.layout().axial_nodes() + 1, n);
}

// Each pivot is built up from what its link loses for good, so nothing is ever subtracted.
void RadialModes::factorise(double shift, int leaking_link) {
  const Parameters& p = scheme_.parameters();
  const Axis& z = scheme_.mesh().z;
  std::vector<double> passed_on(rates_.size());
  for (int link = 0; link < inverse_.rows(); ++link) {
    const bool membrane = link == 0;
    const double size = membrane ? scheme_.scales().membrane : z.sizes[link - 1];
    const double diffusion = membrane ? p.D_M : p.D_B;
    const double axial = membrane || link > z.intervals() ? 0 : p.D_B * z.conductances[link - 1];
    const double onward = membrane ? p.k_MB * size : axial;
    const double back = membrane ? p.u_BM : axial;
    if (shift == 0 && link == leaking_link) passed_on[0] += p.D_B / p.L;
    for (std::size_t k = 0; k < rates_.size(); ++k) {
      const double loss = passed_on[k] + size * (diffusion * rates_[k] + shift);
      const double inverse = 1 / (loss + onward);
      inverse_[link][k] = inverse;
      onward_[link][k] = onward * inverse;
      back_[link][k] = back * inverse;
      passed_on[k] = back * inverse * loss;
    }
  }
}

void RadialModes::solve_in_place(Dense& modes) const {
  const int last = modes.rows() - 1;
  const int count = modes.columns();
  for (int link = 0; link < last; ++link) {
    for (int k = 0; k < count; ++k) modes[link + 1][k] += onward_[link][k] * modes[link][k];
  }
  for (int k = 0; k < count; ++k) modes[last][k] *= inverse_[last][k];
  for (int link = last - 1; link >= 0; --link) {
    for (int k = 0; k < count; ++k) {
      modes[link][k] = inverse_[link][k] * modes[link][k] + back_[link][k] * modes[link + 1][k];
    }
  }
}

// The inverse of a chain follows from its diagonal, by one factor for each link further up. It is
// symmetric, except for the step onto the membrane.
Dense RadialModes::wall_response() const {
  const int links = inverse_.rows();
  const int modes = inverse_.columns();
  Dense response(links, links);
  std::vector<double> diagonal(modes);
  std::vector<double> terms(modes);
  for (int source = links - 1; source >= 0; --source) {
    for (int k = 0; k < modes; ++k) {
      diagonal[k] = inverse_[source][k] + back_[source][k] * onward_[source][k] * diagonal[k];
      terms[k] = shapes_[0][k] * shapes_[0][k] * diagonal[k];
    }
    response[source][source] = std::reduce(terms.begin(), terms.end());
    int alive = modes;  // short waves die out within a few links
    for (int link = source - 1; link > 0; --link) {
      for (int k = 0; k < alive; ++k) terms[k] *= back_[link][k];
      const double sum = std::reduce(terms.data(), terms.data() + alive);
      response[link][source] = response[source][link] = sum;
      while (alive > 0 && terms[alive - 1] <= 1e-18 * sum) --alive;
    }
    if (source == 0) break;
    response[0][source] = std::transform_reduce(terms.data(), terms.data() + alive, back_[0], 0.0);
    response[source][0] =
        std::transform_reduce(terms.data(), terms.data() + alive, onward_[0], 0.0);
  }
  return response;
}

}  // namespace filapol
