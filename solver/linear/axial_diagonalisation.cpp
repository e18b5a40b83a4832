#include <algorithm>
#include <map>
#include <numeric>

#include "solver/linear/axial_solver.h"

namespace filapol {
namespace {

/// A number for each axial mode, in the rows, and each radial one.
using ByMode = Eigen::Array<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

AxisModes modes_along(const Discretisation& scheme, std::span<const int> species) {
  const Axis& z = scheme.mesh().z;
  if (is_whole_rod(scheme.cell())) return modes_of_both_halves(z);
  // Any loss of that size holds a density at zero, so the species can share the highest.
  double slowest = INFINITY;
  for (const int n : species) slowest = std::min(slowest, scheme.cell().species[n].D);
  return axial_modes(z, z.sizes.back() * scheme.mirror_loss_rate() / slowest);
}

class AxialDiagonalisation final : public AxialSolver {
 public:
  AxialDiagonalisation(const Discretisation& scheme, const Eigen::VectorXd& radial,
                       std::vector<int> species)
      : scheme_(scheme), species_(std::move(species)), axial_(modes_along(scheme, species_)) {
    eigenvalues_ = axial_.eigenvalues.replicate(1, radial.size()).rowwise() + radial.transpose();
  }

  [[nodiscard]] Eigen::VectorXd sink_profile(int /*row*/) const override {
    const Axis& z = scheme_.mesh().z;
    const auto sizes = Eigen::VectorXd::Map(z.sizes.data(), z.intervals() + 1);
    Eigen::VectorXd weights = Eigen::VectorXd::Zero(eigenvalues_.rows());
    weights.head(sizes.size()) = sizes;
    if (is_whole_rod(scheme_.cell())) weights.tail(sizes.size()) += sizes.reverse();
    return weights / weights.sum();
  }

  // The species with the fewest partners goes first, which keeps the factors sparse.
  void factorise(double shift, std::span<const Sink> sinks) override {
    std::vector<Balance> left = balances(shift);
    for (const Sink& sink : sinks) {
      left[sink.member].loss(0, 0) +=
          sink.conductance / (halves(scheme_.cell()) * bulk_volume(scheme_.cell()));
    }
    std::vector<int> members(species_.size());
    std::iota(members.begin(), members.end(), 0);
    pivots_.clear();
    greens_functions_.clear();
    while (!members.empty()) {
      const auto next =
          std::ranges::min_element(members, {}, [&](int n) { return left[n].outflows.size(); });
      pivots_.push_back(eliminate(*next, left));
      members.erase(next);
    }
  }

  void solve_in_place(Eigen::Ref<RowMatrix> fields) const override {
    const Eigen::Index rows = eigenvalues_.rows();
    std::vector<ByMode> amplitudes(species_.size());
    for (Eigen::Index n = 0; ByMode & member : amplitudes)
      member = axial_.shapes.transpose() * fields.middleRows(n++ * rows, rows);
    solve_modes(amplitudes);
    for (Eigen::Index n = 0; const ByMode& member : amplitudes)
      fields.middleRows(n++ * rows, rows).noalias() = axial_.shapes * member.matrix();
  }

  [[nodiscard]] RowMatrix response(int to, int from, const Eigen::VectorXd& source) override {
    const Eigen::VectorXd of_modes = axial_.shapes.transpose() * source;
    const RowMatrix amplitudes = of_modes.asDiagonal() * greens_function(from)[to].matrix();
    return axial_.shapes * amplitudes;
  }

  void fill_response(int to, int from, const Eigen::RowVectorXd& overlap,
                     Eigen::Ref<RowMatrix> response) override {
    const Eigen::VectorXd of_modes = greens_function(from)[to].matrix() * overlap.transpose();
    const RowMatrix weighted = axial_.shapes * of_modes.asDiagonal();
    response.noalias() = weighted * axial_.shapes.transpose();
  }

