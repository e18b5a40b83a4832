#include "io/store/spool.h"

#include <utility>

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "io/store/json.h"
#include "model/errors.h"
#include "text/strings.h"

namespace filapol {
namespace {

constexpr std::size_t length_digits = 20;

auto arrays_of(Fields& f) {
  return std::array{&f.filament.density, &f.filament.error, &f.membrane.density,
                    &f.membrane.error,   &f.bulk.density,   &f.bulk.error};
}

/// Each array after its length: z, s, and then those of each layer.
std::vector<double> pack(Profiles profiles) {
  std::vector<double> packed;
  const auto put = [&](const std::vector<double>& array) {
    packed.push_back(double(array.size()));
    append(packed, array);
  };
  put(profiles.z);
  put(profiles.s);
  for (int n = 0; n < profiles.layers(); ++n) {
    Fields& fields = profiles.layer(n);
    fields.membrane = whole_membrane(fields, profiles.binned);
    for (const std::vector<double>* array : arrays_of(fields)) put(*array);
  }
  return packed;
}

Profiles unpack(std::span<const double> packed) {
  const auto take = [&] {
    if (packed.empty() || !(packed[0] >= 0 && packed[0] < double(packed.size())))
      throw std::runtime_error("a spooled frame is damaged");
    const auto values = packed.subspan(1, std::size_t(packed[0]));
    packed = packed.subspan(1 + values.size());
    return std::vector(values.begin(), values.end());
  };
  Profiles profiles;
  profiles.z = take();
  profiles.s = take();
  for (int n = 0; n == 0 || !packed.empty(); ++n) {
    profiles.states.resize(n);
    for (std::vector<double>* array : arrays_of(profiles.layer(n))) *array = take();
    set_membrane(profiles, profiles.layer(n).membrane, n);
  }
  return profiles;
}

}  // namespace

Spool::Spool(const std::filesystem::path& path, CellReport cell)
    : file_(path.empty() ? Descriptor::anonymous() : Descriptor(path, O_RDWR | O_CREAT | O_EXCL)),
      cell_(std::move(cell)) {}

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
  for (std::size_t at = std::exchange(bytes_, bytes_ + bytes); at < bytes_; ++size_) {
    const auto [fields, densities] = lengths_at(at);
    at += 2 * length_digits + fields + densities;
  }
}

void Spool::put(std::size_t number, const PointReport& point) {
  if (number < size_) {
    replacements_[number] = point;
    return;
  }
  const std::vector<double> densities =
      point.profiles ? pack(*point.profiles) : point.band_densities;
  const std::size_t length = densities.size() * sizeof(double);
  std::string bytes;
  Json::to_cbor(encode(point), bytes);
  bytes.insert(0, fmt::format("{0:0{2}}{1:0{2}}", bytes.size(), length, length_digits));
  bytes.append(reinterpret_cast<const char*>(densities.data()), length);
  file_.write_at(bytes_, bytes);
  bytes_ += bytes.size();
  ++size_;
}

std::array<std::size_t, 2> Spool::lengths_at(std::size_t offset) const {
  const std::string header = file_.read_at(offset, 2 * length_digits);
  const auto length = [&](std::size_t n) {
    return std::min<std::size_t>(std::stoull(header.substr(n * length_digits, length_digits)),
                                 bytes_);
  };
  return {length(0), length(1)};
}

void Spool::for_each(const PointList::Visitor& visit, bool with_densities) const {
  for (std::size_t at = 0, number = 0; at < bytes_; ++number) {
    const auto [fields, length] = lengths_at(at);
    const std::size_t start = at + 2 * length_digits;
    at = start + fields + length;
    if (replacements_.contains(number)) {
      visit(replacements_.at(number));
      continue;
    }
    PointReport point = decode_point(Json::from_cbor(file_.read_at(start, fields)), cell_);
    if (with_densities && length > 0) {
      std::vector<double> densities(length / sizeof(double));
      file_.read_at(start + fields, length)
          .copy(reinterpret_cast<char*>(densities.data()), densities.size() * sizeof(double));
      if (point.time)
        point.profiles = unpack(densities);
      else
        point.band_densities = std::move(densities);
    }
    visit(point);
  }
}

std::size_t Spool::sync() const {
  file_.sync();
  return bytes_;
}

}  // namespace filapol
