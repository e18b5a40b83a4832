#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/input/input_files.h"
#include "io/input/key_entry.h"
#include "io/input/quantity.h"
#include "model/specification.h"
#include "model/warnings.h"

namespace filapol {

/// Only `fit` reads these.
inline constexpr std::string_view tables_of_a_fit = "fit assumed conditions data";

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
  std::string parameters_origin;  ///< where a missing parameter belongs
};

std::vector<std::string_view> shipped_case_names();

/// Reads a case and its bases, which may lack parameters. `name` is a path or, if no such file
/// exists, the name of a shipped case. Throws InputError.
Case read_case(const std::string& name, QuantityReader& quantities, const InputFiles& files = {});

/// The same for the keys of a case that are in memory. Its base is looked for in the working
/// folder.
Case read_case(const KeyEntry& tables, const std::string& name, QuantityReader& quantities);

/// Applies changes as by --set, and throws InputError if a parameter is still missing.
Case completed(Case problem, std::span<const Argument> changes, QuantityReader& quantities);

inline Case load_case(const std::string& name, QuantityReader& quantities,
                      std::span<const Argument> changes = {}, const InputFiles& files = {}) {
  return completed(read_case(name, quantities, files), changes, quantities);
}

/// A shipped case, even if a file has the same name.
Case shipped_case(std::string_view name);

/// A case file that needs no base and gives exactly this network and these parameters.
std::string format_case(std::string_view title, const Specification& specification);

}  // namespace filapol
