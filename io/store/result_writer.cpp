#include "io/store/result_writer.h"

#include <fmt/format.h>

#include "io/input/case_file.h"
#include "io/store/file_names.h"
#include "io/store/json.h"
#include "io/store/state_layers.h"
#include "io/store/summary.h"
#include "io/store/tables.h"
#include "io/store/xdmf.h"
#include "system/scratch_folder.h"
#include "text/digits.h"
#include "text/strings.h"
#include "text/text_file.h"

namespace filapol {
namespace {

namespace fs = std::filesystem;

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

/// Makes the group for one layer of a compartment, below `parent`.
hdf5::Group create_field_group(const hdf5::Group& parent, const std::string& path,
                               Compartment place) {
  if (path == name_of(place)) return parent.create_group(path);
  if (!parent.contains(states_group)) parent.create_group(states_group).close();
  hdf5::Group group = parent.create_group(path);
  group.set("compartment", name_of(place));
  return group;
}

/// The layers of a compartment, by the path of their group: the sum, and then each state.
Named<int> field_groups(const Profiles& profiles, const Network& network, Compartment place) {
  Named<int> groups{{std::string(name_of(place)), 0}};
  for (const auto& [layer, name] : state_layers(network, profiles, place))
    groups.emplace_back(state_group(name), layer);
  return groups;
}

/// The coordinates, and the lines that let ParaView draw the filament and the membrane.
void write_mesh(const hdf5::Group& file, const Profiles& profiles) {
  const hdf5::Group mesh = file.create_group("mesh");
  mesh.write("z", profiles.z, {profiles.z.size()}, "µm");
  mesh.write("s", profiles.s, {profiles.s.size()}, "µm");
  mesh.set("centering", profiles.binned ? "cell" : "node");
  if (has_field(profiles, Compartment::membrane)) {
    const std::vector<double> x = membrane_nodes(profiles);
    mesh.write("x", x, {x.size()}, "µm");
    write_wall(mesh, "membrane", membrane_contour(profiles));
  }
  if (has_field(profiles, Compartment::filament))
    write_wall(mesh, "filament", filament_contour(profiles));
}

/// The groups of the compartments and their states, below `parent`. A bulk that is there already
/// stays.
void write_fields(const hdf5::Group& parent, const Profiles& profiles, const Network& network) {
  for (const Compartment place : all_compartments) {
    if (!has_field(profiles, place) || parent.contains(std::string(name_of(place)))) continue;
    const hdf5::Shape shape = field_shape(profiles, place);
    for (const auto& [path, layer] : field_groups(profiles, network, place)) {
      const hdf5::Group group = create_field_group(parent, path, place);
      // The bulk may be too large to copy.
      const Field wall = place == Compartment::bulk ? Field{} : field_of(profiles, place, layer);
      const Field& field = place == Compartment::bulk ? profiles.layer(layer).bulk : wall;
      group.write("density", field.density, shape, density_unit(place));
      group.write("error", field.error, shape, density_unit(place));
    }
  }
}

void write_frames(const hdf5::Group& file, const Report& report) {
  const hdf5::Group fields = file.create_group("fields");
  std::size_t number = 0;
  const auto write = [&](const PointReport& frame) {
    const hdf5::Group group = fields.create_group(frame_group(number++));
    group.set("time", frame.time.value());
    write_fields(group, frame.profiles.value(), report.network());
  };
  report.points.for_each(write, true);
}

void write_cell(const hdf5::Group& file, const Report& report) {
  file.write_text("case", format_case(report.title, Specification(report.resolved_cell())));
  file.set("shape", name_of(report.cell.shape));
  if (report.cell.is_whole_rod()) file.set("mirror", "false");
  const hdf5::Group group = file.create_group("parameters");
  for (const auto& [name, value] : report.cell.parameters)
    group.write(name, {&value, 1}, {}, unit_symbols(report.network().key(name).kind.unit));
}

void write_state(const hdf5::Group& file, const StateReport& state) {
  write_fields_of(state, [&]<class Part>(std::string_view key, const Part& part) {
    if constexpr (std::is_same_v<Part, Observations>) {
      const hdf5::Group group = file.create_group(std::string(key));
      for (const auto& [name, observed] : part) {
        group.write(name, {&observed.value, 1}, {}, observed.unit);
        group.dataset(name).set("error", observed.error);
      }
    }
  });
  if (state.scans.empty()) return;
  const hdf5::Group all = file.create_group("scans");
  for (const auto& [compartment, scan] : state.scans) {
    const hdf5::Group group = all.create_group(compartment);
    group.set("blur", scan.blur);
    if (scan.cytosol > 0) group.set("cytosol", scan.cytosol);
    group.write("position", scan.position, {scan.position.size()}, "µm");
    group.write("value", scan.value, {scan.value.size()}, unit_symbols(scan.unit));
    group.write("error", scan.error, {scan.error.size()}, unit_symbols(scan.unit));
  }
}

/// Writes the table of points as CSV, and in the same pass a dataset for each column of numbers.
void write_points(const TableView& table, std::size_t rows, const hdf5::Group& group,
                  TextWriter& csv) {
  constexpr std::size_t block = 1024;
  std::map<std::size_t, std::pair<hdf5::Dataset, std::vector<double>>> pending;
  for (std::size_t n = 0; n < table.columns.size(); ++n) {
    if (const auto& [name, unit, is_text] = table.columns[n]; !is_text)
      pending.try_emplace(n, group.create(name, {rows}), 0).first->second.first.set("unit", unit);
  }
  csv.write(csv_header(table));
  std::size_t seen = 0;
  table.for_each_row([&](const TableRow& row) {
    csv.write(csv_row(row));
    ++seen;
    for (auto& [n, column] : pending) {
      auto& [dataset, numbers] = column;
      numbers.push_back(number_in(row[n]));
      if (numbers.size() < block && seen < rows) continue;
      dataset.write_rows(seen - numbers.size(), numbers);
      numbers.clear();
    }
  });
  for (auto& [n, column] : pending) column.first.close();
}

/// It starts with the warnings, since it will travel without its report.
std::string case_file(std::string_view title, const Cell& cell, const Warnings& warnings) {
  std::string text;
  for (const Warning& warning : warnings)
    text += fmt::format("# Warning: {}\n", printable(warning.message));
  return text + format_case(title, Specification(cell));
}

/// Of the cells that a fit or a search has found, by file name.
std::map<std::string, std::string> best_cases(const AnyReport& report) {
  std::map<std::string, std::string> files;
  std::size_t number = 0;
  if (const auto* fit = report.as<FitReport>()) {
    const std::string title = fit->title + ", as fitted";
    const auto add = [&](const std::string& file, const std::string& whose, const Cell& cell) {
      files[file] =
          case_file(whose.empty() ? title : name_within(title, whose), cell, fit->warnings);
    };
    add("best.toml", fit->fit.predictions_for, fit->resolved_cell());
    for (const auto& [name, condition] : fit->fit.conditions)
      add(condition.best, name, fit->cell.with(condition.cell));
    for (const FittedData& data : fit->fit.data) {
      ++number;
      if (data.cell && data.has_own_cell())
        add(fmt::format("best-{}.toml", number), data.name, *data.cell);
    }
  } else if (report.as<OptimizeReport>() != nullptr) {
    report->points.for_each([&](const PointReport& point) {
      ++number;
      if (!point.is_solved()) return;
      files[report->points.size() == 1 ? "best.toml" : fmt::format("best-{}.toml", number)] =
          case_file(report->title + ", optimized", report->cell.with(point.parameters),
                    point.warnings);
    });
  }
  return files;
}

/// Writes them as CSV. Returns the small ones, which result.h5 repeats as text, by file name.
std::map<std::string, std::string> write_tables(const fs::path& folder, const hdf5::Group& file,
                                                const AnyReport& report) {
  std::map<std::string, std::string> small;
  for (const auto& [name, storage, make] : tables_of(report)) {
    if (storage == TableStorage::none) continue;
    const TableView table = make();
    if (storage == TableStorage::text_in_result) {
      stream_csv(table, [&text = small[name + ".csv"]](std::string_view line) { text += line; });
      continue;
    }
    TextWriter csv(folder / (name + ".csv"));
    if (storage == TableStorage::csv) {
      stream_csv(table, [&](std::string_view line) { csv.write(line); });
    } else {
      const auto* sampled = report.as<UncertaintyReport>();
      write_points(table, (sampled ? sampled->samples : report->points).size(),
                   file.create_group(report.as<EvolveReport>() ? "frames" : "points"), csv);
    }
    csv.close();
  }
  return small;
}

hdf5::Group open_or_create(const fs::path& path) {
  return exists(path) ? hdf5::open_file(path, true) : hdf5::create_file(path);
}

}  // namespace

std::vector<const std::vector<double>*> BulkWriter::arrays_of(const Profiles& profiles,
                                                              const Network& network) {
  std::vector<const std::vector<double>*> arrays;
  for (const auto& [path, layer] : field_groups(profiles, network, Compartment::bulk))
    arrays.insert(arrays.end(),
                  {&profiles.layer(layer).bulk.density, &profiles.layer(layer).bulk.error});
  return arrays;
}

BulkWriter::BulkWriter(const fs::path& folder, const Profiles& profiles, const Network& network)
    : file_(hdf5::create_file(folder / result_file_name)) {
  constexpr Compartment bulk = Compartment::bulk;
  for (const auto& [path, layer] : field_groups(profiles, network, bulk)) {
    const hdf5::Group group = create_field_group(file_, path, bulk);
    for (const char* name : {"density", "error"}) {
      group.create(name, field_shape(profiles, bulk)).set("unit", density_unit(bulk));
      datasets_.push_back(path + "/" + name);
    }
  }
}

void BulkWriter::append(std::span<const double> rows) {
  const std::size_t columns = rows.size() / datasets_.size();
  for (std::size_t n = 0; n < datasets_.size(); ++n) {
    hdf5::Dataset dataset = file_.dataset(datasets_[n]);
    dataset.write_rows(rows_written_, rows.subspan(n * columns, columns));
    dataset.close();
  }
  ++rows_written_;
}

ResultWriter::ResultWriter(fs::path folder, const AnyReport& report)
    : folder_(std::move(folder)), file_(open_or_create(folder_ / result_file_name)) {
  std::map<std::string, std::string> texts = report->files;
  texts.merge(write_tables(folder_, file_, report));
  texts.merge(best_cases(report));
  if (!texts.empty()) {
    const hdf5::Group files = file_.create_group("files");
    for (const auto& [name, text] : texts) {
      files.write_text(name, text);
      write_text(folder_ / fs::path(name).filename(), text);
    }
  }

  const auto* evolution = report.as<EvolveReport>();
  if (const auto& profiles = report->profiles) {
    write_mesh(file_, *profiles);
    write_fields(file_, *profiles, report->network());
    if (evolution == nullptr) write_xdmf(folder_ / "result.xmf", *profiles, report->network());
  }
  if (evolution == nullptr) return;
  write_frames(file_, report.common());
  write_xdmf(folder_ / "result.xmf", report->points, report->network());
  if (const auto& initial = evolution->initial) {
    const ScratchFolder scratch;
    ResultWriter(scratch.path(), *initial).finish(*initial, {});
    copy_file(scratch.path() / result_file_name, folder_ / initial_file_name);
  }
}

void ResultWriter::finish(const AnyReport& report, const std::vector<DrawnFigure>& figures) {
  file_.set("format", result_format);
  file_.set("format_version", format_for(report.common(), report.command()));
  file_.set("program_version", printable(report->program_version));
  file_.set("command", report.command());
  file_.set("title", printable(report->title));
  file_.write_text("summary", summary_text(report));
  file_.write_text("warnings", to_text(encode(report->warnings)));
  file_.write_text("figures", to_text(encode(figures), -1));
  if (!report->cell.parameters.empty()) write_cell(file_, report.common());
  if (!report->state.observables.empty()) write_state(file_, report->state);

  std::optional<hdf5::Dataset> lines;
  if (const std::string_view key = listing_key(report); !key.empty())
    lines.emplace(file_.create_bytes("listing")).set("key", key);
  TextWriter json(folder_ / "summary.json");
  stream_json(
      report, [&](std::string_view text) { json.write(text); },
      [&](std::string_view text) { lines->append_bytes(text); });
  json.close();
  if (lines) lines->close();
  file_.close();
}

}  // namespace filapol
