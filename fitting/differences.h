#pragma once

#include <functional>
#include <span>

#include <Eigen/Core>

#include "fitting/unknowns.h"

namespace filapol {

/// The step of finite differences. It is large against the model's roughness.
inline constexpr double difference_step = 3e-4;

/// For an unknown, whether each row of a function may depend on it.
using Sparsity = std::function<std::vector<bool>(std::size_t unknown)>;

/// The Jacobian by central or one-sided differences within the bounds. A side that cannot be solved
/// or is not finite is left out. An entry with neither side is NaN. If a whole column is, this
/// throws Unsolvable.
///
/// Unknowns that share no row are moved together (Curtis, Powell & Reid, 1974). So the blurs of all
/// data sets take one evaluation.
Eigen::MatrixXd jacobian_of(const std::function<Eigen::VectorXd(const Point&)>& function,
                            const Eigen::VectorXd& value, const Unknowns& unknowns, const Point& x,
                            std::span<const std::size_t> columns, bool both_sides,
                            const Sparsity& sparsity = {}, double step = difference_step);

}  // namespace filapol
