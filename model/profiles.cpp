#include "model/profiles.h"

#include <utility>

namespace filapol {

Profiles profiles_on(std::vector<double> z, std::vector<double> s, std::size_t states) {
  return {{}, std::move(z), std::move(s), std::vector<Fields>(states)};
}

void add_up_states(Profiles& profiles, const std::vector<int>& counts) {
  if (profiles.states.empty()) return;
  for (const auto field : all_fields) {
    Field& sum = profiles.*field = {};
    for (std::size_t n = 0; n < counts.size(); ++n) {
      for (const auto values : {&Field::density, &Field::error}) {
        const std::vector<double>& part = profiles.states[n].*field.*values;
        (sum.*values).resize(std::max(part.size(), (sum.*values).size()));
        for (std::size_t k = 0; k < part.size(); ++k) (sum.*values)[k] += counts[n] * part[k];
      }
    }
  }
}

std::array<double, 2> filament_ends_of(const Profiles& profiles) {
  std::array ends{0.0, 0.0};
  for (int n = profiles.states.empty() ? 0 : 1; n < profiles.layers(); ++n) {
    const std::vector<double>& f = profiles.layer(n).filament.density;
    if (!f.empty()) ends = {ends[0] + f.front(), ends[1] + f.back()};
  }
  return ends;
}

std::vector<double> membrane_nodes(const Profiles& profiles) {
  std::vector<double> x = profiles.s;
  for (std::size_t i = 1; profiles.has_side() && i < profiles.z.size(); ++i)
    x.push_back(profiles.s.back() + profiles.z[i]);
  return x;
}

std::vector<double> centres(const std::vector<double>& edges) {
  std::vector<double> middles(edges.size() - 1);
  for (std::size_t n = 0; n < middles.size(); ++n) middles[n] = (edges[n] + edges[n + 1]) / 2;
  return middles;
}

Contour filament_contour(const Profiles& profiles) {
  return {std::vector(profiles.z.size(), profiles.s.front()), profiles.z};
}

Contour membrane_contour(const Profiles& profiles) {
  Contour contour{profiles.s, std::vector(profiles.s.size(), 0.0)};
  if (profiles.has_side())
    contour.z.insert(contour.z.end(), profiles.z.begin() + 1, profiles.z.end());
  contour.s.resize(contour.z.size(), profiles.s.back());
  return contour;
}

Field whole_membrane(const Fields& fields, bool binned) {
  Field whole = fields.membrane;
  for (const auto values : {&Field::density, &Field::error}) {
    const std::vector<double>& side = fields.side.*values;
    if (side.empty()) continue;
    (whole.*values).insert((whole.*values).end(), side.begin() + (binned ? 0 : 1), side.end());
  }
  return whole;
}

Field field_of(const Profiles& profiles, Compartment place, int layer) {
  const Fields& fields = profiles.layer(layer);
  if (place == Compartment::membrane) return whole_membrane(fields, profiles.binned);
  return place == Compartment::bulk ? fields.bulk : fields.filament;
}

void set_membrane(Profiles& profiles, Field whole, int layer) {
  Fields& fields = profiles.layer(layer);
  const auto corner = std::ssize(profiles.s) - 1;
  const auto on_cap = profiles.binned ? corner : corner + 1;
  for (const auto values : {&Field::density, &Field::error}) {
    std::vector<double>& all = whole.*values;
    if (std::ssize(all) <= on_cap) continue;
    (fields.side.*values).assign(all.begin() + corner, all.end());
    all.resize(on_cap);
  }
  fields.membrane = std::move(whole);
}

}  // namespace filapol
