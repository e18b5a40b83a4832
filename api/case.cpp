#include "api/case.h"

#include <fmt/format.h>

#include "api/host.h"
#include "api/spelling.h"
#include "io/input/case_text.h"
#include "io/input/settings.h"
#include "io/store/remarks.h"

namespace filapol {
namespace {

constexpr int bytes_format = 1;

bool clashes(const Setting& earlier, const Setting& later) {
  try {
    Specification().override_with(std::array{earlier, later});
    return earlier.key == later.key;
  } catch (const InputError&) {
    return true;
  }
}

Case load_in_turn(const v3::Case::State& state) {
  return with_standard_errors([&] { return state.load(Turn().quantities()); });
}

}  // namespace

v3::Case::State v3::Case::State::with(const std::vector<std::string>& more,
                                      QuantityReader& quantities) const {
  State changed = *this;
  const std::vector<Setting> later = read_assignments(more, quantities);
  Specification().override_with(later);  // which refuses those that clash among themselves
  std::erase_if(changed.assignments, [&](const std::string& assignment) {
    const Setting earlier = read_assignments({&assignment, 1}, quantities).front();
    return std::ranges::any_of(later, [&](const Setting& next) { return clashes(earlier, next); });
  });
  changed.assignments.insert(changed.assignments.end(), more.begin(), more.end());
  return changed;
}

Case v3::Case::State::load(QuantityReader& quantities) const {
  filapol::Case problem = completed(as_read, read_assignments(assignments, quantities));
  if (std::error_code gone; problem.fit_file && folder != std::filesystem::current_path(gone))
    problem.fit_file->path = folder / problem.fit_file->path;
  return problem;
}

Json v3::Case::State::encode() const {
  Json stored{
      {"argument", argument},      {"name", as_read.name},
      {"title", as_read.title},    {"text", format_case(as_read.title, as_read.specification)},
      {"folder", folder.string()}, {"assignments", assignments}};
  add_warnings(stored, as_read.warnings);
  if (const auto& file = as_read.fit_file)
    stored["fit_file"] = {{"path", file->path.string()}, {"text", file->text}};
  return stored;
}

v3::Case::State v3::Case::State::decode(const Json& stored, QuantityReader& quantities) {
  const auto text = [&](const char* key) { return stored.at(key).get<std::string>(); };
  State state{text("argument"),
              {.name = text("name"), .title = text("title"), .warnings = warnings_in(stored)},
              text("folder"),
              stored.at("assignments").get<std::vector<std::string>>()};
  state.as_read.parameters_origin = state.argument;
  state.as_read.specification.override_with(
      parse_case(text("text"), state.argument, quantities).settings);
  if (const Json file = stored.value("fit_file", Json()); !file.is_null())
    state.as_read.fit_file = {file.at("path").get<std::string>(), file.at("text")};
  return state;
}

std::string to_stored_bytes(std::string_view kind, Json content) {
  content.update({{"filapol", kind}, {"format", bytes_format}});
  std::string bytes;
  Json::to_cbor(content, bytes);
  return bytes;
}

Json from_stored_bytes(std::string_view kind, const std::string& bytes) {
  Json content = Json::from_cbor(bytes, /*strict=*/true, /*allow_exceptions=*/false);
  if (!content.is_object() || content.value("filapol", Json()) != kind)
    throw InputError(fmt::format("these bytes are not a whole filapol {}.", kind));
  if (content.value("format", Json()) != bytes_format)
    throw InputError(fmt::format("this {} comes from a newer filapol. Read it with that.", kind));
  return content;
}

v3::Case::Case(const std::string& name, const Options& keys)
    : state_(with_standard_errors([&] {
        const Turn turn;
        State plain{spell_path(name), read_case(name, turn.quantities())};
        if (plain.as_read.fit_file) plain.folder = std::filesystem::current_path();
        return std::make_shared<const State>(plain.with(spell_keys(keys), turn.quantities()));
      })) {}

v3::Case v3::Case::with(const Options& keys) const {
  return with_standard_errors([&] {
    return Case(std::make_shared<const State>(state_->with(spell_keys(keys), Turn().quantities())));
  });
}

std::string v3::Case::title() const { return state_->as_read.title; }

std::string v3::Case::shape() const {
  return std::string(name_of(load_in_turn(*state_).specification.shape()));
}

std::map<std::string, double> v3::Case::parameters() const {
  const Specification specification = load_in_turn(*state_).specification;
  const Parameters p = with_standard_errors([&] { return specification.resolve(); });
  std::map<std::string, double> values;
  for (const ParameterInfo& info : parameters_in_use(p)) values.emplace(info.name, p.*info.member);
  return values;
}

std::string v3::Case::text() const {
  return format_case(title(), load_in_turn(*state_).specification);
}

std::string v3::Case::to_bytes() const { return to_stored_bytes("case", state_->encode()); }

v3::Case v3::Case::from_bytes(const std::string& bytes) {
  return with_standard_errors([&] {
    const Json stored = from_stored_bytes("case", bytes);
    return Case(std::make_shared<const State>(State::decode(stored, Turn().quantities())));
  });
}

}  // namespace filapol
