#pragma once

#include "solver/runtime/communicator.h"

// The cores and the memory that a process has.

namespace filapol {

/// The cores that this process may use, or 1 if it is one of several.
int default_workers(const Communicator& processes);

/// The bytes that this process can still take: its share of what its machine and its container have
/// free, within its own limits. Collective.
double available_memory(const Communicator& processes);

}  // namespace filapol
