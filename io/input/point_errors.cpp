#include "io/input/point_errors.h"

#include <algorithm>

#include <fmt/format.h>

#include "io/base/digits.h"
#include "io/base/text.h"
#include "io/input/variances.h"

namespace filapol {
namespace {

/// An error this far below its neighbours' is what rounding has left of 0.
constexpr double rounding_ratio = 1e-3;

/// Cells that were each divided by their value here have no spread, and so tell nothing about it.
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

class ErrorColumn {
 public:
  ErrorColumn(std::span<const Reading> readings, const DataTable& table, const Recipe& recipe,
              const Roles& roles)
      : readings_(readings),
        table_(table),
        recipe_(recipe),
        roles_(roles),
        heading_(table.describe(*roles.error)) {
    for (const Reading& reading : readings) errors_.push_back(*reading.error);
  }

  /// `before` points precede a bleach.
  std::vector<double> read(std::size_t before) {
    check_heading();
    fill_in_normalised(before);
    for (std::size_t n = 0; n < errors_.size(); ++n) require_positive(n);
    const std::vector<double> given = errors_;
    for (std::size_t n = 0; n < errors_.size(); ++n) {
      if (const std::optional<double> usual = error_nearby(given, n)) check_size(n, *usual);
    }
    return errors_;
  }

 private:
  void check_heading() const {
    if (is_in_percent(table_, *roles_.error) && !is_in_percent(table_, roles_.values[0]))
      table_.body().refuse(
          table_.header_line(),
          heading_ +
              " is in percent, and the values are not. Give the errors in the unit of the values.");
    if (recipe_.replicates > 1 && has_word(lower_case(heading_), "se sem stderr"))
      table_.body().warn("heading_assumed", table_.header_line(),
                         heading_ +
                             " sounds like a standard error already, but `replicates` divides it "
                             "again. If it is one, remove that key.");
  }

  /// The frames by which a curve was normalised have no spread. They get the smallest of the rest.
  void fill_in_normalised(std::size_t before) {
    const std::size_t fixed = before + (recipe_.normalised == Normalised::full_scale ? 1 : 0);
    if (fixed >= errors_.size()) return;
    const double least = std::ranges::min(std::span(errors_).subspan(fixed));
    for (double& error : std::span(errors_).first(fixed)) {
      if (error >= 0 && error < rounding_ratio * least) error = least;
    }
  }

  void require_positive(std::size_t point) const {
    if (errors_[point] > 1e-50) return;
    table_.body().refuse(
        readings_[point].line,
        fmt::format(
            "the error in {} is {:g}, but a point's weight needs one above 0. Correct it, leave "
            "the cell empty to skip the point, or fit without errors by columns = [{}, {}].",
            heading_, errors_[point],
            roles_.position ? std::to_string(*roles_.position + 1) : R"("row")",
            roles_.values[0] + 1));
  }

  void check_size(std::size_t point, double usual) {
    const double ratio = errors_[point] / usual;
    // An SD with ν degrees of freedom is that small with a chance of about ratio^ν.
    const bool could_be_chance =
        recipe_.replicates > 1 && std::pow(ratio, *recipe_.replicates - 1) > 1e-6;
    const bool is_rounding = ratio < rounding_ratio;
    if (!is_rounding && (ratio > 0.1 || could_be_chance)) return;
    table_.body().warn(
        "tiny_error", readings_[point].line,
        fmt::format(
            "the error in {} is {}, where its neighbours have {}. {}", heading_,
            format_number(errors_[point], 2), format_number(usual, 2),
            is_rounding
                ? "This point would decide the whole fit, so it was given their error. If every "
                  "cell was divided by its value here, leave the cell empty to skip it."
                : "So this point outweighs a hundred others. Correct it, or leave the cell empty "
                  "to skip the point. If the errors come from a few cells, give their SD and "
                  "`replicates`."));
    if (is_rounding) errors_[point] = usual;
  }

  std::span<const Reading> readings_;
  const DataTable& table_;
  const Recipe& recipe_;
  const Roles& roles_;
  std::string heading_;
  std::vector<double> errors_;
};

}  // namespace

void add_errors(Measurement& measurement, std::span<const Reading> readings, const DataTable& table,
                const Recipe& recipe, const Roles& roles) {
  std::vector<SampleVariance> samples;
  if (roles.error) {
    measurement.error = ErrorColumn(readings, table, recipe, roles).read(measurement.before);
    if (recipe.replicates.value_or(1) == 1) return;
    for (const double deviation : measurement.error)
      samples.push_back({deviation * deviation, *recipe.replicates - 1});
  } else {
    std::ranges::transform(readings, std::back_inserter(samples), spread_of_cells);
    if (std::ranges::max(samples, {}, &SampleVariance::freedom).freedom == 0) return;
  }
  const auto [variances, freedom] = moderate(samples);
  measurement.error.clear();
  for (std::size_t n = 0; n < readings.size(); ++n)
    measurement.error.push_back(
        std::sqrt(variances[n] / (roles.error ? *recipe.replicates : count_of(readings[n]))));
  measurement.error_freedom = freedom;
  measurement.steps.emplace_back(
      "An SD over a few cells is uncertain itself, so each is drawn toward its neighbours', and "
      "the errors allow for what noise remains.");
}

}  // namespace filapol
