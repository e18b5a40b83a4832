#include "io/input/ranges.h"

#include <charconv>
#include <cmath>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/input/settings.h"
#include "model/admissibility.h"
#include "model/design.h"
#include "model/errors.h"
#include "model/spacing.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// The second half of 1,000 or 0,05, which nobody would write as a number of its own.
bool has_leading_zero(std::string_view item) {
  return item.size() > 1 && item[0] == '0' && is_digit(item[1]);
}

/// As in 10 100, but not in 0.5 1/s.
bool has_space_between_digits(std::string_view item) {
  item = trimmed(item);
  const std::size_t at = item.find(' ');
  return at != std::string_view::npos && at + 2 < item.size() && is_digit(item[at - 1]) &&
         is_digit(item[at + 1]) && is_digit(item[at + 2]);
}

/// In "5,10,20 nm" the unit seems to go for all three.
void refuse_lone_unit(std::string_view first, double first_value, std::string_view last,
                      const Kind& kind, QuantityReader& quantities) {
  if (quantities.converts(last, kind) && !QuantityReader::has_unit(first) &&
      std::isnormal(first_value)) {
    throw InputError(
        "only the last value has a unit. Give each its own, as in 5nm,10nm or 5nm:10nm.");
  }
}

std::vector<double> read_list(std::span<const std::string_view> items, const Kind& kind,
                              QuantityReader& quantities) {
  std::vector<double> values;
  for (const std::string_view item : items) {
    if (has_leading_zero(item)) {
      throw InputError(
          "a comma separates values. Write each number without one, such as 1000 or 0.05.");
    }
    try {
      values.push_back(quantities.read(item, kind));
    } catch (const InputError& error) {
      throw InputError(fmt::format(R"("{}" {})", excerpt(item), error.what()));
    }
  }
  if (items.size() == 1 && has_space_between_digits(items[0])) {
    throw InputError(
        "a space could separate values or thousands. Put commas between values, as in 10,100, and "
        "write a number without one, as in 10100.");
  }
  refuse_lone_unit(items.front(), values.front(), items.back(), kind, quantities);
  return values;
}

std::vector<double> read_range(std::span<const std::string_view> parts, const Kind& kind,
                               QuantityReader& quantities) {
  const std::string scale = parts.size() == 4 ? lower_case(trimmed(parts[3])) : "lin";
  const std::string_view digits = parts.size() > 2 ? trimmed(parts[2]) : "";
  std::size_t count = 0;
  const auto [rest, status] = std::from_chars(digits.data(), digits.data() + digits.size(), count);
  if (parts.size() > 4 || status == std::errc::invalid_argument ||
      rest != digits.data() + digits.size() ||
      (scale != "lin" && scale != "linear" && scale != "log")) {
    throw InputError(
        "write a range as FROM:TO:COUNT or FROM:TO:COUNT:log, such as 0.1:1000:41:log.");
  }
  const std::vector<double> ends = read_list(parts.first(2), kind, quantities);
  if (count < (ends[0] == ends[1] ? 1U : 2U) || count > Design::most_points) {
    throw InputError(fmt::format("a range needs from 2 to {} values.", Design::most_points));
  }
  if (!std::isfinite(ends[0] - ends[1]))
    throw InputError("a range needs finite ends. A list may hold inf.");
  if (scale == "log" && !(ends[0] * ends[1] > 0)) {
    throw InputError("a log range cannot reach or cross 0. Start it at a small number instead.");
  }
  std::vector<double> values = spaced(ends[0], ends[1], int(count), scale == "log");
  for (double& value : values) {
    const bool is_zero = scale != "log" && std::abs(value) < 1e-14 * std::abs(ends[0]);
    value = is_zero && value != ends[1] ? 0 : tidied(value);
  }
  return values;
}

/// NaN if the case is only complete with other options.
double value_in_case(const Specification& base, const Key& key) {
  try {
    return value_of_key(base.resolve(), key.name);
  } catch (const InputError&) {
    return NAN;
  }
}

Spread spread_within(Bounds ends, const Key& key) {
  if (!(ends.low * ends.high > 0)) {
    throw InputError(
        "it is spread evenly in its logarithm, so it cannot reach or cross 0. Start it at a small "
        "number instead.");
  }
  const double median = std::copysign(std::sqrt(ends.low * ends.high), ends.low);
  return {std::string(key.name), Spread::Law::log_uniform, median,
          std::max(ends.high / median, ends.low / median)};
}

