// The standard error of each point of a curve.
#include "io/input/measurement.h"
#include "io/input/variances.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// An error this far below its neighbours' is taken for a 0 that rounding has changed.
constexpr double rounding_ratio = 1e-3;

/// If each cell was divided by its value at this point, they have no spread here, and give no
/// estimate.
SampleVariance spread_of_cells(const Reading& reading) {
  const double mean = mean_of(reading);
  double sum = 0;
  for (const double value : reading.values)
    sum += std::isnan(value) ? 0 : (value - mean) * (value - mean);
  const double freedom = count_of(reading) - 1;
  return sum > 1e-24 * mean * mean ? SampleVariance{sum / freedom, freedom} : SampleVariance{};
}

/// The error that the four nearest points suggest for this one, unless they differ so much among
/// themselves that its own is no surprise.
std::optional<double> error_nearby(std::span<const double> errors, std::size_t point) {
  constexpr std::size_t window = 5;
  if (errors.size() < window) return std::nullopt;
  const std::size_t first = std::clamp<std::size_t>(point, 2, errors.size() - 3) - 2;
  std::vector<double> others;
  for (std::size_t n = first; n < first + window; ++n) {
    if (n != point) others.push_back(errors[n]);
  }
  std::ranges::sort(others);
  const double spread = others[3] / others[1];
  return others[1] / errors[point] > spread * spread ? std::optional(others[1]) : std::nullopt;
}

void check_error_heading(const CurveDraft& curve) {
  const DataTable& table = curve.table;
  const std::size_t column = *curve.roles.error;
  if (table.is_in_percent(column) && !table.is_in_percent(curve.roles.values[0]))
    table.refuse(
        table.header_line(),
        "{} is in percent, and the values are not. Give the errors in the unit of the values.",
        table.describe(column));
  if (curve.keys.replicates > 1 && has_word(lower_case(table.describe(column)), "se sem stderr"))
    table.warn("heading_assumed", table.header_line(),
               "{} sounds like a standard error already, but `replicates` divides it again. If it "
               "is one, remove that key.",
               table.describe(column));
}

/// A curve was normalised by its first `fixed` frames, which may therefore have no spread. They
/// then get the smallest error of the other frames.
void fill_in_normalised(std::span<double> errors, std::size_t fixed) {
  if (fixed >= errors.size()) return;
  const double least = std::ranges::min(errors.subspan(fixed));
  for (double& error : errors.first(fixed)) {
    if (error >= 0 && error < rounding_ratio * least) error = least;
  }
}

/// Warns of an error that is far below the `usual` one, and returns the error to use.
double checked_error(const CurveDraft& curve, std::size_t point, double error, double usual) {
  const std::optional<double> cells = curve.keys.replicates;
  const double ratio = error / usual;
  // An SD with ν degrees of freedom is that small with a chance of about ratio^ν.
  const bool could_be_chance = cells > 1 && std::pow(ratio, *cells - 1) > 1e-6;
  const bool is_rounding = ratio < rounding_ratio;
  if (!is_rounding && (ratio > 0.1 || could_be_chance)) return error;
  curve.table.warn(
      "tiny_error", curve.readings[point].line,
      "the error in {} is {}, where its neighbours have {}. {}",
      curve.table.describe(*curve.roles.error), format_number(error, 2), format_number(usual, 2),
      is_rounding
          ? "This point would decide the whole fit, so it was given their error. If every cell was "
            "divided by its value here, leave the cell empty to skip it."
          : "So this point outweighs a hundred others. Correct it, or leave the cell empty to skip "
            "the point. If the errors come from a few cells, give their SD and `replicates`.");
  return is_rounding ? usual : error;
}

std::vector<double> read_error_column(const CurveDraft& curve) {
  const ColumnRoles& roles = curve.roles;
  check_error_heading(curve);
  std::vector<double> given;
  for (const Reading& reading : curve.readings) given.push_back(*reading.error);
  fill_in_normalised(
      given, curve.measurement.before + (curve.keys.normalised == Normalised::full_scale ? 1 : 0));
  for (std::size_t n = 0; n < given.size(); ++n) {
    if (given[n] > 1e-50) continue;
    curve.table.refuse(
        curve.readings[n].line,
        "the error in {} is {:g}, but a point's weight needs one above 0. Correct it, leave the "
        "cell empty to skip the point, or fit without errors by columns = [{}, {}].",
        curve.table.describe(*roles.error), given[n],
        roles.position ? std::to_string(*roles.position + 1) : R"("row")", roles.values[0] + 1);
  }
  std::vector<double> errors = given;
  for (std::size_t n = 0; n < given.size(); ++n) {
    if (const auto usual = error_nearby(given, n))
      errors[n] = checked_error(curve, n, given[n], *usual);
  }
  return errors;
}

}  // namespace

void add_errors(CurveDraft& curve) {
  std::vector<double>& errors = curve.measurement.error;
  const double cells = curve.keys.replicates.value_or(1);
  std::vector<SampleVariance> samples;
  if (curve.roles.error) {
    errors = read_error_column(curve);
    if (cells == 1) return;
    for (const double deviation : errors) samples.push_back({deviation * deviation, cells - 1});
  } else {
    std::ranges::transform(curve.readings, std::back_inserter(samples), spread_of_cells);
    if (std::ranges::max(samples, {}, &SampleVariance::freedom).freedom == 0) return;
  }
  const auto [variances, freedom] = moderate(samples);
  errors.resize(variances.size());
  for (std::size_t n = 0; n < errors.size(); ++n)
    errors[n] = std::sqrt(variances[n] / (curve.roles.error ? cells : count_of(curve.readings[n])));
  curve.measurement.error_freedom = freedom;
  curve.tell(
      "An SD over a few cells is itself uncertain, so the SDs were smoothed along the curve, and "
      "the errors were widened for the uncertainty that remains.");
}

}  // namespace filapol
