#pragma once

#include <array>
#include <cstdint>
#include <limits>

#include <boost/random/exponential_distribution.hpp>
#include <boost/random/normal_distribution.hpp>

namespace filapol {

/// The random numbers of one walker: Threefry, keyed by the seed and the walker. Different keys
/// give unrelated streams, and the number of words drawn is the whole state.
class RandomStream {
 public:
  RandomStream(std::uint64_t seed, std::uint64_t walker, std::uint64_t drawn);

  [[nodiscard]] std::uint64_t drawn() const { return first_ + next_; }

  double uniform() { return double((*this)() >> 11U) * 0x1p-53; }
  double exponential() { return boost::random::exponential_distribution<>()(*this); }
  double normal() { return boost::random::normal_distribution<>()(*this); }

  // What Boost's distributions ask of an engine.
  using result_type = std::uint64_t;
  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }
  result_type operator()() {
    if (next_ == words_.size()) [[unlikely]]
      fill(first_ + words_.size());
    return words_[next_++];
  }

  using Block = std::array<std::uint64_t, 256>;

 private:
  void fill(std::uint64_t first);

  std::uint64_t seed_;
  std::uint64_t walker_;
  std::uint64_t first_ = 0;  ///< the position of `words_` in the stream
  std::uint32_t next_ = 0;
  Block words_{};
};

}  // namespace filapol
