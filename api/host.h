#pragma once

#include <clocale>
#include <memory>
#include <mutex>

#include "io/input/quantity.h"
#include "io/store/hdf5.h"
#include "model/errors.h"
#include "solver/runtime/guest.h"
#include "solver/runtime/workers.h"

// How the library behaves within another program.

namespace filapol {

/// Gives the calling thread a locale for a while.
class ThreadLocale {
 public:
  explicit ThreadLocale(locale_t locale) : before_(uselocale(locale)) {}
  ThreadLocale(const ThreadLocale&) = delete;
  ThreadLocale& operator=(const ThreadLocale&) = delete;
  ~ThreadLocale() { uselocale(before_); }

  [[nodiscard]] locale_t before() const { return before_; }

 private:
  locale_t before_;
};

struct ProcessState;

/// PETSc, HDF5 and UDUNITS serve one thread at a time, and some read numbers by the locale. So a
/// call waits for its turn, and spends it in the C locale. A thread may take turns within its own.
class Turn {
 public:
  Turn();

  /// It keeps its tables from call to call.
  [[nodiscard]] QuantityReader& quantities() const;

  /// For the host's own code.
  [[nodiscard]] locale_t hosts_locale() const { return locale_.before(); }

 private:
  friend class Computation;

  ProcessState& process_;
  std::unique_lock<std::recursive_timed_mutex> lock_;
  ThreadLocale locale_;
};

/// A turn in which results may be read or written.
class FileTurn : public Turn {
  hdf5::KeepErrorPrinting hosts_setting_;
};

/// Has MPI and PETSc running, within a turn.
class Computation {
 public:
  explicit Computation(const Turn& turn);
  Computation(const Computation&) = delete;
  Computation& operator=(const Computation&) = delete;
  ~Computation();

 private:
  ProcessState& process_;
  std::optional<GuestSettings> settings_;
};

/// The program that stands beside this library, and runs it as a worker.
std::vector<std::string> worker_command();

/// Gives bad input the exception that the header promises.
template <class Job>
auto with_standard_errors(const Job& job) {
  try {
    return job();
  } catch (const InputError& error) {
    throw std::invalid_argument(error.what());
  }
}

}  // namespace filapol
