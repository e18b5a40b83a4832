#include "solver/transient/labelled_cell.h"

#include "solver/scheme/measure.h"
#include "solver/scheme/states.h"

namespace filapol {
namespace {

State normalised_steady_state(const Discretisation& scheme, const std::optional<Profiles>& guess) {
  State x = steady_state_of(scheme, guess);
  if (scheme.is_linear()) normalise(x, scheme);
  return x;
}

}  // namespace

LabelledCell::LabelledCell(Discretisation scheme, const std::optional<Profiles>& guess)
    : scheme_(std::move(scheme)),
      steady_(normalised_steady_state(scheme_, guess)),
      tracer_(scheme_, steady_) {}

// With exclusion, the local solution of the labels differs a little from that of the crowd.
State LabelledCell::labels() const {
  return has_exclusion(scheme_.cell()) ? steady_state_of(tracer(), {})
                                       : tracer_.part_of(steady_, scheme_.layout());
}

Profiles LabelledCell::steady_profiles() const {
  return measure_profiles(scheme_, steady_, 1, Communicator::self());
}

State LabelledCell::with_visible(const State& labels, double share) const {
  State x = steady_;
  tracer_.put(labels, share, x, scheme_.layout());
  return x;
}

Totals LabelledCell::totals(const State& near, const std::optional<State>& far,
                            double share) const {
  const auto measure = [&](const State& labels) {
    return measure_amounts(scheme_, with_visible(labels, share), Communicator::self()).species;
  };
  const std::vector<Totals::OfSpecies> at_near_pole = measure(near);
  const std::vector<Totals::OfSpecies> at_far_pole = measure(far.value_or(near));
  Totals all = measure_totals(scheme_, steady_, Communicator::self());
  for (const int n : tracer_.species) {
    all.species[n].amount = (at_near_pole[n].amount + at_far_pole[n].amount) / 2;
    all.species[n].near = at_near_pole[n].near;
    all.species[n].far = at_near_pole[n].far;
  }
  return all;
}

Profiles LabelledCell::profiles(const State& near, double share) const {
  return measure_profiles(scheme_, with_visible(near, share), 1, Communicator::self());
}

}  // namespace filapol
