#include "io/store/spool.h"

#include <utility>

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
  for (std::size_t at = std::exchange(bytes_, bytes_ + bytes); at < bytes_; ++records_) {
    const auto [record, attachment] = lengths_at(at);
    at += 2 * length_digits + record + attachment;
  }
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
  replacements_[number] = {record, std::vector(attachment.begin(), attachment.end())};
}

std::array<std::size_t, 2> Spool::lengths_at(std::size_t offset) const {
  const std::string header = file_.read_at(offset, 2 * length_digits);
  const auto length = [&](std::size_t n) {
    return std::min<std::size_t>(std::stoull(header.substr(n * length_digits, length_digits)),
                                 bytes_);
  };
  return {length(0), length(1)};
}

void Spool::walk(bool with_attachments,
                 const std::function<void(const Json&, std::span<const double>)>& visit) const {
  for (std::size_t at = 0, number = 0; at < bytes_; ++number) {
    const auto [record, attachment] = lengths_at(at);
    at += 2 * length_digits;
    if (const auto replaced = replacements_.find(number); replaced != replacements_.end()) {
      visit(replaced->second.first, replaced->second.second);
    } else {
      const std::string bytes = with_attachments ? file_.read_at(at + record, attachment) : "";
      std::vector<double> numbers(bytes.size() / sizeof(double));
      bytes.copy(reinterpret_cast<char*>(numbers.data()), numbers.size() * sizeof(double));
      visit(Json::from_cbor(file_.read_at(at, record)), numbers);
    }
    at += record + attachment;
  }
}

void Spool::for_each(const std::function<void(const Json&)>& visit) const {
  walk(false, [&](const Json& record, std::span<const double> /*attachment*/) { visit(record); });
}

void Spool::for_each_attached(
    const std::function<void(const Json&, std::span<const double>)>& visit) const {
  walk(true, visit);
}

std::size_t Spool::sync() const {
  file_.sync();
  return bytes_;
}

}  // namespace filapol
