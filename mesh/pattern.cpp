#include "mesh/pattern.h"

#include <algorithm>
#include <cmath>

namespace filapol {
namespace {

void add_front(std::vector<Front>& fronts, Front front) {
  const auto joins = [&](const Front& other) {
    const auto [narrow, wide] = std::minmax(front.width, other.width);
    return other.is_along_z == front.is_along_z && wide < 2 * narrow &&
           std::max(front.from, other.from) - std::min(front.to, other.to) < 2 * narrow;
  };
  for (auto other = fronts.begin();
       (other = std::ranges::find_if(fronts, joins)) != fronts.end();) {
    front = {front.is_along_z, std::min(front.from, other->from), std::max(front.to, other->to),
             std::min(front.width, other->width)};
    fronts.erase(other);
  }
  fronts.push_back(front);
}

/// Finds the fronts of one species, where its slope along a line is steepest.
class FrontFinder {
 public:
  FrontFinder(const Cell& cell, double peak, std::vector<Front>& fronts)
      : cell_(cell), peak_(peak), fronts_(fronts) {}

  /// The density at node k is values[k · stride].
  void search(bool is_along_z, const std::vector<double>& nodes, const double* values,
              std::size_t stride = 1) const {
    const auto slope = [&](std::size_t k) {
      return std::abs(values[(k + 1) * stride] - values[k * stride]) / (nodes[k + 1] - nodes[k]);
    };
    // In a whole rod, a slope that rises up to the middle has its front there, or just beyond.
    const std::size_t last = nodes.size() - 2;
    const bool runs_on = is_whole_rod(cell_) && (is_along_z || nodes.back() > cell_.R);
    for (std::size_t k = 1; k < last + (runs_on ? 1 : 0); ++k) {
      const double position = (nodes[k] + nodes[k + 1]) / 2;
      const double width = peak_ / slope(k);
      const double from_filament =
          is_along_z ? std::min(position, cell_.L - position) : position - cell_.r;
      if (slope(k) >= slope(k - 1) && (k == last || slope(k) > slope(k + 1)) &&
          width < nodes.back() / 2 && (cell_.r == 0 || from_filament > width))
        add_front(fronts_, {is_along_z, position, position, width});
    }
  }

 private:
  const Cell& cell_;
  double peak_;
  std::vector<Front>& fronts_;
};

void add_fronts(const FrontFinder& finder, const Profiles& profiles, Compartment place,
                const double* values) {
  const std::size_t columns = profiles.s.size();
  if (place == Compartment::membrane) finder.search(false, membrane_nodes(profiles), values);
  if (place == Compartment::filament) finder.search(true, profiles.z, values);
  if (place != Compartment::bulk) return;
  for (const std::size_t column : {std::size_t{0}, columns - 1})
    finder.search(true, profiles.z, values + column, columns);
  for (const std::size_t row : {std::size_t{0}, profiles.z.size() - 1})
    finder.search(false, profiles.s, values + row * columns);
}

}  // namespace

void Pattern::include(const Pattern& other) {
  peaks.resize(std::max(peaks.size(), other.peaks.size()));
  for (std::size_t n = 0; n < other.peaks.size(); ++n)
    peaks[n] = std::max(peaks[n], other.peaks[n]);
  for (const Front& front : other.fronts) add_front(fronts, front);
}

bool Pattern::covers(const Pattern& other) const {
  return std::ranges::all_of(other.fronts, [&](const Front& front) {
    return std::ranges::any_of(fronts, [&](const Front& own) {
      return own.is_along_z == front.is_along_z && own.width < 2 * front.width &&
             own.from - front.width <= front.from && front.to <= own.to + front.width;
    });
  });
}

Pattern pattern_of(const Cell& cell, const Profiles& profiles) {
  Pattern pattern;
  for (int n = 0; n < std::ssize(cell.species); ++n) {
    const Compartment place = cell.species[n].in;
    std::vector<std::vector<double>> of_halves;
    double& peak = pattern.peaks.emplace_back(0);
    for (int half = 0; half < profiles.halves(); ++half) {
      of_halves.push_back(field_of(profiles, place, profiles.state_layer(n, half)).density);
      peak = std::max(peak, std::ranges::max(of_halves.back()));
    }
    if (!(peak > 1e-9 * cell.typical[n]) || (has_exclusion(cell) && n == cell.crowded)) continue;
    for (const std::vector<double>& values : of_halves)
      add_fronts({cell, peak, pattern.fronts}, profiles, place, values.data());
  }
  return pattern;
}

bool resolves(const Profiles& profiles, const Front& front) {
  constexpr double fewest_intervals = 3;
  const std::vector<double> nodes = front.is_along_z ? profiles.z : membrane_nodes(profiles);
  for (std::size_t k = 0; k + 1 < nodes.size(); ++k) {
    if (nodes[k + 1] >= front.from && nodes[k] <= front.to &&
        fewest_intervals * (nodes[k + 1] - nodes[k]) > front.width)
      return false;
  }
  return true;
}

}  // namespace filapol
