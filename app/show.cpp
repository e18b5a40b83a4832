#include "app/commands.h"
#include "io/result_file.h"

namespace filapol {

ExitStatus show(const ShowOptions& options, const CommonOptions& common, const Console& console) {
  const StoredResult stored(options.result);
  print_summary(console, common.json, stored.summary(), stored.listing());
  return done;
}

}  // namespace filapol
