#include "solver/linear/separable_solver.h"

#include <algorithm>
#include <numeric>

#include "solver/linear/radial_modes.h"
#include "solver/linear/tridiagonal.h"
#include "solver/scheme/residual_jacobian.h"

namespace filapol {
namespace {

/// A sparse matrix with few entries in a row.
class Coupling {
 public:
  explicit Coupling(int rows = 0) : rows_(rows) {}

  void add(int row, int column, double value) {
    Row& terms = rows_[row];
    const auto free_or_same = [&](const Term& t) { return t.weight == 0 || t.index == column; };
    Term& term = terms.at(std::ranges::find_if(terms, free_or_same) - terms.begin());
    term = {column, term.weight + value};
  }

  /// sum += factor · this · x
  void add_product(double factor, const Dense& x, Dense& sum) const {
    for (int row = 0; row < sum.rows(); ++row) {
      for (const auto& [column, weight] : rows_[row]) {
        if (weight == 0) continue;
        for (int k = 0; k < x.columns(); ++k) sum[row][k] += factor * weight * x[column][k];
      }
    }
  }

 private:
  using Row = std::array<Term, 4>;
  std::vector<Row> rows_;
};

/// The wall is the first column of the fields of RadialModes: m(r), then b(r, z).
class SeparableSolver final : public LinearSolver {
 public:
  explicit SeparableSolver(const Discretisation& scheme)
      : scheme_(scheme),
        layout_(scheme.layout()),
        modes_(scheme),
        leaking_link_(1 + layout_.row(anchor_of(scheme))) {}

  void factorise(double shift) override {
    modes_.factorise(shift, leaking_link_);
    assemble_filament(shift);
    Dense filament(layout_.axial_nodes(), links());
    Dense system = uptake(modes_.wall_response(), filament);
    for (int link = 0; link < links(); ++link) system[link][link] += 1;
    system_ = DenseLu(std::move(system));
  }

  [[nodiscard]] GhostedVector solve(const GhostedVector& right_side) const override {
    Dense gains(links(), layout_.radial_nodes());
    Dense filament(layout_.axial_nodes(), 1);
    for (int link = 0; link < links(); ++link)
      std::copy_n(right_side.data() + start_of(link), gains.columns(), gains[link]);
    for (int i = 0; i < filament.rows(); ++i) filament[i][0] = right_side[layout_.filament(i)];

    // First as if the filament took nothing, then with what it must take.
    Dense amplitudes = modes_.to_modes(gains);
    Dense unhindered = amplitudes;
    modes_.solve_in_place(unhindered);
    Dense trial = filament;
    Dense taken = uptake(wall_of(unhindered), trial);
    system_.solve_in_place({taken[0], std::size_t(links())});
    for (int link = 0; link < links(); ++link) {
      for (int k = 0; k < amplitudes.columns(); ++k)
        amplitudes[link][k] -= taken[link][0] * modes_.at_wall()[k];
    }
    modes_.solve_in_place(amplitudes);
    solve_filament(wall_of(amplitudes), filament);

    GhostedVector solution(layout_.ghosted());
    const Dense densities = modes_.to_nodes(amplitudes);
    for (int link = 0; link < links(); ++link)
      std::copy_n(densities[link], densities.columns(), solution.data() + start_of(link));
    for (int i = 0; i < filament.rows(); ++i) solution[layout_.filament(i)] = filament[i][0];
    return solution;
  }

  [[nodiscard]] GhostedVector null_vector() const override {
    GhostedVector refill(layout_.ghosted());
    std::ranges::copy(scheme_.mesh().s.sizes, refill.data() + start_of(leaking_link_));
    return solve(refill);
  }

 private:
  [[nodiscard]] int links() const { return layout_.axial_nodes() + 1; }
  [[nodiscard]] Index start_of(int link) const {
    return link == 0 ? Layout::membrane(0) : layout_.bulk(link - 1, 0);
  }

  void assemble_filament(double shift) {
    along_ = Tridiagonal(layout_.axial_nodes());
    from_wall_ = Coupling(layout_.axial_nodes());
    to_wall_ = within_wall_ = Coupling(links());
    const auto locate = [&](Index i) {
      if (i == Layout::membrane(0)) return std::pair{false, 0};
      const int row = layout_.row(i);
      return i == layout_.filament(row) ? std::pair{true, row} : std::pair{false, row + 1};
    };
    const auto add = [&](Index row, Index column, double value) {
      const auto [filament_row, i] = locate(row);
      const auto [filament_column, j] = locate(column);
      if (filament_row && filament_column) return along_.add(i, j, value);
      (filament_row ? from_wall_ : filament_column ? to_wall_ : within_wall_).add(i, j, value);
    };
    for (const Transfer& transfer : scheme_.transfers()) {
      if (transfer.process != Process::membrane_binding) add_to_jacobian(layout_, transfer, add);
    }
    for_each_filament_mass_entry(scheme_, shift, add);
    along_.factorise();
  }

  [[nodiscard]] Dense wall_of(const Dense& amplitudes) const {
    Dense wall(links(), 1);
    const std::span<const double> shape = modes_.at_wall();
    for (int link = 0; link < links(); ++link) {
      wall[link][0] = std::transform_reduce(shape.begin(), shape.end(), amplitudes[link], 0.0);
    }
    return wall;
  }

  /// Turns the filament's right side into its density, beside the given wall.
  void solve_filament(const Dense& wall, Dense& filament) const {
    from_wall_.add_product(-1, wall, filament);
    along_.solve_in_place(filament);
  }

  /// The same, and returns what the filament then takes from the wall. Each column is a case.
  [[nodiscard]] Dense uptake(const Dense& wall, Dense& filament) const {
    solve_filament(wall, filament);
    Dense taken(links(), wall.columns());
    within_wall_.add_product(1, wall, taken);
    to_wall_.add_product(1, filament, taken);
    return taken;
  }

  const Discretisation& scheme_;
  const Layout& layout_;
  RadialModes modes_;
  int leaking_link_;
  Tridiagonal along_;
  Coupling from_wall_, to_wall_, within_wall_;
  DenseLu system_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_separable_solver(const Discretisation& scheme) {
  return std::make_unique<SeparableSolver>(scheme);
}

}  // namespace filapol
