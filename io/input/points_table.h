#pragma once

#include "io/input/input_files.h"
#include "io/input/quantity.h"
#include "model/design.h"
#include "model/table.h"

// A table with a point of a sweep in each row. docs/sweeps.md says what is accepted. Every failure
// is an InputError that says where the fault is, and whatever had to be assumed is added to
// `warnings`.

namespace filapol {

/// From a file, as spreadsheets save it.
SweepAxis load_points(const std::filesystem::path& path, const Network& network,
                      QuantityReader& quantities, Warnings& warnings, const InputFiles& files = {});

/// From a program. Messages name `points` and the index of a row. Labels stay as they are given.
SweepAxis read_points(const Table& table, const Network& network, QuantityReader& quantities,
                      Warnings& warnings);

}  // namespace filapol
