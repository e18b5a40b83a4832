#include "fitting/sqp.h"

#include <memory>

#include <Eigen/QR>
#include <nlopt.h>

#include "model/errors.h"

namespace filapol {
namespace {

class Slsqp {
 public:
  explicit Slsqp(const NonlinearProgram& program)
      : program_(program),
        handle_(nlopt_create(NLOPT_LD_SLSQP, program.lower.size()), nlopt_destroy) {
    if (!handle_) throw std::bad_alloc();
  }

  void minimise(Eigen::VectorXd& x, double tolerance) {
    constexpr int most_evaluations = 150;
    const auto objective = [](unsigned /*size*/, const double* at, double* gradient, void* self) {
      double value = 0;
      static_cast<Slsqp*>(self)->copy_rows(at, 0, 1, &value, gradient);
      return value;
    };
    const auto constraints = [](unsigned count, double* values, unsigned /*size*/, const double* at,
                                double* jacobian, void* self) {
      static_cast<Slsqp*>(self)->copy_rows(at, 1, int(count), values, jacobian);
    };
    nlopt_opt solver = handle_.get();
    require(nlopt_set_min_objective(solver, objective, this));
    require(nlopt_add_inequality_mconstraint(solver, program_.slack.size(), constraints, this,
                                             program_.slack.data()));
    require(nlopt_set_lower_bounds(solver, program_.lower.data()));
    require(nlopt_set_upper_bounds(solver, program_.upper.data()));
    require(nlopt_set_ftol_abs(solver, tolerance));
    require(nlopt_set_maxeval(solver, most_evaluations));
    double least = 0;
    const nlopt_result end = nlopt_optimize(solver, x.data(), &least);
    if (pending_) std::rethrow_exception(pending_);
    // These two say that no further step was found, and leave the best point in x.
    if (end != NLOPT_ROUNDOFF_LIMITED && end != NLOPT_FAILURE) require(end);
  }

 private:
  static void require(nlopt_result code) {
    if (code == NLOPT_OUT_OF_MEMORY) throw std::bad_alloc();
    if (code < 0) throw Unsolvable("NLopt fails with code " + std::to_string(code) + ".");
  }

  /// No exception may pass through NLopt, which is C.
  void copy_rows(const double* at, int first, int count, double* values,
                 double* jacobian) noexcept {
    const Eigen::Map<const Eigen::VectorXd> x(at, program_.lower.size());
    try {
      if (at_.size() == 0 || x != at_) jet_ = program_.functions(at_ = x);
    } catch (...) {
      pending_ = std::current_exception();
      static_cast<void>(nlopt_force_stop(handle_.get()));  // fails only without a handle
    }
    const bool usable = !pending_ && jet_.is_finite();
    for (int row = 0; row < count; ++row) {
      values[row] = usable ? jet_.values[first + row] : HUGE_VAL;
      for (int n = 0; jacobian != nullptr && n < x.size(); ++n)
        *jacobian++ = usable ? jet_.jacobian(first + row, n) : 0;
    }
  }

  const NonlinearProgram& program_;
  std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> handle_;
  Eigen::VectorXd at_;
  Jet jet_;
  std::exception_ptr pending_;
};

}  // namespace

Eigen::VectorXd minimise(const NonlinearProgram& program, Eigen::VectorXd start, double tolerance) {
  Slsqp(program).minimise(start, tolerance);
  return start;
}

Eigen::VectorXd lagrange_multipliers(const Jet& at, std::vector<int> active,
                                     const std::vector<int>& free) {
  Eigen::VectorXd all = Eigen::VectorXd::Zero(at.values.size() - 1);
  while (!active.empty() && !free.empty()) {
    const Eigen::MatrixXd normals = at.jacobian.bottomRows(all.size())(active, free).transpose();
    const Eigen::VectorXd gradient = at.jacobian.row(0)(free);
    const Eigen::VectorXd found = normals.colPivHouseholderQr().solve(-gradient);
    int weakest = 0;
    if (found.minCoeff(&weakest) >= 0) {
      all(active) = found;
      break;
    }
    active.erase(active.begin() + weakest);
  }
  return all;
}

}  // namespace filapol
