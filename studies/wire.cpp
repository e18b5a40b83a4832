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

#include "studies/checkpoint.h"

namespace filapol {

// For the parts of a job, which list no fields, or not all that a worker needs. The binding must
// name every member, so a new one that is missing here does not compile.
#define FILAPOL_MEMBERS(Type, ...)                                   \
  template <class Archive>                                           \
  void serialize(Archive& archive, Type& all) { /* NOLINT: a type */ \
    auto& [__VA_ARGS__] = all;                                       \
    archive(__VA_ARGS__);                                            \
  }

FILAPOL_MEMBERS(Setting, key, value, origin)
FILAPOL_MEMBERS(NetworkText::Parameter, formula, unit, origin)
FILAPOL_MEMBERS(NetworkText::Protein, copies, concentration, origin)
FILAPOL_MEMBERS(NetworkText::State, in, D, v, capacity, of, start, origin)
FILAPOL_MEMBERS(NetworkText::Reaction, equation, forward, backward, zone, drive, origin)
FILAPOL_MEMBERS(NetworkText::Observable, formula, origin)
FILAPOL_MEMBERS(Bounds, low, high)
FILAPOL_MEMBERS(FreeKey, start, bounds)
FILAPOL_MEMBERS(Target, observable, value, adjusted, within, stated)
FILAPOL_MEMBERS(Constraint, observable, aim, value)
FILAPOL_MEMBERS(TradeOff, base, free, objective, aim, limits)
FILAPOL_MEMBERS(Experiment, kind, bleach, half, over_whole_cell, over_scan_before, protein)
FILAPOL_MEMBERS(Adjustment, value, bounds, same_as)
FILAPOL_MEMBERS(ByNuisance<Adjustment>, adjustments)
FILAPOL_MEMBERS(Replicate, name, value, error)
FILAPOL_MEMBERS(Condition, name, settings, free)
FILAPOL_MEMBERS(Assumption, key, median, factor)
FILAPOL_MEMBERS(Specimen, condition, set)
FILAPOL_MEMBERS(DataSet, name, experiment, position, value, error, before, adjustments, settings,
                free, error_freedom, ends_at_one, may_be_immobile, may_be_normalised, time,
                condition, label, cells)
FILAPOL_MEMBERS(FitProblem, base, free, data, conditions, assumed)
FILAPOL_MEMBERS(Coordinate, map, unit)
FILAPOL_MEMBERS(Quantity, terms, prediction, coordinate)
FILAPOL_MEMBERS(FrozenData, live_sets, own, shared, centre, rest, offsets, root, followers)
FILAPOL_MEMBERS(Trial, guesses, good_enough, tolerance, quantity, target, slack, detail, frozen)
FILAPOL_MEMBERS(SweepJob, base, settings, exact, tolerance, scans, target, sensitivity)
FILAPOL_MEMBERS(BandRequest, scans, ends_with_filament, bleach, times)
FILAPOL_MEMBERS(FitDraw, problem, x, trial, tolerance, specimen, keys, bleached)
FILAPOL_MEMBERS(SampleJob, base, settings, tolerance, bands, draw)
FILAPOL_MEMBERS(OptimumJob, stage, problem, x, tolerance)
FILAPOL_MEMBERS(TrialJob, problem, tolerance, levels, trial)
FILAPOL_MEMBERS(JobResult, point, screened, explored, refined, trial, unsolvable, lost,
                band_densities, cell)

#undef FILAPOL_MEMBERS

// A declared network travels as its text.
template <class Archive>
void save(Archive& archive, const std::shared_ptr<const Network>& network) {
  archive(network->is_declared ? std::optional(network->text) : std::nullopt);
}

template <class Archive>
void load(Archive& archive, std::shared_ptr<const Network>& network) {
  std::optional<NetworkText> text;
  archive(text);
  network = text ? std::make_shared<const Network>(*std::move(text)) : Network::paper();
}

template <class Archive>
void save(Archive& archive, const Cell& cell) {
  archive(cell.network, cell.shape, std::optional(cell.mirror), named_parameters(cell),
          cell.observed);
}

template <class Archive>
void load(Archive& archive, Cell& cell) {
  CellReport stated;
  int observed = 0;
  archive(stated.network, stated.shape, stated.mirror, stated.parameters, observed);
  if (!stated.network->is_declared) stated.network.reset();
  cell = stated.with(stated.parameters).observing(observed);
}

template <class Archive>
struct FieldPasser {
  Archive& archive;

  void operator()(std::string_view /*name*/, auto& field) const {
    if constexpr (requires { field.member; })
      archive(field.member);
    else
      archive(field);
  }
};

template <class Archive, HasFields Value>
void serialize(Archive& archive, Value& value) {
  const FieldPasser<Archive> pass{archive};
  value.fields(pass);
}

template <class Value>
std::string wire::pack(const Value& value) {
  std::ostringstream stream;
  cereal::BinaryOutputArchive archive(stream);
  archive(value);
  return std::move(stream).str();
}

template <class Value>
Value wire::unpack(const std::string& bytes) {
  std::istringstream stream(bytes);
  cereal::BinaryInputArchive archive(stream);
  Value value;
  archive(value);
  return value;
}

#define FILAPOL_PASSES(Type)                    \
  template std::string wire::pack(const Type&); \
  template Type wire::unpack(const std::string&);
FILAPOL_PASSES(Job)
FILAPOL_PASSES(JobResult)
FILAPOL_PASSES(std::vector<JobResult>)
FILAPOL_PASSES(Checkpoint)
FILAPOL_PASSES(ChosenDefaults)
#undef FILAPOL_PASSES

}  // namespace filapol
