#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

// What a user asked. Values that may carry units stay text until they are read.

namespace filapol {

/// --scan and --blur, as they were typed.
struct ScanOptions {
  std::vector<std::string> lines;
  std::optional<std::string> blur;
};

struct TargetOptions {
  std::optional<std::string> target, adjust;
};

struct SolveOptions {
  std::optional<double> tolerance;
  std::optional<std::string> mesh;
  TargetOptions target;
  bool sensitivity = false;
  ScanOptions scans;
  bool with_limit = true;  ///< the comparison with D_B → ∞
};

struct ExactOptions {
  ScanOptions scans;
};

struct SimulateOptions {
  std::string method = "fast";
  std::optional<std::uint64_t> seed;
  std::optional<int> threads, walkers, bins;
  std::optional<double> precision, step;
  std::optional<std::string> duration, max_seconds, time_step, layer;
};

struct EvolveOptions {
  std::optional<std::string> times, until, initial, bleach;
  std::optional<std::string> initial_copy;  ///< the name under which the result keeps that file
  bool half = false;
  std::optional<int> frames;
  std::optional<double> tolerance;
  ScanOptions scans;
};

struct SweepOptions {
  std::vector<std::string> variations;
  std::optional<std::string> points;
  std::optional<std::string> points_text;  ///< in place of that file, which the result then holds
  std::string method = "solve";
  std::optional<double> tolerance;
  std::optional<int> threads;
  ScanOptions scans;
  TargetOptions target;
  bool sensitivity = false;
  std::vector<std::string> plots;
};

struct OptimizeOptions {
  std::optional<std::string> maximize, minimize;
  std::vector<std::string> at_most, at_least, free;
  std::optional<int> starts, threads;
  std::optional<std::uint64_t> seed;
  std::optional<double> tolerance;
};

struct UncertaintyOptions {
  std::vector<std::string> spreads;
  std::optional<int> samples, threads;
  std::optional<std::uint64_t> seed;
  std::optional<double> tolerance;
};

struct CompareOptions {
  std::vector<std::string> results, plots;
  std::vector<std::string> names;  ///< of the results, if not after their folders
};

struct FitOptions {
  std::optional<int> starts, threads;
  std::optional<std::uint64_t> seed;
  std::optional<double> tolerance;
};

struct ConvergeOptions {
  int levels = 7;
};

struct ValidateOptions {
  bool quick = false;
  std::optional<int> threads;
};

}  // namespace filapol
