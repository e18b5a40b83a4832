// The commands of v3.
#include <fmt/format.h>

#include "api/case.h"
#include "api/host.h"
#include "api/result.h"
#include "frontend/compared_results.h"
#include "frontend/fitted_case.h"
#include "frontend/front_end.h"
#include "frontend/pace.h"
#include "io/input/fit_file.h"
#include "io/input/settings.h"
#include "solver/runtime/cancellation.h"
#include "studies/checkpoint.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// The library's side of a command. It keeps the result in memory, and in a folder if one is named.
class LibraryFrontEnd : public FrontEnd {
 public:
  LibraryFrontEnd(const Command& command, std::string command_line, const Turn& turn,
                  const v3::Watch& watch)
      : FrontEnd(command, std::move(command_line), /*spools_without_folder=*/false),
        turn_(turn),
        watch_(watch) {
    worker_command = filapol::worker_command();
  }

  /// Passes on whatever the watch throws.
  v3::Result carry_out(const Warnings& about_input, Detail detail) {
    keeps_profiles = detail == Detail::profiles;
    std::optional<AnyReport> report;
    try {
      const CancellationCheck check([this] { call_watch(); });
      report = run(about_input);
    } catch (const Cancelled&) {
      if (!thrown_) throw;
    }
    if (thrown_) std::rethrow_exception(thrown_);
    if (report) return result_of(std::move(*report), detail);
    const Warnings of_folder = add_wanted_pictures();
    v3::Result finished = v3::Result::State::make(load_result(path()));
    finished.state().of_folder = of_folder;
    return finished;
  }

  void note(std::string_view line) override { latest_line_ = line; }
  void progress(double fraction, std::optional<double> left, std::string_view detail) override {
    pace_.update(fraction, left);
    latest_line_ = detail;
  }
  void pause(const SaveState& state) override {
    offer_checkpoint(state);
    CancellationCheck::poll();
  }
  PointList take_points() override {
    const PointList points = FrontEnd::take_points();
    return options().no_files ? points
                              : PointList(points.to_vector());  // a result holds no open file
  }

 private:
  void call_watch() {
    try {
      const ThreadLocale hosts(turn_.hosts_locale());
      if (watch_ && !thrown_)
        watch_({pace_.seconds(), pace_.fraction(), pace_.seconds_left(), pace_.bar(latest_line_)});
    } catch (...) {
      thrown_ = std::current_exception();
    }
    if (thrown_) throw Cancelled();
  }

  v3::Result result_of(AnyReport report, Detail detail) {
    Warnings of_folder;
    std::string not_saved;
    try {
      of_folder = save(report);
    } catch (const std::runtime_error& error) {
      not_saved = error.what();
    }
    v3::Result result = v3::Result::State::make(std::move(report), detail);
    result.state().not_saved = not_saved;
    result.state().of_folder = of_folder;
    return result;
  }

  const Turn& turn_;
  const v3::Watch& watch_;
  Pace pace_;
  std::string latest_line_;
  std::exception_ptr thrown_;
};

[[noreturn]] void refuse_option(const Command& command, const std::string& name,
                                const Network& network) {
  if (is_listed(name, "help version json quiet no_files set catalyst"))
    throw InputError(fmt::format("only the program has the option {}. Leave it out.", name));
  std::vector<std::string> owners;
  for (const std::string_view other : Command::names())
    if (Command(other).find_option(name) != nullptr) owners.emplace_back(other);
  if (!owners.empty())
    throw InputError(fmt::format("{} has no option {}, which belongs to {}.", command.name, name,
                                 in_words(owners)));
  std::vector<std::string_view> names;
  for (const Option& option : command.options()) names.emplace_back(option.name);
  for (const Key& key : network.keys) names.push_back(key.name);
  throw InputError(fmt::format("'{}' is neither a key nor an option of {}; {}", excerpt(name),
                               command.name, suggestion(name, names)));
}

