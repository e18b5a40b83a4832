#pragma once

#include <cstddef>
#include <functional>
#include <span>

#include "solver/runtime/communicator.h"

// The cores and the memory that a process has.

namespace filapol {

/// The cores that this process may use, or 1 if it is one of several.
int default_workers(const Communicator& processes);

/// Calls job(n, slot) for each slot of `slot_size` bytes in `slots`, on up to `workers` cores.
///
/// PETSc is not thread-safe, so the workers are forked processes. Whatever a job does besides
/// filling its slot is lost, and it must not communicate. A job that crashes leaves its slot as it
/// was, and harms no other.
void fill_in_parallel(std::span<std::byte> slots, std::size_t slot_size, int workers,
                      const std::function<void(std::size_t, std::byte*)>& job);

/// The bytes that this process can still take: its share of what its machine and its container have
/// free, within its own limits. Collective.
double available_memory(const Communicator& processes);

}  // namespace filapol
