#include "studies/sweep.h"

#include "model/admissibility.h"
#include "model/errors.h"
#include "studies/base/solve.h"

namespace filapol {

void perform(const SweepJob& job, JobResult& result) {
  SweepPoint& found = result.point;
  Specification cell = job.base.with(job.settings);
  const auto steady = [&](const Parameters& p, bool with_sensitivities) {
    return SteadyState(p, job.tolerance.value_or(default_tolerance(p)), Communicator::self(),
                       with_sensitivities);
  };
  if (const auto& target = job.target) {
    const Adjusted adjusted = find_target(cell, *target, [&](const Parameters& p) {
      return job.exact ? solve_exactly(p, {}, false) : steady(p, false).observables();
    });
    cell.override_with(std::array{Setting{target->adjusted, adjusted.key.value}});
    found.outcome.adjusted = adjusted;
  }
  const Parameters& p = found.outcome.parameters.emplace(cell.resolve());
  found.take(job.exact ? solve_exactly(p, job.scans, false)
                       : steady(p, job.sensitivity).resolved(job.scans, false));
}

Parameters typical_case(const SweepRequest& request) {
  const Design& design = request.design;
  const Specification& base = request.base;
  const auto at_last_point = [&](std::string_view parameter) {
    std::vector<Setting> settings = design.settings(design.size() - 1);
    std::erase_if(settings, [&](const Setting& setting) {
      const Key& key = key_named(setting.key);
      return key.parameter != parameter || find_objection(key.name, key.range, setting.value);
    });
    return settings;
  };
  const bool has_copies = base.sets("copies") && base.resolve().copies > 0;
  const Specification counted = has_copies ? base : base.with(at_last_point("copies"));
  const Parameters p = counted.resolve();
  return has_exclusion(p) ? p : counted.with(at_last_point("capacity")).resolve();
}

double loosest_default_tolerance(const SweepRequest& request) {
  const Design& design = request.design;
  const auto sets_crowding = [](const Setting& setting) {
    const std::string_view parameter = key_named(setting.key).parameter;
    return parameter == "copies" || parameter == "capacity";
  };
  const bool differs = std::ranges::any_of(design.settings(0), sets_crowding);
  Parameters p = differs ? Parameters{} : request.base.resolve();
  for (std::size_t n = 0; differs && !has_exclusion(p) && n < design.size(); ++n) {
    try {
      p = request.base.with(design.settings(n)).resolve();
    } catch (const InputError&) {
      continue;  // the point will say so itself
    }
  }
  return default_tolerance(p);
}

void sweep(const SweepRequest& request, const Communicator& processes, const TakePoints& take,
           Monitor& monitor) {
  const auto job = [&](std::size_t point) {
    return SweepJob{request.base,       request.design.settings(point),
                    request.exact,      request.tolerance,
                    request.scans,      request.target,
                    request.sensitivity};
  };
  Crew(request.workers, processes, monitor).solve_in_batches(request.design.size(), job, take);
}

}  // namespace filapol
