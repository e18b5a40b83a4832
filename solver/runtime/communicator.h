#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include <mpi.h>

namespace filapol {

/// One of `count` processes that share a mesh.
struct Part {
  int rank = 0;
  int count = 1;
};

/// A group of MPI processes, not owned. Every function that communicates is collective: all
/// processes must call it, and all get the same answer.
class Communicator {
 public:
  static Communicator world() { return Communicator(MPI_COMM_WORLD); }
  static Communicator self() { return Communicator(MPI_COMM_SELF); }

  [[nodiscard]] MPI_Comm handle() const { return handle_; }
  [[nodiscard]] Part part() const { return part_; }
  [[nodiscard]] bool is_root() const { return part_.rank == 0; }

  [[nodiscard]] int count_on_this_machine() const;

  /// Replaces each value by its sum over the processes.
  void sum(std::span<double> values) const;

  /// Returns the values of all processes, joined in order of rank.
  [[nodiscard]] std::vector<double> concatenate(std::span<const double> mine) const;

  /// Returns the bytes of each process, indexed by rank.
  [[nodiscard]] std::vector<std::string> gather(std::string_view mine) const;

  /// Hands every process's values to the root's `take`, in order of rank and in pieces of whole
  /// `unit`s, so that the root never holds them all. If `take` throws, only the root does.
  void stream_to_root(std::span<const double> mine, std::size_t unit,
                      const std::function<void(std::span<const double>)>& take) const;

  /// Broadcasts the root's text.
  [[nodiscard]] std::string from_root(std::string text) const;

  /// Whether any process passes true. A process that has failed waits a minute at most and then
  /// throws, since the others may be blocked in a collective call that it never reached.
  [[nodiscard]] bool anyone_failed(bool failed_here) const;

  /// Runs `job` on the root alone. If it throws, every process throws the same message, as an
  /// InputError if it was one, so that no process is left waiting.
  void run_on_root(const std::function<void()>& job) const;

 private:
  explicit Communicator(MPI_Comm handle);

  MPI_Comm handle_;
  Part part_;
};

/// Throws if an MPI call did not succeed.
void check_mpi(int code);

}  // namespace filapol
