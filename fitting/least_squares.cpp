#include "fitting/least_squares.h"

#include <memory>

#include <Eigen/Cholesky>
#include <petsctao.h>

#include "solver/runtime/petsc.h"

namespace filapol {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using petsc::check;

constexpr int most_iterations = 100;

// No trial steps to find a first radius, and no step beyond a factor 20. With the Lanczos method
// and no preconditioner, the step is that of Levenberg and Marquardt.
constexpr const char* tao_options =
    "-tao_bnk_init_type constant -tao_trust0 1 -tao_bnk_max_radius 3 -tao_bnk_min_radius 1e-7 "
    "-tao_bnk_ksp_type gltr -tao_bnk_ksp_rtol 1e-12 -tao_bnk_pc_type none";

class GaussNewton {
 public:
  GaussNewton(const LeastSquares& problem, double tolerance, bool precisely)
      : problem_(problem),
        tolerance_(tolerance),
        precisely_(precisely),
        bridge_(Index(problem.lower.size())) {}

  Minimum minimise(const VectorXd& start) {
    const int size = int(start.size());
    const petsc::Vector x = vector_of(start);
    petsc::Matrix hessian;
    check(MatCreateSeqDense(PETSC_COMM_SELF, size, size, nullptr, hessian.put()));
    PetscOptions options = nullptr;
    check(PetscOptionsCreate(&options));
    const std::unique_ptr<PetscOptions, PetscErrorCode (*)(PetscOptions*)> owner(
        &options, PetscOptionsDestroy);
    check(PetscOptionsInsertString(options, tao_options));
    petsc::Owner<Tao, TaoDestroy> tao;
    check(TaoCreate(PETSC_COMM_SELF, tao.put()));
    check(TaoSetType(tao, TAOBNTR));
    configure(tao, options);
    check(TaoSetSolution(tao, x));
    check(TaoSetVariableBounds(tao, vector_of(problem_.lower), vector_of(problem_.upper)));
    connect(tao, hessian);
    bridge_.check_with_callbacks(TaoSolve(tao));
    return {at_, gradient_ + hessian_.lazyProduct(step_), is_near_minimum()};
  }

  /// Whether it has ended because even short steps failed to gain what the Jacobian promised.
  [[nodiscard]] bool has_stalled() const { return has_stalled_; }

 private:
  static void configure(Tao tao, PetscOptions options) {
    KSP ksp = nullptr;  // belongs to the Tao
    check(TaoGetKSP(tao, &ksp));
    for (void* object : std::initializer_list<void*>{tao, ksp, petsc::preconditioner_of(ksp)})
      check(PetscObjectSetOptions(static_cast<PetscObject>(object), options));
    check(TaoSetFromOptions(tao));
  }

  template <class Job>
  static PetscErrorCode with(void* context, const Job& job) {
    GaussNewton& self = *static_cast<GaussNewton*>(context);
    return self.bridge_.run([&] { job(self); });
  }

  void connect(Tao tao, Mat hessian) {
    const auto cost = [](Tao, Vec x, double* value, void* context) {
      return with(context, [&](GaussNewton& self) {
        constexpr double prohibitive = 1e100;  // TAO would give up at a NaN
        *value = std::fmin(self.cost_of_step(self.read(x)), prohibitive);
      });
    };
    const auto gradient = [](Tao, Vec x, Vec result, void* context) {
      return with(context, [&](GaussNewton& self) {
        self.move_to(self.read(x));
        check(VecCopy(self.vector_of(self.gradient_), result));
      });
    };
    const auto curvature = [](Tao, Vec, Mat result, Mat, void* context) {
      return with(context, [&](GaussNewton& self) { self.write_hessian(result); });
    };
    const auto test = [](Tao solver, void* context) {
      return with(context, [&](GaussNewton& self) {
        // The cost and the gradient that TAO has were those at the end of the bent step.
        Vec solution = nullptr;  // belongs to the Tao
        check(TaoGetSolution(solver, &solution));
        check(VecCopy(self.vector_of(self.at_), solution));
        if (self.predicted_reduction_ < self.tolerance_ || self.is_spent_ ||
            ++self.iterations_ > most_iterations)
          check(TaoSetConvergedReason(solver, TAO_CONVERGED_USER));
      });
    };
    check(TaoSetObjective(tao, cost, this));
    check(TaoSetGradient(tao, nullptr, gradient, this));
    check(TaoSetHessian(tao, hessian, hessian, curvature, this));
    check(TaoSetConvergenceTest(tao, test, this));
  }

  /// The cost at the end of the step that TAO asks for, after that has been bent.
  double cost_of_step(const VectorXd& asked) {
    tried_ = {asked, asked, problem_.evaluate(asked)};
    if (at_.size() == 0 || asked == at_) return tried_.found.cost;
    const VectorXd step = asked - at_;
    const VectorXd slope_there = gradient_ + hessian_.lazyProduct(step);
    const double promised = -step.dot(gradient_ + slope_there) / 2;
    const auto falls_short = [&] { return cost_ - tried_.found.cost < 0.6 * promised; };
    if (falls_short()) {
      MatrixXd damped = held_;
      damped.diagonal().array() += std::max(0.0, -step.dot(slope_there) / step.squaredNorm());
      const Eigen::LDLT<MatrixXd> factors(damped);
      for (int bends = 0; bends < 3 && falls_short() && bend(step, factors, promised);) ++bends;
    }
    judge_step(promised);
    return tried_.found.cost;
  }

