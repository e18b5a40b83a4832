#include "io/store/result_file.h"

#include <fmt/format.h>

#include "io/base/digits.h"
#include "io/base/text.h"
#include "io/input/case_text.h"
#include "io/store/remarks.h"
#include "io/store/scans.h"
#include "model/errors.h"
#include "model/specification.h"

namespace filapol {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view format_name = "filapol result";

void write_observables(const hdf5::Group& parent, const std::string& name, const Json& entries) {
  const hdf5::Group group = parent.create_group(name);
  for (const auto& [observable, entry] : entries.items()) {
    const Estimate estimate = decode_estimate(entry);
    group.write(observable, {&estimate.value, 1}, {}, entry.at("unit").get<std::string>());
    group.dataset(observable).set("error", estimate.error);
  }
}

/// One line of JSON for each record.
void write_listing(const hdf5::Group& file, const Listing& listing) {
  std::size_t size = 0;
  listing.for_each([&](const Json& record) { size += record.dump().size() + 1; });
  hdf5::Dataset lines = file.create_bytes("listing", size);
  lines.set("key", listing.key);
  std::size_t written = 0;
  listing.for_each([&](const Json& record) {
    const std::string line = record.dump() + "\n";
    lines.write_bytes(written, line);
    written += line.size();
  });
  lines.close();
}

void read_listing(const hdf5::Dataset& lines, const Listing::Visit& visit) {
  constexpr std::size_t block = 1U << 16U;
  const std::size_t size = lines.shape().at(0);
  std::string pending;
  for (std::size_t at = 0; at < size; at += block) {
    pending += lines.read_bytes(at, std::min(block, size - at));
    const std::vector<std::string_view> pieces = split(pending, '\n');
    for (std::size_t n = 0; n + 1 < pieces.size(); ++n) visit(Json::parse(pieces[n]));
    pending = std::string(pieces.back());
  }
}

/// A wall as a chain of segments in the plane x = s, y = z.
void write_wall(const hdf5::Group& mesh, const std::string& name, const Contour& wall) {
  const std::size_t count = wall.s.size();
  std::vector<double> points;
  for (std::size_t n = 0; n < count; ++n) points.insert(points.end(), {wall.s[n], wall.z[n], 0});
  std::vector<int> segments;
  for (int i = 1; i < int(count); ++i) segments.insert(segments.end(), {i - 1, i});
  mesh.write(name + "_points", points, {count, 3}, "µm");
  mesh.write_integers(name + "_segments", segments, {count - 1, 2});
}

void write_field(const hdf5::Group& group, const Field& field, const hdf5::Shape& shape,
                 std::string_view unit) {
  group.write("density", field.density, shape, unit);
  group.write("error", field.error, shape, unit);
}

Field read_field(const hdf5::Group& group, const hdf5::Shape& shape) {
  for (const char* name : {"density", "error"}) {
    if (group.dataset(name).shape() != shape) throw std::runtime_error("a field is off its mesh");
  }
  return {group.dataset("density").read(), group.dataset("error").read()};
}

/// Runs `read`, and blames the file for whatever goes wrong.
template <class Read>
auto reading(const fs::path& path, const Read& read) {
  try {
    return read();
  } catch (const std::system_error&) {
    throw;  // a full disk is no fault of this file
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", printable(path.string()), error.what()));
  } catch (const std::exception& error) {
    throw InputError(
        fmt::format("{}: this is not a whole filapol result: {}. Copy or compute it "
                    "again.",
                    printable(path.string()), excerpt(error.what())));
  }
}

hdf5::Group open_result(const fs::path& path) {
  std::error_code hidden;
  if (!fs::exists(path, hidden)) {
    if (hidden) throw InputError(hidden.message() + ".");
    if (fs::exists(path.parent_path() / checkpoint_file_name))
      throw InputError("this run is not finished. Repeat its command with --resume.");
    throw InputError("there is no such file. Name a result folder, or its result.h5.");
  }
  if (path.extension() != ".h5" && fs::exists(path.parent_path() / result_file_name))
    throw InputError("this is one file of a result. Name its folder.");
  hdf5::Group file = hdf5::open_file(path);
  if (!file.has_attribute("format") || file.text("format") != format_name) {
    throw InputError("this HDF5 file is not a filapol result. Name a result folder.");
  }
  if (const double version = file.number("format_version"); version > format_version) {
    throw InputError(
        fmt::format("this result has format {}, and filapol {} reads up to format {}. "
                    "Open it with a newer filapol.",
                    version, program_version(), format_version));
  }
  return file;
}

Listing listing_in(const hdf5::Group& file, const Json& summary) {
  if (!file.contains("listing")) return {};
  const auto for_each = [&file](const Listing::Visit& visit) {
    read_listing(file.dataset("listing"), visit);
  };
  return with_remarks({file.dataset("listing").text("key"), for_each}, summary);
}

fs::path file_of(const fs::path& path) {
  std::error_code unknown;
  return fs::is_directory(path, unknown) ? path / result_file_name : path;
}

}  // namespace

