#include "io/input/ranges.h"

#include <charconv>
#include <cmath>

#include <fmt/format.h>

#include "io/base/digits.h"
#include "io/base/text.h"
#include "io/input/settings.h"
#include "model/admissibility.h"
#include "model/errors.h"
#include "model/spacing.h"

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
  // In "5,10,20 nm" the unit seems to go for all three.
  if (quantities.converts(items.back(), kind) && !QuantityReader::has_unit(items.front()) &&
      std::isnormal(values.front())) {
    throw InputError(
        "only the last value has a unit. Give each its own, as in 5nm,10nm or 5nm:10nm.");
  }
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

/// LOW:HIGH, both of which the key may take.
Bounds read_interval(std::string_view text, const Key& key, QuantityReader& quantities) {
  const std::vector<std::string_view> parts = split(text, ':');
  if (parts.size() != 2)
    throw InputError("write its two ends as LOW:HIGH, such as 0.05:5, with no count or scale.");
  const std::vector<double> ends = read_list(parts, key.kind, quantities);
  for (const double end : ends) {
    if (const auto objection = find_objection(key.name, key.range, end))
      throw InputError(objection->message);
    if (std::isinf(end)) throw InputError("both ends must be finite. Give a large number for inf.");
  }
  if (ends[0] == ends[1]) throw InputError("its ends are equal. To fix a key, use --set.");
  if (ends[0] > ends[1]) throw InputError("its ends are the wrong way round. Write LOW:HIGH.");
  return {ends[0], ends[1]};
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
  return {key.name, Spread::Law::log_uniform, median,
          std::max(ends.high / median, ends.low / median)};
}

Spread spread_about(double median, std::string_view text, const Key& key,
                    QuantityReader& quantities) {
  const bool is_number =
      text.find_first_of(",%") == std::string_view::npos && quantities.accepts(text, kind::number);
  const double factor = is_number ? quantities.read(text, kind::number) : NAN;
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
  return {key.name, Spread::Law::log_normal, median, factor};
}

template <class Read>
auto blaming(std::string_view origin, std::string_view text, const Read& read) {
  try {
    return read();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}{}: {}", origin, excerpt(text), error.what()));
  }
}

}  // namespace

std::vector<double> read_values(std::string_view text, const Kind& kind, const std::string& origin,
                                QuantityReader& quantities) {
  return blaming(origin, text, [&] {
    if (text.find(':') != std::string_view::npos)
      return read_range(split(text, ':'), kind, quantities);
    return read_list(split(text, ','), kind, quantities);
  });
}

SweepAxis read_variation(std::string_view text, QuantityReader& quantities) {
  const auto [name, values] = split_assignment(text, "--vary", "D_B=0.1:1000:41:log");
  const Key& key = require_key(name, "--vary");
  return {{key.name},
          read_values(values, key.kind, fmt::format("--vary {}=", key.name), quantities)};
}

std::pair<const Key&, Bounds> read_key_bounds(std::string_view text, const std::string& option,
                                              QuantityReader& quantities) {
  const auto assignment = split_assignment(text, option, "u_BF=10:5000");
  const Key& key = require_key(assignment.first, option);
  return {key, blaming(option + " ", text,
                       [&] { return read_interval(assignment.second, key, quantities); })};
}

FreeKey read_free_key(std::string_view text, const Specification& base,
                      QuantityReader& quantities) {
  const auto [key, bounds] = read_key_bounds(text, "--free", quantities);
  const double own = value_in_case(base, key);
  const bool is_unset = std::isnan(own) || !base.sets(key.parameter);
  return {{key.name, is_unset ? bounds.high : std::clamp(own, bounds.low, bounds.high), "--free"},
          bounds};
}

Spread read_spread(std::string_view text, const Specification& base, QuantityReader& quantities) {
  const auto assignment = split_assignment(text, "--spread", "D_M=2");
  const Key& key = require_key(assignment.first, "--spread");
  const std::string_view values = assignment.second;
  return blaming("--spread ", text, [&] {
    return values.find(':') == std::string_view::npos
               ? spread_about(value_in_case(base, key), values, key, quantities)
               : spread_within(read_interval(values, key, quantities), key);
  });
}

ScanRequest read_scans(std::span<const std::string> arguments, double blur,
                       QuantityReader& quantities) {
  constexpr std::size_t most_positions = 10'001;
  constexpr std::array<std::string_view, 2> names{"membrane", "filament"};
  ScanRequest request{.blur = blur};
  for (const std::string& argument : arguments) {
    const auto [name, values] = split_assignment(argument, "--scan", "membrane=-6:6:121");
    const std::size_t found = find_name(name, names);
    if (found == names.size())
      throw InputError(
          fmt::format("--scan: '{}' cannot be scanned. Give membrane or filament.", excerpt(name)));
    std::vector<double>& positions = found == 0 ? request.membrane : request.filament;
    if (!positions.empty())
      throw InputError(fmt::format("--scan {} is given twice. Put all its positions in one list.",
                                   names.at(found)));
    positions =
        read_values(values, kind::length, fmt::format("--scan {}=", names.at(found)), quantities);
    if (positions.size() > most_positions)
      throw InputError(fmt::format("--scan {} has more than {} positions. Ask for fewer.",
                                   names.at(found), most_positions));
  }
  return request;
}

MeshSize read_mesh(const std::string& text) {
  const std::string plain = replace_all(lower_case(text), "×", "x");
  const auto read = [&](std::string_view piece, int& count) {
    piece = trimmed(piece);
    const auto [rest, status] = std::from_chars(piece.data(), piece.data() + piece.size(), count);
    if (status == std::errc::result_out_of_range) count = std::numeric_limits<int>::max();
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

}  // namespace filapol
