#include <algorithm>
#include <limits>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "app/options.h"
#include "io/base/text.h"
#include "io/input/case_file.h"
#include "io/store/result_file.h"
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

CLI::Validator whole_number(std::uint64_t least = 0,
                            std::uint64_t most = std::numeric_limits<int>::max()) {
  return respelt_by([=](const std::string& text) { return read_whole_number(text, least, most); });
}

CLI::Option* add_count(CLI::App& command, const char* name, std::optional<int>& value,
                       const char* help) {
  return command.add_option(name, value, help)->transform(whole_number());
}

CLI::Option* add_real(CLI::App& command, const char* name, std::optional<double>& value,
                      const char* help) {
  const auto read = [](const std::string& text) {
    return QuantityReader().read(text, kind::number);
  };
  return command.add_option(name, value, help)->transform(respelt_by(read));
}

template <class Text>
CLI::Option* add_text(CLI::App& command, const char* name, const char* type, Text& value,
                      const char* help) {
  return command.add_option(name, value, help)->type_name(type);
}

CLI::Option* add_list(CLI::App& command, const char* name, const char* type,
                      std::vector<std::string>& values, const char* help) {
  return add_text(command, name, type, values, help)->allow_extra_args(false);
}

/// Describes the commands to CLI11, which fills in a Request.
class Grammar {
 public:
  Grammar() {
    app_.set_version_flag("--version", fmt::format("filapol {}", program_version()));
    app_.require_subcommand(0, 1);
    app_.footer(
        "Start with:  filapol solve baseline\n"
        "Exit status: 0 done; 1 failed or missed its tolerance; 2 bad input; 130 interrupted.");
    add_solve();
    add_exact();
    add_simulate();
    add_evolve();
    add_sweep();
    add_optimize();
    add_uncertainty();
    add_fit();
    add_compare();
    add_converge();
    add_validate();
    add_show();
  }

  Request parse(std::vector<std::string> arguments) {
    require_known_command(arguments);
    std::ranges::reverse(arguments);
    try {
      app_.parse(arguments);
    } catch (const CLI::CallForVersion& version) {
      return {{}, Answer{std::string(version.what()) + "\n"}};
    } catch (const CLI::Success&) {
      return {{}, Answer{app_.help()}};
    } catch (const CLI::ParseError& error) {
      throw InputError(explain(error));
    }
    if (app_.get_subcommands().empty()) throw InputError("name a command.\n\n" + app_.help());
    request_.common.command = app_.get_subcommands().front()->get_name();
    return request_;
  }

 private:
  template <class Options>
  CLI::App& add_command(const char* name, const char* job, const char* examples,
                        const Options& options) {
    CLI::App& command = *app_.add_subcommand(name, job);
    command.footer(std::string("Examples:\n") + examples);
    command.callback([this, &options] { request_.command = options; });
    command.set_version_flag("--version", app_.version());
    command.add_flag("--json", request_.common.json, "Print one JSON object instead of text");
    command.add_flag("-q,--quiet", request_.common.quiet, "Print no progress");
    return command;
  }

  void add_case(CLI::App& command) {
    CommonOptions& common = request_.common;
    command
        .add_option("CASE", common.case_name,
                    fmt::format("A case file, or one of {}", fmt::join(shipped_case_names(), ", ")))
        ->required();
    add_text(command, "--set", "KEY=VALUE", common.assignments,
             "Change a parameter, or the shape; may be repeated")
        ->allow_extra_args(false);
    add_text(command, "--catalyst", "SCRIPT", common.catalyst,
             "Run a ParaView pipeline: a script, render, extract or live");
  }

  void add_output(CLI::App& command) {
    CommonOptions& common = request_.common;
    auto* output = command.add_option("-o,--output", common.output,
                                      "The result folder [a new one in results/]");
    output->type_name("DIR");
    command.add_flag("--no-files", common.no_files, "Write no files")->excludes(output);
    auto* force = command.add_flag("--force", common.force, "Replace the result in DIR");
    command.add_flag("--resume", common.resume, "Go on with the unfinished run in DIR")
        ->needs(output)
        ->excludes(force);
  }

