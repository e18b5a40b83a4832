#include <csignal>
#include <cstdlib>

#include <gtest/gtest.h>

#include "solver/runtime/session.h"
#include "solver/runtime/workers.h"

int main(int argc, char** argv) {
  if (argc > 1 && argv[1] == std::string_view("--echo")) {  // as a worker, for the tests of those
    filapol::serve_jobs({argv + 2, argv + argc}, [](const std::string& job) {
      if (job.starts_with('-')) filapol::petsc::mark_as_used(job);
      return job == "crash" && std::raise(SIGKILL) == 0 ? "" : job;
    });
    return 0;
  }
  testing::InitGoogleTest(&argc, argv);
  // Properties are seeded. RC_PARAMS="seed=N max_success=M" in the environment explores further.
  if (setenv("RC_PARAMS", "seed=1 max_success=60 noshrink=1", /*overwrite=*/0) != 0) return 1;
  filapol::Session session;
  session.start_petsc();
  return RUN_ALL_TESTS();
}
