#pragma once

#include "io/store/stored_result.h"

// Cases and results as bytes, for the library and for Python's pickle: a JSON object in CBOR, which
// says its kind and its format. Reading other bytes throws InputError.

namespace filapol {

struct PickledCase {
  struct FitFile {
    std::string path, text;
    FILAPOL_FIELDS(path, text)
  };
  std::string argument, name, title;
  std::string text;  ///< a case file that needs no base
  std::string folder;
  std::vector<std::string> assignments;
  Warnings warnings;
  std::optional<FitFile> fit_file;
  FILAPOL_FIELDS(argument, name, title, text, folder, assignments, warnings, fit_file)
};

/// A result whose profiles are yet to be computed is stored as its report, and any other as the
/// files of its folder.
struct PickledResult {
  std::string not_saved;
  std::optional<AnyReport> report;
  FolderFiles files;
};

std::string pickle(const PickledCase& cell);
std::string pickle(const PickledResult& result);
PickledCase unpickle_case(const std::string& bytes);
PickledResult unpickle_result(const std::string& bytes);

}  // namespace filapol
