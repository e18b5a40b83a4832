#include <fmt/format.h>

#include "io/report/galleries.h"
#include "io/report/present.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// Something that can hold an optimum back.
struct Restraint {
  std::string label;
  std::function<double(const PointReport& point)> gain;  ///< NaN where it does not
};

std::vector<Restraint> restraints_of(const OptimizeSettings& settings) {
  std::vector<Restraint> all;
  for (const auto& limit : settings.limits) {
    all.push_back({"limit on " + limit.observable, [n = all.size()](const PointReport& point) {
                     const double gain = point.limits.value().at(n).gain;
                     return gain == 0 ? NAN : gain;
                   }});
  }
  for (const auto& [key, ends] : settings.free) {
    for (const bool lower : {true, false}) {
      all.push_back({fmt::format("{} {} {}", key, lower ? "≥" : "≤",
                                 format_number(lower ? ends.low : ends.high)),
                     [key = key, lower](const PointReport& point) {
                       const BoundReport* bound = point.bounds.value().find(key);
                       return bound != nullptr && (bound->side == "lower") == lower ? bound->gain
                                                                                    : NAN;
                     }});
    }
  }
  return all;
}

Figure empty_restraint_figure(const OptimizeSettings& settings) {
  return {.name = "bounds",
          .title = "What limits the optimum",
          .caption = fmt::format(
              "The percent by which the {} improves if a limit or a bound gives way by one "
              "percent. A bound at 0 is left out, since one percent of it is nothing.",
              settings.objective())};
}

constexpr const char* gain_label = "gain (% per %)";

std::vector<Gallery> single_optimum(const Network& network, const OptimizeSettings& settings,
                                    const PointReport& point) {
  if (point.status == Status::failed) return {{}};
  Figure places{
      .name = "box",
      .title = point.is_solved() ? "The best cell within the bounds"
                                 : "The closest cell within the bounds",
      .caption =
          "0 is a key's lower bound and 1 its upper one, and orange marks a key that "
          "sits on either. The scale is logarithmic for a key whose bounds are positive.",
      .x = {"place between the bounds", false, -0.05, 1.05},
      .curves = {{"between its bounds", Stroke::dots, 0}, {"on a bound", Stroke::dots, 1}}};
  for (const auto& [key, ends] : settings.free) {
    const auto along = [logarithmic = ends.low > 0](double x) {
      return logarithmic ? std::log(x) : x;
    };
    const double value = point.varied.at(key);
    places.y.names.push_back(equation(key, value, 4, network.key(key).kind.unit));
    Curve& curve = places.curves[int(point.bounds.value().contains(key))];
    curve.x.push_back((along(value) - along(ends.low)) / (along(ends.high) - along(ends.low)));
    curve.y.push_back(double(places.y.names.size()));
  }
  std::erase_if(places.curves, [](const Curve& curve) { return curve.x.empty(); });
  Figure held = empty_restraint_figure(settings);
  held.x = {gain_label};
  for (const auto& [label, gain] : restraints_of(settings)) {
    if (std::isfinite(gain(point))) held.bars.push_back({label, std::abs(gain(point)), 5e-4});
  }
  return {{"", held.bars.empty() ? std::vector{places} : std::vector{places, held}}};
}

/// Draws the points that meet their limits against the limit that has a range.
class ParetoDrawing {
 public:
  ParetoDrawing(const Network& network, const OptimizeSettings& settings,
                std::vector<PointReport> points, std::size_t ranged)
      : network_(network), settings_(settings), points_(std::move(points)) {
    const auto value_of = [&](const PointReport& point) {
      return point.limits.value().at(ranged).values();
    };
    std::ranges::stable_sort(points_, {}, value_of);
    std::ranges::transform(points_, std::back_inserter(values_), value_of);
    axis_ = {"limit on the " + axis_label(network_, settings.limits.at(ranged).observable),
             spans_decades(values_)};
  }

