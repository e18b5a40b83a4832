#include <csignal>

#include <gmock/gmock.h>

#include "solver/runtime/machine.h"

namespace filapol::test {
namespace {

TEST(Workers, CrashesCostOnlyTheirOwnSlots) {
  std::vector<char> slots(7, '-');
  fill_in_parallel(std::as_writable_bytes(std::span(slots)), 1, 2,
                   [](std::size_t n, std::byte* slot) {
                     if (n >= 1 && n <= 3 && std::raise(SIGKILL) != 0) return;
                     *slot = std::byte('0' + n);
                   });
  EXPECT_EQ(std::string(slots.begin(), slots.end()), "0---456");
}

}  // namespace
}  // namespace filapol::test
