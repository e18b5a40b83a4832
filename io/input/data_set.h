#pragma once

#include "io/input/measurement.h"

namespace filapol {

/// One of the nuisance parameters, as a fit file gives it.
struct Wish {
  std::optional<double> value;   ///< or else it is fitted
  std::optional<Bounds> bounds;  ///< or else they follow from the data
  std::string origin;
};

using Wishes = std::array<std::optional<Wish>, nuisance_names.size()>;

/// Adds the points and the adjustments to a data set, and to `measurement` what was done.
/// `cell` is the largest that the fit may try. Throws InputError for a point that lies outside it.
void complete_data_set(DataSet& data, Measurement& measurement, const Wishes& wishes,
                       const Parameters& cell, const TableBody& table);

}  // namespace filapol