  [[nodiscard]] Figure front() const {
    const std::string objective = settings_.objective();
    const auto best = [&](const PointReport& point) {
      return point.state.observed(objective).value;
    };
    Figure figure{"front",
                  fmt::format("The {} for each limit", describe_goal(settings_)),
                  fmt::format("With {}.", describe_box(network_, settings_)),
                  axis_,
                  {axis_label(network_, objective)},
                  {curve({"", Stroke::joined_points}, best)}};
    fit_scales(figure);
    for (const auto& other : settings_.limits) {
      if (other.values().size() == 1)
        figure.caption += fmt::format(" All have {}.", describe_limit(network_, other));
    }
    if (const auto missing = std::ranges::count_if(points_, std::not_fn(&PointReport::is_solved)))
      figure.caption +=
          fmt::format(" For {} of the {} limits no cell was found, and they are left out.", missing,
                      points_.size());
    return figure;
  }

  [[nodiscard]] Figure restraints() const {
    Figure figure = empty_restraint_figure(settings_);
    figure.caption += " Each is drawn only where it restricts the optimum.";
    figure.x = axis_;
    figure.y = {gain_label, false, 0};
    for (const Restraint& restraint : restraints_of(settings_)) {
      const std::size_t n = figure.curves.size();
      Curve gains = curve(
          {restraint.label, n < palette.size() ? Stroke::joined_points : Stroke::points, int(n)},
          [&](const PointReport& point) { return std::abs(restraint.gain(point)); });
      if (std::ranges::any_of(gains.y, [](double y) { return std::isfinite(y); }))
        figure.curves.push_back(std::move(gains));
    }
    return figure;
  }

  [[nodiscard]] Figure key(const std::string& name) const {
    Figure figure{"key-" + name,
                  "The best " + name,
                  "Dashed lines are its bounds. An optimum is flat, so the best parameter is less "
                  "precisely known than the result that it gives.",
                  axis_,
                  {axis_label(network_, name)},
                  {curve({"best value", Stroke::joined_points},
                         [&](const PointReport& point) { return point.varied.at(name); })}};
    const std::array bounds{settings_.free.at(name).low, settings_.free.at(name).high};
    std::vector<double> shown = figure.curves[0].y;
    std::ranges::copy_if(bounds, std::back_inserter(shown),
                         [](double bound) { return bound != 0; });
    figure.y.logarithmic = spans_decades(shown);
    for (const double bound : bounds) {
      if (bound != 0 || !figure.y.logarithmic)
        figure.curves.push_back(
            {"bounds", Stroke::dashed, 1, {values_.front(), values_.back()}, {bound, bound}});
    }
    return figure;
  }

 private:
  [[nodiscard]] Curve curve(Curve style,
                            const std::function<double(const PointReport&)>& read) const {
    style.x = values_;
    for (const PointReport& point : points_)
      style.y.push_back(point.is_solved() ? read(point) : NAN);
    return style;
  }

  const Network& network_;
  const OptimizeSettings& settings_;

  std::vector<PointReport> points_;
  std::vector<double> values_;
  PlotAxis axis_;
};

}  // namespace

std::vector<Gallery> draw(const OptimizeReport& report) {
  const OptimizeSettings& settings = report.settings;
  const std::vector<PointReport> points = report.points.to_vector();
  const std::optional<std::size_t> ranged = settings.ranged_limit();
  if (!ranged || std::ranges::none_of(points, &PointReport::is_solved))
    return single_optimum(report.network(), settings, points.front());
  const ParetoDrawing drawing(report.network(), settings, points, *ranged);
  std::vector<Gallery> galleries{{"", {drawing.front()}},
                                 {"The best cells along the trade-off curve"}};
  if (Figure held = drawing.restraints(); !held.curves.empty())
    galleries[0].figures.push_back(std::move(held));
  for (const std::string& key : settings.varied) galleries[1].figures.push_back(drawing.key(key));
  return galleries;
}

}  // namespace filapol
