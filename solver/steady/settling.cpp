#include "solver/steady/settling.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "model/reachability.h"
#include "model/stability.h"
#include "solver/dynamics/time_stepper.h"
#include "solver/scheme/states.h"
#include "solver/steady/newton.h"

namespace filapol {
namespace {

/// How near a root must lie, relative to the densities, for the run to count as having reached it.
constexpr double arrived = 1e-4;
constexpr double loosest_step = 1e-3;
constexpr int most_steps = 4000;

/// One run on one mesh.
class Settler {
 public:
  Settler(const Cell& cell, Mesh mesh, const Profiles* from)
      : cell_(cell),
        dynamics_({cell, std::move(mesh)}),
        now_{from != nullptr ? interpolate_linearly(*from, scheme()) : starting_state(scheme()), 0,
             first_step(cell, 100 * exchange_time(cell))} {
    normalise(now_.x, scheme());
  }

  Settling run() && {
    std::ignore = measure_totals(scheme(), now_.x, Communicator::self());  // checks the laws
    for (int count = 1, next_try = 0; count <= most_steps; ++count) {
      const std::optional<double> change = step();
      if (!change) return fail("time steps cannot follow it further, as if a rate had no bound");
      if (*change > 0.01) found_.duration = now_.time;
      if (*change < 3 * arrived && count >= next_try) {
        if (try_to_finish()) return std::move(found_);
        next_try = count + 1 + count / 20;
      }
      if (count % 20 == 0) found_.rhythm = course_.lasting_rhythm();
      if (found_.rhythm) {
        found_.last = profiles();
        return fail("it oscillates");
      }
    }
    return fail(fmt::format("it still changes after {} time steps, as it would near a threshold",
                            most_steps));
  }

  /// By Newton's method from densities that are even, or else as `run` does.
  Settling leap() && {
    State even{GhostedVector(scheme().layout().ghosted())};
    std::fill_n(even.values.data(), scheme().layout().unknowns(), 1.0);
    normalise(even, scheme());
    std::optional<Balance> root;
    why_unsolvable([&] { root = find_root(scheme(), even, direct_method(scheme()), {1e-7}); });
    if (!root || std::ranges::min(as_vector(root->state.values)) < 0) return std::move(*this).run();
    finish_at(root->state);
    return std::move(found_);
  }

  [[nodiscard]] Profiles profiles() const {
    return measure_profiles(scheme(), now_.x, 1, Communicator::self());
  }

 private:
  [[nodiscard]] const Discretisation& scheme() const { return dynamics_.scheme(); }

  /// The largest relative difference at any node. A species that drains may do so ever more slowly,
  /// and so counts by the share of its protein that it has left.
  [[nodiscard]] double distance(const State& x, const State& y) const {
    const GhostedVector sizes = dynamics_.typical_sizes(y, Dynamics::trace_amount);
    const GhostedVector full = dynamics_.typical_sizes(y, 1);
    double largest = 0;
    scheme().for_each_volume([&](int species, Index i, double /*size*/) {
      const double size = occupied_[species] ? std::abs(y.values[i]) + sizes[i] : full[i];
      largest = std::max(largest, std::abs(x.values[i] - y.values[i]) / size);
    });
    return largest;
  }

  /// Returns how much it has changed the state, or nothing if it has failed.
  std::optional<double> step() {
    const State before = now_.x;
    if (!stepper_) stepper_.emplace(dynamics_, loosest_step);
    if (why_unsolvable([&] { stepper_->step(now_, INFINITY); })) return std::nullopt;
    const double change = distance(before, now_.x);
    // Steps that err by more than the state changes would damp a disturbance that ought to grow.
    stepper_->set_tolerance(std::clamp(0.02 * change, 1e-9, loosest_step));
    course_.add(now_.time, measure_amounts(scheme(), now_.x, Communicator::self()));
    found_.history.emplace_back(now_.time, pattern_of(cell_, profiles()));
    return change;
  }

  bool try_to_finish() {
    const std::optional<Balance> root =
        find_root(scheme(), now_.x, LinearMethod::sparse_lu, {.accuracy = 1e-7, .reach = 2});
    if (!root || distance(now_.x, root->state) > arrived) return false;
    finish_at(root->state);
    return true;
  }

  void finish_at(const State& root) {
    now_.x = root;
    found_.steady = profiles();
    found_.pattern = pattern_of(cell_, *found_.steady);
  }

  Settling fail(const std::string& verdict) {
    const auto& history = found_.history;
    found_.duration = now_.time;
    if (!history.empty()) found_.pattern = found_.pattern_from(history[history.size() / 2].first);
    found_.trouble =
        fmt::format("this cell does not settle into a steady state: {}.{}", verdict,
                    history.empty() ? "" : " In a rough run, " + course_.describe() + ".");
    return std::move(found_);
  }

  const Cell& cell_;
  std::vector<bool> occupied_ = occupied_species(cell_);
  Dynamics dynamics_;
  std::optional<TimeStepper> stepper_;
  Trajectory now_;
  Course course_{cell_};
  Settling found_;
};

Settling on_fitting_mesh(const Cell& cell, const Profiles* from, int fineness,
                         Settling (Settler::*method)() &&) {
  constexpr int most_runs = 4;
  MeshNeeds needs{.from_start = from == nullptr};
  for (int run = 1;; ++run) {
    const MeshFamily family(cell, needs);
    Settler settler(cell, family.mesh(2 * fineness * family.unit_size()), from);
    const Profiles nodes = settler.profiles();
    Settling found = (std::move(settler).*method)();

    // A front that was stuck may now end anywhere.
    Pattern unresolved{found.pattern.peaks};
    for (const Front& front : found.pattern.fronts) {
      if (!resolves(nodes, front))
        unresolved.fronts.push_back(
            {front.is_along_z, 0, front.is_along_z ? cell.L : membrane_end(cell), front.width});
    }
    if (unresolved.fronts.empty() || run == most_runs) return found;
    needs.pattern.include(unresolved);
  }
}

}  // namespace

Pattern Settling::pattern_from(double time) const {
  Pattern all = pattern;
  for (std::size_t n = 0; n < history.size(); ++n) {
    if (n + 1 == history.size() || history[n + 1].first > time) all.include(history[n].second);
  }
  return all;
}

const Profiles& Settling::steady_state() const {
  if (steady) return *steady;
  throw Unsolvable(trouble +
                   " Watch it with `filapol evolve`, or try other rates, other amounts or another "
                   "`start`.");
}

Settling settle(const Cell& cell, const Profiles* from, int fineness) {
  return on_fitting_mesh(cell, from, fineness, &Settler::run);
}

Settling find_settled_state(const Cell& cell, const Profiles* from, int fineness) {
  // An empty species may be a catalyst, without which it matters what the start has left where.
  const bool is_unique = !has_feedback(cell) && !has_exclusion(cell) && !has_empty_species(cell);
  return on_fitting_mesh(cell, from, fineness, is_unique ? &Settler::leap : &Settler::run);
}

}  // namespace filapol
