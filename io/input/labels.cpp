#include "io/input/labels.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "io/base/text.h"
#include "model/observables.h"

namespace filapol {

bool is_never_a_key(std::string_view heading) {
  constexpr std::array counters{"id",    "no",        "nr",    "index",  "row",
                                "point", "replicate", "label", "unnamed"};
  const std::vector<std::string> words = words_of(lower_case(heading));
  const auto is_counter = [&](const std::string& word) {
    return std::ranges::count(counters, word) > 0;
  };
  if (words.empty() || is_counter(words.front()) || is_counter(words.back())) return true;
  if (heading.ends_with("_error")) heading.remove_suffix(6);
  return std::ranges::count(observable_table, heading, &ObservableInfo::name) > 0;
}

std::optional<Warning> summary_row_warning(std::string_view label) {
  constexpr std::string_view summaries =
      "total totals subtotal sum mean means average averages avg median sd std stdev stddev stderr "
      "sem variance summe gesamt somme suma totale mittelwert moyenne promedio итого Итого ИТОГО "
      "среднее Среднее 合计 合計 总计 平均";
  // These say so only on their own: MinD and Max are proteins too.
  constexpr std::string_view whole_labels =
      "min,max,minimum,maximum,count,n,Σ,se,all,overall,st dev,standard deviation,standard error";
  const std::string text = replace_all(replace_all(lower_case(trimmed(label)), ".", ""), "±", " ");
  if (!is_listed(text, whole_labels, ',') && !has_word(text, summaries)) return std::nullopt;
  return Warning{"summary_row",
                 fmt::format("the row '{}' seems to sum up other rows, but was solved like any "
                             "point. If it is not a cell, remove it from the table.",
                             excerpt(label))};
}

}  // namespace filapol
