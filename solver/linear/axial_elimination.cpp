#include "model/scales.h"
#include "solver/linear/axial_solver.h"

namespace filapol {
namespace {

class AxialElimination final : public AxialSolver {
 public:
  AxialElimination(const Discretisation& scheme, const Eigen::VectorXd& radial, int species,
                   std::optional<int> cap)
      : radial_(radial), cross_section_(cross_section(scheme.cell())), has_cap_(cap.has_value()) {
    const Cell& cell = scheme.cell();
    const Axis& z = scheme.mesh().z;
    const int last = halves(cell) * z.intervals();
    const double scale = scheme.scale(species);
    const double D = cell.species[species].D;
    rows_.reserve(last + 2);
    if (cap) {
      rows_.push_back({scheme.scale(*cap), cell.species[*cap].D, 0,
                       scheme.scale(*cap) * leaving_rate(cell, *cap),
                       scale * binding_speed(cell, species, Site::membrane)});
    }
    for (int row = 0; row <= last; ++row) {
      const int node = std::min(row, 2 * z.intervals() - row);
      const bool is_middle = node == z.intervals();
      const double axial =
          row == last ? 0 : scale * D * z.conductances[row < z.intervals() ? node : node - 1];
      rows_.push_back({scale * z.sizes[node] * (is_middle ? halves(cell) : 1), D,
                       is_middle ? scheme.mirror_loss_rate() : 0, axial, axial});
    }
    for (RowMatrix* factor : {&onward_, &back_, &inverse_})
      factor->resize(std::ssize(rows_), radial.size());
  }

  [[nodiscard]] Eigen::VectorXd sink_profile(int row) const override {
    return Eigen::VectorXd::Unit(std::ssize(rows_), row);
  }

  // Each pivot is built up from what its row loses for good, so nothing is ever subtracted. This is
  // the elimination of Grassmann, Taksar & Heyman (1985).
  void factorise(double shift, std::span<const Sink> sinks) override {
    Eigen::ArrayXd loss = Eigen::ArrayXd::Zero(radial_.size());
    for (int i = 0; const auto& [mass, D, loss_rate, onward, back] : rows_) {
      for (const Sink& sink : sinks) {
        if (sink.row == i) loss[0] += sink.conductance / cross_section_;
      }
      loss += mass * (D * radial_.array() + (shift + loss_rate));
      inverse_.row(i) = (loss + onward).inverse();
      onward_.row(i) = onward * inverse_.row(i);
      back_.row(i) = back * inverse_.row(i);
      loss *= back_.row(i++).array().transpose();
    }
  }

  void solve_in_place(Eigen::Ref<RowMatrix> field) const override {
    const int last = int(field.rows()) - 1;
    for (int i = 0; i < last; ++i) field.row(i + 1) += onward_.row(i).cwiseProduct(field.row(i));
    field.row(last).array() *= inverse_.row(last).array();
    for (int i = last - 1; i >= 0; --i)
      field.row(i) =
          inverse_.row(i).cwiseProduct(field.row(i)) + back_.row(i).cwiseProduct(field.row(i + 1));
  }

  [[nodiscard]] RowMatrix response(int /*to*/, int /*from*/,
                                   const Eigen::VectorXd& source) override {
    RowMatrix field = source.replicate(1, radial_.size());
    solve_in_place(field);
    return field;
  }

  // The inverse of a tridiagonal matrix follows from its diagonal, by one factor for each row
  // further up. It is symmetric, except for the step onto the cap.
  void fill_response(int /*to*/, int /*from*/, const Eigen::RowVectorXd& overlap,
                     Eigen::Ref<RowMatrix> response) override {
    const int first_in_bulk = has_cap_ ? 1 : 0;
    Eigen::RowVectorXd diagonal = Eigen::RowVectorXd::Zero(inverse_.cols());
    Eigen::RowVectorXd terms;
    for (int source = int(inverse_.rows()) - 1; source >= 0; --source) {
      diagonal = inverse_.row(source) +
                 back_.row(source).cwiseProduct(onward_.row(source)).cwiseProduct(diagonal);
      terms = overlap.cwiseProduct(diagonal);
      response(source, source) = terms.sum();
      auto alive = terms.size();  // short waves die out within a few rows
      for (int row = source - 1; row >= first_in_bulk; --row) {
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (Eigen::Index mode = 0; mode < alive; ++mode) sum += terms[mode] *= back_(row, mode);
        response(row, source) = response(source, row) = sum;
        while (alive > 0 && std::abs(terms[alive - 1]) <= 1e-18 * std::abs(sum)) --alive;
      }
      if (!has_cap_ || source == 0) continue;
      response(0, source) = terms.head(alive).dot(back_.row(0).head(alive));
      response(source, 0) = terms.head(alive).dot(onward_.row(0).head(alive));
    }
  }

 private:
  /// For a unit of area and an unknown of 1: the protein in a row, its diffusion constant and its
  /// loss rate, and the fluxes on to the next row and back from it.
  struct Row {
    double mass, D, loss_rate, onward, back;
  };

  const Eigen::VectorXd& radial_;
  double cross_section_;
  bool has_cap_;
  std::vector<Row> rows_;
  /// The LU factors of all modes, as fields: the multipliers of the forward and the backward sweep,
  /// and the inverse pivots.
  RowMatrix onward_, back_, inverse_;
};

}  // namespace

std::unique_ptr<AxialSolver> make_eliminating_solver(const Discretisation& scheme,
                                                     const Eigen::VectorXd& radial, int species,
                                                     std::optional<int> cap) {
  return std::make_unique<AxialElimination>(scheme, radial, species, cap);
}

}  // namespace filapol
