#include "solver/runtime/machine.h"

#include <cmath>

#include <gtest/gtest.h>

#include "support/files.h"

namespace filapol::test {
namespace {

TEST(Machine, FindsTheLimitOfASlurmJobUnderCgroupV1) {
  const Scratch root;
  root.write("proc/self/cgroup",
             "5:cpu,cpuacct:/elsewhere\n4:memory:/slurm/uid_7/job_42/step_0/task_0\n0::/\n");
  const auto limit = [&](const std::string& group, const char* bytes) {
    root.write("sys/fs/cgroup/memory" + group + "/memory.limit_in_bytes", bytes);
  };
  limit("", "9223372036854771712\n");
  limit("/elsewhere", "1000\n");
  limit("/slurm/uid_7/job_42", "500000000\n");
  limit("/slurm/uid_7/job_42/step_0/task_0", "9223372036854771712\n");
  EXPECT_EQ(control_group_limit(root.path()), 5e8);
  limit("", "300000000\n");  // as in a container, which sees its own group as the root
  EXPECT_EQ(control_group_limit(root.path()), 3e8);
}

TEST(Machine, FindsTheSameUnderCgroupV2) {
  const Scratch root;
  root.write("proc/self/cgroup", "0::/system.slice/slurmstepd.scope/job_42/step_0\n");
  root.write("sys/fs/cgroup/system.slice/slurmstepd.scope/job_42/step_0/memory.max", "max\n");
  EXPECT_TRUE(std::isinf(control_group_limit(root.path())));
  root.write("sys/fs/cgroup/system.slice/slurmstepd.scope/job_42/memory.max", "500000000\n");
  EXPECT_EQ(control_group_limit(root.path()), 5e8);
}

}  // namespace
}  // namespace filapol::test
