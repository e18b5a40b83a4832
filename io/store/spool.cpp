#include "io/store/spool.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "io/base/text.h"
#include "model/errors.h"

namespace filapol {
namespace {

constexpr std::size_t length_digits = 20;

}  // namespace

Spool::Spool(const std::filesystem::path& path) : file_(path, O_RDWR | O_CREAT | O_EXCL) {}

void Spool::take_over(const std::filesystem::path& earlier, std::size_t bytes) {
  if (bytes == 0) return;
  if (!is_regular_file(earlier) || file_size(earlier) < bytes) {
    throw InputError(
        fmt::format("cannot resume: {} is missing or cut short. Start again with --force.",
                    printable(earlier.string())));
  }
  const Descriptor source(earlier, O_RDONLY);
  constexpr std::size_t block = 1U << 20U;
  for (std::size_t at = 0; at < bytes; at += block)
    file_.write_at(bytes_ + at, source.read_at(at, std::min(block, bytes - at)));
  bytes_ += bytes;
}

void Spool::append(const Json& record, std::span<const double> attachment) {
  std::string bytes;
  Json::to_cbor(record, bytes);
  bytes.insert(
      0, fmt::format("{0:0{2}}{1:0{2}}", bytes.size(), attachment.size_bytes(), length_digits));
  bytes.append(reinterpret_cast<const char*>(attachment.data()), attachment.size_bytes());
  file_.write_at(bytes_, bytes);
  bytes_ += bytes.size();
}

void Spool::walk(const std::function<void(const Json&, std::size_t, std::size_t)>& visit) const {
  for (std::size_t at = 0; at < bytes_;) {
    const std::string header = file_.read_at(at, 2 * length_digits);
    const auto length = [&](std::size_t n) {
      return std::min<std::size_t>(std::stoull(header.substr(n * length_digits, length_digits)),
                                   bytes_);
    };
    at += header.size();
    visit(Json::from_cbor(file_.read_at(at, length(0))), at + length(0), length(1));
    at += length(0) + length(1);
  }
}

void Spool::for_each(const std::function<void(const Json&)>& visit) const {
  walk([&](const Json& record, std::size_t /*offset*/, std::size_t /*size*/) { visit(record); });
}

void Spool::for_each_attached(
    const std::function<void(const Json&, std::span<const double>)>& visit) const {
  walk([&](const Json& record, std::size_t offset, std::size_t size) {
    const std::string bytes = file_.read_at(offset, size);
    std::vector<double> numbers(bytes.size() / sizeof(double));
    bytes.copy(reinterpret_cast<char*>(numbers.data()), numbers.size() * sizeof(double));
    visit(record, numbers);
  });
}

std::size_t Spool::sync() const {
  file_.sync();
  return bytes_;
}

}  // namespace filapol
