#include <cstdlib>

#include <gtest/gtest.h>

#include "solver/runtime/session.h"

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  // Properties are seeded. RC_PARAMS="seed=N max_success=M" in the environment explores further.
  if (setenv("RC_PARAMS", "seed=1 max_success=60 noshrink=1", /*overwrite=*/0) != 0) return 1;
  filapol::Session session;
  session.start_petsc();
  return RUN_ALL_TESTS();
}
