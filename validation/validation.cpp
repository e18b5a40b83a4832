#include "validation/validation.h"

#include "model/stopwatch.h"
#include "solver/steady/steady.h"
#include "studies/evolve.h"
#include "studies/simulate.h"
#include "validation/paper.h"

namespace filapol {

Validation validate(const Subject& subject, bool quick,
                    const std::function<void(std::string_view)>& announce) {
  Validation validation{{{"passed", true}, {"checks", Json::array()}, {"claims", Json::array()}},
                        {}};
  Json& summary = validation.summary;
  const auto run_checks = [&](const std::string& heading, const auto& check_all) {
    announce(heading);
    Findings findings;
    try {
      findings = check_all();
    } catch (const std::exception& error) {
      findings.checks.push_back({heading, "runs to its end", error.what(), false});
    }
    for (const auto& [name, criterion, measured, passed] : findings.checks) {
      summary["checks"].push_back({{"name", name},
                                   {"criterion", criterion},
                                   {"measured", measured},
                                   {"verdict", passed ? "pass" : "FAIL"}});
      if (!passed) summary["passed"] = false;
    }
    validation.galleries.push_back({heading, std::move(findings.figures)});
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
  run_checks("What the best spot costs", [&] {
    Findings findings = check_front(subject);
    if (!quick) findings.add(check_uncertainty(subject));
    return findings;
  });
  run_checks("The Monte Carlo", [&] { return check_monte_carlo(subject, quick); });

  announce("The paper");
  for (const auto& [claim, found, reproduced] : paper_claims()) {
    summary["claims"].push_back(
        {{"claim", claim}, {"found", found}, {"verdict", reproduced ? "reproduced" : "differs"}});
  }
  validation.galleries.push_back({"The paper's ten figures, redrawn", paper_figures()});
  validation.galleries.push_back({"Beyond the paper", figures_beyond_the_paper()});
  return validation;
}

void execute(const ValidateOptions& options, Front& front) {
  Json summary = front.start_summary("Validation of filapol", {}, {{"quick", options.quick}});
  if (!front.begin(options.quick ? "quick" : "full", summary, {})) return;

  Monitor silent;
  const Subject subject{
      .solve = [](const Parameters& p,
                  double tolerance) { return solve_steady(p, tolerance, Communicator::self()); },
      .simulate =
          [&](const Parameters& p, const SimulationPlan& plan) {
            return simulate(p, plan, team_of(front.processes(), options.threads));
          },
      .evolve =
          [](const Parameters& p, const Start& start, std::span<const double> times) {
            return evolve_through(p, start, times, default_evolution_tolerance,
                                  Communicator::self());
          },
      .scan =
          [](const Parameters& p, const ScanRequest& request) {
            return SteadyState(p, default_tolerance(p), Communicator::self())
                .resolved(request, false)
                .scans;
          },
      .optimize =
          [&](OptimizeRequest request) {
            request.workers = front.workers(options.threads);
            return optimize(request, front.processes(), silent);
          },
      .sample =
          [&](UncertaintyRequest request, const TakePoints& take) {
            request.workers = front.workers(options.threads);
            Samples(std::move(request)).solve(front.processes(), take, silent);
          }};
  const Stopwatch stopwatch;
  const Validation validation = validate(subject, options.quick, [&](std::string_view stage) {
    front.note(fmt::format("[{:3.0f} s] {}", stopwatch.seconds(), stage));
  });
  summary.update(validation.summary);
  front.finish(summary, stopwatch.seconds(), {.galleries = [&] { return validation.galleries; }});
}

}  // namespace filapol
