// From what the search has found to the report of a fit.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "studies/fit_search.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

std::string sentence_about(const DataSet& data, const FittedCurve& curve) {
  const auto& [chi_square, freedom, probability, has_runs] = curve.goodness;
  const std::string name = excerpt(data.name);
  if (data.error.empty() && curve.is_noise_free) {
    return fmt::format(
        "The model matches '{}' within its own tolerance, which is taken as the noise.", name);
  }
  if (data.error.empty() && has_runs) {
    return fmt::format(
        "The model does not describe '{}': its residuals run to one side and then the other, as "
        "noise would not. It has no errors, so its noise was estimated from their scatter, as {}.",
        name, format_number(curve.errors[0], 3));
  }
  if (data.error.empty()) {
    return fmt::format(
        "'{}' has no errors, so its noise was estimated from the residuals, as {}. Its χ² "
        "therefore tests nothing, but the residuals show no trend.",
        name, format_number(curve.errors[0], 3));
  }
  if (probability < unlikely) {
    return fmt::format(
        "The model does not describe '{}' within its errors: χ² is {:.1f} where about {:.0f} is "
        "expected, and chance gives that with a probability of {}.",
        name, chi_square, freedom,
        probability < 1e-99 ? "nearly 0" : format_number(probability, 1));
  }
  std::string text = fmt::format("The model describes '{}'.", name);
  if (probability > 1 - unlikely)
    text +=
        " It does so better than the errors allow. If they are standard deviations over cells, "
        "give `replicates`.";
  if (has_runs)
    text +=
        " Its residuals come in runs, so its points are not independent or the shape is slightly "
        "off, and the intervals are somewhat too narrow.";
  return text;
}

class FitDescriber {
 public:
  FitDescriber(const FitInput& input, const Fit& found) : input_(input), found_(found) {}

  [[nodiscard]] FitSummary summary() const {
    FitSummary fit{.parameters = keys_of({}), .correlations = {{}, found_.correlations}};
    for (std::size_t set = 0; set < found_.curves.size(); ++set) {
      const FittedData& data = fit.data.emplace_back(describe_data(set));
      fit.chi_square += data.chi_square;
      fit.points += data.points;
    }
    fit.degrees_of_freedom = fit.points - found_.unknowns.size();
    for (const Finding& finding : found_.combinations) add_combination(fit.combinations, finding);
    for (const Finding& finding : found_.predictions) {
      const ObservableInfo& observable =
          network_.info(predicted_observables(network_).at(finding.quantity.prediction.value()));
      fit.predictions[observable.name] = describe(finding, observable.unit);
    }
    if (const DataSet& main = found_.problem.data[found_.problem.main_set()]; main.has_own_cell())
      fit.predictions_for = main.name;
    for (std::size_t n = 0; n < found_.unknowns.size(); ++n)
      fit.correlations.names.push_back(name_of(n));
    const auto& [rises, agreeing, gain, failed, converged] = found_.search;
    fit.search = {rises.size(), agreeing,           rises, gain, failed.count,
                  converged,    failed.first_reason};
    return fit;
  }

 private:
  [[nodiscard]] std::string name_of(std::size_t n) const {
    const Unknown& unknown = found_.unknowns[n];
    return unknown.set ? name_within(unknown.name, found_.problem.data[*unknown.set].name)
                       : std::string(unknown.name);
  }

  /// How far it can go to a side on which the data set no end.
  [[nodiscard]] std::string how_far(const Finding& finding, std::size_t side) const {
    const End& end = finding.ends.at(side);
    const auto n = finding.quantity.unknown();
    if (end.limit == Limit::other_bound)
      return fmt::format("until {} meets a bound", name_of(end.other));
    if (end.limit == Limit::failure) return "as far as its profile could be followed";
    if (!n) return "as far as the bounds of the parameters let it";
    return found_.unknowns[*n].is_linear() ? "as far as was tried" : "to its bound";
  }

