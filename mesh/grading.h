#pragma once

#include <optional>
#include <utility>
#include <vector>

namespace filapol {

/// A smooth map from [0, 1] onto [0, length] that crowds nodes toward the ends. All meshes of a
/// case sample the same map, which is what gives their errors an expansion in powers of h².
///
/// The nodes equidistribute a monitor function (de Boor, 1973), here called their density. It is a
/// constant, plus weight / sqrt(d (d + scale)) at a distance d from an end. Beyond `scale`, cells
/// grow geometrically. Within it they shrink as the square root of d, which tames the singularity
/// that the bulk has in its corners.
class Grading {
 public:
  struct Focus {
    double scale = 1;
    double weight = 0;
  };

  /// `uniform_weight` is the part of `span` that is spread evenly.
  Grading(double length, double uniform_weight, Focus lower, Focus upper);

  /// Adds the density weight / sqrt(d² + scale²), at a distance d from a point inside.
  void refine_near(double position, Focus focus);

  /// Adds a constant density of nodes between two points, which fades over `margin` beyond them.
  void refine_between(double from, double to, double density, double margin);

  /// Bends the map smoothly, so that a point inside is a node for any multiple of `intervals`.
  /// Returns which node of that many it is: the nearest, unless one is given.
  int pin(double position, int intervals, std::optional<int> node = {});

  /// The integral of the node density: about how many e-folds a mesh has to cover.
  [[nodiscard]] double span() const { return span_; }

  /// The point that lies `fraction` of the way through the nodes.
  [[nodiscard]] double position(double fraction) const;
  /// The inverse of `position`.
  [[nodiscard]] double fraction(double position) const;

  /// `intervals` + 1 increasing positions from exactly 0 to exactly the length.
  [[nodiscard]] std::vector<double> nodes(int intervals) const;

 private:
  /// An integral of the node density up to x = length · sin²θ, and its slope in θ. It takes the
  /// sine and the cosine of θ.
  [[nodiscard]] std::pair<double, double> count_up_to(double sine, double cosine) const;
  /// The θ that lies `fraction` of the way. `least` must not exceed it.
  [[nodiscard]] double angle(double fraction, double least, double guess) const;
  [[nodiscard]] double position_at(double angle) const;
  void measure();

  struct Plateau {
    double from, to, density, margin;
  };

  double length_;
  double uniform_weight_;
  Focus lower_;
  Focus upper_;
  std::vector<std::pair<double, Focus>> inner_;
  std::vector<Plateau> plateaus_;
  double bend_ = 1;
  double start_{};
  double span_{};
};

}  // namespace filapol
