#include "io/store/fit_entries.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/base/csv.h"
#include "io/base/digits.h"
#include "io/base/text.h"
#include "model/fit_problem.h"

namespace filapol {

std::string name_within(std::string_view name, std::string_view data_set) {
  return fmt::format("{} ({})", name, excerpt(data_set, 40));
}

std::vector<FitEntry> named_entries(const Json& by_name) {
  std::vector<FitEntry> entries;
  for (const auto& [name, entry] : by_name.items()) entries.push_back({name, &entry});
  return entries;
}

std::vector<FitEntry> fitted_keys(const Json& fit) {
  std::vector<FitEntry> entries = named_entries(fit.at("parameters"));
  for (const Json& data : fit.at("data")) {
    for (const auto& [name, entry] : named_entries(data.at("parameters")))
      entries.push_back({name_within(name, data.at("name").get<std::string>()), entry});
  }
  return entries;
}

std::vector<FitEntry> fitted_adjustments(const Json& fit) {
  std::vector<FitEntry> entries;
  for (const Json& data : fit.at("data")) {
    for (const std::string_view name : nuisance_names) {
      if (data.contains(name) && data[name].at("fitted"))
        entries.push_back({name_within(name, data.at("name").get<std::string>()), &data[name]});
    }
  }
  return entries;
}

std::string format_fitted(double value, const Json& entry) {
  const double width =
      decode_number(entry.at("interval").at(1)) - decode_number(entry.at("interval").at(0));
  const double extra = width > 0 ? std::floor(std::log10(std::abs(value) / width)) : 0;
  return format_number(value, 3 + int(std::fmin(std::fmax(extra, 0), 7)));
}

std::string format_interval(const Json& entry) {
  const auto end = [&](std::size_t side) {
    const std::string number = format_fitted(decode_number(entry.at("interval").at(side)), entry);
    return entry.at("limited_by").at(side) == "data" ? number : "(" + number + ")";
  };
  return fmt::format("{} to {}", end(0), end(1));
}

std::string curves_csv(const Json& fit) {
  constexpr std::array columns{"position", "value", "error", "model", "residual"};
  std::string text = fmt::format("data,{}\n", fmt::join(columns, ","));
  for (const Json& data : fit.at("data")) {
    const Json& curve = data.at("curve");
    for (std::size_t n = 0; n < curve.at("position").size(); ++n) {
      std::vector fields{csv_text(data.at("name").get<std::string>())};
      for (const char* column : columns) fields.push_back(csv_number(curve.at(column).at(n)));
      text += csv_line(fields);
    }
  }
  return text;
}

}  // namespace filapol
