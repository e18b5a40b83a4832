#include "fitting/smooth_ladder.h"

#include <algorithm>

#include "model/errors.h"

namespace filapol {

bool is_close(const Cell& cell, const Cell& other) {
  return std::ranges::equal(cell.values, other.values, [](double a, double b) {
    return a == b || std::abs(a / b - 1) < 2e-3;
  });
}

Ladder SmoothLadder::operator()(const Cell& cell, const Tangents& tangents) {
  Ladder ladder(cell, Communicator::self(), counts_);
  while (std::ssize(ladder.levels()) < levels_) ladder.climb(tangents);
  counts_ = ladder.family().counts();
  return ladder;
}

SmoothLadder::Solution& SmoothLadder::solve(const Cell& cell, Fidelity fidelity) {
  if (full_ && full_->ladder.cell() == cell) return *full_;
  if (fidelity == Fidelity::rough && full_ && !is_linear(cell) &&
      is_close(cell, full_->ladder.cell())) {
    if (rough_ && rough_->ladder.cell() == cell) return *rough_;
    if (!why_unsolvable([&] { rough_.emplace(Solution{full_->ladder.moved_to(cell)}); }))
      return *rough_;
  }
  rough_.reset();
  return full_.emplace(Solution{(*this)(cell)});
}

const Ladder& SmoothLadder::ladder_of(const Cell& cell, Fidelity fidelity) {
  return solve(cell, fidelity).ladder;
}

const Interpolant& SmoothLadder::densities_of(const Cell& cell, Densities wanted,
                                              Fidelity fidelity) {
  auto& [ladder, densities] = solve(cell, fidelity);
  if (!densities.contains(wanted))
    densities.emplace(wanted,
                      extrapolate_steady_densities(cell, ladder.family(), ladder.levels(), wanted));
  return densities.at(wanted);
}

}  // namespace filapol
