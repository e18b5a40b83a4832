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
  GaussNewton(const LeastSquares& problem, double tolerance)
      : problem_(problem), tolerance_(tolerance), bridge_(Index(problem.lower.size())) {}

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
    linearise_at(read(x));
    // Convergence is judged loosely, since rounding or a kink can shrink the trust region to
    // nothing just short of the minimum.
    return {at_, gradient_ + hessian_.lazyProduct(step_),
            predicted_reduction_ < std::max(100 * tolerance_, 0.1)};
  }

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
        *value = std::fmin(self.problem_.cost(self.read(x)), prohibitive);
      });
    };
    const auto gradient = [](Tao, Vec x, Vec result, void* context) {
      return with(context, [&](GaussNewton& self) {
        self.linearise_at(self.read(x));
        check(VecCopy(self.vector_of(self.gradient_), result));
      });
    };
    const auto curvature = [](Tao, Vec x, Mat result, Mat, void* context) {
      return with(context, [&](GaussNewton& self) {
        self.linearise_at(self.read(x));
        self.write_hessian(result);
      });
    };
    const auto test = [](Tao solver, void* context) {
      return with(context, [&](GaussNewton& self) {
        if (self.predicted_reduction_ < self.tolerance_ || ++self.iterations_ > most_iterations)
          check(TaoSetConvergedReason(solver, TAO_CONVERGED_USER));
      });
    };
    check(TaoSetObjective(tao, cost, this));
    check(TaoSetGradient(tao, nullptr, gradient, this));
    check(TaoSetHessian(tao, hessian, hessian, curvature, this));
    check(TaoSetConvergenceTest(tao, test, this));
  }

  // Near the minimum, the error of a one-sided difference can pass for a slope along a flat valley.
  void linearise_at(const VectorXd& x) {
    if (at_.size() > 0 && x == at_) return;
    take(problem_.linearise(at_ = x, false));
    if (iterations_ > 0 && predicted_reduction_ > tolerance_ && predicted_reduction_ < 1)
      take(problem_.linearise(x, true));
  }

  void take(const Linearisation& local) {
    gradient_ = 2 * local.jacobian.transpose().lazyProduct(local.residual);
    hessian_ = 2 * local.jacobian.transpose().lazyProduct(local.jacobian);
    hessian_.diagonal().array() += 0.01;  // damps long steps that gain next to nothing
    MatrixXd held = hessian_;             // a variable that is pressed against a bound stays there
    for (int n = 0; n < at_.size(); ++n) {
      const double room =
          gradient_[n] > 0 ? at_[n] - problem_.lower[n] : problem_.upper[n] - at_[n];
      held(n, n) += std::abs(gradient_[n]) / std::max(room, 1e-30) / 100;
    }
    step_ = -held.ldlt().solve(gradient_);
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
  petsc::Bridge bridge_;
  VectorXd at_, gradient_, step_;
  MatrixXd hessian_;
  double predicted_reduction_{};  ///< what that Newton step would gain
  int iterations_ = 0;
};

}  // namespace

Minimum minimise(const LeastSquares& problem, const VectorXd& start, double tolerance) {
  if (start.size() == 0) return {.converged = true};
  return GaussNewton(problem, tolerance).minimise(start);
}

}  // namespace filapol
