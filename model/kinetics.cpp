#include "model/kinetics.h"

#include <algorithm>
#include <cmath>

namespace filapol {
namespace {

using LawSamples = std::array<double, 6>;

/// A law at densities from ten times the typical ones down to a ten-thousandth, in ratios that
/// differ from sample to sample.
LawSamples sample_law(const Formula& law, const Cell& cell) {
  LawSamples samples;
  for (int k = 0; k < std::ssize(samples); ++k) {
    samples.at(k) = evaluate_law<double>(law, [&](int n) {
      const double typical = cell.typical[n] > 0 ? cell.typical[n] : 1;
      return typical * std::pow(10, 1 - k) * (1 + 0.37 * ((7 * n + 3 * k + n * k) % 5));
    });
  }
  return samples;
}

/// The factor between two laws, if there is one.
std::optional<double> ratio_of(const LawSamples& above, const LawSamples& below) {
  const auto largest = std::ranges::max_element(below) - below.begin();
  const double ratio = above.at(largest) / below.at(largest);
  const auto fits = [&](double a, double b) {
    return std::abs(a - ratio * b) <= 1e-12 * std::abs(a);
  };
  return ratio > 0 && std::ranges::equal(above, below, fits) ? std::optional(ratio) : std::nullopt;
}

/// A law is taken at its highest among the typical densities and some lower ones.
double typical_rate(const Cell& cell, int reaction, int direction, int from) {
  const Reaction& one = cell.reactions[reaction];
  double rate = cell.rate(reaction, direction);
  if (rate == 0 || one.is_first_order()) return rate;
  std::vector<int> others = one.used(direction);
  others.erase(std::ranges::find(others, from));
  for (const int n : others) rate *= cell.typical[n];
  if (!one.law(direction)) return rate;
  double highest = 0;
  for (const double share : {1.0, 0.3, 0.03}) {
    const auto density = [&](int n) { return share * cell.typical[n]; };
    highest = std::fmax(highest, std::abs(evaluate_law<double>(*one.law(direction), density)));
  }
  return rate * highest;
}

}  // namespace

void simplify_laws(Reaction& reaction, const Cell& cell) {
  const auto sample = [&](double& rate, const RateLaw& law) {
    const LawSamples samples = law ? sample_law(*law, cell) : LawSamples{};
    if (law && samples == LawSamples{}) rate = 0;
    return samples;
  };
  const LawSamples forward = sample(reaction.forward, reaction.forward_law);
  const LawSamples backward = sample(reaction.backward, reaction.backward_law);
  if (!reaction.varies()) return;
  if (const std::optional<double> ratio = ratio_of(backward, forward)) {
    reaction.backward = *ratio;
    reaction.backward_law = reaction.forward_law;
  }
}

std::vector<Transition> transitions_of(const Cell& cell) {
  std::vector<Transition> all;
  all.reserve(2 * cell.reactions.size());
  for (int n = 0; n < std::ssize(cell.reactions); ++n) {
    const Reaction& reaction = cell.reactions[n];
    for (const int sign : {1, -1}) {
      const std::vector<int>& used = reaction.used(sign);
      for (auto from = used.begin(); from != used.end(); ++from) {
        const int taken = -sign * reaction.change_of(*from);
        if (taken <= 0 || std::find(used.begin(), from, *from) != from) continue;
        const int to = *std::ranges::find_if(reaction.made(sign), [&](int made) {
          return sign * reaction.change_of(made) > 0 && share_a_protein(cell, *from, made);
        });
        if (const double rate = taken * typical_rate(cell, n, sign, *from); rate > 0)
          all.push_back({n, sign, *from, to, reaction.site, reaction.zone, rate});
      }
    }
  }
  return all;
}

bool share_a_protein(const Cell& cell, int a, int b) {
  return std::ranges::any_of(cell.proteins, [&](const Protein& protein) {
    return protein.counts[a] > 0 && protein.counts[b] > 0;
  });
}

}  // namespace filapol
