#include "api/filapol.h"

#include "exact/closed_form.h"
#include "io/input/case_file.h"
#include "model/errors.h"
#include "solver/runtime/session.h"
#include "studies/solve.h"

namespace filapol::v1 {
namespace {

/// Later parameters come after these, and keep their defaults.
template <class To, class From>
To converted(const From& p) {
  return {p.r,    p.R,    p.L,    p.D_F,  p.v_F,  p.D_M,    p.D_B,     p.u_BF,
          p.k_FB, p.u_BM, p.k_MB, p.u_FM, p.u_MF, p.copies, p.capacity};
}

Result published(const filapol::Result& found) {
  const Profiles& profiles = found.profiles;
  Result result{.tolerance_met = !found.accuracy || found.accuracy->missed.empty(),
                .z = profiles.z,
                .s = profiles.s,
                .filament = {profiles.filament.density, profiles.filament.error},
                .membrane = {profiles.membrane.density, profiles.membrane.error},
                .bulk = {profiles.bulk.density, profiles.bulk.error}};
  for (const auto& [id, estimate] : with_cell_totals(found.parameters, found.observables))
    result.observables[std::string(info(id).name)] = {estimate.value, estimate.error};
  const std::vector<ParameterInfo> parameters = parameters_in_use(found.parameters);
  for (const auto& [id, slopes] : found.sensitivities) {
    for (std::size_t n = 0; n < slopes.size(); ++n)
      result.sensitivity[std::string(info(id).name)][std::string(parameters[n].name)] = {
          slopes[n].value, slopes[n].error};
  }
  return result;
}

template <class Job>
auto with_standard_errors(const Job& job) {
  try {
    return job();
  } catch (const InputError& error) {
    throw std::invalid_argument(error.what());
  }
}

}  // namespace

Parameters load_case(const std::string& name) {
  return with_standard_errors([&] {
    QuantityReader quantities;
    const filapol::Parameters p = filapol::load_case(name, quantities).specification.resolve();
    if (converted<filapol::Parameters>(converted<Parameters>(p)) != p)
      throw InputError(name + " sets a parameter that v1 lacks. Solve it with the program.");
    return converted<Parameters>(p);
  });
}

Result solve(const Parameters& parameters, const Options& options) {
  return with_standard_errors([&] {
    const SolveRequest request{
        .specification = Specification(converted<filapol::Parameters>(parameters)),
        .tolerance = options.tolerance,
        .sensitivity = options.sensitivity};
    const GuestSession session;
    return published(filapol::solve(request, Communicator::self()).result);
  });
}

Result exact(const Parameters& parameters) {
  return with_standard_errors(
      [&] { return published(closed_form(converted<filapol::Parameters>(parameters))); });
}

}  // namespace filapol::v1
