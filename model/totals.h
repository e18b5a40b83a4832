#pragma once

#include <cmath>
#include <vector>

namespace filapol {

/// What a method must measure of a cell's densities for its observables to follow. The sums of a
/// whole rod are the means of those over its two halves.
struct Totals {
  struct OfSpecies {
    double amount{};
    /// On a wall, the densities at its two ends: z = 0 and L, or x = r and the membrane's end,
    /// which in a whole rod is the second pole.
    double near{}, far{};
    double travel{};           ///< ∫ j dz, the net distance moved toward the pole per unit time
    double dissipation = NAN;  ///< by drift and diffusion, if it has been measured
  };

  struct OfReaction {
    double flux{};     ///< net, forward
    double traffic{};  ///< the mean of the fluxes in the two directions, roughly
    double dissipation = NAN;
    double work_of_laws{};  ///< ∫ J ln(forward law / backward law), if those differ
  };

  std::vector<OfSpecies> species;
  std::vector<OfReaction> reactions;

  /// The sum of all amounts, which is that of the protein in a first-order cell.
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
    for (auto& [flux, traffic, dissipation, work_of_laws] : reactions) {
      for (double* number : {&flux, &traffic, &dissipation, &work_of_laws}) visit(*number);
    }
  }
};

}  // namespace filapol
