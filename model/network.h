#pragma once

#include <array>
#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/formula.h"
#include "model/network_text.h"
#include "model/observables.h"
#include "model/stoichiometry.h"
#include "model/warnings.h"

namespace filapol {

/// Where a reaction happens, which follows from the compartments of its states.
enum class Site { bulk, filament, membrane, tip };

/// The factor by which a reaction's rates change along x on the membrane, or else along z.
struct Zone {
  enum class Form { within, beyond, gaussian, everywhere };

  Form form = Form::everywhere;
  double width{};

  [[nodiscard]] bool has_edge() const { return form == Form::within || form == Form::beyond; }
  [[nodiscard]] double at(double position) const;
};

inline constexpr std::array<std::string_view, 3> zone_names{"within", "beyond", "gaussian"};

/// The key of a state's `start` that says how much of its protein it begins with.
inline constexpr std::string_view share_key = "share";

/// The word that stands for the backward rate that thermodynamics requires.
inline constexpr std::string_view balanced_rate = "balanced";

/// States, reactions and observables, as formulas of named parameters. With values for those, it
/// makes a Cell. docs/networks.md says what it all means. A network is shared, and never changed.
class Network {
 public:
  static constexpr std::size_t most_proteins = 50;
  static constexpr std::size_t most_states = 200;
  static constexpr std::size_t most_reactions = 1000;
  static constexpr std::size_t most_parameters = 1000;
  static constexpr std::size_t most_formula_observables = 200;

  /// The positions among `keys` of those that every declared network has.
  enum Slot { r, R, L, copies };

  struct ZoneFormula {
    Zone::Form form = Zone::Form::everywhere;
    Formula width;
  };

  struct Protein {
    std::string name, origin;
    Formula amount;  ///< its copies in the whole cell, or its molecules per µm³ of cytosol
    bool is_concentration{};
  };

  struct State {
    std::string name, origin;
    Compartment in{};
    Formula D, v;
    std::vector<int> of{0};           ///< positions among `proteins`; a complex has several
    std::optional<Formula> capacity;  ///< of the filament, if its molecules exclude each other
    Formula share;                    ///< of its first protein, at the start
    ZoneFormula start;
  };

  /// Its sides hold positions among `states`.
  struct Reaction : Stoichiometry {
    std::string name, origin;
    Site site{};
    bool is_reversible{}, is_balanced{};
    Formula forward, backward, drive;
    ZoneFormula zone;
  };

  /// A parameter or an observable that is a formula of others. Among the values that formulas
  /// read, the parameters come first, then the `observables`, and then the states' densities.
  struct Definition {
    std::string name, origin;
    int slot{};
    Formula formula;
  };

  /// Checks all that does not depend on the parameters' values. Throws InputError, or UnknownName.
  explicit Network(NetworkText declared);

  // Its keys and observables are views of its own texts.
  Network(const Network&) = delete;
  Network& operator=(const Network&) = delete;

  /// The paper's model, with the keys and the observables that the paper gives it.
  static const std::shared_ptr<const Network>& paper();

  [[nodiscard]] bool has(Compartment place) const;
  [[nodiscard]] bool has(Compartment place, int protein) const {
    return !states_of(protein, place).empty();
  }

  /// The positions of the states in a compartment that hold a protein.
  [[nodiscard]] std::vector<int> states_of(int protein, Compartment place) const;

  /// Whether it declares its proteins. Results then count molecules, and are otherwise per protein.
  [[nodiscard]] bool counts_molecules() const { return !proteins.empty(); }

  /// The first state that holds one molecule of a protein and nothing else. It begins there.
  [[nodiscard]] int first_state_of(int protein) const;

  [[nodiscard]] int first_density_slot() const {
    return int(parameter_count_ + observables.size());
  }
  [[nodiscard]] bool reads_densities(const Formula& formula) const;

  /// Whether a reaction turns one molecule into another at rates that read no density.
  [[nodiscard]] bool is_first_order(const Reaction& reaction) const;

  /// The key of exactly this name, which must exist, and its position.
  [[nodiscard]] const Key& key(std::string_view name) const;
  [[nodiscard]] int slot_of(std::string_view name) const { return int(&key(name) - keys.data()); }

  /// The keys without the stand-ins.
  [[nodiscard]] std::span<const Key> parameters() const { return {keys.data(), parameter_count_}; }

  [[nodiscard]] const ObservableInfo& info(Observable id) const;
  [[nodiscard]] std::optional<Observable> observable_named(std::string_view name) const;
  [[nodiscard]] std::string_view unit_of_observable(std::string_view name) const {
    return info(observable_named(name).value()).unit;
  }

  bool is_declared = true;  ///< by a case, as all but the paper's are
  NetworkText text;         ///< with every unit that could be derived
  std::vector<Key> keys;    ///< the parameters, and then their stand-ins
  std::vector<Protein> proteins;
  std::vector<State> states;
  std::vector<Reaction> reactions;
  std::vector<ObservableInfo> observables;  ///< in the order in which they are shown
  /// Each comes after those that it reads.
  std::vector<Definition> derived_parameters, formula_observables;
  /// The few observables that tables and figures show for each of many results.
  std::vector<Observable> headline;
  Warnings warnings;  ///< about what was declared

 private:
  class Builder;
  struct OfThePaper {};
  explicit Network(OfThePaper);

  std::size_t parameter_count_ = 0;
  std::deque<std::string> texts_;
};

}  // namespace filapol
