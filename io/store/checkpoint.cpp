#include "io/store/checkpoint.h"

#include <fmt/format.h>

#include "io/base/text.h"
#include "io/store/hdf5.h"
#include "io/store/result_file.h"
#include "io/store/run_identity.h"
#include "model/errors.h"

namespace filapol {
namespace {

constexpr std::string_view checkpoint_format = "filapol checkpoint";
/// Up to format 2, the spool of every checkpoint had the same name. Up to format 3, a walk had
/// fewer control variates. Up to format 4, a state told neither of lost jobs, nor why a cell could
/// not be solved.
constexpr int checkpoint_version = 5;

Checkpoint read_state(const std::filesystem::path& path, const Json& request) {
  const hdf5::Group file = hdf5::open_file(path);
  if (file.text("format") != checkpoint_format) throw InputError("this is not a checkpoint");
  const double version = file.number("format_version");
  if (version > checkpoint_version) throw InputError("a newer filapol wrote it");
  Json stored = Json::parse(file.read_text("request"));
  stored.emplace("shape", name_of(Shape::dish));  // format 1 knew no other
  const std::string difference = first_difference(stored, request);
  if (!difference.empty()) throw InputError("it belongs to another run, " + difference);
  const std::filesystem::path spool = version < 3 ? ".filapol-spool" : file.text("spool");
  return {file.dataset("state").read(), spool.filename(),
          std::size_t(file.number("spooled_bytes"))};
}

}  // namespace

void write_checkpoint(const std::filesystem::path& path, const Json& request,
                      const Checkpoint& checkpoint) {
  hdf5::Group file = hdf5::create_file(path);
  file.set("format", checkpoint_format);
  file.set("format_version", checkpoint_version);
  file.write_text("request", to_text(request));
  file.set("spool", checkpoint.spool);
  file.set("spooled_bytes", double(checkpoint.spooled_bytes));
  file.create("state", {checkpoint.state.size()}).write_rows(0, checkpoint.state);
  file.close();
}

Checkpoint read_checkpoint(const std::filesystem::path& path, const Json& request) {
  try {
    return read_state(path, request);
  } catch (const std::exception& error) {
    throw InputError(
        fmt::format("cannot resume from {}: {}. Repeat the command that began it, or "
                    "start again with --force in place of --resume.",
                    printable(path.string()), printable(error.what())));
  }
}

Json stored_request(const std::filesystem::path& folder) {
  try {
    if (!std::filesystem::exists(folder / checkpoint_file_name))
      return request_of(StoredResult(folder).summary());
    return Json::parse(hdf5::open_file(folder / checkpoint_file_name).read_text("request"));
  } catch (const std::exception&) {
    return {};  // resuming says what is wrong
  }
}

}  // namespace filapol
