#include <algorithm>
#include <map>

#include "mesh/length_scales.h"
#include "mesh/mesh.h"

namespace filapol {
namespace {

/// Moves the ends of an axis, and the edges of zones on it, to where another cell has them.
std::vector<double> stretched(std::vector<double> nodes, Direction direction, const Cell& from,
                              const Cell& to) {
  const bool is_axial = direction == Direction::axial;
  std::map<double, double> moves{{nodes.front(), is_axial ? 0 : to.r},
                                 {nodes.back(), is_axial ? to.L : to.R}};
  const std::vector<ZoneOnAxis> moved = zones_along(direction, to);
  for (std::size_t n = 0; const auto& [zone, origin] : zones_along(direction, from)) {
    const double edge = origin + zone.width;
    const double target = moved[n].origin + moved[n].zone.width;
    ++n;
    const auto above = moves.upper_bound(edge);
    if (zone.has_edge() && above != moves.begin() && above != moves.end() &&
        target < above->second && target > std::prev(above)->second &&
        std::ranges::binary_search(nodes, edge))
      moves.emplace(edge, target);
  }
  if (std::ranges::all_of(moves, [](const auto& move) { return move.first == move.second; }))
    return nodes;
  for (double& node : nodes) {
    const auto above = moves.lower_bound(node);
    const auto [start, new_start] = *(above->first == node ? above : std::prev(above));
    node = node == start
               ? new_start
               : new_start + (node - start) * (above->second - new_start) / (above->first - start);
  }
  return nodes;
}

}  // namespace

Mesh stretched(Mesh mesh, const Cell& from, const Cell& to) {
  if (auto z = stretched(mesh.z.nodes, Direction::axial, from, to); z != mesh.z.nodes)
    mesh.z = straight_axis(std::move(z));
  if (auto s = stretched(mesh.s.nodes, Direction::radial, from, to); s != mesh.s.nodes)
    mesh.s = radial_axis(std::move(s));
  return mesh;
}

}  // namespace filapol
