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
  std::size_t at = bytes_;
  append_from(Descriptor(earlier, O_RDONLY), 0, bytes);
  for (; at < bytes_; at = end_of_record(at)) ++records_;
}

void Spool::append_from(const Descriptor& source, std::size_t from, std::size_t to) {
  constexpr std::size_t block = 1U << 20U;
  for (std::size_t at = from; at < to; at += block)
    file_.write_at(bytes_ + at - from, source.read_at(at, std::min(block, to - at)));
  bytes_ += to - from;
}

void Spool::append(const Json& record, std::span<const double> attachment) {
  std::string bytes;
  Json::to_cbor(record, bytes);
  bytes.insert(
      0, fmt::format("{0:0{2}}{1:0{2}}", bytes.size(), attachment.size_bytes(), length_digits));
  bytes.append(reinterpret_cast<const char*>(attachment.data()), attachment.size_bytes());
  file_.write_at(bytes_, bytes);
  bytes_ += bytes.size();
  ++records_;
}

void Spool::put(std::size_t number, const Json& record, std::span<const double> attachment) {
  if (number >= records_) return append(record, attachment);
  std::size_t start = 0;
  for (std::size_t n = 0; n < number; ++n) start = end_of_record(start);
  Spool later;
  later.append_from(file_, end_of_record(start), bytes_);
  bytes_ = start;
  --records_;
  append(record, attachment);
  append_from(later.file_, 0, later.bytes_);
}

std::array<std::size_t, 2> Spool::lengths_at(std::size_t offset) const {
  const std::string header = file_.read_at(offset, 2 * length_digits);
  const auto length = [&](std::size_t n) {
    return std::min<std::size_t>(std::stoull(header.substr(n * length_digits, length_digits)),
                                 bytes_);
  };
  return {length(0), length(1)};
}

std::size_t Spool::end_of_record(std::size_t offset) const {
  const auto [record, attachment] = lengths_at(offset);
  return offset + 2 * length_digits + record + attachment;
}

void Spool::walk(const std::function<void(const Json&, std::size_t, std::size_t)>& visit) const {
  for (std::size_t at = 0; at < bytes_;) {
    const auto [record, attachment] = lengths_at(at);
    at += 2 * length_digits;
    visit(Json::from_cbor(file_.read_at(at, record)), at + record, attachment);
    at += record + attachment;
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