Spread spread_about(double median, double factor, const Key& key) {
  if (!(factor > 1 && std::isfinite(factor))) {
    throw InputError(
        "give the factor by which it is uncertain, above 1, such as 2, or 1.1 for about 10%. Or "
        "give a range, such as 0.05:0.2.");
  }
  if (!std::isnormal(median)) {
    throw InputError(fmt::format(
        "the case has {} = {}, which no factor can spread. Give it a value with --set, or give a "
        "range LOW:HIGH.",
        key.name, format_number(median)));
  }
  return {std::string(key.name), Spread::Law::log_normal, median, factor};
}

std::vector<std::string_view> steady_observable_names(const Network& network) {
  std::vector<std::string_view> names;
  for (const ObservableInfo& entry : network.observables)
    if (entry.role != Role::budget && !entry.transient) names.push_back(entry.name);
  return names;
}

/// Starts any message with the origin, and with the value too if that is a text.
template <class Read>
auto blaming(std::string_view origin, const Value& value, const Read& read) {
  try {
    return read();
  } catch (const InputError& error) {
    const auto* text = value.as<std::string>();
    const char* joint = origin.find(' ') == std::string_view::npos ? " " : "=";
    throw InputError(fmt::format("{}{}: {}", origin, text != nullptr ? joint + excerpt(*text) : "",
                                 error.what()));
  }
}

std::string item_origin(std::string_view origin, std::size_t index) {
  return fmt::format("{}, index {}", origin, index);
}

/// A list of one stands for its item.
const Value& unwrapped(const Value& value) {
  const auto* list = value.as<Value::List>();
  return list != nullptr && list->size() == 1 ? list->front() : value;
}

/// Values of an observable, which `read` takes from a Value and its Kind.
std::vector<double> read_finite(const Value& value, const ObservableInfo& observable,
                                std::string_view origin, const auto& read) {
  const std::string_view unit = observable.unit;
  const std::string meaning = fmt::format("in {}", unit);
  const bool is_declared = observable.id >= Observable::first_declared;
  Kind kind{observable.dimension, meaning, unit, is_declared};
  if (unit == "1" || unit.empty()) kind = unit.empty() ? kind::unknown : kind::number;
  std::vector<double> numbers = read(value, kind);
  for (std::size_t n = 0; n < numbers.size(); ++n) {
    if (std::isfinite(numbers[n])) continue;
    throw InputError(fmt::format("{} needs a finite value.",
                                 numbers.size() > 1 ? item_origin(origin, n) : origin));
  }
  return numbers;
}

}  // namespace

double read_number(const Value& value, const Kind& kind, std::string_view origin,
                   QuantityReader& quantities) {
  if (const auto number = bare_number(value, kind)) return *number;
  const std::string text = text_of(value, origin);
  try {
    return quantities.read(text, kind);
  } catch (const InputError& error) {
    throw InputError(fmt::format(R"({} "{}" {})", origin, excerpt(text), error.what()));
  }
}

std::vector<double> read_numbers(const Value& value, const Kind& kind, std::string_view origin,
                                 QuantityReader& quantities) {
  if (const auto* text = unwrapped(value).as<std::string>()) {
    return blaming(origin, unwrapped(value), [&] {
      return text->find(':') != std::string::npos ? read_range(split(*text, ':'), kind, quantities)
                                                  : read_list(split(*text, ','), kind, quantities);
    });
  }
  const auto* list = value.as<Value::List>();
  if (list == nullptr) return {read_number(value, kind, origin, quantities)};
  if (list->empty()) throw InputError(fmt::format("{} has no values.", origin));
  std::vector<double> numbers;
  for (const Value& item : *list)
    numbers.push_back(read_number(item, kind, item_origin(origin, numbers.size()), quantities));
  if (const auto* last = list->back().as<std::string>()) {
    const auto* first = list->front().as<std::string>();
    blaming(item_origin(origin, list->size() - 1), list->back(), [&] {
      refuse_lone_unit(first != nullptr ? *first : "", numbers.front(), *last, kind, quantities);
    });
  }
  return numbers;
}

