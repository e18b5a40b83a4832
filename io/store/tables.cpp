#include "io/store/tables.h"

#include <fmt/format.h>

#include "fitting/pick_freeze.h"
#include "io/store/state_layers.h"
#include "text/csv.h"
#include "text/digits.h"

namespace filapol {
namespace {

using NamedRow = Named<TableCell>;

/// It has a column for each name in any row, after the `first`. One that holds a word is text.
TableView view_of(std::vector<NamedRow> rows, std::vector<TableView::Column> first = {}) {
  Named<TableView::Column> columns;
  for (const TableView::Column& column : first) columns[column.name] = column;
  for (const NamedRow& row : rows) {
    for (const auto& [name, cell] : row) {
      columns[name].name = name;
      const auto* text = std::get_if<std::string>(&cell);
      if (text != nullptr && *text != "undefined") columns[name].is_text = true;
    }
  }
  first.clear();
  for (const auto& [name, column] : columns) first.push_back(column);
  return {first, [names = columns.names(), rows = std::move(rows)](const auto& visit) {
            for (const NamedRow& named : rows) {
              TableRow row;
              for (const std::string& name : names)
                row.push_back(named.contains(name) ? named.at(name) : TableCell());
              visit(row);
            }
          }};
}

/// Puts the field b of the field a into the column a_b. Lists and truth values are left out.
struct Flattener {
  NamedRow& row;
  std::string prefix = {};

