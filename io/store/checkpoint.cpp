#include "io/store/checkpoint.h"

#include <fmt/format.h>

#include "io/store/file_names.h"
#include "io/store/hdf5.h"
#include "io/store/old_checkpoints.h"
#include "io/store/run_identity.h"
#include "io/store/stored_result.h"
#include "model/errors.h"
#include "text/strings.h"

namespace filapol {
namespace {

constexpr std::string_view checkpoint_format = "filapol checkpoint";

/// Up to format 2, the spool of every checkpoint had the same name. Up to format 3, a walk had
/// fewer control variates. Up to format 5, the state was one array of numbers.
constexpr int checkpoint_version = 6;

Json checkpoint_identity(const AnyReport& outline, std::string_view meshes) {
  Json identity = identity_of(outline);
  // A walk may go on toward other goals, since these do not decide its paths.
  for (const char* goal : {"precision", "max_seconds"}) identity["settings"].erase(goal);
  if (!meshes.empty()) identity["meshes"] = meshes;
  return identity;
}

// An array of numbers is a dataset of the group, and any other field is JSON text.

void write_state(const hdf5::Group& group, const auto& state) {
  write_fields_of(state, [&]<class Field>(std::string_view name, const Field& field) {
    if constexpr (std::is_same_v<Field, std::vector<double>>)
      group.create(std::string(name), {field.size()}).write_rows(0, field);
    else
      group.write_text(std::string(name), to_text(encode(field), -1));
  });
}

void read_state(const hdf5::Group& group, auto& state) {
  const auto read = [&]<class Field>(std::string_view name, Field& field) {
    if constexpr (std::is_same_v<Field, std::vector<double>>)
      field = group.dataset(std::string(name)).read();
    else
      decode(Json::parse(group.read_text(std::string(name))), field);
  };
  state.fields(read);
}

SavedRun read_run(const hdf5::Group& file, const AnyReport& outline, std::string_view meshes,
                  const Checkpoint& kind) {
  if (file.text("format") != checkpoint_format) throw InputError("this is not a checkpoint");
  const double version = file.number("format_version");
  if (version > checkpoint_version) throw InputError("a newer filapol wrote it");
  Json stored = Json::parse(file.read_text("request"));
  stored.emplace("shape", name_of(Shape::dish));  // format 1 knew no other
  const std::string difference = first_difference(stored, checkpoint_identity(outline, meshes));
  if (!difference.empty()) throw InputError("it belongs to another run, " + difference);

  const std::filesystem::path spool = version < 3 ? ".filapol-spool" : file.text("spool");
  SavedRun saved{kind, spool.filename(), std::size_t(file.number("spooled_bytes"))};
  if (version < 6)
    read_old_state(file.dataset("state").read(), outline, saved.state);
  else
    std::visit([&](auto& state) { read_state(file.group("state"), state); }, saved.state);
  return saved;
}

}  // namespace

void write_checkpoint(const std::filesystem::path& path, const AnyReport& outline,
                      std::string_view meshes, const SavedRun& saved) {
  hdf5::Group file = hdf5::create_file(path);
  file.set("format", checkpoint_format);
  file.set("format_version", checkpoint_version);
  file.write_text("request", to_text(checkpoint_identity(outline, meshes)));
  file.set("spool", saved.spool);
  file.set("spooled_bytes", double(saved.spooled_bytes));
  std::visit([&](const auto& state) { write_state(file.create_group("state"), state); },
             saved.state);
  file.close();
}

SavedRun read_checkpoint(const std::filesystem::path& path, const AnyReport& outline,
                         std::string_view meshes, const Checkpoint& kind) {
  try {
    return read_run(hdf5::open_file(path), outline, meshes, kind);
  } catch (const std::exception& error) {
    throw InputError(
        fmt::format("cannot resume from {}: {}. Repeat the command that began it, or "
                    "start again with --force in place of --resume.",
                    printable(path.string()), printable(error.what())));
  }
}

ChosenDefaults chosen_defaults_in(const std::filesystem::path& folder) {
  try {
    const std::filesystem::path checkpoint = folder / checkpoint_file_name;
    const Json identity = exists(checkpoint)
                              ? Json::parse(hdf5::open_file(checkpoint).read_text("request"))
                              : identity_of(open_result(folder, false));
    return decode<ChosenDefaults>(identity.at("settings"));
  } catch (const std::exception&) {
    return {};  // resuming says what is wrong
  }
}

std::string difference_from(const AnyReport& finished, const AnyReport& outline) {
  Json stored = identity_of(finished);
  Json asked = identity_of(outline);
  if (const auto& target = finished->state.target; target && asked.contains("parameters")) {
    const std::string moved(finished->network().key(target->adjusted.name).parameter);
    for (Json* identity : {&stored, &asked}) (*identity)["parameters"].erase(moved);
  }
  return first_difference(stored, asked);
}

}  // namespace filapol
