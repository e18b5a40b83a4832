#include "solver/linear/separable_preconditioner.h"

#include "solver/scheme/residual_jacobian.h"

namespace filapol {

template <class Dense>
Dense SeparablePreconditioner::schur_product(const Dense& w, Dense h) const {
  D_.add_product(-1, w, h);
  F_.solve_in_place(h);
  Dense q = Dense::Zero(w.rows(), w.cols());
  C_.add_product(1, w, q);
  B_.add_product(1, h, q);
  return q;
}

void SeparablePreconditioner::factorise(const Discretisation& scheme, double shift) {
  const int rows = 1 + layout_.axial_nodes();
  F_ = B_ = C_ = D_ = Tridiagonal(rows);
  const auto locate = [&](Index i) {
    if (i == Layout::membrane(0)) return std::pair{false, 0};
    const int row = layout_.row(i);
    if (i != layout_.filament(row) && i != layout_.bulk(row, 0))
      throw std::logic_error("a reaction away from s = r needs another method: see direct_method");
    return std::pair{i == layout_.filament(row), 1 + row};
  };
  const auto add = [&](Index row, Index column, double value) {
    const auto [f_row, i] = locate(row);
    const auto [f_column, j] = locate(column);
    (f_row ? (f_column ? F_ : D_) : (f_column ? B_ : C_)).add(i, j, value);
  };
  for (const Transfer& transfer : scheme.transfers()) {
    if (transfer.process != Process::membrane_binding) add_to_jacobian(layout_, transfer, add);
  }
  for_each_filament_mass_entry(scheme, shift, add);
  F_.add(0, 0, 1);
  F_.factorise();

  modes_.factorise(scheme, shift, pinned_row_);
  capacitance_ = schur_product<RowMatrix>(modes_.wall_response(), RowMatrix::Zero(rows, rows));
  capacitance_.diagonal().array() += 1;
  Eigen::Map<Eigen::MatrixXd> transposed(capacitance_.data(), rows, rows);
  factors_.emplace(transposed);
}

GhostedVector SeparablePreconditioner::apply(const GhostedVector& right_side) const {
  // The layout makes y a matrix, between whose rows lie the entries of f.
  const int rows = 1 + layout_.axial_nodes();
  const int columns = layout_.radial_nodes();
  const Eigen::OuterStride<> stride(columns + 1);
  const RowMatrix& shapes = modes_.shapes();
  RowMatrix y = RowMatrix::Map(right_side.data(), rows, columns, stride) * shapes;
  Eigen::VectorXd h = Eigen::VectorXd::Zero(rows);
  for (int i = 1; i < rows; ++i) h[i] = right_side[layout_.filament(i - 1)];
  const auto wall_of = [&](const RowMatrix& modes) -> Eigen::VectorXd {
    return modes * shapes.row(0).transpose();
  };

  RowMatrix unhindered = y;
  modes_.solve_in_place(unhindered);
  const Eigen::VectorXd q = factors_->transpose().solve(schur_product(wall_of(unhindered), h));
  y.noalias() -= q * shapes.row(0);
  modes_.solve_in_place(y);
  Eigen::VectorXd f = std::move(h);
  D_.add_product(-1, wall_of(y), f);
  F_.solve_in_place(f);

  GhostedVector solution(layout_.ghosted());
  RowMatrix::Map(solution.data(), rows, columns, stride).noalias() = y * shapes.transpose();
  for (int i = 1; i < rows; ++i) solution[layout_.filament(i - 1)] = f[i];
  return solution;
}

}  // namespace filapol
