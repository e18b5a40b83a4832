#include "studies/ranking.h"

#include <map>
#include <numeric>

#include <fmt/format.h>

#include "fitting/statistics.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// −2 ln(likelihood) up to a constant. A noise that was estimated takes its most likely value.
double deviance_of(const FitSummary& fit) {
  double sum = 0;
  for (const FittedData& data : fit.data) {
    if (!data.noise_estimated) {
      sum += data.chi_square;
      continue;
    }
    // The errors of one table are its estimated noise. Those of several files are weights, which
    // may have been set at a slightly worse fit.
    const auto points = double(data.points);
    const double squares = data.files.empty() ? data.degrees_of_freedom : data.chi_square;
    sum += points * std::log(std::max(squares / points, 1e-6));
    for (const double error : data.curve.error) sum += 2 * std::log(error);
  }
  return sum;
}

/// How much worse a rival fits, in units of the best fit's noise. For a rival that is far off, the
/// difference of their deviances would say less, since it grants that one a larger noise.
double excess_over(const FitSummary& best, const FitSummary& rival) {
  double sum = 0;
  for (const FittedData& data : best.data) {
    const FittedData::Points& own = data.curve;
    const std::vector<double>& other = find_same_data(rival, data)->curve.model;
    for (std::size_t n = 0; n < other.size(); ++n)
      sum += std::pow((own.value[n] - other[n]) / own.error[n], 2) - std::pow(own.residual[n], 2);
  }
  return sum;
}

/// For each cell of a data set, its residuals along `difference`, less its share of those of all.
std::vector<double> votes_of_cells(const FittedData& data, std::span<const double> difference) {
  const FittedData::Points& points = data.curve;
  std::vector<double> votes;
  std::vector<double> counts(difference.size());
  for (const FittedCell& cell : data.cells) {
    for (std::size_t n = 0; n < cell.value.size(); ++n)
      counts[n] += std::isnan(cell.value[n]) ? 0 : 1;
  }
  for (const FittedCell& cell :
       data.files.empty() ? std::span(data.cells) : std::span<const FittedCell>()) {
    double& vote = votes.emplace_back();
    for (std::size_t n = 0; n < cell.value.size(); ++n) {
      if (!std::isnan(cell.value[n]))
        vote += difference[n] * (cell.value[n] - points.value[n]) / points.error[n] / counts[n];
    }
  }
  for (std::size_t n = 0; const FittedFile& file : data.files) {
    double& vote = votes.emplace_back();
    for (const std::size_t end = n + file.points; n < end; ++n)
      vote += difference[n] * points.residual[n];
  }
  const double mean = std::reduce(votes.begin(), votes.end()) / double(votes.size());
  for (double& vote : votes) vote -= mean;
  return votes;
}

/// The factor by which the scatter between cells weakens what the data say of the difference
/// between two models. It is the inflation of fitting/covariance.h, with the cells paired likewise.
double inflation_between(const FitSummary& best, const FitSummary& rival) {
  double nominal = 0;
  double actual = 0;
  std::map<std::pair<std::string, std::size_t>, std::vector<double>> paired;
  for (const FittedData& data : best.data) {
    std::vector<double> difference = find_same_data(rival, data)->curve.model;
    double squares = 0;
    for (std::size_t n = 0; n < difference.size(); ++n) {
      difference[n] = (difference[n] - data.curve.model[n]) / data.curve.error[n];
      squares += difference[n] * difference[n];
    }
    nominal += squares;
    if (data.cells.empty()) {
      actual += squares;
      continue;
    }
    const std::vector<double> votes = votes_of_cells(data, difference);
    std::vector<double>& sums = paired[{data.of_condition, votes.size()}];
    sums.resize(votes.size());
    std::ranges::transform(sums, votes, sums.begin(), std::plus{});
  }
  for (const auto& [group, votes] : paired) {
    const auto count = double(votes.size());
    actual += std::pow(student_quantile(0.975, count - 1), 2) / interval_rise * count /
              (count - 1) * std::inner_product(votes.begin(), votes.end(), votes.begin(), 0.0);
  }
  return std::fmax(1, actual / nominal);
}

double penalty_of(const FitSummary& fit) {
  return 2 * (double(fit.free_numbers()) + fit.free_among_assumed);
}

