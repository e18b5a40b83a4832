#include "solver/stability/growth_rates.h"

#include <algorithm>
#include <deque>
#include <numbers>

#include "solver/scheme/states.h"
#include "solver/stability/spectrum.h"
#include "solver/steady/extrapolation.h"

namespace filapol {
namespace {

constexpr double full_turn = 2 * std::numbers::pi;
constexpr int orders_always_listed = 2;
constexpr const char* mode_is_lost =
    "a mode that one mesh has is not found again on another. Try slightly other parameters.";

/// The scheme on the mesh of a steady state, and that state in its unknowns.
struct BaseState {
  explicit BaseState(const MeshedState& state)
      : scheme(state.cell, mesh_of(state.profiles)),
        x(interpolate_linearly(state.profiles, scheme)) {}

  Discretisation scheme;
  State x;
};

/// What the search of one symmetry has found.
struct Candidates {
  Harmonic harmonic;
  std::vector<std::complex<double>> rates;
  double margin{};  ///< how far from zero a growth rate on the coarsest mesh may be mistaken

  [[nodiscard]] double highest() const {
    double rate = -INFINITY;
    for (const std::complex<double> one : rates) rate = std::max(rate, one.real());
    return rate;
  }
  [[nodiscard]] bool might_grow() const {
    return std::ranges::any_of(rates, [&](std::complex<double> rate) {
      return rate.real() > -margin - 0.03 * rate.imag();
    });
  }
};

/// High orders differ little from their neighbours, so not every one is searched.
int next_order(int order) { return order + std::max(1, order / 8); }

class Assessor {
 public:
  Assessor(const MeshedStates& states, Scrutiny scrutiny) : states_(states), scrutiny_(scrutiny) {}

  Stability run() {
    skip_coarse_meshes();
    std::vector<Candidates> all = search();
    std::ranges::stable_sort(all, std::greater{}, &Candidates::highest);
    Stability found;
    for (const Candidates& candidates : all) {
      if (scrutiny_ == Scrutiny::verdict && candidates.harmonic.order > orders_always_listed &&
          !found.stable)
        continue;
      auto [mode, shape] = follow_leader(
          candidates,
          scrutiny_ == Scrutiny::rates &&
                  (found.modes.empty() || candidates.harmonic.order <= orders_always_listed)
              ? 1e-4
              : 0.1);
      if (found.modes.empty() || mode.growth_rate.value > found.leading().growth_rate.value)
        found.shape = std::move(shape);
      found.modes.push_back(mode);
      found.stable = found.stable && !mode.grows();
    }
    std::ranges::sort(found.modes, {}, [](const Mode& mode) {
      return std::pair{mode.order, mode.odd};
    });
    return found;
  }

 private:
  struct Followed {
    Mode mode;
    Profiles shape;
  };

  /// Null if it is beyond reach.
  const BaseState* base(std::size_t level) {
    while (bases_.size() <= level) {
      const std::optional<MeshedState> state = states_(skipped_ + bases_.size());
      if (!state) return nullptr;
      bases_.emplace_back(*state);
    }
    return &bases_[level];
  }

  /// A uniform state needs hardly any mesh, but the waves that may grow on it do.
  void skip_coarse_meshes() {
    const double largest_phase_step = scrutiny_ == Scrutiny::rates ? 1.2 : 2;
    constexpr double most_searched_cells = 3000;
    while (SpectralBounds(base(0)->scheme, base(0)->x).phase_step > largest_phase_step &&
           effort(base(0)->scheme.cell(), base(0)->scheme.mesh().size()) < most_searched_cells &&
           base(3) != nullptr) {
      bases_.pop_front();
      ++skipped_;
    }
  }

  /// With `only_if_growing`, modes that clearly fade are not sought.
  Candidates search_in(Harmonic harmonic, double reach, bool only_if_growing) {
    Spectrum spectrum(base(0)->scheme, base(0)->x, harmonic);
    const double margin = 0.1 * spectrum.slow_rate();
    return {harmonic, spectrum.search(reach, only_if_growing ? -margin : -INFINITY), margin};
  }

  /// Of the orders up to the first beyond all that might grow.
  std::vector<Candidates> search() {
    const SpectralBounds bounds(base(0)->scheme, base(0)->x);
    const int parities = is_mirrored_rod(base(0)->scheme.cell()) ? 2 : 1;
    std::vector<Candidates> all;
    int last_listed = orders_always_listed;
    for (int order = 0; order <= std::max(bounds.order, last_listed); order = next_order(order)) {
      for (int parity = 0; parity < parities; ++parity) {
        all.push_back(search_in({order, parity > 0}, bounds.rate, order > last_listed));
        if (all.back().might_grow()) last_listed = std::max(last_listed, next_order(order));
      }
    }
    std::erase_if(all, [&](const Candidates& one) { return one.harmonic.order > last_listed; });
    for (Candidates& one : all) {
      if (one.rates.empty()) one = search_in(one.harmonic, bounds.rate, false);
    }
    std::erase_if(all, [](const Candidates& one) { return one.rates.empty(); });
    return all;
  }

