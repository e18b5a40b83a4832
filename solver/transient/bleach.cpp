#include "solver/transient/bleach.h"

#include <numbers>

#include "mesh/resample.h"
#include "model/errors.h"

namespace filapol {
namespace {

/// For each node of one half's membrane, its area within a reach, which is a node or beyond an end.
std::vector<double> areas_up_to(const Discretisation& scheme, double reach) {
  const auto& [z, s] = scheme.mesh();
  const auto up_to = [](const Axis& axis, double x) {
    const auto distance = [&](double node) {
      return std::abs(node - std::min(x, axis.nodes.back()));
    };
    return std::vector(axis.nodes.begin(), std::ranges::min_element(axis.nodes, {}, distance) + 1);
  };
  Axis patch = radial_axis(up_to(s, reach));
  if (scheme.layout().has_side())
    patch = with_side_wall(patch, straight_axis(up_to(z, reach - s.nodes.back())));
  patch.sizes.resize(scheme.membrane().sizes.size());
  return patch.sizes;
}

/// The same for each unknown. In a whole rod, the reach may pass the middle.
Eigen::VectorXd areas_within(const Discretisation& scheme, double reach) {
  const Layout& layout = scheme.layout();
  const std::vector<double> near = areas_up_to(scheme, reach);
  const bool passes_middle = is_whole_rod(scheme.cell()) && reach > membrane_end(scheme.cell());
  const std::vector<double> spared =
      passes_middle ? areas_up_to(scheme, last_x(scheme.cell()) - reach) : std::vector<double>{};
  Eigen::VectorXd areas = Eigen::VectorXd::Zero(layout.unknowns());
  for (const int n : layout.on_membrane()) {
    for (int k = 0; k < std::ssize(near); ++k) {
      areas[layout.membrane(n, k)] += near[k];
      if (passes_middle)
        areas[layout.membrane(n, k, layout.pole_rows().back())] +=
            scheme.membrane().sizes[k] - spared[k];
    }
  }
  return areas;
}

WallDensities wall_of(const Discretisation& scheme, const Eigen::Ref<const Eigen::VectorXd>& x) {
  const Layout& layout = scheme.layout();
  const int nodes = scheme.membrane().intervals() + 1;
  const int count = halves(scheme.cell()) * nodes;
  WallDensities wall = WallDensities::Zero(count, 2);
  for (int n = 0; const Species& species : scheme.cell().species) {
    for (int k = 0; species.in != Compartment::filament && k < count; ++k)
      wall(k, species.in == Compartment::bulk ? 1 : 0) +=
          scheme.scale(n) * x[layout.membrane(n, k % nodes, layout.pole_rows()[k / nodes])];
    ++n;
  }
  return wall;
}

}  // namespace

/// The hidden protein in one harmonic other than the symmetric one.
struct Bleach::Mode {
  Mode(const Bleach& bleach, Harmonic harmonic)
      : dynamics(bleach.symmetric_.scheme().in(harmonic)),
        propagator(dynamics, disturbance_of(bleach, harmonic), bleach.setup_.steady) {}

  static Disturbance disturbance_of(const Bleach& bleach, Harmonic harmonic) {
    const Layout& layout = bleach.symmetric_.scheme().layout();
    Disturbance hidden = bleach.disturbance_;
    hidden.start = bleach.hidden_;
    for (const int n : layout.on_membrane()) {
      if (harmonic.odd)
        hidden.start[layout.at(n, layout.axial_nodes() - 1, layout.radial_nodes() - 1)] = 0;
      if (harmonic.order == 0 || bleach.symmetric_.scheme().cell().r > 0) continue;
      for (const int pole : layout.pole_rows()) hidden.start[layout.at(n, pole, 0)] = 0;
    }
    if (harmonic.order == 0) return hidden;
    // A high order counts for little.
    hidden.tolerance = std::min(1e-3, hidden.tolerance * harmonic.order * harmonic.order);
    hidden.sizes = nullptr;
    hidden.observe = [&bleach](const Eigen::VectorXd& x) {
      const WallDensities wall = wall_of(bleach.symmetric_.scheme(), x);
      Eigen::VectorXd output(wall.size() + 1);
      output << wall.reshaped(), bleach.patch_.dot(x);
      return output;
    };
    return hidden;
  }

