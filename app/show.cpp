#include "app/commands.h"
#include "io/present.h"
#include "io/result_file.h"

namespace filapol {

ExitStatus show(const ShowOptions& options, const CommonOptions& common, const Console& console) {
  const StoredResult stored(options.result);
  console.print(common.json ? to_text(stored.summary()) : render_text(present(stored.summary())));
  return done;
}

}  // namespace filapol
