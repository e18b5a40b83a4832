#pragma once

#include <functional>
#include <span>
#include <vector>

#include "model/cell.h"
#include "model/fields.h"
#include "model/profiles.h"

// What a microscope sees along a line. docs/microscope.md has the definitions.

namespace filapol {

struct ScanRequest {
  std::vector<double> membrane;  ///< x, on a line through the pole, so of either sign
  std::vector<double> filament;  ///< z
  double blur = 0;               ///< the standard deviation of a Gaussian
  /// A scan of the membrane also sees this length times the density of the bulk at the wall.
  double cytosol = 0;
  FILAPOL_FIELDS(membrane, filament, blur, if_set(cytosol))

  [[nodiscard]] bool empty() const { return membrane.empty() && filament.empty(); }
};

/// The scanned densities of the observed protein, at the positions of the request.
struct Scans {
  ScanRequest request;
  Field membrane, filament;
};

/// A density along the membrane or the filament.
struct LineDensity {
  std::vector<double> nodes;  ///< from end to end. Between two of them, it is all but a polynomial.
  std::function<Field(const std::vector<double>& positions)> at;
  bool has_two_poles = false;  ///< whether it runs through a whole rod
};

/// The density along a whole rod, from that of each half as its own pole sees it.
LineDensity joined(LineDensity near, LineDensity far);

/// The densities that scans see. `cytosol` is the bulk's along the membrane, and is read only by a
/// request that asks for its light.
struct Scanned {
  LineDensity membrane, filament, cytosol;
};

Scanned joined(const Scanned& near, const Scanned& far);

/// A scan as weighted sums of a density at some points, so that it can be taken of many densities.
class ScanKernel {
 public:
  /// `nodes` are those of a LineDensity. A density on the membrane may vary round the axis as
  /// sin nφ, up to the `highest_order`. It is then scanned where that factor is 1, at |x|.
  static ScanKernel of_membrane(const std::vector<double>& nodes, std::vector<double> positions,
                                double blur, int highest_order = 0);
  /// The same between the two poles of a whole rod. Each position is blurred round the nearer one.
  static ScanKernel of_both_poles(const std::vector<double>& nodes, std::vector<double> positions,
                                  double blur, int highest_order = 0);
  static ScanKernel of_filament(const std::vector<double>& nodes,
                                const std::vector<double>& positions, double blur);

  [[nodiscard]] const std::vector<double>& points() const { return points_; }
  /// From a density at the `points`, its scan at each position.
  [[nodiscard]] std::vector<double> operator()(std::span<const double> density,
                                               int order = 0) const;

 private:
  /// The weights of one position, by order, for the points from `first` on.
  struct Row {
    std::size_t first{};
    std::vector<std::vector<double>> weights;
  };

  template <class Weigh>
  ScanKernel(const std::vector<double>& nodes, std::vector<double> positions, double blur,
             int highest_order, const Weigh& weigh);

  std::vector<double> points_;
  std::vector<Row> rows_;
};

/// Throws InputError for a compartment without a state, a position beyond the membrane, or a blur
/// that makes no sense.
void require_possible(const Cell& cell, const ScanRequest& request);

/// Samples and blurs the densities. Their errors are blurred likewise, which gives upper bounds.
Scans scan(const ScanRequest& request, const Scanned& densities);

}  // namespace filapol
