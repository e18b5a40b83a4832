#pragma once

#include "io/commands/base/solve.h"

// A command reads its options into a request, runs the study, and describes the result in a summary
// and figures. It needs MPI and PETSc to be running.

namespace filapol {

void execute(const Case& problem, const ExactOptions& options, Front& front);
void execute(const Case& problem, const SimulateOptions& options, Front& front);
void execute(const Case& problem, const EvolveOptions& options, Front& front);
void execute(const Case& problem, const SweepOptions& options, Front& front);
void execute(const Case& problem, const OptimizeOptions& options, Front& front);
void execute(const Case& problem, const UncertaintyOptions& options, Front& front);
void execute(const Case& problem, const FitOptions& options, Front& front);
void execute(const Case& problem, const ConvergeOptions& options, Front& front);
void execute(const CompareOptions& options, Front& front);

}  // namespace filapol
