#pragma once

#include "studies/report.h"

// For the studies that solve many cells or many frames.

namespace filapol {

/// A point that has been solved, without its varied keys.
PointReport describe_point(const Result& result);

/// A point that has failed. `cell` is empty if that is not admissible.
PointReport failed_point(std::string_view reason, const std::optional<Cell>& cell = {});

void set_varied(PointReport& point, std::span<const Setting> varied, const Network& network);

/// Sums up points or frames, which are added in order.
class PointTally {
 public:
  /// `cell` gives the network of the points.
  explicit PointTally(CellReport cell) : cell_(std::move(cell)) {}

  void add(const PointReport& point);

  /// One for each code among them, which says how many carry it, and quotes the last.
  [[nodiscard]] Warnings warnings() const;
  /// A sentence that says at how many points each drive is on.
  [[nodiscard]] std::string drives() const;
  /// Gives a report those two, and the failures.
  void add_to(Report& report) const;

 private:
  struct Code {
    std::size_t count = 0;
    std::string example;
  };

  CellReport cell_;
  std::size_t count_ = 0, solved_ = 0, with_motors_ = 0, with_binding_ = 0;
  bool are_frames_ = false;
  Named<Code> codes_;
  Failures failures_;
};

PointTally tally_of(const Report& report);

}  // namespace filapol
