#include "io/spool.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "io/text.h"
#include "model/errors.h"

namespace filapol {
namespace {

constexpr std::size_t length_digits = 20;

}  // namespace

Spool::Spool(const std::filesystem::path& path, std::size_t bytes)
    : file_(path, O_RDWR | O_CREAT), bytes_(bytes) {
  if (std::filesystem::file_size(path) < bytes) {
    throw InputError(fmt::format("cannot resume: {} is cut short. Start again with --force.",
                                 printable(path.string())));
  }
  std::filesystem::resize_file(path, bytes);
}

void Spool::append(const Json& record) {
  std::string bytes;
  Json::to_cbor(record, bytes);
  bytes.insert(0, fmt::format("{:0{}}", bytes.size(), length_digits));
  file_.write_at(bytes_, bytes);
  bytes_ += bytes.size();
}

void Spool::for_each(const std::function<void(const Json&)>& visit) const {
  for (std::size_t at = 0; at < bytes_;) {
    const std::size_t length =
        std::min<std::size_t>(std::stoull(file_.read_at(at, length_digits)), bytes_);
    visit(Json::from_cbor(file_.read_at(at + length_digits, length)));
    at += length_digits + length;
  }
}

std::size_t Spool::sync() const {
  file_.sync();
  return bytes_;
}

}  // namespace filapol
