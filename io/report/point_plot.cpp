#include "io/report/point_plot.h"

#include <map>
#include <numeric>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/input/quantity.h"
#include "io/report/galleries.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

constexpr std::size_t most_tags = 20;
constexpr std::size_t most_dots = 3000;

bool has_key(const Network& network, std::string_view name) {
  return std::ranges::count(network.keys, name, &Key::name) > 0;
}

/// The places of some points, which fall into curves along one of their keys.
struct Places {
  std::vector<std::string> keys;
  std::vector<std::vector<double>> values;
  std::vector<std::string> names;  ///< from their labels

  explicit Places(const PointList& points) {
    points.for_each([&](const PointReport& point) {
      values.emplace_back();
      for (const auto& [key, value] : point.place()) {
        if (values.size() == 1) keys.push_back(key);
        values.back().push_back(value);
      }
      names.push_back(name_from_labels(point));
    });
    constexpr std::size_t most_things = 60;  // beyond which labels are counters
    if (std::set(names.begin(), names.end()).size() > most_things) std::ranges::fill(names, "");
  }

  /// The numbers of the points of each curve, in order along it.
  [[nodiscard]] std::vector<std::vector<std::size_t>> curves_along(std::size_t key) const {
    std::map<std::pair<std::string, std::vector<double>>, std::size_t> known;
    std::vector<std::vector<std::size_t>> curves;
    for (std::size_t n = 0; n < values.size(); ++n) {
      std::vector<double> rest = values[n];
      if (key < rest.size()) rest[key] = 0;
      const std::size_t curve =
          known.emplace(std::pair{names[n], rest}, known.size()).first->second;
      curves.resize(known.size());
      curves[curve].push_back(n);
    }
    for (auto& curve : curves) {
      if (key < keys.size())
        std::ranges::stable_sort(curve, {}, [&](std::size_t n) { return values[n][key]; });
    }
    return curves;
  }

  /// The one that makes the fewest curves. Of several, that is the last, which changes fastest.
  [[nodiscard]] std::size_t running() const {
    std::size_t best = 0;
    for (std::size_t key = 1; key < keys.size(); ++key)
      best = curves_along(key).size() <= curves_along(best).size() ? key : best;
    return best;
  }

  [[nodiscard]] bool varies(std::size_t key) const {
    return std::ranges::any_of(values, [&](const auto& row) { return row[key] != values[0][key]; });
  }

  /// Empty for a limit or a time, which an axis shows.
  [[nodiscard]] std::string describe(const Network& network, std::size_t point,
                                     std::size_t key) const {
    if (key >= keys.size() || !has_key(network, keys[key])) return {};
    return equation(keys[key], values[point][key], 3, network.key(keys[key]).kind.unit);
  }

  /// What a point's curve has of its own.
  [[nodiscard]] std::vector<std::string> describe_all_but(const Network& network, std::size_t point,
                                                          std::size_t along) const {
    if (!names[point].empty()) return {names[point]};
    std::vector<std::string> parts;
    for (std::size_t key = 0; key < keys.size(); ++key)
      if (key != along && varies(key)) parts.push_back(describe(network, point, key));
    return parts;
  }
};

/// So many of the items, evenly picked, with the first and the last.
template <class Item>
std::vector<Item> at_most(std::size_t most, const std::vector<Item>& items) {
  if (items.size() <= most) return items;
  std::vector<Item> picked;
  for (std::size_t n = 0; n < most; ++n)
    picked.push_back(items[n * (items.size() - 1) / (most - 1)]);
  return picked;
}

/// Adds one set of points to a figure.
class Plotter {
 public:
  Plotter(const std::string& y, const std::string& x, const PointSet& set)
      : set_(set),
        places_(set.points),
        along_(std::ranges::find(places_.keys, x) - places_.keys.begin()) {
    parametric_ = along_ == places_.keys.size() || !places_.varies(along_);
    if (parametric_) along_ = places_.running();
    const PointValue across = point_value(x, set.report);
    const PointValue up = point_value(y, set.report);
    set.points.for_each([&](const PointReport& point) {
      x_.push_back(across.of(point).value);
      y_.push_back(up.of(point));
      if (!point.is_solved() || !std::isfinite(x_.back())) y_.back().value = NAN;
    });
  }

  /// Without a colour, each curve has its own.
  void add_to(Figure& figure, std::optional<int> colour) const {
    const std::size_t lacking =
        std::ranges::count_if(y_, [](Estimate y) { return !std::isfinite(y.value); });
    if (lacking == y_.size()) return;
    const auto curves = places_.curves_along(along_);
    const std::string whose = set_.name.empty() ? "" : " of " + set_.name;
    if (2 * curves.size() > y_.size()) {
      add_dots(figure, colour.value_or(0));
    } else {
      const auto shown = at_most(colour ? 3 : palette.size(), curves);
      for (std::size_t n = 0; n < shown.size(); ++n) add_curve(figure, shown[n], n, colour);
      if (parametric_ && figure.tags.empty()) tag_ends(figure, shown);
      if (shown.size() < curves.size())
        figure.caption +=
            fmt::format("These are {} of the {} curves{}. ", shown.size(), curves.size(), whose);
      if (parametric_ && !places_.describe(set_.report.network(), 0, along_).empty())
        figure.caption +=
            fmt::format("Along each curve{}, {} changes. ", whose, places_.keys[along_]);
    }
    if (lacking > 0)
      figure.caption += fmt::format(
          "{} of the {} points{} have failed or lie at no finite place, and are left out. ",
          lacking, y_.size(), whose);
  }

