#pragma once

#include <cstdint>
#include <span>

#include <boost/crc.hpp>

namespace filapol {

/// A CRC-32 checksum. Checkpoints store one, so that --resume can tell one run from another.
class Digest {
 public:
  template <class Contiguous>
  Digest& add(const Contiguous& values) {
    const std::span bytes = std::as_bytes(std::span(values));
    crc_.process_bytes(bytes.data(), bytes.size());
    return *this;
  }

  [[nodiscard]] std::uint32_t value() const { return crc_.checksum(); }

 private:
  boost::crc_32_type crc_;
};

}  // namespace filapol