  // The curvature that Gauss–Newton leaves out may keep a step from gaining what it predicts, and
  // then the trust region shrinks until there is little to gain. But if the shortfall does not
  // shrink with the step, the Jacobian is at fault.
  void judge_step(double promised) {
    if (!(promised > 0)) return;
    const double shortfall = 1 - (cost_ - tried_.found.cost) / promised;
    const double before = std::exchange(shortfall_, shortfall);
    if (promised > 0.3 * tolerance_) return;
    has_stalled_ = shortfall > std::max(0.75, before / 2) && before > 0.75;
    is_spent_ = has_stalled_ || (is_near_minimum() && std::max(shortfall, before) > 0.25);
  }

  /// It is judged loosely, since a kink can shrink the trust region to nothing just short of it.
  [[nodiscard]] bool is_near_minimum() const {
    return predicted_reduction_ < std::max(100 * tolerance_, 0.1);
  }

  /// Aims at the residual that the step should have had. Returns whether that has helped.
  bool bend(const VectorXd& step, const Eigen::LDLT<MatrixXd>& factors, double promised) {
    const auto& [residual, jacobian] = local_;
    const VectorXd& reached = tried_.found.residual;
    const VectorXd error = reached - residual - jacobian * step;
    const VectorXd x = (tried_.x - factors.solve(2 * jacobian.transpose() * error))
                           .cwiseMax(problem_.lower)
                           .cwiseMin(problem_.upper);
    const double expected = (reached + jacobian * (x - tried_.x).eval()).squaredNorm();
    const double gain = reached.squaredNorm() - expected;
    if ((x - tried_.asked).norm() > step.norm() || gain < 0.2 * promised ||
        expected > residual.squaredNorm() + 0.1 * gain)
      return false;
    Evaluation found = problem_.evaluate(x);
    if (!(found.cost < tried_.found.cost)) return false;
    tried_ = {tried_.asked, x, std::move(found)};
    return true;
  }

  void move_to(const VectorXd& asked) {
    if (at_.size() > 0 && asked == at_) return;
    if (tried_.asked.size() == 0 || asked != tried_.asked)
      tried_ = {asked, asked, problem_.evaluate(asked)};
    at_ = tried_.x;
    cost_ = tried_.found.cost;
    local_ = problem_.linearise(at_, precisely_);
    gradient_ = 2 * local_.jacobian.transpose() * local_.residual;
    hessian_ = 2 * local_.jacobian.transpose() * local_.jacobian;
    hessian_.diagonal().array() += 0.01;  // damps long steps that gain next to nothing
    held_ = hessian_;
    for (int n = 0; n < at_.size(); ++n) {
      const double room =
          gradient_[n] > 0 ? at_[n] - problem_.lower[n] : problem_.upper[n] - at_[n];
      held_(n, n) += std::abs(gradient_[n]) / std::max(room, 1e-30) / 100;
    }
    step_ = -held_.ldlt().solve(gradient_);
    predicted_reduction_ = -gradient_.dot(step_) / 2;
  }

  void write_hessian(Mat matrix) const {
    double* entries = nullptr;
    check(MatDenseGetArrayWrite(matrix, &entries));
    // Damp in proportion to the expected gain, so that weak directions wait until the end.
    MatrixXd::Map(entries, at_.size(), at_.size()) =
        hessian_ + 0.1 * predicted_reduction_ * MatrixXd::Identity(at_.size(), at_.size());
    check(MatDenseRestoreArrayWrite(matrix, &entries));
    check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  }

  [[nodiscard]] VectorXd read(Vec vector) const {
    return VectorXd::Map(bridge_.read(vector).data(), problem_.lower.size());
  }

  [[nodiscard]] petsc::Vector vector_of(const VectorXd& values) const {
    GhostedVector copy({0, Index(values.size())});
    std::ranges::copy(values, copy.data());
    petsc::Vector vector = bridge_.vector();
    bridge_.write(copy, vector);
    return vector;
  }

  const LeastSquares& problem_;
  double tolerance_;
  bool precisely_;
  petsc::Bridge bridge_;
  struct {
    VectorXd asked, x;  ///< the end of the latest step, before and after it was bent
    Evaluation found;
  } tried_{};
  double shortfall_ = 0;  ///< the share of its promise that it has not kept
  bool is_spent_ = false, has_stalled_ = false;
  VectorXd at_, gradient_, step_;
  double cost_{};
  Linearisation local_;
  MatrixXd hessian_;
  MatrixXd held_;  ///< the same, but a variable that is pressed against a bound stays there
  double predicted_reduction_{};  ///< what that Newton step would gain
  int iterations_ = 0;
};

}  // namespace

Minimum minimise(const LeastSquares& problem, const VectorXd& start, double tolerance) {
  if (start.size() == 0) return {.converged = true};
  // Near the minimum, the error of a rough Jacobian can pass for a slope along a flat valley.
  constexpr double finest_rough_tolerance = 1e-3;
  GaussNewton rough(problem, std::max(tolerance, finest_rough_tolerance), false);
  Minimum found = rough.minimise(start);
  if (tolerance >= finest_rough_tolerance && !rough.has_stalled()) return found;
  return GaussNewton(problem, tolerance, true).minimise(found.x);
}

}  // namespace filapol
