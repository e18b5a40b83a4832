#include "solver/transient/matrix_exponential.h"

#include <cmath>

#include "model/groups.h"

namespace filapol {

MatrixExponential::MatrixExponential(Dynamics& dynamics, Disturbance disturbance)
    : dynamics_(dynamics), disturbance_(std::move(disturbance)) {
  // Long after all is over, a shift would be too small to make the Jacobian regular.
  disturbance_.first_time =
      std::fmin(disturbance_.first_time, 10 * relaxation_time(dynamics.scheme().parameters()));
}

double MatrixExponential::start_of(int window) const {
  return disturbance_.first_time * std::pow(KrylovWindow::ratio, window);
}

const KrylovWindow* MatrixExponential::window(int number) {
  auto [entry, is_new] = windows_.try_emplace(number);
  std::optional<KrylovWindow>& window = entry->second;
  if (is_new && is_wanted_) window = KrylovWindow::build(dynamics_, disturbance_, start_of(number));
  return window ? &*window : nullptr;
}

void MatrixExponential::give_up() {
  is_wanted_ = false;
  windows_.clear();
}

std::optional<Eigen::VectorXd> MatrixExponential::at(double time) {
  if (disturbance_.start.isZero(0)) return disturbance_.probed(disturbance_.start);
  const int number = int(std::floor(std::log(time / start_of(0)) / std::log(KrylovWindow::ratio)));
  for (int earlier = 0; earlier < number; ++earlier) {
    if (window(earlier) == nullptr) return std::nullopt;
    if (window(earlier)->has_faded()) return disturbance_.probed(0 * disturbance_.start);
  }
  if (window(number) == nullptr) return std::nullopt;
  return window(number)->at(time);
}

}  // namespace filapol
