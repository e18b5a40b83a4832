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

/// From a case file, or a shipped case such as "baseline". A rod needs v2.
Parameters load_case(const std::string& name);

/// The steady state, by finite volumes.
Result solve(const Parameters& parameters, const Options& options = {});

/// The steady state for an infinite D_B, from the closed form.
Result exact(const Parameters& parameters);

}  // namespace filapol::v1

// The same for either shape of cell, with scans and warnings.
namespace filapol::v2 {

using v1::Estimate;
using v1::Field;

/// A rod is 2 L long, with membrane all round. Its densities are per protein in one half.
enum class Shape { dish, rod };

struct Parameters {
  double r{}, R{}, L{};
  double D_F{}, v_F{}, D_M{}, D_B{};
  double u_BF{}, k_FB{}, u_BM{}, k_MB{}, u_FM{}, u_MF{};

  double copies = 0;  ///< in the whole cell
  double capacity = std::numeric_limits<double>::infinity();
  Shape shape = Shape::dish;
};

struct Options {
  std::optional<double> tolerance;  ///< this and the next mean nothing to `exact`
  bool sensitivity = false;
  bool profiles = true;  ///< which cost several times as much as the observables

  std::vector<double> membrane_scan;  ///< positions x on a line through the pole
  std::vector<double> filament_scan;  ///< positions z
  double blur = 0;                    ///< of the scans: the standard deviation of a Gaussian
};

struct Result {
  std::map<std::string, Estimate> observables;
  bool tolerance_met{};
  std::map<std::string, std::string> warnings;  ///< the messages, by their codes
  std::map<std::string, std::map<std::string, Estimate>> sensitivity;

  std::vector<double> z, s;
  std::vector<double> x;  ///< along the membrane: s on the cap, then R + z on a rod's side
  Field filament;         ///< over z
  Field membrane;         ///< over x
  Field bulk;             ///< over z and s, which varies fastest

  Field membrane_scan, filament_scan;
};

Parameters load_case(const std::string& name);
Result solve(const Parameters& parameters, const Options& options = {});
Result exact(const Parameters& parameters, const Options& options = {});

}  // namespace filapol::v2

#pragma GCC visibility pop
