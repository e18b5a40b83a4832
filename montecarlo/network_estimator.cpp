// The estimates of the walk of a declared network.

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "model/error_floors.h"
#include "model/errors.h"
#include "model/reachability.h"
#include "model/readout.h"
#include "montecarlo/estimator.h"
#include "montecarlo/network_walk.h"

namespace filapol {
namespace {

class NetworkEstimator final : public Estimator {
 public:
  NetworkEstimator(const Cell& cell, const SimulationPlan& plan)
      : cell_(cell),
        lanes_(cell, plan.step),
        at_(cell, lanes_, plan.bins),
        walk_(cell, lanes_, at_),
        most_controls_(plan.walkers / 4) {}

  [[nodiscard]] const Walk& walk() const override { return walk_; }
  [[nodiscard]] int sums() const override { return at_.histogram; }
  [[nodiscard]] int row_size() const override { return at_.size; }

  [[nodiscard]] Reading read(const Sample& sums) const override {
    const auto observe_sums = [&](std::span<const double> t) { return observe(cell_, totals(t)); };
    Reading reading{.observables = sums.estimates(at_.events, controls(sums), observe_sums),
                    .watched = cell_.network->headline,
                    .steps = sums.total(at_.steps)};
    std::vector<double> plain(at_.noise);
    for (int entry = 0; entry < at_.noise; ++entry) plain[entry] = sums.total(entry);

    const Totals reported = as_reported(cell_, totals(plain));
    const double all = reported.protein();
    Values sizes = frame_sizes(cell_, values_of(reading.observables), reported);
    for (const ObservableInfo& observable : cell_.network->observables) {
      if (observable.measure != Measure::amount) continue;
      sizes[observable.id] = 0.01 * all;
      if (std::ranges::count(reading.watched, observable.id) == 0)
        reading.watched.push_back(observable.id);
    }
    for (const Observable id : reading.watched) {
      if (sizes.contains(id)) reading.floors[id] = sizes[id];
    }
    for (int entry = at_.events; const Network::Reaction& reaction : cell_.network->reactions) {
      for (const char* way : {".forward", ".backward"})
        reading.events.emplace_back(reaction.name + way, std::int64_t(plain[entry++]));
    }
    find_bottleneck(plain, reading);
    return reading;
  }

  [[nodiscard]] Profiles histograms(const Sample& rows) const override {
    std::vector<int> amounts(at_.species);
    std::iota(amounts.begin(), amounts.end(), at_.amount);
    const Histogram histogram(rows, amounts);
    Profiles profiles =
        profiles_on(bin_edges(0, cell_.L, at_.bins), lanes_.rings.edges(), cell_.species.size());
    profiles.binned = true;
    for (const Compartment place : all_compartments) {
      const std::vector<int> members = cell_.species_in(place);
      if (!members.empty()) fill(profiles, members, histogram);
      for (const int n : members) fill(profiles.states[n], {n}, histogram);
    }
    return profiles;
  }

 private:
  [[nodiscard]] Totals totals(std::span<const double> t) const {
    Totals found;
    for (int n = 0; n < at_.species; ++n)
      found.species.push_back({t[at_.amount + n], t[at_.near + n],
                               t[(is_whole_rod(cell_) ? at_.near : at_.far) + n],
                               t[at_.travel + n]});
    for (int n = 0; n < std::ssize(cell_.reactions); ++n) {
      const std::span ways = t.subspan(at_.expected + 2 * n, 2);
      found.reactions.push_back({ways[0] - ways[1], (ways[0] + ways[1]) / 2});
    }
    return found;
  }

