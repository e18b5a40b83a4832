#include "solver/runtime/machine.h"

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <new>
#include <optional>
#include <string>
#include <system_error>
#include <vector>

#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace filapol {
namespace {

/// Memory that forked processes share: the number of the next job, then the slots.
class Board {
 public:
  explicit Board(std::span<const std::byte> slots)
      : size_(sizeof(Counter) + slots.size()),
        memory_(mmap(nullptr, size_, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0)) {
    if (memory_ == MAP_FAILED) throw std::bad_alloc();
    new (memory_) Counter(0);
    std::ranges::copy(slots, this->slots());
  }
  Board(const Board&) = delete;
  Board& operator=(const Board&) = delete;
  ~Board() { static_cast<void>(munmap(memory_, size_)); }  // fails only for a wrong address

  [[nodiscard]] std::atomic<std::size_t>& next() const { return *static_cast<Counter*>(memory_); }
  [[nodiscard]] std::byte* slots() const {
    return static_cast<std::byte*>(memory_) + sizeof(Counter);
  }

 private:
  using Counter = std::atomic<std::size_t>;
  std::size_t size_;
  void* memory_;
};

/// The life of a forked worker. It shares its parent's files, so it must end without cleaning up.
[[noreturn]] void serve(const std::function<void()>& work) noexcept {
  if (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0) work();
  std::_Exit(0);
}

constexpr double unlimited = std::numeric_limits<double>::infinity();

/// The number after `label` in one of the kernel's files, or with an empty label, at its start.
std::optional<double> kernel_figure(const std::string& path, const std::string& label = {}) {
  std::ifstream file(path);
  for (std::string word; word != label && file >> word;) {
  }
  double number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

/// The tightest limit of this process's control group and those above it.
double container_limit() {
  double limit = kernel_figure("/sys/fs/cgroup/memory/memory.limit_in_bytes").value_or(unlimited);
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    if (!line.starts_with("0::/")) continue;
    for (std::string group = line.substr(3) + "/"; !group.empty();) {
      group.erase(group.rfind('/'));
      limit = std::min(limit,
                       kernel_figure("/sys/fs/cgroup" + group + "/memory.max").value_or(unlimited));
    }
  }
  return limit;
}

double room_within(int resource, const char* usage) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return unlimited;
  return double(limit.rlim_cur) - 1024 * kernel_figure("/proc/self/status", usage).value_or(0);
}

}  // namespace

int default_workers(const Communicator& processes) {
  cpu_set_t cores;
  if (processes.part().count > 1 || sched_getaffinity(0, sizeof cores, &cores) != 0) return 1;
  return CPU_COUNT(&cores);
}

void fill_in_parallel(std::span<std::byte> slots, std::size_t slot_size, int workers,
                      const std::function<void(std::size_t, std::byte*)>& job) {
  const std::size_t count = slots.size() / slot_size;
  const Board board(slots);
  const auto work = [&] {
    for (std::size_t n = board.next()++; n < count; n = board.next()++)
      job(n, board.slots() + n * slot_size);
  };
  // More than one round is needed only if every worker has crashed.
  for (std::size_t before = count; workers > 1 && board.next() < count && board.next() != before;) {
    before = board.next();
    std::vector<pid_t> children;
    for (std::size_t n = 0; n < std::min<std::size_t>(workers, count); ++n) {
      const pid_t child = fork();
      if (child == 0) serve(work);
      if (child > 0) children.push_back(child);  // else the others do its share
    }
    for (const pid_t child : children) {
      if (waitpid(child, nullptr, 0) != child && errno != ECHILD) {
        throw std::system_error(errno, std::generic_category(), "waitpid");
      }
    }
  }
  work();
  std::copy_n(board.slots(), slots.size(), slots.begin());
}

double available_memory(const Communicator& processes) {
  const double machine = 1024 * kernel_figure("/proc/meminfo", "MemAvailable:").value_or(unlimited);
  return std::min({std::min(machine, container_limit()) / processes.count_on_this_machine(),
                   room_within(RLIMIT_AS, "VmSize:"), room_within(RLIMIT_DATA, "VmData:")});
}

}  // namespace filapol
