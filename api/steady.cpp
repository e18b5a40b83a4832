// v1 and v2.
#include "api/filapol.h"
#include "api/host.h"
#include "io/input/case_file.h"
#include "studies/base/solve.h"

namespace filapol {
namespace {

/// Later parameters come after these, and keep their defaults.
template <class To, class From>
To converted(const From& p) {
  To result{p.r,    p.R,    p.L,    p.D_F,  p.v_F,  p.D_M,    p.D_B,     p.u_BF,
            p.k_FB, p.u_BM, p.k_MB, p.u_FM, p.u_MF, p.copies, p.capacity};
  if constexpr (requires { result.shape, p.shape; }) result.shape = decltype(result.shape)(p.shape);
  return result;
}

/// `complaint` follows the name of a case that does not fit.
template <class Public>
Public load(const std::string& name, const char* complaint) {
  return with_standard_errors([&] {
    const Turn turn;
    const Parameters p = load_case(name, turn.quantities()).specification.resolve();
    if (converted<Parameters>(converted<Public>(p)) != p) throw InputError(name + complaint);
    return converted<Public>(p);
  });
}

ScanRequest scans_of(const v2::Options& options) {
  return {options.membrane_scan, options.filament_scan, options.blur};
}

v2::Result published(const Result& found, bool with_profiles) {
  const auto field = [](const Field& f) { return v2::Field{f.density, f.error}; };
  const Profiles profiles = with_profiles ? found.profiles : Profiles{};
  v2::Result result{.tolerance_met = !found.accuracy || found.accuracy->missed.empty(),
                    .z = profiles.z,
                    .s = profiles.s,
                    .x = membrane_nodes(profiles),
                    .filament = field(profiles.filament),
                    .membrane = field(whole_membrane(profiles)),
                    .bulk = field(profiles.bulk),
                    .membrane_scan = field(found.scans.membrane),
                    .filament_scan = field(found.scans.filament)};
  for (const auto& [id, estimate] : with_cell_totals(found.parameters, found.observables))
    result.observables[std::string(info(id).name)] = {estimate.value, estimate.error};
  for (const auto& [code, message] : warnings_about(found)) result.warnings[code] = message;
  const std::vector<ParameterInfo> parameters = parameters_in_use(found.parameters);
  for (const auto& [id, slopes] : found.sensitivities) {
    for (std::size_t n = 0; n < slopes.size(); ++n)
      result.sensitivity[std::string(info(id).name)][std::string(parameters[n].name)] = {
          slopes[n].value, slopes[n].error};
  }
  return result;
}

v1::Result narrowed(v2::Result r) {
  return {std::move(r.observables), r.tolerance_met,  std::move(r.sensitivity),
          std::move(r.z),           std::move(r.s),   std::move(r.filament),
          std::move(r.membrane),    std::move(r.bulk)};
}

}  // namespace

v2::Parameters v2::load_case(const std::string& name) {
  return load<Parameters>(name, " sets a parameter that v2 lacks. Solve it with the program.");
}

v2::Result v2::solve(const Parameters& parameters, const Options& options) {
  return with_standard_errors([&] {
    const SolveRequest request{
        .specification = Specification(converted<filapol::Parameters>(parameters)),
        .tolerance = options.tolerance,
        .sensitivity = options.sensitivity,
        .profiles = options.profiles,
        .scans = scans_of(options)};
    const Turn turn;
    const Computation computation(turn);
    return published(filapol::solve(request, Communicator::self()).result, options.profiles);
  });
}

v2::Result v2::exact(const Parameters& parameters, const Options& options) {
  return with_standard_errors([&] {
    return published(solve_exactly(converted<filapol::Parameters>(parameters), scans_of(options),
                                   options.profiles),
                     options.profiles);
  });
}

v1::Parameters v1::load_case(const std::string& name) {
  return load<Parameters>(name, " has a shape or a parameter that v1 lacks. Use filapol::v2.");
}

v1::Result v1::solve(const Parameters& parameters, const Options& options) {
  return narrowed(
      v2::solve(converted<v2::Parameters>(parameters), {options.tolerance, options.sensitivity}));
}

v1::Result v1::exact(const Parameters& parameters) {
  return narrowed(v2::exact(converted<v2::Parameters>(parameters)));
}

}  // namespace filapol
