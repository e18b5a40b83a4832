#include "io/report/graph_layout.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>

#include "io/report/figure_layout.h"

namespace filapol {
namespace {

using Point = Diagram::Point;
using Box = Diagram::Box;
using Path = std::vector<Point>;

Box box_around(const std::vector<std::string>& lines, double padding) {
  return {lines,
          {},
          width_of(lines, small_font_size) + 2 * padding,
          line_height * double(lines.size()) + padding};
}

Point normal_to(Point from, Point to) {
  const double length = std::hypot(to.x - from.x, to.y - from.y);
  return {(from.y - to.y) / length, (to.x - from.x) / length};
}

double extent_along(Point direction, const Box& box) {
  return std::abs(direction.x) * box.width + std::abs(direction.y) * box.height;
}

bool covers(const Box& box, Point point, double margin) {
  return std::abs(point.x - box.centre.x) < box.width / 2 + margin &&
         std::abs(point.y - box.centre.y) < box.height / 2 + margin;
}

bool overlap(const Box& a, const Box& b) {
  constexpr double gap = 3;
  return std::abs(a.centre.x - b.centre.x) < (a.width + b.width) / 2 + gap &&
         std::abs(a.centre.y - b.centre.y) < (a.height + b.height) / 2 + gap;
}

bool crosses(const Path& path, const Box& box) {
  return std::ranges::any_of(path, [&](Point point) { return covers(box, point, 2); });
}

/// Of the edges, if the nodes have these places round a circle: their crossings, and then their
/// lengths.
std::size_t tangle_of(const Graph& graph, const std::vector<std::size_t>& places) {
  std::size_t tangle = 0;
  for (const Graph::Edge& edge : graph.edges) {
    const auto [a, b] = std::minmax(places[edge.from], places[edge.to]);
    tangle += std::min(b - a, places.size() - (b - a));
    for (const Graph::Edge& other : graph.edges) {
      const auto [c, d] = std::minmax(places[other.from], places[other.to]);
      if (a < c && c < b && b < d) tangle += places.size();
    }
  }
  return tangle;
}

/// The place of each node round the circle.
std::vector<std::size_t> untangled_places(const Graph& graph) {
  const std::size_t count = graph.nodes.size();
  std::vector<std::size_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t n) { return graph.nodes[n].group; });
  std::vector<std::size_t> places(count);
  for (std::size_t n = 0; n < count; ++n) places[order[n]] = n;

  for (std::size_t best = tangle_of(graph, places), before = best + 1; best < before;) {
    before = best;
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t k = 0; k < i; ++k) {
        if (graph.nodes[i].group != graph.nodes[k].group) continue;
        std::swap(places[i], places[k]);
        if (const std::size_t tangle = tangle_of(graph, places); tangle < best)
          best = tangle;
        else
          std::swap(places[i], places[k]);
      }
    }
  }
  return places;
}

/// A parabola from one box to another, whose middle lies `bend` to the side of the straight line.
Path arc_between(const Box& from, const Box& to, double bend) {
  const double dx = to.centre.x - from.centre.x;
  const double dy = to.centre.y - from.centre.y;
  const double length = std::hypot(dx, dy);
  const int steps = int(length / 4) + 2;
  Path path;
  for (int n = 0; n <= steps; ++n) {
    const double t = double(n) / steps;
    const double aside = 4 * t * (1 - t) * bend / length;
    const Point point{from.centre.x + t * dx - aside * dy, from.centre.y + t * dy + aside * dx};
    if (!covers(from, point, 2) && !covers(to, point, 2)) path.push_back(point);
  }
  return path.size() < 2 ? Path{from.centre, to.centre} : path;
}

/// The layout on a canvas of one size. Its first boxes are the nodes, and the rest the labels.
class Canvas {
 public:
  Canvas(const Graph& graph, const std::vector<std::size_t>& places, double width, double height)
      : graph_(graph), diagram_{width, height} {
    place_nodes(places);
    route_edges();
    // In the second pass, each label knows of all the others.
    for (int pass = 0; pass < 2; ++pass) {
      for (std::size_t n = 0; n < graph.edges.size(); ++n) place_label(n);
    }
  }

  [[nodiscard]] const Diagram& diagram() const { return diagram_; }

  /// Whether nothing is hidden, and each label lies on its edge.
  [[nodiscard]] bool is_clear() const {
    for (std::size_t n = graph_.nodes.size(); const Diagram::Arrow& arrow : diagram_.arrows)
      if (!crosses(arrow.path, diagram_.boxes[n++])) return false;
    for (std::size_t n = 0; n < diagram_.boxes.size(); ++n)
      if (clashes_of(diagram_.boxes[n], n) > 0) return false;
    return true;
  }

