#include "api/result.h"

#include <fmt/format.h>

#include "api/host.h"
#include "io/input/ranges.h"
#include "io/report/drawing.h"
#include "io/report/figure_json.h"
#include "io/report/page.h"
#include "io/report/present.h"
#include "io/report/save.h"
#include "io/store/pickle.h"
#include "io/store/result_folder.h"
#include "io/store/summary.h"
#include "io/store/tables.h"
#include "studies/context.h"
#include "system/scratch_folder.h"
#include "text/digits.h"
#include "text/strings.h"
#include "text/text_file.h"

namespace filapol {
namespace {

/// Collects the warnings of a study.
struct Listener : Context {
  void warn(const Warning& warning) override { heard.push_back(warning); }
  Warnings heard;
};

/// Solves the cell of a `solve` or an `exact` again. The numbers that a user may have read already
/// stay, even if a later version computes the rest.
AnyReport completed(AnyReport report, Detail detail) {
  Listener context;
  context.keeps_profiles = detail == Detail::profiles;
  const Specification cell(report->resolved_cell());
  const auto take_profiles = [&](Report& fuller) {
    report->profiles = std::move(fuller.profiles);
    report->state.profile_accuracy = fuller.state.profile_accuracy;
    append(context.heard, fuller.warnings);
  };
  if (auto* solved = std::get_if<SolveReport>(&report)) {
    SolveReport again = study(SolveRequest{.cell = cell,
                                           .tolerance = solved->settings.tolerance,
                                           .sensitivity = solved->settings.sensitivity,
                                           .scans = report.scans(),
                                           .stability = solved->settings.stability},
                              context);
    if (auto& stability = solved->state.stability; stability && again.state.stability)
      stability->shape = again.state.stability->shape;
    solved->well_mixed = again.well_mixed;
    solved->well_mixed_profiles = again.well_mixed_profiles;
    take_profiles(again);
  } else {
    ExactReport again = study(ExactRequest{cell, report.scans()}, context);
    take_profiles(again);
  }
  for (const Warning& warning : context.heard) {
    if (std::ranges::count(report->warnings, warning.message, &Warning::message) == 0)
      report->warnings.push_back(warning);
  }
  return report;
}

void write_files(const std::filesystem::path& folder, const FolderFiles& files) {
  for (const auto& [name, bytes] : files)
    write_text(folder / std::filesystem::path(name).filename(), bytes);
}

v3::Result::State::Folder draw_folder(AnyReport report) {
  const ScratchFolder scratch;
  const auto known = std::ssize(report->warnings);
  std::vector<DrawnFigure> figures = save_result(scratch.path(), report);
  std::vector<std::string> names;
  for (const auto& file : std::filesystem::directory_iterator(scratch.path()))
    names.push_back(file.path().filename());
  return {read_files(scratch.path(), names),
          std::move(figures),
          {report->warnings.begin() + known, report->warnings.end()}};
}

DrawnFigure figure_named(const std::string& name, const std::vector<DrawnFigure>& figures) {
  std::vector<std::string_view> names;
  for (const DrawnFigure& figure : figures) {
    if (figure.name == name) return figure;
    names.emplace_back(figure.name);
  }
  throw std::invalid_argument(
      fmt::format("this result has no figure '{}'; {}", excerpt(name), suggestion(name, names)));
}

std::vector<double> places_of(const std::vector<double>& nodes, const Profiles& profiles) {
  return profiles.binned ? centres(nodes) : nodes;
}

/// One layer's density in a compartment, which is 0 if that has no state.
v3::Profile profile_in(Compartment place, const Profiles& profiles, int layer = 0) {
  constexpr std::array units{"1/µm³", "1/µm", "1/µm²"};
  const std::vector<double> nodes =
      place == Compartment::membrane ? membrane_nodes(profiles) : profiles.z;
  const std::vector<double> places = places_of(nodes, profiles);
  Field field = field_of(profiles, place, layer);
  const std::size_t columns =
      place == Compartment::bulk ? places_of(profiles.s, profiles).size() : 1;
  if (field.empty()) field.error = field.density = std::vector(places.size() * columns, 0.0);
  return {places, std::move(field.density), std::move(field.error),
          profiles.binned ? nodes : std::vector<double>(), units.at(std::size_t(place))};
}

v3::Densities densities_of(const Profiles& profiles, std::optional<double> time) {
  v3::Profile bulk = profile_in(Compartment::bulk, profiles);
  return {time,
          profile_in(Compartment::filament, profiles),
          profile_in(Compartment::membrane, profiles),
          places_of(profiles.s, profiles),
          {std::move(bulk.density), std::move(bulk.error)}};
}

std::vector<v3::Result::StateDensity> state_densities_of(const Profiles& profiles,
                                                         const Network& network) {
  std::vector<v3::Result::StateDensity> all;
  for (const Network::State& state : network.states) {
    const int layer = profiles.states.empty() ? 0 : int(all.size()) + 1;
    all.push_back(
        {state.name, std::string(name_of(state.in)), profile_in(state.in, profiles, layer),
         state.in == Compartment::bulk ? places_of(profiles.s, profiles) : std::vector<double>()});
  }
  return all;
}

}  // namespace

v3::Result v3::Result::State::make(AnyReport report, Detail detail) {
  const auto state = std::make_shared<State>();
  state->fullest = state->first = std::make_shared<const AnyReport>(std::move(report));
  state->detail = detail;
  state->is_first_partial = detail < Detail::profiles;
  return Result(state);
}

v3::Result v3::Result::State::make(LoadedResult loaded) {
  Result result = make(std::move(loaded.report));
  result.state().drawn =
      std::make_shared<const Folder>(Folder{std::move(loaded.files), std::move(loaded.figures)});
  return result;
}

std::shared_ptr<const AnyReport> v3::Result::State::report_with(Detail wanted) {
  if (const std::scoped_lock lock(mutex); detail >= wanted) return fullest;
  const Turn turn;
  if (detail >= wanted) return fullest;  // another thread has been quicker
  const Computation computation(turn);
  const auto report = with_standard_errors(
      [&] { return std::make_shared<const AnyReport>(completed(*first, wanted)); });
  const std::scoped_lock lock(mutex);
  detail = wanted;
  return fullest = report;
}

std::shared_ptr<const v3::Result::State::Folder> v3::Result::State::folder() {
  if (const std::scoped_lock lock(mutex); drawn) return drawn;
  const FileTurn turn;
  if (drawn) return drawn;
  const auto made = std::make_shared<const Folder>(draw_folder(*report_with(Detail::profiles)));
  const std::scoped_lock lock(mutex);
  return drawn = made;
}

std::string v3::Result::command() const { return std::string(state_->first->command()); }
std::string v3::Result::title() const { return state_->first->common().title; }

std::string v3::Result::failure() const {
  return state_->not_saved.empty() ? state_->first->failure() : state_->not_saved;
}

std::vector<v3::Warning> v3::Result::warnings() const {
  const std::scoped_lock lock(state_->mutex);
  std::vector<Warning> all;
  for (const Warnings& some :
       {state_->fullest->common().warnings, state_->drawn ? state_->drawn->warnings : Warnings{},
        state_->of_folder}) {
    for (const auto& [code, message] : some) all.push_back({code, message});
  }
  return all;
}

std::map<std::string, double> v3::Result::parameters() const {
  const Named<double>& values = state_->first->common().cell.parameters;
  return {values.begin(), values.end()};
}

std::vector<v3::Observable> v3::Result::observables() const {
  std::vector<Observable> all;
  for (const auto& [name, found] : state_->first->common().state.all_observables())
    all.push_back({name, found.value, found.error, found.unit});
  return all;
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
  std::map<std::string, Profile> all;
  for (const auto& [name, scan] : state_->first->common().state.scans)
    all[name] = {scan.position, scan.value, scan.error, {}, unit_symbols(scan.unit)};
  return all;
}

std::string v3::Result::json() const {
  std::string text;
  stream_json(*state_->report_with(Detail::summary),
              [&](std::string_view piece) { text += piece; });
  return text;
}

std::string v3::Result::text() const {
  return render_text(present(*state_->report_with(Detail::summary)));
}

std::optional<v3::Densities> v3::Result::densities() const {
  const auto report = state_->report_with(Detail::profiles);
  const std::optional<Profiles>& profiles = report->common().profiles;
  if (!profiles) return std::nullopt;
  const auto* evolution = report->as<EvolveReport>();
  return densities_of(
      *profiles, evolution != nullptr ? std::optional(evolution->settings.until) : std::nullopt);
}

std::vector<v3::Densities> v3::Result::frames() const {
  std::vector<Densities> all;
  const auto add = [&](const PointReport& frame) {
    if (frame.profiles) all.push_back(densities_of(*frame.profiles, frame.time));
  };
  state_->first->common().points.for_each(add, true);
  return all;
}

std::vector<v3::Result::StateDensity> v3::Result::states() const {
  const auto report = state_->report_with(Detail::profiles);
  const std::optional<Profiles>& profiles = report->common().profiles;
  if (!profiles) return {};
  return state_densities_of(*profiles, report->common().network());
}

std::vector<std::vector<v3::Result::StateDensity>> v3::Result::states_of_frames() const {
  const Report& report = state_->first->common();
  std::vector<std::vector<StateDensity>> all;
  const auto add = [&](const PointReport& frame) {
    if (frame.profiles) all.push_back(state_densities_of(*frame.profiles, report.network()));
  };
  report.points.for_each(add, true);
  return all;
}

std::vector<v3::Result::Cycle> v3::Result::cycles() const {
  std::vector<Cycle> all;
  if (const auto& cycles = state_->first->common().cell.cycles) {
    for (const CycleReport& cycle : *cycles)
      all.push_back({cycle.reactions, cycle.directions, cycle.affinity, cycle.drive});
  }
  return all;
}

std::vector<std::string> v3::Result::table_names() const {
  std::vector<std::string> names;
  for (const ReportTable& table : tables_of(*state_->first)) names.push_back(table.name);
  if (!state_->is_first_partial) return names;
  const Network& network = state_->first->common().network();
  for (const Compartment place :
       {Compartment::membrane, Compartment::filament, Compartment::bulk}) {
    if (network.has(place) && (place != Compartment::bulk || network.is_declared))
      names.emplace_back(name_of(place));
  }
  return names;
}

v3::Table v3::Result::table(const std::string& name) const {
  const auto report = state_->report_with(
      is_listed(name, "membrane filament bulk") ? Detail::profiles : Detail::observables);
  for (const ReportTable& known : tables_of(*report)) {
    if (known.name != name) continue;
    Table table;
    for (auto& [heading, numbers, texts, unit] : to_table(known.make()).columns)
      table.columns.push_back({heading, std::move(numbers), std::move(texts), unit});
    return table;
  }
  throw std::invalid_argument(fmt::format("this result has no table '{}'. It has {}.",
                                          excerpt(name), in_words(table_names())));
}

std::vector<v3::Figure> v3::Result::figures() const {
  std::vector<Figure> all;
  for (const DrawnFigure& figure : state_->folder()->figures)
    all.push_back({figure.name, figure.title, figure.caption, inline_svg(figure)});
  return all;
}

std::string v3::Result::picture(const std::string& figure, const std::string& format) const {
  return with_standard_errors([&] {
    const std::vector<PictureFormat> formats = read_picture_formats({format}, "the format");
    if (formats.size() != 1) throw InputError("a picture has one format. Give svg, pdf or png.");
    const DrawnFigure found = figure_named(figure, state_->folder()->figures);
    if (formats[0] == PictureFormat::svg) return found.svg;
    const FileTurn turn;
    const Picture drawn =
        draw_pictures({static_cast<const filapol::Figure*>(&found), 1}, formats[0]).at(0);
    if (drawn.bytes.empty()) throw std::runtime_error(drawn.problem);
    return drawn.bytes;
  });
}

std::string v3::Result::figure_json(const std::string& figure) const {
  return filapol::figure_json(figure_named(figure, state_->folder()->figures));
}

std::string v3::Result::html() const {
  const auto folder = state_->folder();
  Document document = present(*state_->report_with(Detail::profiles));
  for (const filapol::Warning& warning : folder->warnings)
    document.warnings.push_back(warning.message);
  return html_fragment(document, folder->figures);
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

std::string v3::Result::to_bytes() const {
  return pickle(
      state_->is_first_partial
          ? PickledResult{state_->not_saved, *state_->first, state_->first->common().files}
          : PickledResult{state_->not_saved, {}, state_->folder()->files});
}

v3::Result v3::Result::from_bytes(const std::string& bytes) {
  return with_standard_errors([&] {
    PickledResult pickled = unpickle_result(bytes);
    if (pickled.report) {
      (*pickled.report)->files = std::move(pickled.files);  // the copies of its input
      return State::make(std::move(*pickled.report), Detail::observables);
    }
    const FileTurn turn;
    const ScratchFolder scratch;
    write_files(scratch.path(), pickled.files);
    LoadedResult loaded = load_result(scratch.path());
    loaded.files = std::move(pickled.files);
    Result result = State::make(std::move(loaded));
    result.state().not_saved = pickled.not_saved;
    return result;
  });
}

v3::Result v3::open(const std::string& path) {
  return with_standard_errors([&] {
    const FileTurn turn;
    LoadedResult loaded = load_result(path);
    present_stored(loaded.report, path);  // so that damage shows now
    return Result::State::make(std::move(loaded));
  });
}

}  // namespace filapol
