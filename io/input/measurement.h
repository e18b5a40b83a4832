#pragma once

#include "io/input/data_keys.h"

// From a table as it was exported to a curve that a model can be compared with. docs/data.md says
// what is accepted. Every step throws InputError rather than guess what a column or a unit is.

namespace filapol {

/// What each column of a table is for.
struct ColumnRoles {
  std::optional<std::size_t> position;  ///< Without one, the rows are counted.
  std::vector<std::size_t> values;      ///< one, or one for each cell
  std::optional<std::size_t> error, background, whole_cell;
  std::vector<std::size_t> unread;  ///< all other columns that are not empty
};

/// What the steps below work on. The table and the keys must outlive it.
struct CurveDraft {
  const DataTable& table;
  const DataKeys& keys;
  ColumnRoles roles;
  std::vector<Reading> readings;
  Measurement measurement;
  /// Arrays are taken at their word where a file would be asked about. Their copy in a result's
  /// folder is a file, and so needs these further keys, in TOML.
  std::map<std::string, std::string> implied_keys;

  /// Adds a sentence to the report's account of what was done.
  template <class... Args>
  void tell(fmt::format_string<Args...> sentence, Args&&... args) {
    measurement.steps.push_back(fmt::format(sentence, std::forward<Args>(args)...));
  }
};

/// Takes the steps from `assign_roles` to `add_errors`, which fill in the measurement.
CurveDraft read_curve(const DataTable& table, const DataKeys& keys);

/// The same for a kymograph, whose points are in the order of their frames.
CurveDraft read_kymograph(const DataTable& table, const DataKeys& keys);

/// Follows `columns`. Without it, the columns of numbers are the position, the value and its error,
/// or the position and the cells, unless the table gives a reason to doubt that.
void assign_roles(CurveDraft& curve);

/// Says what has been subtracted, if anything.
void tell_of_background(CurveDraft& curve);

/// The column that `background` names.
std::size_t background_column(const DataTable& table, const DataKeys& keys);

/// The position or time of each row, in µm or s. Without a column, the rows are counted.
std::vector<double> read_positions(CurveDraft& curve);

/// Makes a reading of each row that has all its numbers, and counts what is skipped.
void collect_readings(CurveDraft& curve, std::span<const double> positions);

/// Some microscopes start their clock again after the bleach. The frames before it are then moved
/// back, so that they end one of their intervals before the new zero.
void join_clocks(CurveDraft& curve);

/// Refuses a column of labels that divides the rows into several curves, as the names of two
/// strains do. If `columns` leaves that column out, this only warns.
void require_one_curve(const CurveDraft& curve, std::span<const double> positions);

/// Warns if sorting mixes the rows of several curves.
void sort_by_position(CurveDraft& curve);

/// Finds the bleach. If frames precede it, the curve gets the double normalisation of Phair, Gorski
/// & Misteli (2004): the region is divided by the whole cell, and each by its mean before the
/// bleach.
void normalise_bleach(CurveDraft& curve);

/// How many readings precede a bleach, or 0 if they show none. A bleach is a fall between two
/// frames that stands far out of the noise, and ends below all frames before it. A lone dark frame
/// is taken for the bleach only if there is no lasting fall.
std::size_t frames_before_bleach(std::span<const Reading> readings);

/// Mirrors positions within their own range.
void flip(CurveDraft& curve, std::vector<double>& positions);

/// Gives each point a standard error, from the spread of its cells or from the column of errors.
/// Refuses an error that cannot weight a point, and warns of a lone one that is tiny.
void add_errors(CurveDraft& curve);

/// Gives a data set its points and its nuisance parameters. `cell` is the largest cell that the fit
/// may try, and a point outside it is refused.
void complete_data_set(DataSet& data, CurveDraft& curve, const Cell& cell);

/// Stops the run because of a doubt about the table, and says how to name its columns.
[[noreturn]] void ask_for_columns(const CurveDraft& curve, std::string_view doubt);

/// The differences between neighbours, without the NaNs.
std::vector<double> differences(std::vector<double> values);

/// The readings at which the position turns back, if it keeps its direction for long otherwise.
/// That is where another curve may begin. Rows in no order at all have none.
std::vector<std::size_t> turning_points(std::span<const Reading> readings);

}  // namespace filapol
