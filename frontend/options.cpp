// The options of every command. The program's help is written from these declarations.
#include "frontend/declaration.h"
#include "frontend/fitted_case.h"
#include "io/input/input_table.h"
#include "io/input/points_table.h"
#include "io/input/ranges.h"
#include "io/input/settings.h"
#include "io/store/stored_result.h"
#include "model/errors.h"
#include "text/strings.h"

namespace filapol {
namespace {

constexpr const char* tolerance_help = "Relative error to reach [1e-6; with exclusion 1e-4]";

void declare(Declaration& command, SolveRequest& request) {
  command.introduce("Steady state by finite volumes, with an error bar",
                    "  filapol solve baseline --set D_B=10\n"
                    "  filapol solve pom1 --scan membrane=-6:6:121 --blur 100nm\n"
                    "  filapol solve binding --target polarization=12 --adjust u_BF\n"
                    "  filapol solve cycle --set k_leak=0.1\n"
                    "  filapol solve tea4_pom1 --protein Pom1 --scan membrane=-6:6:121\n"
                    "  filapol solve wave_pinning --set mirror=true --stability\n"
                    "  filapol solve my_cell.toml --tolerance 1e-8 -- -ksp_view");
  command.number("tolerance", request.tolerance, tolerance_help);
  command.add({"mesh", "NZxNS", "Solve on this one mesh instead, such as 96x48",
               [&](const Given& given) { request.mesh = read_mesh(given.value); }, false, 'x'});
  command.target(request.target);
  command.flag("sensitivity", request.sensitivity, "Rank the parameters by their effect");
  command.flag("stability", request.stability, "Give the growth rates of small disturbances");
  command.scans(request.scans);
  command.protein(request.cell);
}

void declare(Declaration& command, ExactRequest& request) {
  command.introduce("Closed form of the paper's model, for an infinitely fast cytosol",
                    "  filapol exact binding --set u_BF=819");
  command.scans(request.scans);
}

void declare(Declaration& command, SimulateRequest& request) {
  command.introduce("Monte Carlo of single proteins, to check the solver",
                    "  filapol simulate baseline --precision 0.005\n"
                    "  filapol simulate small_box --method paper --layer 20nm --time-step 5e-5");
  SimulationPlan& plan = request.plan;
  command.choice("method", plan.method, {"fast", "paper"}, "The walk [fast]");
  command.seed(plan.seed);
  command.threads(request.threads);
  command.number("precision", plan.precision,
                 "End at this relative error of the main observables [0.01; 0.02 for a network]");
  command.time("duration", plan.duration, "End at this simulated time, over all walkers");
  command.time("max_seconds", plan.max_seconds, "End after this much time on the clock");
  command.count("walkers", plan.walkers, "Independent proteins; no more cores can work [128]", 64,
                100'000);
  command.count("bins", plan.bins, "The bins of the histograms, along each axis [50]", 1);
  command.number("step", request.step, "fast: the mean step in ln s [0.15]");
  command.time("time_step", request.time_step, "paper: the time step [1e-6 s]");
  command.length("layer", request.layer, "paper: the width of the reaction layers [0.005 um]");
}

void read_initial(const Given& given, EvolveRequest& request) {
  request.initial = EvolveRequest::From::stored;
  if (const auto* in_memory = given.value.as<std::shared_ptr<const AnyReport>>()) {
    request.stored = *in_memory;
    request.keeps_stored = true;
    return;
  }
  const std::string name = text_of(given.value, given.option);
  if (lower_case(name) == "bulk") {
    request.initial = EvolveRequest::From::bulk;
  } else if (lower_case(name) == "steady") {
    request.initial = EvolveRequest::From::steady;
  } else if (std::error_code unknown; std::filesystem::exists(name, unknown)) {
    request.stored = std::make_shared<const AnyReport>(open_result(name, true));
  } else {
    throw InputError("--initial " + excerpt(name) +
                     ": there is no such result. Give bulk, steady, or a result's folder.");
  }
}

void declare(Declaration& command, EvolveRequest& request) {
  command.introduce("How the spot forms, fades or recovers over time",
                    "  filapol evolve baseline --until 50 --frames 25 --catalyst render\n"
                    "  filapol evolve baseline --bleach 2um --times 0.5,1,2,5\n"
                    "  filapol evolve pom1 --bleach 2.75um --half --times 1,3,10\n"
                    "  filapol evolve baseline --set v_F=0 --initial results/baseline-solve-1");
  command.times(request.times, "The times of the frames: A,B,C or FROM:TO:COUNT[:log]");
  command.time("until", request.until, "The last frame's time [once the process is over]");
  command.count(
      "frames", request.frames,
      "The number of frames; with --until, evenly spaced after t = 0 [25; more for an oscillation]",
      1, 100'000);
  command.add({"initial", "START",
               "bulk, which for a network is its start; steady; or a stored result [bulk]",
               [&](const Given& given) { read_initial(given, request); }});
  command.length(
      "bleach", request.bleach,
      "FRAP: bleach the membrane out to this distance from one pole; implies --initial steady");
  command.flag("half", request.half, "Bleach only half of that patch, cut through the axis");
  command.scans(request.scans);
  command.protein(request.cell);
  command.number("tolerance", request.tolerance,
                 "Relative error to reach [1e-4; for an oscillation 1e-3]");
}

void declare(Declaration& command, SweepRequest& request) {
  command.introduce(
      "Steady states over ranges, grids or a table of parameters",
      "  filapol sweep baseline --vary D_B=0.1:1000:41:log --vary u_BF=100,350\n"
      "  filapol sweep binding --points mutants.csv\n"
      "  filapol sweep cycle --vary k_leak=0.001:1:13:log --plot bound.center:power\n"
      "  filapol sweep baseline --vary v_F=0:1:21 --plot polarization:power\n"
      "  filapol sweep baseline --vary v_F=0:1:11 --target polarization=12 --adjust u_BF");
  const auto read_table = [&request, &copies = command.input_copies()](const Given& given) {
    auto& [quantities, files, warnings] = given.input;
    const Table* table = given.value.as<Table>();
    request.axes.push_back(table != nullptr
                               ? read_points(*table, given.network(), quantities, warnings)
                               : load_points(text_of(given.value, given.option), given.network(),
                                             quantities, warnings, files));
    if (table != nullptr) copies[points_file_name] = table_as_csv(*table);
  };
  command.add({"points", "FILE", "A table with a column per key, and a row per point", read_table});
  command.for_keys("vary", "KEY=VALUES", "A,B,C or FROM:TO:COUNT[:log]; several make a grid", ',',
                   "D_B=0.1:1000:41:log", [&](const Key& key, const Given& given) {
                     request.axes.push_back({{std::string(key.name)},
                                             read_numbers(given.value, key.kind, given.option,
                                                          given.input.quantities)});
                   });
  command.choice("method", request.exact, {"solve", "exact"},
                 "Finite volumes, or the closed form [solve]");
  command.number("tolerance", request.tolerance, tolerance_help);
  command.target(request.target);
  command.flag("sensitivity", request.sensitivity, "Rank the parameters by their effect");
  command.plots(request.plots);
  command.scans(request.scans);
  command.protein(request.cell);
  command.threads(request.threads);
}

void declare(Declaration& command, BranchRequest& request) {
  command.introduce("A bifurcation diagram: one steady state followed round its folds",
                    "  filapol branch wave_pinning --set mirror=true --vary N=5600:4500");
  command.for_keys("vary", "KEY=FROM:TO", "One key; add :COUNT for shorter steps [25], or :log",
                   ':', "N=5600:4500", [&](const Key& key, const Given& given) {
                     if (request.range)
                       throw InputError("a branch varies one key. Fix the others with --set.");
                     request.range =
                         read_key_range(given.value, key, given.option, given.input.quantities);
                   });
  command.number("tolerance", request.tolerance, "Relative error to reach [1e-4]");
  command.plots(request.plots);
}

void declare(Declaration& command, OptimizeRequest& request) {
  command.introduce(
      "The best cell within limits, and whole trade-offs",
      "  filapol optimize baseline --maximize polarization --at-most power=0.001:10:5:log \\\n"
      "      --free v_F=0:1 --free u_BF=10:5000\n"
      "  filapol optimize mixed --minimize power --at-least polarization=20 --free v_F=0:1");
  const auto goal = [](std::optional<Observable>& objective) {
    return [&objective](const Given& given) {
      objective =
          read_observable(given.network(), text_of(given.value, given.option), given.option).id;
    };
  };
  command.add({"maximize", "OBSERVABLE", "What should be high", goal(request.maximize)});
  command.add({"minimize", "OBSERVABLE", "Or what should be low", goal(request.minimize)});
  const auto add_limit = [&](const char* name, Aim aim, const char* help) {
    const auto read = [&request, aim](const Given& given) {
      const ObservableInfo& observable = read_observable(given.network(), given.key, given.option);
      request.limits.push_back(
          {observable.id, aim,
           read_observed(given.value, observable, given.option + " " + given.key,
                         given.input.quantities)});
    };
    command.add({name, "OBSERVABLE=VALUES", help, read, true, ',', "power=0.001:10:5:log"});
  };
  add_limit("at_most", Aim::low, "A limit; A,B,C or FROM:TO:COUNT[:log] gives a trade-off curve");
  add_limit("at_least", Aim::high, "The same, from below");
  command.for_keys("free", "KEY=LOW:HIGH", "A key that may change; may be repeated", ':',
                   "u_BF=10:5000", [&](const Key& key, const Given& given) {
                     request.free.push_back(
                         read_free_key(given.value, key, request.cell, given.input.quantities));
                   });
  command.starts(request.starts);
  command.seed(request.seed);
  command.number("tolerance", request.tolerance, tolerance_help);
  command.threads(request.threads);
}

void declare(Declaration& command, UncertaintyRequest& request) {
  command.introduce(
      "How far results spread when parameters are roughly known, or fitted",
      "  filapol uncertainty baseline --spread D_M=2 --spread k_MB=0.05:0.2 --samples 4096\n"
      "  filapol uncertainty my-fit --condition mutant --scan membrane=-6:6:61 --bleach 1um");
  const auto read_condition = [&request](const Given& given) {
    if (!request.fit)
      throw InputError("--condition applies to a fit. Give its folder in place of the case.");
    const FitReport& fit = require_fit(*request.fit->report);
    request.condition = fit.find_condition(text_of(given.value, given.option));
    request.cell = best_case(fit, request.condition).specification.with(request.fit->changes);
  };
  command.add(
      {"condition", "NAME",
       "The strain or treatment of a fit to predict for [that of the fit's own predictions]",
       read_condition});
  command.for_keys("spread", "KEY=FACTOR|LOW:HIGH",
                   "Log-normal about the case's value, or log-uniform; may be repeated", ':',
                   "D_M=2", [&](const Key& key, const Given& given) {
                     request.spreads.push_back(
                         read_spread(given.value, key, request.cell, given.input.quantities));
                   });
  command.count("samples", request.samples,
                "The number of samples. Each takes two solves and one more for each key, or just "
                "one from a fit [1024, or 256 if each is fitted again]",
                2);
  command.scans(request.scans);
  command.protein(request.cell);
  command.length("bleach", request.bleach,
                 "Predict the FRAP curve of a bleach out to this distance, with its band");
  command.flag("half", request.half, "Bleach only half of that patch, cut through the axis");
  command.times(request.times,
                "The times of that recovery: A,B,C or FROM:TO:COUNT[:log] [until it is over]");
  command.seed(request.seed);
  command.number("tolerance", request.tolerance, "Relative error of each solve [1e-4]");
  command.threads(request.threads);
}

void declare(Declaration& command, FitRequest& request) {
  command.introduce(
      "Rates and their intervals, from line scans, FRAP curves and kymographs",
      "  filapol fit examples/pom1/one-state.toml\n"
      "  filapol fit my_fit.toml --starts 32\n\n"
      "where my_fit.toml is a case with two more tables:\n"
      "  base = \"pom1\"\n"
      "  [fit]\n"
      "  D_M = [0.001, 10]\n"
      "  [[data]]\n"
      "  file = \"profile.csv\"    # position, value, error\n"
      "  kind = \"membrane\"       # or \"filament\", \"recovery\" or \"kymograph\"\n"
      "  blur = \"100 nm\"\n\n"
      "Strains go in [conditions.NAME], roughly known keys in [assumed], and a file for\n"
      "each cell in file = \"cells/*.csv\".");
  command.starts(request.starts);
  command.seed(request.seed);
  command.number("tolerance", request.tolerance,
                 "The error of the model's curves, relative to their peaks [1e-4]");
  command.threads(request.threads);
}

void declare(Declaration& command, CompareRequest& request) {
  command.introduce("Stored results side by side, with ratios; fits of the same data ranked",
                    "  filapol compare wild-type mutant\n"
                    "  filapol compare one-state two-states");
  command.plots(request.plots);
}

void declare(Declaration& command, ConvergeRequest& request) {
  command.introduce("Errors, orders and cost under mesh refinement",
                    "  filapol converge baseline --set D_B=1");
  command.count("levels", request.levels, "How many meshes to compare, 5 to 11 [7]", 5, 11);
}

void declare(Declaration& command, ValidateRequest& request) {
  command.introduce("Check the program, and recompute the paper", "  filapol validate --quick");
  command.flag("quick", request.quick, "Less sampling: one minute in place of six");
  command.threads(request.threads);
}

}  // namespace

void Command::declare_options() {
  Declaration declaration(*this);
  std::visit([&](auto& asked) { declare(declaration, asked); }, request);
  declaration.add(
      {"output", "DIR", "The result folder [a new one in results/]",
       [&](const Given& given) { folder.output = text_of(given.value, given.option); }});
  declaration.flag("force", folder.force, "Replace the result or the unfinished run in DIR");
  declaration.flag("resume", folder.resume, "Go on with the unfinished run in DIR");
  declaration.add({"figures", "FORMAT", figures_help,
                   [&](const Given& given) {
                     append(folder.figures, read_picture_formats(given.value, given.option));
                   },
                   true, ','});
  options_ = std::move(declaration.options);
}

}  // namespace filapol
