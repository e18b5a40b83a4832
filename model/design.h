#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/specification.h"
#include "model/warnings.h"

namespace filapol {

/// One dimension of a sweep: a list of choices, each of which sets the same keys. A range or list
/// has one key. A table may have several, and columns of labels too.
struct SweepAxis {
  std::vector<std::string> keys;
  std::vector<double> values;  ///< a row for each choice
  std::vector<std::string> label_names;
  std::vector<std::string> labels;          ///< a row for each choice
  std::map<std::size_t, Warning> warnings;  ///< for the points that make a choice

  [[nodiscard]] std::size_t size() const { return values.size() / keys.size(); }
  [[nodiscard]] std::span<const std::string> labels_of(std::size_t choice) const {
    return std::span(labels).subspan(choice * label_names.size(), label_names.size());
  }
};

/// The points of a sweep: every combination of one choice per axis, the last changing fastest.
class Design {
 public:
  static constexpr std::size_t most_points = 1'000'000;

  /// Throws InputError if there are too many points, or two axes set the same parameter.
  Design(std::vector<SweepAxis> axes, const Specification& base);

  [[nodiscard]] const std::vector<SweepAxis>& axes() const { return axes_; }
  [[nodiscard]] std::size_t size() const { return size_; }

  /// For each axis, the number of the choice that a point makes.
  [[nodiscard]] std::vector<std::size_t> choices(std::size_t point) const;
  [[nodiscard]] std::vector<Setting> settings(std::size_t point) const;

 private:
  std::vector<SweepAxis> axes_;
  std::size_t size_ = 1;
};

}  // namespace filapol
