// The commands of v3.
#include <list>

#include <fmt/format.h>

#include "api/result.h"
#include "api/spelling.h"
#include "io/base/text.h"
#include "io/store/result_file.h"
#include "system/scratch_folder.h"

namespace filapol {
namespace {

/// Lets a command that reads stored results read those in memory.
class StoredForNow {
 public:
  std::string path_of(const v3::Result& result) {
    const std::filesystem::path& folder = folders_.emplace_back().path();
    write_files(folder, {*result.state().folder()->files.find(result_file_name)});
    return folder;
  }

 private:
  std::list<ScratchFolder> folders_;
};

/// Whether the observables are so cheap that it pays to compute them again with the rest, if that
/// is ever wanted.
bool can_put_off_profiles(const Request& request) {
  if (request.common.folder.output) return false;
  const auto* solve = std::get_if<SolveOptions>(&request.command);
  return solve != nullptr ? !solve->mesh && !solve->target.target
                          : std::holds_alternative<ExactOptions>(request.command);
}

v3::Result run_on_case(const char* command, const v3::Case& cell, const v3::Options& options,
                       const v3::Watch& watch) {
  return with_standard_errors([&] {
    const Call call;
    QuantityReader& quantities = call.turn().quantities();
    const Spelling spelling = spell(command, options, call.turn().parser());
    Order order{command, cell.state().with(spelling.assignments, quantities), spelling.words};
    Request request = call.parse(order);
    const Case problem = order.cell.load(quantities);
    StoredForNow stored;
    if (spelling.points) std::get<SweepOptions>(request.command).points_text = spelling.points;
    if (spelling.initial) {
      auto& evolve = std::get<EvolveOptions>(request.command);
      evolve.initial = stored.path_of(*spelling.initial);
      evolve.initial_copy = initial_file_name;
    }
    if (!can_put_off_profiles(request))
      return v3::Result::State::make(call.run(request, problem, watch));
    return v3::Result::State::make(call.run(request, problem, watch, Depth::observables),
                                   std::move(order));
  });
}

Request request_without_case(const Call& call, const char* command,
                             const std::vector<std::string>& paths, const v3::Options& options) {
  const Spelling spelling = spell(command, options, call.turn().parser());
  if (!spelling.assignments.empty()) {
    throw InputError(fmt::format("{} solves no case of yours, so leave out {}.", command,
                                 excerpt(spelling.assignments.front())));
  }
  std::vector<std::string> words{command};
  std::ranges::transform(paths, std::back_inserter(words), spell_path);
  words.insert(words.end(), spelling.words.begin(), spelling.words.end());
  return parse_command_line(words);
}

void require_several(std::size_t results) {
  if (results < 2) throw InputError("compare needs two or more results.");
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

v3::Result v3::fit(const Case& cell, const Options& free, const std::vector<Data>& data,
                   const Options& options, const Watch& watch) {
  return with_standard_errors([&] {
    if (cell.state().as_read.fit_file) {
      throw InputError(
          fmt::format("{} has free keys and data of its own. Fit it as it is, or give yours with a "
                      "case that has none, such as its base.",
                      excerpt(cell.state().argument)));
    }
    const auto with_data = std::make_shared<Case::State>(cell.state());
    with_data->argument = "fit.toml";  // which the result's folder holds
    with_data->as_read.fit_file = spell_fit(free, data);
    with_data->folder = std::filesystem::current_path();
    return fit(Case(with_data), options, watch);
  });
}

v3::Result v3::validate(const Options& options, const Watch& watch) {
  return with_standard_errors([&] {
    const Call call;
    return Result::State::make(
        call.run(request_without_case(call, "validate", {}, options), {}, watch));
  });
}

v3::Result v3::compare_folders(const std::vector<std::string>& folders, const Options& options) {
  return with_standard_errors([&] {
    require_several(folders.size());
    const Call call;
    return Result::State::make(
        call.run(request_without_case(call, "compare", folders, options), {}, {}));
  });
}

v3::Result v3::compare(const std::vector<std::pair<std::string, Result>>& results,
                       const Options& options) {
  return with_standard_errors([&] {
    require_several(results.size());
    const Call call;
    StoredForNow stored;
    std::vector<std::string> names, paths;
    for (const auto& [name, result] : results) {
      if (name.empty() || std::ranges::count(names, printable(name)) > 0)
        throw InputError(
            fmt::format("the name '{}' does not tell the results apart. Give each one "
                        "of its own.",
                        excerpt(name)));
      names.push_back(printable(name));
      paths.push_back(stored.path_of(result));
    }
    Request request = request_without_case(call, "compare", names, options);
    auto& compared = std::get<CompareOptions>(request.command);
    compared.results = paths;
    compared.names = names;
    return Result::State::make(call.run(request, {}, {}));
  });
}

std::string v3::version() { return std::string(program_version()); }

}  // namespace filapol
