#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

// What the command line asked for. Values that may carry units stay text until they are read.

namespace filapol {

struct CommonOptions {
  std::string command;
  std::string command_line;  ///< quoted for a shell, and without the choice of folder
  std::string case_name;
  std::vector<std::string> assignments;
  std::vector<std::string> petsc;
  std::optional<std::string> output, catalyst;
  bool json = false;
  bool no_files = false;
  bool force = false;
  bool resume = false;
  bool quiet = false;
};

struct SolveOptions {
  std::optional<double> tolerance;
  std::optional<std::string> mesh, target, adjust;
  bool sensitivity = false;
};

struct ExactOptions {};

struct SimulateOptions {
  std::string method = "fast";
  std::optional<std::uint64_t> seed;
  std::optional<int> threads, walkers, bins;
  std::optional<double> precision, step;
  std::optional<std::string> duration, max_seconds, time_step, layer;
};

struct EvolveOptions {
  std::optional<std::string> times, until, initial, bleach;
  std::optional<int> frames;
  std::optional<double> tolerance;
};

struct SweepOptions {
  std::vector<std::string> variations;
  std::optional<std::string> points;
  std::string method = "solve";
  std::optional<double> tolerance;
  std::optional<int> threads;
};

struct ConvergeOptions {
  int levels = 7;
};

struct ValidateOptions {
  bool quick = false;
  std::optional<int> threads;
};

struct ShowOptions {
  std::string result;
};

/// --help or --version, which are answered while parsing.
struct Answer {
  std::string text;
};

struct Request {
  CommonOptions common;
  std::variant<Answer, SolveOptions, ExactOptions, SimulateOptions, EvolveOptions, SweepOptions,
               ConvergeOptions, ValidateOptions, ShowOptions>
      command;
};

/// Throws InputError for bad usage. `arguments` does not include the program's name.
Request parse_command_line(const std::vector<std::string>& arguments);

}  // namespace filapol
