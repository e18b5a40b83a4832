#include "model/spanning_forest.h"

#include <utility>

namespace filapol {

int SpanningForest::root_of(int state) const {
  while (links_[state].parent >= 0) state = links_[state].parent;
  return state;
}

bool SpanningForest::join(int reaction, int from, int to) {
  if (connects(from, to)) return false;
  // Hangs the tree of `to` below `from`, which reverses the links from `to` up to its old root.
  Link link{from, {reaction, -1}};
  for (int state = to; state >= 0;) {
    const Link old = std::exchange(links_[state], link);
    link = {state, {old.step.reaction, -old.step.sign}};
    state = old.parent;
  }
  return true;
}

std::vector<Step> SpanningForest::path_to_root(int state) const {
  std::vector<Step> steps;
  for (; links_[state].parent >= 0; state = links_[state].parent)
    steps.push_back(links_[state].step);
  return steps;
}

std::vector<Step> SpanningForest::path(int from, int to) const {
  std::vector<Step> up = path_to_root(from);
  std::vector<Step> down = path_to_root(to);
  while (!up.empty() && !down.empty() && up.back().reaction == down.back().reaction) {
    up.pop_back();
    down.pop_back();
  }
  for (; !down.empty(); down.pop_back()) up.push_back({down.back().reaction, -down.back().sign});
  return up;
}

}  // namespace filapol
