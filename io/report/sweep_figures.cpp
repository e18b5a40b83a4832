#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>

#include <fmt/format.h>

#include "io/report/galleries.h"
#include "io/report/point_plot.h"
#include "io/report/present.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

constexpr std::size_t most_curves = 6;
constexpr std::size_t most_names = 60;
constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

bool is_finite(double value) { return std::isfinite(value); }

/// Whether the choices are things, such as mutants, rather than values along a scale. Nothing lies
/// between two things, so no line may join them.
bool is_list_of_things(const SweepAxis& axis) {
  return axis.keys.size() > 1 || (!axis.label_names.empty() && axis.size() <= most_names);
}

std::string choice_label(const Network& network, const SweepAxis& axis, std::size_t choice) {
  const Key& key = network.key(axis.keys.front());
  if (!is_list_of_things(axis)) return equation(key.name, axis.values[choice], 4, key.kind.unit);
  const std::string name = name_from_labels(axis.labels_of(choice));
  return name.empty() ? fmt::format("row {}", choice + 1) : name;
}

/// The choices of an axis that a figure shows, in order of their coordinate.
struct Selection {
  PlotAxis axis;
  std::vector<double> coordinates;
  std::vector<std::size_t> choices;
  std::map<std::size_t, std::size_t> position;  ///< of each choice in the two lists
};

Selection select_choices(const Network& network, const SweepAxis& axis, std::size_t most,
                         bool keep_infinite) {
  const bool by_row = is_list_of_things(axis);
  const std::size_t stride = (axis.size() + most - 1) / most;
  std::multimap<double, std::size_t> ordered;
  for (std::size_t n = 0; n < axis.size(); ++n) {
    const double coordinate = by_row ? double(n + 1) : axis.values[n];
    const bool usable = std::isfinite(coordinate) || (keep_infinite && coordinate > 0);
    if (usable && (n % stride == 0 || n + 1 == axis.size())) ordered.emplace(coordinate, n);
  }
  Selection selection;
  for (const auto& [coordinate, choice] : ordered) {
    selection.position[choice] = selection.choices.size();
    selection.coordinates.push_back(coordinate);
    selection.choices.push_back(choice);
  }
  const std::vector<double>& x = selection.coordinates;
  selection.axis = {
      by_row ? "row of the table" : axis_label(network, axis.keys.front()),
      x.size() > 2 && x.front() > 0 && x[(x.size() - 1) / 2] < (x.front() + x.back()) / 3.5};
  for (std::size_t n = 0; by_row && axis.size() <= most_names && n < axis.size(); ++n)
    selection.axis.names.push_back(choice_label(network, axis, n));
  if (!selection.axis.names.empty()) selection.axis.label.clear();
  return selection;
}

std::vector<double> cell_edges(const Selection& selection) {
  std::vector<double> x = selection.coordinates;
  const bool logarithmic = selection.axis.logarithmic;
  for (double& value : x) value = logarithmic ? std::log(value) : value;
  x.insert(x.begin(), 2 * x[0] - x[1]);
  x.push_back(2 * x.back() - x[x.size() - 2]);
  std::vector<double> edges = centres(x);
  for (double& value : edges) value = logarithmic ? std::exp(value) : value;
  return edges;
}

/// A plane through the design, and the values on it.
class Slice {
 public:
  Slice(const SweepReport& report, std::vector<PointValue> shown)
      : network_(report.network()), axes_(report.design.value().axes()), shown_(std::move(shown)) {
    choose_axes();
    const bool wide = is_map();
    x_ = select_choices(network_, axes_[along_], wide ? 70 : 500, false);
    y_ = across_ ? select_choices(network_, axes_[*across_], 70, !wide)
                 : Selection{{}, {0}, {0}, {{0, 0}}};
    for (const PointValue& which : shown_) {
      values_[which.name].assign(x_.choices.size() * y_.choices.size(), {not_a_number, 0});
    }
    std::size_t number = 0;
    report.points.for_each(
        [&](const PointReport& point) { take(report.design->choices(number++), point); });
  }

