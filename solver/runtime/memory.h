#pragma once

#include "solver/runtime/communicator.h"

namespace filapol {

/// The bytes that this process can still take: its share of what its machine and its container have
/// free, within its own limits. Collective.
double available_memory(const Communicator& processes);

}  // namespace filapol
