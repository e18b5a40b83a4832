#include "io/commands/base/front.h"

#include "io/base/text.h"
#include "io/input/ranges.h"
#include "io/input/settings.h"
#include "io/store/remarks.h"
#include "model/errors.h"

namespace filapol {

void Front::warn(const Warning& warning) {
  if (std::ranges::count(warnings_, warning.message, &Warning::message) > 0) return;
  announce(warning);
  warnings_.push_back(warning);
}

std::string Front::keep_for_retry(const State& state) {
  if (!folder_.keep_checkpoint(state)) return "Run it again.";
  return fmt::format("To redo only what was lost, repeat the command with --resume -o {}",
                     shell_word(folder_.path().string()));
}

void Front::warn_about(const Case& problem) {
  for (const Warning& warning : problem.warnings) warn(warning);
  if (problem.fit_file && command_ != "fit") {
    warn({"fit_ignored",
          "this case has the tables of a fit, which only `filapol fit` reads. These are the values "
          "that a fit would start from. The fitted ones are in its result, as best.toml."});
  }
}

std::size_t Front::close_summary(Json& summary, double seconds) const {
  summary["timing"] = {{"compute_seconds", seconds}};
  const Warnings of_result = warnings_in(summary);
  summary["warnings"].clear();
  add_warnings(summary, warnings_);
  add_warnings(summary, of_result);
  return warnings_.size();
}

InputFiles Front::files() const {
  return InputFiles([processes = processes_](const InputFiles::Look& look) {
    std::string seen;
    processes.run_on_root([&] { seen = look(); });
    return processes.from_root(std::move(seen));
  });
}

std::optional<double> Front::read(std::string_view option, const std::optional<std::string>& text,
                                  const Kind& kind) {
  return text ? std::optional(read_option(option, *text, kind, quantities_)) : std::nullopt;
}

ScanRequest Front::read(const ScanOptions& options) {
  if (options.blur && options.lines.empty())
    throw InputError("--blur applies to scans. Ask for one, as in --scan membrane=-2:2:41.");
  return read_scans(options.lines, read("--blur", options.blur, kind::length).value_or(0),
                    quantities_);
}

Json Front::start_summary(std::string_view title, const std::optional<Parameters>& p,
                          Json settings) const {
  Json summary = filapol::start_summary(command_, title);
  summary["command_line"] = command_line_;
  summary["settings"] = std::move(settings);
  if (p) add_parameters(summary, *p);
  return summary;
}

Listing Front::listing(std::string key, const Json& summary) {
  return with_remarks(
      {std::move(key), [this](const Listing::Visit& visit) { spool().for_each(visit); }}, summary);
}

void Front::show_levels(const Result& result, std::span<const Level> ladder) {
  const auto scene = [](int step, MeshSize size, bool extrapolated) {
    return Scene{step, step + 1.0,
                 fmt::format("mesh {} × {}{}", size.axial, size.radial,
                             extrapolated ? ", extrapolated" : "")};
  };
  int step = 0;
  for (; step + 1 < int(ladder.size()); ++step)
    show(result.parameters, ladder[step].profiles, scene(step, ladder[step].size, false));
  show(result.parameters, result.profiles, scene(step, result.mesh.value(), !ladder.empty()));
}

}  // namespace filapol
