#include <fmt/format.h>

#include "app/commands.h"
#include "io/result_file.h"
#include "io/text.h"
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
