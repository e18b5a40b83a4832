#include "fitting/smooth_model.h"

#include <algorithm>

namespace filapol {

ForwardModel& SmoothModel::model_for(const Purpose& purpose) {
  for (auto& [known, model] : models_) {
    if (known == purpose) return model;
  }
  const Purpose of_steady{
      purpose.specimen, {.protein = purpose.experiment.protein}, purpose.levels};
  auto steady =
      std::ranges::find(steady_states_, of_steady, [](const auto& one) { return one.first; });
  if (steady == steady_states_.end())
    steady =
        steady_states_.emplace(steady, of_steady, std::make_shared<SmoothLadder>(purpose.levels));
  return models_.emplace_back(purpose, ForwardModel(purpose.experiment, steady->second)).second;
}

ForwardModel& SmoothModel::model_like(std::size_t set, const Specimen& specimen, Window window) {
  const Experiment& experiment = unknowns_.problem().data[set].experiment;
  Purpose purpose{specimen, experiment, levels_[set]};
  if (!experiment.is_along_line() && unknowns_.find(set, Nuisance::shift))
    purpose.owner = set;
  else
    purpose.window = window;
  return model_for(purpose);
}

const Cell& SmoothModel::cell_of(const Specimen& specimen, const Point& x) {
  if (!cell_.network || asked_.first != specimen || asked_.second != x) {
    cell_ = unknowns_.cell(x, specimen);
    asked_ = {specimen, x};
  }
  return cell_;
}

const std::vector<double>& SmoothModel::curve(std::size_t set, const Point& x, Fidelity fidelity) {
  const DataSet& data = unknowns_.problem().data[set];
  const Specimen specimen = unknowns_.problem().specimen_of(set);
  const Cell& cell = cell_of(specimen, x);
  ByNuisance<double> adjustments = unknowns_.adjustments(x, set);
  adjustments[Nuisance::scale] = adjustments[Nuisance::offset] = 0;
  if (!data.experiment.has_bleach() && is_linear(cell)) fidelity = Fidelity::full;  // the same
  std::deque<CachedCurve>& latest = cache_[set];
  for (const CachedCurve& known : latest) {
    if (known.parameters == cell.values && known.adjustments == adjustments &&
        known.fidelity == fidelity)
      return known.curve;
  }
  const View view = view_of(data, adjustments);
  Field found = model_like(set, specimen, window_of(data.experiment, view))(cell, view, fidelity);
  if (latest.size() > 2 * (cell.values.size() + all_nuisances.size())) latest.pop_back();
  latest.push_front({cell.values, adjustments, fidelity, std::move(found.density)});
  return latest.front().curve;
}

double SmoothModel::predict(const Prediction& prediction, const Point& x, Fidelity fidelity) {
  using Type = Prediction::Type;
  const auto& [type, name, unit, specimen, set, observable, protein] = prediction;
  const Cell& cell = cell_of(specimen, x);
  if (type == Type::ratio)
    return value_of_key(cell, name) / value_of_key(unknowns_.cell(x, {.condition = 0}), name);
  const FitProblem& problem = unknowns_.problem();
  const View view = set ? view_of(problem.data[*set], unknowns_.adjustments(x, *set)) : View{};
  if (type == Type::half_time) {
    const Window window = window_of(problem.data[*set].experiment, view);
    return model_like(*set, specimen, window).half_time(cell, window, fidelity);
  }
  const Experiment scan{.kind = Measured::membrane, .protein = protein};
  ForwardModel& steady = model_for({specimen, scan, std::ranges::max(levels_)});
  if (type == Type::observable) return steady.observables(cell, fidelity).at(observable).value;
  const View optics{.blur = view.blur, .cytosol = view.cytosol};
  return (type == Type::scan_width ? scan_width : tip_to_side)(steady, cell, optics, fidelity);
}

std::vector<double> SmoothModel::predict_all(std::span<const Prediction> predictions,
                                             const Point& x, FailedPoints& failed) {
  std::vector<double> values(predictions.size(), NAN);
  failed.attempt([&] {
    for (std::size_t n = 0; n < values.size(); ++n) values[n] = predict(predictions[n], x);
  });
  return values;
}

}  // namespace filapol
