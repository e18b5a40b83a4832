#pragma once

#include <string>
#include <vector>

#include "model/fields.h"
#include "model/geometry.h"
#include "model/named.h"

namespace filapol {

/// What a case declares, apart from the values of its parameters. It is how a network is stored,
/// and passed between processes. Every number is the text of a Formula, and an empty text stands
/// for a key that is left out. An `origin`, such as "cell.toml:7", is only for messages.
struct NetworkText {
  struct Parameter {
    std::string formula;  ///< if it follows from other parameters
    std::string unit;     ///< as it would follow a number in a formula, if it is known
    std::string origin;
    FILAPOL_FIELDS(if_set(formula), if_set(unit))
  };

  struct Protein {
    std::string copies, concentration;  ///< one of the two
    std::string origin;
    FILAPOL_FIELDS(if_set(copies), if_set(concentration))
  };

  struct State {
    Compartment in{};
    std::string D, v, capacity;
    std::vector<std::string> of;  ///< its proteins
    Named<std::string> start;     ///< its "share", and perhaps the form of a zone with its width
    std::string origin;
    FILAPOL_FIELDS(in, D, if_set(v), if_set(capacity), if_set(of), if_set(start))
  };

  struct Reaction {
    std::string equation;
    std::string forward, backward;  ///< the second may be "balanced"
    Named<std::string> zone;        ///< its form and its width, if it has one
    std::string drive;
    std::string origin;
    FILAPOL_FIELDS(equation, forward, if_set(backward), if_set(zone), if_set(drive))
  };

  struct Observable {
    std::string formula;
    std::string origin;
    FILAPOL_FIELDS(formula)
  };

  Named<Parameter> parameters;
  Named<State> states;
  Named<Reaction> reactions;
  Named<Observable> observables;
  Named<Protein> proteins;
  FILAPOL_FIELDS(parameters, if_set(proteins), states, reactions, observables)
};

}  // namespace filapol
