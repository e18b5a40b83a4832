#include "model/figure.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace filapol {

Stroke stroke_of(std::size_t n) {
  constexpr std::size_t colours = 6;
  return std::array{Stroke::solid, Stroke::dashed, Stroke::dotted}.at(n / colours % 3);
}

Figure without_noise(Figure figure) {
  if (!figure.y.logarithmic) return figure;
  bool any = false;
  for (Curve& curve : figure.curves) {
    for (std::size_t n = 0; n < curve.error.size(); ++n) {
      if (curve.error[n] <= curve.y[n] / 2) continue;
      any = any || curve.y[n] + curve.error[n] > figure.y.from.value_or(0);
      curve.y[n] = std::numeric_limits<double>::quiet_NaN();
    }
  }
  if (any) figure.caption += " Values that are lost in their errors are left out.";
  return figure;
}

bool spans_decades(const std::vector<double>& values) {
  double least = std::numeric_limits<double>::infinity();
  double most = 0;
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    least = std::min(least, value);
    most = std::max(most, value);
  }
  return least > 0 && most > 50 * least;
}

void fit_scales(Figure& figure) {
  std::vector<double> x;
  std::vector<double> y;
  for (const Curve& curve : figure.curves) {
    x.insert(x.end(), curve.x.begin(), curve.x.end());
    y.insert(y.end(), curve.y.begin(), curve.y.end());
  }
  figure.x.logarithmic = spans_decades(x);
  figure.y.logarithmic = spans_decades(y);
}

}  // namespace filapol
