// Batch systems, as their environments show them. scripts/try-slurm has a real one.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/program.h"
#include "text/strings.h"

namespace filapol::test {
namespace {

using testing::HasSubstr;

class Cluster : public Command {
 protected:
  static std::string in_job(const std::string& marks) {
    return "env SLURM_JOB_ID=1 SLURM_JOBID=1 SLURM_NODELIST=localhost " + marks + " ";
  }
  static std::string in_step(int task, int tasks, const std::string& marks = "") {
    return in_job(
        fmt::format("SLURM_STEP_ID=0 SLURM_STEPID=0 SLURM_PROCID={0} SLURM_NTASKS={1} "
                    "SLURM_STEP_NUM_TASKS={1} {2}",
                    task, tasks, marks));
  }
  const std::string solve_ = "filapol solve small_box --json --no-files";
};

TEST_F(Cluster, AJobWithoutAProcessManagerIsOneProcess) {
  for (const std::string& job :
       {in_job("SLURM_STEP_ID=0 SLURM_STEPID=0"), in_job("SLURM_NTASKS=4 SLURM_PROCID=0"),
        in_job("SLURM_NTASKS=4 SLURM_STEP_ID=4294967290 SLURM_STEPID=4294967290"),
        in_step(0, 1, "PMI_RANK=0 PMI_SIZE=1"),
        std::string("PBS_JOBID=1 PBS_ENVIRONMENT=PBS_BATCH ")}) {
    EXPECT_NEAR(value(json(job + solve_), "polarization"), 4.828286, 1e-5) << job;
  }
}

TEST_F(Cluster, SoIsACommandThatIsTypedIntoTheFirstOfSeveralTasks) {
  const std::string task = in_step(0, 4, "SLURM_PTY_PORT=1 SLURM_TASK_PID=$$");
  must("SHELL=/bin/bash script --quiet --return --command " +
       shell_word(task + "setsid --wait " + solve_ + " >summary.json </dev/null; exit") +
       " /dev/null");
  EXPECT_NEAR(value(Json::parse(folder().read("summary.json")), "polarization"), 4.828286, 1e-5);
  expect_refusal(task + solve_, {"4 tasks"});  // as under a further srun, which has no terminal
}

TEST_F(Cluster, HelpNeedsNoMpiAndComesOnce) {
  const std::string broken_mpi = "OMPI_MCA_pml=none PMIX_RANK=";
  EXPECT_THAT(output(in_step(0, 2, broken_mpi + "0") + "filapol --version"), HasSubstr("filapol"));
  EXPECT_THAT(output(in_step(0, 2, broken_mpi + "0") + "filapol fit --help"),
              HasSubstr("--starts"));
  EXPECT_EQ(output(in_step(1, 2, broken_mpi + "1") + "filapol --version"), "");
}

TEST_F(Cluster, TasksThatCannotFindEachOtherStopAndSayHowToLaunch) {
  for (const std::string& task :
       {in_step(0, 2), in_step(1, 2), in_step(1, 2, "PMI_RANK=1 PMI_SIZE=2"),
        std::string("PMI_RANK=0 PMI_SIZE=2 MPI_LOCALNRANKS=2 "), std::string("PALS_RANKID=1 ")})
    expect_refusal(task + "filapol solve baseline", {"2 tasks", "mpirun", "srun --mpi=pmix"});
  EXPECT_THAT(folder().list(), testing::IsEmpty());
}

TEST_F(Cluster, RanksFindEachOtherThroughAWrapperThatHasMpiPreloaded) {
  const std::string mpi = R"sh($(ldd "$(command -v filapol)" | awk '/libmpi.so/ { print $3 }'))sh";
  EXPECT_TRUE(Json::accept(output(
      fmt::format("ranks 2 env LD_PRELOAD={} bash -c 'grep -q libmpi /proc/$$/maps && {}; exit'",
                  mpi, solve_))));
}

TEST_F(Cluster, TheFirstRankReadsPipesForAll) {
  const Json solved =
      json(R"(echo 'base = "small_box"' | ranks 2 filapol solve /dev/stdin --json --no-files)");
  EXPECT_NEAR(value(solved, "polarization"), 4.828286, 1e-5);
  const std::string sweep = "filapol sweep small_box --points pipe --json --no-files";
  const std::string table = R"(printf 'name,D_B\n\xb5,1\nb,2\n' >pipe & )";
  const Json shared = json("mkfifo pipe; " + table + "ranks 2 " + sweep);
  EXPECT_EQ(shared["points"], json(table + sweep)["points"]);
  EXPECT_EQ(shared["warnings"][0]["code"], "encoding_assumed");
}

// Its JSON fills several of the blocks in which a launcher passes output on.
TEST_F(Cluster, NotesDoNotGetIntoTheJsonOnItsWayThroughMpirun) {
  const std::string printed =
      output("ranks 2 filapol sweep small_box --vary D_B=1:9:9 --json -o out -- -log_view");
  EXPECT_EQ(Json::parse(printed), Json::parse(folder().read("out/summary.json")));
}

TEST_F(Cluster, OnlyTheFirstNodeNeedsTheFilesOfAFit) {
  must("mkdir node0 node1; cp " + shell_word(source_path("tests/fixtures/format-2").string()) +
       "/fit.* node0");
  const Json shared = json(
      "ranks 2 bash -c 'cd node${PMIX_RANK-$PMI_RANK}; exec filapol fit fit.toml --starts 2 "
      "--json'");
  EXPECT_NEAR(shared["parameters"]["k_MB"], 0.221, 1e-3);
}

TEST_F(Cluster, TheBatchScriptSweepsAndCanBeSubmittedAgain) {
  const std::string submit =
      R"(srun() { [[ $1 == --mpi=pmix ]] && ranks 2 "${@:2}"; }; export -f srun; bash )" +
      shell_word(source_path("examples/sweep.sbatch").string()) +
      " small_box --vary D_B=1,2 -o out";
  must(submit);
  EXPECT_EQ(json("filapol show out --json")["points"].size(), 2);
  EXPECT_THAT(shell(submit).err, HasSubstr("finished already"));
}

}  // namespace
}  // namespace filapol::test
