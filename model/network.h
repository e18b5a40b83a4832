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

/// The word that stands for the backward rate that thermodynamics requires.
inline constexpr std::string_view balanced_rate = "balanced";

/// States, reactions and observables, as formulas of named parameters. With values for those, it
/// makes a Cell. docs/networks.md says what it all means. A network is shared, and never changed.
class Network {
 public:
  static constexpr std::size_t most_states = 200;
  static constexpr std::size_t most_reactions = 1000;
  static constexpr std::size_t most_parameters = 1000;
  static constexpr std::size_t most_formula_observables = 200;

  /// The positions among `keys` of those that every declared network has.
  enum Slot { r, R, L, copies };

  struct State {
    std::string name, origin;
    Compartment in{};
    Formula D, v;
  };

  struct Reaction {
    std::string name, origin;
    int from{}, to{};  ///< positions among `states`
    Site site{};
    bool is_reversible{}, is_balanced{};
    Formula forward, backward, drive;
    Zone::Form zone = Zone::Form::everywhere;
    Formula width;
  };

  /// A parameter or an observable that is a formula of others. Among the values that formulas
  /// read, the parameters come first, and then the `observables`.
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
