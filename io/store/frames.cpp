#include "io/store/frames.h"

#include <set>

#include "io/store/remarks.h"
#include "io/store/scans.h"

namespace filapol {
namespace {

auto arrays_of(Profiles& p) {
  return std::array{&p.z,
                    &p.s,
                    &p.filament.density,
                    &p.filament.error,
                    &p.membrane.density,
                    &p.membrane.error,
                    &p.bulk.density,
                    &p.bulk.error};
}

/// Each array, after its length.
std::vector<double> pack(Profiles profiles) {
  profiles.membrane = whole_membrane(profiles);
  std::vector<double> packed;
  for (const std::vector<double>* array : arrays_of(profiles)) {
    packed.push_back(double(array->size()));
    packed.insert(packed.end(), array->begin(), array->end());
  }
  return packed;
}

Profiles unpack(std::span<const double> packed) {
  Profiles profiles;
  for (std::vector<double>* array : arrays_of(profiles)) {
    if (packed.empty() || !(packed[0] >= 0 && packed[0] < double(packed.size())))
      throw std::runtime_error("a spooled frame is damaged");
    const auto values = packed.subspan(1, std::size_t(packed[0]));
    array->assign(values.begin(), values.end());
    packed = packed.subspan(1 + values.size());
  }
  set_membrane(profiles, profiles.membrane);
  return profiles;
}

}  // namespace

void spool_frame(Spool& spool, double time, const Result& frame, bool keep_profiles) {
  Json record{
      {"time", time},
      {"observables", encode_observables(frame.parameters, frame.observables, Role::primary)},
      {"derived", encode_observables(frame.parameters, frame.observables, Role::derived)},
      {"mesh", {{"axial", frame.mesh->axial}, {"radial", frame.mesh->radial}}}};
  for (const Observable id : frame.accuracy->missed) record["missed"].push_back(info(id).name);
  add_scans(record, frame.scans);
  add_warnings(record, warnings_about(frame));
  spool.append(record, keep_profiles ? pack(frame.profiles) : std::vector<double>{});
}

Film film_of(const Spool& spool) {
  return [&spool](const auto& visit) {
    spool.for_each_attached([&](const Json& record, std::span<const double> packed) {
      visit(record.at("time"), unpack(packed));
    });
  };
}

Json summarise_frames(const Listing& frames, double tolerance) {
  Json last;
  std::set<std::string> missed;
  frames.for_each([&](const Json& frame) {
    last = frame;
    for (const Json& name : frame.value("missed", Json::array())) missed.insert(name);
  });
  Json summary{{"observables", last.at("observables")},
               {"derived", last.at("derived")},
               {"mesh", last.at("mesh")},
               {"accuracy",
                {{"tolerance", tolerance},
                 {"met", missed.empty()},
                 {"missed", missed},
                 {"absolute_floors", Json::object()}}}};
  if (last.contains("scans")) summary["scans"] = last["scans"];
  return summary;
}

std::vector<Column> frame_columns(const Json& frame) {
  std::vector<Column> columns{{"time", Json::json_pointer("/time"), "s"}};
  for (const char* group : {"observables", "derived"})
    add_estimate_columns(columns, group, frame.at(group));
  return columns;
}

}  // namespace filapol
