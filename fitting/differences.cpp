#include "fitting/differences.h"

#include <algorithm>

#include <fmt/format.h>

#include "model/errors.h"

namespace filapol {
namespace {

struct Column {
  Eigen::Index place;  ///< in the Jacobian
  std::size_t unknown;
  std::vector<Eigen::Index> rows;
  std::vector<double> steps;  ///< those that stay within its bounds
};

std::vector<double> steps_within_bounds(const Unknown& unknown, double x, double wanted) {
  const double step = std::min(wanted, (unknown.high() - unknown.low()) / 2);
  std::vector steps{-step, step};
  std::erase_if(steps,
                [&](double one) { return x + one < unknown.low() || x + one > unknown.high(); });
  return steps;
}

/// Each column joins the first group in which its rows are still free.
std::vector<std::vector<Column>> grouped(std::vector<Column> columns, Eigen::Index rows) {
  std::vector<std::vector<Column>> groups;
  std::vector<std::vector<bool>> taken;
  for (Column& column : columns) {
    const auto has_room = [&](const std::vector<bool>& used) {
      return std::ranges::none_of(column.rows, [&](Eigen::Index row) { return used[row]; });
    };
    const std::size_t group = std::ranges::find_if(taken, has_room) - taken.begin();
    if (group == groups.size()) {
      groups.emplace_back();
      taken.emplace_back(rows);
    }
    for (const Eigen::Index row : column.rows) taken[group][row] = true;
    groups[group].push_back(std::move(column));
  }
  return groups;
}

struct Differences {
  const std::function<Eigen::VectorXd(const Point&)>& function;
  const Eigen::VectorXd& value;
  const Unknowns& unknowns;
  const Point& x;
  bool both_sides;

  void fill(Eigen::MatrixXd& jacobian, std::span<const Column> group) const {
    Eigen::ArrayXd sum = Eigen::ArrayXd::Zero(value.size());
    Eigen::ArrayXd sides = sum;
    FailedPoints failed;
    for (std::size_t side = 0; side < 2 && (side == 0 || both_sides || failed.count > 0); ++side)
      failed.attempt([&] { add_side(group, side, sum, sides); });
    for (const Column& column : group) {
      if (group.size() > 1 && failed.count > 0) {
        fill(jacobian, {&column, 1});  // it may be another that has failed
      } else if (column.rows.empty() || (sides(column.rows) > 0).any()) {
        jacobian(column.rows, column.place) = sum(column.rows) / sides(column.rows);
      } else {
        const Unknown& unknown = unknowns[column.unknown];
        throw Unsolvable(fmt::format("the model has no derivative by {} at {:.6g}. {}",
                                     unknown.name, unknown.value(x[column.unknown]),
                                     failed.first_reason));
      }
    }
  }

  void add_side(std::span<const Column> group, std::size_t side, Eigen::ArrayXd& sum,
                Eigen::ArrayXd& sides) const {
    Point moved = x;
    for (const Column& column : group)
      moved[column.unknown] += side < column.steps.size() ? column.steps[side] : 0;
    if (moved == x) return;
    const Eigen::VectorXd change = function(moved) - value;
    for (const Column& column : group) {
      for (const Eigen::Index row : column.rows) {
        if (side >= column.steps.size() || !std::isfinite(change[row])) continue;
        sum[row] += change[row] / column.steps[side];
        ++sides[row];
      }
    }
  }
};

}  // namespace

Eigen::MatrixXd jacobian_of(const std::function<Eigen::VectorXd(const Point&)>& function,
                            const Eigen::VectorXd& value, const Unknowns& unknowns, const Point& x,
                            std::span<const std::size_t> columns, bool both_sides,
                            const Sparsity& sparsity, double step) {
  // The last columns come first, since blur and shift need no new solution.
  std::vector<Column> all;
  for (auto place = std::ssize(columns); place-- > 0;) {
    const std::size_t n = columns[place];
    Column& column =
        all.emplace_back(Column{place, n, {}, steps_within_bounds(unknowns[n], x[n], step)});
    const std::vector<bool> depends = sparsity ? sparsity(n) : std::vector(value.size(), true);
    for (Eigen::Index row = 0; row < value.size(); ++row) {
      if (depends[row]) column.rows.push_back(row);
    }
  }
  Eigen::MatrixXd jacobian = Eigen::MatrixXd::Zero(value.size(), std::ssize(columns));
  for (const std::vector<Column>& group : grouped(std::move(all), value.size()))
    Differences{function, value, unknowns, x, both_sides}.fill(jacobian, group);
  return jacobian;
}

}  // namespace filapol
