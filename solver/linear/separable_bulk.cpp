#include "solver/linear/separable_bulk.h"

#include <algorithm>

#include "model/reachability.h"
#include "model/scales.h"

namespace filapol {
namespace {

/// Whether a reaction at this site uses, makes or reads a species.
bool is_involved(const Cell& cell, int species, Site site) {
  const auto has = [&](std::span<const int> all) { return std::ranges::count(all, species) > 0; };
  return std::ranges::any_of(cell.reactions, [&](const Reaction& reaction) {
    return reaction.site == site &&
           (has(reaction.reactants) || has(reaction.products) ||
            (reaction.forward_law && has(reaction.forward_law->slots())) ||
            (reaction.backward_law && has(reaction.backward_law->slots())));
  });
}

bool meets_filament(const Cell& cell, int species) {
  return is_involved(cell, species, Site::filament) || is_involved(cell, species, Site::tip);
}

bool is_uniform(const Reaction& reaction) {
  return reaction.is_first_order() && reaction.zone.form == Zone::Form::everywhere;
}

bool has_separable_cap(const Cell& cell) {
  const std::vector<int> bound = cell.species_in(Compartment::membrane);
  return bound.size() == 1 && cell.species_in(Compartment::bulk).size() == 1 &&
         !is_whole_rod(cell) && is_first_order(cell) && leaving_rate(cell, bound[0]) > 0 &&
         std::ranges::all_of(cell.reactions, [](const Reaction& reaction) {
           return reaction.site != Site::membrane || is_uniform(reaction);
         });
}

/// The species of the membrane that A holds, if any. Labelled molecules may react there at rates
/// that differ from place to place.
std::optional<int> cap_in_modes(const Discretisation& scheme, std::span<const Index> pins) {
  const Cell& cell = scheme.cell();
  if (!has_separable_cap(cell) || pins.empty() ||
      scheme.compartment_of(pins[0]) != Compartment::bulk)
    return std::nullopt;
  for (int n = 0; n < std::ssize(cell.reactions); ++n) {
    if (cell.reactions[n].site == Site::membrane &&
        scheme.treatment(n) != Discretisation::Treatment::exchange)
      return std::nullopt;
  }
  return scheme.layout().on_membrane().front();
}

/// The species that each reaches by reactions in the bulk, itself included.
Successors reached_in_bulk(const Cell& cell, bool either_way) {
  Successors reached(cell.species.size());
  for (std::size_t n = 0; n < reached.size(); ++n) reached[n].set(n);
  for (const Reaction& reaction : cell.reactions) {
    if (reaction.site != Site::bulk || reaction.is_off()) continue;
    const int from = reaction.reactants[0];
    const int to = reaction.products[0];
    if (either_way || reaction.forward > 0) reached[from].set(to);
    if (either_way || reaction.backward > 0) reached[to].set(from);
  }
  return transitive_closure(std::move(reached));
}

}  // namespace

bool has_separable_bulk(const Cell& cell) {
  return cell.has(Compartment::bulk) && !has_well_mixed_species(cell) &&
         std::ranges::all_of(cell.reactions, [](const Reaction& reaction) {
           return reaction.site != Site::bulk || is_uniform(reaction);
         });
}

double port_count(const Cell& cell, MeshSize size) {
  const double on_membrane =
      (has_separable_cap(cell) ? 0 : size.radial) + (is_rod(cell) ? size.axial : 0);
  double count = 0;
  for (const int n : cell.species_in(Compartment::bulk)) {
    count += (meets_filament(cell, n) ? size.axial : 0) +
             (is_involved(cell, n, Site::membrane) ? on_membrane : 0);
  }
  return halves(cell) * count;
}

SeparableBulk::SeparableBulk(const Discretisation& scheme, std::span<const Index> pins)
    : scheme_(scheme),
      radial_(radial_modes(scheme.mesh().s, scheme.harmonic().order)),
      places_(scheme.cell().species.size()) {
  const std::vector<int>& in_bulk = scheme.layout().diffusing_in_bulk();
  const std::optional<int> cap = cap_in_modes(scheme, pins);
  rows_ = halves(scheme.cell()) * scheme.mesh().z.intervals() + (cap ? 2 : 1);
  const Successors partners = reached_in_bulk(scheme.cell(), true);
  for (const int n : in_bulk) {
    std::vector<int> group = in_bulk;
    std::erase_if(group, [&](int other) { return !partners[n][other]; });
    if (!holds(n)) add_group(std::move(group), cap);
  }
  for (const int n : in_bulk) add_walls(n, cap.has_value());
  if (scheme.harmonic() == Harmonic{}) add_sinks(pins);
}

void SeparableBulk::add_group(std::vector<int> species, std::optional<int> cap) {
  const Layout& layout = scheme_.layout();
  const int first_row = int(row_starts_.size());
  for (int member = 0; const int n : species) {
    places_[n] = {int(groups_.size()), member++, int(row_starts_.size())};
    if (cap) {
      places_[*cap] = places_[n];
      row_starts_.push_back(layout.at(*cap, 0, 0));
    }
    for (int i = 0; i < layout.axial_nodes(); ++i) row_starts_.push_back(layout.at(n, i, 0));
    for (int i = layout.row_count() - 2; i >= layout.axial_nodes(); --i)
      row_starts_.push_back(layout.at(n, i, 0));
  }
  groups_.push_back(
      {species.size() == 1
           ? make_eliminating_solver(scheme_, radial_.eigenvalues, species[0], cap)
           : make_diagonalising_solver(scheme_, radial_.eigenvalues, std::move(species)),
       first_row, int(row_starts_.size()) - first_row});
}

void SeparableBulk::add_walls(int species, bool with_cap) {
  const Cell& cell = scheme_.cell();
  const Place place = places_[species];
  const int radii = scheme_.layout().radial_nodes();
  const auto add_along_z = [&](int j) {
    lines_.push_back({place, ports(), radial_.shapes.row(j)});
    for (int row = 0; row < rows_; ++row)
      unknowns_of_ports_.emplace_back(row_starts_[place.first_row + row] + j);
  };
  const auto add_across = [&](int row) {
    lines_.push_back({place, ports(), radial_.shapes, Eigen::VectorXd::Unit(rows_, row)});
    for (int j = 0; j < radii; ++j)
      unknowns_of_ports_.emplace_back(row_starts_[place.first_row + row] + j);
  };
  if (with_cap ? cell.has(Compartment::filament) : meets_filament(cell, species)) add_along_z(0);
  if (!with_cap && !is_involved(cell, species, Site::membrane)) return;
  if (is_rod(cell)) add_along_z(radii - 1);
  if (!with_cap) add_across(0);
  if (is_whole_rod(cell)) add_across(rows_ - 1);
}

void SeparableBulk::add_sinks(std::span<const Index> pins) {
  const Layout& layout = scheme_.layout();
  Successors::value_type drained;
  for (const Index pin : pins) {
    const int n = layout.species_of(pin);
    if (!holds(n)) continue;
    add_sink(n, row_of(pin));
    drained.set(n);
  }
  // Each closed class of species needs one. It reaches fewer than those that lead to it.
  const Successors reached = reached_in_bulk(scheme_.cell(), false);
  std::vector<int> species = layout.diffusing_in_bulk();
  std::ranges::stable_sort(species, {}, [&](int n) { return reached[n].count(); });
  for (const int n : species) {
    if ((reached[n] & drained).any()) continue;
    spare_sinks_.push_back({ports(), add_sink(n, 0)});
    lines_.push_back(mean_at(n, 0));
    unknowns_of_ports_.emplace_back();
    drained.set(n);
  }
}

double SeparableBulk::add_sink(int species, int row) {
  const Cell& cell = scheme_.cell();
  const double conductance =
      scheme_.scale(species) * cell.species[species].D * cross_section(cell) / cell.L;
  groups_[places_[species].group].sinks.push_back({places_[species].member, row, conductance});
  return conductance;
}

int SeparableBulk::row_of(Index i) const {
  const auto first = row_starts_.begin() + places_[scheme_.layout().species_of(i)].first_row;
  const auto holds_it = [&](Index start) {
    return i >= start && i < start + scheme_.layout().radial_nodes();
  };
  return int(std::find_if(first, first + rows_, holds_it) - first);
}

SeparableBulk::Line SeparableBulk::mean_at(int species, int row) const {
  const Place place = places_[species];
  return {place, ports(), radial_.shapes(0, 0) * Eigen::RowVectorXd::Unit(radial_.shapes.cols(), 0),
          groups_[place.group].solver->sink_profile(row)};
}

void SeparableBulk::factorise(double shift) {
  if (std::exchange(shift_, shift) == shift) return;  // as in each step of Newton's method
  for (const Group& group : groups_)
    group.solver->factorise(shift,
                            std::span(group.sinks).first(shift == 0 ? group.sinks.size() : 0));
  if (groups_.size() > 1) greens_function_.setZero(ports(), ports());
  greens_function_.resize(ports(), ports());
  for (const Line& to : lines_) {
    for (const Line& from : lines_) {
      if (to.place.group == from.place.group) fill_response(to, from);
    }
  }
}

// The response is symmetric in space, though not between species.
void SeparableBulk::fill_response(const Line& to, const Line& from) {
  const auto block_of = [&](const Line& rows, const Line& columns) {
    return greens_function_.block(rows.first_port, columns.first_port, length_of(rows),
                                  length_of(columns));
  };
  auto block = block_of(to, from);
  AxialSolver& solver = *groups_[to.place.group].solver;
  const int a = to.place.member;
  const int b = from.place.member;
  // The response along z to the ports of a line across it.
  const auto along_z = [&](const Line& along, const Line& across) -> RowMatrix {
    const RowMatrix weighted =
        solver.response(a, b, across.axial) * along.radial.row(0).asDiagonal();
    return weighted * across.radial.transpose();
  };
  if (a == b && to.first_port > from.first_port) {  // its mirror image is there already
    if (to.is_along_z() && from.is_along_z())
      block = block_of(from, to);
    else
      block = block_of(from, to).transpose();
  } else if (to.is_along_z() && from.is_along_z()) {
    solver.fill_response(a, b, to.radial.cwiseProduct(from.radial), block);
  } else if (to.is_along_z()) {
    block = along_z(to, from);
  } else if (from.is_along_z()) {
    block = along_z(from, to).transpose();
  } else {
    const RowMatrix weighted =
        to.radial * (to.axial.transpose() * solver.response(a, b, from.axial)).asDiagonal();
    block.noalias() = weighted * from.radial.transpose();
  }
}

RowMatrix SeparableBulk::sources_of(const GhostedVector& right_side) const {
  RowMatrix nodal(row_starts_.size(), radial_.shapes.rows());
  for (int row = 0; row < nodal.rows(); ++row)
    std::copy_n(right_side.data() + row_starts_[row], nodal.cols(), &nodal(row, 0));
  return nodal * radial_.shapes;
}

RowMatrix SeparableBulk::sources_of_pin(Index pin) const {
  const Line mean = mean_at(scheme_.layout().species_of(pin), row_of(pin));
  RowMatrix field = RowMatrix::Zero(std::ssize(row_starts_), radial_.shapes.cols());
  field.col(0).segment(mean.place.first_row, rows_) = mean.radial(0, 0) * mean.axial;
  return field;
}

void SeparableBulk::put_pin(Index pin, GhostedVector& weights) const {
  const Line mean = mean_at(scheme_.layout().species_of(pin), row_of(pin));
  for (int row = 0; row < rows_; ++row) {
    for (Index i = row_starts_[mean.place.first_row + row];
         const double area : scheme_.mesh().s.sizes)
      weights[i++] = mean.axial[row] * area / cross_section(scheme_.cell());
  }
}

void SeparableBulk::solve_in_place(RowMatrix& field) const {
  for (const Group& group : groups_)
    group.solver->solve_in_place(field.middleRows(group.first_row, group.rows));
}

Eigen::VectorXd SeparableBulk::at_ports(const RowMatrix& field) const {
  Eigen::VectorXd values(ports());
  for (const Line& line : lines_) {
    const auto own = field.middleRows(line.place.first_row, rows_);
    auto of_line = values.segment(line.first_port, length_of(line));
    if (line.is_along_z())
      of_line.noalias() = own * line.radial.row(0).transpose();
    else
      of_line.noalias() = line.radial * (own.transpose() * line.axial);
  }
  return values;
}

void SeparableBulk::take_at_ports(const Eigen::VectorXd& q, RowMatrix& field) const {
  for (const Line& line : lines_) {
    auto own = field.middleRows(line.place.first_row, rows_);
    const auto of_line = q.segment(line.first_port, length_of(line));
    if (line.is_along_z()) {
      own.noalias() -= of_line * line.radial.row(0);
      continue;
    }
    const Eigen::RowVectorXd of_modes = of_line.transpose() * line.radial;
    for (int row = 0; row < rows_; ++row) {
      if (line.axial[row] != 0) own.row(row) -= line.axial[row] * of_modes;
    }
  }
}

void SeparableBulk::put(const RowMatrix& field, GhostedVector& x) const {
  const RowMatrix nodal = field * radial_.shapes.transpose();
  for (int row = 0; row < nodal.rows(); ++row)
    std::copy_n(&nodal(row, 0), nodal.cols(), x.data() + row_starts_[row]);
}

}  // namespace filapol
