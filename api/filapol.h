// filapol as a library: parameters in, result out.
//
//     find_package(filapol REQUIRED)
//     target_link_libraries(my_program PRIVATE filapol::filapol)
//
// Each function of filapol::v3 is the command of that name, and gives what the program would print
// and store.
//
//     const Result cell = solve("baseline", {{"D_B", 10}, {"L", "5 um"}, {"tolerance", 1e-8}});
//     sweep("baseline", {{"vary.D_B", {1, 10, 60}}}).save("my-sweep");
//
// Units are µm, s and k_BT. Bad input throws std::invalid_argument, and a failure
// std::runtime_error; both say what to do. Calls from several threads take turns.
//
// A call never communicates with other MPI processes. It uses MPI and PETSc as it finds them, and
// leaves their options and error handlers, the environment and the locale as they were. A program
// that starts MPI itself must do so before its first call that computes.
//
// What is declared here stays as it is in later versions. New structures get a new namespace.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "v1_v2.h"

#pragma GCC visibility push(default)

namespace filapol::v3 {

struct Table {
  /// It holds numbers, with NaN for an empty cell, or else texts.
  struct Column {
    std::string name;
    std::vector<double> numbers = {};
    std::vector<std::string> texts = {};
    std::string unit = {};  ///< of a result's; in a table that you give, it goes into the name
  };
  std::vector<Column> columns;
};

struct Observable {
  std::string name;
  double value{};
  double error{};  ///< absolute
  std::string unit;
};

struct Warning {
  std::string code, message;
};

/// A density along a line, with its absolute errors. It is that of one protein, unless the case has
/// [proteins], whose molecules it then counts.
struct Profile {
  std::vector<double> position, density, error;
  std::vector<double> edges;  ///< if the densities are means over bins, as from `simulate`
  std::string unit;
};

/// The sums over the observed protein's states in each compartment, or 0 in one that has none.
struct Densities {
  std::optional<double> time;  ///< of a frame
  Profile filament;            ///< over z
  Profile membrane;  ///< over s on the cap, then R + z on a rod's side, and on over any second cap
  std::vector<double> s;
  v1::Field bulk;  ///< in 1/µm³, over the filament's positions and s, which varies fastest
};

struct Figure {
  std::string name, title, caption, svg;
};

/// What a command has found. It is held in memory, and is cheap to copy.
///
/// The profiles of `solve` and `exact` cost many times as much as their observables. So they are
/// computed when first needed, by the densities, the figures or the folder. Until then, the JSON
/// and the text are those of --no-files, which say nothing of profiles.
class Result {
 public:
  /// The density of one state of the protein.
  struct StateDensity {
    std::string name;
    std::string compartment;  ///< "bulk", "filament" or "membrane"
    Profile profile;          ///< as in Densities. In the bulk, its positions are z.
    std::vector<double> s;    ///< only in the bulk, whose densities are over z and s
  };

  /// A closed path of reactions. Its affinity and the sum of its drives are in k_BT.
  struct Cycle {
    std::vector<std::string> reactions;
    std::vector<int> directions;  ///< how often it takes each, which is negative for backward
    double affinity{}, drive{};
  };

  [[nodiscard]] std::string command() const;
  [[nodiscard]] std::string title() const;
  /// Why the program would exit with status 1, as for a missed tolerance. Empty if all is well.
  [[nodiscard]] std::string failure() const;
  /// Those so far: the profiles and the figures may add their own.
  [[nodiscard]] std::vector<Warning> warnings() const;
  [[nodiscard]] std::map<std::string, double> parameters() const;
  /// With the derived ones. A result of many points has them in its table instead.
  [[nodiscard]] std::vector<Observable> observables() const;
  /// Throws std::invalid_argument if there is none of that name.
  [[nodiscard]] Observable observable(const std::string& name) const;
  /// By compartment.
  [[nodiscard]] std::map<std::string, Profile> scans() const;
  /// What --json prints, and what the program prints without it.
  [[nodiscard]] std::string json() const;
  [[nodiscard]] std::string text() const;
  /// Of an evolution's last frame. A result of many points has none.
  [[nodiscard]] std::optional<Densities> densities() const;
  [[nodiscard]] std::vector<Densities> frames() const;
  /// The same by state, in the order of the case. The paper's are free, carried and bound.
  [[nodiscard]] std::vector<StateDensity> states() const;
  [[nodiscard]] std::vector<std::vector<StateDensity>> states_of_frames() const;
  /// A basis of those of a declared network, at its `parameters`.
  [[nodiscard]] std::vector<Cycle> cycles() const;
  /// The main table comes first.
  [[nodiscard]] std::vector<std::string> table_names() const;
  [[nodiscard]] Table table(const std::string& name) const;
  [[nodiscard]] std::vector<Figure> figures() const;
  /// The bytes of one of those as "svg", or as "pdf" or "png" at the width of a journal's column.
  [[nodiscard]] std::string picture(const std::string& figure, const std::string& format) const;
  /// What one of those shows, as JSON, for a program that draws it itself.
  [[nodiscard]] std::string figure_json(const std::string& figure) const;
  /// The report, to be put within another page.
  [[nodiscard]] std::string html() const;
  /// Writes the folder that the program would. Returns a line about each file that was in the way.
  /// `force` replaces a result that is there.
  std::vector<std::string> save(const std::string& folder, bool force = false) const;

  /// Any later version reads them.
  [[nodiscard]] std::string to_bytes() const;
  static Result from_bytes(const std::string& bytes);

