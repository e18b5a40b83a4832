#pragma once

#include "io/input/measurement.h"

namespace filapol {

/// What each column of a table is for.
struct Roles {
  std::optional<std::size_t> position;  ///< or else the rows are counted
  std::vector<std::size_t> values;      ///< several for replicates
  std::optional<std::size_t> error, background, whole_cell;
  std::vector<std::size_t> unread;  ///< all others that are not empty
};

/// As the recipe says. Where it is silent, the columns of numbers are the position, the value and
/// its error, or the position and the cells. If the table gives any reason to doubt that, this
/// throws InputError with what to type.
Roles assign_roles(const DataTable& table, const Recipe& recipe, QuantityReader& quantities);

/// Asks for `columns`, because of a doubt about the table.
[[noreturn]] void ask_for_columns(const DataTable& table, const Recipe& recipe,
                                  std::string_view doubt);

}  // namespace filapol