void write_summary(const hdf5::Group& file, const Json& summary, const Listing& listing) {
  file.set("format", format_name);
  file.set("format_version", summary.at("format_version").get<int>());
  for (const char* key : {"program_version", "command", "title"}) {
    file.set(key, printable(summary.at(key).get<std::string>()));
  }
  file.write_text("summary", to_text(summary));
  file.write_text("warnings", to_text(summary.at("warnings")));
  if (!listing.key.empty()) write_listing(file, listing);
  if (summary.contains("parameters")) {
    file.write_text(
        "case",
        format_case(summary["title"].get<std::string>(),
                    Specification(decode_parameters(summary["parameters"], shape_of(summary)))));
    file.set("shape", name_of(shape_of(summary)));
    const hdf5::Group group = file.create_group("parameters");
    for (const auto& [name, encoded] : summary["parameters"].items()) {
      const double value = decode_number(encoded);
      group.write(name, {&value, 1}, {}, unit_symbols(key_named(name).kind.unit));
    }
  }
  for (const char* group : {"observables", "derived", "dissipation"}) {
    if (summary.contains(group)) write_observables(file, group, summary[group]);
  }
  if (summary.contains("scans")) write_scans(file, summary["scans"]);
}

void write_mesh(const hdf5::Group& file, const Profiles& profiles) {
  const hdf5::Group mesh = file.create_group("mesh");
  mesh.write("z", profiles.z, {profiles.z.size()}, "µm");
  mesh.write("s", profiles.s, {profiles.s.size()}, "µm");
  mesh.set("centering", profiles.binned ? "cell" : "node");
  const std::vector<double> x = membrane_nodes(profiles);
  mesh.write("x", x, {x.size()}, "µm");
  write_wall(mesh, "filament", filament_contour(profiles));
  write_wall(mesh, "membrane", membrane_contour(profiles));
}

BulkWriter::BulkWriter(const fs::path& folder, MeshSize size)
    : file_(hdf5::create_file(folder / result_file_name)) {
  const hdf5::Group bulk = file_.create_group("bulk");
  for (const char* name : {"density", "error"})
    bulk.create(name, {std::size_t(size.axial) + 1, std::size_t(size.radial) + 1})
        .set("unit", "1/µm³");
}

void BulkWriter::append(std::span<const double> densities, std::span<const double> errors) {
  for (const auto& [name, row] : {std::pair{"bulk/density", densities}, {"bulk/error", errors}}) {
    hdf5::Dataset dataset = file_.dataset(name);
    dataset.write_rows(rows_written_, row);
    dataset.close();
  }
  ++rows_written_;
}

