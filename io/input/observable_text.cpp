#include "io/input/observable_text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/text.h"
#include "io/input/ranges.h"
#include "io/input/settings.h"
#include "model/errors.h"

namespace filapol {
namespace {

std::vector<std::string_view> steady_observable_names() {
  std::vector<std::string_view> names;
  for (const ObservableInfo& entry : observable_table)
    if (entry.role != Role::budget && !entry.transient) names.push_back(entry.name);
  return names;
}

std::string without_boltzmann(std::string_view text) {
  std::string plain(text);
  for (const char* spelling : {"k_BT/", "kBT/", "kT/", "k_B/", "kB/"})
    plain = replace_all(plain, spelling, " 1/");
  return plain;
}

template <class Read>
std::vector<double> read_finite(std::string_view text, Observable id, std::string_view option,
                                const Read& read) {
  const std::string unit(trimmed(without_boltzmann(info(id).unit)));
  const std::string meaning =
      unit == "1" ? std::string(kind::number.name) : fmt::format("in {}", info(id).unit);
  std::vector<double> values =
      read(without_boltzmann(text), Kind{info(id).dimension, meaning, unit});
  if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); }))
    throw InputError(fmt::format("{} needs a finite value.", option));
  return values;
}

}  // namespace

Observable read_observable(std::string_view typed, std::string_view option) {
  const std::vector<std::string_view> names = steady_observable_names();
  if (const std::size_t position = find_name(trimmed(typed), names); position < names.size())
    return observable_named(names[position]).value();
  if (const Key* key = find_key(typed)) {
    throw InputError(fmt::format("{}: {} is a key, and this takes an observable: one of {}.",
                                 option, key->name, fmt::join(names, ", ")));
  }
  throw InputError(fmt::format("{}: unknown observable '{}'; {}", option, excerpt(typed),
                               suggestion(typed, names)));
}

std::string_view read_observable_or_key(std::string_view typed, std::string_view option) {
  std::vector<std::string_view> names = steady_observable_names();
  for (const Key& key : all_keys()) names.push_back(key.name);
  if (const std::size_t position = find_name(trimmed(typed), names); position < names.size())
    return names[position];
  throw InputError(fmt::format("{}: '{}' is no observable and no key; {}", option, excerpt(typed),
                               suggestion(typed, names)));
}

std::vector<double> read_observed_values(std::string_view text, Observable id,
                                         std::string_view option, QuantityReader& quantities) {
  return read_finite(text, id, option, [&](const std::string& plain, const Kind& kind) {
    return read_values(plain, kind, fmt::format("{} {}=", option, info(id).name), quantities);
  });
}

double read_observed_value(std::string_view text, Observable id, std::string_view option,
                           QuantityReader& quantities) {
  return read_finite(text, id, option, [&](const std::string& plain, const Kind& kind) {
    return std::vector{read_option(option, plain, kind, quantities)};
  })[0];
}

}  // namespace filapol
