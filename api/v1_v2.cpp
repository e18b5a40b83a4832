// v1 and v2, as adapters over the studies.
#include "api/v1_v2.h"

#include "api/host.h"
#include "io/input/case_file.h"
#include "studies/context.h"
#include "studies/solve.h"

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

/// `refusal` follows the name of a case that does not fit.
template <class Public>
Public load(const std::string& name, const char* refusal) {
  return with_standard_errors([&] {
    const Turn turn;
    const Specification specification = load_case(name, turn.quantities()).specification;
    if (specification.network().is_declared)
      throw InputError(name +
                       " declares its own states and reactions, and v1 and v2 know only the "
                       "paper's model. Use filapol::v3.");
    const Parameters p = specification.resolve().paper.value();
    if (converted<Parameters>(converted<Public>(p)) != p) throw InputError(name + refusal);
    return converted<Public>(p);
  });
}

ScanRequest scans_of(const v2::Options& options) {
  return {options.membrane_scan, options.filament_scan, options.blur};
}

v2::Result published(const Report& report, bool with_profiles) {
  const StateReport& state = report.state;
  const Profiles profiles = with_profiles ? report.profiles.value() : Profiles{};
  const auto field = [](const Field& f) { return v2::Field{f.density, f.error}; };
  const auto scan = [&](const char* name) {
    const ScanReport* found = state.scans.find(name);
    return found != nullptr ? v2::Field{found->value, found->error} : v2::Field{};
  };
  v2::Result result{.tolerance_met = !state.accuracy || state.accuracy->met,
                    .z = profiles.z,
                    .s = profiles.s,
                    .x = membrane_nodes(profiles),
                    .filament = field(profiles.filament),
                    .membrane = field(whole_membrane(profiles)),
                    .bulk = field(profiles.bulk),
                    .membrane_scan = scan("membrane"),
                    .filament_scan = scan("filament")};
  for (const auto& [name, found] : state.all_observables())
    result.observables[name] = {found.value, found.error};
  for (const auto& [code, message] : report.warnings) result.warnings[code] = message;
  for (const auto& [name, slopes] : state.sensitivity) {
    for (const auto& [key, slope] : slopes)
      result.sensitivity[name][key] = {slope, state.sensitivity_error.at(name).at(key)};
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
    const SolveRequest request{.cell = Specification(converted<filapol::Parameters>(parameters)),
                               .tolerance = options.tolerance,
                               .sensitivity = options.sensitivity,
                               .scans = scans_of(options),
                               .with_limit = false};
    const Turn turn;
    const Computation computation(turn);
    Context context;
    context.keeps_profiles = options.profiles;
    return published(study(request, context), options.profiles);
  });
}

// The closed form needs neither MPI nor a turn.
v2::Result v2::exact(const Parameters& parameters, const Options& options) {
  return with_standard_errors([&] {
    return published(report_of(solve_exactly(converted<filapol::Parameters>(parameters),
                                             scans_of(options), options.profiles)),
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