void write_fields(const hdf5::Group& parent, const Profiles& profiles) {
  const std::size_t rows = profiles.filament.density.size();
  const std::size_t columns = profiles.membrane.density.size();
  write_field(parent.create_group("filament"), profiles.filament, {rows}, "1/µm");
  const Field membrane = whole_membrane(profiles);
  write_field(parent.create_group("membrane"), membrane, {membrane.density.size()}, "1/µm²");
  if (!parent.contains("bulk"))
    write_field(parent.create_group("bulk"), profiles.bulk, {rows, columns}, "1/µm³");
}

std::string frame_group(std::size_t number) { return fmt::format("/fields/{}", number); }

void write_film(const hdf5::Group& file, const Film& film) {
  const hdf5::Group fields = file.create_group("fields");
  std::size_t number = 0;
  film([&](double time, const Profiles& profiles) {
    const hdf5::Group frame = fields.create_group(frame_group(number++));
    frame.set("time", time);
    write_fields(frame, profiles);
  });
}

std::string damaged_summary(const fs::path& path, const Json::exception& error) {
  return fmt::format("{}: the summary in this result is damaged: {}. Copy or compute it again.",
                     printable(path.string()), excerpt(error.what()));
}

StoredResult::StoredResult(const fs::path& path)
    : path_(file_of(path)),
      file_(reading(path_, [&] { return open_result(path_); })),
      summary_(reading(path_, [&] { return Json::parse(file_.read_text("summary")); })) {
  reading(path_, [&] { add_missing_remarks(summary_, listing_in(file_, summary_)); });
}

Listing StoredResult::listing() const {
  const Listing stored = reading(path_, [&] { return listing_in(file_, summary_); });
  return {stored.key, [this, stored](const Listing::Visit& visit) {
            reading(path_, [&] { stored.for_each(visit); });
          }};
}

Parameters StoredResult::parameters() const {
  return reading(path_,
                 [&] { return decode_parameters(summary_.at("parameters"), shape_of(summary_)); });
}

Film StoredResult::film() const {
  return [this](const auto& visit) {
    reading(path_, [&] {
      const std::size_t count = file_.contains("fields") ? file_.group("fields").names().size() : 0;
      for (std::size_t number = 0; number < count; ++number) {
        const hdf5::Group frame = file_.group(frame_group(number));
        visit(frame.number("time"), profiles_in(frame));
      }
    });
  };
}

std::map<std::string, std::string> StoredResult::texts() const {
  return reading(path_, [&] {
    std::map<std::string, std::string> texts;
    if (!file_.contains("files")) return texts;
    const hdf5::Group files = file_.group("files");
    for (const std::string& name : files.names()) texts[name] = files.read_text(name);
    return texts;
  });
}

std::map<std::string, std::vector<double>> StoredResult::point_columns() const {
  return reading(path_, [&] {
    std::map<std::string, std::vector<double>> columns;
    const hdf5::Group points = file_.group("points");
    for (const std::string& name : points.names()) columns[name] = points.dataset(name).read();
    return columns;
  });
}

Profiles StoredResult::profiles_in(const hdf5::Group& parent) const {
  return reading(path_, [&] {
    if (!has_profiles()) throw InputError("this result holds no densities.");
    const hdf5::Group mesh = file_.group("mesh");
    Profiles profiles{.z = mesh.dataset("z").read(), .s = mesh.dataset("s").read()};
    if (profiles.z.size() < 2 || profiles.s.size() < 2)
      throw std::runtime_error("its mesh is empty");
    profiles.binned = mesh.text("centering") == "cell";
    const std::size_t rows = profiles.z.size() - (profiles.binned ? 1 : 0);
    const std::size_t columns = profiles.s.size() - (profiles.binned ? 1 : 0);
    profiles.filament = read_field(parent.group("filament"), {rows});
    const std::size_t on_side = shape_of(summary_) == Shape::rod ? profiles.z.size() - 1 : 0;
    set_membrane(profiles, read_field(parent.group("membrane"), {columns + on_side}));
    profiles.bulk = read_field(parent.group("bulk"), {rows, columns});
    return profiles;
  });
}

}  // namespace filapol
