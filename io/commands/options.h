#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

// What a user asked of a command. Values that may carry units stay text until they are read.

namespace filapol {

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

}  // namespace filapol
