#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/network.h"
#include "model/profiles.h"

// How files and pipelines name the densities of a compartment and of its states.

namespace filapol {

/// One of the layers of some Profiles, other than the sums.
struct StateLayer {
  int layer{};
  std::string name;

  /// Of its column or array, which stands beside coordinates, `density` and errors. It is the name
  /// of the state, unless that could be taken for one of those. Then it is NAME.density.
  [[nodiscard]] std::string array_name() const;
};

/// Those of one compartment. The paper's model has none.
std::vector<StateLayer> state_layers(const Network& network, const Profiles& profiles,
                                     Compartment place);

/// Whether there are densities in this compartment.
bool has_field(const Profiles& profiles, Compartment place);

/// The numbers of values along the coordinates of a compartment, the slowest first.
std::vector<std::size_t> field_shape(const Profiles& profiles, Compartment place);

std::string_view density_unit(Compartment place);

/// The mean of one layer of the bulk over the cross-section, at each z, by the trapezoidal rule.
/// Its error includes that of the rule. The bulk must not be shared out.
Field cross_section_means(const Profiles& profiles, int layer);

}  // namespace filapol
