#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace filapol {

/// A reaction on a path through a network.
struct Step {
  int reaction{};
  int times{};  ///< how often it is taken, which is negative if it is taken backward
};

/// How many molecules of a species a step makes, less those that it uses.
struct Change {
  int species{}, count{};
};

/// The two sides of a reaction. A species appears as often as its coefficient says.
struct Stoichiometry {
  std::vector<int> reactants, products;

  /// The left side of one direction, which is 1 for forward and −1 for backward.
  [[nodiscard]] const std::vector<int>& used(int direction) const {
    return direction > 0 ? reactants : products;
  }
  [[nodiscard]] const std::vector<int>& made(int direction) const { return used(-direction); }

  [[nodiscard]] int change_of(int species) const;
  /// Of a forward step. Catalysts are left out.
  [[nodiscard]] std::vector<Change> changes() const;
};

/// Reactions whose changes are linearly independent, by Gaussian elimination in whole numbers. Each
/// further reaction closes one cycle with them. Among first-order reactions, they are a spanning
/// forest of the network's graph (Schnakenberg, 1976).
class ReactionBasis {
 public:
  explicit ReactionBasis(std::size_t species) : species_(int(species)) {}

  /// Adds the reaction, unless it closes a cycle. Returns whether it has.
  bool add(int reaction, std::vector<Change> changes);

  [[nodiscard]] std::size_t size() const { return members_.size(); }

  /// The cycle that a further reaction closes, if any. That reaction comes first and is taken
  /// forward. Each later step uses what the earlier ones have made, as far as it can.
  [[nodiscard]] std::optional<std::vector<Step>> cycle(int reaction,
                                                       std::span<const Change> changes) const;

 private:
  /// A combination of reactions: its change of each species, and then how often it takes each
  /// member. The reaction that is being reduced counts as the next member.
  using Combination = std::vector<std::int64_t>;

  struct Member {
    int reaction;
    std::vector<Change> changes;
    std::vector<std::pair<int, std::int64_t>> reduced;  ///< its nonzero entries, the pivot first
  };

  [[nodiscard]] Combination reduce(std::span<const Change> changes) const;
  [[nodiscard]] bool changes_nothing(const Combination& combination) const;

  int species_;
  std::vector<Member> members_;
};

}  // namespace filapol