  template <class Part>
  void operator()(std::string_view name, const Part& part) const {
    const std::string column = prefix + std::string(name);
    if constexpr (HasFields<Part>) {
      write_fields_of(part, Flattener{row, column + "_"});
    } else if constexpr (is_instance<Part, Named>) {
      for (const auto& [key, item] : part) Flattener{row, column + "_"}(key, item);
    } else if constexpr (std::is_same_v<Part, std::string>) {
      row.emplace_back(column, part);
    } else if constexpr (std::is_arithmetic_v<Part> && !std::is_same_v<Part, bool>) {
      row.emplace_back(column, double(part));
    }
  }
};

template <class Item>
TableView flat_table(const std::vector<Item>& items) {
  std::vector<NamedRow> rows;
  for (const Item& item : items) write_fields_of(item, Flattener{rows.emplace_back()});
  return view_of(rows);
}

TableView observable_table_of(const StateReport& state) {
  std::vector<NamedRow> rows;
  for (const auto& [name, found] : state.all_observables())
    rows.push_back(
        {{"name", name}, {"value", found.value}, {"error", found.error}, {"unit", found.unit}});
  return view_of(rows);
}

TableView fit_table(const FitSummary& fit) {
  std::vector<NamedRow> rows;
  const auto add = [&](const std::string& prefix, const char* role, const FittedValues& entries) {
    for (const auto& [name, entry] : entries) {
      rows.push_back({{"name", prefix + name},
                      {"value", entry.value},
                      {"error", entry.estimate().error},
                      {"low", entry.interval.low},
                      {"high", entry.interval.high},
                      {"unit", entry.unit},
                      {"verdict", entry.verdict},
                      {"role", role},
                      {"note", entry.note}});
    }
  };
  add("", "parameter", fit.parameters);
  add("", "assumed", fit.assumed);
  for (const auto& [name, condition] : fit.conditions) {
    add(name + ".", "parameter", condition.parameters);
    add(name + ".ratio.", "ratio", condition.ratios);
    add(name + ".", "prediction", condition.predictions);
  }
  for (const FittedData& data : fit.data) {
    add(data.name + ".", "parameter", data.parameters);
    add(data.name + ".", "adjustment", data.adjustments());
  }
  add("", "combination", fit.combinations);
  add("", "prediction", fit.predictions);
  return view_of(rows);
}

TableView curve_table(const FitSummary& fit) {
  std::vector<NamedRow> rows;
  for (const FittedData& data : fit.data) {
    std::vector<std::string> labels;
    for (const FittedFile& file : data.files) labels.insert(labels.end(), file.points, file.label);
    for (std::size_t n = 0; n < data.curve.position.size(); ++n) {
      NamedRow& row = rows.emplace_back(NamedRow{{"data", data.name}});
      write_fields_of(data.curve, [&](std::string_view name, const std::vector<double>& column) {
        row.emplace_back(name, column.at(n));
      });
      if (!labels.empty()) row.emplace_back("file", labels.at(n));
    }
  }
  return view_of(rows);
}

/// A row for each estimate of each cell.
TableView cell_table(const FitSummary& fit) {
  std::vector<NamedRow> rows;
  for (const FittedData& data : fit.data) {
    for (const auto& [cell, parameters, adjustments, curve] : data.cells) {
      for (const FittedValues* entries : {&parameters, &adjustments}) {
        for (const auto& [name, entry] : *entries)
          rows.push_back({{"data", data.name},
                          {"cell", cell},
                          {"name", name},
                          {"value", entry.value},
                          {"error", entry.estimate().error},
                          {"unit", entry.unit}});
      }
    }
  }
  return view_of(rows, {{"data", "", true}});
}

TableView distribution_table(const Named<Distribution>& all) {
  std::vector<NamedRow> rows;
  for (const auto& [name, distribution] : all) {
    Distribution brief = distribution;
    brief.histogram.reset();
    write_fields_of(brief, Flattener{rows.emplace_back(NamedRow{{"name", name}})});
  }
  return view_of(rows);
}

TableView band_table(const Named<Band>& bands) {
  std::vector<TableView::Column> columns{{"compartment", "", true}, {"position"}, {"samples"}};
  for (const double level : quantile_levels)
    append(columns, {{"q" + format_number(level)}, {"q" + format_number(level) + "_error"}});
  columns.push_back({"unit", "", true});
  return {columns, [&bands](const TableView::RowVisitor& visit) {
            for (const auto& [compartment, band] : bands) {
              for (std::size_t n = 0; n < band.position.size(); ++n) {
                TableRow row{compartment, band.position[n], double(band.samples.at(n))};
                for (const auto& [level, values] : band.quantiles)
                  append(row, {values.at(n), band.quantile_errors.at(level).at(n)});
                row.emplace_back(band.unit);
                visit(row);
              }
            }
          }};
}

TableView comparison_table(const CompareReport& report) {
  const auto number = [](double value) {
    return std::isnan(value) ? TableCell("undefined") : value;
  };
  std::vector<NamedRow> rows;
  const auto add_rows = [&](const ComparedValues& compared, const NamedRow& place) {
    for (const auto& [name, entries] : compared.values) {
      for (std::size_t n = 0; n < entries.size(); ++n) {
        if (!entries[n]) continue;
        const Estimate& ratio = compared.ratios.at(name).at(n).value();
        rows.emplace_back(place).update({{"result", report.results.at(n).name},
                                         {"observable", name},
                                         {"value", number(entries[n]->value)},
                                         {"error", number(entries[n]->error)},
                                         {"unit", entries[n]->unit},
                                         {"ratio", number(ratio.value)},
                                         {"ratio_error", number(ratio.error)}});
      }
    }
  };
  add_rows(report.cells, {});
  NamedRow order{{"result", {}}};
  for (const Match& match : report.matches) {
    NamedRow place;
    for (const auto& [key, at] : match.at) {
      const std::string* label = std::get_if<std::string>(&at);
      place[key] = label != nullptr ? TableCell(*label) : std::get<double>(at);
    }
    add_rows(match, place);
    order.update(place);
  }
  std::vector<TableView::Column> columns;
  for (const std::string& name : order.names()) columns.push_back({name});
  append(columns, {{"observable"}, {"value"}, {"error"}, {"unit"}, {"ratio"}, {"ratio_error"}});
  return view_of(rows, columns);
}

/// A row for each position: of every point or frame, or else of the one state.
TableView scan_table(const AnyReport& report) {
  const auto* sweep = report.as<SweepReport>();
  std::vector<TableView::Column> columns;
  if (report.as<EvolveReport>() != nullptr) columns.push_back({"time", "s"});
  if (sweep != nullptr) {
    columns.push_back({"point"});
    for (const std::string& key : sweep->settings.varied) columns.push_back({key});
  }
  append(columns, {{"compartment", "", true},
                   {"position", "µm"},
                   {"value"},
                   {"error"},
                   {"blur", "µm"},
                   {"unit", "", true}});
  return {columns,
          [sweep, states = states_of(report.common())](const TableView::RowVisitor& visit) {
            double number = 0;
            states.for_each([&](const PointReport& point) {
              TableRow lead;
              if (sweep != nullptr) lead.emplace_back(++number);
              for (const auto& [key, value] : point.place()) lead.emplace_back(value);
              for (const auto& [compartment, scan] : point.state.scans) {
                for (std::size_t n = 0; n < scan.position.size(); ++n) {
                  TableRow row = lead;
                  append(row, {compartment, scan.position[n], scan.value.at(n), scan.error.at(n),
                               scan.blur, scan.unit});
                  visit(row);
                }
              }
            });
          }};
}

/// The density in a compartment against its coordinate, and then that of each state. For bins, the
/// coordinate is the centre, and the edges follow. The bulk has its means over the cross-section.
TableView profile_table(const Profiles& profiles, const Network& network, Compartment place) {
  const bool on_membrane = place == Compartment::membrane;
  const std::string coordinate = !on_membrane ? "z" : profiles.has_side() ? "x" : "s";
  const std::vector<double> nodes = on_membrane ? membrane_nodes(profiles) : profiles.z;
  std::vector<TableView::Column> columns{{coordinate, "µm"}};
  std::vector<std::vector<double>> values{profiles.binned ? centres(nodes) : nodes};
  const auto add = [&](const std::string& name, const std::string& error_name, int layer) {
    const auto [density, error] = place == Compartment::bulk ? cross_section_means(profiles, layer)
                                                             : field_of(profiles, place, layer);
    const std::string unit(density_unit(place));
    append(columns, {{name, unit}, {error_name, unit}});
    append(values, {density, error});
  };
  add("density", "error", 0);
  if (profiles.binned) {
    append(columns, {{coordinate + "_from", "µm"}, {coordinate + "_to", "µm"}});
    values.emplace_back(nodes.begin(), nodes.end() - 1);
    values.emplace_back(nodes.begin() + 1, nodes.end());
  }
  for (const StateLayer& state : state_layers(network, profiles, place))
    add(state.array_name(), state.array_name() + "_error", state.layer);
  return {columns, [values](const TableView::RowVisitor& visit) {
            for (std::size_t n = 0; n < values[0].size(); ++n) {
              TableRow row;
              for (const std::vector<double>& column : values) row.emplace_back(column.at(n));
              visit(row);
            }
          }};
}

/// Of a declared network. An observable that the report lacks leaves its cells empty.
TableView reaction_table(const Report& report) {
  std::vector<NamedRow> rows;
  for (const auto& [name, rates] : report.cell.rates) {
    NamedRow& row = rows.emplace_back(
        NamedRow{{"name", name}, {"equation", report.network().text.reactions.at(name).equation}});
    write_fields_of(rates, Flattener{row});
    for (const std::string part : {"flux", "dissipation"}) {
      const Observation* found = report.state.find(fmt::format("{}.{}", name, part));
      row[part] = found != nullptr ? TableCell(found->value) : TableCell();
      row[part + "_error"] = found != nullptr ? TableCell(found->error) : TableCell();
    }
  }
  return view_of(rows);
}

TableView mode_table(const Stability& stability) {
  std::vector<NamedRow> rows;
  rows.reserve(stability.modes.size());
  for (const auto& [order, odd, growth_rate, frequency, frequency_error] : stability.modes) {
    rows.push_back({{"order", double(order)},
                    {"odd", double(odd)},
                    {"growth_rate", growth_rate.value},
                    {"growth_rate_error", growth_rate.error},
                    {"frequency", frequency},
                    {"frequency_error", frequency_error}});
  }
  return view_of(rows);
}

TableView event_table(const BranchReport& report) {
  const auto cell_of = [](const auto& number) {
    return number ? TableCell(double(*number)) : TableCell();
  };
  std::vector<NamedRow> rows;
  rows.reserve(report.events.size());
  for (const BranchEvent& event : report.events) {
    rows.push_back({{"kind", event.kind},
                    {"value", event.value},
                    {"error", event.error},
                    {"order", cell_of(event.order)},
                    {"odd", cell_of(event.odd)},
                    {"frequency", cell_of(event.frequency)},
                    {"frequency_error", cell_of(event.frequency_error)},
                    {"after_point", double(event.after_point)}});
  }
  return view_of(rows, {{"kind", "", true}, {"value"}, {"error"}});
}

TableView view_of(const Table& table) {
  std::vector<TableView::Column> columns;
  for (const auto& [name, numbers, texts, unit] : table.columns)
    columns.push_back({name, unit, !texts.empty()});
  return {columns, [&table](const TableView::RowVisitor& visit) {
            const Table::Column& first = table.columns.at(0);
            for (std::size_t n = 0; n < first.numbers.size() + first.texts.size(); ++n) {
              TableRow row;
              for (const Table::Column& column : table.columns)
                row.push_back(column.texts.empty() ? TableCell(column.numbers.at(n))
                                                   : column.texts.at(n));
              visit(row);
            }
          }};
}

// The tables that only one kind of report has.
using Tables = std::vector<ReportTable>;
using enum TableStorage;

Tables own_tables(const Report& /*report*/) { return {}; }

Tables own_tables(const SweepReport& report) {
  return {{"sweep", columns_in_result, [&] { return sweep_table(report); }}};
}

Tables own_tables(const BranchReport& report) {
  return {{"branch", columns_in_result, [&] { return branch_table(report); }},
          {"events", text_in_result, [&] { return event_table(report); }}};
}

Tables own_tables(const OptimizeReport& report) {
  return {{"optimum", columns_in_result, [&] { return optimum_table(report); }}};
}

Tables own_tables(const EvolveReport& report) {
  return {{"evolution", columns_in_result,
           [&] { return point_table(report.points, report.network()); }}};
}

Tables own_tables(const UncertaintyReport& report) {
  const auto& stored = report.stored_samples;
  return {
      {"uncertainty", none, [&] { return distribution_table(report.uncertainty); }},
      {"samples", stored ? csv : columns_in_result,
       [&] { return stored ? view_of(*stored) : point_table(report.samples, report.network()); }},
      {"bands", text_in_result, [&] { return band_table(report.bands); }}};
}

Tables own_tables(const FitReport& report) {
  Tables tables{{"fit", none, [&] { return fit_table(report.fit); }},
                {"curves", text_in_result, [&] { return curve_table(report.fit); }}};
  if (report.fit.has_cells())
    tables.push_back({"cells", text_in_result, [&] { return cell_table(report.fit); }});
  return tables;
}

Tables own_tables(const CompareReport& report) {
  Tables tables{{"comparison", text_in_result, [&] { return comparison_table(report); }}};
  if (!report.ranking.empty())
    tables.push_back({"ranking", text_in_result, [&] { return flat_table(report.ranking); }});
  return tables;
}

Tables own_tables(const ConvergeReport& report) {
  return {{"levels", none, [&] { return flat_table(report.levels); }}};
}

Tables own_tables(const ValidateReport& report) {
  return {{"checks", none, [&] { return flat_table(report.checks); }},
          {"claims", none, [&] { return flat_table(report.claims); }}};
}

}  // namespace

std::vector<ReportTable> tables_of(const AnyReport& report) {
  Tables tables = std::visit([](const auto& kind) { return own_tables(kind); }, report);
  if (!report->state.observables.empty())
    tables.push_back(
        {"observables", TableStorage::none, [&] { return observable_table_of(report->state); }});
  if (const auto& stability = report->state.stability)
    tables.push_back({"modes", TableStorage::csv, [&] { return mode_table(*stability); }});
  if (!report.scans().empty())
    tables.push_back({"scans", TableStorage::csv, [&] { return scan_table(report); }});
  if (!report->cell.rates.empty() && !report->state.observables.empty())
    tables.push_back(
        {"reactions", TableStorage::csv, [&] { return reaction_table(report.common()); }});
  if (!report->profiles) return tables;
  for (const Compartment place :
       {Compartment::membrane, Compartment::filament, Compartment::bulk}) {
    const Profiles* profiles = &*report->profiles;
    if (place == Compartment::bulk) {
      const auto* solved = report.as<SolveReport>();
      if (solved != nullptr && solved->profiles_to_draw) profiles = &*solved->profiles_to_draw;
      if (!report->cell.network || profiles->first_row) continue;
    }
    if (!has_field(*profiles, place)) continue;
    tables.push_back({std::string(name_of(place)), TableStorage::csv, [&report, profiles, place] {
                        return profile_table(*profiles, report->network(), place);
                      }});
  }
  return tables;
}

double number_in(const TableCell& cell) {
  return std::holds_alternative<double>(cell) ? std::get<double>(cell) : NAN;
}

Table to_table(const TableView& view) {
  Table table;
  for (const auto& [name, unit, is_text] : view.columns)
    table.columns.push_back({name, {}, {}, unit});
  view.for_each_row([&](const TableRow& row) {
    for (std::size_t n = 0; n < row.size(); ++n) {
      const std::string* text = std::get_if<std::string>(&row[n]);
      if (view.columns[n].is_text)
        table.columns[n].texts.push_back(text != nullptr ? *text : "");
      else
        table.columns[n].numbers.push_back(number_in(row[n]));
    }
  });
  return table;
}

std::string csv_header(const TableView& table) {
  TableRow names;
  for (const TableView::Column& column : table.columns) names.emplace_back(column.name);
  return csv_row(names);
}

std::string csv_row(const TableRow& row) {
  std::vector<std::string> fields(row.size());
  for (std::size_t n = 0; n < row.size(); ++n) {
    if (const double* number = std::get_if<double>(&row[n])) fields[n] = csv_number(*number);
    if (const std::string* text = std::get_if<std::string>(&row[n])) fields[n] = csv_text(*text);
  }
  return csv_line(fields);
}

void stream_csv(const TableView& table, const std::function<void(std::string_view)>& write) {
  write(csv_header(table));
  table.for_each_row([&](const TableRow& row) { write(csv_row(row)); });
}

}  // namespace filapol
