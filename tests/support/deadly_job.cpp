// Preloaded, this lets the first job that any worker gets kill that worker, as an OOM killer would.
// It does so $DEATHS times, and counts them in the size of the file "deaths". Until a worker has a
// job, each linear solve is delayed, so that no study can end before its first worker has started.
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>
#include <thread>

#include <dlfcn.h>
#include <sys/socket.h>
#include <unistd.h>

namespace {

bool is_deadly(const std::string& job) {
  if (!std::filesystem::exists("deadly-job")) std::ofstream("deadly-job") << job;
  std::ifstream file("deadly-job");
  if (std::string(std::istreambuf_iterator<char>(file), {}) != job) return false;
  std::ofstream deaths("deaths", std::ios::app);
  if (std::filesystem::file_size("deaths") >= std::stoul(std::getenv("DEATHS"))) return false;
  deaths << 'x';
  return true;
}

}  // namespace

#pragma GCC visibility push(default)

extern "C" ssize_t receive_job(int socket, void* data, size_t size, int flags) __asm__("recv");
extern "C" ssize_t receive_job(int socket, void* data, size_t size, int flags) {
  const ssize_t received = recvfrom(socket, data, size, flags, nullptr, nullptr);
  // A worker reads the length of each job from its standard input, and then the job.
  const bool is_job = socket == STDIN_FILENO && received > ssize_t(sizeof size);
  if (is_job && is_deadly({static_cast<const char*>(data), size_t(received)}))
    return std::raise(SIGKILL);
  return received;
}

extern "C" int delayed_solve(void* solver, void* right, void* solution) __asm__("KSPSolve");
extern "C" int delayed_solve(void* solver, void* right, void* solution) {
  if (!std::filesystem::exists("deadly-job"))
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  const auto solve = reinterpret_cast<decltype(&delayed_solve)>(dlsym(RTLD_NEXT, "KSPSolve"));
  return solve(solver, right, solution);
}

#pragma GCC visibility pop
