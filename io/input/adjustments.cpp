// The nuisance parameters of a data set: which are fitted, within what bounds, and from what start.
#include "io/input/measurement.h"
#include "model/scan.h"
#include "text/digits.h"

namespace filapol {
namespace {

/// The stretch that the points cover, without the frames before a bleach.
double extent_of(const Measurement& points) {
  const auto [least, most] = std::ranges::minmax(std::span(points.position).subspan(points.before));
  return most - least;
}

/// Sets a nuisance parameter as the keys say. If they are silent, it is fixed at `usual`, or fitted
/// if there is no usual value. `bounds` hold unless the keys give others.
void adjust(DataSet& data, const DataKeys& keys, Nuisance which, std::optional<double> usual,
            Bounds bounds, double start) {
  const std::optional<NuisanceSetting>& given = keys[which];
  const std::optional<double> value = given ? given->value : usual;
  if (given && given->bounds) bounds = *given->bounds;
  data[which] =
      value ? Adjustment{*value} : Adjustment{std::clamp(start, bounds.low, bounds.high), bounds};
}

/// Whether the motors, taken together, gather the observed protein at the filament's far end.
bool drifts_from_pole(const Cell& cell) {
  double drift = 0;
  for (std::size_t n = 0; const Species& species : cell.species)
    drift += cell.proteins[cell.observed].counts[n++] * species.v;
  return drift < 0;
}

/// For a scan, the shift is the position of the pole or the tip. All points must then lie in the
/// cell.
void place_scan(DataSet& data, const CurveDraft& curve, const Cell& cell) {
  using enum Nuisance;
  const Measurement& points = curve.measurement;
  const std::vector<double>& x = points.position;
  const Bounds view =
      field_of_view(data.experiment, cell, data[blur].bounds ? 0 : data[blur].value);
  const bool on_membrane = data.experiment.place() == Compartment::membrane;
  const auto [first, last] = std::ranges::minmax(x);
  const double pole = data.experiment.has_bleach()
                          ? (first + last) / 2
                          : x[std::ranges::max_element(points.value) - points.value.begin()];
  const Bounds inside{last - view.high, first - view.low};
  const double leeway = extent_of(points) / 10;
  adjust(data, curve.keys, shift, 0,
         {std::min(inside.low, inside.high) - leeway, inside.high + leeway},
         pole - (!on_membrane && drifts_from_pole(cell.observing(data.experiment.protein)) ? cell.L
                                                                                           : 0));
  const double moved = data[shift].bounds ? inside.high : data[shift].value;
  const double rounding = 1e-9 * (view.high - view.low);
  for (std::size_t n = 0; n < x.size(); ++n) {
    if (x[n] - moved >= view.low - rounding && x[n] - moved <= view.high + rounding) continue;
    curve.table.refuse(
        points.lines[n],
        "the position {} µm lies outside the cell{}, {}. If these are pixels, give `pixel`; if "
        "another unit, name it in the heading. If the {} is not at 0, give `shift`. Or leave "
        "points out with `range`, or make the cell larger.{}",
        format_number(x[n]),
        data[shift].bounds ? " or an earlier one does, whatever the shift" : "",
        on_membrane
            ? fmt::format("whose membrane ends {} µm from the pole", format_number(view.high))
            : fmt::format("whose filament runs from 0 to {} µm", format_number(cell.L)),
        on_membrane ? "pole" : "tip",
        points.time.empty() ? "" : " If these are times, see `transpose`.");
  }
}

/// For a recovery, the shift is the moment of the bleach, on the clock of the table.
void place_bleach(DataSet& data, CurveDraft& curve) {
  using enum Nuisance;
  const DataTable& table = curve.table;
  const Measurement& points = curve.measurement;
  const std::vector<double>& x = points.position;
  const bool is_raw = points.before > 0;
  const double kept = x[points.before];
  const double frame = *std::ranges::upper_bound(x, kept) - kept;
  const auto [earliest, first] =
      is_raw ? points.gap : Bounds{std::min(kept - extent_of(points), 0.0), kept};
  // A bleach even closer to the first frame would need finer meshes.
  const double latest = first - std::min(frame, first - earliest) / 100;
  const bool has_own_zero = !is_raw || (x[0] < 0 && earliest <= 0 && first >= 0);
  adjust(data, curve.keys, shift, has_own_zero ? 0 : first, {earliest, latest},
         has_own_zero && first > 0 ? 0 : first - frame / 2);
  auto& [moment, bounds, same_as] = data[shift];
  if (bounds) {
    bounds->high = std::min(bounds->high, latest);
    moment = std::min(moment, bounds->high);
  }
  const int line = points.lines[points.before];
  if (bounds ? !(bounds->low < bounds->high) : moment > first)
    table.refuse(
        line,
        "the time {} s is not after the bleach, at {} s. Give the moment of the bleach as `shift`, "
        "or the number of frames before it as `prebleach`, or leave points out with `range`.",
        format_number(first), format_number(bounds ? bounds->low : moment));
  if (!is_raw && !curve.keys[shift] && points.gap.high > 2.5 * frame)
    table.warn("bleach_time_assumed", line,
               "the bleach was taken to strike at 0 s, long before the first frame, at {0} s. If "
               "the clock started earlier, give the moment of the bleach, as in shift = {0}. If it "
               "did not, add shift = 0.",
               format_number(points.gap.high));
  if (!is_raw || bounds) return;
  if (moment < earliest)
    table.refuse(points.lines[points.before - 1],
                 "this frame precedes the bleach, which `shift` puts at {} s. Give its moment on "
                 "the clock of this table, from {} to {} s.",
                 format_number(moment), format_number(earliest), format_number(first));
  curve.tell("The moment of the bleach is taken as {} s.", format_number(moment));
  if (curve.keys[shift] || has_own_zero || first - earliest < 1.5 * frame) return;
  table.warn(
      "bleach_time_assumed", line,
      "the bleach was taken to end at {} s, after a gap of {} s. If it ended sooner, the rates are "
      "off by more than their intervals say. Give its moment as `shift`, or shift = \"fit\".",
      format_number(first), format_number(first - earliest, 3));
}

/// With a scale of its own, a recovery need not return to where it was. The frames before the
/// bleach then say nothing about the model, and are left out.
void take_points(DataSet& data, CurveDraft& curve) {
  const Measurement& points = curve.measurement;
  const bool is_recovery = !data.experiment.is_along_line();
  const auto dropped =
      std::ptrdiff_t(is_recovery && curve.keys[Nuisance::scale] ? points.before : 0);
  const auto kept = [&](const std::vector<double>& all) {
    return all.empty() ? all : std::vector(all.begin() + dropped, all.end());
  };
  data.position = kept(points.position);
  data.value = kept(points.value);
  data.error = kept(points.error);
  data.error_freedom = points.error_freedom;
  data.time = points.time;
  for (const Replicate& cell : points.cells) data.cells.push_back({cell.name, kept(cell.value)});
  data.before = points.before - dropped;
  if (is_recovery && data.before > 0)
    curve.tell(
        "The frames before the bleach are fitted too, with the model at 1. So the offset is what "
        "the bleach has left.");
}

}  // namespace

void complete_data_set(DataSet& data, CurveDraft& curve, const Cell& cell) {
  using enum Nuisance;
  const DataKeys& keys = curve.keys;
  const Measurement& points = curve.measurement;
  const bool is_raw = points.before > 0;
  const bool is_along_line = data.experiment.is_along_line();
  const double extent = extent_of(points);
  if (!(extent > 0))
    curve.table.refuse(points.lines.back(),
                       "there are too few points: a curve needs them at several positions.");
  adjust(data, keys, blur, 0, {extent / 1000, extent}, extent / 30);
  try {
    if (!data[blur].bounds) require_possible(cell, {.blur = data[blur].value});
  } catch (const InputError& error) {
    refuse_at(keys[blur]->origin, "{}", error.what());
  }
  is_along_line ? place_scan(data, curve, cell) : place_bleach(data, curve);
  // Each is fitted unless it has a usual value.
  const auto unless = [](bool is_fitted, double usual) {
    return is_fitted ? std::nullopt : std::optional(usual);
  };
  const bool is_over_whole_cell = !is_along_line && data.experiment.over_whole_cell;
  adjust(data, keys, scale, unless(is_along_line || is_raw, 1), {0}, 1);
  adjust(data, keys, offset, unless(!is_along_line && (is_raw || is_over_whole_cell), 0), {}, 0);
  adjust(data, keys, mobile_fraction, 1, mobile_fraction_bounds, 1);
  adjust(data, keys, cytosol, 0, {0, 4 * cell.R}, cell.R / 20);
  adjust(data, keys, depth, unless(is_along_line && is_raw, 1), {0, 1.5}, 1);
  data.ends_at_one = is_over_whole_cell && !is_raw && !keys[scale];
  data.may_be_immobile =
      data.experiment.has_bleach() && (is_along_line || !keys[scale]) && !keys[mobile_fraction];
  data.may_be_normalised = data.experiment.kind == Measured::kymograph && !keys.normalised &&
                           !keys.whole_cell && std::ranges::max(points.value) < highest_normalised;
  if (!is_along_line && keys[scale] && data[scale].bounds && keys[mobile_fraction])
    refuse_at(
        keys[mobile_fraction]->origin,
        R"(with scale = "fit", the mobile fraction follows from the scale. Remove one of the two.)");
  if (!is_along_line && is_raw && keys[offset] && !data[offset].bounds &&
      data[offset].value >= highest_normalised)
    refuse_at(keys[offset]->origin,
              "the offset applies once this curve has been normalised to 1. To subtract a constant "
              "before that, write background_level = {}.",
              format_number(data[offset].value));
  const auto highest = std::ranges::max_element(points.value);
  if (!data[scale].bounds && !keys[scale] && !keys[offset] && *highest >= highest_normalised)
    curve.table.refuse(
        points.lines[highest - points.value.begin()],
        "a recovery runs from 0 to about 1, and this value is {}. If the table has frames from "
        "before the bleach, give their number as `prebleach`. If not, add scale = \"fit\".",
        format_number(*highest));
  take_points(data, curve);
}

}  // namespace filapol
