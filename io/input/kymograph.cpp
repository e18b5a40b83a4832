// From a matrix of intensities to the points of a kymograph.
#include <numeric>

#include "io/input/headings.h"
#include "io/input/measurement.h"
#include "model/spacing.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// The positions or the times, along the rows or the columns of the table.
struct KymographAxis {
  const Kind* kind;
  const char* step_key;
  std::optional<double> step;
  AxisHeading heading = {};
  std::vector<double> values = {};

  [[nodiscard]] const char* name() const { return kind == &kind::time ? "times" : "positions"; }
};

bool is_in_order(const std::vector<double>& values) {
  const std::vector<double> steps = differences(values);
  return steps.size() + 1 == values.size() &&
         (std::ranges::all_of(steps, [](double step) { return step > 0; }) ||
          std::ranges::all_of(steps, [](double step) { return step < 0; }));
}

class KymographReader {
 public:
  explicit KymographReader(CurveDraft& curve) : curve_(curve) {
    if (keys_.transpose) std::swap(across_, down_);
  }

  void read() {
    choose_columns();
    read_matrix();
    KymographAxis& positions = keys_.transpose ? down_ : across_;
    if (keys_.flip) flip(curve_, positions.values);
    const std::vector<Reading> frames = frames_in_order();
    const std::size_t before = count_frames_before(frames);
    add_points(frames, before, positions.values);
  }

 private:
  void choose_columns() {
    ColumnRoles& roles = curve_.roles;
    if (keys_.transpose && (keys_.background || keys_.whole_cell))
      refuse_at(keys_.origin,
                "`background` and `whole_cell` name columns with a value for each frame, which a "
                "transposed kymograph does not have. Remove them, or save it with a row for each "
                "frame.");
    if (keys_.background) roles.background = background_column(table_, keys_);
    if (keys_.whole_cell) roles.whole_cell = table_.find(*keys_.whole_cell, keys_.origin);
    for (const ColumnName& name : keys_.columns)
      roles.values.push_back(table_.find(name, keys_.origin));
    for (std::size_t n = 0; keys_.columns.empty() && n < table_.columns(); ++n) {
      if (n != roles.background && n != roles.whole_cell) roles.values.push_back(n);
    }
    if (roles.values.size() < 3 || table_.rows() < 2)
      table_.refuse(table_.header_line(),
                    "a kymograph needs several rows and columns, and this table has {} and {}. For "
                    "one curve, change `kind`.",
                    table_.rows(), roles.values.size());
  }

  /// A table in memory has "column" before a heading that is a number.
  [[nodiscard]] std::string number_in_heading(std::size_t column) const {
    const std::string& heading = table_.heading(column);
    const std::string text =
        replace_all(heading.substr(heading.starts_with("column ") ? 7 : 0), ",", ".");
    return QuantityReader::is_quantity(text) ? text : "";
  }

  /// Whether the first row and the first column look like no picture does: both count up by one,
  /// or both are in order and share an empty corner.
  [[nodiscard]] bool has_axes() const {
    const std::vector<std::size_t>& columns = curve_.roles.values;
    std::vector<double> across;
    across.reserve(columns.size());
    for (const std::size_t column : columns) across.push_back(table_.numbers(column)[0]);
    const auto is_axis = [](const std::vector<double>& line) {
      const std::vector after_corner(line.begin() + 1, line.end());
      if (std::isnan(line[0])) return is_in_order(after_corner);
      return line.size() > 3 &&
             std::ranges::count(differences(after_corner), 1.0) + 2 == std::ssize(line);
    };
    return is_axis(across) && is_axis(table_.numbers(columns[0]));
  }

