#pragma once

#include <deque>

#include "fitting/predictions.h"
#include "fitting/unknowns.h"
#include "model/errors.h"

namespace filapol {

/// The forward models of all data sets and predictions, with a cache. Those that look at the same
/// experiment on the same cell share one solution. It throws for a cell that it cannot solve.
class SmoothModel {
 public:
  /// `levels` holds the number of meshes for each data set. Both must outlive this.
  SmoothModel(const Unknowns& unknowns, std::span<const int> levels)
      : unknowns_(unknowns), levels_(levels), cache_(levels.size()) {}

  /// The curve of one data set, without its scale and its offset.
  [[nodiscard]] const std::vector<double>& curve(std::size_t set, const Point& x,
                                                 Fidelity fidelity = Fidelity::full);
  [[nodiscard]] double predict(const Prediction& prediction, const Point& x,
                               Fidelity fidelity = Fidelity::full);
  /// From the first that cannot be solved, they are NaN, and the point is counted as `failed`.
  [[nodiscard]] std::vector<double> predict_all(std::span<const Prediction> predictions,
                                                const Point& x, FailedPoints& failed);

 private:
  /// What a solution is good for. A bleach whose moment is fitted serves only its `owner`, since
  /// its meshes follow the first time.
  struct Purpose {
    Specimen specimen;
    Experiment experiment;
    int levels{};
    Window window;
    std::optional<std::size_t> owner;
    bool operator==(const Purpose&) const = default;
  };
  struct CachedCurve {
    std::vector<double> parameters;
    ByNuisance<double> adjustments;
    Fidelity fidelity;
    std::vector<double> curve;
  };

  [[nodiscard]] ForwardModel& model_for(const Purpose& purpose);
  /// The experiment of a data set, done on any of the fit's cells.
  [[nodiscard]] ForwardModel& model_like(std::size_t set, const Specimen& specimen, Window window);
  /// The last one is kept, since the files of a [[data]] ask for the same.
  [[nodiscard]] const Cell& cell_of(const Specimen& specimen, const Point& x);

  const Unknowns& unknowns_;
  std::span<const int> levels_;
  std::deque<std::pair<Purpose, ForwardModel>> models_;
  /// By the specimen, the levels and the protein of their purpose.
  std::vector<std::pair<Purpose, std::shared_ptr<SmoothLadder>>> steady_states_;
  /// The latest curves of each data set. Most columns of a Jacobian change only a few of the sets.
  std::vector<std::deque<CachedCurve>> cache_;
  std::pair<Specimen, Point> asked_;
  Cell cell_;
};

}  // namespace filapol
