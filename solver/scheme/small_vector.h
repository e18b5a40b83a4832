#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace filapol {

/// A vector that needs no allocation for up to `N` items. With exclusion, the filament's forms are
/// made anew for each residual, and Boost's small_vector then takes a quarter of the time.
template <class Item, std::size_t N>
class SmallVector {
 public:
  [[nodiscard]] std::size_t size() const { return size_; }

  Item* begin() { return size_ <= N ? few_.data() : many_.data(); }
  Item* end() { return begin() + size_; }
  [[nodiscard]] const Item* begin() const { return size_ <= N ? few_.data() : many_.data(); }
  [[nodiscard]] const Item* end() const { return begin() + size_; }

  Item& operator[](std::size_t n) { return begin()[n]; }
  const Item& operator[](std::size_t n) const { return begin()[n]; }

  /// Adds an item with its default value.
  Item& grow() { return size_ < N ? few_[size_++] : overflow(); }

 private:
  [[gnu::noinline]] Item& overflow() {
    if (size_++ == N) many_.assign(few_.begin(), few_.end());
    return many_.emplace_back();
  }

  std::array<Item, N> few_{};
  std::vector<Item> many_;  ///< all the items, once there are more than `N`
  std::size_t size_ = 0;
};

}  // namespace filapol
