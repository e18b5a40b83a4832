#include "io/arguments/grammar.h"

#include <fmt/format.h>

#include "io/arguments/shared_options.h"

namespace filapol {
namespace {

void introduce(CLI::App& command, const char* job, const char* examples) {
  command.description(job);
  command.footer(std::string("Examples:\n") + examples);
}

void describe(CLI::App& command, SolveOptions& o, CommonOptions& common) {
  introduce(command, "Steady state by finite volumes, with an error bar",
            "  filapol solve baseline --set D_B=10\n"
            "  filapol solve pom1 --scan membrane=-6:6:121 --blur 100nm\n"
            "  filapol solve binding --target polarization=12 --adjust u_BF\n"
            "  filapol solve my_cell.toml --tolerance 1e-8 -- -ksp_view");
  add_case(command, common);
  add_tolerance(command, o.tolerance);
  add_text(command, "--mesh", "NZxNS", o.mesh, "Solve on this one mesh instead, such as 96x48")
      ->excludes("--tolerance");
  add_target(command, o.target)->excludes("--mesh");
  add_sensitivity(command, o.sensitivity);
  add_scans(command, o.scans);
  add_output(command, common.folder);
}

void describe(CLI::App& command, ExactOptions& o, CommonOptions& common) {
  introduce(command, "Closed form for an infinitely fast cytosol",
            "  filapol exact binding --set u_BF=819");
  add_case(command, common);
  add_scans(command, o.scans);
  add_output(command, common.folder);
}

void describe(CLI::App& command, SimulateOptions& o, CommonOptions& common) {
  introduce(command, "Monte Carlo of single proteins, to check the solver",
            "  filapol simulate baseline --precision 0.005\n"
            "  filapol simulate small_box --method paper --layer 20nm --time-step 5e-5");
  add_case(command, common);
  command.add_option("--method", o.method, "The walk [fast]")
      ->check(CLI::IsMember({"fast", "paper"}));
  add_seed(command, o.seed);
  add_threads(command, o.threads);
  add_real(command, "--precision", o.precision,
           "End at this relative error of polarization, flux and power [0.01, if no other end]");
  add_text(command, "--duration", "TIME", o.duration,
           "End at this simulated time, over all walkers");
  add_text(command, "--max-seconds", "TIME", o.max_seconds,
           "End after this much time on the clock");
  add_count(command, "--walkers", o.walkers, "Independent proteins; no more cores can work [128]",
            64, 100'000);
  add_count(command, "--bins", o.bins, "Of the histograms, along each axis [50]", 1);
  add_real(command, "--step", o.step, "fast: the mean step in ln s [0.15]");
  add_text(command, "--time-step", "TIME", o.time_step, "paper: the time step [1e-6 s]");
  add_text(command, "--layer", "LENGTH", o.layer,
           "paper: the width of the reaction layers [0.005 um]");
  add_output(command, common.folder);
}

void describe(CLI::App& command, EvolveOptions& o, CommonOptions& common) {
  introduce(command, "How the spot forms, fades or recovers over time",
            "  filapol evolve baseline --until 50 --frames 25 --catalyst render\n"
            "  filapol evolve baseline --bleach 2um --times 0.5,1,2,5\n"
            "  filapol evolve pom1 --bleach 2.75um --half --times 1,3,10\n"
            "  filapol evolve baseline --set v_F=0 --initial results/baseline-solve-1");
  add_case(command, common);
  auto* times =
      add_text(command, "--times", "TIMES", o.times, "Of the frames: A,B,C or FROM:TO:COUNT[:log]");
  add_text(command, "--until", "TIME", o.until, "The last frame's time [once the process is over]")
      ->excludes(times);
  add_count(command, "--frames", o.frames, "How many; with --until, evenly spaced after t = 0 [25]",
            1, 100'000)
      ->excludes(times);
  add_text(command, "--initial", "START", o.initial, "bulk, steady, or a stored result [bulk]");
  add_text(command, "--bleach", "REACH", o.bleach,
           "Bleach the membrane this far from one pole; implies --initial steady");
  command.add_flag("--half", o.half, "Bleach only half of that patch, cut through the axis");
  add_scans(command, o.scans);
  add_real(command, "--tolerance", o.tolerance, "Relative error to reach [1e-4]");
  add_output(command, common.folder);
}

void describe(CLI::App& command, SweepOptions& o, CommonOptions& common) {
  introduce(command, "Steady states over ranges, grids or a table of parameters",
            "  filapol sweep baseline --vary D_B=0.1:1000:41:log --vary u_BF=100,350\n"
            "  filapol sweep binding --points mutants.csv\n"
            "  filapol sweep baseline --vary v_F=0:1:21 --plot polarization:power\n"
            "  filapol sweep baseline --vary v_F=0:1:11 --target polarization=12 --adjust u_BF");
  add_case(command, common);
  add_list(command, "--vary", "KEY=VALUES", o.variations,
           "A,B,C or FROM:TO:COUNT[:log]; several make a grid");
  add_text(command, "--points", "FILE", o.points,
           "A table with a column per key, and a row per point");
  command.add_option("--method", o.method, "Finite volumes, or the closed form [solve]")
      ->check(CLI::IsMember({"solve", "exact"}));
  add_tolerance(command, o.tolerance);
  add_target(command, o.target);
  add_sensitivity(command, o.sensitivity);
  add_plots(command, o.plots);
  add_scans(command, o.scans);
  add_threads(command, o.threads);
  add_output(command, common.folder);
}

void describe(CLI::App& command, OptimizeOptions& o, CommonOptions& common) {
  introduce(
      command, "The best cell within limits, and whole trade-offs",
      "  filapol optimize baseline --maximize polarization --at-most power=0.001:10:5:log \\\n"
      "      --free v_F=0:1 --free u_BF=10:5000\n"
      "  filapol optimize mixed --minimize power --at-least polarization=20 --free v_F=0:1");
  add_case(command, common);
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
  add_output(command, common.folder);
}

void describe(CLI::App& command, UncertaintyOptions& o, CommonOptions& common) {
  introduce(command, "How far results spread when parameters are roughly known",
            "  filapol uncertainty baseline --spread D_M=2 --spread k_MB=0.05:0.2 --samples 4096");
  add_case(command, common);
  add_list(command, "--spread", "KEY=FACTOR|LOW:HIGH", o.spreads,
           "Log-normal about the case's value, or log-uniform; may be repeated");
  add_count(command, "--samples", o.samples, "Each takes two solves, and one for each key [1024]",
            2);
  add_seed(command, o.seed);
  add_real(command, "--tolerance", o.tolerance, "Relative error of each solve [1e-4]");
  add_threads(command, o.threads);
  add_output(command, common.folder);
}

void describe(CLI::App& command, CompareOptions& o, CommonOptions& common) {
  introduce(command, "Stored results side by side, with ratios",
            "  filapol compare wild-type mutant");
  command.add_option("RESULTS", o.results, "Two or more result folders")->required();
  add_plots(command, o.plots);
  add_output(command, common.folder);
}

void describe(CLI::App& command, FitOptions& o, CommonOptions& common) {
  introduce(command, "Rates and their intervals, from scans and bleach curves",
            "  filapol fit examples/pom1/all.toml\n"
            "  filapol fit my_fit.toml --starts 32\n\n"
            "where my_fit.toml is a case with two more tables:\n"
            "  base = \"pom1\"\n"
            "  [fit]\n"
            "  D_M = [0.001, 10]\n"
            "  [[data]]\n"
            "  file = \"profile.csv\"    # position, value, error\n"
            "  kind = \"membrane\"       # or \"filament\", or \"recovery\" with a bleach\n"
            "  blur = \"100 nm\"");
  add_case(command, common);
  command.get_option("CASE")->description("A case file with the tables [fit] and [[data]]");
  add_starts(command, o.starts);
  add_seed(command, o.seed);
  add_real(command, "--tolerance", o.tolerance,
           "Of the model's curves, relative to their peaks [1e-4]");
  add_threads(command, o.threads);
  add_output(command, common.folder);
}

void describe(CLI::App& command, ConvergeOptions& o, CommonOptions& common) {
  introduce(command, "Errors, orders and cost under mesh refinement",
            "  filapol converge baseline --set D_B=1");
  add_case(command, common);
  command.add_option("--levels", o.levels, "How many meshes to compare, 5 to 11 [7]")
      ->transform(whole_number(5, 11));
  add_output(command, common.folder);
}

void describe(CLI::App& command, ValidateOptions& o, CommonOptions& common) {
  introduce(command, "Check the program, and recompute the paper", "  filapol validate --quick");
  command.add_flag("--quick", o.quick, "Less sampling: one minute in place of six");
  add_threads(command, o.threads);
  add_output(command, common.folder);
}

void describe(CLI::App& command, ShowOptions& o, CommonOptions& /*common*/) {
  introduce(command, "Summary of a stored result",
            "  filapol show results/baseline-solve-1 --json");
  command.add_option("RESULT", o.result, "A result folder, or its result.h5")->required();
}

template <class Options>
void add_command(CLI::App& command, Request& request) {
  const auto options = std::make_shared<Options>();
  command.callback([&request, options] { request.command = *options; });
  command.add_flag("--json", request.common.json, "Print one JSON object instead of text");
  command.add_flag("-q,--quiet", request.common.quiet, "Print no progress");
  describe(command, *options, request.common);
}

constexpr auto commands =
    std::to_array<std::pair<std::string_view, void (*)(CLI::App&, Request&)>>({
        {"solve", add_command<SolveOptions>},
        {"exact", add_command<ExactOptions>},
        {"simulate", add_command<SimulateOptions>},
        {"evolve", add_command<EvolveOptions>},
        {"sweep", add_command<SweepOptions>},
        {"optimize", add_command<OptimizeOptions>},
        {"uncertainty", add_command<UncertaintyOptions>},
        {"fit", add_command<FitOptions>},
        {"compare", add_command<CompareOptions>},
        {"converge", add_command<ConvergeOptions>},
        {"validate", add_command<ValidateOptions>},
        {"show", add_command<ShowOptions>},
    });

}  // namespace

std::vector<std::string_view> command_names() {
  std::vector<std::string_view> names(commands.size());
  std::ranges::transform(commands, names.begin(), [](const auto& entry) { return entry.first; });
  return names;
}

std::unique_ptr<CLI::App> grammar(Request& request, std::string_view only) {
  auto app = std::make_unique<CLI::App>(
      "filapol: how strongly a filament polarizes a cell, and at what cost", "filapol");
  const std::string version = fmt::format("filapol {}", program_version());
  app->set_version_flag("--version", version);
  app->require_subcommand(0, 1);
  app->footer(
      "Start with:  filapol solve baseline\n"
      "A command's own --help lists its options. Those after -- go to PETSc.\n"
      "Exit status: 0 done; 1 failed, or missed its tolerance or limits; 2 bad input; "
      "130 interrupted.");
  for (const auto& [name, add] : commands) {
    if (!only.empty() && name != only) continue;
    CLI::App& command = *app->add_subcommand(std::string(name));
    command.set_version_flag("--version", version);
    add(command, request);
  }
  return app;
}

}  // namespace filapol
