#include "validation/validation.h"

#include <fmt/format.h>

#include "model/stopwatch.h"
#include "montecarlo/simulation.h"
#include "solver/stability/growth_rates.h"
#include "solver/steady/steady.h"
#include "solver/transient/evolution.h"
#include "solver/transient/oscillation.h"
#include "studies/any_report.h"
#include "studies/context.h"
#include "validation/paper.h"

namespace filapol {

namespace {

void validate(const Subject& subject, ValidateReport& report,
              const std::function<void(std::string_view)>& announce) {
  const bool quick = report.settings.quick;
  const auto run_checks = [&](const std::string& heading, const auto& check_all) {
    announce(heading);
    Findings findings;
    try {
      findings = check_all();
    } catch (const std::exception& error) {
      findings.checks.push_back({heading, "runs to its end", error.what(), false});
    }
    for (const auto& [name, criterion, measured, passed] : findings.checks) {
      report.checks.push_back({name, criterion, measured, passed ? "pass" : "FAIL"});
      report.passed = report.passed && passed;
    }
    report.galleries.push_back({heading, std::move(findings.figures)});
  };
  run_checks("The solver", [&] {
    Findings findings = check_solver(subject);
    findings.add(check_evolution(subject));
    return findings;
  });
  run_checks("The rod, and the microscope", [&] {
    Findings findings = check_rods(subject);
    findings.add(check_microscope(subject));
    return findings;
  });
  run_checks("Declared networks", [&] {
    Findings findings = check_networks(subject);
    findings.add(check_network_walk(subject, quick));
    return findings;
  });
  run_checks("Stability, branches and oscillations", [&] { return check_stability(subject); });
  run_checks("What the best spot costs", [&] {
    Findings findings = check_front(subject);
    if (!quick) findings.add(check_uncertainty(subject));
    return findings;
  });
  run_checks("The Monte Carlo", [&] { return check_monte_carlo(subject, quick); });

  announce("The paper");
  for (const auto& [claim, found, reproduced] : paper_claims()) {
    report.claims.push_back({claim, found, reproduced ? "reproduced" : "differs"});
  }
  report.galleries.push_back({"The paper's ten figures, redrawn", paper_figures()});
  report.galleries.push_back({"Beyond the paper", figures_beyond_the_paper()});
}

/// It computes on the same processes, but says and keeps nothing.
Context silent_copy(const Context& context) {
  Context silent;
  silent.processes = context.processes;
  silent.worker_command = context.worker_command;
  return silent;
}

Subject this_build(const Context& context, std::optional<int> threads) {
  const auto run_study = [&context, threads](auto request) {
    request.threads = threads;
    Context silent = silent_copy(context);
    return study(request, silent);
  };
  return {.solve = [](const Cell& cell,
                      double goal) { return solve_steady(cell, goal, Communicator::self()); },
          .simulate =
              [&context, threads](const Cell& cell, const SimulationPlan& plan) {
                return simulate(cell, plan, team_of(context, threads));
              },
          .evolve =
              [](const Cell& cell, const Start& start, std::span<const double> times) {
                return evolve_through(cell, start, times, default_evolution_tolerance,
                                      Communicator::self());
              },
          .scan =
              [](const Cell& cell, const ScanRequest& request) {
                return SteadyState(cell, default_tolerance(cell), Communicator::self())
                    .resolved(request, false)
                    .scans;
              },
          .optimize = run_study,
          .sample = run_study,
          .assess =
              [](const Cell& cell) {
                return assess_stability(SteadyState(cell, 1e-4, Communicator::self()).ladder(),
                                        Scrutiny::rates);
              },
          .follow =
              [&context](const BranchRequest& request) {
                Context silent = silent_copy(context);
                return study(request, silent);
              },
          .time_oscillation =
              [](const Cell& cell) {
                return measure_oscillation(cell, settle(cell), 5e-3, [] {}).value_or(Estimates{});
              }};
}

}  // namespace

ValidateReport study(const ValidateRequest& request, Context& context) {
  ValidateReport report;
  report.title = "Validation of filapol";
  report.settings = {request.quick};
  context.begin(report);

  const Stopwatch stopwatch;
  validate(this_build(context, request.threads), report, [&](std::string_view stage) {
    context.note(fmt::format("[{:3.0f} s] {}", stopwatch.seconds(), stage));
  });
  report.timing.compute_seconds = stopwatch.seconds();
  return report;
}

}  // namespace filapol
