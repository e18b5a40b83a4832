#pragma once

#include <limits>

#include <CLI/CLI.hpp>

#include "io/arguments/request.h"

// The kinds of option, and the options that several commands have.

namespace filapol {

CLI::Validator whole_number(std::uint64_t least, std::uint64_t most);

CLI::Option* add_count(CLI::App& command, const char* name, std::optional<int>& value,
                       const char* help, int least, int most = std::numeric_limits<int>::max());
CLI::Option* add_real(CLI::App& command, const char* name, std::optional<double>& value,
                      const char* help);
CLI::Option* add_text(CLI::App& command, const char* name, const char* type,
                      std::optional<std::string>& value, const char* help);
/// One that may be repeated.
CLI::Option* add_list(CLI::App& command, const char* name, const char* type,
                      std::vector<std::string>& values, const char* help);

void add_case(CLI::App& command, CommonOptions& common);
void add_output(CLI::App& command, FolderOptions& folder);
void add_threads(CLI::App& command, std::optional<int>& threads);
void add_seed(CLI::App& command, std::optional<std::uint64_t>& seed);
void add_scans(CLI::App& command, ScanOptions& scans);
CLI::Option* add_target(CLI::App& command, TargetOptions& options);
void add_sensitivity(CLI::App& command, bool& wanted);
void add_tolerance(CLI::App& command, std::optional<double>& tolerance);
void add_starts(CLI::App& command, std::optional<int>& starts);
void add_plots(CLI::App& command, std::vector<std::string>& plots);

}  // namespace filapol
