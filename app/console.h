#pragma once

#include <optional>
#include <string_view>

#include "app/standard_output.h"
#include "frontend/pace.h"

namespace filapol {

/// The terminal: results on standard output, everything else on standard error.
class Console {
 public:
  /// Of the processes of an MPI run, only one speaks.
  Console(const StandardOutput& output, bool speaks, bool quiet)
      : output_(output), speaks_(speaks), quiet_(quiet) {}

  /// Throws if the text cannot be written.
  void print(std::string_view text) const;
  /// A line that --quiet drops.
  void note(std::string_view line) const;
  /// The same, but on a terminal the next line of any kind overwrites it. An empty one clears it.
  void status(std::string_view line) const;
  void warn(std::string_view line) const;
  void error(std::string_view line) const;

  /// Whether standard error is a terminal.
  static bool is_terminal();
  /// Whether standard output is a terminal too.
  [[nodiscard]] bool shows_both_streams() const;

 private:
  void say(std::string_view label, std::string_view line, std::string_view end = "\n") const;

  const StandardOutput& output_;
  bool speaks_;
  bool quiet_;
};

/// A progress bar on a terminal, and now and then a line in a log. A quick job shows neither.
class Progress {
 public:
  explicit Progress(const Console& console) : console_(console) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void update(double fraction_done, std::optional<double> known_left, std::string_view detail);

 private:
  const Console& console_;
  Pace pace_;
  double next_showing_ = 1;
  bool shown_ = false;
};

}  // namespace filapol