  void read_matrix() {
    std::vector<std::size_t>& columns = curve_.roles.values;
    const std::size_t first = columns[0];
    const bool has_steps = across_.step && down_.step;
    const bool is_headed = table_.has_header() && !number_in_heading(columns[1]).empty();
    // A line that spaces divide cannot start with an empty cell, and so ends with one.
    const bool lacks_corner = !table_.has_header() && !has_steps &&
                              table_.text(0, columns.back()).empty() &&
                              !table_.text(0, first).empty();
    const bool has_corner = !table_.has_header() && (!has_steps || has_axes());
    if (!is_headed && !has_corner) return read_bare_matrix();

    if (is_headed) read_corner(table_.heading(first));
    first_row_ = is_headed ? 0 : 1;
    for (std::size_t n = 1; n < columns.size(); ++n) {
      const std::size_t column = columns[lacks_corner ? n - 1 : n];
      across_.values.push_back(is_headed ? read_heading(column)
                                         : table_.numbers(column, kind_of(across_))[0]);
    }
    down_.values = table_.numbers(first, kind_of(down_), down_.step ? "" : down_.heading.unit);
    down_.values.erase(down_.values.begin(), down_.values.begin() + std::ptrdiff_t(first_row_));
    columns.erase(columns.begin());
    finish_axis(across_, "row");
    finish_axis(down_, "column");
  }

  void read_bare_matrix() {
    std::vector<std::size_t>& columns = curve_.roles.values;
    if (!across_.step || !down_.step) ask_for_axes("its first row does not hold numbers");
    // Fiji numbers or labels the rows of a table that has headings.
    if (table_.has_header() &&
        (table_.heading(columns[0]).empty() || !table_.holds_numbers(columns[0])))
      columns.erase(columns.begin());
    for (const std::size_t column : columns)
      across_.values.push_back(tidied(double(column - columns[0]) * *across_.step));
    for (const double row : table_.count_rows()) down_.values.push_back(tidied(row * *down_.step));
    curve_.tell("It is a bare matrix. Its columns are {} {} apart, and its rows {} {}.",
                format_number(*across_.step), unit_symbols(across_.kind->unit),
                format_number(*down_.step), unit_symbols(down_.kind->unit));
  }

  /// Such as "t (min)", or for both axes, "t (min) \ x (nm)".
  void read_corner(const std::string& corner) {
    const std::vector<std::string_view> parts = split(corner, '\\');
    for (std::size_t n = 0; n < std::min<std::size_t>(parts.size(), 2); ++n) {
      KymographAxis& axis = n == 0 ? down_ : across_;
      axis.heading = read_axis_heading(trimmed(parts[n]), *axis.kind, table_.quantities());
      using enum AxisHeading::Unit;
      const AxisHeading::Unit says = axis.heading.says;
      if (says == other_kind || says == unknown || says == (axis.step ? physical : counted))
        table_.refuse(
            table_.header_line(),
            R"-(the corner says '{}', but the first {} has the {}, {}. If the table is the other way round, {} transpose = true. To give both units, write "t (s) \ x (um)". Counts need `{}`.)-",
            excerpt(corner, 40), n == 0 ? "column" : "row", axis.name(),
            axis.step ? "as counts" : "in a unit such as " + unit_symbols(axis.kind->unit),
            keys_.transpose ? "remove" : "add", axis.step_key);
    }
  }

  [[nodiscard]] static const Kind& kind_of(const KymographAxis& axis) {
    return axis.step ? kind::number : *axis.kind;
  }

  [[nodiscard]] double read_heading(std::size_t column) const {
    try {
      return table_.quantities().read(number_in_heading(column), kind_of(across_),
                                      across_.step ? "" : across_.heading.unit);
    } catch (const InputError&) {
      table_.refuse(
          table_.header_line(),
          "the first row has the {}, and {} is not {}. Correct it, or name that column as "
          "the `background` or the `whole_cell`.",
          across_.name(), table_.describe(column), kind_of(across_).name);
    }
  }

  [[noreturn]] void ask_for_axes(std::string_view doubt) const {
    table_.refuse(
        table_.header_line(),
        R"(a kymograph has its {} in the first row and its {} in the first column, but {}. If it is a bare matrix, add at {} both pixel = "65 nm" and interval = "0.5 s".)",
        across_.name(), down_.name(), doubt, keys_.origin);
  }