  static void add_threads(CLI::App& command, std::optional<int>& threads) {
    command.add_option("--threads", threads, "Cores to use per process [all, or 1 under MPI]")
        ->transform(whole_number(1, 100'000));
  }

  static void add_seed(CLI::App& command, std::optional<std::uint64_t>& seed) {
    command.add_option("--seed", seed, "Of the random numbers [1]")
        ->transform(whole_number(0, std::numeric_limits<std::uint64_t>::max()));
  }

  static void add_scans(CLI::App& command, ScanOptions& scans) {
    add_list(command, "--scan", "WHERE=POSITIONS", scans.lines,
             "The density along the membrane or the filament, at A,B,C or FROM:TO:COUNT");
    add_text(command, "--blur", "LENGTH", scans.blur,
             "Of the scans: a Gaussian's standard deviation [0]");
  }

  static CLI::Option* add_target(CLI::App& command, TargetOptions& options) {
    auto* target = add_text(command, "--target", "OBSERVABLE=VALUE", options.target,
                            "Find where an observable has this value");
    return target->needs(add_text(command, "--adjust", "KEY[=LOW:HIGH]", options.adjust,
                                  "The parameter to change for that")
                             ->needs(target));
  }

  static void add_sensitivity(CLI::App& command, bool& wanted) {
    command.add_flag("--sensitivity", wanted, "Rank the parameters by their effect");
  }

  static void add_tolerance(CLI::App& command, std::optional<double>& tolerance) {
    add_real(command, "--tolerance", tolerance,
             "Relative error to reach [1e-6; with exclusion 1e-4]");
  }

  static void add_starts(CLI::App& command, std::optional<int>& starts) {
    command
        .add_option("--starts", starts,
                    "Of the optimiser: the case, and others within the bounds [8]")
        ->transform(whole_number(1, 100'000));
  }

  static void add_plots(CLI::App& command, std::vector<std::string>& plots) {
    add_list(command, "--plot", "Y:X", plots,
             "Draw one observable or key against another; may be repeated");
  }

  void add_solve() {
    CLI::App& command =
        add_command("solve", "Steady state by finite volumes, with an error bar",
                    "  filapol solve baseline --set D_B=10\n"
                    "  filapol solve pom1 --scan membrane=-6:6:121 --blur 100nm\n"
                    "  filapol solve binding --target polarization=12 --adjust u_BF\n"
                    "  filapol solve my_cell.toml --tolerance 1e-8 -- -ksp_view",
                    solve_);
    add_case(command);
    add_tolerance(command, solve_.tolerance);
    add_text(command, "--mesh", "NZxNS", solve_.mesh,
             "Solve on this one mesh instead, such as 96x48")
        ->excludes("--tolerance");
    add_target(command, solve_.target)->excludes("--mesh");
    add_sensitivity(command, solve_.sensitivity);
    add_scans(command, solve_.scans);
    add_output(command);
  }

  void add_exact() {
    CLI::App& command = add_command("exact", "Closed form for an infinitely fast cytosol",
                                    "  filapol exact binding --set u_BF=819", exact_);
    add_case(command);
    add_scans(command, exact_.scans);
    add_output(command);
  }

  void add_simulate() {
    SimulateOptions& o = simulate_;
    CLI::App& command =
        add_command("simulate", "Monte Carlo of single proteins, to check the solver",
                    "  filapol simulate baseline --precision 0.005\n"
                    "  filapol simulate small_box --method paper --layer 20nm --time-step 5e-5",
                    o);
    add_case(command);
    command.add_option("--method", o.method, "The walk [fast]")
        ->check(CLI::IsMember({"fast", "paper"}));
    add_seed(command, o.seed);
    add_threads(command, o.threads);
    add_real(command, "--precision", o.precision,
             "End at this relative error of polarization, flux and power [0.01]");
    add_text(command, "--duration", "TIME", o.duration,
             "End at this simulated time, over all walkers");
    add_text(command, "--max-seconds", "TIME", o.max_seconds, "End after this long");
    add_count(command, "--walkers", o.walkers,
              "Independent proteins, at least one per thread [128]");
    add_count(command, "--bins", o.bins, "Of the histograms, along each axis [50]");
    add_real(command, "--step", o.step, "fast: the step in ln s [0.15]");
    add_text(command, "--time-step", "TIME", o.time_step, "paper: the time step [1e-6 s]");
    add_text(command, "--layer", "LENGTH", o.layer,
             "paper: the width of the reaction layers [0.005 um]");
    add_output(command);
  }

  void add_evolve() {
    EvolveOptions& o = evolve_;
    CLI::App& command =
        add_command("evolve", "How the spot forms, fades or recovers over time",
                    "  filapol evolve baseline --until 50 --frames 25 --catalyst render\n"
                    "  filapol evolve baseline --bleach 2um --times 0.5,1,2,5\n"
                    "  filapol evolve pom1 --bleach 2.75um --half --times 1,3,10\n"
                    "  filapol evolve baseline --set v_F=0 --initial results/baseline-solve-1",
                    o);
    add_case(command);
    auto* times = add_text(command, "--times", "TIMES", o.times,
                           "Of the frames: A,B,C or FROM:TO:COUNT[:log]");
    add_text(command, "--until", "TIME", o.until,
             "The last frame's time [once the process is over]")
        ->excludes(times);
    add_count(command, "--frames", o.frames,
              "How many; with --until, evenly spaced after t = 0 [25]")
        ->excludes(times);
    add_text(command, "--initial", "START", o.initial, "bulk, steady, or a stored result [bulk]");
    add_text(command, "--bleach", "REACH", o.bleach,
             "Bleach the membrane this far from one pole; implies --initial steady");
    command.add_flag("--half", o.half, "Bleach only half of that patch, cut through the axis");
    add_scans(command, o.scans);
    add_real(command, "--tolerance", o.tolerance, "Relative error to reach [1e-4]");
    add_output(command);
  }

  void add_sweep() {
    CLI::App& command = add_command(
        "sweep", "Steady states over ranges, grids or a table of parameters",
        "  filapol sweep baseline --vary D_B=0.1:1000:41:log --vary u_BF=100,350\n"
        "  filapol sweep binding --points mutants.csv\n"
        "  filapol sweep baseline --vary v_F=0:1:21 --plot polarization:power\n"
        "  filapol sweep baseline --vary v_F=0:1:11 --target polarization=12 --adjust u_BF",
        sweep_);
    add_case(command);
    add_text(command, "--vary", "KEY=VALUES", sweep_.variations,
             "A,B,C or FROM:TO:COUNT[:log]; several make a grid")
        ->allow_extra_args(false);
    add_text(command, "--points", "FILE", sweep_.points,
             "A table with a column per key, and a row per point");
    command.add_option("--method", sweep_.method, "Finite volumes, or the closed form [solve]")
        ->check(CLI::IsMember({"solve", "exact"}));
    add_tolerance(command, sweep_.tolerance);
    add_target(command, sweep_.target);
    add_sensitivity(command, sweep_.sensitivity);
    add_plots(command, sweep_.plots);
    add_scans(command, sweep_.scans);
    add_threads(command, sweep_.threads);
    add_output(command);
  }

  void add_optimize() {
    OptimizeOptions& o = optimize_;
    CLI::App& command = add_command(
        "optimize", "The best cell within limits, and whole trade-offs",
        "  filapol optimize baseline --maximize polarization --at-most power=0.001:10:5:log \\\n"
        "      --free v_F=0:1 --free u_BF=10:5000\n"
        "  filapol optimize mixed --minimize power --at-least polarization=20 --free v_F=0:1",
        o);
    add_case(command);
    add_text(command, "--maximize", "OBSERVABLE", o.maximize, "What should be high");
    add_text(command, "--minimize", "OBSERVABLE", o.minimize, "Or what should be low")
        ->excludes("--maximize");
    add_list(command, "--at-most", "OBSERVABLE=VALUES", o.at_most,
             "A limit; A,B,C or FROM:TO:COUNT[:log] gives a front");
    add_list(command, "--at-least", "OBSERVABLE=VALUES", o.at_least, "The same, from below");
    add_list(command, "--free", "KEY=LOW:HIGH", o.free, "A key that may change; may be repeated");
    add_starts(command, o.starts);
    add_seed(command, o.seed);
    add_tolerance(command, o.tolerance);
    add_threads(command, o.threads);
    add_output(command);
  }

  void add_uncertainty() {
    UncertaintyOptions& o = uncertainty_;
    CLI::App& command = add_command(
        "uncertainty", "How far results spread when parameters are roughly known",
        "  filapol uncertainty baseline --spread D_M=2 --spread k_MB=0.05:0.2 --samples 4096", o);
    add_case(command);
    add_list(command, "--spread", "KEY=FACTOR|LOW:HIGH", o.spreads,
             "Log-normal about the case's value, or log-uniform; may be repeated");
    command
        .add_option("--samples", o.samples, "Each takes two solves, and one for each key [1024]")
        ->transform(whole_number(2));
    add_seed(command, o.seed);
    add_real(command, "--tolerance", o.tolerance, "Relative error of each solve [1e-4]");
    add_threads(command, o.threads);
    add_output(command);
  }

  void add_compare() {
    CLI::App& command = add_command("compare", "Stored results side by side, with ratios",
                                    "  filapol compare wild-type mutant", compare_);
    command.add_option("RESULTS", compare_.results, "Two or more result folders")->required();
    add_plots(command, compare_.plots);
    add_output(command);
  }

  void add_fit() {
    CLI::App& command =
        add_command("fit", "Rates and their intervals, from scans and bleach curves",
                    "  filapol fit examples/pom1/all.toml\n"
                    "  filapol fit my_fit.toml --starts 32\n\n"
                    "where my_fit.toml is a case with two more tables:\n"
                    "  base = \"pom1\"\n"
                    "  [fit]\n"
                    "  D_M = [0.001, 10]\n"
                    "  [[data]]\n"
                    "  file = \"profile.csv\"    # position, value, error\n"
                    "  kind = \"membrane\"       # or \"filament\", or \"recovery\" with a bleach\n"
                    "  blur = \"100 nm\"",
                    fit_);
    add_case(command);
    command.get_option("CASE")->description("A case file with the tables [fit] and [[data]]");
    add_starts(command, fit_.starts);
    add_seed(command, fit_.seed);
    add_real(command, "--tolerance", fit_.tolerance,
             "Of the model's curves, relative to their peaks [1e-4]");
    add_threads(command, fit_.threads);
    add_output(command);
  }

  void add_converge() {
    CLI::App& command = add_command("converge", "Errors, orders and cost under mesh refinement",
                                    "  filapol converge baseline --set D_B=1", converge_);
    add_case(command);
    command.add_option("--levels", converge_.levels, "How many meshes to compare, 5 to 11 [7]")
        ->transform(whole_number(5, 11));
    add_output(command);
  }

  void add_validate() {
    CLI::App& command = add_command("validate", "Check the program, and recompute the paper",
                                    "  filapol validate --quick", validate_);
    command.add_flag("--quick", validate_.quick,
                     "Less sampling: a minute, not a quarter of an hour");
    add_threads(command, validate_.threads);
    add_output(command);
  }

  void add_show() {
    CLI::App& command = add_command("show", "Summary of a stored result",
                                    "  filapol show results/baseline-solve-1 --json", show_);
    command.add_option("RESULT", show_.result, "A result folder, or its result.h5")->required();
  }

  void require_known_command(const std::vector<std::string>& arguments) const {
    if (arguments.empty() || arguments.front().starts_with('-')) return;
    std::vector<std::string_view> names;
    for (const CLI::App* command : app_.get_subcommands({})) names.push_back(command->get_name());
    if (std::ranges::count(names, arguments.front()) > 0) return;
    throw InputError(fmt::format("unknown command '{}'; {}", excerpt(arguments.front()),
                                 suggestion(arguments.front(), names)));
  }

  [[nodiscard]] std::string explain(const CLI::ParseError& error) const {
    if (app_.get_subcommands().empty()) return fmt::format("{}. See filapol --help.", error.what());
    const CLI::App& command = *app_.get_subcommands().front();
    for (const std::string& extra : command.remaining()) {
      if (!extra.starts_with("--")) continue;
      std::vector<std::string> names;
      for (const CLI::Option* option : command.get_options()) {
        if (option->nonpositional()) names.push_back(option->get_name());
      }
      const std::string typed = extra.substr(0, extra.find('='));
      std::vector<std::string> owners;
      for (const CLI::App* other : app_.get_subcommands({}))
        if (other->get_option_no_throw(typed) != nullptr) owners.push_back(other->get_name());
      if (!owners.empty()) {
        return fmt::format("{} has no option {}, which belongs to {}. See filapol {} --help.",
                           command.get_name(), typed, in_words(owners), owners.front());
      }
      return fmt::format(
          "{} has no option {}; {}", command.get_name(), excerpt(typed),
          suggestion(typed, std::vector<std::string_view>(names.begin(), names.end())));
    }
    return fmt::format("{}. See filapol {} --help.", printable(error.what()), command.get_name());
  }

  CLI::App app_{"filapol: how strongly a filament polarizes a cell, and at what cost", "filapol"};
  Request request_;
  SolveOptions solve_;
  ExactOptions exact_;
  SimulateOptions simulate_;
  EvolveOptions evolve_;
  SweepOptions sweep_;
  OptimizeOptions optimize_;
  UncertaintyOptions uncertainty_;
  FitOptions fit_;
  CompareOptions compare_;
  ConvergeOptions converge_;
  ValidateOptions validate_;
  ShowOptions show_;
};

/// The command without its choice of folder, which would stop it from running again.
std::string repeatable_command(const std::vector<std::string>& arguments) {
  std::string line = "filapol";
  for (auto word = arguments.begin(); word != arguments.end(); ++word) {
    if ((*word == "-o" || *word == "--output") && word + 1 != arguments.end()) {
      ++word;
    } else if (*word != "--force" && *word != "--resume" && !word->starts_with("--output=")) {
      line += " " + shell_word(*word);
    }
  }
  return line;
}

/// A comparison must not take the place of what it compares.
void require_apart(const std::vector<std::string>& results, const std::filesystem::path& output) {
  std::error_code missing;
  for (const std::string& result : results) {
    if (!equivalent(output, result, missing) &&
        !equivalent(output / result_file_name, result, missing))
      continue;
    throw InputError(fmt::format("-o {} is one of the results to compare. Choose another folder.",
                                 printable(output.string())));
  }
}

}  // namespace

Request parse_command_line(const std::vector<std::string>& arguments) {
  const auto divider = std::ranges::find(arguments, "--");
  Request request = Grammar().parse({arguments.begin(), divider});
  if (divider != arguments.end()) request.common.petsc.assign(divider + 1, arguments.end());
  if (const auto* compare = std::get_if<CompareOptions>(&request.command);
      compare != nullptr && request.common.output)
    require_apart(compare->results, *request.common.output);
  request.common.command_line = repeatable_command(arguments);
  return request;
}

}  // namespace filapol