/// One call of a command, from its options to its result.
class Call {
 public:
  Call(std::string_view name, const v3::Options& given, const Network& network = *Network::paper())
      : command(name), words_{std::string(name)} {
    for (Argument& argument : arguments_of(given)) {
      const std::size_t dot = std::min(argument.name.find('.'), argument.name.size());
      const std::string keyword = replace_all(argument.name.substr(0, dot), "-", "_");
      // An option wins over a key of the same name, as the `step` of simulate does.
      if (command.find_option(keyword) != nullptr)
        options_.push_back({keyword + argument.name.substr(dot), std::move(argument.value)});
      else if (find_key(network, argument.name) == nullptr && !is_shape_key(argument.name))
        refuse_option(command, keyword, network);
      else if (command.takes_case())
        changes_.push_back(std::move(argument));
      else
        throw InputError(fmt::format("{} solves no case of yours, so leave out {}.", name,
                                     excerpt(argument.name)));
    }
  }

  /// The case, with the keys that were given as options. `argument` is its name in the recorded
  /// command line. Without one, the result keeps a copy of the case.
  [[nodiscard]] Case load(const v3::Case& cell, const std::string& argument) {
    const v3::Case::State changed = cell.state().with(changes_, input.quantities);
    words_.push_back(argument.empty() ? case_file_name : argument);
    if (argument.empty())
      command.input_copies[case_file_name] =
          format_case(cell.title(), changed.as_read.specification);
    for (const std::string& assignment : changed.assignments())
      append(words_, {"--set", assignment});
    return changed.load(input.quantities);
  }

  /// A fit in memory has no path, so the recorded command line calls it "fit".
  void load(const std::shared_ptr<const AnyReport>& fit) {
    words_.emplace_back("fit");
    for (const Argument& change : changes_) append(words_, {"--set", as_assignment(change)});
    set_fit(command, fit, changes_, input);
  }

  v3::Result run(const v3::Watch& watch, const std::vector<NamedResult>& results = {},
                 const std::vector<std::string>& paths = {}) {
    if (command.name == CompareReport::command)
      set_results(command, results, options_, input);
    else
      command.set_options(options_, input);
    FolderOptions& folder = command.folder;
    folder.no_files = !folder.output;
    // Another thread may change the working folder meanwhile.
    if (folder.output) folder.output = std::filesystem::absolute(*folder.output).string();

    for (const std::string& path : paths) words_.push_back(path_as_argument(path));
    append(words_, command.as_words(options_));
    std::string line = "filapol";
    for (const std::string& word : words_) line += " " + shell_word(word);

    const Detail detail = choose_detail();
    const Computation computation(turn);
    return LibraryFrontEnd(command, line, turn, watch).carry_out(input.warnings, detail);
  }

  const FileTurn turn;
  Input input{turn.quantities()};
  Command command;

 private:
  /// A plain solve or exact computes only its observables now, and is solved again if more is asked
  /// for.
  Detail choose_detail() {
    auto* solve = std::get_if<SolveRequest>(&command.request);
    const bool is_cheap =
        solve != nullptr ? !solve->mesh && !solve->target : command.name == ExactReport::command;
    if (command.folder.output || !is_cheap) return Detail::profiles;
    if (solve != nullptr) solve->with_limit = false;
    return Detail::observables;
  }

  std::vector<Argument> options_, changes_;
  std::vector<std::string> words_;
};

v3::Result run_on_case(std::string_view name, const v3::Case& cell, const v3::Options& options,
                       const v3::Watch& watch) {
  return with_standard_errors([&] {
    Call call(name, options, cell.state().network());
    call.command.set_case(call.load(cell, cell.state().argument), call.input);
    return call.run(watch);
  });
}

}  // namespace

