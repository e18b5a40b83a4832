#include "io/report/fitted_curves.h"

#include <map>

#include <fmt/format.h>

#include "io/report/galleries.h"
#include "text/digits.h"
#include "text/strings.h"

namespace filapol {
namespace {

std::size_t points_of_first_file(const FittedData& data) {
  return data.files.empty() ? data.curve.value.size() : data.files[0].points;
}

Trace mean_of(const std::vector<Trace>& traces) {
  Trace mean =
      std::ranges::max(traces, {}, [](const Trace& one) { return one.x.back() - one.x.front(); });
  std::vector<std::vector<double>> misses(mean.x.size());
  for (const Trace& trace : traces) {
    for (std::size_t n = 0; n < trace.x.size(); ++n) {
      const auto distance = [&](double x) { return std::abs(x - trace.x[n]); };
      const auto nearest = std::ranges::min_element(mean.x, {}, distance) - mean.x.begin();
      misses[nearest].push_back(trace.value[n] - trace.model[n]);
    }
  }
  mean.error.assign(mean.x.size(), 0);
  for (std::size_t n = 0; n < misses.size(); ++n) {
    const auto count = double(misses[n].size());
    double sum = 0;
    double squares = 0;
    for (const double miss : misses[n]) {
      sum += miss;
      squares += miss * miss;
    }
    if (count > 0) mean.value[n] = mean.model[n] + sum / count;
    if (count > 1)
      mean.error[n] = std::sqrt(std::max(squares - sum * sum / count, 0.0) / (count - 1) / count);
  }
  return mean;
}

/// Edges halfway between neighbours, with several of those to a cell if there are too many to draw.
std::vector<double> edges_round(std::vector<double> places) {
  constexpr std::size_t most = 80;
  std::ranges::sort(places);
  places.erase(std::unique(places.begin(), places.end()), places.end());
  const std::size_t last = places.size() - 1;
  std::vector edges{places[0] - (places[1] - places[0]) / 2};
  const std::size_t stride = last / most + 1;
  for (std::size_t n = stride; n <= last; n += stride)
    edges.push_back((places[n - 1] + places[n]) / 2);
  edges.push_back(places[last] + (places[last] - places[last - 1]) / 2);
  return edges;
}

HeatMap map_of(const FittedData& data, const std::vector<double>& values, PlotAxis colour) {
  const auto first_file = [&](const std::vector<double>& all) {
    return std::vector(all.begin(), all.begin() + std::ptrdiff_t(points_of_first_file(data)));
  };
  HeatMap map{std::move(colour), edges_round(first_file(data.curve.position)),
              edges_round(first_file(data.curve.time))};
  const std::size_t columns = map.x_edges.size() - 1;
  map.values.resize(columns * (map.y_edges.size() - 1));
  std::vector<double> counts(map.values.size());
  const auto place = [](const std::vector<double>& edges, double x) {
    return std::size_t(std::ranges::upper_bound(edges, x) - edges.begin() - 1);
  };
  for (std::size_t n = 0; n < points_of_first_file(data); ++n) {
    const std::size_t cell = place(map.y_edges, data.curve.time[n]) * columns +
                             place(map.x_edges, data.curve.position[n]);
    map.values[cell] += values[n];
    ++counts[cell];
  }
  for (std::size_t n = 0; n < counts.size(); ++n) map.values[n] /= counts[n];
  return map;
}

/// Before the bleach if it can, just after it, and then ever later.
std::vector<Curve> some_frames(const FittedData& data) {
  const FittedData::Points& points = data.curve;
  std::map<double, Trace> frames;
  for (std::size_t n = 0; n < points_of_first_file(data); ++n) {
    Trace& frame = frames[points.time[n]];
    frame.x.push_back(points.position[n]);
    frame.value.push_back(points.value[n]);
    frame.model.push_back(points.model[n]);
  }
  const double end = frames.rbegin()->first;
  std::map<double, Trace> shown;
  for (const double time : {frames.begin()->first, 0.0, end / 6, end})
    shown.insert(*frames.lower_bound(time));
  std::vector<Curve> curves;
  for (int colour = 0; const auto& [time, frame] : shown) {
    const std::string label = time < 0 ? "before" : fmt::format("{} s", format_number(time, 3));
    append(curves, {{label, Stroke::points, colour, frame.x, frame.value},
                    {label, Stroke::solid, colour, frame.x, frame.model}});
    ++colour;
  }
  return curves;
}

}  // namespace

std::vector<Trace> traces_of(const FittedData& data) {
  const FittedData::Points& points = data.curve;
  if (data.files.empty())
    return {{points.position, points.value, points.model,
             data.noise_estimated ? std::vector<double>() : points.error}};
  std::vector<Trace> traces;
  for (std::size_t n = 0; const FittedFile& file : data.files) {
    const auto own = [&](const char* name, const FittedValue& of_first) {
      return file.adjustments.contains(name) ? file.adjustments.at(name).value : of_first.value;
    };
    const double offset = own("offset", data.offset);
    const double scale = data.ends_at_one ? 1 - offset : own("scale", data.scale);
    const auto onto_first = [&](double value) {
      return data.offset.value + (value - offset) * (scale > 0 ? data.scale.value / scale : 1);
    };
    Trace& trace = traces.emplace_back();
    for (const std::size_t end = n + file.points; n < end; ++n) {
      trace.x.push_back(points.position[n] - own("shift", data.shift) + data.shift.value);
      trace.value.push_back(onto_first(points.value[n]));
      trace.model.push_back(onto_first(points.model[n]));
    }
  }
  return traces;
}

Trace main_trace(const FittedData& data, double position) {
  const FittedData::Points& points = data.curve;
  if (points.time.empty())
    return data.files.empty() ? traces_of(data)[0] : mean_of(traces_of(data));
  Trace course;
  for (std::size_t n = 0; n < points_of_first_file(data); ++n) {
    if (points.position[n] != position) continue;
    course.x.push_back(points.time[n]);
    course.value.push_back(points.value[n]);
    course.model.push_back(points.model[n]);
  }
  return course;
}

double position_of_largest_change(const FittedData& data) {
  const FittedData::Points& points = data.curve;
  std::map<double, std::pair<double, double>> first_and_last;
  for (std::size_t n = 0; n < points_of_first_file(data) && !points.time.empty(); ++n) {
    if (points.time[n] < 0) continue;
    first_and_last.try_emplace(points.position[n], points.model[n], 0).first->second.second =
        points.model[n];
  }
  const auto change = [](const auto& entry) {
    return std::abs(entry.second.second - entry.second.first);
  };
  return first_and_last.empty() ? 0 : std::ranges::max_element(first_and_last, {}, change)->first;
}

std::string describe_experiment(const FittedData& data) {
  const std::string of = data.protein.empty() ? "" : " of " + data.protein;
  if (!data.bleach)
    return fmt::format("A scan{} {} the {}.", of, of.empty() ? "of" : "on", data.kind);
  return fmt::format("{} a bleach of {}{}, which reaches {} µm from the pole.",
                     data.curve.time.empty() ? "The recovery from" : "The membrane after",
                     data.half == true ? "half of the patch" : "the patch", of,
                     format_number(*data.bleach));
}

Figure empty_data_figure(const FittedData& data, std::string name) {
  return {.name = std::move(name),
          .title = excerpt(data.name, 60),
          .caption = describe_experiment(data),
          .x = {data.bleach ? time_label : "position (µm)"},
          .y = {data.kind == "recovery" ? "normalised intensity" : "intensity"}};
}

std::vector<Figure> kymograph_figures(const FittedData& data, std::size_t number) {
  const std::string name = excerpt(data.name, 60);
  const std::string which = data.files.empty()
                                ? ""
                                : fmt::format(" This is {}, the first of {} files.",
                                              excerpt(data.files[0].label, 40), data.files.size());
  const PlotAxis along{"position (µm)"};
  const auto figure = [&](const char* stem, std::string title, const std::string& caption,
                          HeatMap map) {
    return Figure{.name = fmt::format("{}-{}", stem, number),
                  .title = std::move(title),
                  .caption = caption + which,
                  .x = along,
                  .y = {"time since the bleach (s)"},
                  .map = std::move(map)};
  };
  HeatMap measured = map_of(data, data.curve.value, {"intensity"});
  HeatMap model = map_of(data, data.curve.model, {"intensity"});
  Bounds range{INFINITY, -INFINITY};
  for (const HeatMap* map : {&measured, &model}) {
    for (const double value : map->values)
      range = {std::fmin(range.low, value), std::fmax(range.high, value)};
  }
  measured.colour = model.colour = {"intensity", false, range.low, range.high};
  HeatMap residuals = map_of(data, data.curve.residual, {"(data − model) / noise"});
  residuals.diverging = true;
  return {figure("data", name, describe_experiment(data), measured),
          figure("model", "The model of " + name, "At the best fit, in the same colours.", model),
          figure("residuals", "Residuals of " + name, data.verdict, residuals),
          {.name = fmt::format("frames-{}", number),
           .title = "Some frames of " + name,
           .caption = "Points are the data, and lines the model at the best fit." + which,
           .x = along,
           .y = {"intensity"},
           .curves = some_frames(data)}};
}

}  // namespace filapol
