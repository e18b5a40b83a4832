#include "io/store/stored_result.h"

#include <charconv>

#include <fcntl.h>
#include <fmt/format.h>

#include "io/input/delimited.h"
#include "io/store/file_names.h"
#include "io/store/hdf5.h"
#include "io/store/json.h"
#include "io/store/result_folder.h"
#include "io/store/state_layers.h"
#include "io/store/summary.h"
#include "model/errors.h"
#include "text/csv.h"
#include "text/strings.h"

namespace filapol {
namespace {

namespace fs = std::filesystem;

/// Runs `read`, and blames the file for whatever goes wrong.
template <class Read>
auto reading(const fs::path& path, const Read& read) {
  try {
    return read();
  } catch (const std::system_error&) {
    throw;  // a full disk is no fault of this file
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", printable(path.string()), error.what()));
  } catch (const Json::exception& error) {
    throw damaged_summary(path, error.what());
  } catch (const std::exception& error) {
    throw InputError(
        fmt::format("{}: this is not a whole filapol result: {}. Copy or compute it "
                    "again.",
                    printable(path.string()), excerpt(error.what())));
  }
}

hdf5::Group open_checked(const fs::path& path) {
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
  if (!file.has_attribute("format") || file.text("format") != result_format) {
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

fs::path file_of(const fs::path& path) {
  std::error_code unknown;
  return fs::is_directory(path, unknown) ? path / result_file_name : path;
}

void for_each_line(const hdf5::Group& file, const std::function<void(std::string_view)>& visit) {
  constexpr std::size_t block = 1U << 16U;
  const hdf5::Dataset lines = file.dataset("listing");
  const std::size_t size = lines.shape().at(0);
  std::string pending;
  for (std::size_t at = 0; at < size; at += block) {
    pending += lines.read_bytes(at, std::min(block, size - at));
    const std::vector<std::string_view> pieces = split(pending, '\n');
    for (std::size_t n = 0; n + 1 < pieces.size(); ++n) visit(pieces[n]);
    pending = std::string(pieces.back());
  }
}

void read_field(const hdf5::Group& group, Profiles& profiles, Compartment place, int layer) {
  Field field{group.dataset("density").read(), group.dataset("error").read()};
  Fields& fields = profiles.layer(layer);
  if (place == Compartment::membrane)
    set_membrane(profiles, std::move(field), layer);
  else
    (place == Compartment::bulk ? fields.bulk : fields.filament) = std::move(field);
  for (const char* name : {"density", "error"}) {
    if (group.dataset(name).shape() != field_shape(profiles, place))
      throw std::runtime_error("a field is off its mesh");
  }
}

/// The fields below `parent`, on the mesh of the file.
Profiles read_profiles(const hdf5::Group& file, const hdf5::Group& parent, const CellReport& cell) {
  const hdf5::Group mesh = file.group("mesh");
  const Network& network = cell.network ? *cell.network : *Network::paper();
  Profiles profiles = profiles_on(mesh.dataset("z").read(), mesh.dataset("s").read(),
                                  parent.contains(states_group) ? network.states.size() : 0);
  if (profiles.z.size() < 2 || profiles.s.size() < 2) throw std::runtime_error("its mesh is empty");
  profiles.binned = mesh.text("centering") == "cell";
  for (const Compartment place : all_compartments) {
    if (!network.has(place)) continue;
    read_field(parent.group(std::string(name_of(place))), profiles, place, 0);
    for (const auto& [layer, name] : state_layers(network, profiles, place))
      read_field(parent.group(state_group(name)), profiles, place, layer);
  }
  if (network.has(Compartment::membrane) && (profiles.has_side() != (cell.shape == Shape::rod) ||
                                             profiles.has_far_cap() != cell.is_whole_rod()))
    throw std::runtime_error("a field is off its mesh");
  return profiles;
}

PointList points_in(const std::shared_ptr<const hdf5::Group>& file, const fs::path& path,
                    const CellReport& cell) {
  if (!file->contains("listing") || cell.parameters.empty()) return {};
  std::size_t size = 0;
  for_each_line(*file, [&](std::string_view /*line*/) { ++size; });
  return {size, [=](const PointList::Visitor& visit, bool with_densities) {
            reading(path, [&] {
              std::size_t number = 0;
              for_each_line(*file, [&](std::string_view line) {
                PointReport point = decode_point(Json::parse(line), cell);
                if (with_densities && file->contains("fields"))
                  point.profiles = read_profiles(*file, file->group(frame_group(number++)), cell);
                visit(point);
              });
            });
          }};
}

/// Of a file that filapol has written. A column is text if any of its cells is.
Table table_of_csv(std::string_view text) {
  RecordReader reader(text, ',');
  Table table;
  const Record header = reader.next().value_or(Record{});
  for (const std::string& name : header.cells) table.columns.push_back({name});
  while (std::optional<Record> row = reader.next()) {
    row->cells.resize(table.columns.size());
    for (std::size_t n = 0; n < table.columns.size(); ++n)
      table.columns[n].texts.push_back(text_in_csv(row->cells[n]));
  }
  for (auto& [name, numbers, texts, unit] : table.columns) {
    for (const std::string& cell : texts) {
      const char* const end = cell.data() + cell.size();
      if (double number = NAN; std::from_chars(cell.data(), end, number).ptr == end)
        numbers.push_back(number);
    }
    numbers.size() < texts.size() || is_listed(name, "reason warnings") ? numbers.clear()
                                                                        : texts.clear();
  }
  return table;
}

/// Without its folder, a result still has the numbers of its samples.
Table samples_in(const hdf5::Group& file, const FolderFiles& files) {
  if (files.contains("samples.csv")) return table_of_csv(files.at("samples.csv"));
  Table table;
  const hdf5::Group points = file.group("points");
  for (const std::string& name : points.names())
    table.columns.push_back({name, points.dataset(name).read()});
  return table;
}

/// Earlier releases kept the titles and captions of the figures only in report.html.
std::vector<DrawnFigure> figures_on_page(std::string_view html) {
  const auto next_between = [&](std::string_view start, std::string_view end) {
    html.remove_prefix(std::min(html.find(start), html.size()));
    html.remove_prefix(std::min(start.size(), html.size()));
    return unescape_markup(html.substr(0, html.find(end)));
  };
  std::vector<DrawnFigure> figures;
  while (next_between("<figure>\n<svg", ">"), !html.empty()) {
    figures.push_back(
        {{next_between(" id=\"figure-", "-gnuplot_canvas\""),
          next_between("<figcaption><b>", ".</b>"), next_between("</b> ", "</figcaption>")}});
  }
  return figures;
}

std::vector<DrawnFigure> figures_in(const hdf5::Group& file, const FolderFiles& files) {
  std::vector<DrawnFigure> figures;
  if (file.contains("figures"))
    decode(Json::parse(file.read_text("figures")), figures);
  else if (files.contains("report.html"))
    figures = figures_on_page(files.at("report.html"));
  std::erase_if(figures, [&](const DrawnFigure& figure) {
    return !files.contains(picture_name(figure.name, PictureFormat::svg));
  });
  for (DrawnFigure& figure : figures)
    figure.svg = files.at(picture_name(figure.name, PictureFormat::svg));
  return figures;
}

}  // namespace

AnyReport open_result(const fs::path& result, bool with_profiles) {
  const fs::path path = file_of(result);
  return reading(path, [&] {
    const auto file = std::make_shared<const hdf5::Group>(open_checked(path));
    AnyReport report =
        decode_summary(Json::parse(file->read_text("summary")),
                       [&](const CellReport& cell) { return points_in(file, path, cell); });
    if (auto* comparison = std::get_if<CompareReport>(&report);
        comparison && file->contains("listing")) {
      for_each_line(*file, [&](std::string_view line) {
        comparison->matches.push_back(decode<Match>(Json::parse(line)));
      });
    }
    if (with_profiles && file->contains("mesh"))
      report->profiles = read_profiles(*file, *file, report->cell);
    if (!file->contains("files")) return report;
    const hdf5::Group texts = file->group("files");
    for (const std::string& name : texts.names()) report->files[name] = texts.read_text(name);
    return report;
  });
}

std::string stored_summary(const fs::path& result) {
  const fs::path path = file_of(result);
  return reading(path, [&] { return open_checked(path).read_text("summary"); });
}

std::vector<Figure> stored_figures(const fs::path& result) {
  const fs::path path = file_of(result);
  return reading(path, [&] {
    const hdf5::Group file = open_checked(path);
    if (!file.contains("figures"))
      throw InputError("this result has only the pictures of its figures. Compute it again.");
    return decode<std::vector<Figure>>(Json::parse(file.read_text("figures")));
  });
}

InputError damaged_summary(const fs::path& result, std::string_view cause) {
  return InputError(
      fmt::format("{}: the summary in this result is damaged: {}. Copy or compute it again.",
                  printable(result.string()), excerpt(cause)));
}

FolderFiles read_files(const fs::path& folder, const std::vector<std::string>& names) {
  FolderFiles files;
  for (const std::string& name : names)
    files[name] = Descriptor(folder / name, O_RDONLY).read_at(0, file_size(folder / name));
  return files;
}

LoadedResult load_result(const fs::path& result) {
  LoadedResult loaded{open_result(result, true)};
  auto& [report, files, figures] = loaded;
  report->points = PointList(report->points.to_vector());

  const fs::path path = absolute(file_of(result));
  const fs::path folder = path.parent_path();
  // An HDF5 file with another name has left its folder.
  if (path.filename() == result_file_name) files = read_files(folder, files_of_result(folder));
  if (!files.contains(result_file_name))
    files[result_file_name] = read_files(folder, {path.filename()}).begin()->second;

  reading(path, [&] {
    const hdf5::Group file = hdf5::open_file(path);
    loaded.figures = figures_in(file, loaded.files);
    if (auto* sampled = std::get_if<UncertaintyReport>(&loaded.report))
      sampled->stored_samples = samples_in(file, loaded.files);
  });
  return loaded;
}

}  // namespace filapol
