#include "model/design.h"

#include <utility>

#include <fmt/format.h>

#include "model/errors.h"

namespace filapol {

Design::Design(std::vector<SweepAxis> axes, const Specification& base) : axes_(std::move(axes)) {
  for (const SweepAxis& axis : axes_) {
    size_ *= axis.size();
    if (size_ > most_points) {
      throw InputError(
          fmt::format("the sweep has more than {} points. Use fewer values, or split "
                      "it into several sweeps.",
                      most_points));
    }
  }
  // A bad value fails only its own point, but keys that clash would fail them all.
  std::vector<Setting> keys = settings(0);
  for (Setting& setting : keys) setting = {setting.key, 1, "in the sweep"};
  Specification(base.shared_network()).override_with(keys);
}

std::vector<std::size_t> Design::choices(std::size_t point) const {
  std::vector<std::size_t> chosen(axes_.size());
  for (std::size_t n = axes_.size(); n-- > 0; point /= axes_[n].size())
    chosen[n] = point % axes_[n].size();
  return chosen;
}

std::vector<Setting> Design::settings(std::size_t point) const {
  const std::vector<std::size_t> chosen = choices(point);
  std::vector<Setting> all;
  for (std::size_t n = 0; n < axes_.size(); ++n) {
    const SweepAxis& axis = axes_[n];
    for (std::size_t k = 0; k < axis.keys.size(); ++k) {
      all.emplace_back(axis.keys[k], axis.values[chosen[n] * axis.keys.size() + k]);
    }
  }
  return all;
}

}  // namespace filapol
