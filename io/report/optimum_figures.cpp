#include <fmt/format.h>

#include "io/base/digits.h"
#include "io/base/text.h"
#include "io/report/galleries.h"
#include "io/report/optimum_text.h"

namespace filapol {
namespace {

/// Something that can hold an optimum back.
struct Restraint {
  std::string label;
  std::function<double(const Json& point)> gain;  ///< NaN where it does not
};

std::vector<Restraint> restraints_of(const Json& settings) {
  std::vector<Restraint> all;
  for (std::size_t n = 0; n < settings.at("limits").size(); ++n) {
    const StatedLimit limit(settings["limits"][n]);
    all.push_back({"limit on " + limit.observable, [n](const Json& point) {
                     const double gain = decode_number(point.at("limits").at(n).at("gain"));
                     return gain == 0 ? NAN : gain;
                   }});
  }
  for (const auto& [key, ends] : settings.at("free").items()) {
    for (const bool lower : {true, false}) {
      all.push_back(
          {fmt::format("{} {} {}", key, lower ? "≥" : "≤", format_number(ends.at(lower ? 0 : 1))),
           [key = key, lower](const Json& point) {
             const Json bound = point.at("bounds").value(key, Json::object());
             return bound.value("side", "") == (lower ? "lower" : "upper")
                        ? decode_number(bound.at("gain"))
                        : NAN;
           }});
    }
  }
  return all;
}

Figure restraint_frame(const Json& settings) {
  return {
      .name = "bounds",
      .title = "What holds it back",
      .caption = fmt::format(
          "The percent by which the {} improves if a limit or a bound gives way by one percent. "
          "A bound at 0 has no percent to give.",
          objective_of(settings))};
}

constexpr const char* gain_label = "gain (% per %)";

std::vector<Gallery> single_optimum(const Json& settings, const Json& point) {
  if (point.at("status") == "failed") return {{}};
  Figure places{
      .name = "box",
      .title = is_solved(point) ? "The best cell in its box" : "The closest cell in its box",
      .caption =
          "0 is a key's lower bound and 1 its upper one, and orange marks a key that "
          "sits on either. The scale is logarithmic for a key whose bounds are positive.",
      .x = {"place between the bounds", false, -0.05, 1.05},
      .curves = {{"", Stroke::dots, 0}, {"", Stroke::dots, 1}}};
  for (const auto& [key, ends] : settings.at("free").items()) {
    const auto along = [logarithmic = ends.at(0) > 0](double x) {
      return logarithmic ? std::log(x) : x;
    };
    const double value = point.at("varied").at(key);
    places.y.names.push_back(equation(key, value, 4, key_named(key).kind.unit));
    Curve& curve = places.curves[int(point.at("bounds").contains(key))];
    curve.x.push_back((along(value) - along(ends[0])) / (along(ends.at(1)) - along(ends[0])));
    curve.y.push_back(double(places.y.names.size()));
  }
  std::erase_if(places.curves, [](const Curve& curve) { return curve.x.empty(); });
  Figure held = restraint_frame(settings);
  held.x = {gain_label};
  for (const auto& [label, gain] : restraints_of(settings)) {
    if (std::isfinite(gain(point))) held.bars.push_back({label, std::abs(gain(point)), 5e-4});
  }
  return {{"", held.bars.empty() ? std::vector{places} : std::vector{places, held}}};
}

/// Draws the points that meet their limits against the limit that has a range.
class FrontDrawing {
 public:
  FrontDrawing(const Json& settings, std::vector<Json> points, std::size_t ranged)
      : settings_(settings), limit_(settings.at("limits").at(ranged)), points_(std::move(points)) {
    const auto value_of = [&](const Json& point) {
      return StatedLimit(point.at("limits").at(ranged)).values[0];
    };
    std::ranges::stable_sort(points_, {}, value_of);
    std::ranges::transform(points_, std::back_inserter(values_), value_of);
    axis_ = {"limit on the " + axis_label(observable_named(limit_.observable).value()),
             spans_decades(values_)};
  }

