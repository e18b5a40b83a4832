#include <fmt/format.h>
#include <fmt/ranges.h>

#include "fitting/alternatives.h"
#include "studies/fit_search.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

void warn_of_parameters(const FitSummary& fit, Warnings& warnings) {
  std::vector<std::string> open;
  for (const auto& [name, entry] : fit.keys()) {
    if (!entry.determined) open.push_back(name);
  }
  if (!open.empty()) {
    const std::vector<std::string> combinations = fit.combinations.names();
    warnings.push_back(
        {"not_determined",
         fmt::format("the data do not determine {}{}. The best fit is one of many. Fix what is "
                     "known from elsewhere, or add another kind of measurement.",
                     fmt::join(open, " or "),
                     combinations.empty()
                         ? ""
                         : fmt::format(" singly, only {}", fmt::join(combinations, " and ")))});
  }
  for (const auto& entries : {fit.keys(), fit.adjustments()}) {
    for (const auto& [name, entry] : entries) {
      if (entry.on_bound != true) continue;
      warnings.push_back({"on_bound", fmt::format("the best value of {} sits on its bound, {}. If "
                                                  "it may lie beyond, widen the bounds.",
                                                  name, format_number(entry.value))});
    }
  }
}

void warn_of_assumed(const FitSummary& fit, Warnings& warnings) {
  for (const auto& [name, entry] : fit.assumed) {
    const auto [median, factor] = entry.prior.value();
    if (std::abs(std::log(entry.value / median)) < 2.6 * std::log(factor)) continue;
    warnings.push_back(
        {"assumption_strained",
         fmt::format(
             "the data move {} to {}, far from the assumed {} within a factor {}. Either that "
             "or the model is wrong. To leave it to the data, move it to [fit].",
             name, entry.format(entry.value), format_number(median), format_number(factor))});
  }
}

/// Of cells whose own estimates are not from one population.
void warn_of_cells(const FittedData& entry, Warnings& warnings) {
  constexpr double least_scatter = 0.02;
  for (const std::string& key : entry.scatter.names()) {
    std::vector<std::string> names;
    std::vector<double> logarithms;
    double noise = least_scatter;
    for (const FittedCell& cell : entry.cells) {
      const FittedValue* own = cell.parameters.find(key);
      if (own == nullptr || own->value == 0) continue;
      names.push_back(excerpt(cell.name, 30));
      logarithms.push_back(std::log(std::abs(own->value)));
      noise = std::fmax(noise, std::abs(own->estimate().error / own->value) / 2);
    }
    std::vector<std::string> apart;
    for (const std::size_t n : group_apart(logarithms, noise)) apart.push_back(names[n]);
    if (apart.empty()) continue;
    warnings.push_back(
        {"cells_differ",
         fmt::format(
             "in '{}', the {} of {} stands far apart from that of the other cells. If they are "
             "of another strain, or were scanned from the other end, give them a [[data]] of "
             "their own. The fit takes all for one population.",
             excerpt(entry.name), key, in_words(apart))});
    return;
  }
}

void warn_of_outliers(const DataSet& data, const FittedCurve& curve, const FitInput::Source& source,
                      Warnings& warnings) {
  if (curve.outliers.empty()) return;
  constexpr std::size_t most_named = 10;
  // Frames before a bleach may have been left out.
  const std::size_t left_out = source.measurement.lines.size() - data.value.size();
  const std::size_t worst = curve.outliers.front();
  std::vector<int> others;
  for (const std::size_t point : std::span(curve.outliers).subspan(1)) {
    const int line = source.measurement.lines[left_out + point];
    const bool is_named =
        std::ranges::count(others, line) > 0 || line == source.measurement.lines[left_out + worst];
    if (others.size() < most_named && !is_named) others.push_back(line);
  }
  warnings.push_back(
      {"outlier",
       fmt::format("{}: {} is an outlier, with {} where the fit has {}, {} standard errors away.{} "
                   "That can move the result beyond its intervals. If it is a dark frame, a speck "
                   "or a slip of the hand, empty that entry of the table and fit again.",
                   source.origin(left_out + worst),
                   data.time.empty() ? "this row"
                                     : fmt::format("the point at {} µm and {} s",
                                                   format_number(data.position[worst]),
                                                   format_number(data.time[worst])),
                   format_number(data.value[worst], 3), format_number(curve.fitted[worst], 3),
                   format_number(std::abs(curve.residuals[worst]), 2),
                   others.empty() ? "" : " See also " + source.table.rows(others) + ".")});
}

