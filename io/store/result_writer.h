#pragma once

#include <filesystem>

#include "io/store/hdf5.h"
#include "studies/any_report.h"

namespace filapol {

/// Writes the files of a result that hold its numbers: result.h5, summary.json, the tables, the
/// case files and result.xmf. It takes two steps, so that the figures can be drawn between them:
/// after the large files, whose room they must not take, and before the summary, which has to tell
/// of any that is missing.
class ResultWriter {
 public:
  /// If the bulk is shared out, a BulkWriter must have begun result.h5.
  ResultWriter(std::filesystem::path folder, const AnyReport& report);

  void finish(const AnyReport& report, const std::vector<DrawnFigure>& figures);

 private:
  std::filesystem::path folder_;
  hdf5::Group file_;
};

/// A result.h5 that holds only the bulk, which comes row by row. The rest is added later.
class BulkWriter {
 public:
  /// The arrays that it writes: the densities and the errors of the sum, and then of each state.
  static std::vector<const std::vector<double>*> arrays_of(const Profiles& profiles,
                                                           const Network& network);

  BulkWriter(const std::filesystem::path& folder, const Profiles& profiles, const Network& network);

  /// Takes the next row of each of those arrays, one after another.
  void append(std::span<const double> rows);
  void close() { file_.close(); }

 private:
  hdf5::Group file_;
  std::vector<std::string> datasets_;
  std::size_t rows_written_ = 0;
};

}  // namespace filapol