  [[nodiscard]] Figure front() const {
    const std::string objective = objective_of(settings_);
    const auto best = [&](const Json& point) { return observable_in(point, objective).value; };
    Figure figure{"front",
                  fmt::format("The {} for each limit", describe_goal(settings_)),
                  fmt::format("With {}.", describe_box(settings_)),
                  axis_,
                  {axis_label(observable_named(objective).value())},
                  {curve({"", Stroke::joined_points}, best)}};
    fit_scales(figure);
    for (const Json& entry : settings_.at("limits")) {
      if (const StatedLimit other(entry); other.values.size() == 1)
        figure.caption += fmt::format(" All have {}.", other.in_full());
    }
    if (const auto missing = std::ranges::count_if(points_, std::not_fn(is_solved)))
      figure.caption +=
          fmt::format(" For {} of the {} limits no cell was found, and they are left out.", missing,
                      points_.size());
    return figure;
  }

  [[nodiscard]] Figure restraints() const {
    Figure figure = restraint_frame(settings_);
    figure.caption += " Each has points only where it binds.";
    figure.x = axis_;
    figure.y = {gain_label, false, 0};
    for (const Restraint& restraint : restraints_of(settings_)) {
      const std::size_t n = figure.curves.size();
      Curve gains = curve({restraint.label, n < 6 ? Stroke::joined_points : Stroke::points, int(n)},
                          [&](const Json& point) { return std::abs(restraint.gain(point)); });
      if (std::ranges::any_of(gains.y, [](double y) { return std::isfinite(y); }))
        figure.curves.push_back(std::move(gains));
    }
    return figure;
  }

  [[nodiscard]] Figure key(const std::string& name) const {
    Figure figure{"key-" + name,
                  "The best " + name,
                  "Dashed lines are its bounds. An optimum is flat, so its place is less sharp "
                  "than its value.",
                  axis_,
                  {axis_label(key_named(name))},
                  {curve({"", Stroke::joined_points}, [&](const Json& point) {
                    return point.at("varied").at(name).get<double>();
                  })}};
    const std::vector<double> bounds = settings_.at("free").at(name);
    std::vector<double> shown = figure.curves[0].y;
    std::ranges::copy_if(bounds, std::back_inserter(shown),
                         [](double bound) { return bound != 0; });
    figure.y.logarithmic = spans_decades(shown);
    for (const double bound : bounds) {
      if (bound != 0 || !figure.y.logarithmic)
        figure.curves.push_back(
            {"", Stroke::dashed, 1, {values_.front(), values_.back()}, {bound, bound}});
    }
    return figure;
  }

 private:
  [[nodiscard]] Curve curve(Curve style, const std::function<double(const Json&)>& read) const {
    style.x = values_;
    for (const Json& point : points_) style.y.push_back(is_solved(point) ? read(point) : NAN);
    return style;
  }

  const Json& settings_;
  StatedLimit limit_;
  std::vector<Json> points_;
  std::vector<double> values_;
  PlotAxis axis_;
};

}  // namespace

std::vector<Gallery> optimum_galleries(const Json& summary, const std::vector<Json>& points) {
  const Json& settings = summary.at("settings");
  const std::optional<std::size_t> ranged = ranged_limit(settings);
  if (!ranged || std::ranges::none_of(points, is_solved))
    return single_optimum(settings, points.front());
  const FrontDrawing drawing(settings, points, *ranged);
  std::vector<Gallery> galleries{{"", {drawing.front()}}, {"The best cells along the front"}};
  if (Figure held = drawing.restraints(); !held.curves.empty())
    galleries[0].figures.push_back(std::move(held));
  for (const std::string key : settings.at("varied"))
    galleries[1].figures.push_back(drawing.key(key));
  return galleries;
}

}  // namespace filapol