  /// Why the error bar is missing, or is not to be relied on.
  [[nodiscard]] std::string note_on(const Finding& finding) const {
    const auto is_open = [&](std::size_t side) {
      return finding.ends.at(side).limit != Limit::data;
    };
    if (is_open(0) || is_open(1)) {
      const std::string down = is_open(0) ? how_far(finding, 0) : "";
      const std::string up = is_open(1) ? how_far(finding, 1) : "";
      if (down == up) return "the data let it go either way, " + up;
      if (down.empty() || up.empty())
        return fmt::format("the data let it go {} {}", up.empty() ? "down" : "up", down + up);
      return fmt::format("the data let it go down {}, and up {}", down, up);
    }
    const auto& [low, high] = finding.interval;
    if (finding.verdict != Verdict::determined)
      return fmt::format("its interval spans a factor of {}", format_number(high / low, 2));
    for (std::size_t n = 0; n < finding.profile_values.size(); ++n) {
      if (finding.profile_rises[n] > interval_rise + 1 && finding.profile_values[n] > low &&
          finding.profile_values[n] < high)
        return "its interval may span separate optima, since no good fit was found for some values "
               "within it";
    }
    if (high - low <= 1e-6 * std::abs(high) && finding.quantity.prediction)
      return "it does not depend on what was fitted, and follows from what was assumed";
    const double ratio = (high - low) / (4 * finding.error);
    return ratio < 0.5 || ratio > 2
               ? "its likelihood is far from a Gaussian, so go by the interval, not the error"
               : "";
  }

  [[nodiscard]] FittedValue describe(const Finding& finding, std::string_view unit) const {
    constexpr std::array verdicts{"determined", "bounded below", "bounded above", "not determined"};
    constexpr std::array limits{"data", "bound", "other_bound", "failure"};
    const bool determined = finding.verdict == Verdict::determined;
    FittedValue entry{.value = finding.value,
                      .error = determined ? finding.error : NAN,
                      .unit = std::string(unit),
                      .note = note_on(finding),
                      .verdict = verdicts.at(std::size_t(finding.verdict)),
                      .determined = determined,
                      .interval = finding.interval,
                      .limited_by = {limits.at(std::size_t(finding.ends[0].limit)),
                                     limits.at(std::size_t(finding.ends[1].limit))},
                      .profile = {finding.profile_values, finding.profile_rises}};
    if (const auto n = finding.quantity.unknown(); n && !found_.unknowns[*n].is_linear()) {
      const Unknown& unknown = found_.unknowns[*n];
      const double x = unknown.coordinate.of(finding.value);
      entry.bounds = unknown.bounds;
      entry.on_bound = std::min(x - unknown.low(), unknown.high() - x) < 1e-6;
    }
    return entry;
  }

  [[nodiscard]] FittedValues keys_of(std::optional<std::size_t> set) const {
    FittedValues keys;
    for (std::size_t n = 0; n < found_.unknowns.size(); ++n) {
      if (const Unknown& unknown = found_.unknowns[n]; !unknown.nuisance && unknown.set == set)
        keys[unknown.name] = describe(found_.singles[n], network_.key(unknown.name).kind.unit);
    }
    return keys;
  }

  void add_combination(FittedValues& combinations, const Finding& finding) const {
    std::vector<std::pair<std::string, int>> factors;
    int length = 0;
    int time = 0;
    bool has_unit = true;
    int moles = 0;  // a concentration is kept in nM, which counts as 1/µm³ in its dimension
    for (const auto& [n, power] : finding.quantity.terms) {
      factors.emplace_back(name_of(n), power);
      const Kind& kind = network_.key(found_.unknowns[n].name).kind;
      const int nanomolars = kind.name == kind::concentration.name  ? 1
                             : kind.name == kind::landing_rate.name ? -1
                                                                    : 0;
      length += power * (kind.dimension.length + 3 * nanomolars);
      time += power * kind.dimension.time;
      moles += power * nanomolars;
      has_unit = has_unit && !kind.unit.empty();
    }
    combinations[product_of(factors)] =
        describe(finding, has_unit ? product_of({{"um", length}, {"nM", moles}, {"s", time}}) : "");
  }

