#include "model/reachability.h"

#include <algorithm>

#include "model/kinetics.h"

namespace filapol {
namespace {

/// Calls visit(reaction, direction) for each that `can_run`.
template <class Visit>
void for_each_running(const Cell& cell, const std::vector<bool>& occupied, const Visit& visit) {
  for (int n = 0; n < std::ssize(cell.reactions); ++n) {
    for (const int direction : {1, -1}) {
      if (can_run(cell, n, direction, occupied)) visit(cell.reactions[n], direction);
    }
  }
}

/// Calls visit(from, to) for each way that a molecule may take in one direction of a reaction.
template <class Visit>
void for_each_way(const Cell& cell, const Reaction& reaction, int direction, const Visit& visit) {
  for (const int from : reaction.used(direction)) {
    for (const int to : reaction.made(direction)) {
      if (direction * reaction.change_of(from) < 0 && direction * reaction.change_of(to) > 0 &&
          share_a_protein(cell, from, to))
        visit(from, to);
    }
  }
}

/// The species that a molecule can reach from each.
Successors reachability(const Cell& cell, const std::vector<bool>& occupied) {
  Successors reach(cell.species.size());
  for (std::size_t n = 0; n < reach.size(); ++n) reach[n].set(n);
  for_each_running(cell, occupied, [&](const Reaction& reaction, int direction) {
    for_each_way(cell, reaction, direction, [&](int from, int to) { reach[from].set(to); });
  });
  return transitive_closure(std::move(reach));
}

std::vector<bool> reached_from_start(const Cell& cell) {
  std::vector<bool> reached(cell.species.size());
  for (const Deposit& deposit : cell.start) reached[deposit.species] = true;
  for (bool has_grown = true; std::exchange(has_grown, false);) {
    for_each_running(cell, reached, [&](const Reaction& reaction, int direction) {
      for (const int n : reaction.made(direction)) {
        has_grown = has_grown || !reached[n];
        reached[n] = true;
      }
    });
  }
  return reached;
}

}  // namespace

Successors transitive_closure(Successors graph) {
  for (std::size_t via = 0; via < graph.size(); ++via) {
    for (auto& targets : graph) {
      if (targets[via]) targets |= graph[via];
    }
  }
  return graph;
}

bool can_run(const Cell& cell, int reaction, int direction, const std::vector<bool>& occupied) {
  const Reaction& one = cell.reactions[reaction];
  if (!((direction > 0 ? one.forward : one.backward) > 0) ||
      !std::ranges::all_of(one.used(direction), [&](int n) { return occupied[n]; }))
    return false;
  const RateLaw& law = one.law(direction);
  return !law || std::ranges::any_of(std::array{1.0, 1e-3}, [&](double share) {
    const auto density = [&](int n) { return occupied[n] ? share * cell.typical[n] : 0; };
    return evaluate_law<double>(*law, density) != 0;
  });
}

std::vector<std::vector<int>> closed_sets(const Cell& cell) {
  std::vector<std::vector<int>> sets;
  const Successors reach = reachability(cell, std::vector(cell.species.size(), true));
  for (int start = 0; start < std::ssize(reach); ++start) {
    std::vector<int> set;
    for (int other = 0; other < std::ssize(reach); ++other) {
      if (reach[other] == reach[start]) set.push_back(other);
    }
    if (set.front() == start && set.size() == reach[start].count()) sets.push_back(set);
  }
  return sets;
}

// A direction from which molecules never return has no flux in a steady state. So if it has only
// one reactant, and no law that might stop it, that reactant is empty.
std::vector<bool> occupied_species(const Cell& cell) {
  std::vector<bool> occupied = reached_from_start(cell);
  for (std::vector<bool> before; before != occupied;) {
    before = occupied;
    const Successors reach = reachability(cell, before);
    for_each_running(cell, before, [&](const Reaction& reaction, int direction) {
      const std::vector<int>& used = reaction.used(direction);
      if (reaction.law(direction) || std::ranges::count(used, used[0]) < std::ssize(used)) return;
      for_each_way(cell, reaction, direction, [&](int from, int to) {
        if (!reach[to][from]) occupied[from] = false;
      });
    });
  }
  return occupied;
}

bool has_empty_species(const Cell& cell) {
  return std::ranges::count(occupied_species(cell), false) > 0;
}

bool is_occupied(const Cell& cell, Compartment compartment) {
  const std::vector<bool> occupied = occupied_species(cell);
  return std::ranges::any_of(cell.species_in(compartment), [&](int n) {
    return occupied[n] && cell.proteins[cell.observed].counts[n] > 0;
  });
}

// The reactions conserve as many independent sums as their rank falls short of the species.
bool conserves_more_than_proteins(const Cell& cell) {
  const std::vector<bool> occupied = occupied_species(cell);
  ReactionBasis running(occupied.size());
  for_each_running(cell, occupied, [&](const Reaction& reaction, int /*direction*/) {
    running.add(0, reaction.changes());
  });
  ReactionBasis conserved(occupied.size());
  for (const Protein& protein : cell.proteins) {
    std::vector<Change> counts;
    counts.reserve(occupied.size());
    for (int n = 0; n < std::ssize(occupied); ++n)
      counts.push_back({n, occupied[n] ? protein.counts[n] : 0});
    conserved.add(0, std::move(counts));
  }
  return std::cmp_less(running.size() + conserved.size(), std::ranges::count(occupied, true));
}

}  // namespace filapol
