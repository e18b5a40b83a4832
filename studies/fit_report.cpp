// From what the search has found to the report of a fit.
#include <set>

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
        "therefore cannot test the model, but the residuals show no trend.",
        name, format_number(curve.errors[0], 3));
  }
  if (probability < unlikely) {
    return fmt::format(
        "The model does not describe '{}' within its errors: χ² is {:.1f} where about {:.0f} is "
        "expected, and chance gives that with a probability of {}.",
        name, chi_square, freedom, format_chance(probability));
  }
  std::string text = fmt::format("The model describes '{}'.", name);
  if (probability > 1 - unlikely)
    text +=
        " It does so better than the errors allow. If they are standard deviations over cells, "
        "give `replicates`.";
  if (has_runs)
    text +=
        " But neighbouring points tend to miss the model on the same side. Either their noise is "
        "correlated or the model's shape is slightly off, so the intervals are somewhat too "
        "narrow.";
  return text;
}

/// Such as "best-wild_type.toml". It is none of those `taken`, nor that of a numbered data set.
std::string case_file_for(std::string_view condition, std::set<std::string>& taken) {
  std::string stem = fmt::to_string(fmt::join(words_of(excerpt(condition, 40)), "_"));
  if (std::ranges::all_of(stem, is_digit)) stem.insert(0, "condition_");
  while (!taken.insert(lower_case(stem)).second) stem += '_';
  return fmt::format("best-{}.toml", stem);
}

class FitDescriber {
 public:
  FitDescriber(const FitInput& input, const Fit& found) : input_(input), found_(found) {}

  [[nodiscard]] FitSummary summary() const {
    FitSummary fit{.correlations = {{}, found_.correlations}};
    for (const FitProblem::Sets& sets : problem_.entries()) {
      const FittedData& data = fit.data.emplace_back(describe_data(sets));
      fit.chi_square += data.chi_square;
      fit.points += data.points;
    }
    fit.degrees_of_freedom = fit.points - (unknowns_.size() - problem_.assumed.size());
    std::set<std::string> files;
    for (std::size_t n = 0; const Condition& condition : problem_.conditions) {
      FittedCondition& entry = fit.conditions[condition.name];
      for (const Setting& setting : condition.settings) entry.settings[setting.key] = setting.value;
      entry.cell = named_parameters(found_.conditions[n++]);
      entry.best = case_file_for(condition.name, files);
    }
    add_keys(fit);
    for (const Finding& finding : found_.combinations) add_combination(fit.combinations, finding);
    add_predictions(fit);
    for (std::size_t n = 0; n < unknowns_.size(); ++n)
      fit.correlations.names.push_back(unknowns_.name(n));
    const auto& [rises, agreeing, gain, failed, converged] = found_.search;
    fit.search = {rises.size(), agreeing,           rises, gain, failed.count,
                  converged,    failed.first_reason};
    return fit;
  }

 private:
  [[nodiscard]] FittedValue describe_key(std::size_t n) const {
    return describe(found_.singles[n], network_.key(unknowns_[n].name).kind.unit);
  }

  /// All but those of single data sets.
  void add_keys(FitSummary& fit) const {
    for (std::size_t n = 0; n < unknowns_.size(); ++n) {
      const Unknown& unknown = unknowns_[n];
      const FirstOrder& first_order = found_.singles[n].first_order;
      if (unknown.set) continue;
      if (unknown.condition) {
        fit.conditions.begin()[std::ptrdiff_t(*unknown.condition)].second.parameters[unknown.name] =
            describe_key(n);
      } else if (unknown.prior) {
        const Assumption& assumed = problem_.assumed[fit.assumed.size()];
        (fit.assumed[unknown.name] = describe_key(n)).prior = {assumed.median, assumed.factor};
        fit.free_among_assumed +=
            std::fmax(0, 1 - std::pow(first_order.error / unknown.prior->deviation, 2));
      } else {
        fit.parameters[unknown.name] = describe_key(n);
      }
    }
  }

