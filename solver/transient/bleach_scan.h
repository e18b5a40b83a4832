#pragma once

#include "model/scan.h"
#include "solver/transient/bleach.h"

// Scans of the membrane after a bleach: the rows of a kymograph.
//
// The line of a scan runs through the middle of both halves of a half bleach, the dark one at
// x > 0. With Hₙ for the scan of order n of what a whole bleach hides, a half bleach hides
//
//     H₀(x) / 2  +  sign(x) (2/π) (H₁ − H₃/3 + H₅/5 − …).
//
// Early on, Hₙ hardly falls with n. But it is smooth in n, so a dozen terms with the weights of
// Cohen, Rodriguez Villegas & Zagier (2000, Exp. Math. 9, 3) give the sum of the whole series.

namespace filapol {

class BleachScan {
 public:
  /// For the meshes of a family up to the `finest`. The sum over orders errs by at most `tolerance`
  /// times the scan before the bleach.
  BleachScan(const Cell& cell, const Start& start, MeshFamily family, MeshSize finest,
             const ScanRequest& request, double tolerance);

  /// The scans on one mesh, for the protein that the pole had before the bleach.
  class OnMesh {
   public:
    [[nodiscard]] Eigen::ArrayXd before() const;
    /// What the bleach has taken from that scan, at its very moment or later.
    [[nodiscard]] Eigen::ArrayXd hidden(double time) const;
    /// The part of that which a half bleach takes from one side, and leaves on the other.
    [[nodiscard]] Eigen::ArrayXd lopsided(double time) const;

   private:
    friend class BleachScan;
    OnMesh(const BleachScan& scan, Bleach& bleach) : scan_(scan), bleach_(bleach) {}
    [[nodiscard]] std::vector<double> light_of(const WallDensities& wall, double cytosol) const;
    [[nodiscard]] Eigen::ArrayXd hidden_in_order(int order, double time) const;

    const BleachScan& scan_;
    Bleach& bleach_;
    std::vector<Stencil> stencils_;
  };

  /// This and the bleach must outlive the result.
  [[nodiscard]] OnMesh on(Bleach& bleach, MeshSize size) const;

 private:
  MeshFamily family_;
  Geometry cell_;
  double depth_, cytosol_;
  std::vector<double> weights_;  ///< of the orders 1, 3, 5 …, if the bleach hits one half
  ScanKernel kernel_;
  std::vector<double> hit_;  ///< for each point of the kernel
  Eigen::ArrayXd sides_;     ///< the sign of each position
};

}  // namespace filapol
