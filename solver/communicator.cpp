#include "solver/communicator.h"

#include <numeric>
#include <stdexcept>
#include <string>

#include "model/errors.h"
#include "model/stopwatch.h"

namespace filapol {

void check_mpi(int code, const char* call) {
  if (code != MPI_SUCCESS) {
    throw std::runtime_error(std::string(call) + " failed with MPI error " + std::to_string(code));
  }
}

Communicator::Communicator(MPI_Comm handle) : handle_(handle) {
  check_mpi(MPI_Comm_rank(handle_, &part_.rank), "MPI_Comm_rank");
  check_mpi(MPI_Comm_size(handle_, &part_.count), "MPI_Comm_size");
}

void Communicator::sum(std::span<double> values) const {
  check_mpi(
      MPI_Allreduce(MPI_IN_PLACE, values.data(), int(values.size()), MPI_DOUBLE, MPI_SUM, handle_),
      "MPI_Allreduce");
}

std::vector<double> Communicator::concatenate(std::span<const double> mine) const {
  const int count = int(mine.size());
  std::vector<int> counts(part_.count);
  check_mpi(MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, handle_), "MPI_Allgather");
  std::vector<int> starts(part_.count);
  std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
  std::vector<double> all(starts.back() + counts.back());
  check_mpi(MPI_Allgatherv(mine.data(), count, MPI_DOUBLE, all.data(), counts.data(), starts.data(),
                           MPI_DOUBLE, handle_),
            "MPI_Allgatherv");
  return all;
}

void Communicator::gather(std::span<const std::byte> mine, std::span<std::byte> all) const {
  check_mpi(MPI_Allgather(mine.data(), int(mine.size()), MPI_BYTE, all.data(), int(mine.size()),
                          MPI_BYTE, handle_),
            "MPI_Allgather");
}

std::string Communicator::from_root(std::string text) const {
  int size = int(text.size());
  check_mpi(MPI_Bcast(&size, 1, MPI_INT, 0, handle_), "MPI_Bcast");
  text.resize(size);
  check_mpi(MPI_Bcast(text.data(), size, MPI_CHAR, 0, handle_), "MPI_Bcast");
  return text;
}

bool Communicator::anyone_failed(bool failed_here) const {
  int failed = int(failed_here);
  MPI_Request request = MPI_REQUEST_NULL;
  check_mpi(MPI_Iallreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MAX, handle_, &request),
            "MPI_Iallreduce");
  const Stopwatch stopwatch;
  for (int arrived = 0; arrived == 0;) {
    check_mpi(MPI_Test(&request, &arrived, MPI_STATUS_IGNORE), "MPI_Test");
    if (failed_here && stopwatch.seconds() > 60)
      throw std::runtime_error("this process has failed alone, and the others do not answer.");
  }
  return failed != 0;
}

void Communicator::run_on_root(const std::function<void()>& job) const {
  enum Outcome : int { done, bad_input, failed };
  Outcome outcome = done;
  std::string message;
  try {
    if (is_root()) job();
  } catch (const std::exception& error) {
    outcome = dynamic_cast<const InputError*>(&error) != nullptr ? bad_input : failed;
    message = error.what();
  }
  check_mpi(MPI_Bcast(&outcome, 1, MPI_INT, 0, handle_), "MPI_Bcast");
  if (outcome == done) return;
  message = from_root(message);
  if (outcome == bad_input) throw InputError(message);
  throw std::runtime_error(message);
}

}  // namespace filapol
