#pragma once

#include "api/contents.h"
#include "api/filapol.h"

namespace filapol {

/// Each table of a result by its name, the main one first. They are made from the contents when
/// they are called for.
using TableList = std::vector<std::pair<std::string, std::function<v3::Table()>>>;

TableList tables_of(const Contents& contents);

/// Those of all roles that a summary has.
std::vector<v3::Observable> observables_in(const Json& summary);

}  // namespace filapol
