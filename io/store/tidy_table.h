#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/store/hdf5.h"
#include "io/store/listing.h"

namespace filapol {

/// A column of a table that has a row for each record of a listing.
struct Column {
  std::string name;
  Json::json_pointer source;  ///< a record that lacks it gets an empty cell, or NaN
  std::string unit;           ///< empty for text
};

/// The columns NAME and NAME_error for each of the entries, which lie under `group` in a record.
void add_estimate_columns(std::vector<Column>& columns, const std::string& group,
                          const Json& entries);

/// What a cell of a column of text says. A list of warnings gives their codes.
std::string cell_text(const Json& cell);

void write_csv(const std::filesystem::path& path, const std::vector<Column>& columns,
               const Listing& listing);

/// A dataset for each column of numbers.
void write_columns(const hdf5::Group& group, const std::vector<Column>& columns,
                   const Listing& listing);

}  // namespace filapol
