// The first two versions of the API, which have the steady state alone, in plain structures. They
// stay for the programs that use them. New programs use filapol::v3, in filapol.h.
#pragma once

#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

#pragma GCC visibility push(default)

namespace filapol::v1 {

/// The paper's symbols, in µm and s. D_B may be infinite.
struct Parameters {
  double r{}, R{}, L{};   ///< radius of the filament and of the cell, and the filament's length
  double D_F{}, v_F{};    ///< diffusion on the filament, and drift toward the membrane
  double D_M{}, D_B{};    ///< diffusion on the membrane, and in the cytosol
  double u_BF{}, k_FB{};  ///< binding to the filament in µm/s, and unbinding in 1/s
  double u_BM{}, k_MB{};  ///< the same for the membrane
  double u_FM{}, u_MF{};  ///< hand-over from filament to membrane, and the step back, in µm/s

  double copies = 0;  ///< proteins in the cell; above 0, it adds totals for the cell
  /// Sites per µm of filament. With copies, a finite number turns exclusion on.
  double capacity = std::numeric_limits<double>::infinity();
};

struct Options {
  std::optional<double> tolerance;  ///< relative; by default 1e-6, and 1e-4 with exclusion
  bool sensitivity = false;         ///< whether to fill in Result::sensitivity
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

  std::vector<double> z, s;  ///< nodes: the distance from the membrane, and from the axis
  Field filament;            ///< over z
  Field membrane;            ///< over s
  Field bulk;                ///< over both; s varies fastest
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

/// As in v1, with a shape.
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
