#include "app/watcher.h"

#include <algorithm>

#include <fmt/format.h>

#include "app/interrupt.h"
#include "io/store/state_layers.h"
#include "mesh/resample.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// Sixteen intervals for each one of an axis.
struct FinerAxis {
  /// The spacing of a declared network's mesh may jump at the edge of a zone. So it is
  /// interpolated in the position, and only the paper's in the number of the node.
  FinerAxis(const std::vector<double>& coarse, bool is_smooth) {
    constexpr int parts = 16;
    const int intervals = int(coarse.size()) - 1;
    for (int n = 0; n <= parts * intervals; ++n) {
      const Stencil by_number(intervals, double(n) / parts, is_smooth ? Stencil::widest : 2);
      nodes.push_back(by_number.apply(coarse));
      stencils.push_back(is_smooth ? by_number : Stencil(coarse, nodes.back(), 4));
    }
  }

  std::vector<double> nodes;
  std::vector<Stencil> stencils;
};

/// A pipeline draws straight lines between nodes, and would miss a percent of the pile-up.
Profiles with_finer_walls(const Profiles& profiles) {
  const FinerAxis z(profiles.z, profiles.states.empty());
  const FinerAxis s(profiles.s, profiles.states.empty());
  Profiles walls = profiles_like(profiles, z.nodes, s.nodes);
  for (int n = 0; n < profiles.layers(); ++n) {
    const Fields& coarse = profiles.layer(n);
    walls.layer(n) = {.filament = {resample(coarse.filament.density, z.stencils)},
                      .membrane = {resample(coarse.membrane.density, s.stencils)},
                      .side = {resample(coarse.side.density, z.stencils)}};
  }
  return walls;
}

std::size_t bulk_columns(const Profiles& profiles) {
  return field_shape(profiles, Compartment::bulk).back();
}

/// The cells between the rows of nodes that this process has, or else its share of them.
Channel bulk_channel(const Profiles& profiles, int layer, Part part) {
  const std::vector<double>& density = profiles.layer(layer).bulk.density;
  const int columns = int(bulk_columns(profiles));
  const int held = int(density.size()) / columns - (profiles.binned ? 0 : 1);
  const bool whole = !profiles.first_row;
  const int first = whole ? held * part.rank / part.count : 0;
  const int last = whole ? held * (part.rank + 1) / part.count : held;
  Channel channel{.name = "bulk", .x = profiles.s, .per_cell = profiles.binned};
  if (last <= first) return channel;
  const auto z = profiles.z.begin() + profiles.first_row.value_or(0);
  channel.y.assign(z + first, z + last + 1);
  channel.density.assign(
      density.begin() + std::ptrdiff_t(first) * columns,
      density.begin() + std::ptrdiff_t(last + (profiles.binned ? 0 : 1)) * columns);
  return channel;
}

/// This process's share of a wall.
Channel wall_channel(const Profiles& profiles, Compartment place, int layer, Part part) {
  const Contour wall =
      place == Compartment::filament ? filament_contour(profiles) : membrane_contour(profiles);
  const std::ptrdiff_t first = (std::ssize(wall.s) - 1) * part.rank / part.count;
  const std::ptrdiff_t last = (std::ssize(wall.s) - 1) * (part.rank + 1) / part.count;
  const auto share = [&](const std::vector<double>& values, bool per_cell) {
    if (last == first) return std::vector<double>();
    return std::vector(values.begin() + first, values.begin() + last + (per_cell ? 0 : 1));
  };
  return {std::string(name_of(place)),
          share(wall.s, false),
          share(wall.z, false),
          share(field_of(profiles, place, layer).density, profiles.binned),
          profiles.binned,
          true};
}

Channel channel_of(const Profiles& profiles, const Network& network, Compartment place, Part part) {
  const auto of_layer = [&](int layer) {
    return place == Compartment::bulk ? bulk_channel(profiles, layer, part)
                                      : wall_channel(profiles, place, layer, part);
  };
  Channel channel = of_layer(0);
  for (const StateLayer& state : state_layers(network, profiles, place))
    channel.states.emplace_back(state.array_name(), of_layer(state.layer).density);
  return channel;
}

