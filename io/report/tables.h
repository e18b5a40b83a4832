#pragma once

#include <span>

#include "io/report/present.h"

// Parts of the tables that have a row for each point or frame, of an abridged summary.

namespace filapol {

/// Such as "L (µm)".
std::string with_unit(std::string_view name, std::string_view unit);

/// For a column of numbers.
void add_heading(TextTable& table, std::string heading);
/// For two columns: a value, and its ±.
void add_estimate_heading(TextTable& table, std::string heading);
void add_estimate_cells(std::vector<std::string>& row, const PrintedEstimate& printed);

void add_observable_headings(TextTable& table, std::span<const Observable> shown);
void add_estimate_cells(std::vector<std::string>& row, const Json& record,
                        std::span<const Observable> shown, int digits);

void note_if_abridged(const Json& summary, const std::string& key, std::string_view file,
                      Section& section);
void note_failures(const Json& summary, Section& section);

/// Its number, and its labels.
std::string point_name(const Json& summary, std::size_t position);

/// To a table that has a row for each point: their varied keys, their observables and remarks, and
/// notes on what went wrong.
void add_point_columns(Section& section, const Json& summary, std::span<const Observable> shown,
                       std::string_view file);

}  // namespace filapol
