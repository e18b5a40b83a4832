// The leading mode of a steady state, and bifurcation diagrams.

#include <algorithm>
#include <cmath>
#include <numbers>

#include <fmt/format.h>

#include "io/report/galleries.h"
#include "io/report/point_plot.h"
#include "io/report/present.h"
#include "io/store/state_layers.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// A curve for each state of a compartment. The largest change of any is 1.
std::vector<Curve> mode_curves(const Report& report, const Profiles& shape, Compartment place,
                               std::string& caption) {
  std::vector<StateLayer> states = state_layers(report.network(), shape, place);
  std::vector<std::string> names(states.size());
  std::ranges::transform(states, names.begin(), &StateLayer::name);
  names = fullest_states(names, report.state, caption);
  std::erase_if(states,
                [&](const StateLayer& one) { return std::ranges::count(names, one.name) == 0; });
  if (states.empty()) states.push_back({0, ""});
  std::vector<Curve> curves;
  double largest = 0;
  for (const auto& [layer, name] : states) {
    const std::size_t n = curves.size();
    curves.push_back({name, stroke_of(n), int(n),
                      place == Compartment::membrane ? membrane_nodes(shape) : shape.z,
                      (place == Compartment::bulk ? cross_section_means(shape, layer)
                                                  : field_of(shape, place, layer))
                          .density});
    for (const double y : curves.back().y)
      largest = std::abs(y) > 1.001 * std::abs(largest) ? y : largest;
  }
  for (Curve& curve : curves) {
    for (double& y : curve.y) y = largest != 0 ? y / largest : 0;
  }
  return curves;
}

Figure unrolled_mode(const Figure& along, int order) {
  const Curve& curve =
      std::ranges::max(along.curves, {}, [](const Curve& one) { return std::ranges::max(one.y); });
  HeatMap map{.colour = {"change of density", false, -1, 1},
              .x_edges = spaced(curve.x.front(), curve.x.back(), 101, false),
              .y_edges = spaced(-180, 180, std::clamp(8 * order, 48, 200) + 1, false)};
  const std::vector<double> amplitudes = at_centres(map.x_edges, curve.x, curve.y);
  for (const double angle : centres(map.y_edges)) {
    for (const double amplitude : amplitudes)
      map.values.push_back(amplitude * std::cos(order * angle * std::numbers::pi / 180));
  }
  return {
      .name = "mode-unrolled",
      .title = "The leading mode round the axis",
      .caption = fmt::format("The same mode{}, on a membrane that has been cut open and unrolled.",
                             curve.label.empty() ? "" : " in " + curve.label),
      .x = along.x,
      .y = {"angle round the axis (°)"},
      .map = std::move(map)};
}

/// A place on a bifurcation diagram.
struct Vertex {
  double x{}, y{};
  const BranchEvent* event = nullptr;  ///< or else it is a point
  bool is_stable{};
};

std::vector<Vertex> vertices_of(const BranchReport& report, const PointValue& up,
                                const PointValue& across) {
  std::vector<Vertex> vertices;
  const auto add = [&](const PointReport& point, const BranchEvent* event) {
    const Vertex vertex{across.of(point).value, up.of(point).value, event, point.stable == true};
    if (std::isfinite(vertex.x + vertex.y)) vertices.push_back(vertex);
  };
  std::size_t number = 0;
  report.points.for_each([&](const PointReport& point) {
    if (point.is_solved()) add(point, nullptr);
    ++number;
    for (const BranchEvent& event : report.events) {
      if (event.after_point != number) continue;
      PointReport there = point;
      there.state = {.observables = event.observables};
      there.varied[report.key()] = event.value;
      add(there, &event);
    }
  });
  return vertices;
}

/// A stretch is stable if the points at its ends are. Between two events there may be no point.
void add_stretches(Figure& figure, const std::vector<Vertex>& vertices) {
  for (std::size_t n = 1; n < vertices.size(); ++n) {
    const Vertex& from = vertices[n - 1];
    const Vertex& to = vertices[n];
    const bool is_stable = (from.is_stable || from.event != nullptr) &&
                           (to.is_stable || to.event != nullptr) &&
                           (from.event == nullptr || to.event == nullptr);
    const Stroke stroke = is_stable ? Stroke::solid : Stroke::dashed;
    if (figure.curves.empty() || figure.curves.back().stroke != stroke) {
      figure.curves.push_back({is_stable ? "stable" : "unstable", stroke, 0, {from.x}, {from.y}});
    }
    figure.curves.back().x.push_back(to.x);
    figure.curves.back().y.push_back(to.y);
  }
}

