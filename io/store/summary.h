#pragma once

#include <string_view>

#include <nlohmann/json.hpp>

#include "model/result.h"

// The summary of a run is one JSON object. Everything that people read is drawn from it, so a
// stored result shows exactly what the run showed. docs/results.md describes its keys.

namespace filapol {

using Json = nlohmann::ordered_json;

/// The newest format of the summary and result.h5.
inline constexpr int format_version = 2;

/// A result takes the oldest format that can hold it, so that older readers keep working.
inline int format_for(Shape shape) { return shape == Shape::dish ? 1 : 2; }

std::string_view program_version();

/// JSON has only finite numbers. The others become "inf", "-inf" and "undefined".
Json encode_number(double value);
double decode_number(const Json& value);
Json encode_estimate(Estimate estimate);
Estimate decode_estimate(const Json& estimate);

/// Among the observables and the derived ones of a summary, a point or a frame. Null, or else NaN,
/// if it has none of that name.
const Json* find_observable(const Json& record, std::string_view name);
Estimate observable_in(const Json& record, std::string_view name);

Json encode_parameters(const Parameters& p);
/// They are all numbers, and so lack the shape.
Parameters decode_parameters(const Json& parameters, Shape shape = Shape::dish);
Shape shape_of(const Json& summary);

/// The observables of one role, by name. One that is not finite gets a note that says why.
Json encode_observables(const Parameters& p, const Estimates& estimates, Role role);

/// The keys that every summary starts with.
Json start_summary(std::string_view command, std::string_view title);

/// Adds the shape, the parameters, their drives, their dimensionless groups and their length
/// scales.
void add_parameters(Json& summary, const Parameters& p);

void add_sensitivities(Json& record, const Parameters& p, const Sensitivities& sensitivities);

/// Adds the observables and their warnings, and the mesh and accuracy if there are any.
void add_result(Json& summary, const Result& result);

/// An early result may have been stored without any.
Json settings_of(const Json& summary);

/// The keys that differ from point to point, an adjusted one included. Empty if there are no
/// points.
Json varied_keys(const Json& summary);

std::string to_text(const Json& summary);

}  // namespace filapol
