#include "solver/transient/bleach.h"

#include <algorithm>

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
  const auto masses = as_vector(symmetric.weights());
  scheme.for_each_volume([&](int species, Index i, double size) {
    hidden_[i] /= size;
    patch_[i] *= scheme.scale(species);
  });
  hidden_.array() *= before.array();
  dark_ = depth_ * masses.dot(hidden_) / halves(scheme.cell());
  visible_ = masses.dot(before - depth_ * hidden_) / halves(scheme.cell());
  if (!std::isnormal(patch_.dot(before) / visible_)) {
    throw InputError(
        "this bleach hits no protein, or all of it. Choose another radius, or another start.");
  }
  patch_ /= patch_.dot(before);
  weights_ = chi_squared_weights(symmetric, setup_.before, setup_.steady, dark_);
}

Disturbance Bleach::disturbance_of(Harmonic harmonic, Output output, double weight) const {
  const Discretisation& scheme = symmetric_.scheme();
  const Layout& layout = scheme.layout();
  Disturbance found{.start = hidden_,
                    .weights = weights_,
                    .tolerance = std::min(1e-3, setup_.tolerance / weight),
                    .first_window = setup_.first_window,
                    .harmonic = harmonic};
  for (const int n : layout.on_membrane()) {
    if (harmonic.odd)
      found.start[layout.at(n, layout.axial_nodes() - 1, layout.radial_nodes() - 1)] = 0;
    if (harmonic.order == 0 || scheme.cell().r > 0) continue;
    for (const int pole : layout.pole_rows()) found.start[layout.at(n, pole, 0)] = 0;
  }
  if (harmonic == Harmonic{}) {
    found.steady = as_vector(setup_.steady.values);
    found.start =
        (as_vector(setup_.before.values) - found.steady) + dark_ * found.steady - depth_ * hidden_;
  }
  if (output == Output::patch) {
    found.observe = [this](const Eigen::VectorXd& x) {
      return Eigen::Vector<double, 1>(patch_.dot(x));
    };
    found.observes_mean = true;
    // The recovery ends at the share that is left visible, which may be small.
    found.tolerance *= std::clamp(3 * visible_, 0.01, 1.0);
    return found;
  }
  if (output == Output::wall)
    found.observe = [&scheme](const Eigen::VectorXd& x) {
      return wall_of(scheme, x).reshaped().eval();
    };
  if (harmonic.order == 0) {
    found.sizes = [this](const Eigen::VectorXd& /*state*/) -> Eigen::VectorXd {
      return 10 * as_vector(symmetric_.weights()).cwiseQuotient(weights_);  // ten times the density
    };
  }
  return found;
}

Propagator& Bleach::mode(Harmonic harmonic, Output output, double weight) {
  const std::tuple key{harmonic.order, harmonic.odd, output};
  if (!modes_.contains(key))
    modes_.try_emplace(key, symmetric_, disturbance_of(harmonic, output, weight), setup_.steady);
  return modes_.at(key);
}

Eigen::VectorXd Bleach::departure(Output output, double time) {
  Eigen::VectorXd sum = mode({}, output).at(time);
  if (is_mirrored_rod(symmetric_.scheme().cell()))
    sum -= depth_ * mode({.odd = true}, output, output == Output::patch ? depth_ : 1).at(time);
  return sum;
}

Visible Bleach::at(double time) {
  const bool has_two_poles = is_mirrored_rod(symmetric_.scheme().cell());
  if (time == 0) {  // so that what is dark is exactly 0
    const Eigen::VectorXd near =
        (as_vector(setup_.before.values) - (half_ ? 0.5 : 1) * hidden_) / visible_;
    return {as_state(near), has_two_poles ? std::optional(before()) : std::nullopt};
  }
  const Eigen::VectorXd even =
      as_vector(setup_.steady.values) + mode({}, Output::state).at(time) / visible_;
  Visible state{as_state(even), {}, half_ ? unevenness(time) : 0};
  if (!has_two_poles) return state;
  const Eigen::VectorXd odd = depth_ / visible_ * mode({.odd = true}, Output::state).at(time);
  state.near = as_state(even - odd);
  state.far = as_state(even + odd);
  return state;
}

