#include "fitting/final_curves.h"

#include "fitting/recovery.h"
#include "model/spacing.h"
#include "solver/steady/steady.h"

namespace filapol {
namespace {

double distance_between(std::span<const double> a, std::span<const double> b) {
  double sum = 0;
  for (std::size_t n = 0; n < a.size(); ++n) sum += (a[n] - b[n]) * (a[n] - b[n]);
  return std::sqrt(sum);
}

/// The meshes that give the membrane's density at its far end, however faint, to a thousandth.
int levels_for_far_end(const Cell& cell) {
  constexpr int most_levels = 7;
  int levels = Ladder::fewest_levels;
  for (; levels < most_levels && cell.has(Compartment::membrane); ++levels) {
    const Field end = ForwardModel({.kind = Measured::membrane, .protein = cell.observed}, levels)(
        cell, {{membrane_end(cell)}});
    if (end.error[0] <= 1e-3 * end.density[0]) break;
  }
  return levels;
}

}  // namespace

FittedCurve final_curve(const Objective& objective, std::size_t set, const Point& x,
                        double tolerance) {
  const Unknowns& unknowns = objective.unknowns();
  const DataSet& data = unknowns.problem().data[set];
  const Likelihood& likelihood = objective.likelihood(set);
  FittedCurve found{unknowns.cell(x, unknowns.problem().specimen_of(set)),
                    unknowns.adjustments(x, set)};
  const View view = view_of(data, found.adjustments);
  const auto [full, levels, met] = resolve_curve(data.experiment, found.cell, view, tolerance);
  const std::vector<double>& model = full.density;
  found.met = met;
  found.fitted = likelihood.fitted(model, x);
  found.residuals = likelihood.residuals(model, x);
  const double noise = likelihood.noise(found.residuals);

  // The change of the residuals bounds how many standard errors any unknown can move.
  const auto effect_of = [&](const std::vector<double>& other) {
    return distance_between(likelihood.residuals(other, x), found.residuals) / noise;
  };
  std::vector<double> off = full.density;
  std::ranges::transform(off, full.error, off.begin(), std::plus{});
  found.model_error = effect_of(off);
  const int smooth_levels = objective.levels()[set];
  constexpr double negligible = 0.1;
  found.needs_finer_search =
      smooth_levels < levels &&
      effect_of(ForwardModel(data.experiment, smooth_levels)(found.cell, view).density) >
          negligible;

  found.errors = likelihood.errors();
  for (double& error : found.errors) error *= noise;
  for (double& residual : found.residuals) residual /= noise;
  const double freedom = degrees_of_freedom(unknowns.problem(), set);
  found.goodness = goodness_of(found.residuals, freedom, data.error_freedom);
  const auto [least, most] = std::ranges::minmax(data.value);
  found.is_noise_free = distance_between(data.value, found.fitted) <
                        tolerance * (most - least) * std::sqrt(double(data.value.size()));
  found.is_described = data.error.empty() ? !found.goodness.has_runs || found.is_noise_free
                                          : found.goodness.probability >= unlikely;
  if (!found.is_noise_free)
    found.outliers = outliers_among(found.residuals, freedom, data.error.empty() ? 0 : 1);
  return found;
}

std::vector<double> predict_precisely(const Objective& objective, const Point& x,
                                      const Result& main) {
  const Unknowns& unknowns = objective.unknowns();
  Result steady = main;
  const auto predict = [&](const Prediction& prediction) {
    const Cell cell = unknowns.cell(x, prediction.specimen);
    if (prediction.type == Prediction::Type::half_time) {
      const Experiment& experiment = unknowns.problem().data[prediction.set.value()].experiment;
      return ForwardModel(experiment, objective.levels()[*prediction.set])
          .half_time(cell, window_for_half_time(experiment, cell));
    }
    if (prediction.type == Prediction::Type::ratio)
      return SmoothModel(unknowns, objective.levels()).predict(prediction, x);
    if (prediction.type != Prediction::Type::observable) {
      const std::vector levels(objective.levels().size(),
                               levels_for_far_end(cell.observing(prediction.protein)));
      return SmoothModel(unknowns, levels).predict(prediction, x);
    }
    if (steady.cell != cell)
      steady = SteadyState(cell, default_tolerance(cell), Communicator::self()).observables();
    return steady.observables.at(prediction.observable).value;
  };
  std::vector<double> values;
  for (const Prediction& prediction : objective.predictions()) {
    double& value = values.emplace_back(NAN);
    FailedPoints().attempt([&] { value = predict(prediction); });
  }
  return values;
}

Line line_through(const FitProblem& problem, std::size_t set, std::span<const FittedCurve> curves) {
  const DataSet& data = problem.data[set];
  const FittedCurve& curve = curves[set];
  const double shift = curve[Nuisance::shift];
  double first = data.experiment.is_along_line() ? INFINITY : shift;
  double last = -INFINITY;
  for (const std::size_t file : problem.siblings(set)) {
    const std::vector<double>& positions = problem.data[file].position;
    const double move = shift - curves[file][Nuisance::shift];
    if (data.experiment.is_along_line()) first = std::min(first, positions.front() + move);
    last = std::max(last, positions.back() + move);
  }
  Line line{spaced(first, last, 201, false)};
  line.position.insert(line.position.end(), data.position.begin() + std::ptrdiff_t(data.before),
                       data.position.end());
  std::ranges::sort(line.position);
  const auto is_close = [&](double a, double b) { return b - a < 1e-3 * (last - first); };
  line.position.erase(std::unique(line.position.begin(), line.position.end(), is_close),
                      line.position.end());
  const DataSet dense{.position = line.position};
  ForwardModel model(data.experiment, Ladder::fewest_levels);
  line.value = model(curve.cell, view_of(dense, curve.adjustments)).density;
  for (double& value : line.value) value = curve[Nuisance::offset] + curve[Nuisance::scale] * value;
  if (data.experiment.is_along_line()) return line;
  const double earliest =
      data.before > 0 ? data.position.front() : shift - (data.position.back() - shift) / 20;
  line.position.insert(line.position.begin(), {earliest, shift});
  line.value.insert(
      line.value.begin(), 2,
      level_before_bleach(problem, set, curve[Nuisance::scale], curve[Nuisance::offset]));
  return line;
}

}  // namespace filapol
