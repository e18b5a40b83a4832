#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/input/quantity.h"
#include "io/input/value.h"
#include "model/specification.h"

// Settings as users give them. Every failure is an InputError that starts with `origin`.

namespace filapol {

/// The key that the user means, in any letter case except that r and R differ, or null.
const Key* find_key(const Network& network, std::string_view typed);

/// The key of several letters that `typed` misses by one slip, or null.
const Key* find_misspelt_key(const Network& network, std::string_view typed);

/// Like `find_key`, but an unknown key is refused with a suggestion.
const Key& require_key(const Network& network, std::string_view typed, std::string_view origin);

/// Whether a case gives a key's parameter a value, by a setting or by a formula.
bool gives_value(const Specification& specification, const Key& key);

/// Whether it is `shape` or `mirror`, which `read_shape` reads.
bool is_shape_key(std::string_view typed);
Setting read_shape(std::string_view typed, const Value& value, const std::string& origin);

/// The position of the protein that the user means, in any letter case.
int read_protein(const Network& network, std::string_view typed, std::string_view origin);

/// `bare_unit`, if given, is that of a value which has none.
Setting read_setting(const Key& key, std::string_view value, const std::string& origin,
                     QuantityReader& quantities, std::string_view bare_unit = {});

/// A number or a text as it would be typed. Throws for any other value.
std::string text_of(const Value& value, std::string_view origin);

/// Nothing if the value is no number, or is one that needs a unit.
std::optional<double> bare_number(const Value& value, const Kind& kind);

/// A change to a case as KEY=VALUE.
std::string as_assignment(const Argument& change);

/// Splits KEY=VALUE. `example` shows the form, should the text not have it.
Argument split_assignment(std::string_view text, std::string_view origin, std::string_view example);

/// The changes to a case, as by --set. Of two for one key, the later holds.
std::vector<Setting> read_changes(const Network& network, std::span<const Argument> changes,
                                  QuantityReader& quantities);

}  // namespace filapol
