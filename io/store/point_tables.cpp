// The tables that have a row for each point or frame.
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/store/tables.h"
#include "text/digits.h"

namespace filapol {
namespace {

struct PointColumn : TableView::Column {
  std::function<TableCell(const PointReport&)> cell;
};
using PointColumns = std::vector<PointColumn>;

template <class Value>
TableCell cell_or_empty(const Value* value) {
  return value != nullptr ? TableCell(*value) : TableCell();
}

std::string unit_of_key(const Network& network, std::string_view key) {
  return unit_symbols(network.key(key).kind.unit);
}

/// The columns NAME and NAME_error. `find` gives null for a point that lacks the estimate.
void add_estimate(PointColumns& columns, const std::string& name, const std::string& unit,
                  const std::function<const Estimate*(const PointReport&)>& find) {
  for (const auto& [suffix, part] :
       {std::pair{"", &Estimate::value}, {"_error", &Estimate::error}}) {
    columns.push_back({{name + suffix, unit}, [find, part = part](const PointReport& point) {
                         const Estimate* found = find(point);
                         return found != nullptr ? TableCell(found->*part) : TableCell();
                       }});
  }
}

void add_keys(PointColumns& columns, const Network& network, const PointReport& widest,
              Named<double> PointReport::*group) {
  for (const std::string& key : (widest.*group).names()) {
    if (std::ranges::count(columns, key, &PointColumn::name) > 0) continue;
    columns.push_back({{key, unit_of_key(network, key)}, [=](const PointReport& point) {
                         return cell_or_empty((point.*group).find(key));
                       }});
  }
}

void add_sensitivities(PointColumns& columns, const StateReport& widest) {
  for (const std::string& observable : widest.sensitivity.names()) {
    for (const std::string& key : widest.sensitivity.at(observable).names()) {
      for (const auto& [suffix, group] : {std::pair{"", &StateReport::sensitivity},
                                          {"_error", &StateReport::sensitivity_error}}) {
        columns.push_back({{fmt::format("sensitivity_{}_{}{}", observable, key, suffix), "1"},
                           [=, group = group](const PointReport& point) {
                             const Named<double>* slopes = (point.state.*group).find(observable);
                             return cell_or_empty(slopes != nullptr ? slopes->find(key) : nullptr);
                           }});
      }
    }
  }
}

void add_remarks(PointColumns& columns) {
  columns.push_back({{"status", "", true}, [](const PointReport& point) {
                       return std::string(status_names.at(std::size_t(point.status)));
                     }});
  columns.push_back({{"reason", "", true}, &PointReport::reason});
  columns.push_back({{"warnings", "", true}, [](const PointReport& point) {
                       std::vector<std::string_view> codes;
                       for (const Warning& warning : point.warnings)
                         codes.emplace_back(warning.code);
                       return fmt::format("{}", fmt::join(codes, " "));
                     }});
}

/// A point that has each name that any of them has.
PointReport widest_of(const PointList& points) {
  PointReport widest;
  const auto widen = [](auto& known, const auto& more) {
    if (more.size() > known.size()) known.update(more);
  };
  points.for_each([&](const PointReport& point) {
    widest.time = point.time;
    if (point.stable) widest.stable = point.stable;
    widen(widest.labels, point.labels);
    widen(widest.varied, point.varied);
    widen(widest.parameters, point.parameters);
    widen(widest.state.observables, point.state.observables);
    widen(widest.state.derived, point.state.derived);
    for (const auto& [name, slopes] : point.state.sensitivity)
      widen(widest.state.sensitivity[name], slopes);
  });
  return widest;
}

/// `after_keys` comes between the varied keys and the observables.
PointColumns point_columns(const PointList& points, const Network& network,
                           const PointColumns& after_keys = {}) {
  const PointReport widest = widest_of(points);
  PointColumns columns;
  if (widest.time)
    columns.push_back({{"time", "s"}, [](const PointReport& frame) { return frame.time.value(); }});
  add_keys(columns, network, widest, &PointReport::varied);
  append(columns, after_keys);
  for (const auto& [name, observed] : widest.state.all_observables())
    add_estimate(columns, name, observed.unit,
                 [name = name](const PointReport& point) { return point.state.find(name); });
  add_keys(columns, network, widest, &PointReport::parameters);
  add_sensitivities(columns, widest.state);
  if (widest.stable) {
    columns.push_back({{"stable", "1"}, [](const PointReport& point) {
                         return point.stable ? TableCell(double(*point.stable)) : TableCell();
                       }});
  }
  if (!widest.time) add_remarks(columns);

  PointColumns all;
  for (const std::string& name : widest.labels.names()) {
    const bool is_taken = std::ranges::count(columns, name, &PointColumn::name) > 0;
    all.push_back({{is_taken ? "label_" + name : name, "", true}, [=](const PointReport& point) {
                     return cell_or_empty(point.labels.find(name));
                   }});
  }
  append(all, columns);
  return all;
}

TableView view_of(const PointList& points, PointColumns columns) {
  // A declared observable may be called time, say, or power_error.
  std::set<std::string> taken;
  for (PointColumn& column : columns) {
    while (!taken.insert(column.name).second) column.name += '_';
  }
  return {{columns.begin(), columns.end()}, [=](const TableView::RowVisitor& visit) {
            points.for_each([&](const PointReport& point) {
              TableRow row;
              for (const PointColumn& column : columns) row.push_back(column.cell(point));
              visit(row);
            });
          }};
}

}  // namespace

TableView point_table(const PointList& points, const Network& network) {
  return view_of(points, point_columns(points, network));
}

TableView sweep_table(const SweepReport& report) {
  PointColumns adjusted;
  if (const std::string& key = report.settings.adjust; !key.empty()) {
    add_estimate(adjusted, key, unit_of_key(report.network(), key), [](const PointReport& point) {
      return point.state.target ? &point.state.target->adjusted : nullptr;
    });
  }
  return view_of(report.points, point_columns(report.points, report.network(), adjusted));
}

TableView branch_table(const BranchReport& report) {
  const std::string& key = report.key();
  PointColumns columns{
      {{key + "_error", unit_of_key(report.network(), key)}, [key](const PointReport& point) {
         return point.varied_error.contains(key) ? point.varied_error.at(key) : 0.0;
       }}};
  add_estimate(columns, "growth_rate", "1/s", [](const PointReport& point) {
    return point.state.stability ? &point.state.stability->leading().growth_rate : nullptr;
  });
  return view_of(report.points, point_columns(report.points, report.network(), columns));
}

TableView optimum_table(const OptimizeReport& report) {
  PointColumns columns;
  PointColumns gains;
  for (const auto& limit : report.settings.limits) {
    const std::size_t n = columns.size();
    columns.push_back(
        {{limit.name(), std::string(report.network().unit_of_observable(limit.observable))},
         [n](const PointReport& point) { return point.limits.value().at(n).values(); }});
    gains.push_back({{limit.name() + "_gain", "1"},
                     [n](const PointReport& point) { return point.limits.value().at(n).gain; }});
  }
  for (const std::string& key : report.settings.varied) {
    gains.push_back({{key + "_bound_gain", "1"}, [key](const PointReport& point) {
                       const BoundReport* bound = point.bounds.value().find(key);
                       return bound != nullptr ? TableCell(bound->gain) : TableCell();
                     }});
  }
  append(columns, point_columns(report.points, report.network()));
  append(columns, gains);
  return view_of(report.points, columns);
}

}  // namespace filapol
