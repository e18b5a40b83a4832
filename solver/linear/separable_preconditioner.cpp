#include "solver/linear/separable_preconditioner.h"

#include <algorithm>

#include "model/scales.h"
#include "solver/scheme/residual_jacobian.h"

namespace filapol {
namespace {

template <class Scalar>
auto cap_of(const Layout& layout, Scalar* values) {
  return Eigen::RowVectorXd::Map(values, layout.radial_nodes());
}

/// The layout makes the bulk a matrix, between whose rows lie the entries of f.
template <class Scalar>
auto bulk_of(const Layout& layout, Scalar* values) {
  const int species = layout.diffusing_in_bulk().front();
  const Index first = layout.at(species, 0, 0);
  return RowMatrix::Map(values + first, layout.axial_nodes(), layout.radial_nodes(),
                        Eigen::OuterStride<>(layout.at(species, 1, 0) - first));
}

}  // namespace

bool is_separable(const Cell& cell) {
  const auto count = [&](Compartment place) {
    return std::ranges::count(cell.species, place, &Species::in);
  };
  if (count(Compartment::bulk) != 1 || count(Compartment::membrane) != 1 ||
      count(Compartment::filament) > 1 || is_well_mixed(cell) || !is_first_order(cell) ||
      is_whole_rod(cell))
    return false;
  for (int n = 0; n < std::ssize(cell.species); ++n) {
    if (cell.species[n].in != Compartment::bulk && leaving_rate(cell, n) == 0) return false;
  }
  return std::ranges::all_of(cell.reactions, [](const Reaction& reaction) {
    return reaction.site != Site::membrane || reaction.zone.form == Zone::Form::everywhere;
  });
}

SeparablePreconditioner::SeparablePreconditioner(const Discretisation& scheme, Index pinned)
    : layout_(scheme.layout()),
      modes_(scheme.mesh().s, scheme.harmonic().order),
      rows_(1 + layout_.axial_nodes()),
      pinned_row_(1 + layout_.row(pinned)),
      on_walls_(layout_.has_side() ? 2 : 1, layout_.radial_nodes()),
      chains_(on_walls_.rows() * rows_),
      places_(layout_.unknowns()) {
  const int bound = layout_.on_membrane().front();
  const int free = layout_.diffusing_in_bulk().front();
  const int rim = layout_.radial_nodes() - 1;
  on_walls_.topRows(1) = modes_.shapes().topRows(1);
  places_[layout_.at(bound, 0, 0)] = {Place::wall, 0};
  const auto add_to_chain = [&](Index unknown, int number) {
    places_[unknown] = {Place::chain, number};
    chains_[number] = unknown;
  };
  for (int i = 0; i < layout_.axial_nodes(); ++i) {
    places_[layout_.at(free, i, 0)] = {Place::wall, 1 + i};
    for (const int carried : layout_.on_filament()) add_to_chain(layout_.at(carried, i, 0), 1 + i);
  }
  if (!layout_.has_side()) return;

  // The side's nodes are shifted by one entry, so that the first lies next to the cap's corner.
  on_walls_.bottomRows(1) = modes_.shapes().bottomRows(1);
  places_[layout_.at(bound, 0, rim)] = {Place::wall, rows_};
  for (int i = 0; i < layout_.axial_nodes(); ++i) {
    places_[layout_.at(free, i, rim)] = {Place::wall, rows_ + 1 + i};
    if (i > 0) add_to_chain(layout_.at(bound, i, rim), rows_ + i);
  }
}

void SeparablePreconditioner::assemble_chains(const Fluxes& jacobian, double shift) {
  const Discretisation& scheme = *jacobian.scheme;
  F_ = B_ = C_ = D_ = Tridiagonal(int(chains_.size()));
  const auto add = [&](Index row, Index column, double value) {
    const auto [to, i] = places_[row];
    const auto [from, j] = places_[column];
    if (to == Place::inside || from == Place::inside)
      throw std::logic_error("a reaction off the walls needs another method: see direct_method");
    const bool from_chain = from == Place::chain;
    (to == Place::chain ? (from_chain ? F_ : D_) : (from_chain ? B_ : C_)).add(i, j, value);
  };
  const auto add_flux = [&](const auto& flux) { add_to_jacobian(layout_, flux, add); };
  jacobian.for_each_listed(add_flux);
  for_each_filament_mass_entry(jacobian, shift, add);
  scheme.for_each_flux_of_side(0, add_flux);

  const int bound = layout_.on_membrane().front();
  const int rim = layout_.radial_nodes() - 1;
  for (int i = 0; layout_.has_side() && i < layout_.axial_nodes(); ++i) {
    const double area = 2 * std::numbers::pi * scheme.cell().R * scheme.mesh().z.sizes[i];
    const Index node = layout_.at(bound, i, rim);
    add(node, node, area * scheme.scale(bound) * (shift + scheme.loss_rate(bound, i, rim)));
  }
  for (int n = 0; n < int(chains_.size()); ++n) {
    if (!chains_[n]) F_.add(n, n, 1);
  }
}

template <class Dense>
Dense SeparablePreconditioner::schur_product(const Dense& w, Dense h) const {
  D_.add_product(-1, w, h);
  F_.solve_in_place(h);
  B_.multiply_in_place(h);
  C_.add_product(1, w, h);
  return h;
}

void SeparablePreconditioner::factorise(const Fluxes& jacobian, double shift) {
  assemble_chains(jacobian, shift);
  F_.factorise();
  modes_.factorise(*jacobian.scheme, shift, pinned_row_);
  const auto size = Eigen::Index(chains_.size());
  capacitance_ =
      schur_product<RowMatrix>(modes_.wall_response(on_walls_), RowMatrix::Zero(size, size));
  capacitance_.diagonal().array() += 1;
  Eigen::Map<Eigen::MatrixXd> transposed(capacitance_.data(), size, size);
  factors_.emplace(transposed);
}

GhostedVector SeparablePreconditioner::apply(const GhostedVector& right_side) const {
  RowMatrix y(rows_, layout_.radial_nodes());
  y.row(0).noalias() = cap_of(layout_, right_side.data()) * modes_.shapes();
  y.bottomRows(rows_ - 1).noalias() = bulk_of(layout_, right_side.data()) * modes_.shapes();
  Eigen::VectorXd f(chains_.size());
  for (int n = 0; n < f.size(); ++n) f[n] = chains_[n] ? right_side[*chains_[n]] : 0;
  return solve(std::move(y), std::move(f));
}

GhostedVector SeparablePreconditioner::null_vector() const {
  RowMatrix y = RowMatrix::Zero(rows_, layout_.radial_nodes());
  y(pinned_row_, 0) = modes_.shapes()(0, 0);
  return solve(std::move(y), Eigen::VectorXd::Zero(std::ssize(chains_)));
}

GhostedVector SeparablePreconditioner::solve(RowMatrix y, Eigen::VectorXd f) const {
  const auto walls_of = [&](const RowMatrix& modes) {
    Eigen::VectorXd w(chains_.size());
    for (int wall = 0; wall < on_walls_.rows(); ++wall)
      w.segment(Eigen::Index{wall} * rows_, rows_).noalias() =
          modes * on_walls_.row(wall).transpose();
    return w;
  };
  RowMatrix unhindered = y;
  modes_.solve_in_place(unhindered);
  const Eigen::VectorXd q = factors_->transpose().solve(schur_product(walls_of(unhindered), f));
  for (int wall = 0; wall < on_walls_.rows(); ++wall)
    y.noalias() -= q.segment(Eigen::Index{wall} * rows_, rows_) * on_walls_.row(wall);
  modes_.solve_in_place(y);
  D_.add_product(-1, walls_of(y), f);
  F_.solve_in_place(f);

  GhostedVector solution(layout_.ghosted());
  cap_of(layout_, solution.data()).noalias() = y.row(0) * modes_.shapes().transpose();
  bulk_of(layout_, solution.data()).noalias() =
      y.bottomRows(rows_ - 1) * modes_.shapes().transpose();
  for (int n = 0; n < f.size(); ++n) {
    if (chains_[n]) solution[*chains_[n]] = f[n];
  }
  return solution;
}

}  // namespace filapol
