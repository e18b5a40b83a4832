#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/input/quantity.h"
#include "model/specification.h"
#include "model/warnings.h"

namespace filapol {

struct Case {
  std::string name;  ///< of the file, without folder or extension
  std::string title;
  Specification specification;
  Warnings warnings;  ///< about how its files were read
  /// The file itself, if it has the tables of a fit.
  struct FitFile {
    std::filesystem::path path;
    std::string text;
  };
  std::optional<FitFile> fit_file;
};

std::vector<std::string_view> shipped_case_names();

/// Reads a case and its bases, then applies `overrides`. `name` is a path or, if no such file
/// exists, the name of a shipped case. Throws InputError, also if a parameter is missing.
Case load_case(const std::string& name, QuantityReader& quantities,
               std::span<const Setting> overrides = {});

/// A shipped case, whatever files lie about.
Case shipped_case(std::string_view name);

}  // namespace filapol