std::vector<std::string> undescribed_in(const FitSummary& fit) {
  std::vector<std::string> names;
  for (const FittedData& data : fit.data) {
    if (!data.described) names.push_back(fmt::format("'{}'", excerpt(data.name, 40)));
  }
  return names;
}

/// By how much the data vary more than the deviance assumes, if even the best model misses them.
double misfit_of(const FitSummary& fit) {
  return undescribed_in(fit).empty() ? 1 : fit.chi_square / double(fit.degrees_of_freedom);
}

const char* evidence_for(double delta) {
  return delta < 2 ? "none" : delta < 4 ? "weak" : delta < 10 ? "moderate" : "strong";
}

std::string sentence_on(const RankedFit& rival, const RankedFit& best) {
  const std::string name = excerpt(rival.name, 40);
  if (rival.evidence == "none")
    return fmt::format(" The data cannot tell {} from it (ΔAIC = {:.1f}).", name, rival.delta_aic);
  return fmt::format(" The evidence against {} is {} (ΔAIC = {:.1f}){}.", name, rival.evidence,
                     rival.delta_aic,
                     rival.described && best.described ? ", though it describes the data too" : "");
}

}  // namespace

const FittedData* find_same_data(const FitSummary& fit, const FittedData& data) {
  const auto found = std::ranges::find_if(fit.data, [&](const FittedData& other) {
    return other.kind == data.kind && other.curve.position == data.curve.position &&
           other.curve.time == data.curve.time && other.curve.value == data.curve.value &&
           other.noise_estimated == data.noise_estimated &&
           (data.noise_estimated || other.curve.error == data.curve.error);
  });
  return found == fit.data.end() ? nullptr : &*found;
}

std::optional<std::string> why_not_rankable(std::span<const NamedFit> fits) {
  for (const auto& [name, fit] : fits) {
    for (const auto& [other_name, other] : fits) {
      for (const FittedData& data : fit->data) {
        if (find_same_data(*other, data) != nullptr) continue;
        return fmt::format("{} has no data set with the points and errors of '{}' in {}",
                           excerpt(other_name, 40), excerpt(data.name, 40), excerpt(name, 40));
      }
      if (fit->points > other->points)
        return fmt::format("{} has a data set twice", excerpt(name, 40));
    }
  }
  return std::nullopt;
}

Ranking rank(std::span<const NamedFit> fits) {
  std::vector order(fits.begin(), fits.end());
  const auto aic_of = [](const NamedFit& fit) {
    return deviance_of(*fit.second) + penalty_of(*fit.second);
  };
  std::ranges::stable_sort(order, {}, aic_of);
  const FitSummary& best = *order[0].second;
  Ranking ranking{.verdict = fmt::format("{} ranks first.", excerpt(order[0].first, 40))};
  for (const NamedFit& named : order) {
    const FitSummary& fit = *named.second;
    RankedFit& entry = ranking.fits.emplace_back(
        RankedFit{named.first, fit.chi_square, fit.free_numbers(), aic_of(named),
                  aic_of(named) - aic_of(order[0]), undescribed_in(fit).empty()});
    if (ranking.fits.size() == 1) continue;
    entry.overdispersion = std::max(misfit_of(best), inflation_between(best, fit));
    const double overdispersion = entry.overdispersion;
    const double price = penalty_of(fit) - penalty_of(best);
    entry.evidence = evidence_for(
        std::min(entry.delta_aic,
                 overdispersion > 1 ? excess_over(best, fit) / overdispersion + price : INFINITY));
    ranking.verdict += sentence_on(entry, ranking.fits[0]);
  }
  if (const std::vector<std::string> missed = undescribed_in(best); !missed.empty())
    ranking.verdict +=
        fmt::format(" Even the first does not describe {}, so all may be wrong.", in_words(missed));
  if (std::ranges::max(ranking.fits, {}, &RankedFit::overdispersion).overdispersion > 1.05) {
    ranking.verdict +=
        fmt::format(" These words are more cautious than ΔAIC alone, since they allow for {}.",
                    best.has_cells() ? "the scatter between cells" : "that misfit");
  }
  return ranking;
}

}  // namespace filapol