v3::Result v3::solve(const Case& cell, const Options& options, const Watch& watch) {
  return run_on_case("solve", cell, options, watch);
}
v3::Result v3::exact(const Case& cell, const Options& options, const Watch& watch) {
  return run_on_case("exact", cell, options, watch);
}
v3::Result v3::simulate(const Case& cell, const Options& options, const Watch& watch) {
  return run_on_case("simulate", cell, options, watch);
}
v3::Result v3::evolve(const Case& cell, const Options& options, const Watch& watch) {
  return run_on_case("evolve", cell, options, watch);
}
v3::Result v3::sweep(const Case& cell, const Options& options, const Watch& watch) {
  return run_on_case("sweep", cell, options, watch);
}
v3::Result v3::branch(const Case& cell, const Options& options, const Watch& watch) {
  return run_on_case("branch", cell, options, watch);
}
v3::Result v3::optimize(const Case& cell, const Options& options, const Watch& watch) {
  return run_on_case("optimize", cell, options, watch);
}
v3::Result v3::uncertainty(const Case& cell, const Options& options, const Watch& watch) {
  return run_on_case("uncertainty", cell, options, watch);
}
v3::Result v3::converge(const Case& cell, const Options& options, const Watch& watch) {
  return run_on_case("converge", cell, options, watch);
}
v3::Result v3::fit(const Case& cell, const Options& options, const Watch& watch) {
  return run_on_case("fit", cell, options, watch);
}

v3::Result v3::uncertainty_of_fit(const Result& fit, const Options& options, const Watch& watch) {
  return with_standard_errors([&] {
    const auto report = fit.state().report_with(Detail::observables);
    Call call("uncertainty", options, report->common().network());
    call.load(report);
    return call.run(watch);
  });
}

v3::Result v3::fit(const Case& cell, const Options& free, const std::vector<Data>& data,
                   const Options& options, const Watch& watch) {
  return with_standard_errors([&] {
    if (cell.state().as_read.fit_file) {
      throw InputError(
          fmt::format("{} has a [fit] and data of its own. Fit it as it is, or give yours with a "
                      "case that has none, such as its base.",
                      excerpt(cell.state().argument)));
    }
    std::vector<DataArgument> sets;
    sets.reserve(data.size());
    for (const auto& [table, keys] : data) sets.push_back({value_of(table), arguments_of(keys)});
    Options tables, others;
    for (const Option& option : options) {
      const bool is_of_table =
          option.name.starts_with("assumed.") || option.name.starts_with("conditions.");
      (is_of_table ? tables : others).push_back(option);
    }
    Call call("fit", others, cell.state().network());
    const filapol::Case base = call.load(cell, "fit.toml");  // which the result's folder holds
    Input& input = call.input;
    call.command.set_case(base, input,
                          read_fit(base, arguments_of(free), arguments_of(tables), sets,
                                   input.quantities, input.warnings));
    return call.run(watch);
  });
}

v3::Result v3::validate(const Options& options, const Watch& watch) {
  return with_standard_errors([&] { return Call("validate", options).run(watch); });
}

v3::Result v3::compare_folders(const std::vector<std::string>& folders, const Options& options) {
  return with_standard_errors([&] {
    Call call("compare", options);
    std::vector<NamedResult> results = open_to_compare(folders);
    for (NamedResult& result : results) {
      AnyReport in_memory = *result.report;
      in_memory->points = PointList(in_memory->points.to_vector());
      result.report = std::make_shared<const AnyReport>(std::move(in_memory));
    }
    return call.run({}, results, folders);
  });
}

v3::Result v3::compare(const std::vector<std::pair<std::string, Result>>& results,
                       const Options& options) {
  return with_standard_errors([&] {
    std::vector<NamedResult> named;
    std::vector<std::string> names;
    for (const auto& [name, result] : results) {
      names.push_back(printable(name));
      named.push_back({names.back(), result.state().report_with(Detail::profiles)});
    }
    return Call("compare", options).run({}, named, names);
  });
}

std::string v3::version() { return std::string(program_version()); }

}  // namespace filapol
