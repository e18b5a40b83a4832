#include "app/watcher.h"

#include <algorithm>

#include <fmt/format.h>

#include "app/interrupt.h"
#include "mesh/resample.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// A pipeline draws straight lines between nodes, and would miss a percent of the pile-up.
Profiles with_finer_walls(const Profiles& profiles) {
  const auto finer = [](const std::vector<double>& values) {
    return resample(values, 16 * (int(values.size()) - 1));
  };
  return {.z = finer(profiles.z),
          .s = finer(profiles.s),
          .filament = {finer(profiles.filament.density)},
          .membrane = {finer(profiles.membrane.density)},
          .side = {finer(profiles.side.density)}};
}

/// The cells between the rows of nodes that this process has, or else its share of them.
Channel bulk_channel(const Profiles& profiles, Part part) {
  const int columns = int(profiles.membrane.density.size());
  const int held = int(profiles.bulk.density.size()) / columns - (profiles.binned ? 0 : 1);
  const bool whole = !profiles.first_row;
  const int first = whole ? held * part.rank / part.count : 0;
  const int last = whole ? held * (part.rank + 1) / part.count : held;
  Channel channel{.name = "bulk", .x = profiles.s, .per_cell = profiles.binned};
  if (last <= first) return channel;
  const auto z = profiles.z.begin() + profiles.first_row.value_or(0);
  const auto rows = profiles.bulk.density.begin();
  channel.y.assign(z + first, z + last + 1);
  channel.density.assign(rows + std::ptrdiff_t(first) * columns,
                         rows + std::ptrdiff_t(last + (profiles.binned ? 0 : 1)) * columns);
  return channel;
}

/// This process's share of a wall.
Channel wall_channel(const char* name, const Contour& wall, const Field& field, bool binned,
                     Part part) {
  const std::ptrdiff_t first = (std::ssize(wall.s) - 1) * part.rank / part.count;
  const std::ptrdiff_t last = (std::ssize(wall.s) - 1) * (part.rank + 1) / part.count;
  const auto share = [&](const std::vector<double>& values, bool per_cell) {
    if (last == first) return std::vector<double>();
    return std::vector(values.begin() + first, values.begin() + last + (per_cell ? 0 : 1));
  };
  return {name, share(wall.s, false), share(wall.z, false), share(field.density, binned), binned,
          true};
}

std::vector<Channel> channels_of(const Profiles& p, bool needs_curves, Part part) {
  const Profiles finer = needs_curves ? with_finer_walls(p) : Profiles{};
  const Profiles& walls = needs_curves ? finer : p;
  return {bulk_channel(p, part),
          wall_channel("filament", filament_contour(walls), walls.filament, p.binned, part),
          wall_channel("membrane", membrane_contour(walls), whole_membrane(walls), p.binned, part)};
}

void widen(std::pair<double, double>& range, double value) {
  range = {std::min(range.first, std::max(value, 0.0)), std::max(range.second, value)};
}

void widen(std::pair<double, double>& range, const Profiles& profiles, Field Profiles::*field) {
  const std::vector<double>& density = (profiles.*field).density;
  const std::size_t columns = profiles.membrane.density.size();
  for (std::size_t n = 0; n < density.size(); ++n) {
    const bool visible =
        profiles.s[std::min(n % columns + 1, profiles.s.size() - 1)] > profiles.s.back() / 50;
    if (visible || field == &Profiles::filament) widen(range, density[n]);
  }
  if (field != &Profiles::membrane) return;
  for (const double on_side : profiles.side.density) widen(range, on_side);
}

}  // namespace

Watcher::Watcher(std::optional<std::string> script, const Console& console,
                 const Communicator& processes)
    : script_(std::move(script)), console_(console), processes_(processes) {
  if (script_) plugin_.emplace(*script_);
}

void Watcher::show(const Scene& scene, const std::filesystem::path& folder) {
  if (!active()) return;
  const Parameters& p = scene.cell;
  const Profiles& profiles = scene.profiles;
  Snapshot snapshot{scene.step,
                    scene.time,
                    scene.caption,
                    {{"poles", poles(p)}, {"symmetric", scene.symmetric}},
                    channels_of(profiles, scene.needs_curves, processes_.part())};
  for (const ParameterInfo& info : parameters_in_use(p))
    snapshot.parameters.emplace_back(info.name, p.*info.member);

  constexpr std::array fields{&Profiles::bulk, &Profiles::filament, &Profiles::membrane};
  if (scene.goal == nullptr) ranges_.clear();
  ranges_.resize(fields.size(), {INFINITY, 0});
  for (std::size_t n = 0; n < fields.size(); ++n) {
    widen(ranges_[n], profiles, fields[n]);
    if (scene.goal != nullptr) widen(ranges_[n], *scene.goal, fields[n]);
    const std::vector<double> ends = processes_.concatenate(
        ranges_[n].first <= ranges_[n].second ? std::vector{ranges_[n].first, ranges_[n].second}
                                              : std::vector<double>{});
    for (const double end : ends) widen(ranges_[n], end);
    snapshot.channels[n].range = ranges_[n];
  }
  if (!observer_) {
    attempt([&] {
      observer_ = plugin_->start(std::filesystem::path(processes_.from_root(folder.string())) /
                                 folder_name);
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