/// The parameters, and what a pipeline needs to know of the shape.
Named<double> facts_about(const Scene& scene) {
  Named<double> facts = named_parameters(scene.cell);
  facts.update({{"r", scene.cell.r},
                {"poles", poles(scene.cell)},
                {"symmetric", scene.symmetric},
                {"whole", is_whole_rod(scene.cell)}});
  return facts;
}

void widen(std::pair<double, double>& range, double value) {
  range = {std::min(range.first, std::max(value, 0.0)), std::max(range.second, value)};
}

void widen(std::pair<double, double>& range, const Profiles& profiles, Compartment place) {
  const auto take = [&](const Field& field, bool is_radial) {
    for (std::size_t n = 0; n < field.density.size(); ++n) {
      const double s = profiles.s[std::min(n % bulk_columns(profiles) + 1, profiles.s.size() - 1)];
      if (!is_radial || s > profiles.s.back() / 50) widen(range, field.density[n]);
    }
  };
  for (int half = 0; half < profiles.halves(); ++half) {
    const Fields& sums = profiles.layer(profiles.sum_layer(half));
    if (place == Compartment::bulk) take(sums.bulk, true);
    if (place == Compartment::filament) take(sums.filament, false);
    if (place != Compartment::membrane) continue;
    take(sums.membrane, true);
    take(sums.side, false);
  }
}

}  // namespace

Watcher::Watcher(std::optional<std::string> script, const Console& console,
                 const Communicator& processes)
    : script_(std::move(script)), console_(console), processes_(processes) {
  if (script_) plugin_.emplace(*script_);
}

void Watcher::show(const Scene& scene, const std::filesystem::path& folder) {
  if (!active()) return;
  const Profiles& profiles = scene.profiles;
  const Profiles finer =
      scene.needs_curves ? as_shown(with_finer_walls(profiles), scene.cell) : Profiles{};
  const Profiles both_halves = is_whole_rod(scene.cell) ? unfolded(profiles) : Profiles{};
  const Profiles& shown = is_whole_rod(scene.cell) ? both_halves : profiles;
  Snapshot snapshot{scene.step, scene.time, scene.caption, facts_about(scene)};

  if (scene.goal == nullptr) ranges_.clear();
  ranges_.resize(all_compartments.size(), {INFINITY, 0});
  for (const Compartment place : all_compartments) {
    if (!scene.cell.has(place)) continue;
    std::pair<double, double>& range = ranges_[std::size_t(place)];
    widen(range, profiles, place);
    if (scene.goal != nullptr) widen(range, *scene.goal, place);
    const std::vector<double> ends =
        processes_.concatenate(range.first <= range.second ? std::vector{range.first, range.second}
                                                           : std::vector<double>{});
    for (const double end : ends) widen(range, end);
    const bool is_refined = scene.needs_curves && place != Compartment::bulk;
    snapshot.channels.push_back(
        channel_of(is_refined ? finer : shown, *scene.cell.network, place, processes_.part()));
    snapshot.channels.back().range = range;
  }
  if (!observer_) {
    attempt([&] {
      observer_ = plugin_->start(
          std::filesystem::path(processes_.from_root(folder.string())) / folder_name, snapshot);
    });
    handle_interrupts();  // ParaView has taken them over
  }
  if (active()) attempt([&] { observer_->observe(snapshot); });
}

bool Watcher::finish() {
  if (active() && observer_) attempt([&] { observer_->finish(); });
  return !failed_;
}

void Watcher::attempt(const std::function<void()>& job) {
  std::string reason = "another process has failed";
  bool failed_here = false;
  try {
    job();
  } catch (const std::exception& error) {
    reason = error.what();
    failed_here = true;
  }
  failed_ = processes_.anyone_failed(failed_here);
  if (!failed_) return;
  console_.error(
      fmt::format("the Catalyst script {} was stopped: {}. The result does not depend on it.",
                  printable(*script_), reason));
}

}  // namespace filapol
