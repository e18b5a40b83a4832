#pragma once

#include <cmath>
#include <vector>

namespace filapol {

/// What a method must measure of a cell's densities for its observables to follow.
struct Totals {
  struct OfSpecies {
    double amount{};
    /// On a wall, the densities at its two ends: z = 0 and L, or x = r and the membrane's end.
    double near{}, far{};
    double travel{};           ///< ∫ j dz, the net distance moved toward the pole per unit time
    double dissipation = NAN;  ///< by drift and diffusion, if it has been measured
  };

  struct OfReaction {
    double flux{};     ///< net, forward
    double traffic{};  ///< the mean of the fluxes in the two directions, roughly
    double dissipation = NAN;
  };

  std::vector<OfSpecies> species;
  std::vector<OfReaction> reactions;

  [[nodiscard]] double protein() const {
    double sum = 0;
    for (const OfSpecies& one : species) sum += one.amount;
    return sum;
  }

  /// Calls `visit` with each number, all of which are proportional to the amount of protein.
  template <class Visit>
  void for_each_number(Visit&& visit) {
    for (auto& [amount, near, far, travel, dissipation] : species) {
      for (double* number : {&amount, &near, &far, &travel, &dissipation}) visit(*number);
    }
    for (auto& [flux, traffic, dissipation] : reactions) {
      for (double* number : {&flux, &traffic, &dissipation}) visit(*number);
    }
  }

  [[nodiscard]] Totals per_protein() const {
    Totals scaled = *this;
    scaled.for_each_number([all = protein()](double& number) { number /= all; });
    return scaled;
  }
};

}  // namespace filapol