  struct State;
  explicit Result(std::shared_ptr<State> state) : state_(std::move(state)) {}
  [[nodiscard]] State& state() const { return *state_; }  ///< for the library itself

 private:
  std::shared_ptr<State> state_;
};

/// A number, a text such as "5 um" or "0.1:1000:41:log", a flag, or a list of those. `points` also
/// takes a Table, and `initial` a Result.
struct Value {
  using List = std::vector<Value>;

  Value(bool flag) : held(flag) {}
  template <class Whole, std::enable_if_t<std::is_integral_v<Whole>, int> = 0>
  Value(Whole number) : held(std::int64_t(number)) {}
  Value(double number) : held(number) {}
  Value(const char* text) : held(std::string(text)) {}
  Value(std::string text) : held(std::move(text)) {}
  Value(std::initializer_list<Value> items) : held(List(items)) {}
  template <class Item>
  Value(const std::vector<Item>& items) : held(List(items.begin(), items.end())) {}
  Value(Table table) : held(std::move(table)) {}
  Value(Result result) : held(std::move(result)) {}

  std::variant<bool, std::int64_t, double, std::string, List, Table, Result> held;
};

/// A key of a case, as for --set, or an option of the command, with _ for its dashes. An option
/// that takes KEY=VALUES has the key after a dot, as in {"free.v_F", {0, 1}} or {"at_most.power",
/// 0.01}. No files are written, unless "output" names a folder.
struct Option {
  std::string name;
  Value value;
};

using Options = std::vector<Option>;

/// A case file or a shipped case, as it was when this was made, with changes to its keys.
class Case {
 public:
  Case(const std::string& name, const Options& keys = {});
  Case(const char* name) : Case(std::string(name)) {}

  /// From the keys of a case file, each with its tables before it, as in {"shape", "rod"},
  /// {"parameters.R", 2} or {"reactions.binding.zone.within", "500 nm"}.
  static Case from_tables(const Options& entries);

  /// The best cell of a fit, or that of one of its conditions. The fit's warnings go with it.
  static Case of_fit(const Result& fit, const std::string& condition = {});

  [[nodiscard]] Case with(const Options& keys) const;
  [[nodiscard]] std::string title() const;
  [[nodiscard]] std::string shape() const;
  [[nodiscard]] std::map<std::string, double> parameters() const;
  /// A case file that needs no base.
  [[nodiscard]] std::string text() const;

  /// Any later version reads them.
  [[nodiscard]] std::string to_bytes() const;
  static Case from_bytes(const std::string& bytes);

  struct State;
  explicit Case(std::shared_ptr<const State> state) : state_(std::move(state)) {}
  [[nodiscard]] const State& state() const { return *state_; }  ///< for the library itself

 private:
  std::shared_ptr<const State> state_;
};

struct Progress {
  double seconds{};                              ///< since the call began
  std::optional<double> fraction, seconds_left;  ///< if they are known
  std::string line;                              ///< as the program shows it
};

/// Is called on the calling thread, up to ten times a second. Whatever it throws ends the
/// computation, and comes out of the call.
using Watch = std::function<void(const Progress&)>;

Result solve(const Case& cell, const Options& options = {}, const Watch& watch = {});
Result exact(const Case& cell, const Options& options = {}, const Watch& watch = {});
Result simulate(const Case& cell, const Options& options = {}, const Watch& watch = {});
Result evolve(const Case& cell, const Options& options = {}, const Watch& watch = {});
Result sweep(const Case& cell, const Options& options = {}, const Watch& watch = {});
Result branch(const Case& cell, const Options& options = {}, const Watch& watch = {});
Result optimize(const Case& cell, const Options& options = {}, const Watch& watch = {});
Result uncertainty(const Case& cell, const Options& options = {}, const Watch& watch = {});
Result converge(const Case& cell, const Options& options = {}, const Watch& watch = {});
Result validate(const Options& options = {}, const Watch& watch = {});

/// The command `uncertainty` on a fit, whose keys it draws together.
Result uncertainty_of_fit(const Result& fit, const Options& options = {}, const Watch& watch = {});

/// A [[data]] of a fit file.
struct Data {
  Value table;   ///< a Table, or the path of one, or a list of either with one for each cell
  Options keys;  ///< such as {"kind", "membrane"} or {"parameters.k_MB", 0.2}
};

/// Of a case with the tables of a fit.
Result fit(const Case& cell, const Options& options = {}, const Watch& watch = {});
/// Of any other case. `free` has the bounds of each key, as in {{"D_M", {0.001, 10}}}. The
/// `options` may have entries such as {"assumed.u_on", 10} and {"conditions.mutant.k_off", 0.2}.
Result fit(const Case& cell, const Options& free, const std::vector<Data>& data,
           const Options& options = {}, const Watch& watch = {});

/// The command `compare`, on result folders.
Result compare_folders(const std::vector<std::string>& folders, const Options& options = {});
/// Each has a name for the tables and figures.
Result compare(const std::vector<std::pair<std::string, Result>>& results,
               const Options& options = {});

/// Reads a result folder, or its result.h5, into memory.
Result open(const std::string& path);

/// Unless the program has started PETSc, each call starts and ends it, which can take as long as a
/// solve. While a Session lives, a process that is alone in MPI_COMM_WORLD leaves it running. So a
/// program that starts PETSc itself does that before a Session, or after it.
class Session {
 public:
  Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();
};

/// MAJOR.MINOR.PATCH of the library that is loaded.
std::string version();

}  // namespace filapol::v3

#pragma GCC visibility pop
