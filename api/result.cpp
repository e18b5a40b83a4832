#include "api/result.h"

#include <fmt/format.h>

#include "api/tables.h"
#include "io/base/text.h"
#include "io/report/page.h"
#include "io/report/present.h"
#include "io/store/remarks.h"
#include "io/store/result_folder.h"
#include "system/scratch_folder.h"

namespace filapol {
namespace {

/// The numbers that a user may have read already stay, even if a later version computes the rest.
std::shared_ptr<const Contents> complete(const Call& call, const Order& order, const Json& first,
                                         Depth depth) {
  const Case problem = order.cell.load(call.turn().quantities());
  Contents contents = call.run(call.parse(order), problem, {}, depth).contents;
  for (const auto& [key, value] : first.items())
    if (!is_listed(key, "warnings well_mixed profile_accuracy")) contents.summary[key] = value;
  return std::make_shared<const Contents>(std::move(contents));
}

std::vector<double> places_of(const std::vector<double>& nodes, bool binned) {
  if (!binned) return nodes;
  std::vector<double> centres(nodes.size() - 1);
  for (std::size_t n = 0; n < centres.size(); ++n) centres[n] = (nodes[n] + nodes[n + 1]) / 2;
  return centres;
}

v3::Densities densities_of(const Profiles& profiles, std::optional<double> time) {
  const auto line = [&](const std::vector<double>& nodes, const Field& field, const char* unit) {
    return v3::Profile{places_of(nodes, profiles.binned), field.density, field.error,
                       profiles.binned ? nodes : std::vector<double>(), unit};
  };
  return {time,
          line(profiles.z, profiles.filament, "1/µm"),
          line(membrane_nodes(profiles), whole_membrane(profiles), "1/µm²"),
          places_of(profiles.s, profiles.binned),
          {profiles.bulk.density, profiles.bulk.error}};
}

Document document_of(const Contents& contents, const Warnings& more = {}) {
  Json summary = abridged(contents.summary, contents.records.listing());
  add_warnings(summary, more);
  return present(summary);
}

std::vector<DrawnFigure> figures_in(const FolderFiles& files) {
  return figures_on(files.contains("report.html") ? std::string_view(files.at("report.html")) : "");
}

}  // namespace

v3::Result v3::Result::State::make(RunOutcome outcome, std::optional<Order> order) {
  const auto state = std::make_shared<State>();
  state->first = std::make_shared<const Contents>(std::move(outcome.contents));
  state->not_saved = std::move(outcome.not_saved);
  state->of_folder = std::move(outcome.of_folder);
  state->order = std::move(order);
  state->depth = state->order ? Depth::observables : Depth::figures;
  state->fullest = state->first;
  state->drawn = state->first->folder;
  return Result(state);
}

std::shared_ptr<const Contents> v3::Result::State::at(Depth wanted) {
  if (const std::scoped_lock lock(mutex); depth >= wanted) return fullest;
  const Call call;
  if (depth >= wanted) return fullest;  // another thread has been quicker
  const auto contents =
      with_standard_errors([&] { return complete(call, order.value(), first->summary, wanted); });
  const std::scoped_lock lock(mutex);
  depth = wanted;
  return fullest = contents;
}

std::shared_ptr<const DrawnFolder> v3::Result::State::folder() {
  if (const std::scoped_lock lock(mutex); drawn) return drawn;
  const Call call;
  if (drawn) return drawn;
  const auto made = std::make_shared<const DrawnFolder>(at(Depth::figures)->draw());
  const std::scoped_lock lock(mutex);
  return drawn = made;
}

std::string v3::Result::command() const { return state_->first->summary.at("command"); }

std::string v3::Result::title() const { return state_->first->summary.at("title"); }

std::string v3::Result::failure() const {
  return state_->not_saved.empty() ? failure_in(state_->first->summary) : state_->not_saved;
}

std::vector<v3::Warning> v3::Result::warnings() const {
  const std::scoped_lock lock(state_->mutex);
  std::vector<Warning> all;
  for (const Warnings& some :
       {warnings_in(state_->fullest->summary), state_->drawn ? state_->drawn->warnings : Warnings{},
        state_->of_folder}) {
    for (const auto& [code, message] : some) all.push_back({code, message});
  }
  return all;
}

std::map<std::string, double> v3::Result::parameters() const {
  const Json stored = state_->first->summary.value("parameters", Json::object());
  std::map<std::string, double> values;
  for (const auto& [name, value] : stored.items()) values[name] = decode_number(value);
  return values;
}

std::vector<v3::Observable> v3::Result::observables() const {
  return observables_in(state_->first->summary);
}

v3::Observable v3::Result::observable(const std::string& name) const {
  const std::vector<Observable> all = observables();
  std::vector<std::string_view> names;
  for (const Observable& one : all) {
    if (one.name == name) return one;
    names.emplace_back(one.name);
  }
  throw std::invalid_argument(
      fmt::format("this result has no observable '{}'; {}", excerpt(name),
                  all.empty() ? "its numbers are in its table." : suggestion(name, names)));
}

std::map<std::string, v3::Profile> v3::Result::scans() const {
  const auto numbers = [](const Json& list) {
    std::vector<double> values(list.size());
    std::ranges::transform(list, values.begin(), decode_number);
    return values;
  };
  const Json stored = state_->first->summary.value("scans", Json::object());
  std::map<std::string, Profile> all;
  for (const auto& [name, scan] : stored.items()) {
    all[name] = {numbers(scan.at("position")),
                 numbers(scan.at("value")),
                 numbers(scan.at("error")),
                 {},
                 unit_symbols(scan.at("unit").get<std::string>())};
  }
  return all;
}

std::string v3::Result::json() const {
  const auto contents = state_->at(Depth::summary);
  std::string text;
  stream_json(contents->summary, contents->records.listing(),
              [&](std::string_view piece) { text += piece; });
  return text;
}

std::string v3::Result::text() const {
  return render_text(document_of(*state_->at(Depth::summary)));
}

std::optional<v3::Densities> v3::Result::densities() const {
  const auto contents = state_->at(Depth::profiles);
  if (!contents->profiles) return std::nullopt;
  const auto& film = contents->film;
  return densities_of(*contents->profiles,
                      film.empty() ? std::nullopt : std::optional(film.back().first));
}

std::vector<v3::Densities> v3::Result::frames() const {
  std::vector<Densities> all;
  for (const auto& [time, profiles] : state_->first->film)
    all.push_back(densities_of(profiles, time));
  return all;
}

std::vector<std::string> v3::Result::table_names() const {
  std::vector<std::string> names;
  for (const auto& [name, make] : tables_of(*state_->first)) names.push_back(name);
  if (state_->order) names.insert(names.end(), {"membrane", "filament"});
  return names;
}

v3::Table v3::Result::table(const std::string& name) const {
  const auto contents =
      state_->at(is_listed(name, "membrane filament") ? Depth::profiles : Depth::observables);
  for (const auto& [known, make] : tables_of(*contents))
    if (known == name) return make();
  throw std::invalid_argument(fmt::format("this result has no table '{}'. It has {}.",
                                          excerpt(name), in_words(table_names())));
}

std::vector<v3::Figure> v3::Result::figures() const {
  std::vector<Figure> all;
  for (const auto& [name, title, caption, svg] : figures_in(state_->folder()->files))
    all.push_back({name, title, caption, svg});
  return all;
}

std::string v3::Result::html() const {
  const auto& [files, warnings] = *state_->folder();
  return html_fragment(document_of(*state_->at(Depth::figures), warnings), figures_in(files));
}

std::vector<std::string> v3::Result::save(const std::string& folder, bool force) const {
  return with_standard_errors([&] {
    ResultFolder place(folder, force ? IfOccupied::take_over : IfOccupied::refuse);
    const FolderFiles& files = state_->folder()->files;
    try {
      write_files(place.staging(), files);
      return place.commit();
    } catch (const std::system_error& error) {
      throw std::runtime_error(not_saved(folder, error));
    }
  });
}

// A result with deferred profiles stores its summary and its order. Any other stores its folder.
std::string v3::Result::to_bytes() const {
  Json stored{{"not_saved", state_->not_saved}};
  if (const auto& order = state_->order) {
    stored.update({{"summary", state_->first->summary},
                   {"case", order->cell.encode()},
                   {"words", order->words}});
  } else {
    for (const auto& [name, bytes] : state_->folder()->files)
      stored["files"][name] = Json::binary({bytes.begin(), bytes.end()});
  }
  return to_stored_bytes("result", std::move(stored));
}

v3::Result v3::Result::from_bytes(const std::string& bytes) {
  return with_standard_errors([&] {
    const Json stored = from_stored_bytes("result", bytes);
    const Call call;
    if (stored.contains("summary")) {
      return State::make({{stored["summary"]}},
                         Order{stored["summary"].at("command"),
                               Case::State::decode(stored.at("case"), call.turn().quantities()),
                               stored.at("words").get<std::vector<std::string>>()});
    }
    FolderFiles files;
    for (const auto& [name, file] : stored.at("files").items())
      files[name].assign(file.get_binary().begin(), file.get_binary().end());
    const ScratchFolder scratch;
    write_files(scratch.path(), files);
    Contents contents = Contents::of_folder(scratch.path());
    contents.folder = std::make_shared<const DrawnFolder>(DrawnFolder{std::move(files)});
    return State::make({std::move(contents), stored.at("not_saved")});
  });
}

v3::Result v3::open(const std::string& path) {
  return with_standard_errors([&] {
    const Call call;
    return Result::State::make({Contents::of_folder(path)});
  });
}

}  // namespace filapol
