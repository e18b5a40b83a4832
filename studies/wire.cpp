#include "studies/wire.h"

#include <sstream>

#include <cereal/archives/binary.hpp>
#include <cereal/types/array.hpp>
#include <cereal/types/map.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/utility.hpp>
#include <cereal/types/variant.hpp>
#include <cereal/types/vector.hpp>

// Every view in a job is the name of a key, and points into the table of keys.
namespace cereal {

template <class Archive>
void save(Archive& archive, const std::string_view& key) {
  archive(std::string(key));
}

template <class Archive>
void load(Archive& archive, std::string_view& key) {
  std::string name;
  archive(name);
  key = filapol::key_named(name).name;
}

}  // namespace cereal

namespace filapol {

// The binding must name every member, so a new one that is missing here does not compile.
#define FILAPOL_MEMBERS(Type, ...)                                   \
  template <class Archive>                                           \
  void serialize(Archive& archive, Type& all) { /* NOLINT: a type */ \
    auto& [__VA_ARGS__] = all;                                       \
    archive(__VA_ARGS__);                                            \
  }

FILAPOL_MEMBERS(Setting, key, value, origin)
FILAPOL_MEMBERS(Bounds, low, high)
FILAPOL_MEMBERS(FreeKey, start, bounds)
FILAPOL_MEMBERS(Field, density, error)
FILAPOL_MEMBERS(ScanRequest, membrane, filament, blur)
FILAPOL_MEMBERS(Scans, request, membrane, filament)
FILAPOL_MEMBERS(Target, observable, value, adjusted, within)
FILAPOL_MEMBERS(Constraint, observable, aim, value)
FILAPOL_MEMBERS(TradeOff, base, free, objective, aim, limits)
FILAPOL_MEMBERS(Experiment, kind, bleach, half, over_whole_cell)
FILAPOL_MEMBERS(Adjustment, value, bounds)
FILAPOL_MEMBERS(DataSet, name, experiment, position, value, error, before, adjustments, settings,
                free, error_freedom, ends_at_one, may_be_immobile)
FILAPOL_MEMBERS(FitProblem, base, free, data)
FILAPOL_MEMBERS(Coordinate, map, unit)
FILAPOL_MEMBERS(Quantity, terms, prediction, coordinate)
FILAPOL_MEMBERS(Trial, guesses, good_enough, tolerance, quantity, target, slack)
FILAPOL_MEMBERS(SweepJob, base, settings, exact, tolerance, scans, target, sensitivity)
FILAPOL_MEMBERS(SampleJob, base, settings, tolerance, sketch)
FILAPOL_MEMBERS(OptimumJob, stage, problem, x, tolerance)
FILAPOL_MEMBERS(DescentJob, problem, tolerance, levels, trial)
FILAPOL_MEMBERS(SweepPoint, outcome, scans)
FILAPOL_MEMBERS(JobResult, numbers, point, unsolvable, lost)

#undef FILAPOL_MEMBERS

template <class Archive>
void serialize(Archive& archive, PointOutcome& outcome) {
  static_assert(std::is_trivially_copyable_v<PointOutcome>);
  archive(cereal::binary_data(&outcome, sizeof outcome));
}

namespace {

template <class Value>
std::string to_bytes(const Value& value) {
  std::ostringstream stream;
  cereal::BinaryOutputArchive archive(stream);
  archive(value);
  return std::move(stream).str();
}

template <class Value>
Value from_bytes(const std::string& bytes) {
  std::istringstream stream(bytes);
  cereal::BinaryInputArchive archive(stream);
  Value value;
  archive(value);
  return value;
}

}  // namespace

std::string wire::pack(const Job& job) { return to_bytes(job); }

Job wire::unpack_job(const std::string& bytes) { return from_bytes<Job>(bytes); }

std::string wire::pack(const std::vector<JobResult>& results) { return to_bytes(results); }

std::vector<JobResult> wire::unpack_results(const std::string& bytes) {
  return from_bytes<std::vector<JobResult>>(bytes);
}

}  // namespace filapol
