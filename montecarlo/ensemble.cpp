#include "montecarlo/ensemble.h"

#include <atomic>
#include <thread>

#include "model/errors.h"

namespace filapol {
namespace {

constexpr int steps_between_deadline_checks = 1 << 15;
constexpr int particle_entries = 6;

}  // namespace

Ensemble::Ensemble(const Geometry& geometry, const SimulationPlan& plan, const Estimator& estimator,
                   int first, int last)
    : geometry_(geometry), plan_(plan), walk_(&estimator.walk()), row_size_(estimator.row_size()) {
  for (int number = first; number < last; ++number) {
    RandomStream random(plan.seed, number, 0);
    walkers_.push_back({number, walk_->start(random), random.drawn(),
                        std::vector<double>(kept_epochs * row_size_)});
  }
}

std::span<double> Ensemble::row(Walker& walker, int epoch) const {
  return std::span(walker.tallies).subspan(epoch % kept_epochs * row_size_, row_size_);
}

void Ensemble::begin_epoch(int epoch) {
  for (Walker& walker : walkers_) std::ranges::fill(row(walker, epoch), 0.0);
}

bool Ensemble::advance(double until, int epoch, int threads,
                       std::chrono::steady_clock::time_point deadline) {
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    for (std::size_t n = next++; n < walkers_.size(); n = next++) {
      Walker& walker = walkers_[n];
      if (walker.particle.clock >= until) continue;
      RandomStream random(plan_.seed, walker.number, walker.drawn);
      const Tally tally(geometry_, plan_.bins, row(walker, epoch));
      bool late = false;
      while (walker.particle.clock < until && !late) {
        walk_->advance(walker.particle, random, tally, until, steps_between_deadline_checks);
        late = std::chrono::steady_clock::now() > deadline;
      }
      walker.drawn = random.drawn();
      if (late) return;
    }
  };
  {
    std::vector<std::jthread> helpers;
    for (int n = 1; n < std::min(threads, int(walkers_.size())); ++n) helpers.emplace_back(work);
    work();
  }
  return std::ranges::all_of(walkers_, [&](const Walker& w) { return w.particle.clock >= until; });
}

std::vector<double> Ensemble::tallies(int entries) const {
  std::vector<double> rows(walkers_.size() * entries);
  for (std::size_t n = 0; n < walkers_.size(); ++n) {
    for (int epoch = 0; epoch < kept_epochs; ++epoch) {
      const double* const tally = walkers_[n].tallies.data() + epoch * row_size_;
      for (int entry = 0; entry < entries; ++entry) rows[n * entries + entry] += tally[entry];
    }
  }
  return rows;
}

std::vector<double> Ensemble::save() const {
  std::vector<double> rows;
  for (const auto& [number, particle, drawn, tallies] : walkers_) {
    // No walker lives to draw 2⁵³ numbers, so a double holds the count exactly.
    rows.insert(rows.end(), {double(particle.where), particle.z, particle.radial, particle.clock,
                             particle.hazard_left, double(drawn)});
    rows.insert(rows.end(), tallies.begin(), tallies.end());
  }
  return rows;
}

void Ensemble::restore(std::span<const double> all_rows) {
  const std::size_t size = row_size_;
  const auto length = [&](int sums) {
    return particle_entries + kept_epochs * (size - sum::count + sums);
  };
  // A control that an older checkpoint lacks starts from zero, which is its mean.
  const int sums = all_rows.size() == length(sum::earlier_count) * plan_.walkers
                       ? sum::earlier_count
                       : sum::count;
  if (all_rows.size() != length(sums) * plan_.walkers)
    throw InputError("the checkpoint is damaged. Pass --force to start again.");
  for (Walker& walker : walkers_) {
    const std::span saved = all_rows.subspan(walker.number * length(sums), length(sums));
    walker.particle = {Compartment(saved[0]), saved[1], saved[2], saved[3], saved[4]};
    walker.drawn = std::uint64_t(saved[5]);
    walker.tallies.assign(saved.begin() + particle_entries, saved.end());
    for (int epoch = 0; epoch < kept_epochs; ++epoch) {
      walker.tallies.insert(walker.tallies.begin() + std::ptrdiff_t(epoch * size) + sums,
                            sum::count - sums, 0.0);
    }
  }
}

}  // namespace filapol