  Followed follow_leader(const Candidates& candidates, double tolerance) {
    std::optional<Followed> leader;
    for (const std::complex<double> rate : candidates.rates) {
      if (rate.real() < candidates.highest() - 0.1 * std::abs(rate)) continue;
      Followed found = follow(candidates.harmonic, rate, tolerance);
      if (!leader || found.mode.growth_rate.value > leader->mode.growth_rate.value)
        leader = std::move(found);
    }
    return std::move(leader).value();
  }

  Followed follow(Harmonic harmonic, std::complex<double> rate, double tolerance) {
    const std::size_t fewest = tolerance < 0.01 ? 4 : 3;
    std::vector<double> refinements, growth, frequencies;
    Followed found{{harmonic.order, harmonic.odd}};
    while (const BaseState* const finer = base(growth.size())) {
      Spectrum spectrum(finer->scheme, finer->x, harmonic);
      const std::optional<Eigenpair> pair = spectrum.follow(rate);
      if (!pair) throw NotConverged(mode_is_lost);
      rate = pair->rate;
      refinements.push_back(finer->scheme.mesh().size().axial);
      growth.push_back(rate.real());
      frequencies.push_back(rate.imag() / full_turn);
      if (growth.size() < 3) continue;

      const Extrapolation extrapolate(refinements);
      const double rounding =
          eigenvalue_tolerance * extrapolate.amplification() *
          (std::abs(rate.real()) + 1e-3 * (std::abs(rate) + spectrum.slow_rate()));
      Estimate& estimate = found.mode.growth_rate = extrapolate(growth);
      estimate.error += rounding;
      if (rate.imag() > 0) {
        const auto [frequency, error] = extrapolate(frequencies);
        std::tie(found.mode.frequency, found.mode.frequency_error) = std::pair{frequency, error};
      }
      found.shape = shape_of(finer->scheme, pair->shape, harmonic);
      if (growth.size() >= fewest &&
          estimate.error <= std::max(tolerance * std::abs(estimate.value), 1e3 * rounding))
        break;
    }
    if (growth.size() < 3) throw NotConverged(mode_is_lost);
    return found;
  }

  static Profiles shape_of(const Discretisation& scheme, const State& v, Harmonic harmonic) {
    Profiles shape = measure_profiles(scheme, v, 1, Communicator::self());
    if (!is_mirrored_rod(scheme.cell())) return shape;
    const Profiles far = measure_profiles(scheme, v, harmonic.odd ? -1 : 1, Communicator::self());
    for (int n = 0; n < far.layers(); ++n) shape.far_half.push_back(far.layer(n));
    return shape;
  }

  const MeshedStates& states_;
  Scrutiny scrutiny_;
  std::size_t skipped_ = 0;
  std::deque<BaseState> bases_;
};

}  // namespace

Stability assess_stability(const MeshedStates& states, Scrutiny scrutiny) {
  Stability found = Assessor(states, scrutiny).run();
  if (!found.modes.empty()) return found;
  throw InputError("nothing in this cell can be disturbed, so it has no growth rates.");
}

// The ladder's coarsest mesh is too rough to search.
Stability assess_stability(Ladder ladder, Scrutiny scrutiny) {
  const auto state_at = [&](std::size_t number) -> std::optional<MeshedState> {
    while (ladder.levels().size() < Ladder::fewest_levels) ladder.climb();
    if (number + 1 == ladder.levels().size() && !ladder.try_climb(most_cells_for_modes))
      return std::nullopt;
    return MeshedState{ladder.cell(), ladder.levels()[number + 1].profiles};
  };
  return assess_stability(state_at, scrutiny);
}

Result checked_for_stability(Result result, const Ladder& ladder) {
  if (!has_feedback(result.cell)) return result;
  const auto trouble =
      why_unsolvable([&] { result.stability = assess_stability(ladder, Scrutiny::verdict); });
  if (trouble) {
    result.warnings.push_back(
        {"stability_unknown", "it is not known whether this steady state is stable: " + *trouble});
  }
  return result;
}

std::complex<double> follow_mode(const MeshedState& state, const Mode& like) {
  const BaseState base(state);
  const std::optional<Eigenpair> found =
      Spectrum(base.scheme, base.x, {like.order, like.odd})
          .follow({like.growth_rate.value, full_turn * like.frequency});
  if (!found) throw NotConverged(mode_is_lost);
  return found->rate;
}

}  // namespace filapol
