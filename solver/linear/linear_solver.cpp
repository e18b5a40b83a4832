#include "solver/linear/linear_solver.h"

#include "solver/linear/separable_preconditioner.h"
#include "solver/linear/sparse_solver.h"

namespace filapol {

namespace {

class SeparableSolver final : public LinearSolver {
 public:
  explicit SeparableSolver(const Discretisation& scheme)
      : scheme_(scheme), inverse_(scheme, anchor_of(scheme)) {}
  void factorise(double shift) override { inverse_.factorise(scheme_, shift); }
  [[nodiscard]] GhostedVector solve(const GhostedVector& right_side) const override {
    return inverse_.apply(right_side);
  }
  [[nodiscard]] GhostedVector null_vector() const override {
    const Layout& layout = scheme_.layout();
    GhostedVector pin(layout.ghosted());
    std::ranges::copy(scheme_.mesh().s.sizes, &pin[layout.bulk(layout.row(anchor_of(scheme_)), 0)]);
    return solve(pin);
  }

 private:
  const Discretisation& scheme_;
  SeparablePreconditioner inverse_;
};

}  // namespace

LinearMethod direct_method(const Parameters& p, MeshSize size) {
  // The dense parts cost the cube of each axis, and sparse LU little more than the cells.
  const bool compact = size.axial <= std::min(100 + 30 * size.radial, 2000) &&
                       size.radial <= std::min(100 + 2 * size.axial, 600);
  const bool regular = p.k_FB > 0 && p.k_MB > 0 && !is_well_mixed(p);
  return compact && regular && !has_solver_options() ? LinearMethod::separable
                                                     : LinearMethod::sparse_lu;
}

std::unique_ptr<LinearSolver> make_solver(LinearMethod method, const Discretisation& scheme,
                                          const Communicator& processes) {
  if (method == LinearMethod::separable) return std::make_unique<SeparableSolver>(scheme);
  return make_sparse_solver(scheme, method == LinearMethod::multigrid, processes);
}

Index anchor_of(const Discretisation& scheme) {
  const Parameters& p = scheme.parameters();
  const Layout& layout = scheme.layout();
  const int downstream = p.v_F >= 0 ? 0 : layout.axial_nodes() - 1;
  const bool trapped_at_far_end = p.k_FB == 0 && p.v_F < 0 && is_occupied(p, Compartment::filament);
  if (is_occupied(p, Compartment::bulk) && !trapped_at_far_end) {
    return layout.bulk(downstream, layout.radial_nodes() - 1);
  }
  return is_occupied(p, Compartment::filament) ? layout.filament(downstream) : Layout::membrane(0);
}

}  // namespace filapol