std::vector<double> read_observed(const Value& value, const ObservableInfo& observable,
                                  std::string_view origin, QuantityReader& quantities) {
  return read_finite(value, observable, origin, [&](const Value& given, const Kind& kind) {
    return read_numbers(given, kind, origin, quantities);
  });
}

double read_one_observed(const Value& value, const ObservableInfo& observable,
                         std::string_view origin, QuantityReader& quantities) {
  return read_finite(unwrapped(value), observable, origin,
                     [&](const Value& given, const Kind& kind) {
                       return std::vector{read_number(given, kind, origin, quantities)};
                     })[0];
}

std::uint64_t read_count(const Value& value, std::uint64_t least, std::uint64_t most,
                         std::string_view origin) {
  const auto* whole = value.as<std::int64_t>();
  if (whole != nullptr && std::cmp_greater_equal(*whole, least) &&
      std::cmp_less_equal(*whole, most))
    return *whole;
  const std::string text = text_of(value, origin);
  try {
    return read_whole_number(text, least, most);
  } catch (const InputError& error) {
    throw InputError(fmt::format(R"({}: "{}" {})", origin, excerpt(text), error.what()));
  }
}

Bounds read_interval(const Value& value, const Key& key, std::string_view origin,
                     QuantityReader& quantities) {
  const auto* text = unwrapped(value).as<std::string>();
  std::vector<double> ends;
  if (text == nullptr) ends = read_numbers(value, key.kind, origin, quantities);
  return blaming(origin, unwrapped(value), [&] {
    if (text != nullptr && std::ranges::count(*text, ':') == 1)
      ends = read_list(split(*text, ':'), key.kind, quantities);
    if (ends.size() != 2)
      throw InputError("write its two ends as LOW:HIGH, such as 0.05:5, with no count or scale.");
    for (const double end : ends) {
      if (const auto objection = find_objection(key.name, key.range, end))
        throw InputError(objection->message);
      if (std::isinf(end))
        throw InputError("both ends must be finite. Give a large number for inf.");
    }
    if (ends[0] == ends[1]) throw InputError("its ends are equal. To fix a key, use --set.");
    if (ends[0] > ends[1]) throw InputError("its ends are the wrong way round. Write LOW:HIGH.");
    return Bounds{ends[0], ends[1]};
  });
}

KeyRange read_key_range(const Value& value, const Key& key, std::string_view origin,
                        QuantityReader& quantities) {
  const auto* text = unwrapped(value).as<std::string>();
  std::vector<double> values;
  if (text == nullptr) values = read_numbers(value, key.kind, origin, quantities);
  return blaming(origin, unwrapped(value), [&] {
    KeyRange range{std::string(key.name)};
    std::vector<std::string_view> parts =
        text != nullptr ? split(*text, ':') : std::vector<std::string_view>{};
    if (text != nullptr ? parts.size() < 2 : values.size() != 2)
      throw InputError("write where the branch starts and where it may end, such as 5600:4500.");
    if (text != nullptr) {
      const std::string count = std::to_string(range.count);
      range.logarithmic = lower_case(trimmed(parts.back())) == "log";
      if (parts.size() == (range.logarithmic ? 3U : 2U)) parts.insert(parts.begin() + 2, count);
      values = read_range(parts, key.kind, quantities);
      range.count = int(values.size());
    }
    std::tie(range.from, range.to) = std::pair{values.front(), values.back()};
    if (!std::isfinite(range.from - range.to)) throw InputError("both ends must be finite.");
    if (range.from == range.to) throw InputError("its ends are equal. For one value, use solve.");
    return range;
  });
}

FreeKey read_free_key(const Value& value, const Key& key, const Specification& base,
                      QuantityReader& quantities) {
  const Bounds bounds = read_interval(value, key, fmt::format("--free {}", key.name), quantities);
  const double own = value_in_case(base, key);
  const bool is_unset = std::isnan(own) || !gives_value(base, key);
  return {{key.name, is_unset ? bounds.high : std::clamp(own, bounds.low, bounds.high), "--free"},
          bounds};
}

