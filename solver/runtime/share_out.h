#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "solver/runtime/communicator.h"

namespace filapol {

/// Calls job(n, slot) for each n below `count`, on some core of some process, and gives all the
/// slots to all processes, in order. Each starts as a copy of `blank`, and stays so if its job
/// crashes. Jobs are those of `fill_in_parallel`. Collective.
std::vector<std::byte> share_out(std::size_t count, std::span<const std::byte> blank, int workers,
                                 const Communicator& processes,
                                 const std::function<void(std::size_t, std::byte*)>& job);

}  // namespace filapol