  void add_predictions(FitSummary& fit) const {
    const Specimen main = problem_.main_specimen();
    if (main.set)
      fit.predictions_for = problem_.data[*main.set].name;
    else if (main.condition)
      fit.predictions_for = problem_.conditions[*main.condition].name;
    const std::vector<Prediction> all = predictions_of(problem_);
    for (const Finding& finding : found_.predictions) {
      const Prediction& prediction = all.at(finding.quantity.prediction.value());
      FittedValue entry = describe(finding, prediction.unit);
      add_to_note(entry, note_on_experiment(prediction));
      if (prediction.specimen == main) fit.predictions[prediction.name] = entry;
      if (!prediction.specimen.condition || prediction.specimen.set) continue;
      FittedCondition& condition =
          fit.conditions.begin()[std::ptrdiff_t(*prediction.specimen.condition)].second;
      const bool is_ratio = prediction.type == Prediction::Type::ratio;
      (is_ratio ? condition.ratios : condition.predictions)[prediction.name] = entry;
    }
  }

  static void add_to_note(FittedValue& entry, const std::string& clause) {
    if (!clause.empty()) entry.note += (entry.note.empty() ? "" : "; ") + clause;
  }

  /// For a prediction that a microscope would measure.
  [[nodiscard]] std::string note_on_experiment(const Prediction& prediction) const {
    using enum Prediction::Type;
    if (prediction.type == observable || prediction.type == ratio) return "";
    if (!prediction.set) return "it is computed for a scan without blur";
    const DataSet& data = problem_.data[*prediction.set];
    return fmt::format("it is computed for the {} of '{}'",
                       prediction.type == half_time ? "bleach" : "blur", excerpt(data.name, 40));
  }

  /// Of the assumed keys that give a tenth or more of its variance.
  [[nodiscard]] std::string note_on_assumed(const Finding& finding) const {
    if (!finding.is_mostly_assumed()) return "";
    if (finding.keeps_its_prior()) return "the data add little to what was assumed";
    std::vector<std::string> names;
    for (std::size_t k = 0; const double share : finding.first_order.assumed_shares) {
      if (share >= 0.1) names.push_back(unknowns_.name(k));
      ++k;
    }
    return "its interval comes mostly from what is assumed" +
           (names.empty() ? "" : " of " + in_words(names));
  }

  /// How far it can go to a side on which the data set no end.
  [[nodiscard]] std::string how_far(const Finding& finding, std::size_t side) const {
    const End& end = finding.ends.at(side);
    const auto n = finding.quantity.unknown();
    if (end.limit == Limit::other_bound)
      return fmt::format("until {} meets a bound", unknowns_.name(end.other));
    if (end.limit == Limit::failure) return "as far as its likelihood curve could be followed";
    if (!n) return "as far as the bounds of the parameters let it";
    return unknowns_[*n].is_linear() ? "as far as was tried" : "to its bound";
  }

