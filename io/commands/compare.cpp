#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/text.h"
#include "io/base/text_file.h"
#include "io/commands/commands.h"
#include "io/commands/sweep_records.h"
#include "io/report/galleries.h"
#include "io/store/comparison.h"
#include "model/digest.h"
#include "model/errors.h"
#include "model/stopwatch.h"

namespace filapol {
namespace {

/// The last so many parts of the path of its folder, or of its file if that has a name of its own.
std::string name_of_result(const std::string& argument, std::size_t parts) {
  std::filesystem::path path = std::filesystem::absolute(argument).lexically_normal();
  if (!path.has_filename() || path.filename() == result_file_name) path = path.parent_path();
  std::filesystem::path end = path.filename();
  while (--parts > 0 && (path = path.parent_path()).has_filename()) end = path.filename() / end;
  return printable(decode_text(end.string()));
}

std::vector<Compared> open_all(const std::vector<std::string>& arguments) {
  if (arguments.size() < 2)
    throw InputError("name two or more result folders, as in filapol compare wild-type mutant.");
  std::vector<Compared> all;
  for (const std::string& argument : arguments) {
    if (std::error_code unknown; !std::filesystem::exists(argument, unknown) &&
                                 std::ranges::count(shipped_case_names(), argument) > 0) {
      throw InputError(fmt::format(
          "{0} is a case, and compare takes results. Solve it first: filapol solve {0} -o {0}",
          argument));
    }
    const Json& summary = all.emplace_back(argument).stored.summary();
    if (!summary.contains("parameters")) {
      throw InputError(fmt::format("{} is a result of {}, which describes no cell. Leave it out.",
                                   printable(argument), excerpt(summary.value("command", ""))));
    }
  }
  constexpr std::size_t most_parts = 4;
  for (std::size_t parts = 1; parts <= most_parts + 1; ++parts) {
    std::set<std::string> names;
    for (std::size_t n = 0; n < all.size(); ++n) {
      all[n].name = parts <= most_parts
                        ? name_of_result(arguments[n], parts)
                        : fmt::format("{}: {}", n + 1, name_of_result(arguments[n], 1));
      names.insert(all[n].name);
    }
    if (names.size() == all.size()) break;
  }
  return all;
}

/// A comparison must not take the place of what it compares. A result that comes from memory has no
/// path, so it is known by its summary.
void require_apart(const std::vector<Compared>& results, const std::filesystem::path& output) {
  Json there;
  try {
    there = StoredResult(output).summary();
  } catch (const InputError&) {
    return;  // it holds no result
  }
  const auto is_there = [&](const Compared& result) { return result.stored.summary() == there; };
  if (std::ranges::any_of(results, is_there))
    throw InputError(fmt::format("-o {} is one of the results to compare. Choose another folder.",
                                 printable(output.string())));
}

}  // namespace

void execute(const CompareOptions& options, Front& front) {
  const Stopwatch stopwatch;
  std::vector<Compared> results = open_all(options.results);
  if (const auto& output = front.output()) require_apart(results, *output);
  for (std::size_t n = 0; n < options.names.size(); ++n) results.at(n).name = options.names[n];
  const Json plots = read_plots(options.plots);
  std::vector<std::string> names;
  Digest digest;
  for (const auto& [name, stored, cell] : results) {
    names.push_back(name);
    digest.add(to_text(stored.summary()));
  }
  Json summary = front.start_summary(
      fmt::format("{} against {}", names[0], fmt::join(std::span(names).subspan(1), ", ")), {},
      {{"results", names}, {"digest", digest.value()}});
  if (!plots.empty()) summary["plots"] = plots;
  std::vector<Json> matches;
  try {
    add_comparison(summary, results);
    matches = match_records(results);
  } catch (const Json::exception& error) {
    throw InputError(
        fmt::format("the summary of a result is damaged: {}. filapol show tells which.",
                    excerpt(error.what())));
  }
  if (!front.begin("results", summary, {})) return;
  front.finish(summary, stopwatch.seconds(),
               {.listing = matches.empty() ? Listing{} : listing_of("matches", matches),
                .galleries = [&] { return comparison_galleries(summary, results); },
                .files = {{"comparison.csv", comparison_csv(summary, matches)}}});
}

}  // namespace filapol