  /// The noise of each motor, and each reaction's events less their expectation. If those are too
  /// many, the rarest are kept, since they carry the most noise.
  [[nodiscard]] std::vector<Control> controls(const Sample& sums) const {
    std::vector<Control> all;
    std::vector<double> arrivals(at_.species);
    for (const Transition& transition : transitions_of(cell_)) {
      const int channel = channel_of(transition);
      Control control{sums.column(at_.events + channel), sums.total(at_.events + channel)};
      std::ranges::transform(control.values, sums.column(at_.expected + channel),
                             control.values.begin(), std::minus{});
      arrivals[transition.to] += control.events;
      if (control.is_usable()) all.push_back(std::move(control));
    }
    for (int n = 0; n < at_.species; ++n) {
      if (cell_.species[n].v != 0) all.push_back({sums.column(at_.noise + n), arrivals[n]});
    }
    std::ranges::stable_sort(all, {}, &Control::events);
    all.resize(std::min(all.size(), most_controls_));
    return all;
  }

  /// Joins the species by their most frequent reactions first, as in Kruskal's algorithm. Each
  /// reaction that joins two groups tells how long a protein stays in the smaller one. A group
  /// with next to no protein is passed over, since a run might never see it.
  void find_bottleneck(std::span<const double> t, Reading& reading) const {
    const auto events = [&](const Transition& one) { return t[at_.events + channel_of(one)]; };
    const std::vector<bool> occupied = occupied_species(cell_);
    std::vector<Transition> transitions = transitions_of(cell_);
    std::ranges::stable_sort(transitions, std::greater{}, events);
    std::vector<int> group(at_.species);
    std::iota(group.begin(), group.end(), 0);
    std::vector time(t.begin() + at_.amount, t.begin() + at_.amount + at_.species);
    const double negligible = 1e-4 * std::reduce(time.begin(), time.end());
    for (const Transition& transition : transitions) {
      const int from = group[transition.from];
      const int to = group[transition.to];
      if (from == to || !occupied[transition.from]) continue;
      if (const double smaller = std::min(time[from], time[to]); smaller >= negligible) {
        reading.rarest_events = events(transition);
        reading.relaxation_time =
            std::max(reading.relaxation_time, smaller / std::max(events(transition), 1.0));
      }
      time[to] += time[from];
      std::ranges::replace(group, from, to);
    }
  }

  /// The densities of the sum of some species of one compartment.
  void fill(Fields& fields, const std::vector<int>& species, const Histogram& histogram) const {
    const auto append = [&](Field& field, int ring, int bin, double length) {
      std::vector<Histogram::Part> parts;
      for (const int n : species) {
        const int lane = lanes_.at(n, ring);
        parts.push_back({at_.histogram + lane * at_.bins + bin,
                         total_amount(cell_) / lanes_.all[lane].section});
      }
      histogram.append(field, parts, length);
    };
    const int rings = lanes_.rings.count();
    const double length = cell_.L / at_.bins;
    const Compartment place = cell_.species[species.front()].in;
    for (int bin = 0; bin < at_.bins; ++bin) {
      if (place == Compartment::filament) append(fields.filament, 0, bin, length);
      if (place == Compartment::membrane && is_rod(cell_)) append(fields.side, rings, bin, length);
      for (int ring = 0; place == Compartment::bulk && ring < rings; ++ring)
        append(fields.bulk, ring, bin, length);
    }
    for (int ring = 0; place == Compartment::membrane && ring < rings; ++ring)
      append(fields.membrane, ring, 0, 1);
  }

  Cell cell_;
  Lanes lanes_;
  NetworkTally at_;
  NetworkWalk walk_;
  std::size_t most_controls_;
};

}  // namespace

std::unique_ptr<Estimator> make_network_estimator(const Cell& cell, const SimulationPlan& plan) {
  auto estimator = std::make_unique<NetworkEstimator>(cell, plan);
  // The tallies of all walkers must fit in one message.
  if (const double numbers = double(estimator->row_size()) * plan.walkers; numbers > 5e7) {
    throw InputError(
        fmt::format("the histograms of all states and walkers would hold {:.2g} numbers, and the "
                    "limit is 5e7. Lower --bins or --walkers, or raise --step.",
                    numbers));
  }
  return estimator;
}

}  // namespace filapol