  /// Why the error bar is missing, or is not to be relied on.
  [[nodiscard]] std::string note_on(const Finding& finding) const {
    const auto is_open = [&](std::size_t side) {
      return finding.ends.at(side).limit != Limit::data;
    };
    if (is_open(0) || is_open(1)) {
      const std::string down = is_open(0) ? how_far(finding, 0) : "";
      const std::string up = is_open(1) ? how_far(finding, 1) : "";
      if (down == up) return "the data allow lower and higher values, " + up;
      if (down.empty() || up.empty())
        return fmt::format("the data let it go {} {}", up.empty() ? "down" : "up", down + up);
      return fmt::format("the data let it go down {}, and up {}", down, up);
    }
    const auto& [low, high] = finding.interval;
    if (finding.verdict != Verdict::determined && !(low * high > 0))
      return "its interval includes 0";
    if (finding.verdict != Verdict::determined)
      return fmt::format("its interval spans a factor of {}",
                         format_number(std::max(high / low, low / high), 2));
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
                      .rests_on = finding.rests_on,
                      .verdict = verdicts.at(std::size_t(finding.verdict)),
                      .determined = determined,
                      .interval = finding.interval,
                      .limited_by = {limits.at(std::size_t(finding.ends[0].limit)),
                                     limits.at(std::size_t(finding.ends[1].limit))},
                      .profile = {finding.profile_values, finding.profile_rises}};
    add_to_note(entry, note_on_assumed(finding));
    if (const auto n = finding.quantity.unknown(); n && !unknowns_[*n].is_linear()) {
      const Unknown& unknown = unknowns_[*n];
      const double x = unknown.coordinate.of(finding.value);
      entry.bounds = unknown.bounds;
      entry.on_bound = std::min(x - unknown.low(), unknown.high() - x) < 1e-6;
    }
    return entry;
  }

  void add_combination(FittedValues& combinations, const Finding& finding) const {
    std::vector<std::pair<std::string, int>> factors;
    int length = 0;
    int time = 0;
    bool has_unit = true;
    int moles = 0;  // a concentration is kept in nM, which counts as 1/µm³ in its dimension
    for (const auto& [n, power] : finding.quantity.terms) {
      factors.emplace_back(unknowns_.name(n), power);
      const Kind& kind = network_.key(unknowns_[n].name).kind;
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
    const std::string unit(unit_of(which, problem_.data[set].experiment));
    const std::optional<std::size_t> n = unknowns_.find(set, which);
    FittedValue entry{.value = found_.curves[set][which], .unit = unit};
    if (n && unknowns_.is_of_one_file(*n))
      entry.error = found_.singles[*n].error;
    else if (n)
      entry = describe(found_.singles[*n], unit);
    entry.fitted = n.has_value();
    entry.rests_on.clear();
    const std::string& owner = problem_.data[problem_.owner(set, which)].name;
    if (owner != problem_.data[set].name) entry.same_as = owner;
    return entry;
  }

  [[nodiscard]] FittedValue mobile_fraction(std::size_t set) const {
    const DataSet& data = problem_.data[set];
    FittedValue entry = adjustment(set, Nuisance::mobile_fraction);
    if (entry.fitted == true) return entry;
    const auto [value, error] = found_.recoveries.at(set).mobile_fraction;
    entry.value = value;
    entry.error = error;
    if (!lacks_level_before_bleach(problem_, set)) {
      entry.note = data.may_be_immobile
                       ? "it was left at 1, since fitting it would not describe the data better"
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

  /// The points and the steps of one file, or of the only one.
  void add_points(FittedData& entry, std::size_t set) const {
    const DataSet& data = problem_.data[set];
    const FittedCurve& curve = found_.curves[set];
    const FitInput::Source& source = input_.sources[set];
    entry.points += data.value.size();
    entry.skipped += source.measurement.skipped;
    entry.chi_square += curve.goodness.chi_square;
    entry.degrees_of_freedom += curve.goodness.degrees_of_freedom;
    FittedData::Points& points = entry.curve;
    for (const auto& [all, more] : {std::pair{&points.position, &data.position},
                                    {&points.value, &data.value},
                                    {&points.error, &curve.errors},
                                    {&points.model, &curve.fitted},
                                    {&points.residual, &curve.residuals},
                                    {&points.time, &data.time}})
      append(*all, *more);
    if (data.label.empty()) return;
    FittedFile& file = entry.files.emplace_back(
        FittedFile{data.label, source.file, source.copy, data.value.size()});
    for (const Nuisance which : all_nuisances) {
      if (const auto n = unknowns_.find(set, which); n && unknowns_.is_of_one_file(*n))
        file.adjustments[name_of(which)] = adjustment(set, which);
    }
    std::vector<std::string> own = source.measurement.steps;
    std::erase_if(
        own, [&](const std::string& step) { return std::ranges::count(entry.steps, step) > 0; });
    if (!own.empty())
      entry.steps.push_back(fmt::format("In {}: {}", data.label, fmt::join(own, " ")));
  }

  void add_bleach(FittedData& entry, std::size_t set) const {
    const DataSet& data = problem_.data[set];
    entry.bleach = data.experiment.bleach;
    entry.ends_at_one = data.ends_at_one;
    entry.half = data.experiment.half;
    entry.mobile_fraction = mobile_fraction(set);
    entry.half_time = half_time(set);
    if (data.experiment.kind != Measured::kymograph) return;
    entry.depth = adjustment(set, Nuisance::depth);
    entry.normalised = data.experiment.over_scan_before;
    if (!data.may_be_normalised) return;
    entry.steps.emplace_back(
        entry.normalised
            ? "It looks as if each position had been divided by its level before the bleach, so "
              "the "
              "model is too. If it has not, add normalised = false."
            : R"(It looks like plain intensities. If each position has been divided by its level before the bleach, add normalised = "single".)");
  }

  [[nodiscard]] FittedData describe_data(const FitProblem::Sets& sets) const {
    const std::size_t set = sets.front();
    const DataSet& data = problem_.data[set];
    const FittedCurve& curve = found_.curves[set];
    const FitInput::Source& source = input_.sources[set];
    const bool estimated = data.error.empty() || sets.size() > 1;
    FittedData entry{.name = data.name,
                     .file = source.file,
                     .copy = source.copy,
                     .kind = std::string(measured_names.at(std::size_t(data.experiment.kind))),
                     .protein = network_.counts_molecules()
                                    ? network_.proteins[data.experiment.protein].name
                                    : "",
                     .probability = estimated ? NAN : curve.goodness.probability,
                     .described = curve.is_described,
                     .verdict = sentence_about(data, curve),
                     .noise_estimated = estimated,
                     .blur = adjustment(set, Nuisance::blur),
                     .shift = adjustment(set, Nuisance::shift),
                     .scale = adjustment(set, Nuisance::scale),
                     .offset = adjustment(set, Nuisance::offset),
                     .steps = source.measurement.steps,
                     .cell = curve.cell,
                     .raw = source.measurement.raw};
    for (const std::size_t file : sets) add_points(entry, file);
    if (sets.size() > 1)
      entry.steps.emplace_back(
          "Each file counts alike. Any errors in it only weigh its points, and all are scaled so "
          "that "
          "χ² is as expected, since the cells differ by more than their errors.");
    if (estimated) entry.noise = curve.errors[0];
    if (problem_.is_fitted(set, Nuisance::cytosol) || curve[Nuisance::cytosol] > 0)
      entry.cytosol = adjustment(set, Nuisance::cytosol);
    if (data.experiment.has_bleach()) add_bleach(entry, set);
    if (data.condition) entry.of_condition = problem_.conditions[*data.condition].name;
    for (std::size_t n = 0; n < unknowns_.size(); ++n) {
      if (!unknowns_[n].nuisance && unknowns_[n].set == set)
        entry.parameters[unknowns_[n].name] = describe_key(n);
    }
    for (const Setting& setting : data.settings) entry.condition[setting.key] = setting.value;
    if (found_.cells.contains(set)) describe_cells(entry, found_.cells.at(set));
    for (std::size_t n = 0; sets.size() == 1 && n < entry.cells.size(); ++n)
      entry.cells[n].value = data.cells[n].value;
    return entry;
  }

  const FitInput& input_;
  const Fit& found_;
  const FitProblem& problem_ = found_.problem;
  const Unknowns unknowns_{problem_};
  const Network& network_ = problem_.base.network();
};

}  // namespace

FitSummary describe_fit(const FitInput& input, const Fit& found) {
  return FitDescriber(input, found).summary();
}

}  // namespace filapol