  Dynamics dynamics;
  Propagator propagator;
};

Bleach::Bleach(Dynamics& symmetric, const Start& start, Setup setup)
    : symmetric_(symmetric),
      reach_(start.bleach.value()),
      half_(start.half),
      setup_(std::move(setup)),
      patch_(areas_within(symmetric.scheme(), reach_)),
      hidden_(patch_),
      depth_(start.depth() / (is_mirrored_rod(symmetric.scheme().cell()) ? 2 : 1)) {
  const Discretisation& scheme = symmetric.scheme();
  const auto before = as_vector(setup_.before.values);
  const auto steady = as_vector(setup_.steady.values);
  const auto masses = as_vector(symmetric.weights());
  scheme.for_each_volume([&](int species, Index i, double size) {
    hidden_[i] /= size;
    patch_[i] *= scheme.scale(species);
  });
  hidden_.array() *= before.array();
  visible_ = masses.dot(before - depth_ * hidden_) / halves(scheme.cell());
  if (!std::isnormal(patch_.dot(before) / visible_)) {
    throw InputError(
        "this bleach hits no protein, or all of it. Choose another radius, or another start.");
  }
  const Eigen::VectorXd weights = chi_squared_weights(symmetric, setup_.before, setup_.steady);
  Eigen::VectorXd sizes = 10 * masses.cwiseQuotient(weights);  // ten times the density
  disturbance_ = {.start = before - depth_ * hidden_ - visible_ * steady,
                  .weights = weights,
                  .sizes = [sizes](const Eigen::VectorXd& /*state*/) { return sizes; },
                  .tolerance = setup_.tolerance,
                  .first_time = setup_.first_time};
  even_.emplace(symmetric, disturbance_, setup_.steady);
}

Bleach::~Bleach() = default;

Propagator& Bleach::mode(Harmonic harmonic) {
  std::unique_ptr<Mode>& entry = modes_[{harmonic.order, harmonic.odd}];
  if (!entry) entry = std::make_unique<Mode>(*this, harmonic);
  return entry->propagator;
}

Visible Bleach::at(double time) {
  const bool has_two_poles = is_mirrored_rod(symmetric_.scheme().cell());
  if (time == 0) {  // so that what is dark is exactly 0
    const Eigen::VectorXd near =
        (as_vector(setup_.before.values) - (half_ ? 0.5 : 1) * hidden_) / visible_;
    return {as_state(near), has_two_poles ? std::optional(before()) : std::nullopt};
  }
  const Eigen::VectorXd even = as_vector(setup_.steady.values) + even_->at(time) / visible_;
  Visible state{as_state(even), {}, half_ ? unevenness(time) : 0};
  if (!has_two_poles) return state;
  const Eigen::VectorXd odd = depth_ / visible_ * mode({.odd = true}).at(time);
  state.near = as_state(even - odd);
  state.far = as_state(even + odd);
  return state;
}

bool Bleach::takes_steps() const {
  return even_->takes_steps() || std::ranges::any_of(modes_, [](const auto& entry) {
           return entry.second->propagator.takes_steps();
         });
}

void Bleach::take_steps() {
  even_->take_steps();
  if (is_mirrored_rod(symmetric_.scheme().cell())) mode({.odd = true}).take_steps();
}

State Bleach::before() const { return as_state(as_vector(setup_.before.values) / visible_); }

double Bleach::recovery(const State& near, double unevenness) const {
  return visible_ * patch_.dot(as_vector(near.values)) /
             patch_.dot(as_vector(setup_.before.values)) -
         unevenness;
}

WallDensities Bleach::wall_before() const {
  return setup_.amount * wall_of(symmetric_.scheme(), as_vector(setup_.before.values));
}

WallDensities Bleach::hidden_on_wall(int order, double time) {
  const Discretisation& scheme = symmetric_.scheme();
  if (order > 0) {
    const Eigen::VectorXd output = near_pole(order, time, 0);
    return setup_.amount * output.head(output.size() - 1).reshaped(Eigen::AutoSize, 2);
  }
  Eigen::VectorXd hidden = as_vector(setup_.before.values) -
                           visible_ * as_vector(setup_.steady.values) - even_->at(time);
  if (is_mirrored_rod(scheme.cell())) hidden += depth_ * mode({.odd = true}).at(time);
  return wall_of(scheme, hidden) * (half_ ? 2 : 1) * setup_.amount;
}

Eigen::VectorXd Bleach::near_pole(int order, double time, double away) {
  const Cell& cell = symmetric_.scheme().cell();
  // Off the filament, an order fades by at least exp(−n d / R) on a way of length d along the cell.
  // So on the way to the mirror plane and back, most have forgotten whether they are odd or even.
  const double way =
      std::clamp(membrane_end(cell) - reach_, 0.0, cell.L) + std::clamp(away, 0.0, cell.L);
  const bool feels_mirror = is_mirrored_rod(cell) && std::exp(-order * way / cell.R) >
                                                         0.1 * setup_.tolerance * order * order;
  Eigen::VectorXd even = mode({order}).at(time);
  if (!feels_mirror) return even;
  return (even + mode({order, true}).at(time)) / 2;
}

double Bleach::share_left(int order, double time) {
  const double away = membrane_end(symmetric_.scheme().cell()) - reach_;
  return near_pole(order, time, away).tail<1>()[0] / patch_.dot(as_vector(setup_.before.values));
}

// Early on, hundreds of orders count. But hₙ falls smoothly with ln n, so a few of them tell it.
double Bleach::unevenness(double time) {
  constexpr double weight = 4 / (std::numbers::pi * std::numbers::pi);
  const double growth = 1 + 2 * std::pow(setup_.tolerance, 1.0 / 6);
  std::vector<double> logarithms;
  std::vector<double> shares;
  int last = 1;
  for (;; last = std::max(last + 2, int(growth * last) | 1)) {
    logarithms.push_back(std::log(last));
    shares.push_back(share_left(last, time));
    const double all_the_rest = weight / (2 * last) * shares.back();
    if (!(all_the_rest > 0.1 * setup_.tolerance) || last > 100'000'000) break;
  }
  double sum = 0;
  for (int first = 1, count = 1; first <= last; first += 2 * count) {
    count = 1 + first / 400;
    const double n = first + count - 1;
    sum += count * weight / (n * n) * Stencil(logarithms, std::log(n)).apply(shares);
  }
  return sum;
}

}  // namespace filapol
