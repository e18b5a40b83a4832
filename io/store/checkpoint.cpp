#include "io/store/checkpoint.h"

#include <fmt/format.h>

#include "io/base/text.h"
#include "io/store/hdf5.h"
#include "io/store/result_file.h"
#include "model/errors.h"

namespace filapol {
namespace {

constexpr std::string_view checkpoint_format = "filapol checkpoint";
/// Up to format 2, the spool of every checkpoint had the same name. Up to format 3, a walk had
/// fewer control variates.
constexpr int checkpoint_version = 4;

/// Null, where there is none.
Json member(const Json& object, const std::string& key) {
  return object.is_object() ? object.value(key, Json()) : Json();
}

std::string difference_in(const std::string& key, const Json& found, const Json& wanted) {
  if (found == wanted) return {};
  // Optional parameters and settings are absent unless they were asked for.
  if (wanted.is_null()) return fmt::format("which asks for {}", excerpt(key));
  if (!wanted.is_object()) {
    return fmt::format("where {} is {}, not {}", key,
                       found.is_null() ? "none" : excerpt(found.dump()), excerpt(wanted.dump()));
  }
  for (const Json* side : {&wanted, &found}) {
    for (const auto& entry : side->items()) {
      const std::string& name = entry.key();
      std::string inner = difference_in(name, member(found, name), member(wanted, name));
      if (!inner.empty()) return inner;
    }
  }
  return {};
}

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

std::string first_difference(const Json& stored, const Json& request) {
  for (const auto& [key, wanted] : request.items()) {
    std::string difference = difference_in(key, member(stored, key), wanted);
    if (!difference.empty()) return difference;
  }
  return {};
}

}  // namespace filapol
