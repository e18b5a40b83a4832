#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/input/quantity.h"
#include "model/specification.h"

// Settings from text. Every failure is an InputError that starts with `origin`.

namespace filapol {

/// The key that the user means, in any letter case except that r and R differ, or null.
const Key* find_key(std::string_view typed);

/// The key of several letters that `typed` misses by one slip, or null.
const Key* find_misspelt_key(std::string_view typed);

/// Like `find_key`, but an unknown key is refused with a suggestion.
const Key& require_key(std::string_view typed, std::string_view origin);

bool is_shape_key(std::string_view typed);
Setting read_shape(std::string_view value, const std::string& origin);

/// `bare_unit`, if given, is that of a value which has none.
Setting read_setting(const Key& key, std::string_view value, const std::string& origin,
                     QuantityReader& quantities, std::string_view bare_unit = {});

/// The value of an option, which may carry a unit.
double read_option(std::string_view option, std::string_view text, const Kind& kind,
                   QuantityReader& quantities);

/// Splits KEY=VALUE. `example` shows the form, should the text not have it.
std::pair<std::string_view, std::string_view> split_assignment(std::string_view text,
                                                               std::string_view origin,
                                                               std::string_view example);

/// The arguments of --set. Of two for one key, the later holds.
std::vector<Setting> read_assignments(std::span<const std::string> assignments,
                                      QuantityReader& quantities);

}  // namespace filapol
