#pragma once

#include "fitting/covariance.h"

// Draws the unknowns of a fit together, as far as its data allow them.
//
// A draw starts as a step δ from the best fit, with the fit's covariance. Where a variance has been
// estimated, it is drawn too, which makes the step that of Student's t. If the model is nearly
// linear over such steps, that is all. Otherwise the step would leave a curved valley of good fits.
// So the data are moved by what δ does to the model to first order, and are fitted again (Bardsley
// et al. 2014, SIAM J. Sci. Comput. 36, A1895). Along what the data leave open, the draws are
// spread evenly between the bounds.

namespace filapol {

class FitDraws {
 public:
  /// Throws Unsolvable if the model has no derivative at the `best` point.
  FitDraws(FitProblem problem, const Point& best, double tolerance);
  FitDraws(const FitDraws&) = delete;
  FitDraws& operator=(const FitDraws&) = delete;

  [[nodiscard]] const Unknowns& unknowns() const { return unknowns_; }
  /// How many numbers a draw takes.
  [[nodiscard]] std::size_t dimension() const;

  struct Draw {
    Point x;
    FitProblem moved;  ///< the problem whose best fit is the draw
    Trial trial;       ///< that finds it
  };
  /// From numbers that are uniform in the open unit interval.
  [[nodiscard]] Draw draw(std::span<const double> shares) const;

  /// Whether these draws fit their moved data so badly that all must be fitted again.
  [[nodiscard]] bool need_fitting(std::span<const Draw> some) const;

 private:
  FitProblem problem_;
  Unknowns unknowns_;
  double tolerance_;
  Point best_;
  Covariance covariance_;
  Eigen::MatrixXd known_;  ///< the part of the covariance that comes from exact errors and priors
  std::vector<Covariance::Part> estimated_;
  double inflation_ = 1;  ///< the largest of any key
};

}  // namespace filapol
