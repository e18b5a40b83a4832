#include "solver/runtime/share_out.h"

#include <algorithm>

#include "solver/runtime/machine.h"

namespace filapol {

std::vector<std::byte> share_out(std::size_t count, std::span<const std::byte> blank, int workers,
                                 const Communicator& processes,
                                 const std::function<void(std::size_t, std::byte*)>& job) {
  // Neighbouring jobs cost alike, so dealing them out in turn balances the load.
  const std::size_t rank = processes.part().rank;
  const std::size_t ranks = processes.part().count;
  const std::size_t rounds = (count + ranks - 1) / ranks;
  const std::size_t size = blank.size();
  std::vector<std::byte> mine(rounds * size);
  for (std::size_t round = 0; round < rounds; ++round)
    std::ranges::copy(blank, &mine[round * size]);
  fill_in_parallel(mine, size, workers, [&](std::size_t round, std::byte* slot) {
    if (round * ranks + rank < count) job(round * ranks + rank, slot);
  });
  std::vector<std::byte> dealt(mine.size() * ranks);
  processes.gather(mine, dealt);
  std::vector<std::byte> slots(count * size);
  for (std::size_t n = 0; n < count; ++n)
    std::copy_n(&dealt[(n % ranks * rounds + n / ranks) * size], size, &slots[n * size]);
  return slots;
}

}  // namespace filapol
