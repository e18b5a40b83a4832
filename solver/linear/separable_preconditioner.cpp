#include "solver/linear/separable_preconditioner.h"

#include <algorithm>

#include <lapacke.h>

#include "solver/scheme/residual_jacobian.h"

namespace filapol {
namespace {

/// The unknowns that the bulk does not hold, in the order of their path. In a whole rod, that goes
/// on through the second half in reverse.
std::vector<Index> path_along_walls(const Layout& layout, const SeparableBulk& bulk) {
  const int membrane_nodes = layout.membrane_nodes().size();
  std::vector<Index> path;
  for (const int pole : layout.pole_rows()) {
    const auto start = std::ssize(path);
    for (int i = layout.axial_nodes() - 1; i >= 0; --i) {
      for (const int n : layout.on_filament()) path.push_back(layout.at(n, pole + i, 0));
    }
    for (int k = 0; k < membrane_nodes - (pole > 0 ? 1 : 0); ++k) {
      // The second half lists them backward, so that they come in the same order as in the first.
      std::vector<int> species = layout.on_membrane();
      if (pole > 0) std::ranges::reverse(species);
      for (const int n : species) {
        if (!bulk.holds(n) || k >= layout.radial_nodes())
          path.push_back(layout.membrane(n, k, pole));
      }
    }
    if (pole > 0) std::reverse(path.begin() + start, path.end());
  }
  // From the tip of the filament outward, the elimination leaves less rounding in a pile-up.
  std::ranges::reverse(path);
  return path;
}

/// How far apart on that path two unknowns may be that share a flux.
int reach_along_walls(const Layout& layout) {
  const int carried = int(layout.on_filament().size());
  const int bound = int(layout.on_membrane().size());
  return std::max({2 * carried - 1, carried + bound - 1, bound});
}

}  // namespace

void SeparablePreconditioner::SparseRows::add(int row, int column, double value) {
  for (Term& term : rows[row]) {
    if (term.index == column) return void(term.weight += value);
  }
  rows[row].grow() = {column, value};
}

template <class Dense>
void SeparablePreconditioner::SparseRows::add_product(double factor, const Dense& x,
                                                      Dense& sum) const {
  for (int row = 0; row < std::ssize(rows); ++row) {
    for (const auto& [column, value] : rows[row]) sum.row(row) += factor * value * x.row(column);
  }
}

SeparablePreconditioner::SeparablePreconditioner(const Discretisation& scheme,
                                                 std::vector<Index> pins)
    : scheme_(scheme),
      pins_(std::move(pins)),
      bulk_(scheme, pins_),
      on_walls_(path_along_walls(scheme.layout(), bulk_)),
      numbers_(scheme.layout().unknowns()) {
  for (int n = 0; n < bulk_.ports(); ++n) {
    if (const std::optional<Index> i = bulk_.unknowns_of_ports()[n]) numbers_[*i] = {Part::port, n};
  }
  for (int n = 0; const Index i : on_walls_) numbers_[i] = {Part::wall, n++};
}

void SeparablePreconditioner::assemble_walls(const Fluxes& jacobian, double shift) {
  const Layout& layout = scheme_.layout();
  F_ = BandedMatrix(int(on_walls_.size()), reach_along_walls(layout));
  B_.rows.assign(bulk_.ports(), {});
  C_.rows.assign(bulk_.ports(), {});
  D_.rows.assign(on_walls_.size(), {});
  std::vector<double> diagonal(on_walls_.size());  // the sizes of its terms
  const auto add = [&](Index row, Index column, double value) {
    const auto [to, i] = numbers_[row];
    const auto [from, j] = numbers_[column];
    if (to == Part::inside || from == Part::inside)
      throw std::logic_error("a reaction off the walls needs another method: see direct_method");
    if (to == Part::port) return (from == Part::port ? C_ : B_).add(i, j, value);
    if (from == Part::port) return D_.add(i, j, value);
    F_.add(i, j, value);
    if (i == j) diagonal[i] += std::abs(value);
  };
  const auto add_flux = [&](const auto& flux) { add_to_jacobian(layout, flux, add); };
  jacobian.for_each_listed(add_flux);
  for_each_filament_mass_entry(jacobian, shift, add);
  const bool has_cap = !layout.on_membrane().empty() && !bulk_.holds(layout.on_membrane()[0]);
  for (const int pole : layout.pole_rows()) {
    if (has_cap) scheme_.for_each_flux_of_cap(pole, add_flux);
    scheme_.for_each_flux_of_side(pole, add_flux);
    for (const int n : layout.on_membrane()) {
      const auto add_mass = [&](int i, int j, double area) {
        const Index node = layout.at(n, pole + i, j);
        add(node, node, area * scheme_.scale(n) * (shift + scheme_.loss_rate(n, i, j)));
      };
      const auto& [z, s] = scheme_.mesh();
      for (int j = 0; has_cap && j <= s.intervals(); ++j) add_mass(0, j, s.sizes[j]);
      for (int i = 0; layout.has_side() && i <= z.intervals(); ++i)
        add_mass(i, s.intervals(), 2 * std::numbers::pi * scheme_.cell().R * z.sizes[i]);
    }
  }
  if (shift != 0) return;
  for (const auto [port, conductance] : bulk_.spare_sinks()) C_.add(port, port, -conductance);
  for (const Index pin : pins_) {
    if (const auto [part, n] = numbers_[pin]; part == Part::wall)
      F_.add(n, n, diagonal[n] > 0 ? diagonal[n] : 1);
  }
}

template <class Dense>
void SeparablePreconditioner::add_schur_product(const Dense& w, Dense h, Dense& sum) const {
  D_.add_product(-1, w, h);
  F_.solve_in_place(h);
  B_.add_product(1, h, sum);
  C_.add_product(1, w, sum);
}

void SeparablePreconditioner::factorise(const Fluxes& jacobian, double shift) {
  assemble_walls(jacobian, shift);
  F_.factorise();
  bulk_.factorise(shift);
  const int ports = bulk_.ports();
  capacitance_.setZero(ports, ports);
  add_schur_product<RowMatrix>(bulk_.greens_function(),
                               RowMatrix::Zero(std::ssize(on_walls_), ports), capacitance_);
  capacitance_.diagonal().array() += 1;
  pivots_.resize(ports);
  if (ports > 0 && LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, ports, ports, capacitance_.data(), ports,
                                       pivots_.data()) < 0)
    throw std::logic_error("LAPACK refuses the capacitance matrix");
}

