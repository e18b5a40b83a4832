#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "io/base/input_files.h"
#include "io/input/quantity.h"
#include "model/design.h"
#include "model/warnings.h"

namespace filapol {

/// A table with a sweep point in each row, as spreadsheets save it. docs/sweeps.md says what is
/// accepted. Every failure is an InputError that starts with `name` and a line number, and whatever
/// had to be assumed is added to `warnings`.
SweepAxis parse_points(std::string_view text, const std::string& name, QuantityReader& quantities,
                       Warnings& warnings);

SweepAxis load_points(const std::filesystem::path& path, QuantityReader& quantities,
                      Warnings& warnings, const InputFiles& files = {});

}  // namespace filapol
