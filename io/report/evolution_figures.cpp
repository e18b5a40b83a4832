#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "io/report/galleries.h"
#include "io/report/present.h"
#include "io/store/state_layers.h"
#include "model/spacing.h"
#include "text/digits.h"

namespace filapol {
namespace {

/// Draws observables against time, at the frames that the text shows too.
class TimeCourse {
 public:
  explicit TimeCourse(const EvolveReport& report)
      : network_(report.network()),
        steady_(report.steady),
        steady_label_(ends_below_steady_state(report) ? "before the bleach" : "steady state"),
        frames_(shown_points(report.points)) {
    for (const auto& [number, frame] : frames_) times_.push_back(frame.time.value());
  }

  [[nodiscard]] Curve curve(std::string_view name, std::string label, int colour) const {
    Curve curve{std::move(label),
                stroke_of(colour, times_.size() > 60 ? Stroke::solid : Stroke::joined_points),
                colour, times_};
    for (const auto& [number, frame] : frames_) {
      const auto [value, error] = frame.state.observed(name);
      curve.y.push_back(value);
      curve.error.push_back(error);
    }
    return curve;
  }

  [[nodiscard]] PlotAxis axis() const {
    // Evenly spaced frames span decades too, if there are enough of them.
    const bool crowded_early = times_.size() > 2 && times_[times_.size() / 2] < times_.back() / 8;
    if (crowded_early && times_.front() > 0) return {time_label, true};
    return {time_label, false, 0};
  }

  [[nodiscard]] std::string describe_half_time(Estimate half, std::string_view subject) const {
    const auto [value, error] = format_bounded(half, 4);
    std::string text = fmt::format("{} is halfway after {} ± {} s.", subject, value, error);
    const auto first = std::ranges::upper_bound(times_, 0.0);
    if (first != times_.end() && half.value >= *first && half.value <= times_.back()) return text;
    return text + fmt::format(
                      " That is {} frame, so the figure misses it. Without --times and "
                      "--until, the frames are chosen to show it.",
                      half.value > times_.back() ? "after the last" : "before the first");
  }

  [[nodiscard]] Figure approach(const std::string& name, std::string title) const {
    Figure figure{name,
                  std::move(title),
                  "",
                  axis(),
                  {axis_label(network_, name)},
                  {curve(name, "evolution", 0)}};
    if (steady_.contains(name)) {
      const double steady = steady_.at(name).value;
      figure.curves.push_back({steady_label_,
                               Stroke::dashed,
                               1,
                               {figure.x.from.value_or(times_.front()), times_.back()},
                               {steady, steady}});
    }
    return figure;
  }