GhostedVector SeparablePreconditioner::apply(const GhostedVector& right_side) const {
  Eigen::VectorXd f(on_walls_.size());
  std::ranges::transform(on_walls_, f.begin(), [&](Index i) { return right_side[i]; });
  return solve(bulk_.sources_of(right_side), std::move(f));
}

GhostedVector SeparablePreconditioner::pin(std::size_t sink) const {
  GhostedVector weights(scheme_.layout().ghosted());
  if (numbers_[pins_.at(sink)].first == Part::wall)
    weights[pins_[sink]] = 1;
  else
    bulk_.put_pin(pins_[sink], weights);
  return weights;
}

GhostedVector SeparablePreconditioner::null_vector(std::size_t sink) const {
  if (numbers_[pins_.at(sink)].first == Part::wall) return apply(pin(sink));
  return solve(bulk_.sources_of_pin(pins_[sink]), Eigen::VectorXd::Zero(std::ssize(on_walls_)));
}

GhostedVector SeparablePreconditioner::solve(RowMatrix y, Eigen::VectorXd f) const {
  RowMatrix unhindered = y;
  bulk_.solve_in_place(unhindered);
  const int ports = bulk_.ports();
  Eigen::VectorXd taken = Eigen::VectorXd::Zero(ports);
  add_schur_product(bulk_.at_ports(unhindered), f, taken);
  if (ports > 0 && LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'T', ports, 1, capacitance_.data(), ports,
                                       pivots_.data(), taken.data(), ports) != 0)
    throw std::logic_error("LAPACK refuses the capacitance matrix");
  bulk_.take_at_ports(taken, y);
  bulk_.solve_in_place(y);
  D_.add_product(-1, bulk_.at_ports(y), f);
  F_.solve_in_place(f);

  GhostedVector solution(scheme_.layout().ghosted());
  bulk_.put(y, solution);
  for (int n = 0; n < f.size(); ++n) solution[on_walls_[n]] = f[n];
  return solution;
}

}  // namespace filapol