  [[nodiscard]] FittedValue adjustment(std::size_t set, Nuisance which) const {
    const bool is_on_axis = which == Nuisance::blur || which == Nuisance::shift;
    const std::string unit(is_on_axis ? found_.problem.data[set].experiment.axis().unit : "1");
    for (std::size_t n = 0; n < found_.unknowns.size(); ++n) {
      if (found_.unknowns[n].set != set || found_.unknowns[n].nuisance != which) continue;
      FittedValue entry = describe(found_.singles[n], unit);
      entry.fitted = true;
      return entry;
    }
    return {.value = found_.curves[set][which], .unit = unit, .fitted = false};
  }

  [[nodiscard]] FittedValue mobile_fraction(std::size_t set) const {
    const DataSet& data = found_.problem.data[set];
    FittedValue entry = adjustment(set, Nuisance::mobile_fraction);
    if (entry.fitted == true) return entry;
    const auto [value, error] = found_.recoveries.at(set).mobile_fraction;
    entry.value = value;
    entry.error = error;
    if (!lacks_level_before_bleach(data)) {
      entry.note = data.may_be_immobile
                       ? "it is assumed, since freeing it describes the data no better"
                       : "it is not fitted";
    } else if (std::isnan(value)) {
      entry.note = "nothing says how bright the region was before the bleach";
    } else {
      entry.note = "it follows from the scale, and holds only if the curve was 1 before the bleach";
    }
    return entry;
  }

  [[nodiscard]] FittedValue half_time(std::size_t set) const {
    const RecoveryMeasures& recovery = found_.recoveries.at(set);
    const auto [value, error] = recovery.half_time;
    return {value, error, std::string(kind::time.unit),
            !recovery.unsolvable.empty() ? "it could not be computed: " + recovery.unsolvable
            : std::isnan(error)          ? "the data do not determine it"
                                         : ""};
  }

  [[nodiscard]] FittedData describe_data(std::size_t set) const {
    const DataSet& data = found_.problem.data[set];
    const FittedCurve& curve = found_.curves[set];
    const FitInput::Source& source = input_.sources[set];
    const bool estimated = data.error.empty();
    FittedData entry{
        .name = data.name,
        .file = source.file,
        .copy = source.copy,
        .kind = std::string(measured_names.at(std::size_t(data.experiment.kind))),
        .points = data.value.size(),
        .skipped = source.measurement.skipped,
        .chi_square = curve.goodness.chi_square,
        .degrees_of_freedom = curve.goodness.degrees_of_freedom,
        .probability = estimated ? NAN : curve.goodness.probability,
        .described = curve.is_described,
        .verdict = sentence_about(data, curve),
        .noise_estimated = estimated,
        .blur = adjustment(set, Nuisance::blur),
        .shift = adjustment(set, Nuisance::shift),
        .scale = adjustment(set, Nuisance::scale),
        .offset = adjustment(set, Nuisance::offset),
        .parameters = keys_of(set),
        .steps = source.measurement.steps,
        .curve = {data.position, data.value, curve.errors, curve.fitted, curve.residuals},
        .cell = curve.cell,
        .raw = source.measurement.raw};
    if (estimated) entry.noise = curve.errors[0];
    if (!data.experiment.is_scan()) {
      entry.bleach = data.experiment.bleach;
      entry.half = data.experiment.half;
      entry.mobile_fraction = mobile_fraction(set);
      entry.half_time = half_time(set);
    }
    for (const Setting& setting : data.settings) entry.condition[setting.key] = setting.value;
    return entry;
  }

  const FitInput& input_;
  const Fit& found_;
  const Network& network_ = found_.problem.base.network();
};

}  // namespace

FitSummary describe_fit(const FitInput& input, const Fit& found) {
  return FitDescriber(input, found).summary();
}

}  // namespace filapol
