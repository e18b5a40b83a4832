#pragma once

#include "io/input/quantity.h"
#include "io/input/value.h"
#include "model/figure.h"
#include "model/fit_problem.h"
#include "model/observables.h"
#include "model/profiles.h"
#include "model/spacing.h"
#include "model/spread.h"

// The values of options, whether they come as texts or as numbers and lists. Every failure is an
// InputError that starts with `origin`, such as "--vary D_B", and for a list names the index.

namespace filapol {

/// A number, or a text that may carry a unit.
double read_number(const Value& value, const Kind& kind, std::string_view origin,
                   QuantityReader& quantities);

/// One number, a list, or a text A,B,C or FROM:TO:COUNT or FROM:TO:COUNT:log.
std::vector<double> read_numbers(const Value& value, const Kind& kind, std::string_view origin,
                                 QuantityReader& quantities);

/// The same for finite values of an observable. A power may be in k_BT/s.
std::vector<double> read_observed(const Value& value, const ObservableInfo& observable,
                                  std::string_view origin, QuantityReader& quantities);
double read_one_observed(const Value& value, const ObservableInfo& observable,
                         std::string_view origin, QuantityReader& quantities);

std::uint64_t read_count(const Value& value, std::uint64_t least, std::uint64_t most,
                         std::string_view origin);

/// A list of two, or LOW:HIGH, both of which the key may take.
Bounds read_interval(const Value& value, const Key& key, std::string_view origin,
                     QuantityReader& quantities);

/// A list of two ends in either order, or FROM:TO, which :COUNT and :log may follow.
KeyRange read_key_range(const Value& value, const Key& key, std::string_view origin,
                        QuantityReader& quantities);

/// An interval. The key starts from its value in the case, or from the nearer bound.
FreeKey read_free_key(const Value& value, const Key& key, const Specification& base,
                      QuantityReader& quantities);

/// An interval, or a factor about the key's value in the case.
Spread read_spread(const Value& value, const Key& key, const Specification& base,
                   QuantityReader& quantities);

/// A list of two counts, or a text such as 96x48.
MeshSize read_mesh(const Value& value);

/// One format, a list, or a text such as pdf,png.
std::vector<PictureFormat> read_picture_formats(const Value& value, std::string_view origin);

/// The name of an observable of steady states, in any letter case.
const ObservableInfo& read_observable(const Network& network, std::string_view typed,
                                      std::string_view origin);
/// The same, or a key, of any of the networks.
std::string_view read_observable_or_key(std::span<const Network* const> networks,
                                        std::string_view typed, std::string_view origin);

}  // namespace filapol