void warn_of_large_errors(const DataSet& data, const FittedCurve& curve, Warnings& warnings) {
  const auto& [chi_square, freedom, probability, has_runs] = curve.goodness;
  if (data.error.empty() || curve.is_noise_free || probability < 0.999 || chi_square > freedom / 2)
    return;
  const char* const cause =
      std::isinf(data.error_freedom)
          ? "Check that their column holds standard errors, and no variance or background. If it "
            "is an SD over cells, give `replicates`. Smoothed data look like this too."
          : "So its cells differ by more than noise: in brightness, or because some are of another "
            "condition, or were scanned from the other end. Look at them one by one.";
  warnings.push_back(
      {"errors_too_large",
       fmt::format(
           "χ² of '{}' is far too small: {} where about {:.0f} is expected. Its errors are {} "
           "times the scatter of its points, which widens the intervals and hides any misfit. {}",
           excerpt(data.name), format_number(chi_square, 2), freedom,
           format_number(std::sqrt(freedom / chi_square), 2), cause)});
}

std::string percent(double share) { return fmt::format("{:.0f}%", 100 * share); }

/// Of a mobile fraction that the fit has freed by itself.
void warn_of_mobility(const DataSet& data, const RecoveryMeasures& recovery,
                      const FittedValue& mobile, Warnings& warnings) {
  if (!data.may_be_immobile || mobile.fitted != true) return;
  const double fraction = mobile.value;
  const std::string finding = fmt::format(
      "'{}' recovers to {} of its depth, where the model reaches {} with all protein mobile. Its "
      "mobile fraction was therefore fitted too, as {} (95%: {}), and the rates allow for it.",
      excerpt(data.name), percent(fraction * recovery.full_recovery),
      percent(recovery.full_recovery), mobile.format(fraction), mobile.format_interval());
  if (mobile.interval.high < 1) {
    warnings.push_back(
        {"immobile_fraction",
         fmt::format("{} So it seems to have an immobile fraction of {}, though fading from "
                     "imaging looks alike unless `whole_cell` corrects it. To accept this, add "
                     "mobile_fraction = \"fit\"; to forbid it, mobile_fraction = 1.",
                     finding, percent(1 - fraction))});
  } else if (mobile.interval.low > 1) {
    warnings.push_back(
        {"recovery_too_high",
         finding + " If the curve has been divided by the whole cell, as by easyFRAP, add "
                   "normalised = \"double\" or \"full scale\". If not, check the moment of the "
                   "bleach, which is `shift`, and the unit of the times."});
  }
}

void warn_of_data(const DataSet& data, const FittedCurve& curve, const FittedData& entry,
                  Warnings& warnings) {
  const std::string name = excerpt(data.name);
  if (!entry.described) {
    std::string verdict = entry.verdict;
    verdict[0] = 't';
    if (!data.time.empty())
      verdict +=
          " Check `half` and `transpose`. A camera's background needs offset = \"fit\", and a "
          "bleach "
          "that leaves some light depth = \"fit\".";
    else if (data.experiment.is_along_line() && !data[Nuisance::offset].bounds)
      verdict +=
          " If the scan includes light from the cytosol or a background, add offset = \"fit\".";
    warnings.push_back(
        {"poor_fit",
         verdict + " The intervals assume that the model is right, so they are too narrow."});
  }
  if (!curve.met)
    warnings.push_back(
        {"profiles_missed",
         fmt::format("no mesh within reach makes the model of '{}' as good as was asked.", name)});
  if (curve.model_error > 1) {
    warnings.push_back(
        {"model_error",
         fmt::format(
             "'{}' is so precise that the model's numerical error could move the result by up to "
             "{} standard errors. To trust the last digits, pass a smaller --tolerance.",
             name, format_number(curve.model_error, 2))});
  }
  if (curve[Nuisance::scale] == 0) {
    warnings.push_back(
        {"scale_zero", fmt::format("the model resembles '{}' so little that its best scale is 0. "
                                   "Check the columns, the kind and the case.",
                                   name)});
  }
  if (data.experiment.has_bleach())
    append(warnings, bleach_warnings(curve.cell, data.experiment.bleach));
  if (!data.experiment.is_along_line()) return;
  const auto [low, high] = field_of_view(data.experiment, curve.cell, curve[Nuisance::blur]);
  const auto [first, last] = std::ranges::minmax(data.position);
  const double shift = curve[Nuisance::shift];
  const double beyond = std::max(low - first + shift, last - shift - high);
  if (beyond > 0.01 * (high - low)) {
    warnings.push_back(
        {"outside_cell",
         fmt::format("at the best fit, '{}' reaches {} µm beyond the cell, where the model stays "
                     "as it is at the end. Check `shift` and the cell's size, or give `range`.",
                     name, format_number(beyond, 2))});
  }
}

