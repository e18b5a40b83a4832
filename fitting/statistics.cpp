#include "fitting/statistics.h"

#include <algorithm>
#include <functional>
#include <numeric>

#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <boost/random/sobol.hpp>

namespace filapol {
namespace {

namespace policies = boost::math::policies;
using InDoubles = policies::policy<policies::promote_double<false>>;

using ChiSquared = boost::math::chi_squared_distribution<double, InDoubles>;
using Fisher = boost::math::fisher_f_distribution<double, InDoubles>;
using Student = boost::math::students_t_distribution<double, InDoubles>;

/// The root mean square of the six residuals nearest to one, without it and the other suspects.
double scatter_around(std::span<const double> residuals, std::size_t point,
                      const std::vector<bool>& is_suspect) {
  double sum = 0;
  int count = 0;
  for (std::size_t reach = 1; count < 6 && reach < residuals.size(); ++reach) {
    for (const std::size_t n : {point - reach, point + reach}) {
      if (n >= residuals.size() || is_suspect[n]) continue;
      sum += residuals[n] * residuals[n];
      ++count;
    }
  }
  return std::sqrt(sum / count);
}

}  // namespace

double normal_quantile(double share) {
  return quantile(boost::math::normal_distribution<double, InDoubles>(), share);
}

double student_quantile(double share, double degrees_of_freedom) {
  return quantile(Student(std::fmin(degrees_of_freedom, INFINITY)), share);
}

double student_tails(double t, double degrees_of_freedom) {
  return std::isnan(t) ? 1 : 2 * cdf(Student(degrees_of_freedom), -std::abs(t));
}

double variance_ratio_quantile(double share, double degrees_of_freedom) {
  return quantile(ChiSquared(degrees_of_freedom), share) / degrees_of_freedom;
}

double degrees_of_freedom(const FitProblem& problem, std::size_t set) {
  const auto spare = [](const DataSet& data) {
    return double(data.value.size()) - double(data.own_unknowns());
  };
  double all = 0;
  for (const DataSet& data : problem.data) all += spare(data);
  return spare(problem.data[set]) * (1 - double(problem.common_unknowns()) / all);
}

double weight_of_logarithm(double degrees_of_freedom) {
  const double t = student_quantile(0.975, degrees_of_freedom);
  return interval_rise / std::log1p(t * t / degrees_of_freedom);
}

double chance_gain(std::size_t numbers, double probability) {
  return quantile(complement(ChiSquared(double(numbers)), probability));
}

Goodness goodness_of(std::span<const double> residuals, double degrees_of_freedom,
                     double error_freedom) {
  const auto lagged_by = [&](std::ptrdiff_t lag) {
    return std::inner_product(residuals.begin() + lag, residuals.end(), residuals.begin(), 0.0);
  };
  const double chi_square = lagged_by(0);
  // The errors are scaled so that χ² / freedom has the mean 1, whereas F has the mean m / (m − 2).
  const double m = std::max(error_freedom, 3.0);
  const double probability = std::isinf(m)
                                 ? cdf(complement(ChiSquared(degrees_of_freedom), chi_square))
                                 : cdf(complement(Fisher(degrees_of_freedom, m),
                                                  chi_square / degrees_of_freedom * m / (m - 2)));
  // For noise, the lag-one autocorrelation is −1/n ± 1/√n. It is ignored if the residuals are tiny.
  const auto n = double(residuals.size());
  constexpr double one_in_two_hundred = 2.576;
  const bool has_runs = chi_square > 0.1 * degrees_of_freedom &&
                        (lagged_by(1) / chi_square + 1 / n) * std::sqrt(n) > one_in_two_hundred;
  return {chi_square, degrees_of_freedom, probability, has_runs};
}

double chance_of_common_shape(std::vector<std::vector<double>> curves) {
  const auto n = double(curves.size());
  const std::size_t points = curves[0].size();
  double common = 0;
  for (std::size_t i = 0; i < points; ++i) {
    double mean = 0;
    for (const std::vector<double>& curve : curves) mean += curve[i] / n;
    for (std::vector<double>& curve : curves) curve[i] -= mean;
    common += n * mean * mean;
  }
  double trace = 0;  // of their covariance, and of its square
  double trace_of_square = 0;
  for (const std::vector<double>& a : curves) {
    for (const std::vector<double>& b : curves) {
      const double product = std::inner_product(a.begin(), a.end(), b.begin(), 0.0) / (n - 1);
      trace += &a == &b ? product : 0;
      trace_of_square += product * product;
    }
  }
  if (!(trace > 0)) return common > 0 ? 0 : 1;
  // Both traces are freed of their bias. Two curves say nothing of it, and are taken as white
  // noise.
  const double spread = (n - 1) * trace_of_square - trace * trace;
  const double freedom =
      n > 2 && spread > 0
          ? std::clamp((n * trace * trace - 2 * trace_of_square) / spread, 1.0, double(points))
          : double(points);
  return cdf(complement(Fisher(freedom, (n - 1) * freedom), common / trace));
}

double scatter_beyond_errors(std::span<const Estimate> estimates) {
  const auto chi_square = [&](double scatter) {
    double weights = 0;
    double sum = 0;
    double squares = 0;
    for (const auto [value, error] : estimates) {
      const double weight = 1 / (error * error + scatter * scatter);
      weights += weight;
      sum += weight * value;
      squares += weight * value * value;
    }
    return squares - sum * sum / weights;
  };
  const auto [least, most] = std::ranges::minmax(estimates, {}, &Estimate::value);
  Bounds scatter{0, most.value - least.value};
  for (int halvings = 0; halvings < 50; ++halvings) {
    const double middle = (scatter.low + scatter.high) / 2;
    (chi_square(middle) > double(estimates.size() - 1) ? scatter.low : scatter.high) = middle;
  }
  return scatter.low;
}

// A t test of the best split, with Bonferroni's correction for all the ways to split them.
std::vector<std::size_t> group_apart(std::span<const double> values, double least_deviation) {
  constexpr double false_alarms = 0.005;
  std::vector<std::size_t> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t n) { return values[n]; });
  const auto count = double(values.size());
  std::vector<std::size_t> apart;
  double least_chance = false_alarms;
  for (std::size_t split = 1; split < order.size() && order.size() > 3; ++split) {
    const std::array groups{std::span(order).first(split), std::span(order).subspan(split)};
    std::array<double, 2> means{};
    double squares = 0;
    for (std::size_t k = 0; k < 2; ++k) {
      for (const std::size_t n : groups[k]) means[k] += values[n] / double(groups[k].size());
      for (const std::size_t n : groups[k]) squares += std::pow(values[n] - means[k], 2);
    }
    const auto lower = double(split);
    const double t = (means[1] - means[0]) * std::sqrt(lower * (count - lower) / count) /
                     std::max(std::sqrt(squares / (count - 2)), least_deviation);
    const double ways = count * std::exp(std::lgamma(count + 1) - std::lgamma(lower + 1) -
                                         std::lgamma(count - lower + 1));
    const double chance = ways * student_tails(t, count - 2) / 2;
    if (!(chance < least_chance)) continue;
    least_chance = chance;
    const auto smaller = groups[2 * split < order.size() ? 0 : 1];
    apart.assign(smaller.begin(), smaller.end());
  }
  std::ranges::sort(apart);
  return apart;
}

