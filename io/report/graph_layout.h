#pragma once

#include <string>
#include <vector>

#include "model/figure.h"

namespace filapol {

struct Graph {
  struct Node {
    std::vector<std::string> lines;
    int group{};  ///< also its colour
  };
  struct Edge {
    std::vector<std::string> lines;
    std::size_t from{}, to{};
    bool has_head = false, is_marked = false;
  };

  std::vector<Node> nodes;
  std::vector<Edge> edges;
};

/// A circular layout, for up to a dozen nodes. Those of a group are neighbours, in an order with
/// few crossings. Parallel edges fan out, and each label goes where it hides least. The canvas
/// grows until nothing overlaps, or it is as large as a page.
Diagram lay_out(const Graph& graph);

}  // namespace filapol
