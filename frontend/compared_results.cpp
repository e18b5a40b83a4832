#include "frontend/compared_results.h"

#include <set>

#include <fmt/format.h>

#include "io/input/case_file.h"
#include "io/store/file_names.h"
#include "io/store/stored_result.h"
#include "io/store/summary.h"
#include "model/digest.h"
#include "model/errors.h"
#include "text/strings.h"
#include "text/text_file.h"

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

/// Nothing if the folder holds no result.
std::string summary_in(const std::filesystem::path& folder) {
  try {
    return summary_text(open_result(folder, false));
  } catch (const InputError&) {
    return {};
  }
}

}  // namespace

std::vector<NamedResult> open_to_compare(const std::vector<std::string>& paths) {
  std::vector<NamedResult> all;
  for (const std::string& path : paths) {
    if (std::error_code unknown; !std::filesystem::exists(path, unknown) &&
                                 std::ranges::count(shipped_case_names(), path) > 0) {
      throw InputError(fmt::format(
          "{0} is a case, and compare takes results. Solve it first: filapol solve {0} -o {0}",
          path));
    }
    all.push_back({"", std::make_shared<const AnyReport>(open_result(path, true)), path});
  }
  constexpr std::size_t most_parts = 4;
  std::set<std::string> names;
  for (std::size_t parts = 1; names.size() < all.size(); ++parts) {
    names.clear();
    for (std::size_t n = 0; n < all.size(); ++n) {
      names.insert(all[n].name = parts <= most_parts
                                     ? name_of_result(paths[n], parts)
                                     : fmt::format("{}: {}", n + 1, name_of_result(paths[n], 1)));
    }
  }
  return all;
}

void set_results(Command& comparison, std::vector<NamedResult> results,
                 std::span<const Argument> options, Input& input) {
  auto& request = std::get<CompareRequest>(comparison.request);
  request.results = std::move(results);
  comparison.set_options(options, input);
  // A result in memory has no path, so each is known by its summary.
  const std::optional<std::string>& output = comparison.folder.output;
  const std::string in_the_way = output ? summary_in(*output) : "";
  Digest digest;
  for (const NamedResult& result : request.results) {
    const std::string summary = summary_text(*result.report);
    digest.add(result.path.empty() ? summary : stored_summary(result.path));
    if (summary != in_the_way) continue;
    throw InputError(fmt::format("-o {} is one of the results to compare. Choose another folder.",
                                 printable(*output)));
  }
  request.digest = digest.value();
}

}  // namespace filapol
