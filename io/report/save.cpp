#include "io/report/save.h"

#include <algorithm>
#include <set>

#include "io/report/drawing.h"
#include "io/report/galleries.h"
#include "io/report/page.h"
#include "io/report/present.h"
#include "io/store/result_writer.h"
#include "io/store/stored_result.h"
#include "text/text_file.h"

namespace filapol {

std::vector<DrawnFigure> save_result(const std::filesystem::path& folder, AnyReport& report) {
  ResultWriter writer(folder, report);
  std::vector<DrawnFigure> figures = draw_figures(
      folder, [&] { return galleries_of(report); }, report->warnings);
  const std::string page = html_page(present(report), figures);
  writer.finish(report, figures);
  write_text(folder / "report.html", page);
  std::erase_if(figures, [](const DrawnFigure& figure) { return figure.svg.empty(); });
  return figures;
}

Warnings add_pictures(ResultFolder& folder, std::span<const PictureFormat> formats) {
  const std::vector<Figure> all = stored_figures(folder.path());
  const std::vector<std::string> present = files_of_result(folder.path());
  Warnings warnings;
  FolderFiles files;
  for (const PictureFormat format : std::set(formats.begin(), formats.end())) {
    std::vector<Figure> figures;
    std::ranges::copy_if(all, std::back_inserter(figures), [&](const Figure& figure) {
      return std::ranges::count(present, picture_name(figure.name, format)) == 0;
    });
    for (auto figure = figures.begin(); const Picture& picture : draw_pictures(figures, format)) {
      warn_if_missing(picture, warnings);
      if (!picture.bytes.empty()) files[picture_name(figure->name, format)] = picture.bytes;
      ++figure;
    }
  }
  for (const std::string& line : folder.add_files(files))
    warnings.push_back({"file_renamed", line});
  return warnings;
}

}  // namespace filapol
