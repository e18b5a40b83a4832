#include "solver/runtime/workers.h"

#include <future>

#include <gmock/gmock.h>

#include "solver/runtime/petsc.h"

namespace filapol::test {
namespace {

TEST(Workers, AJobThatKeepsKillingThemIsGivenUpAndHarmsNoOther) {
  const std::vector<std::string> jobs{"a", "b", "crash", "d", "e", "f"};
  std::vector<std::string> results(jobs.size());
  std::promise<void> last_is_back;
  int crashes = 0;
  // The calling thread takes the first job, and leaves the others to the worker.
  const std::vector<std::size_t> given_up =
      Workers(2, {"/proc/self/exe", "--echo"})
          .run({.count = jobs.size(),
                .perform =
                    [&](std::size_t n) {
                      last_is_back.get_future().wait();
                      results[n] = "here";
                    },
                .describe =
                    [&](std::size_t n) {
                      crashes += int(jobs[n] == "crash");
                      return jobs[n];
                    },
                .take_result =
                    [&](std::size_t n, const std::string& result) {
                      results[n] = result;
                      if (n + 1 == jobs.size()) last_is_back.set_value();
                    }});
  EXPECT_THAT(results, testing::ElementsAre("here", "b", "", "d", "e", "f"));
  EXPECT_THAT(given_up, testing::ElementsAre(2));
  EXPECT_EQ(crashes, Workers::most_deaths);
}

TEST(Workers, AnOptionThatOnlyTheyHaveReadCountsAsUsed) {
  for (const char* option : {"-filapol_read", "-filapol_unread"})
    petsc::check(PetscOptionsSetValue(nullptr, option, "1"));
  std::promise<void> is_back;
  Workers(2, {"/proc/self/exe", "--echo"})
      .run({.count = 2,
            .perform = [&](std::size_t /*n*/) { is_back.get_future().wait(); },
            .describe = [](std::size_t /*n*/) { return "-filapol_read"; },
            .take_result = [&](std::size_t /*n*/,
                               const std::string& /*result*/) { is_back.set_value(); }});
  EXPECT_THAT(petsc::used_options(), testing::ElementsAre("-filapol_read"));
}

TEST(Workers, WithoutTheirProgramTheCallerDoesAllAndHearsWhy) {
  for (const char* program : {"/no/such/program", "false"}) {
    Workers workers(2, {program});
    int done = 0;
    workers.run({.count = 3, .perform = [&](std::size_t /*n*/) {
                   while (workers.start_failure().empty()) std::this_thread::yield();
                   ++done;
                 }});
    EXPECT_EQ(done, 3);
    EXPECT_THAT(workers.start_failure(), testing::StartsWith(program));
  }
}

}  // namespace
}  // namespace filapol::test
