#include "fitting/likelihood.h"

#include <numeric>
#include <utility>

#include <Eigen/Cholesky>

#include "fitting/statistics.h"

namespace filapol {
namespace {

double sum_of_squares(std::span<const double> values) {
  return std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
}

/// The sum of squares plus 1 for each residual, which stands for the least noise.
double floored_sum(std::span<const double> residuals) {
  return double(residuals.size()) + sum_of_squares(residuals);
}

/// The normal equations for the scales and offsets of some data sets.
class LinearFit {
 public:
  LinearFit(const Unknowns& unknowns, std::span<const std::size_t> group,
            std::optional<std::size_t> held)
      : unknowns_(unknowns) {
    for (const std::size_t set : group) {
      for (const Nuisance which : {Nuisance::scale, Nuisance::offset}) {
        const std::optional<std::size_t> n = unknowns.find(set, which);
        if (n && n != held && std::ranges::count(free_, *n) == 0) free_.push_back(*n);
      }
    }
    matrix_.setZero(std::ssize(free_), std::ssize(free_));
    right_.setZero(std::ssize(free_));
  }

  void add(std::size_t set, std::span<const double> model, std::span<const double> errors,
           double weight, const Point& x) {
    const DataSet& data = unknowns_.problem().data[set];
    const std::array columns{column_of(set, Nuisance::scale), column_of(set, Nuisance::offset)};
    const double scale = columns[0] ? 0 : unknowns_.adjustment(x, set, Nuisance::scale);
    const double offset = columns[1] ? 0 : unknowns_.adjustment(x, set, Nuisance::offset);
    for (std::size_t n = 0; n < model.size(); ++n) {
      const double m = model[n];
      const std::array factors{m, data.ends_at_one ? 1 - m : 1};
      const double rest = data.value[n] - offset * factors[1] - (data.ends_at_one ? 1 : scale) * m;
      const double w = std::pow(weight / errors[n], 2);
      for (int i = 0; i < 2; ++i) {
        if (!columns[i]) continue;
        right_[*columns[i]] += w * factors[i] * rest;
        for (int k = 0; k < 2; ++k) {
          if (columns[k]) matrix_(*columns[i], *columns[k]) += w * factors[i] * factors[k];
        }
      }
    }
  }

  /// A number that would make a scale negative is held at its limit, and the others follow.
  void solve(Point& x) {
    // The small terms keep a flat model from magnifying its rounding.
    matrix_.diagonal().array() = matrix_.diagonal().array() * (1 + 1e-14) + 1e-100;
    Eigen::VectorXd values = matrix_.ldlt().solve(right_);
    for (int k = 0; k < values.size(); ++k) {
      const Unknown& unknown = unknowns_[free_[k]];
      const bool is_scale = unknown.nuisance == Nuisance::scale;
      const bool sets_scale = unknowns_.problem().data[*unknown.set].ends_at_one;
      if (!(is_scale ? values[k] < 0 : sets_scale && values[k] > 1)) continue;
      const double limit = is_scale ? 0 : 1;
      right_ -= limit * matrix_.col(k);
      matrix_.row(k).setZero();
      matrix_.col(k).setZero();
      matrix_(k, k) = 1;
      right_[k] = limit;
      values = matrix_.ldlt().solve(right_);
      k = -1;  // which may have taken an earlier one past its limit
    }
    for (int k = 0; k < values.size(); ++k)
      x[free_[k]] = unknowns_[free_[k]].coordinate.of(values[k]);
  }

 private:
  [[nodiscard]] std::optional<Eigen::Index> column_of(std::size_t set, Nuisance which) const {
    const auto found = std::ranges::find(free_, unknowns_.find(set, which).value_or(SIZE_MAX));
    return found == free_.end() ? std::nullopt : std::optional(found - free_.begin());
  }

  const Unknowns& unknowns_;
  std::vector<std::size_t> free_;
  Eigen::MatrixXd matrix_;
  Eigen::VectorXd right_;
};

}  // namespace

Likelihood::Likelihood(const Unknowns& unknowns, std::size_t set, double tolerance)
    : unknowns_(unknowns),
      set_(set),
      data_(unknowns.problem().data[set]),
      errors_(data_.error),
      freedom_(degrees_of_freedom(unknowns.problem(), set)) {
  if (!errors_.empty()) return;
  const auto [least, most] = std::ranges::minmax(data_.value);
  errors_.assign(data_.value.size(), tolerance * (most - least));
  logarithm_weight_ = weight_of_logarithm(freedom_);
}

std::vector<double> Likelihood::fitted(std::vector<double> model, const Point& x) const {
  const double scale = unknowns_.adjustment(x, set_, Nuisance::scale);
  const double offset = unknowns_.adjustment(x, set_, Nuisance::offset);
  for (double& value : model) value = offset + scale * value;
  return model;
}

std::vector<double> Likelihood::residuals(std::vector<double> model, const Point& x) const {
  std::vector<double> left = fitted(std::move(model), x);
  for (std::size_t n = 0; n < left.size(); ++n) left[n] = (data_.value[n] - left[n]) / errors_[n];
  return left;
}

double Likelihood::deviance(std::span<const double> residuals) const {
  return logarithm_weight_ ? *logarithm_weight_ * std::log(floored_sum(residuals))
                           : sum_of_squares(residuals);
}

double Likelihood::weight(std::span<const double> residuals) const {
  return logarithm_weight_ ? std::sqrt(*logarithm_weight_ / floored_sum(residuals)) : 1;
}

double Likelihood::noise(std::span<const double> residuals) const {
  return logarithm_weight_ ? std::sqrt(floored_sum(residuals) / freedom_) : 1;
}

std::vector<std::vector<std::size_t>> linear_groups(const Unknowns& unknowns) {
  const FitProblem& problem = unknowns.problem();
  std::vector<std::size_t> group_of(problem.data.size());
  std::iota(group_of.begin(), group_of.end(), 0);
  for (const std::size_t set : problem.all_sets()) {
    for (const Nuisance which : {Nuisance::scale, Nuisance::offset}) {
      const std::size_t mine = group_of[set];
      const std::size_t owners = group_of[problem.owner(set, which)];
      std::ranges::replace(group_of, mine, owners);
    }
  }
  std::vector<std::vector<std::size_t>> groups(problem.data.size());
  for (const std::size_t set : problem.all_sets()) groups[group_of[set]].push_back(set);
  std::erase_if(groups, [](const auto& group) { return group.empty(); });
  return groups;
}

// The weight of a data set without errors follows from its residuals, so it takes iteration.
void project(const Unknowns& unknowns, std::span<const std::size_t> group,
             std::span<const Likelihood> likelihoods, std::span<const std::vector<double>> models,
             Point& x, std::optional<std::size_t> held) {
  std::vector<double> weights(group.size(), 1);
  for (int pass = 0; pass < 100; ++pass) {
    LinearFit fit(unknowns, group, held);
    for (std::size_t n = 0; const std::size_t set : group)
      fit.add(set, models[set], likelihoods[set].errors(), weights[n++], x);
    fit.solve(x);
    double change = 0;
    for (std::size_t n = 0; n < group.size() && group.size() > 1; ++n) {
      const Likelihood& likelihood = likelihoods[group[n]];
      const double weight = likelihood.weight(likelihood.residuals(models[group[n]], x));
      change = std::max(change, std::abs(weight / std::exchange(weights[n], weight) - 1));
    }
    if (change < 1e-10) return;
  }
}

}  // namespace filapol