void warn_of_search(const SearchRecord& search, Warnings& warnings) {
  const auto starts = std::ssize(search.start_rises);
  if (search.gain_by_profiling > 0) {
    warnings.push_back(
        {"better_optimum",
         fmt::format("the search for the intervals found a better optimum than any start, by {} in "
                     "χ², and that is the result. There may be others: try more --starts.",
                     format_number(search.gain_by_profiling, 3))});
  }
  if (starts > 1 && 2 * search.agreeing <= starts) {
    warnings.push_back(
        {"starts_disagree",
         fmt::format("the starts disagree: {} of {} reached the best fit. A better one may have "
                     "been missed. Try more --starts, or narrower bounds.",
                     search.agreeing, starts)});
  }
  if (!search.converged) {
    warnings.push_back(
        {"not_converged",
         "the optimiser stopped before it reached a minimum, so the result is only the best point "
         "found. Fit again with best.toml as the base, or with fewer fitted parameters." +
             (search.failed.count > 0
                  ? " It has met a cell that cannot be solved: " + search.failed.first_reason
                  : "")});
  }
}

}  // namespace

// Likely causes come before their effects.
Warnings fit_warnings(const FitInput& input, const Fit& found, const FitSummary& summary) {
  const std::vector<DataSet>& data = found.problem.data;
  Warnings warnings;
  for (const std::size_t set : found.reversed_scans) {
    warnings.push_back(
        {"scan_reversed",
         fmt::format(
             "'{}' seems to be reversed: the model fits it far better from its other end. If the "
             "scan was drawn that way, add or remove flip = true, and disregard this result.",
             excerpt(data[set].name))});
  }
  const std::vector<FitProblem::Sets> entries = found.problem.entries();
  for (std::size_t n = 0; n < entries.size(); ++n) {
    if (const std::size_t set = entries[n].front(); found.recoveries.contains(set))
      warn_of_mobility(data[set], found.recoveries.at(set), summary.data[n].mobile_fraction.value(),
                       warnings);
  }
  for (const std::size_t set : found.maybe_immobile) {
    warnings.push_back(
        {"mobility_assumed",
         fmt::format("'{}' is too short or too noisy to rule out an immobile fraction of {} or "
                     "more. The fit assumes none, and if there is one, the rates are off by more "
                     "than their intervals say. Add mobile_fraction = \"fit\" to allow for it, or "
                     "mobile_fraction = 1 if you know that there is none.",
                     excerpt(data[set].name), percent(notable_immobile_fraction))});
  }
  for (std::size_t n = 0; n < entries.size(); ++n) {
    const std::size_t first = entries[n].front();
    Warnings of_files;
    for (const std::size_t set : entries[n]) {
      warn_of_outliers(data[set], found.curves[set], input.sources[set], warnings);
      warn_of_data(data[set], found.curves[set], summary.data[n], of_files);
    }
    warn_of_cells(summary.data[n], warnings);
    // Cells may differ as far as their own fits explain it.
    const auto cells = found.cells.find(first);
    if (entries[n].size() == 1 && (cells == found.cells.end() || cells->second.residuals.has_runs ||
                                   std::isnan(cells->second.residuals.chance)))
      warn_of_large_errors(data[first], found.curves[first], warnings);
    for (const Warning& warning : of_files) {
      if (&*std::ranges::find(of_files, warning.code, &Warning::code) == &warning)
        warnings.push_back(warning);
    }
  }
  warn_of_assumed(summary, warnings);
  warn_of_parameters(summary, warnings);
  warn_of_search(found.search, warnings);
  return warnings;
}

}  // namespace filapol
