#pragma once

#include <filesystem>
#include <map>

#include "io/store/frames.h"
#include "io/store/hdf5.h"
#include "io/store/listing.h"
#include "io/store/summary.h"
#include "model/result.h"

// result.h5. docs/results.md describes its layout.

namespace filapol {

inline constexpr const char* result_file_name = "result.h5";
inline constexpr const char* checkpoint_file_name = "checkpoint.h5";

/// The versions, the summary, and as datasets the case and observables that the summary holds.
void write_summary(const hdf5::Group& file, const Json& summary, const Listing& listing);

/// The coordinates, and the lines that let ParaView draw the filament and the membrane.
void write_mesh(const hdf5::Group& file, const Profiles& profiles);

/// A result.h5 that holds only the bulk, which comes row by row. The rest is added later.
class BulkWriter {
 public:
  BulkWriter(const std::filesystem::path& folder, MeshSize size);
  void append(std::span<const double> densities, std::span<const double> errors);
  void close() { file_.close(); }

 private:
  hdf5::Group file_;
  std::size_t rows_written_ = 0;
};

/// The groups filament, membrane and bulk, below `parent`. A bulk that is there already stays.
void write_fields(const hdf5::Group& parent, const Profiles& profiles);

/// The same for each frame of an evolution, below `frame_group` of its number.
void write_film(const hdf5::Group& file, const Film& film);
std::string frame_group(std::size_t number);

/// What to say of a stored summary that lacks a key, or has the wrong kind of value.
std::string damaged_summary(const std::filesystem::path& path, const Json::exception& error);

/// A result on disk. Whatever is wrong with it gives an InputError of one line.
class StoredResult {
 public:
  /// `path` is a result folder or its HDF5 file.
  explicit StoredResult(const std::filesystem::path& path);

  [[nodiscard]] const Json& summary() const { return summary_; }
  /// It reads from this object, which must outlive it.
  [[nodiscard]] Listing listing() const;
  [[nodiscard]] Parameters parameters() const;
  [[nodiscard]] bool has_profiles() const { return file_.contains("mesh"); }
  [[nodiscard]] Profiles profiles() const { return profiles_in(file_); }
  /// Like the listing, it reads from this object. It is empty but for an evolution.
  [[nodiscard]] Film film() const;
  /// The case files and small tables of its folder, by name.
  [[nodiscard]] std::map<std::string, std::string> texts() const;
  /// The numbers of its table of points, by column.
  [[nodiscard]] std::map<std::string, std::vector<double>> point_columns() const;
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  [[nodiscard]] Profiles profiles_in(const hdf5::Group& parent) const;

  std::filesystem::path path_;
  hdf5::Group file_;
  Json summary_;
};

}  // namespace filapol
