#include "io/input/data_set.h"

#include <algorithm>

#include <fmt/format.h>

#include "io/base/digits.h"
#include "model/errors.h"
#include "model/scan.h"

namespace filapol {
namespace {

class Adjuster {
  using enum Nuisance;

 public:
  Adjuster(DataSet& data, Measurement& measurement, const Wishes& wishes, const TableBody& table)
      : data_(data),
        measurement_(measurement),
        wishes_(wishes),
        table_(table),
        x_(measurement.position) {}

  void complete(const Parameters& cell) {
    const bool is_raw = measurement_.before > 0;
    const bool is_scan = data_.experiment.is_scan();
    if (!(span() > 0))
      table_.refuse(measurement_.lines.back(),
                    "there are too few points: a curve needs them at several positions.");
    set(blur, 0, {span() / 1000, span()}, span() / 30);
    if (!data_[blur].bounds) require_blur(cell);
    is_scan ? place_scan(cell) : place_bleach();
    set(scale, is_scan || is_raw ? std::nullopt : std::optional(1.0), {0}, 1);
    set(offset, is_raw || data_.experiment.over_whole_cell ? std::nullopt : std::optional(0.0), {},
        0);
    set(mobile_fraction, 1, mobile_fraction_bounds, 1);
    data_.ends_at_one = data_.experiment.over_whole_cell && !is_raw && !wish(scale);
    data_.may_be_immobile = !is_scan && !wish(scale) && !wish(mobile_fraction);
    if (wish(scale) && data_[scale].bounds && wish(mobile_fraction)) {
      throw InputError(wish(mobile_fraction)->origin +
                       ": with scale = \"fit\", the mobile fraction follows from the scale. Remove "
                       "one of the two.");
    }
    require_normalised();
    take_points();
  }

 private:
  [[nodiscard]] const std::optional<Wish>& wish(Nuisance which) const {
    return wishes_.at(std::size_t(which));
  }
  [[nodiscard]] double span() const { return x_.back() - x_[measurement_.before]; }

  /// `usual` holds if the file is silent, and is nothing for what is then fitted.
  void set(Nuisance which, std::optional<double> usual, Bounds bounds, double start) {
    if (const std::optional<double> value = wish(which) ? wish(which)->value : usual) {
      data_[which] = {*value};
      return;
    }
    if (wish(which) && wish(which)->bounds) bounds = *wish(which)->bounds;
    data_[which] = {std::clamp(start, bounds.low, bounds.high), bounds};
  }

  void require_blur(const Parameters& cell) const {
    try {
      require_possible(cell, {.blur = data_[blur].value});
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", wish(blur)->origin, error.what()));
    }
  }

  void place_scan(const Parameters& cell) {
    const Bounds view =
        field_of_view(data_.experiment, cell, data_[blur].bounds ? 0 : data_[blur].value);
    const bool on_membrane = data_.experiment.kind == Measured::membrane;
    const double brightest =
        x_[std::ranges::max_element(measurement_.value) - measurement_.value.begin()];
    const Bounds inside{x_.back() - view.high, x_.front() - view.low};
    const double leeway = span() / 10;
    set(shift, 0, {std::min(inside.low, inside.high) - leeway, inside.high + leeway},
        brightest - (!on_membrane && cell.v_F < 0 ? cell.L : 0));
    const double moved = data_[shift].bounds ? inside.high : data_[shift].value;
    const double rounding = 1e-9 * (view.high - view.low);
    for (std::size_t n = 0; n < x_.size(); ++n) {
      if (x_[n] - moved >= view.low - rounding && x_[n] - moved <= view.high + rounding) continue;
      table_.refuse(
          measurement_.lines[n],
          fmt::format(
              "the position {} µm lies outside the cell{}, {}. If these are pixels, give `pixel`; "
              "if another unit, name it in the heading. If the {} is not at 0, give `shift`. Or "
              "leave points out with `range`, or make the cell larger.",
              format_number(x_[n]),
              data_[shift].bounds ? " or an earlier one does, whatever the shift" : "",
              on_membrane
                  ? fmt::format("whose membrane ends {} µm from the pole", format_number(view.high))
                  : fmt::format("whose filament runs from 0 to {} µm", format_number(cell.L)),
              on_membrane ? "pole" : "tip"));
    }
  }