void add_events(Figure& figure, const std::vector<Vertex>& vertices) {
  std::array marks{Curve{"fold", Stroke::dots, Curve::black}, Curve{"crossing", Stroke::dots, 1},
                   Curve{"Hopf point", Stroke::dots, 2}};
  for (const auto& [x, y, event, is_stable] : vertices) {
    if (event == nullptr) continue;
    Curve& curve = marks.at(event->frequency ? 2 : event->order ? 1 : 0);
    curve.x.push_back(x);
    curve.y.push_back(y);
  }
  std::ranges::copy_if(marks, std::back_inserter(figure.curves),
                       [](const Curve& curve) { return !curve.x.empty(); });
}

/// Whether it may change when the poles swap.
bool tells_poles_apart(const Network& network, const std::string& name) {
  const std::optional<Observable> id = network.observable_named(name);
  const Measure measure = id ? network.info(*id).measure : Measure::other;
  return measure == Measure::near || measure == Measure::far || measure == Measure::formula;
}

std::optional<Figure> bifurcation_diagram(const BranchReport& report, const Plot& plot) {
  const PointValue up = point_value(plot.y, report);
  const PointValue across = point_value(plot.x, report);
  std::vector<Vertex> vertices = vertices_of(report, up, across);
  // A dashed line that is drawn twice would look solid.
  const auto swap = std::ranges::find_if(vertices, [](const Vertex& vertex) {
    return vertex.event != nullptr && vertex.event->poles_swap;
  });
  if (swap != vertices.end() && !tells_poles_apart(report.network(), plot.y) &&
      !tells_poles_apart(report.network(), plot.x))
    vertices.erase(swap + 1, vertices.end());
  if (vertices.size() < 2) return std::nullopt;
  const bool is_against_key = plot.x == report.key();
  Figure figure{
      .name = is_against_key ? plot.y : fmt::format("{}-against-{}", plot.y, plot.x),
      .title = title_for(report.network(), plot.y) + " along the branch",
      .caption =
          "The line is solid where the steady state is stable, and dashed where it is not. "
          "Other branches may exist. branch.csv has each value with its error.",
      .x = {across.label, is_against_key && report.settings.logarithmic && report.settings.to > 0},
      .y = {up.label}};
  add_stretches(figure, vertices);
  add_events(figure, vertices);
  return figure;
}

}  // namespace

std::vector<Figure> mode_figures(const Report& report) {
  const Stability& stability = report.state.stability.value();
  const Mode& mode = stability.leading();
  const Cell cell = report.resolved_cell();
  const Profiles shape = is_rod(cell) ? unfolded(stability.shape.value()) : stability.shape.value();
  const Compartment place = cell.has(Compartment::membrane) ? Compartment::membrane
                            : cell.has(Compartment::filament) && mode.order == 0
                                ? Compartment::filament
                                : Compartment::bulk;
  const bool is_on_membrane = place == Compartment::membrane;
  Figure figure{
      .name = "mode",
      .title = mode.grows() ? "The disturbance that grows fastest" : "The slowest disturbance",
      .caption = fmt::format(
          "It is {}, in which {}. This is how it changes the densities {}{}{}. Its size and "
          "its sign are arbitrary.{}",
          name_of_mode(mode.order, mode.odd, cell), effect_of_mode(mode.order, mode.odd, cell),
          place == Compartment::bulk ? "in the cytosol, as means over the radius"
                                     : fmt::format("on the {}", name_of(place)),
          mode.order > 0 ? ", at the angle where it peaks" : "",
          mode.frequency > 0 ? ", at one moment of its cycle" : "",
          is_on_membrane ? describe_corner(shape) : ""),
      .x = {is_on_membrane ? membrane_label(shape) : pole_label},
      .y = {"change of density, over the largest"}};
  figure.curves = mode_curves(report, shape, place, figure.caption);
  if (mode.order == 0 || !is_on_membrane) return {figure};
  return {figure, unrolled_mode(figure, mode.order)};
}

std::vector<Gallery> draw(const BranchReport& report) {
  std::vector<Plot> plots = report.plots;
  for (const std::string& name : headline_names(report.network()))
    plots.push_back({name, report.key()});
  std::vector<Figure> figures;
  for (const Plot& plot : plots) {
    if (std::optional<Figure> figure = bifurcation_diagram(report, plot))
      figures.push_back(*std::move(figure));
  }
  return {{"", figures}};
}

}  // namespace filapol
