#pragma once

#include <cstddef>
#include <vector>

namespace filapol {

/// A reaction on a path through a network.
struct Step {
  int reaction{};
  int sign{};  ///< 1 if it is taken forward, and −1 if backward
};

/// A graph without cycles, whose nodes are states and whose edges are reactions. Each reaction that
/// it turns down closes one cycle of a basis (Schnakenberg, 1976).
class SpanningForest {
 public:
  explicit SpanningForest(std::size_t states) : links_(states) {}

  /// Adds the reaction, unless its states are connected already. Returns whether it has.
  bool join(int reaction, int from, int to);

  [[nodiscard]] bool connects(int from, int to) const { return root_of(from) == root_of(to); }

  /// The one path between two connected states.
  [[nodiscard]] std::vector<Step> path(int from, int to) const;

 private:
  /// The step from a state toward the root of its tree, which has no parent.
  struct Link {
    int parent = -1;
    Step step;
  };

  [[nodiscard]] int root_of(int state) const;
  [[nodiscard]] std::vector<Step> path_to_root(int state) const;

  std::vector<Link> links_;
};

}  // namespace filapol