  /// The shift is the moment of the bleach, on the clock of the file.
  void place_bleach() {
    const bool is_raw = measurement_.before > 0;
    const double kept = x_[measurement_.before];
    const double frame = *std::ranges::upper_bound(x_, kept) - kept;
    const auto [earliest, first] =
        is_raw ? measurement_.gap : Bounds{std::min(kept - span(), 0.0), kept};
    const double latest =
        first - std::min(frame, first - earliest) / 100;  // later costs finer meshes
    const bool has_own_zero = !is_raw || (x_[0] < 0 && earliest <= 0 && first >= 0);
    set(shift, has_own_zero ? 0 : first, {earliest, latest},
        has_own_zero && first > 0 ? 0 : first - frame / 2);
    auto& [moment, bounds] = data_[shift];
    if (bounds) {
      bounds->high = std::min(bounds->high, latest);
      moment = std::min(moment, bounds->high);
    }
    const int line = measurement_.lines[measurement_.before];
    if (bounds ? !(bounds->low < bounds->high) : moment > first) {
      table_.refuse(
          line, fmt::format("the time {} s is not after the bleach, at {} s. Give the moment of "
                            "the bleach as `shift`, or the number of frames before it as "
                            "`prebleach`, or leave points out with `range`.",
                            format_number(first), format_number(bounds ? bounds->low : moment)));
    }
    if (!is_raw && !wish(shift) && measurement_.gap.high > 2.5 * frame) {
      table_.warn("bleach_time_assumed", line,
                  fmt::format("the bleach was taken to strike at 0 s, long before the first frame, "
                              "at {0} s. If the clock started earlier, give the moment of the "
                              "bleach, as in shift = {0}. If it did not, add shift = 0.",
                              format_number(measurement_.gap.high)));
    }
    if (!is_raw || bounds) return;
    if (moment < earliest) {
      table_.refuse(
          measurement_.lines[measurement_.before - 1],
          fmt::format("this frame precedes the bleach, which `shift` puts at {} s. Give its moment "
                      "on the clock of this table, from {} to {} s.",
                      format_number(moment), format_number(earliest), format_number(first)));
    }
    measurement_.steps.push_back(
        fmt::format("The moment of the bleach is taken as {} s.", format_number(moment)));
    if (wish(shift) || has_own_zero || first - earliest < 1.5 * frame) return;
    table_.warn("bleach_time_assumed", line,
                fmt::format("the bleach was taken to end at {} s, after a gap of {} s. If it ended "
                            "sooner, the rates are off by more than their intervals say. Give its "
                            "moment as `shift`, or shift = \"fit\".",
                            format_number(first), format_number(first - earliest, 3)));
  }

  void require_normalised() const {
    const auto highest = std::ranges::max_element(measurement_.value);
    if (data_[scale].bounds || wish(scale) || wish(offset) || *highest < highest_normalised) return;
    table_.refuse(
        measurement_.lines[highest - measurement_.value.begin()],
        fmt::format(
            "a recovery runs from 0 to about 1, and this value is {}. If the table has frames from "
            "before the bleach, give their number as `prebleach`. If not, add scale = \"fit\".",
            format_number(*highest)));
  }

  // With a scale of its own, a curve need not return to where it was, and the frames before the
  // bleach say nothing about it.
  void take_points() {
    const auto dropped = std::ptrdiff_t(wish(scale) ? measurement_.before : 0);
    const auto kept = [&](const std::vector<double>& all) {
      return all.empty() ? all : std::vector(all.begin() + dropped, all.end());
    };
    data_.position = kept(x_);
    data_.value = kept(measurement_.value);
    data_.error = kept(measurement_.error);
    data_.error_freedom = measurement_.error_freedom;
    data_.before = measurement_.before - dropped;
    if (data_.before == 0) return;
    measurement_.steps.emplace_back(
        "The frames before the bleach are fitted too, with the model at 1. So the offset is what "
        "the bleach has left.");
  }

  DataSet& data_;
  Measurement& measurement_;
  const Wishes& wishes_;
  const TableBody& table_;
  const std::vector<double>& x_;
};

}  // namespace

void complete_data_set(DataSet& data, Measurement& measurement, const Wishes& wishes,
                       const Parameters& cell, const TableBody& table) {
  Adjuster(data, measurement, wishes, table).complete(cell);
}

}  // namespace filapol
