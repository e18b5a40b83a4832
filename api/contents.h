#pragma once

#include <exception>

#include "io/report/report.h"

namespace filapol {

/// The bytes of each file of a result folder, by name.
using FolderFiles = std::map<std::string, std::string>;

void write_files(const std::filesystem::path& folder, const FolderFiles& files);

struct DrawnFolder {
  FolderFiles files;
  Warnings warnings;  ///< about the figures that are missing
};

/// A listing in memory, where a line of text takes a fraction of the room of a Json.
class Records {
 public:
  Records() = default;
  explicit Records(const Listing& listing);

  /// It reads from this object.
  [[nodiscard]] Listing listing() const;

 private:
  std::string key_;
  std::vector<std::string> lines_;
};

/// All of a result, in memory.
struct Contents {  // NOLINT(bugprone-exception-escape): an empty Json throws nothing
  static Contents of_run(Json summary, const Products& products);
  /// They are drawn only when the folder is wanted.
  void keep_figures(const Products& products);
  /// Throws InputError unless the path is a whole result.
  static Contents of_folder(const std::filesystem::path& path);

  /// The folder that the program would write for this run.
  [[nodiscard]] DrawnFolder draw() const;

  Json summary;
  Records records;
  std::optional<Profiles> profiles;
  std::vector<std::pair<double, Profiles>> film;
  FolderFiles texts, binary_files;  ///< further files

  /// The table of points or frames, as in Products.
  std::string table_name;
  std::vector<Column> columns;
  std::optional<Records> rows;

  // A run has the first two, and a folder the third.
  std::vector<Gallery> galleries;
  std::exception_ptr galleries_failed;
  std::shared_ptr<const DrawnFolder> folder;
};

}  // namespace filapol
