#pragma once

#include <span>
#include <string>
#include <vector>

#include "io/report/document.h"

// A report as HTML. Arguments called `html` are markup, and all others plain text.

namespace filapol {

/// An SVG file as part of a page, on which its ids must be unique.
std::string inline_svg(std::string svg, const std::string& prefix);
std::string html_figure(std::string_view html, std::string_view title, std::string_view caption);
std::string html_gallery(std::string_view heading, std::string_view html);

/// A whole page, with galleries above its sections.
std::string html_page(const Document& document, std::string_view html);

struct DrawnFigure {
  std::string name, title, caption, svg;
};

/// Those of a page that `html_page` has made.
std::vector<DrawnFigure> figures_on(std::string_view html);

/// The same content as part of another page, such as a notebook. Its style stays within it, and its
/// figures are images, so that those of a result from elsewhere can run no script.
std::string html_fragment(const Document& document, std::span<const DrawnFigure> figures);

}  // namespace filapol
