#include "fitting/guesses.h"

#include <fmt/format.h>

namespace filapol {
namespace {

/// Frees each of the settings that a factor can change. The others stay.
void set_free(std::vector<Setting>& settings, std::vector<FreeKey>& free) {
  std::erase_if(settings, [&](const Setting& setting) {
    if (std::isnormal(setting.value)) free.push_back(Assumption::about(setting, 2).key);
    return std::isnormal(setting.value);
  });
}

/// A number that a case writes into a state or a reaction is a guess too, but has no key. So each
/// gets a factor, which is a new parameter of 1.
struct InlineNumbers {
  InlineNumbers() = default;
  explicit InlineNumbers(const Network& network) : text(network.text) {
    if (!network.is_declared) return;
    for (const Network::State& state : network.states) {
      add_factor(text.states[state.name].D, state.D, state.name + ".D");
      add_factor(text.states[state.name].v, state.v, state.name + ".v");
    }
    for (const Network::Reaction& reaction : network.reactions) {
      const std::string& name = reaction.name;
      NetworkText::Reaction& written = text.reactions[name];
      add_factor(written.forward, reaction.forward, name + ".forward");
      if (!reaction.is_balanced)
        add_factor(written.backward, reaction.backward, name + ".backward");
      for (auto& [form, width] : written.zone)
        add_factor(width, reaction.zone.width, name + ".zone");
    }
    for (const Network::Protein& protein : network.proteins) {
      NetworkText::Protein& written = text.proteins[protein.name];
      add_factor(written.copies, protein.amount, protein.name + ".copies");
      add_factor(written.concentration, protein.amount, protein.name + ".concentration");
    }
  }

  void add_factor(std::string& number, const Formula& formula, const std::string& label) {
    if (number.empty() || !formula.slots().empty() ||
        !std::isnormal(formula.evaluate(std::span<const double>())))
      return;
    const std::string& factor =
        factors.emplace_back(fmt::format("factor_on_inline_number_{}", factors.size()), 1).key;
    text.parameters[factor] = {};
    number = fmt::format("({}) * {}", number, factor);
    labels[factor] = label;
  }

  NetworkText text;
  std::vector<Setting> factors;
  Named<std::string> labels;  ///< of the factors, such as "binding.forward"
};

/// The same problem, with all that it takes as exact free too.
FitProblem with_guesses_free(const Unknowns& unknowns, const Point& best,
                             const InlineNumbers& numbers) {
  FitProblem problem = unknowns.problem();
  std::vector<Setting> shared = unknowns.specification(best, {}).settings();
  for (std::size_t n = 0; n < unknowns.size(); ++n) {
    std::erase_if(shared, [&](const Setting& setting) {
      return unknowns[n].is_key_of({}) && unknowns[n].name == setting.key;
    });
  }
  if (!numbers.factors.empty()) {
    problem.base =
        problem.base.on(std::make_shared<const Network>(numbers.text)).with(numbers.factors);
    shared.insert(shared.end(), numbers.factors.begin(), numbers.factors.end());
  }
  set_free(shared, problem.free);
  for (Condition& condition : problem.conditions) set_free(condition.settings, condition.free);
  for (DataSet& data : problem.data) set_free(data.settings, data.free);
  return problem;
}

}  // namespace

Guesses::Guesses(const Objective& objective, const Covariance& covariance, const TrialResult& best,
                 double tolerance)
    : covariance_(covariance), best_(best) {
  // A network may not allow its numbers to change one by one, as if two cycles must agree.
  FailedPoints().attempt([&] { differentiate(objective, tolerance, true); });
  if (keys_.empty()) FailedPoints().attempt([&] { differentiate(objective, tolerance, false); });
}

void Guesses::differentiate(const Objective& objective, double tolerance,
                            bool with_inline_numbers) {
  const Unknowns& unknowns = objective.unknowns();
  const InlineNumbers numbers =
      with_inline_numbers ? InlineNumbers(unknowns.problem().base.network()) : InlineNumbers();
  FitProblem problem = with_guesses_free(unknowns, best_.x, numbers);
  const Unknowns more(problem);
  std::vector<std::size_t> columns;
  for (std::size_t n = 0; n < more.size(); ++n) {
    if (!unknowns.find(more[n])) columns.push_back(n);
  }
  if (columns.empty()) return;
  // No noise is estimated anew, though more free keys leave it fewer degrees of freedom.
  const LinearisedFit& fit = covariance_.local();
  for (const std::size_t set : problem.all_sets()) {
    const Eigen::VectorXd errors = fit.errors(fit.rows_of(set));
    problem.data[set].error.assign(errors.begin(), errors.end());
  }
  const Objective wider(more, tolerance, objective.levels(), objective.predictions());
  const Point x = more.carried_over(unknowns, best_.x);
  const LinearisedFit local = wider.linearise(x, true, columns);
  Eigen::VectorXd per_logarithm(columns.size());
  for (const std::size_t n : columns) {
    per_logarithm[std::ssize(keys_)] = more[n].start / more[n].coordinate.slope(x[n]);
    const std::string* label = numbers.labels.find(more[n].name);
    keys_.push_back(label != nullptr ? *label : more.name(n));
  }
  const Eigen::MatrixXd pull = fit.jacobian.transpose() * local.jacobian;
  of_unknowns_ = -covariance_.nominal() * (pull * per_logarithm.asDiagonal()).eval();
  of_predictions_ = local.prediction_slopes * per_logarithm.asDiagonal();
}

void Guesses::explain(Finding& finding) const {
  constexpr double notable = 0.1;
  if (finding.verdict != Verdict::determined) return;
  const Quantity& quantity = finding.quantity;
  const double x = quantity.at(best_.x, best_.predictions);
  const Eigen::VectorXd gradient =
      covariance_.gradient(quantity, best_) * quantity.coordinate.slope(x);
  for (int k = 0; k < std::ssize(keys_); ++k) {
    const double direct =
        quantity.prediction ? of_predictions_(Eigen::Index(*quantity.prediction), k) : 0;
    const double power =
        (direct + gradient.dot(of_unknowns_.col(k))) / quantity.coordinate.value(x);
    if (std::isfinite(power) && std::abs(power) >= notable) finding.rests_on[keys_[k]] = power;
  }
  std::ranges::stable_sort(finding.rests_on, std::greater{},
                           [](const auto& entry) { return std::abs(entry.second); });
}

}  // namespace filapol
