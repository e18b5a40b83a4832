#include "io/store/state_layers.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "text/strings.h"

namespace filapol {
namespace {

/// With the weight s, of straight lines through every `stride`th node and the last.
double trapezoidal_mean(std::span<const double> s, const double* values, std::size_t stride) {
  double sum = 0;
  for (std::size_t j = 0; j + 1 < s.size(); j += stride) {
    const std::size_t k = std::min(j + stride, s.size() - 1);
    sum += (s[k] - s[j]) * (values[j] * (2 * s[j] + s[k]) + values[k] * (s[j] + 2 * s[k])) / 3;
  }
  return sum / ((s.back() - s.front()) * (s.back() + s.front()));
}

double mean_over_rings(std::span<const double> edges, const double* values) {
  double sum = 0;
  for (std::size_t j = 0; j + 1 < edges.size(); ++j)
    sum += values[j] * (edges[j + 1] - edges[j]) * (edges[j + 1] + edges[j]);
  return sum / ((edges.back() - edges.front()) * (edges.back() + edges.front()));
}

}  // namespace

std::string StateLayer::array_name() const {
  const bool is_taken = name.ends_with("_error") ||
                        is_listed(name, "density error x s z x_from x_to s_from s_to z_from z_to");
  return is_taken ? name + ".density" : name;
}

std::vector<StateLayer> state_layers(const Network& network, const Profiles& profiles,
                                     Compartment place) {
  std::vector<StateLayer> layers;
  for (int layer = 1; layer <= std::ssize(profiles.states); ++layer) {
    const Network::State& state = network.states.at(layer - 1);
    if (state.in == place) layers.push_back({layer, state.name});
  }
  return layers;
}

bool has_field(const Profiles& profiles, Compartment place) {
  return !std::array{&profiles.bulk, &profiles.filament, &profiles.membrane}
              .at(std::size_t(place))
              ->empty();
}

std::vector<std::size_t> field_shape(const Profiles& profiles, Compartment place) {
  const std::size_t rows = profiles.z.size() - (profiles.binned ? 1 : 0);
  const std::size_t columns = profiles.s.size() - (profiles.binned ? 1 : 0);
  if (place == Compartment::bulk) return {rows, columns};
  if (place == Compartment::filament) return {rows};
  return {membrane_nodes(profiles).size() - (profiles.binned ? 1 : 0)};
}

std::string_view density_unit(Compartment place) {
  return std::array{"1/µm³", "1/µm", "1/µm²"}.at(std::size_t(place));
}

Field cross_section_means(const Profiles& profiles, int layer) {
  const std::vector<double>& s = profiles.s;
  const auto& [density, error] = profiles.layer(layer).bulk;
  const auto mean = [&](const double* row, std::size_t stride = 1) {
    return profiles.binned ? mean_over_rings(s, row) : trapezoidal_mean(s, row, stride);
  };
  Field means;
  for (std::size_t at = 0; at < density.size(); at += s.size() - (profiles.binned ? 1 : 0)) {
    means.density.push_back(mean(&density[at]));
    // Half as many nodes make four times the error, so this bounds it.
    const double of_rule = std::abs(mean(&density[at], 2) - means.density.back());
    means.error.push_back(of_rule + (error.empty() ? 0 : mean(&error[at])));
  }
  return means;
}

}  // namespace filapol