  [[nodiscard]] std::optional<Figure> figure(const PointValue& which) const {
    std::vector<double> values;
    for (const Estimate estimate : values_.at(which.name)) values.push_back(estimate.value);
    if (std::ranges::none_of(values, is_finite)) return std::nullopt;
    Figure figure{which.name,
                  network_.observable_named(which.name)
                      ? title_for(network_, which.name)
                      : "The " + which.name + " that meets the target",
                  "",
                  x_.axis,
                  {which.label, spans_decades(values)}};
    if (is_map() && x_.choices.size() > 1 && y_.choices.size() > 1)
      make_map(figure, values_.at(which.name));
    else
      make_curves(figure, values_.at(which.name));
    if (const auto lacking = std::ssize(values) - std::ranges::count_if(values, is_finite)) {
      figure.caption += fmt::format("{} of the {} points have no finite value, and are {}. ",
                                    lacking, values.size(), figure.map ? "grey" : "left out");
    }
    figure.caption += caption();
    return figure;
  }

  /// Those of the values that grow largest, along the first row.
  [[nodiscard]] std::optional<Figure> overlay(Figure figure, std::vector<PointValue> shown) const {
    const auto first_row = [&](const PointValue& which) {
      return std::span(values_.at(which.name)).first(x_.choices.size());
    };
    std::ranges::stable_sort(shown, std::greater{}, [&](const PointValue& which) {
      double largest = 0;
      for (const Estimate entry : first_row(which))
        largest = std::fmax(largest, std::abs(entry.value));
      return largest;
    });
    figure.x = x_.axis;
    for (const PointValue& which : std::span(shown).first(std::min(most_curves, shown.size())))
      add_curve(figure, which.label, int(figure.curves.size()), first_row(which));
    if (figure.curves.empty()) return std::nullopt;
    turn_if_named(figure);
    if (across_)
      figure.caption +=
          fmt::format("At {}. ", choice_label(network_, axes_[*across_], y_.choices[0]));
    figure.caption += caption();
    return figure;
  }

 private:
  void make_map(Figure& figure, const std::vector<Estimate>& estimates) const {
    HeatMap map{figure.y, cell_edges(x_), cell_edges(y_), {},
                false,    x_.coordinates, y_.coordinates};
    for (const auto [value, error] : estimates) {
      map.values.push_back(value);
      map.diverging = map.diverging || (is_finite(value) && value + error < 0);
    }
    figure.y = y_.axis;
    if (map.diverging) {
      figure.caption =
          "Blue is negative and orange positive, on a scale that is logarithmic away "
          "from zero. ";
      // Between two things there is nothing for a contour to pass through.
      if (is_list_of_things(axes_[*across_]))
        map.x = map.y = {};
      else
        figure.caption += "Contours follow the ticks of the scale, and the thick one is zero. ";
    }
    figure.map = std::move(map);
  }

  void make_curves(Figure& figure, std::span<const Estimate> estimates) const {
    const std::size_t length = x_.choices.size();
    for (std::size_t row = 0; row < y_.choices.size(); ++row) {
      add_curve(figure, across_ ? choice_label(network_, axes_[*across_], y_.choices[row]) : "",
                int(row), estimates.subspan(row * length, length));
    }
    Curve marks{"unstable", Stroke::dots, Curve::black};
    for (const std::size_t n : unstable_) {
      marks.x.push_back(x_.coordinates[n % length]);
      marks.y.push_back(estimates[n].value);
    }
    if (!unstable_.empty()) figure.curves.push_back(std::move(marks));
    turn_if_named(figure);
  }

  void add_curve(Figure& figure, std::string label, int colour,
                 std::span<const Estimate> row) const {
    const Stroke stroke = is_list_of_things(axes_[along_]) || row.size() == 1 ? Stroke::dots
                          : row.size() > 60                                   ? Stroke::solid
                                            : Stroke::joined_points;
    Curve curve{std::move(label), stroke, colour, x_.coordinates};
    for (const auto [value, error] : row) {
      curve.y.push_back(value);
      curve.error.push_back(error);
    }
    if (std::ranges::any_of(curve.y, is_finite)) figure.curves.push_back(std::move(curve));
  }

  static void turn_if_named(Figure& figure) {
    if (figure.x.names.empty()) return;
    std::swap(figure.x, figure.y);  // names read best down the side
    for (Curve& curve : figure.curves) {
      std::swap(curve.x, curve.y);
      curve.error.clear();
    }
  }

  void choose_axes() {
    std::vector<std::size_t> varying;
    for (std::size_t n = 0; n < axes_.size(); ++n) {
      if (axes_[n].size() > 1) varying.push_back(n);
    }
    if (varying.empty()) return;
    along_ = varying.back();
    if (varying.size() == 1) return;
    across_ = varying[varying.size() - 2];
    if (axes_[*across_].size() >= axes_[along_].size()) std::swap(along_, *across_);
    if (is_map() && is_list_of_things(axes_[along_])) std::swap(along_, *across_);
  }

