#include "model/profiles.h"

#include <utility>

namespace filapol {

namespace {

void add_up_half(Profiles& profiles, const std::vector<int>& counts, int half) {
  for (const auto field : all_fields) {
    Field& sum = profiles.layer(profiles.sum_layer(half)).*field = {};
    for (int n = 0; n < std::ssize(counts); ++n) {
      for (const auto values : {&Field::density, &Field::error}) {
        const std::vector<double>& part = profiles.of_state(n, half).*field.*values;
        (sum.*values).resize(std::max(part.size(), (sum.*values).size()));
        for (std::size_t k = 0; k < part.size(); ++k) (sum.*values)[k] += counts[n] * part[k];
      }
    }
  }
}

/// Appends so many rows of a field, from row `first` on, in reverse order. It may be empty.
void append_reversed(Field& target, const Field& source, std::size_t first, std::size_t count,
                     std::size_t columns = 1) {
  for (const auto values : {&Field::density, &Field::error}) {
    for (std::size_t row = first + count; !(source.*values).empty() && row-- > first;) {
      const auto start = (source.*values).begin() + std::ptrdiff_t(row * columns);
      (target.*values).insert((target.*values).end(), start, start + std::ptrdiff_t(columns));
    }
  }
}

/// Calls visit(member, its values in each row) for the fields that have a row for each z.
void for_each_field_along_z(const Profiles& profiles, const auto& visit) {
  visit(&Fields::filament, 1);
  visit(&Fields::side, 1);
  visit(&Fields::bulk, profiles.s.size() - (profiles.binned ? 1 : 0));
}

}  // namespace

Profiles profiles_on(std::vector<double> z, std::vector<double> s, std::size_t states, int halves) {
  Profiles profiles{{}, std::move(z), std::move(s), std::vector<Fields>(states)};
  profiles.far_half.resize(halves > 1 ? 1 + states : 0);
  return profiles;
}

Profiles profiles_like(const Profiles& other, std::vector<double> z, std::vector<double> s) {
  return profiles_on(std::move(z), std::move(s), other.states.size(), other.halves());
}

std::vector<double> with_mirror_images(std::vector<double> nodes) {
  const double end = 2 * nodes.back();
  nodes.reserve(2 * nodes.size());
  for (std::size_t n = nodes.size() - 1; n-- > 0;) nodes.push_back(end - nodes[n]);
  return nodes;
}

Profiles unfolded(const Profiles& profiles) {
  const bool has_break = !profiles.filament.empty() && !profiles.binned;
  const std::size_t far_rows = profiles.z.size() - (has_break ? 0 : 1);
  Profiles whole = profiles;
  whole.far_half.clear();
  whole.z = with_mirror_images(profiles.z);
  if (has_break)
    whole.z.insert(whole.z.begin() + std::ssize(profiles.z), (1 + 1e-12) * profiles.z.back());
  for (int n = 0; n < whole.layers(); ++n) {
    const Fields& far = profiles.layer(profiles.sum_layer(1) + n);
    whole.layer(n).far_cap = far.membrane;
    for_each_field_along_z(profiles, [&](Field Fields::*field, std::size_t columns) {
      append_reversed(whole.layer(n).*field, far.*field, 0, far_rows, columns);
    });
  }
  return whole;
}

Profiles folded(const Profiles& profiles) {
  const std::size_t rows = (profiles.z.size() + 1) / 2;
  Profiles halves = profiles_on({profiles.z.begin(), profiles.z.begin() + std::ptrdiff_t(rows)},
                                profiles.s, profiles.states.size(), 2);
  for (int n = 0; n < profiles.layers(); ++n) {
    const Fields& whole = profiles.layer(n);
    Fields& near = halves.layer(n) = whole;
    Fields& far = halves.layer(halves.sum_layer(1) + n);
    far.membrane = std::exchange(near.far_cap, {});
    for_each_field_along_z(profiles, [&](Field Fields::*field, std::size_t columns) {
      append_reversed(far.*field, whole.*field, profiles.z.size() - rows, rows, columns);
      for (std::vector<double>* values : {&(near.*field).density, &(near.*field).error})
        values->resize(std::min(values->size(), rows * columns));
    });
  }
  return halves;
}

void add_up_states(Profiles& profiles, const std::vector<int>& counts) {
  for (int half = 0; !profiles.states.empty() && half < profiles.halves(); ++half)
    add_up_half(profiles, counts, half);
}

void add_multiple(Profiles& profiles, double factor, const Profiles& other) {
  for (int n = 0; n < profiles.layers(); ++n) {
    for (const auto field : all_fields) {
      std::vector<double>& density = (profiles.layer(n).*field).density;
      for (std::size_t k = 0; k < density.size(); ++k)
        density[k] += factor * (other.layer(n).*field).density[k];
    }
  }
}

std::array<double, 2> filament_ends_of(const Profiles& profiles) {
  std::array highest{0.0, 0.0};
  for (int half = 0; half < profiles.halves(); ++half) {
    std::array ends{0.0, 0.0};
    for (int n = 0; n < std::max(1, int(profiles.states.size())); ++n) {
      const std::vector<double>& f = profiles.of_state(n, half).filament.density;
      if (!f.empty()) ends = {ends[0] + f.front(), ends[1] + f.back()};
    }
    highest = {std::max(highest[0], ends[0]), std::max(highest[1], ends[1])};
  }
  return highest;
}

std::vector<double> membrane_nodes(const Profiles& profiles) {
  const auto [s, z] = membrane_contour(profiles);
  const double R = profiles.s.empty() ? 0 : profiles.s.back();
  std::vector<double> x(s.size());
  for (std::size_t k = 0; k < x.size(); ++k) x[k] = z[k] == 0 ? s[k] : R + z[k] + (R - s[k]);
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
  if (profiles.has_side()) contour.s.resize(contour.z.size(), profiles.s.back());
  if (!profiles.has_far_cap()) return contour;
  contour.s.insert(contour.s.end(), profiles.s.rbegin() + 1, profiles.s.rend());
  contour.z.resize(contour.s.size(), profiles.z.back());
  return contour;
}

Field whole_membrane(const Fields& fields, bool binned) {
  Field whole = fields.membrane;
  for (const auto values : {&Field::density, &Field::error}) {
    const std::vector<double>& side = fields.side.*values;
    if (side.empty()) continue;
    (whole.*values).insert((whole.*values).end(), side.begin() + (binned ? 0 : 1), side.end());
  }
  if (fields.has_far_cap())
    append_reversed(whole, fields.far_cap, 0, fields.far_cap.density.size() - (binned ? 0 : 1));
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
  const auto far_corner = corner + std::ssize(profiles.z) - 1;
  const int shared = profiles.binned ? 0 : 1;  // a corner's node belongs to both its walls
  for (const auto values : {&Field::density, &Field::error}) {
    std::vector<double>& all = whole.*values;
    if (std::ssize(all) > far_corner + shared) {
      (fields.far_cap.*values).assign(all.rbegin(), all.rend() - far_corner);
      all.resize(far_corner + shared);
    }
    if (std::ssize(all) <= corner + shared) continue;
    (fields.side.*values).assign(all.begin() + corner, all.end());
    all.resize(corner + shared);
  }
  fields.membrane = std::move(whole);
}

}  // namespace filapol
