#include "io/base/csv.h"
#include "io/base/text_file.h"
#include "io/report/galleries.h"
#include "io/report/page.h"
#include "io/report/present.h"
#include "io/report/report.h"
#include "io/store/remarks.h"
#include "io/store/result_file.h"
#include "io/store/scans.h"
#include "io/store/xdmf.h"

namespace filapol {

void save_result(const std::filesystem::path& folder, Json& summary, const Products& products) {
  const Listing& listing = products.listing;
  const std::filesystem::path path = folder / result_file_name;
  hdf5::Group file =
      std::filesystem::exists(path) ? hdf5::open_file(path, true) : hdf5::create_file(path);
  if (!products.columns.empty()) {
    const Listing rows = products.rows.value_or(listing);
    write_columns(file.create_group(rows.key), products.columns, rows);
    write_csv(folder / (products.table_name + ".csv"), products.columns, rows);
  }
  if (const Profiles* profiles = products.profiles) {
    write_mesh(file, *profiles);
    write_fields(file, *profiles);
    if (!products.film) write_xdmf(folder / "result.xmf", *profiles);
    write_text(folder / "filament.csv", filament_csv(*profiles));
    write_text(folder / "membrane.csv", membrane_csv(*profiles));
  }
  if (summary.at("settings").contains("scans")) {
    TextWriter table(folder / "scans.csv");
    stream_scans_csv(summary, listing, [&](std::string_view text) { table.write(text); });
    table.close();
  }
  if (!products.files.empty()) {
    const hdf5::Group files = file.create_group("files");
    for (const auto& [name, text] : products.files) {
      files.write_text(name, text);
      write_text(folder / name, text);
    }
  }
  for (const auto& [name, bytes] : products.binary_files) write_text(folder / name, bytes);
  if (products.film) {
    write_film(file, products.film);
    write_xdmf(folder / "result.xmf", products.film);
  }
  // The figures come after the large files, whose room they must not take, and before the summary,
  // which has to own up to any that is missing.
  const Pictures pictures = draw_figures(folder, [&] {
    std::vector<Gallery> galleries = products.galleries();
    const std::vector<Figure> scans = scan_figures(summary, listing);
    std::vector<Figure>& first = galleries.at(0).figures;
    first.insert(first.begin(), scans.begin(), scans.end());
    return galleries;
  });
  add_warnings(summary, pictures.warnings);
  write_summary(file, summary, listing);
  file.close();

  TextWriter json(folder / "summary.json");
  stream_json(summary, listing, [&](std::string_view text) { json.write(text); });
  json.close();
  write_text(folder / "report.html", html_page(present(abridged(summary, listing)), pictures.html));
}

}  // namespace filapol
