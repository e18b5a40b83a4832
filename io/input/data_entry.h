#pragma once

#include "io/input/data_set.h"
#include "io/input/toml_reader.h"

namespace filapol {

/// What one [[data]] of a fit file says.
struct DataEntry {
  std::string file;
  Recipe recipe;
  Wishes wishes;
  DataSet data;  ///< without its points and adjustments, and perhaps its name
  std::vector<std::pair<std::string, std::string>>
      other_keys;  ///< all but the name and the file, in TOML
};

DataEntry read_data_entry(const TomlReader& file, const toml::table& table);

/// From KEY = [LOW, HIGH]. It starts in the middle.
FreeKey read_free_key(const TomlReader& file, const toml::key& name, const toml::node& node);

}  // namespace filapol
