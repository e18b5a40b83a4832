#include "solver/runtime/communicator.h"

#include <algorithm>
#include <array>
#include <memory>
#include <numeric>
#include <stdexcept>
#include <tuple>
#include <utility>

#include "model/errors.h"
#include "model/stopwatch.h"

namespace filapol {

namespace {

/// The items of all processes, and how many each has.
template <class Item>
std::pair<std::vector<Item>, std::vector<int>> gather_all(std::span<const Item> mine,
                                                          MPI_Datatype type,
                                                          const Communicator& processes) {
  const int count = int(mine.size());
  std::vector<int> counts(processes.part().count);
  check_mpi(MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, processes.handle()));
  std::vector<int> starts(counts.size());
  std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
  std::vector<Item> all(starts.back() + counts.back());
  check_mpi(MPI_Allgatherv(mine.data(), count, type, all.data(), counts.data(), starts.data(), type,
                           processes.handle()));
  return {std::move(all), std::move(counts)};
}

}  // namespace

void check_mpi(int code) {
  if (code == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> reason{};
  int size = 0;
  if (MPI_Error_string(code, reason.data(), &size) != MPI_SUCCESS) size = 0;
  throw std::runtime_error("MPI failed: " + std::string(reason.data(), size));
}

Communicator::Communicator(MPI_Comm handle) : handle_(handle) {
  check_mpi(MPI_Comm_rank(handle_, &part_.rank));
  check_mpi(MPI_Comm_size(handle_, &part_.count));
}

int Communicator::count_on_this_machine() const {
  MPI_Comm machine = MPI_COMM_NULL;
  check_mpi(MPI_Comm_split_type(handle_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine));
  const std::unique_ptr<MPI_Comm, int (*)(MPI_Comm*)> owner(&machine, MPI_Comm_free);
  return Communicator(machine).part().count;
}

void Communicator::sum(std::span<double> values) const {
  check_mpi(
      MPI_Allreduce(MPI_IN_PLACE, values.data(), int(values.size()), MPI_DOUBLE, MPI_SUM, handle_));
}

std::vector<double> Communicator::concatenate(std::span<const double> mine) const {
  return gather_all(mine, MPI_DOUBLE, *this).first;
}

std::vector<std::string> Communicator::gather(std::string_view mine) const {
  const auto [all, counts] = gather_all(std::span(mine), MPI_CHAR, *this);
  std::vector<std::string> pieces;
  for (const char* start = all.data(); const int count : counts)
    pieces.emplace_back(std::exchange(start, start + count), count);
  return pieces;
}

void Communicator::stream_to_root(std::span<const double> mine, std::size_t unit,
                                  const std::function<void(std::span<const double>)>& take) const {
  const std::vector<double> sizes = concatenate(std::array{double(mine.size())});
  std::vector<double> piece(unit * (1 + 100'000 / unit));
  std::exception_ptr failure;
  for (int rank = 0; rank < part_.count; ++rank) {
    for (std::size_t done = 0; double(done) < sizes[rank]; done += piece.size()) {
      const int count = int(std::min(piece.size(), std::size_t(sizes[rank]) - done));
      if (rank == part_.rank) std::ranges::copy(mine.subspan(done, count), piece.begin());
      if (rank == part_.rank && !is_root())
        check_mpi(MPI_Ssend(piece.data(), count, MPI_DOUBLE, 0, 0, handle_));
      if (!is_root()) continue;
      if (rank != 0)
        check_mpi(MPI_Recv(piece.data(), count, MPI_DOUBLE, rank, 0, handle_, MPI_STATUS_IGNORE));
      try {
        if (!failure) take(std::span(piece).first(count));
      } catch (const std::exception&) {
        failure = std::current_exception();
      }
    }
  }
  if (failure) std::rethrow_exception(failure);
}

std::string Communicator::from_root(std::string text) const {
  int size = int(text.size());
  check_mpi(MPI_Bcast(&size, 1, MPI_INT, 0, handle_));
  text.resize(size);
  check_mpi(MPI_Bcast(text.data(), size, MPI_CHAR, 0, handle_));
  return text;
}

bool Communicator::anyone_failed(bool failed_here) const {
  auto failed = std::make_unique<int>(failed_here);
  MPI_Request request = MPI_REQUEST_NULL;
  check_mpi(MPI_Iallreduce(MPI_IN_PLACE, failed.get(), 1, MPI_INT, MPI_MAX, handle_, &request));
  const Stopwatch stopwatch;
  for (int arrived = 0; arrived == 0;) {
    check_mpi(MPI_Test(&request, &arrived, MPI_STATUS_IGNORE));
    if (arrived != 0 || !failed_here || stopwatch.seconds() < 60) continue;
    std::ignore = failed.release();  // a collective cannot be cancelled, and may still write there
    throw std::runtime_error("this process has failed alone, and the others do not answer.");
  }
  return *failed != 0;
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
  check_mpi(MPI_Bcast(&outcome, 1, MPI_INT, 0, handle_));
  if (outcome == done) return;
  message = from_root(message);
  if (outcome == bad_input) throw InputError(message);
  throw std::runtime_error(message);
}

}  // namespace filapol
