#pragma once

#include <span>
#include <string_view>

#include "io/input/key_entry.h"
#include "model/specification.h"
#include "model/warnings.h"

// The tables in which a case declares a network. docs/networks.md says what they mean. Every
// failure is an InputError that starts with the origin of the entry at fault.

namespace filapol {

/// Those of one file. A table that it lacks has no origin.
struct NetworkTables {
  KeyEntry parameters, proteins, states, reactions, observables;
};

// In what follows, `files` has the first base first, and the case's own file last.

/// Whether any has [states]. If none has, it refuses the tables that need them.
bool declares_network(std::span<const NetworkTables> files);

/// An entry replaces any of the same name in an earlier file.
Specification read_network(std::span<const NetworkTables> files, QuantityReader& quantities,
                           Warnings& warnings);

/// Warns if a declared network has a parameter of this name, and no formula reads it.
void warn_if_unused(const Network& network, std::string_view name, std::string_view origin,
                    Warnings& warnings);

/// Refuses a list as the value of a parameter.
void refuse_if_list(const KeyEntry& entry, std::string_view name);

}  // namespace filapol
