#include <fmt/format.h>

#include "app/commands.h"
#include "io/base/text.h"
#include "io/store/result_file.h"
#include "model/errors.h"

namespace filapol {

ExitStatus show(const ShowOptions& options, const CommonOptions& common, const Console& console) {
  const StoredResult stored(options.result);
  try {
    print_summary(console, common.json, stored.summary(), stored.listing());
  } catch (const Json::exception& error) {
    throw InputError(
        fmt::format("{}: the summary in this result is damaged: {}. Copy or compute it again.",
                    printable(options.result), excerpt(error.what())));
  }
  return done;
}

}  // namespace filapol
