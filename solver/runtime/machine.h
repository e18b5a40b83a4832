#pragma once

#include <optional>
#include <string>

#include "solver/runtime/communicator.h"

// The cores and the memory that a process has.

namespace filapol {

/// The number after `label` in one of the kernel's files, or with an empty label, at its start.
std::optional<double> kernel_figure(const std::string& path, const std::string& label = {});

/// The tightest limit on memory, in bytes, of this process's control groups and those above them,
/// which is how a container or a batch system sets one. `root` is where /proc and /sys lie.
double control_group_limit(const std::string& root = {});

/// The cores that this process may use, or 1 if it is one of several.
int default_workers(const Communicator& processes);

/// Limits OpenBLAS to one thread while it lives, unless the user has set OPENBLAS_NUM_THREADS. Our
/// dense matrices are so small that further threads would only spin.
class OneBlasThread {
 public:
  OneBlasThread();
  OneBlasThread(const OneBlasThread&) = delete;
  OneBlasThread& operator=(const OneBlasThread&) = delete;
  ~OneBlasThread();

 private:
  void (*set_)(int) = nullptr;
  int before_ = 1;
};

/// The bytes that this process can still take: its share of what its machine and its container have
/// free, within its own limits. Collective.
double available_memory(const Communicator& processes);

}  // namespace filapol
