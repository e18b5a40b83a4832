#include "io/report/save.h"

#include "io/report/drawing.h"
#include "io/report/galleries.h"
#include "io/report/page.h"
#include "io/report/present.h"
#include "io/store/result_writer.h"
#include "text/text_file.h"

namespace filapol {

std::vector<DrawnFigure> save_result(const std::filesystem::path& folder, AnyReport& report) {
  ResultWriter writer(folder, report);
  std::vector<DrawnFigure> figures = draw_figures(
      folder, [&] { return galleries_of(report); }, report->warnings);
  const std::string page = html_page(present(report), figures);
  std::erase_if(figures, [](const DrawnFigure& figure) { return figure.svg.empty(); });
  writer.finish(report, figures);
  write_text(folder / "report.html", page);
  return figures;
}

}  // namespace filapol