 private:
  const Network& network_;
  const Observations& steady_;
  const char* steady_label_;
  std::map<std::size_t, PointReport> frames_;
  std::vector<double> times_;
};

std::vector<Figure> snapshots(const Report& report, bool logarithmic_times) {
  const PointList& frames = report.points;
  const Network& network = report.network();
  const std::size_t count = frames.size();
  const std::string words = density_words(report.cell);
  const bool is_whole = report.cell.is_whole_rod();
  Figure filament{"filament", "The filament over time", words + ".", {z_label, !is_whole}};
  Figure membrane{"membrane",
                  "The membrane over time",
                  words + ".",
                  {s_label, network.has(Compartment::filament) && !is_whole},
                  {m_label, false, 0}};
  Figure bulk{
      "bulk", "The cytosol over time", words + bulk_means_words, {pole_label}, {b_label, false, 0}};
  std::vector<double> densities;
  std::size_t number = 0;
  std::size_t next = 1;
  const double ratio = std::pow(double(count), 0.25);  // five frames, ever further apart
  const auto add = [&](const PointReport& frame) {
    if (++number != next && number != count) return;
    const double time = frame.time.value();
    const Profiles& p = frame.profiles.value();
    const int colour = int(filament.curves.size());
    const double wanted =
        logarithmic_times ? 1 + double(count - 1) * (colour + 1) / 4 : std::pow(ratio, colour + 1);
    next = std::max(next + 1, std::size_t(std::lround(wanted)));
    const std::string label = fmt::format("t = {} s", format_number(time, 3));
    filament.curves.push_back(
        {label, Stroke::solid, colour, p.z, p.filament.density, p.filament.error});
    const auto [m, error] = whole_membrane(p);
    membrane.curves.push_back({label, Stroke::solid, colour, membrane_nodes(p), m, error});
    if (network.is_declared) {
      const auto [b, b_error] = cross_section_means(p, 0);
      bulk.curves.push_back({label, Stroke::solid, colour, p.z, b, b_error});
    }
    membrane.x.label = membrane_label(p);
    membrane.caption = filament.caption + describe_corner(p);
    if (time > 0 || count == 1)
      densities.insert(densities.end(), p.filament.density.begin(), p.filament.density.end());
    if (!is_whole) filament.x.from = p.z[2];
  };
  frames.for_each(add, true);
  filament.caption += describe_middle(report.resolved_cell());
  filament.y = density_axis(f_label, densities);
  std::vector<Figure> figures;
  for (auto [place, figure] : {std::pair{Compartment::membrane, membrane},
                               {Compartment::filament, without_noise(filament)},
                               {Compartment::bulk, bulk}}) {
    if (network.states_of(report.cell.observed(), place).size() > 1)
      figure.caption += " It is the sum of the states there.";
    if (network.has(place, report.cell.observed()) && !figure.curves.empty())
      figures.push_back(std::move(figure));
  }
  return figures;
}

/// The observed protein on the membrane, over x and time.
std::optional<Figure> kymograph(const EvolveReport& report, bool logarithmic_times) {
  constexpr std::size_t most_rows = 400;
  const std::size_t count = report.points.size();
  if (count < 4 || !report.network().has(Compartment::membrane, report.cell.observed()))
    return std::nullopt;
  const Profiles& last = report.profiles.value();
  const std::vector<double> nodes = membrane_nodes(last);
  HeatMap map{.colour = {"density (1/µm²)"},
              .x_edges = spaced(nodes.front(), nodes.back(), 101, false)};
  std::vector<double> times;
  std::size_t number = 0;
  const auto add = [&](const PointReport& frame) {
    if (!is_shown(++number, count, most_rows)) return;
    times.push_back(frame.time.value());
    append(map.values,
           at_centres(map.x_edges, nodes, whole_membrane(frame.profiles.value()).density));
  };
  report.points.for_each(add, true);
  map.y_edges = centres(times);
  map.y_edges.insert(map.y_edges.begin(), times.front());
  map.y_edges.push_back(times.back());
  std::string caption = density_words(report.cell) +
                        " on the membrane, with a row for each frame." + describe_corner(last);
  if (times.size() < count) caption += " Not every frame is shown.";
  if (report.settings.half) caption += " These are means round the axis.";
  if (report.state.derived.contains("period"))
    caption += " " + describe_oscillation(report.state, 4);
  return Figure{.name = "kymograph",
                .title = "A kymograph",
                .caption = caption,
                .x = {membrane_label(last)},
                .y = {time_label, logarithmic_times},
                .map = std::move(map)};
}

std::vector<Figure> paper_courses(const TimeCourse& course) {
  return {course.approach("polarization", "The strength of the spot"),
          course.approach("flux", "The hand-over to the membrane"),
          course.approach("power", "The power that the drives supply"),
          {"fractions",
           "Where the protein is",
           "The rest is in the cytosol.",
           course.axis(),
           {"fraction of the protein", false, 0},
           {course.curve("fraction_filament", "filament", 0),
            course.curve("fraction_membrane", "membrane", 1)}}};
}

std::vector<Figure> network_courses(const TimeCourse& course, const EvolveReport& report) {
  const std::string& protein = report.cell.protein;
  Figure amounts{"amounts",
                 "Where the protein is",
                 !report.settings.bleach ? "The amount of each state."
                 : protein.empty()
                     ? "The amount of each state, of the visible protein."
                     : "The amount of each state. Of " + protein + ", only what is visible counts.",
                 course.axis(),
                 {protein.empty() ? "fraction of the protein" : "molecules in the cell", false, 0}};
  for (const std::string& name :
       fullest_states(report.network().text.states.names(), report.state, amounts.caption)) {
    const std::size_t n = amounts.curves.size();
    amounts.curves.push_back(course.curve(name + ".amount", name, int(n)));
  }
  std::vector figures{amounts};
  for (const std::string& name : shown_over_time(report))
    if (name != "recovery") figures.push_back(course.approach(name, name + " over time"));
  return figures;
}

}  // namespace

std::vector<Gallery> draw(const EvolveReport& report) {
  const TimeCourse course(report);
  const Network& network = report.network();
  std::vector<Figure> figures;
  if (report.state.observables.contains("recovery")) {
    figures.push_back(course.approach("recovery", "Recovery after the bleach"));
    figures.back().y.from = 0;
  }
  const bool shows_signal = !figures.empty() || !network.is_declared;
  append(figures, network.is_declared ? network_courses(course, report) : paper_courses(course));
  if (const Estimate half = report.state.observed("half_time"); std::isfinite(half.value)) {
    figures.front().caption += course.describe_half_time(
        half, shows_signal ? "It" : " The change in " + describe_signal(report));
  }
  std::erase_if(figures, [](const Figure& figure) {  // as for a power that is infinite
    return std::ranges::none_of(figure.curves.front().y, [](double y) { return std::isfinite(y); });
  });
  if (std::optional<Figure> rows = kymograph(report, course.axis().logarithmic))
    figures.insert(report.state.derived.contains("period") ? figures.begin() : figures.end(),
                   *std::move(rows));
  append(figures, snapshots(report, course.axis().logarithmic));
  if (network.is_declared && !report.steady.empty())
    figures.push_back(network_diagram(report.cell, {.observables = report.steady}));
  return {{"", figures}};
}

}  // namespace filapol