  [[nodiscard]] bool is_map() const { return across_ && axes_[*across_].size() > most_curves; }
  [[nodiscard]] bool is_held(std::size_t axis) const { return axis != along_ && axis != across_; }

  void take(const std::vector<std::size_t>& choices, const PointReport& point) {
    for (std::size_t n = 0; n < choices.size(); ++n) {
      if (is_held(n) && choices[n] != 0) return;
    }
    const auto column = x_.position.find(choices[along_]);
    const auto row = y_.position.find(across_ ? choices[*across_] : 0);
    if (column == x_.position.end() || row == y_.position.end()) return;
    if (point.stable == false)
      unstable_.push_back(row->second * x_.choices.size() + column->second);
    missed_ += int(point.status == Status::missed_tolerance);
    for (const PointValue& which : shown_)
      values_[which.name][row->second * x_.choices.size() + column->second] = which.of(point);
  }

  [[nodiscard]] std::string caption() const {
    std::string text;
    for (std::size_t n = 0; n < axes_.size(); ++n) {
      if (is_held(n)) text += fmt::format("At {}. ", choice_label(network_, axes_[n], 0));
    }
    if (missed_ > 0) text += fmt::format("{} of the points missed the tolerance. ", missed_);
    if (!unstable_.empty())
      text += fmt::format("{} of the points are unstable. ", unstable_.size());
    const bool thinned = x_.choices.size() < axes_[along_].size() ||
                         (across_ && y_.choices.size() < axes_[*across_].size());
    return text + (thinned ? "Not every point is shown. " : "") +
           "sweep.csv has each value with its error.";
  }

  const Network& network_;
  const std::vector<SweepAxis>& axes_;
  std::vector<PointValue> shown_;
  std::size_t along_ = 0;
  std::optional<std::size_t> across_;
  Selection x_, y_;
  int missed_ = 0;
  std::vector<std::size_t> unstable_;  ///< positions among the values
  std::map<std::string, std::vector<Estimate>> values_;
};

std::vector<PointValue> sensitivities_of(const Network& network, const std::string& observable) {
  std::vector<PointValue> shown;
  for (const Key& parameter : network.parameters()) {
    const auto read = [observable, key = parameter.name](const PointReport& point) {
      const Named<double>* slopes = point.state.sensitivity.find(observable);
      if (slopes == nullptr || !slopes->contains(key)) return Estimate{not_a_number, 0};
      return Estimate{slopes->at(key), point.state.sensitivity_error.at(observable).at(key)};
    };
    shown.push_back(
        {fmt::format("{}/{}", observable, parameter.name), std::string(parameter.name), read});
  }
  return shown;
}

}  // namespace

// First come the plots that were asked for. Then the headline and any adjusted key
// over the last two axes that vary: as curves, or as heat maps if both have many values. Further
// axes are held at their first value.
std::vector<Gallery> draw(const SweepReport& report) {
  const SweepSettings& settings = report.settings;
  const Network& network = report.network();
  std::vector<Figure> figures;
  const auto add = [&](std::optional<Figure> figure) {
    if (figure) figures.push_back(std::move(*figure));
  };
  for (const auto& [y, x] : report.plots)
    add(plot_points(y, x, std::array{PointSet{"", report.points, report}}));

  std::vector<PointValue> shown;
  if (!settings.adjust.empty()) shown.push_back(point_value(settings.adjust, report));
  std::vector<PointValue> needed;
  for (const std::string& name : headline_names(network)) {
    // An observable that a target holds would be a flat line.
    if (name != report.targeted) shown.push_back(point_value(name, report));
    if (settings.sensitivity) append(needed, sensitivities_of(network, name));
  }
  append(needed, shown);
  const Slice slice(report, needed);
  for (const PointValue& which : shown) add(slice.figure(which));
  for (const std::string& name :
       settings.sensitivity ? headline_names(network) : std::vector<std::string>()) {
    add(slice.overlay({.name = "sensitivity-" + name,
                       .title = "What " + in_prose(network, name) + " depends on",
                       .caption = network.is_declared ? "The parameters that matter most. "
                                                      : "The six parameters that matter most. ",
                       .y = {fmt::format("∂ln({}) / ∂ln(parameter)", name)}},
                      sensitivities_of(network, name)));
  }
  return {{"", figures}};
}

}  // namespace filapol