Spread read_spread(const Value& value, const Key& key, const Specification& base,
                   QuantityReader& quantities) {
  const std::string origin = fmt::format("--spread {}", key.name);
  const Value& given = unwrapped(value);
  const auto* text = given.as<std::string>();
  if (text != nullptr ? text->find(':') != std::string::npos : given.as<Value::List>() != nullptr) {
    const Bounds ends = read_interval(given, key, origin, quantities);
    return blaming(origin, given, [&] { return spread_within(ends, key); });
  }
  const bool is_number = text == nullptr || (text->find_first_of(",%") == std::string::npos &&
                                             quantities.accepts(*text, kind::number));
  const double factor = is_number ? read_number(given, kind::number, origin, quantities) : NAN;
  return blaming(origin, given,
                 [&] { return spread_about(value_in_case(base, key), factor, key); });
}

std::vector<PictureFormat> read_picture_formats(const Value& value, std::string_view origin) {
  const auto* list = value.as<Value::List>();
  std::vector<PictureFormat> formats;
  for (const Value& item : list != nullptr ? *list : Value::List{value}) {
    for (const std::string text = text_of(item, origin); const auto word : split(text, ',')) {
      const std::size_t found = find_name(trimmed(word), picture_format_names);
      if (found == picture_format_names.size())
        throw InputError(
            fmt::format("{}: '{}' is unknown. Give pdf, png or svg.", origin, excerpt(word)));
      formats.push_back(PictureFormat(found));
    }
  }
  return formats;
}

MeshSize read_mesh(const Value& value) {
  constexpr int most = std::numeric_limits<int>::max();
  if (const auto* list = value.as<Value::List>(); list != nullptr && list->size() == 2) {
    return {int(read_count(list->front(), 0, most, item_origin("--mesh", 0))),
            int(read_count(list->back(), 0, most, item_origin("--mesh", 1)))};
  }
  const std::string text = text_of(unwrapped(value), "--mesh");
  const std::string plain = replace_all(lower_case(text), "×", "x");
  const auto read = [&](std::string_view piece, int& count) {
    piece = trimmed(piece);
    const auto [rest, status] = std::from_chars(piece.data(), piece.data() + piece.size(), count);
    if (status == std::errc::result_out_of_range) count = most;
    return status != std::errc::invalid_argument && rest == piece.data() + piece.size();
  };
  const std::vector<std::string_view> pieces = split(plain, 'x');
  MeshSize size;
  if (pieces.size() == 2 && read(pieces[0], size.axial) && read(pieces[1], size.radial))
    return size;
  throw InputError(
      fmt::format("--mesh {} is not a mesh size. Give the cells along and across the "
                  "filament, such as --mesh 96x48.",
                  excerpt(text)));
}

const ObservableInfo& read_observable(const Network& network, std::string_view typed,
                                      std::string_view origin) {
  const std::vector<std::string_view> names = steady_observable_names(network);
  if (const std::size_t position = find_name(trimmed(typed), names); position < names.size())
    return network.info(network.observable_named(names[position]).value());
  if (const Key* key = find_key(network, typed)) {
    constexpr std::size_t most_listed = 40;
    const auto listed = std::span(names).first(std::min(names.size(), most_listed));
    throw InputError(fmt::format("{}: {} is a key, and this takes an observable: one of {}{}.",
                                 origin, key->name, fmt::join(listed, ", "),
                                 listed.size() < names.size() ? ", …" : ""));
  }
  throw InputError(fmt::format("{}: unknown observable '{}'; {}", origin, excerpt(typed),
                               suggestion(typed, names)));
}

std::string_view read_observable_or_key(std::span<const Network* const> networks,
                                        std::string_view typed, std::string_view origin) {
  std::vector<std::string_view> names;
  for (const Network* network : networks) {
    std::vector<std::string_view> own = steady_observable_names(*network);
    for (const Key& key : network->keys) own.push_back(key.name);
    std::erase_if(own, [&](std::string_view name) { return std::ranges::count(names, name) > 0; });
    names.insert(names.end(), own.begin(), own.end());
  }
  if (const std::size_t position = find_name(trimmed(typed), names); position < names.size())
    return names[position];
  throw InputError(fmt::format("{}: '{}' is no observable and no key; {}", origin, excerpt(typed),
                               suggestion(typed, names)));
}

}  // namespace filapol
