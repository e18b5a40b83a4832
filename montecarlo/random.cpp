#include "montecarlo/random.h"

#include <Random123/threefry.h>

namespace filapol {
namespace {

// Integer arithmetic gives the same words on every processor, so the widest vectors may be used.
#if defined(__x86_64__) && defined(__linux__)
__attribute__((target_clones("avx512f", "avx2", "default")))
#endif
void generate(std::uint64_t seed, std::uint64_t walker, std::uint64_t first, RandomStream::Block& words) {
  constexpr std::size_t lanes = std::tuple_size_v<RandomStream::Block> / 4;
  const threefry4x64_key_t key{{seed, walker, 0, 0}};
  for (std::size_t n = 0; n < lanes; ++n) {
    const threefry4x64_ctr_t counter{{first + n, 0, 0, 0}};
    const threefry4x64_ctr_t output = threefry4x64(counter, key);
    for (std::size_t k = 0; k < 4; ++k) words[k * lanes + n] = output.v[k];
  }
}

}  // namespace

RandomStream::RandomStream(std::uint64_t seed, std::uint64_t walker, std::uint64_t drawn)
    : seed_(seed), walker_(walker) {
  fill(drawn - drawn % words_.size());
  next_ = drawn % words_.size();
}

void RandomStream::fill(std::uint64_t first) {
  generate(seed_, walker_, first, words_);
  first_ = first;
  next_ = 0;
}

}  // namespace filapol
