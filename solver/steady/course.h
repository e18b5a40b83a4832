#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/cell.h"
#include "model/totals.h"

namespace filapol {

/// An oscillation, as a rough run has shown it.
struct Rhythm {
  double period{};
  Observable signal{};  ///< the one that swings most
  double middle{};      ///< of its swing
};

/// The amounts and the densities at the poles, as they have changed in a rough run.
class Course {
 public:
  /// The cell must be a declared network, and outlive this.
  explicit Course(const Cell& cell);

  void add(double time, const Totals& totals);

  /// If the later half of the run has swung to and fro without fading.
  [[nodiscard]] std::optional<Rhythm> lasting_rhythm() const;

  /// What that half has shown, such as "bound.center swings between 1 and 3 every 42 s".
  [[nodiscard]] std::string describe() const;

 private:
  struct Signal {
    const ObservableInfo* observable;
    double floor;  ///< a size that is negligible for it
    std::vector<double> values = {};
  };

  /// Of the signal that has changed most in the later half.
  struct Swing {
    const Signal* signal{};
    double low{}, high{};
    std::vector<std::size_t> rises = {};  ///< the steps at which it has risen through the middle
  };

  [[nodiscard]] Swing largest_swing() const;
  [[nodiscard]] double period_of(const Swing& swing) const;

  const Cell& cell_;
  std::vector<double> times_;
  std::vector<Signal> signals_;
};

}  // namespace filapol