  void finish_axis(KymographAxis& axis, std::string_view place) {
    std::vector<double>& values = axis.values;
    if (!is_in_order(values))
      ask_for_axes(fmt::format("its first {} has a gap, or goes up and down", place));
    const bool counts = (values[0] == 0 || values[0] == 1) &&
                        std::ranges::count(differences(values), 1.0) + 1 == std::ssize(values);
    if (counts && !axis.step && !axis.heading.names_axis)
      table_.warn("unit_assumed", table_.header_line(),
                  "the first {} counts up by one, and is taken as {} in {}. If it counts pixels or "
                  "frames, add `{}`.",
                  place, axis.name(), unit_symbols(axis.kind->unit), axis.step_key);
    for (double& value : values) value = axis.step ? tidied(value * *axis.step) : value;
    curve_.tell("The first {} has the {}, from {} to {} {}.", place, axis.name(),
                format_number(values.front()), format_number(values.back()),
                unit_symbols(axis.kind->unit));
  }

  /// A reading for each frame, with a value for each position. The background is subtracted.
  std::vector<Reading> frames_in_order() {
    const ColumnRoles& roles = curve_.roles;
    const std::vector<double>& times = (keys_.transpose ? across_ : down_).values;
    std::vector<Reading> frames;
    frames.reserve(times.size());
    for (const double time : times) frames.push_back({.row = frames.size(), .position = time});
    const auto column_of = [&](std::optional<std::size_t> n, double usual) {
      std::vector all = n ? table_.numbers(*n) : std::vector(table_.rows(), usual);
      return std::vector(all.begin() + std::ptrdiff_t(first_row_), all.end());
    };
    const std::vector<double> background =
        column_of(roles.background, keys_.background_level.value_or(0));
    for (std::size_t n = 0; n < roles.values.size(); ++n) {
      for (std::size_t row = 0; const double value : column_of(roles.values[n], 0)) {
        frames[keys_.transpose ? n : row].values.push_back(value - background[row]);
        ++row;
      }
    }
    tell_of_background(curve_);
    const std::vector<double> whole = column_of(roles.whole_cell, 1);
    for (std::size_t row = 0; roles.whole_cell && row < frames.size(); ++row)
      frames[row].whole_cell = whole[row] - background[row];
    std::ranges::sort(frames, {}, &Reading::position);
    for (std::size_t n = 0; n < frames.size(); ++n) frames[n].frame = n;
    return frames;
  }

  [[nodiscard]] std::size_t count_frames_before(std::vector<Reading> frames) const {
    if (keys_.prebleach) return *keys_.prebleach;
    const auto count_before = [&](double time) {
      return std::ranges::lower_bound(frames, time, {}, &Reading::position) - frames.begin();
    };
    if (keys_.bleach_time || frames[0].position < 0)
      return count_before(keys_.bleach_time.value_or(0));
    std::erase_if(frames, [](const Reading& frame) { return count_of(frame) == 0; });
    const std::size_t before = frames_before_bleach(frames);
    if (before == 0) return 0;
    // The mean of a normalised kymograph may sink a little, as its bright parts refill the dark.
    const auto [least, most] =
        std::ranges::minmax(frames, {}, [](const auto& f) { return mean_of(f); });
    const double fall = mean_of(frames[before - 1]) - mean_of(frames[before]);
    const bool is_deep = fall > (mean_of(most) - mean_of(least)) / 2;
    return is_deep ? frames[before].frame : 0;
  }