 private:
  /// What a member loses for good, and what flows to each partner. Each partner also lists it.
  struct Balance {
    ByMode loss;
    std::map<int, ByMode> outflows;
  };
  /// One step of the elimination, with its multipliers in the forward and the backward sweep.
  struct Pivot {
    struct Partner {
      int member;
      ByMode onward, back;
    };
    int member;
    ByMode inverse;
    std::vector<Partner> partners = {};
  };

  [[nodiscard]] ByMode& outflow(Balance& from, int to) const {
    return from.outflows.try_emplace(to, ByMode::Zero(eigenvalues_.rows(), eigenvalues_.cols()))
        .first->second;
  }

  [[nodiscard]] std::vector<Balance> balances(double shift) const {
    const Cell& cell = scheme_.cell();
    std::vector<Balance> all;
    all.reserve(species_.size());
    for (const int n : species_)
      all.push_back({scheme_.scale(n) * (cell.species[n].D * eigenvalues_ + shift)});
    const auto member_of = [&](int n) {
      return int(std::ranges::find(species_, n) - species_.begin());
    };
    for (int n = 0; n < std::ssize(cell.reactions); ++n) {
      const Reaction& reaction = cell.reactions[n];
      if (reaction.site != Site::bulk || reaction.is_off()) continue;
      const int from = member_of(reaction.reactants[0]);
      const int to = member_of(reaction.products[0]);
      if (from == to) continue;  // as for the reactions of other groups
      const Exchange rates = scheme_.exchange_at(n, 0, 0, 1);
      outflow(all[from], to) += rates.forward;
      outflow(all[to], from) += rates.backward;
    }
    return all;
  }

  // Nothing is ever subtracted: see Grassmann, Taksar & Heyman (1985).
  [[nodiscard]] Pivot eliminate(int member, std::vector<Balance>& left) const {
    const Balance own = std::move(left[member]);
    Pivot pivot{member, own.loss};
    for (const auto& [to, flow] : own.outflows) pivot.inverse += flow;
    pivot.inverse = pivot.inverse.inverse();
    for (const auto& [from, flow] : own.outflows) {
      ByMode back = pivot.inverse * left[from].outflows.extract(member).mapped();
      left[from].loss += back * own.loss;
      for (const auto& [to, onward] : own.outflows) {
        if (to != from) outflow(left[from], to) += back * onward;
      }
      pivot.partners.push_back({from, pivot.inverse * flow, std::move(back)});
    }
    return pivot;
  }

  void solve_modes(std::vector<ByMode>& x) const {
    for (const Pivot& pivot : pivots_) {
      for (const auto& [member, onward, back] : pivot.partners)
        x[member] += onward * x[pivot.member];
    }
    for (std::size_t n = pivots_.size(); n-- > 0;) {
      const Pivot& pivot = pivots_[n];
      x[pivot.member] *= pivot.inverse;
      for (const auto& [member, onward, back] : pivot.partners) x[pivot.member] += back * x[member];
    }
  }

  /// The amplitudes of each member, for a unit source in every mode of one.
  const std::vector<ByMode>& greens_function(int from) {
    std::vector<ByMode>& amplitudes = greens_functions_[from];
    if (!amplitudes.empty()) return amplitudes;
    amplitudes.assign(species_.size(), ByMode::Zero(eigenvalues_.rows(), eigenvalues_.cols()));
    amplitudes[from].setOnes();
    solve_modes(amplitudes);
    return amplitudes;
  }

  const Discretisation& scheme_;
  std::vector<int> species_;
  AxisModes axial_;
  ByMode eigenvalues_;
  std::vector<Pivot> pivots_;
  std::map<int, std::vector<ByMode>> greens_functions_;
};

}  // namespace

std::unique_ptr<AxialSolver> make_diagonalising_solver(const Discretisation& scheme,
                                                       const Eigen::VectorXd& radial,
                                                       std::vector<int> species) {
  return std::make_unique<AxialDiagonalisation>(scheme, radial, std::move(species));
}

}  // namespace filapol
