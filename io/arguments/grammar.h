#pragma once

#include <memory>

#include <CLI/CLI.hpp>

#include "io/arguments/request.h"

namespace filapol {

std::vector<std::string_view> command_names();

/// The commands and their options, as CLI11 wants them described: one command, or with an empty
/// name all of them. Parsing fills in the request, which must outlive the grammar.
std::unique_ptr<CLI::App> grammar(Request& request, std::string_view only);

}  // namespace filapol