  /// On the clock of the table.
  double moment_of_bleach(std::span<const Reading> frames, std::size_t before) {
    if (before + 1 >= frames.size())
      refuse_at(keys_.origin,
                "fewer than two frames follow the bleach. Check `prebleach` and `bleach_time`.");
    const double first = frames[before].position;
    const double last = before > 0 ? frames[before - 1].position : -INFINITY;
    const bool has_own_zero = before == 0 || (frames[0].position < 0 && last <= 0 && first >= 0);
    const double moment = keys_.bleach_time.value_or(has_own_zero ? 0 : first);
    if (moment > first || moment < last)
      refuse_at(keys_.origin,
                "the bleach at {} s does not fall just before the frame at {} s. Check `prebleach` "
                "and `bleach_time`.",
                format_number(moment), format_number(first));
    if (!keys_.bleach_time && !has_own_zero &&
        first - last > 1.5 * (frames[before + 1].position - first))
      table_.warn(
          "bleach_time_assumed", table_.header_line(),
          "the bleach was taken to end at {} s, after a gap of {} s. If it ended sooner, the "
          "rates are off by more than their intervals say. Give it as `bleach_time`.",
          format_number(first), format_number(first - last, 3));
    curve_.tell("The bleach is taken to strike at {} s, after {}.", format_number(moment),
                counted(before, "frame"));
    return moment;
  }

  /// For each frame, the whole cell over its mean before the bleach.
  std::vector<double> fading_of(std::span<const Reading> frames, std::size_t before) {
    std::vector<double> left(frames.size(), 1);
    if (!curve_.roles.whole_cell) return left;
    std::ranges::transform(frames, left.begin(), [](const Reading& f) { return *f.whole_cell; });
    const double level =
        std::reduce(left.begin(), left.begin() + std::ptrdiff_t(before)) / double(before);
    if (!(level > 0) || !(std::ranges::min(left) > 0))
      refuse_at(keys_.origin,
                "`whole_cell` needs frames from before the bleach, and must be brighter than the "
                "background. Check `prebleach` and the columns.");
    for (double& share : left) share /= level;
    curve_.tell("It is divided by the whole cell {}, and so is the model.",
                table_.describe(*curve_.roles.whole_cell));
    return left;
  }

  void add_points(std::span<const Reading> frames, std::size_t before,
                  const std::vector<double>& positions) {
    Measurement& points = curve_.measurement;
    const double moment = moment_of_bleach(frames, before);
    const std::vector<double> fading = fading_of(frames, before);
    const Bounds range = keys_.range.value_or(Bounds{});
    std::vector<std::size_t> order(positions.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](std::size_t n) { return positions[n]; });
    const std::size_t outside = std::erase_if(order, [&](std::size_t n) {
      return positions[n] < range.low || positions[n] > range.high;
    });
    if (outside > 0) curve_.tell("`range` leaves out {} of the positions.", outside);
    for (std::size_t frame = 0; frame < frames.size(); ++frame) {
      if (frame == before) points.before = points.value.size();
      for (const std::size_t n : order) {
        const double value = frames[frame].values[n] / fading[frame];
        points.skipped += std::isnan(value) ? 1 : 0;
        if (std::isnan(value)) continue;
        points.lines.push_back(table_.line(first_row_ + (keys_.transpose ? n : frames[frame].row)));
        points.position.push_back(positions[n]);
        points.time.push_back(tidied(frames[frame].position - moment));
        points.value.push_back(value);
      }
    }
    if (points.skipped > 0)
      curve_.tell("Empty or NaN, and skipped: {} of the cells.", points.skipped);
    if (points.before >= points.time.size() || points.time.back() == points.time[points.before])
      refuse_at(
          keys_.origin,
          "fewer than two frames after the bleach have points. Check `range` and `prebleach`.");
  }

  CurveDraft& curve_;
  const DataTable& table_ = curve_.table;
  const DataKeys& keys_ = curve_.keys;
  KymographAxis across_{&kind::length, "pixel", keys_.step};
  KymographAxis down_{&kind::time, "interval", keys_.interval};
  std::size_t first_row_ = 0;  ///< of the intensities
};

}  // namespace

CurveDraft read_kymograph(const DataTable& table, const DataKeys& keys) {
  CurveDraft curve{table, keys};
  KymographReader(curve).read();
  return curve;
}

}  // namespace filapol
