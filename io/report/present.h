#pragma once

#include "io/report/document.h"
#include "io/store/summary.h"

namespace filapol {

/// A summary in words and tables, with only the digits that its errors support.
Document present(const Json& summary);

}  // namespace filapol
