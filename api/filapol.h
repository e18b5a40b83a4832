// filapol as a library: parameters in, result out.
//
//     find_package(filapol REQUIRED)
//     target_link_libraries(my_program PRIVATE filapol::filapol)
//
// Units are µm, s and k_BT. Bad input throws std::invalid_argument, and a failure
// std::runtime_error; both say what to do. Call from one thread at a time.
//
// A call computes on this process alone, and never communicates. It uses MPI and PETSc as it finds
// them: if the program has started them, it leaves them running. A program that starts MPI itself
// must do so before its first call of `solve`.
//
// What is declared here stays as it is in later versions. New structures get a new namespace.
#pragma once

#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

#pragma GCC visibility push(default)

namespace filapol::v1 {

/// The paper's symbols. D_B may be infinite.
struct Parameters {
  double r{}, R{}, L{};
  double D_F{}, v_F{}, D_M{}, D_B{};
  double u_BF{}, k_FB{}, u_BM{}, k_MB{}, u_FM{}, u_MF{};

  double copies = 0;  ///< above 0, it adds totals for the cell
  double capacity =
      std::numeric_limits<double>::infinity();  ///< with copies, a finite one turns exclusion on
};

struct Options {
  std::optional<double> tolerance;  ///< relative; by default 1e-6, and 1e-4 with exclusion
  bool sensitivity = false;
};

struct Estimate {
  double value{};
  double error{};  ///< absolute
};

/// Densities per protein at the nodes of a mesh, with their absolute errors.
struct Field {
  std::vector<double> density, error;
};

struct Result {
  std::map<std::string, Estimate> observables;  ///< by the names that the program prints
  bool tolerance_met{};                         ///< if not, the errors still apply

  /// ∂ ln(observable) / ∂ ln(parameter), by observable and then by parameter, if asked for.
  std::map<std::string, std::map<std::string, Estimate>> sensitivity;

  std::vector<double> z, s;
  Field filament;  ///< over z
  Field membrane;  ///< over s
  Field bulk;      ///< over both; s varies fastest
};

/// From a case file, or a shipped case such as "baseline".
Parameters load_case(const std::string& name);

/// The steady state, by finite volumes.
Result solve(const Parameters& parameters, const Options& options = {});

/// The steady state for an infinite D_B, from the closed form.
Result exact(const Parameters& parameters);

}  // namespace filapol::v1

#pragma GCC visibility pop
