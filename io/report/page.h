#pragma once

#include <span>
#include <string>
#include <vector>

#include "io/report/document.h"
#include "model/figure.h"

// A report as HTML.

namespace filapol {

/// Its picture as part of a page, on which ids must be unique.
std::string inline_svg(const DrawnFigure& figure);

/// A whole page, with the figures above the sections.
std::string html_page(const Document& document, std::span<const DrawnFigure> figures);

/// The same content as part of another page, such as a notebook. Its style stays within it, and its
/// figures are images, so that those of a result from elsewhere can run no script.
std::string html_fragment(const Document& document, std::span<const DrawnFigure> figures);

}  // namespace filapol