std::vector<std::size_t> outliers_among(std::span<const double> residuals,
                                        double degrees_of_freedom, double least_noise) {
  constexpr double false_alarms = 1e-3;  // for each data set
  constexpr double gross = 5;
  const auto points = double(residuals.size());
  std::vector<std::size_t> suspects(residuals.size());
  std::iota(suspects.begin(), suspects.end(), 0);
  std::ranges::stable_sort(suspects, std::greater{},
                           [&](std::size_t n) { return std::abs(residuals[n]); });
  const auto most =
      std::size_t(std::min({std::ceil(points / 10), 100.0, std::max(degrees_of_freedom - 2, 0.0)}));
  double rest = 0;
  for (const std::size_t n : std::span(suspects).subspan(most)) rest += residuals[n] * residuals[n];
  suspects.resize(most);
  std::vector<bool> is_suspect(residuals.size());
  for (const std::size_t n : suspects) is_suspect[n] = true;

  for (; !suspects.empty(); suspects.pop_back()) {
    const std::size_t nearest = suspects.back();
    const double freedom = degrees_of_freedom - double(suspects.size());
    const double limit = quantile(complement(Student(freedom), false_alarms / points / 2));
    const double size = std::abs(residuals[nearest]);
    if (size > std::max(gross * least_noise, std::max(gross, limit) * std::sqrt(rest / freedom)))
      break;
    rest += size * size;
    is_suspect[nearest] = false;
  }
  // Where the model is at fault, the residuals rise gradually, or are large all round.
  const auto is_like_neighbours = [&](std::size_t point) {
    const auto leads_up_to_it = [&](std::size_t n) {
      return n < residuals.size() && !is_suspect[n] && residuals[n] / residuals[point] > 0.4;
    };
    is_suspect[point] =
        !leads_up_to_it(point - 1) && !leads_up_to_it(point + 1) &&
        std::abs(residuals[point]) > 3 * scatter_around(residuals, point, is_suspect);
    return !is_suspect[point];
  };
  while (std::erase_if(suspects, is_like_neighbours) > 0) {
  }
  return suspects;
}

std::vector<std::vector<double>> sobol_points(std::size_t dimension, std::size_t count,
                                              std::mt19937_64& random) {
  std::vector<std::uint64_t> shift(dimension);
  std::ranges::generate(shift, std::ref(random));
  boost::random::sobol sequence(dimension);  // which leaves out the origin
  std::vector<std::vector<double>> points(count);
  for (std::size_t n = 0; n < count; ++n) {
    for (const std::uint64_t digits : shift)
      points[n].push_back(double((n == 0 ? 0 : sequence()) ^ digits) * 0x1p-64);
  }
  return points;
}

}  // namespace filapol
