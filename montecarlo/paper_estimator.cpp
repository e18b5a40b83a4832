// The estimates of the two walks of the paper's model.

#include <algorithm>
#include <numbers>

#include "model/paper_observables.h"
#include "model/reachability.h"
#include "montecarlo/estimator.h"
#include "montecarlo/fast_walk.h"
#include "montecarlo/paper_walk.h"

namespace filapol {
namespace {

class PaperEstimator final : public Estimator {
 public:
  PaperEstimator(const Parameters& p, const SimulationPlan& plan)
      : p_(p),
        bins_(plan.bins),
        walk_(plan.method == WalkMethod::fast ? make_fast_walk(p, plan.step)
                                              : make_paper_walk(p, plan.time_step, plan.layer)) {}

  [[nodiscard]] const Walk& walk() const override { return *walk_; }
  [[nodiscard]] int sums() const override { return sum::count; }
  [[nodiscard]] int row_size() const override { return Tally::size(p_, bins_); }

  [[nodiscard]] Reading read(const Sample& sums) const override {
    using enum Observable;
    const auto events = [&](int reaction) { return sums.total(sum::events + reaction); };
    std::vector<Control> controls;
    controls.reserve(sum::governing_reaction.size());
    for (int entry = sum::controls; const PaperReaction reaction : sum::governing_reaction)
      controls.push_back({sums.column(entry++), events(reaction)});
    const auto observe = [&](std::span<const double> t) {
      return primary_observables(p_, {t[sum::filament], t[sum::membrane], t[sum::bulk], t[sum::tip],
                                      t[sum::center], t[sum::hand_over], t[sum::travel]});
    };
    Reading reading{.observables = sums.estimates(sum::totals, controls, observe),
                    .watched = {polarization, flux, power},
                    .steps = sums.total(sum::steps)};

    // A flux or a power counts as vanishing below this share of the terms that cancel in it.
    constexpr double floor_fraction = 0.1;
    const Values gross = gross_sizes(p_, values_of(reading.observables));
    for (const Observable id : {flux, power}) reading.floors[id] = floor_fraction * gross.at(id);

    for (int n = 0; const std::string_view name : reaction_names)
      reading.events[name] = std::int64_t(events(n++));
    double& rarest = reading.rarest_events;
    if (p_.u_FM > 0 || p_.u_MF > 0) rarest = events(FM) + events(MF);
    if (is_occupied(p_, Compartment::filament)) rarest = std::min(rarest, events(FB) + events(FM));
    if (is_occupied(p_, Compartment::membrane)) rarest = std::min(rarest, events(MB) + events(MF));
    return reading;
  }

  [[nodiscard]] Profiles histograms(const Sample& rows) const override {
    const Histogram histogram(rows, {sum::filament, sum::membrane, sum::bulk});
    int entry = sum::count;
    const auto append_next = [&](Field& field, double size) {
      histogram.append(field, {{entry++, 1}}, size);
    };
    Profiles profiles = profiles_on(bin_edges(0, p_.L, bins_), bin_edges(p_.r, p_.R, bins_));
    profiles.binned = true;
    const auto ring = [&s = profiles.s](int j) {
      return std::numbers::pi * (s[j + 1] - s[j]) * (s[j + 1] + s[j]);
    };
    for (int i = 0; i < bins_; ++i) append_next(profiles.filament, p_.L / bins_);
    for (int j = 0; j < bins_; ++j) append_next(profiles.membrane, ring(j));
    for (int n = 0; n < bins_ * bins_; ++n)
      append_next(profiles.bulk, p_.L / bins_ * ring(n % bins_));
    for (int i = 0; is_rod(p_) && i < bins_; ++i)
      append_next(profiles.side, 2 * std::numbers::pi * p_.R * p_.L / bins_);
    return profiles;
  }

 private:
  Parameters p_;
  int bins_;
  std::unique_ptr<Walk> walk_;
};

}  // namespace

std::unique_ptr<Estimator> make_paper_estimator(const Parameters& p, const SimulationPlan& plan) {
  return std::make_unique<PaperEstimator>(p, plan);
}

}  // namespace filapol
