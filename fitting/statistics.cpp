#include "fitting/statistics.h"

#include <numeric>

#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>

namespace filapol {
namespace {

namespace policies = boost::math::policies;
using InDoubles = policies::policy<policies::promote_double<false>>;

}  // namespace

double normal_quantile(double share) {
  return quantile(boost::math::normal_distribution<double, InDoubles>(), share);
}

double degrees_of_freedom(const FitProblem& problem, std::size_t set) {
  const auto spare = [](const DataSet& data) {
    return double(data.value.size()) - double(data.own_unknowns());
  };
  double all = 0;
  for (const DataSet& data : problem.data) all += spare(data);
  return spare(problem.data[set]) * (1 - double(problem.free.size()) / all);
}

double weight_of_logarithm(double degrees_of_freedom) {
  const double t =
      quantile(boost::math::students_t_distribution<double, InDoubles>(degrees_of_freedom), 0.975);
  return interval_rise / std::log1p(t * t / degrees_of_freedom);
}

Goodness goodness_of(std::span<const double> residuals, double degrees_of_freedom) {
  const auto lagged_by = [&](std::ptrdiff_t lag) {
    return std::inner_product(residuals.begin() + lag, residuals.end(), residuals.begin(), 0.0);
  };
  const double chi_square = lagged_by(0);
  const boost::math::chi_squared_distribution<double, InDoubles> distribution(degrees_of_freedom);
  // For noise, the lag-one autocorrelation is −1/n ± 1/√n. Far below the errors, it says nothing.
  const auto n = double(residuals.size());
  constexpr double one_in_two_hundred = 2.576;
  const bool has_runs = chi_square > 0.1 * degrees_of_freedom &&
                        (lagged_by(1) / chi_square + 1 / n) * std::sqrt(n) > one_in_two_hundred;
  return {chi_square, degrees_of_freedom, cdf(complement(distribution, chi_square)), has_runs};
}

}  // namespace filapol