bool Bleach::takes_steps() const {
  return std::ranges::any_of(modes_, [](const auto& entry) { return entry.second.takes_steps(); });
}

void Bleach::take_steps() {
  mode({}, Output::state).take_steps();
  if (is_mirrored_rod(symmetric_.scheme().cell())) mode({.odd = true}, Output::state).take_steps();
}

State Bleach::before() const { return as_state(as_vector(setup_.before.values) / visible_); }

double Bleach::recovery(const State& near, double unevenness) const {
  return visible_ * patch_.dot(as_vector(near.values)) - unevenness;
}

double Bleach::recovery_at(double time, double least) {
  const double mean = recovery(setup_.steady, 0) + departure(Output::patch, time)[0];
  return mean - (half_ ? unevenness(time, mean - least) : 0);
}

WallDensities Bleach::wall_before() const {
  return setup_.amount * wall_of(symmetric_.scheme(), as_vector(setup_.before.values));
}

WallDensities Bleach::hidden_on_wall(int order, double time) {
  if (order > 0) {
    const Eigen::VectorXd hidden = near_pole({order, 1.0 / (order * order)}, Output::wall, time);
    return setup_.amount * hidden.reshaped(Eigen::AutoSize, 2);
  }
  const WallDensities in_the_end =
      wall_of(symmetric_.scheme(),
              as_vector(setup_.before.values) - visible_ * as_vector(setup_.steady.values));
  return (half_ ? 2 : 1) * setup_.amount *
         (in_the_end - departure(Output::wall, time).reshaped(Eigen::AutoSize, 2));
}

Eigen::VectorXd Bleach::near_pole(WeightedOrder term, Output output, double time) {
  const auto [order, weight] = term;
  const Cell& cell = symmetric_.scheme().cell();
  // Off the filament, an order fades by at least exp(−n d / R) on a way of length d along the cell.
  // So on the way to the mirror plane and back, most have forgotten whether they are odd or even.
  const double way =
      (output == Output::patch ? 2 : 1) * std::clamp(membrane_end(cell) - reach_, 0.0, cell.L);
  // Nor can they feel it before diffusion has taken them there.
  const double fastest = std::ranges::max(cell.species, {}, &Species::D).D;
  const double fading = std::max(order * way / cell.R, way * way / (4 * fastest * time));
  const bool feels_mirror =
      is_mirrored_rod(cell) && weight * std::exp(-fading) > 0.1 * setup_.tolerance;
  Eigen::VectorXd even = mode({order}, output, weight).at(time);
  if (!feels_mirror) return even;
  return (even + mode({order, true}, output, weight).at(time)) / 2;
}

double Bleach::unevenness(double time, double most) {
  if (angular_sum_.empty()) angular_sum_ = angular_sum_rule(setup_.tolerance);
  // No molecule turns round the axis more slowly than the slowest does at the rim.
  const Cell& cell = symmetric_.scheme().cell();
  const double least_spread =
      std::ranges::min(cell.species, {}, &Species::D).D * time / (cell.R * cell.R);
  double sum = 0;
  double weight_left = 0.5;
  double share = 1;
  for (double last = 0; const auto [order, weight] : angular_sum_) {
    const double highest_share =
        share * std::exp((last * last - 1.0 * order * order) * least_spread);
    if (sum > most || !(weight_left * highest_share > 0.3 * setup_.tolerance)) break;
    // The errors of the terms add up, so each gets a part of the tolerance.
    share = near_pole({order, 3 * std::abs(weight)}, Output::patch, time)[0];
    sum += weight * share;
    weight_left -= weight;
    last = order;
  }
  return sum;
}

}  // namespace filapol