 private:
  void place_nodes(const std::vector<std::size_t>& places) {
    const auto count = double(places.size());
    Path ring;
    double widest = 0;
    for (std::size_t n = 0; n < places.size(); ++n) {
      const double angle = std::numbers::pi * ((2 * double(places[n]) - 1) / count - 0.5);
      ring.push_back({std::cos(angle), std::sin(angle)});
      diagram_.boxes.push_back(box_around(graph_.nodes[n].lines, 10));
      diagram_.boxes[n].colour = graph_.nodes[n].group;
      widest = std::max(widest, diagram_.boxes[n].width);
    }
    const auto stretch = [&](double Point::*along, double size, double margin) {
      const auto [least, most] = std::ranges::minmax(ring, {}, along);
      const double span = most.*along - least.*along;
      for (std::size_t n = 0; n < ring.size(); ++n) {
        const double share = span < 1e-6 ? 0.5 : (ring[n].*along - least.*along) / span;
        diagram_.boxes[n].centre.*along = std::lerp(margin, size - margin, share);
      }
    };
    stretch(&Point::x, diagram_.width, std::max(widest / 2 + 8, 70.0));
    stretch(&Point::y, diagram_.height, 62);
  }

  void route_edges() {
    std::map<std::pair<std::size_t, std::size_t>, std::vector<std::size_t>> bundles;
    for (std::size_t n = 0; const Graph::Edge& edge : graph_.edges) {
      bundles[std::minmax(edge.from, edge.to)].push_back(n++);
      diagram_.arrows.push_back({{}, edge.has_head, edge.is_marked});
    }
    for (const auto& [ends, bundle] : bundles) {
      for (const double bend : {0, 30, -30, 60, -60, 100, -100, 0})
        if (route_bundle(bundle, bend)) break;
    }
  }

  /// Returns whether these parallel edges stay on the canvas, and clear of the other nodes.
  bool route_bundle(const std::vector<std::size_t>& bundle, double bend) {
    double spacing = 50;
    for (const std::size_t n : bundle) {
      const Graph::Edge& edge = graph_.edges[n];
      const Point normal =
          normal_to(diagram_.boxes[edge.from].centre, diagram_.boxes[edge.to].centre);
      spacing = std::max(spacing, 0.8 * extent_along(normal, box_around(edge.lines, 2)));
    }
    spacing = std::min(spacing, 0.8 * diagram_.height / double(bundle.size()));
    bend -= spacing * double(bundle.size() - 1) / 2;
    bool is_free = true;
    for (const std::size_t n : bundle) {
      const Graph::Edge& edge = graph_.edges[n];
      const Path& path = diagram_.arrows[n].path = arc_between(
          diagram_.boxes[edge.from], diagram_.boxes[edge.to], edge.from < edge.to ? bend : -bend);
      bend += spacing;
      is_free = is_free && std::ranges::all_of(path, [&](Point point) {
                  return holds({{}, point, 10, 10});
                });
      for (std::size_t node = 0; node < graph_.nodes.size(); ++node)
        is_free = is_free && !crosses(path, diagram_.boxes[node]);
    }
    return is_free;
  }

  /// On its edge if there is room, and else beside it. The nearer the middle, the better.
  void place_label(std::size_t edge) {
    const Path& path = diagram_.arrows[edge].path;
    const std::size_t number = graph_.nodes.size() + edge;
    Box label = box_around(graph_.edges[edge].lines, 2);
    if (diagram_.boxes.size() == number) diagram_.boxes.push_back(label);
    double least = INFINITY;
    for (std::size_t n = 1; n < path.size(); ++n) {
      const Point normal = normal_to(path[n - 1], path[n]);
      const double reach = extent_along(normal, label) / 2 + 4;
      for (const double side : {0.0, 1.0, -1.0, 1.8, -1.8}) {
        label.centre = {path[n].x + side * reach * normal.x, path[n].y + side * reach * normal.y};
        const double cost = 2 * clashes_of(label, number) + 0.7 * side * side +
                            std::abs(double(n) / double(path.size()) - 0.5);
        if (cost >= least) continue;
        least = cost;
        diagram_.boxes[number] = label;
      }
    }
  }

  [[nodiscard]] bool holds(const Box& box) const {
    const Box all{{},
                  {diagram_.width / 2, diagram_.height / 2},
                  diagram_.width - box.width,
                  diagram_.height - box.height};
    return covers(all, box.centre, 0);
  }

  /// How much the box of this number would hide. Text counts for more than a line.
  [[nodiscard]] int clashes_of(const Box& box, std::size_t number) const {
    constexpr int of_text = 10;
    int clashes = holds(box) ? 0 : of_text;
    for (std::size_t n = 0; n < diagram_.boxes.size(); ++n)
      if (n != number && overlap(box, diagram_.boxes[n])) clashes += of_text;
    for (std::size_t n = 0; n < diagram_.arrows.size(); ++n) {
      const Path& path = diagram_.arrows[n].path;
      constexpr double arrowhead = 16;
      const bool hides_an_end =
          covers(box, path.front(), arrowhead / 2) || covers(box, path.back(), arrowhead);
      if (number >= graph_.nodes.size() && hides_an_end) clashes += of_text / 2;
      if (number != graph_.nodes.size() + n && crosses(path, box)) ++clashes;
    }
    return clashes;
  }

  const Graph& graph_;
  Diagram diagram_;
};

}  // namespace

Diagram lay_out(const Graph& graph) {
  const std::vector<std::size_t> places = untangled_places(graph);
  constexpr int widest = 1200;
  for (int width = figure_width;; width += 126) {
    const Canvas canvas(graph, places, width, std::round(width * 0.68));
    if (canvas.is_clear() || width >= widest) return canvas.diagram();
  }
}

}  // namespace filapol
