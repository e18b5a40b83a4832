#pragma once

#include "app/options.h"
#include "app/run.h"

// One file each. All but `show` need MPI and PETSc to be running.

namespace filapol {

ExitStatus execute(const SolveOptions& options, Run& run);
ExitStatus execute(const ExactOptions& options, Run& run);
ExitStatus execute(const SimulateOptions& options, Run& run);
ExitStatus execute(const EvolveOptions& options, Run& run);
ExitStatus execute(const SweepOptions& options, Run& run);
ExitStatus execute(const ConvergeOptions& options, Run& run);
ExitStatus execute(const ValidateOptions& options, Run& run);
ExitStatus show(const ShowOptions& options, const CommonOptions& common, const Console& console);

}  // namespace filapol
