#include "api/contents.h"

#include <fcntl.h>
#include <fmt/format.h>

#include "io/base/csv.h"
#include "io/base/text.h"
#include "io/base/text_file.h"
#include "io/report/present.h"
#include "io/store/point_columns.h"
#include "io/store/remarks.h"
#include "io/store/result_file.h"
#include "io/store/result_folder.h"
#include "model/errors.h"
#include "system/scratch_folder.h"

namespace filapol {
namespace {

namespace fs = std::filesystem;

std::string bytes_of(const fs::path& file) {
  return Descriptor(file, O_RDONLY).read_at(0, file_size(file));
}

/// An HDF5 file with another name has left its folder.
FolderFiles files_beside(const fs::path& result_file) {
  FolderFiles files{{result_file_name, bytes_of(result_file)}};
  if (result_file.filename() == result_file_name) {
    const fs::path folder = absolute(result_file).parent_path();
    for (const std::string& name : files_of_result(folder))
      if (!files.contains(name)) files[name] = bytes_of(folder / name);
  }
  return files;
}

/// Without its folder, a result still has the numbers of its samples.
std::string samples_of(const StoredResult& stored, const FolderFiles& files) {
  if (files.contains("samples.csv")) return files.at("samples.csv");
  std::vector<std::vector<std::string>> lines(1);
  for (const auto& [name, numbers] : stored.point_columns()) {
    lines.resize(1 + numbers.size());
    lines[0].push_back(name);
    for (std::size_t n = 0; n < numbers.size(); ++n) lines[1 + n].push_back(csv_number(numbers[n]));
  }
  std::string text;
  for (const std::vector<std::string>& line : lines) text += csv_line(line);
  return text;
}

void find_table(Contents& contents, const StoredResult& stored) {
  const Json& summary = contents.summary;
  const Json& command = summary.at("command");
  if (command == "sweep") {
    contents.table_name = "sweep";
    contents.columns = sweep_columns(summary, contents.records.listing());
  } else if (command == "optimize") {
    contents.table_name = "optimum";
    contents.columns = optimum_columns(summary, contents.records.listing());
  } else if (command == "evolve") {
    Json last;  // the summary's own observables include the half time, which no frame has
    contents.records.listing().for_each([&](const Json& frame) { last = frame; });
    contents.table_name = "evolution";
    contents.columns = frame_columns(last);
  } else if (command == "uncertainty") {
    contents.texts["samples.csv"] = samples_of(stored, contents.folder->files);
  }
}

}  // namespace

void write_files(const fs::path& folder, const FolderFiles& files) {
  for (const auto& [name, bytes] : files) write_text(folder / fs::path(name).filename(), bytes);
}

Records::Records(const Listing& listing) : key_(listing.key) {
  listing.for_each([&](const Json& record) { lines_.push_back(record.dump()); });
}

Listing Records::listing() const {
  return {key_, [this](const Listing::Visit& visit) {
            for (const std::string& line : lines_) visit(Json::parse(line));
          }};
}

Contents Contents::of_run(Json summary, const Products& products) {
  Contents contents{.summary = std::move(summary),
                    .records = Records(products.listing),
                    .texts = products.files,
                    .binary_files = products.binary_files,
                    .table_name = products.table_name,
                    .columns = products.columns};
  if (products.rows) contents.rows.emplace(*products.rows);
  if (products.profiles != nullptr) contents.profiles = *products.profiles;
  if (products.film)
    products.film([&](double time, const Profiles& at) { contents.film.emplace_back(time, at); });
  return contents;
}

void Contents::keep_figures(const Products& products) {
  try {
    galleries = products.galleries();
  } catch (const std::exception&) {
    galleries_failed = std::current_exception();
  }
}

Contents Contents::of_folder(const fs::path& path) {
  const StoredResult stored(path);
  Contents contents{
      .summary = stored.summary(),
      .records = Records(stored.listing()),
      .texts = stored.texts(),
      .folder = std::make_shared<const DrawnFolder>(DrawnFolder{files_beside(stored.path())})};
  if (stored.has_profiles()) contents.profiles = stored.profiles();
  stored.film()([&](double time, const Profiles& at) { contents.film.emplace_back(time, at); });
  try {
    find_table(contents, stored);
    present(abridged(contents.summary, contents.records.listing()));  // which reads all of it
  } catch (const Json::exception& error) {
    throw InputError(damaged_summary(path, error));
  }
  return contents;
}

DrawnFolder Contents::draw() const {
  Products products{.listing = records.listing(),
                    .columns = columns,
                    .table_name = table_name,
                    .profiles = profiles ? &*profiles : nullptr,
                    .files = texts,
                    .binary_files = binary_files};
  if (rows) products.rows = rows->listing();
  if (!film.empty()) {
    products.film = [this](const auto& visit) {
      for (const auto& [time, at] : film) visit(time, at);
    };
  }
  products.galleries = [this] {
    if (galleries_failed) std::rethrow_exception(galleries_failed);
    return galleries;
  };
  const ScratchFolder scratch;
  Json saved = summary;
  save_result(scratch.path(), saved, products);
  const Warnings all = warnings_in(saved);
  DrawnFolder drawn{.warnings = {all.begin() + std::ssize(summary.at("warnings")), all.end()}};
  for (const fs::directory_entry& file : fs::directory_iterator(scratch.path()))
    drawn.files[file.path().filename()] = bytes_of(file);
  return drawn;
}

}  // namespace filapol
