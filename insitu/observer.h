#pragma once

#include <string>
#include <utility>
#include <vector>

// All that passes between the program and its plug-in. The two are always built together.

namespace filapol {

/// This process's part of one compartment. The bulk lies on the lattice of x and y, and a wall on
/// the points (x[i], y[i]). Processes share the nodes where their parts meet, but no cell.
struct Channel {
  std::string name;
  std::vector<double> x, y;
  std::vector<double> density;  ///< x varies fastest
  bool per_cell = false;        ///< if not, there is a value per node
  bool is_wall = false;
  /// The density's range for a colour bar, over all processes and in the state that is approached.
  /// It leaves out the innermost fiftieth of the radius, which is too small to see.
  std::pair<double, double> range;
  /// The densities of a declared network's states, whose sum is `density`, by name.
  std::vector<std::pair<std::string, std::vector<double>>> states;
};

struct Snapshot {
  int step{};
  double time{};  ///< increases with the step
  std::string caption;
  std::vector<std::pair<std::string, double>> parameters;
  std::vector<Channel> channels;
};

struct ObserverSetup {
  std::string script;
  std::string helpers;                ///< the folder of the shipped pipelines
  std::string output;                 ///< the folder that the shipped pipelines write to
  std::vector<std::string> channels;  ///< the names of those that every snapshot has
};

/// Runs a pipeline on snapshots. Collective. A pipeline that fails throws, on the processes where
/// it does, and may then only be destroyed.
class Observer {
 public:
  virtual ~Observer() = default;
  virtual void observe(const Snapshot& snapshot) = 0;
  virtual void finish() = 0;
};

/// The plug-in's one export. The caller owns the observer.
extern "C" [[gnu::visibility("default")]] Observer* filapol_make_observer(
    const ObserverSetup& setup);

}  // namespace filapol