 private:
  [[nodiscard]] Curve curve_through(const std::vector<std::size_t>& points, Curve curve) const {
    for (const std::size_t n : at_most(most_dots, points)) {
      curve.x.push_back(x_[n]);
      curve.y.push_back(y_[n].value);
      curve.error.push_back(y_[n].error);
    }
    return curve;
  }

  void add_dots(Figure& figure, int colour) const {
    std::vector<std::size_t> all(y_.size());
    std::iota(all.begin(), all.end(), 0);
    figure.curves.push_back(curve_through(all, {set_.name, Stroke::dots, colour}));
    if (all.size() > most_dots) figure.caption += "Not every point is shown. ";
    for (std::size_t n = 0; n < all.size() && all.size() <= most_tags; ++n) {
      if (!places_.names[n].empty() && std::isfinite(y_[n].value))
        figure.tags.push_back({places_.names[n], x_[n], y_[n].value});
    }
  }

  void add_curve(Figure& figure, const std::vector<std::size_t>& points, std::size_t number,
                 std::optional<int> colour) const {
    std::vector<std::string> label =
        places_.describe_all_but(set_.report.network(), points[0], along_);
    if (!set_.name.empty()) label.insert(label.begin(), set_.name);
    Stroke stroke =
        colour ? stroke_of(palette.size() * number + std::size_t(*colour)) : Stroke::solid;
    if (stroke == Stroke::solid && points.size() <= 60) stroke = Stroke::joined_points;
    figure.curves.push_back(curve_through(
        points, {fmt::format("{}", fmt::join(label, ", ")), stroke, colour.value_or(int(number))}));
    if (std::ranges::none_of(points, [&](std::size_t n) { return std::isfinite(y_[n].value); }))
      figure.curves.pop_back();
  }

  /// Of the widest curve, where the two tags have most room.
  void tag_ends(Figure& figure, std::vector<std::vector<std::size_t>> curves) const {
    for (auto& points : curves)
      std::erase_if(points, [&](std::size_t n) { return !std::isfinite(y_[n].value); });
    const std::vector<std::size_t> widest = std::ranges::max(curves, {}, [&](const auto& points) {
      return points.empty() ? -1 : std::abs(x_[points.back()] - x_[points.front()]);
    });
    if (widest.empty()) return;
    for (const std::size_t end : {widest.front(), widest.back()})
      figure.tags.push_back(
          {places_.describe(set_.report.network(), end, along_), x_[end], y_[end].value});
  }

  const PointSet& set_;
  Places places_;
  std::size_t along_;
  bool parametric_;  ///< x is not the key along which the curves run
  std::vector<double> x_;
  std::vector<Estimate> y_;
};

Estimate key_in(const PointReport& point, const std::string& name, const CellReport& cell) {
  if (const auto& target = point.state.target; target && target->adjusted.name == name)
    return {target->adjusted.value, target->adjusted.error};
  if (point.varied.contains(name)) return {point.varied.at(name), 0};
  if (point.time || !point.is_solved()) return {NAN, 0};
  return {value_of_key(cell.with(point.parameters), name), 0};
}

}  // namespace

PointValue point_value(const std::string& name, const Report& report) {
  if (name == "time")
    return {name, time_label, [](const PointReport& point) {
              return Estimate{point.time.value_or(NAN), 0};
            }};
  const Network& network = report.network();
  const bool is_key = has_key(network, name);
  return {name, is_key || network.observable_named(name) ? axis_label(network, name) : "",
          [name, is_key, &cell = report.cell](const PointReport& point) {
            return is_key ? key_in(point, name, cell) : point.state.observed(name);
          }};
}

std::string name_from_labels(std::span<const std::string> labels) {
  std::string name;
  for (const std::string& label : labels) {
    // Numbers beside a name are measurements or counters.
    if (label.empty() || (!name.empty() && QuantityReader::is_quantity(label))) continue;
    name += (name.empty() ? "" : ", ") + label;
  }
  return printable(name);
}

std::string name_from_labels(const PointReport& point) {
  std::vector<std::string> labels;
  labels.reserve(point.labels.size());
  for (const auto& [heading, label] : point.labels) labels.push_back(label);
  return name_from_labels(labels);
}

std::string running_key(const PointList& points) {
  const Places places(points);
  return places.keys.empty() ? "" : places.keys[places.running()];
}

std::optional<Figure> plot_points(const std::string& y, const std::string& x,
                                  std::span<const PointSet> sets) {
  const auto knowing = std::ranges::find_if(sets, [&](const PointSet& set) {
    return !point_value(x, set.report).label.empty() && !point_value(y, set.report).label.empty();
  });
  if (knowing == sets.end()) return std::nullopt;
  const Network& network = knowing->report.network();
  Figure figure{.name = fmt::format("{}-against-{}", y, x),
                .title = fmt::format("{} against {}", title_for(network, y), spoken(network, x)),
                .x = {point_value(x, knowing->report).label},
                .y = {point_value(y, knowing->report).label}};
  for (std::size_t n = 0; n < sets.size(); ++n)
    Plotter(y, x, sets[n]).add_to(figure, sets.size() > 1 ? std::optional(int(n)) : std::nullopt);
  if (figure.curves.empty()) return std::nullopt;
  fit_scales(figure);
  return figure;
}

}  // namespace filapol
