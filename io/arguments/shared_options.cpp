#include "io/arguments/shared_options.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/text.h"
#include "io/input/case_file.h"
#include "model/errors.h"

namespace filapol {
namespace {

/// CLI11 reads numbers as C does, to which 010 is 8, and wraps those that overflow. So each is read
/// by `read`, and handed on in a spelling that has one meaning.
template <class Read>
CLI::Validator respelt_by(Read read) {
  const auto respell = [read](std::string& text) -> std::string {
    try {
      text = fmt::format("{}", read(text));
      return {};
    } catch (const InputError& error) {
      std::string_view reason = error.what();
      reason.remove_suffix(1);  // the full stop, which `explain` adds
      return fmt::format(R"("{}" {})", excerpt(text), reason);
    }
  };
  return {respell, ""};
}

}  // namespace

CLI::Validator whole_number(std::uint64_t least, std::uint64_t most) {
  return respelt_by([=](const std::string& text) { return read_whole_number(text, least, most); });
}

CLI::Option* add_count(CLI::App& command, const char* name, std::optional<int>& value,
                       const char* help, int least, int most) {
  return command.add_option(name, value, help)->transform(whole_number(least, most));
}

CLI::Option* add_real(CLI::App& command, const char* name, std::optional<double>& value,
                      const char* help) {
  const auto read = [](const std::string& text) {
    return QuantityReader().read(text, kind::number);
  };
  return command.add_option(name, value, help)->transform(respelt_by(read));
}

CLI::Option* add_text(CLI::App& command, const char* name, const char* type,
                      std::optional<std::string>& value, const char* help) {
  return command.add_option(name, value, help)->type_name(type);
}

CLI::Option* add_list(CLI::App& command, const char* name, const char* type,
                      std::vector<std::string>& values, const char* help) {
  return command.add_option(name, values, help)->type_name(type)->allow_extra_args(false);
}

void add_case(CLI::App& command, CommonOptions& common) {
  command
      .add_option("CASE", common.case_name,
                  fmt::format("A case file, or one of {}", fmt::join(shipped_case_names(), ", ")))
      ->required();
  add_list(command, "--set", "KEY=VALUE", common.assignments,
           "Change a parameter, or the shape; may be repeated");
  add_text(command, "--catalyst", "SCRIPT", common.catalyst,
           "Run a ParaView pipeline: a script, render, extract or live");
}

void add_output(CLI::App& command, FolderOptions& folder) {
  auto* output =
      command.add_option("-o,--output", folder.output, "The result folder [a new one in results/]");
  output->type_name("DIR");
  command.add_flag("--no-files", folder.no_files, "Write no files")->excludes(output);
  auto* force =
      command.add_flag("--force", folder.force, "Replace the result or the unfinished run in DIR");
  command.add_flag("--resume", folder.resume, "Go on with the unfinished run in DIR")
      ->needs(output)
      ->excludes(force);
}

void add_threads(CLI::App& command, std::optional<int>& threads) {
  add_count(command, "--threads", threads, "Cores to use per process [all, or 1 under MPI]", 1,
            100'000);
}

void add_seed(CLI::App& command, std::optional<std::uint64_t>& seed) {
  command.add_option("--seed", seed, "Of the random numbers [1]")
      ->transform(whole_number(0, std::numeric_limits<std::uint64_t>::max()));
}

void add_scans(CLI::App& command, ScanOptions& scans) {
  add_list(command, "--scan", "WHERE=POSITIONS", scans.lines,
           "The density along the membrane or the filament, at A,B,C or FROM:TO:COUNT[:log]");
  add_text(command, "--blur", "LENGTH", scans.blur,
           "Of the scans: a Gaussian's standard deviation [0]");
}

CLI::Option* add_target(CLI::App& command, TargetOptions& options) {
  auto* target = add_text(command, "--target", "OBSERVABLE=VALUE", options.target,
                          "Find where an observable has this value");
  return target->needs(add_text(command, "--adjust", "KEY[=LOW:HIGH]", options.adjust,
                                "The parameter to change for that")
                           ->needs(target));
}

void add_sensitivity(CLI::App& command, bool& wanted) {
  command.add_flag("--sensitivity", wanted, "Rank the parameters by their effect");
}

void add_tolerance(CLI::App& command, std::optional<double>& tolerance) {
  add_real(command, "--tolerance", tolerance,
           "Relative error to reach [1e-6; with exclusion 1e-4]");
}

void add_starts(CLI::App& command, std::optional<int>& starts) {
  add_count(command, "--starts", starts,
            "Of the optimiser: the case, and others within the bounds [8]", 1, 100'000);
}

void add_plots(CLI::App& command, std::vector<std::string>& plots) {
  add_list(command, "--plot", "Y:X", plots,
           "Draw one observable or key against another; may be repeated");
}

}  // namespace filapol
