#include "fitting/profile.h"

namespace filapol {
namespace {

constexpr double end_root = 1.959963984540054;
constexpr double longest_step = 2.3;  // a factor 10
constexpr double longest_walk = 14;   // a factor of a million, for a quantity without bounds
constexpr int most_trials = 40;

Point moved(Point x, const Point& direction, double distance) {
  for (std::size_t n = 0; n < x.size(); ++n) x[n] += distance * direction[n];
  return x;
}

/// On the line through two points: the first at 0, and the second at 1.
Point on_line(Point from, const Point& to, double fraction) {
  for (std::size_t n = 0; n < from.size(); ++n) from[n] = std::lerp(from[n], to[n], fraction);
  return from;
}

}  // namespace

ProfileWalk::ProfileWalk(const Objective& objective, const Quantity& quantity, int direction,
                         const TrialResult& best, const Covariance& covariance)
    : quantity_(quantity),
      direction_(direction),
      origin_(quantity.at(best.x, best.predictions)),
      room_(longest_walk),
      first_order_(covariance.along(quantity, best)),
      steps_{{0, 0, best}} {
  if (const std::optional<std::size_t> n = quantity.unknown()) {
    const Unknown& unknown = objective.unknowns()[*n];
    if (!unknown.is_linear())
      room_ = direction > 0 ? unknown.high() - origin_ : origin_ - unknown.low();
    frozen_ = freeze_all_but(*n, objective, covariance, best.x);
  }
  // It is constant, unless another walk finds otherwise.
  if (first_order_.step < 1e-9) end_at(0, Limit::data);
  // Without a derivative, the first step has no tangent to follow.
  if (std::isnan(first_order_.step)) first_order_ = {NAN, 1, 1, Point(best.x.size())};
  detect_end();
}

double ProfileWalk::distance_of(const TrialResult& result) const {
  return direction_ * (quantity_.at(result.x, result.predictions) - origin_);
}

std::size_t ProfileWalk::inside() const {
  std::size_t n = steps_.size() - 1;
  while (steps_[n].root >= end_root) --n;
  return n;
}

double ProfileWalk::root_expected_at(double distance) const {
  const Step& last = steps_[inside()];
  return distance * (inside() == 0 ? 1 / first_order_.step : last.root / last.distance) + 0.1;
}

Trial ProfileWalk::trial_at(double distance, std::vector<Point> guesses) const {
  const Step& last = steps_[inside()];
  const double inflation = first_order_.inflation;
  guesses.push_back(last.result.x);
  Trial trial{
      .guesses = std::move(guesses),
      .good_enough = steps_[0].result.deviance + 3 * interval_rise * inflation,
      // The first step aims far short of the end.
      .tolerance = (steps_.size() == 1 ? 0.05 : 0.01) * inflation,
      .quantity = quantity_,
      .target = origin_ + direction_ * distance,
      .slack = std::min(distance - last.distance, longest_step) / 10 / std::sqrt(inflation)};
  if (frozen_ && frozen_->holds_at(trial.guesses.front(), trial.tolerance)) trial.frozen = frozen_;
  return trial;
}

Trial ProfileWalk::predicted_trial(double distance) const {
  const Step& last = steps_[inside()];
  if (inside() == 0)
    return trial_at(distance, {moved(last.result.x, first_order_.tangent, direction_ * distance)});
  const Step& before = steps_[inside() - 1];
  const double fraction = (distance - before.distance) / (last.distance - before.distance);
  return trial_at(distance, {on_line(before.result.x, last.result.x, fraction)});
}

Trial ProfileWalk::extend() const {
  if (steps_.size() == 1) {
    // A tangent that takes other unknowns far says little about the profile.
    const double farthest =
        std::abs(std::ranges::max(first_order_.tangent, {}, [](double x) { return std::abs(x); }));
    const double step = std::clamp(1 / farthest, first_order_.step / 4, first_order_.step);
    return predicted_trial(std::min({step, 1.0, room_}));
  }
  const Step& last = steps_.back();
  const Step& before = steps_[steps_.size() - 2];
  const double slope =
      std::max((last.root - before.root) / (last.distance - before.distance), 1e-9);
  const double step =
      std::min({(end_root + 0.04 - last.root) / slope, 4 * last.distance, longest_step});
  return predicted_trial(std::min(last.distance + step, room_));
}

// Regula falsi, kept well inside the bracket unless its outer point is near the interval's end.
Trial ProfileWalk::narrow_bracket() const {
  const Step& in = steps_[inside()];
  const Step& out = steps_[inside() + 1];
  if (std::isinf(out.root)) return trial_at((in.distance + out.distance) / 2, {});
  const double margin = out.root < 2 * end_root ? 0.05 : 0.3;
  const double fraction =
      std::clamp((end_root - in.root) / (out.root - in.root), margin, 1 - margin);
  return trial_at(std::lerp(in.distance, out.distance, fraction),
                  {on_line(in.result.x, out.result.x, fraction)});
}

// Repeats the outer step from a nearer start, since its optimiser may have missed the minimum.
Trial ProfileWalk::retry_outer_step() {
  const auto out = steps_.begin() + std::ptrdiff_t(inside() + 1);
  const double distance = out->distance;
  steps_.erase(out);
  return predicted_trial(distance);
}

std::optional<Trial> ProfileWalk::next(std::span<const ProfilePoint> allowed) {
  // No unknown reaches it, though the meshes of other trials may make it seem to move.
  if (first_order_.step == 0) return std::nullopt;
  std::optional<Trial> own;
  if (!end_ && inside() + 1 == steps_.size())
    own = extend();
  else if (!end_)
    own = steps_inside_ < 2 ? narrow_bracket() : retry_outer_step();
  const double reach = direction_ * ((own ? own->target : end_->position) - origin_);
  const TrialResult* outermost = nullptr;
  double furthest = 1.03 * std::max(reach, furthest_restart_) + 1e-6;
  for (const ProfilePoint& point : allowed) {
    if (point.rise >= interval_rise * first_order_.inflation) continue;
    const double distance = std::min(distance_of(point.result), room_);
    // A poor point of another valley must wait, or the walk would end where that valley does.
    if (own && point.rise > first_order_.inflation * std::pow(root_expected_at(distance), 2))
      continue;
    if (distance > furthest) std::tie(outermost, furthest) = std::pair{&point.result, distance};
  }
  if (outermost == nullptr || trials_ >= most_trials) return own;
  end_.reset();
  furthest_restart_ = furthest;
  return trial_at(furthest, {outermost->x});
}

void ProfileWalk::take(const Trial& trial, const TrialResult& result) {
  ++trials_;
  const double from = steps_[inside()].distance;
  const double aim = direction_ * (trial.target - origin_);
  const double rise = (result.deviance - steps_[0].result.deviance) / first_order_.inflation;
  const Step step = std::isnan(rise)
                        ? Step{aim, INFINITY}
                        : Step{distance_of(result), std::sqrt(std::max(rise, 0.0)), result};
  if (step.distance > from)
    steps_.insert(std::ranges::upper_bound(steps_, step.distance, {}, &Step::distance), step);
  // End the walk if the quantity hardly follows its target, although the data would allow that.
  if (!(step.distance > from) ||
      (step.root < end_root && step.distance < std::lerp(from, aim, 0.1)))
    return end_at(steps_[inside()].distance,
                  result.failed.count == 0 ? Limit::bound : Limit::failure);
  steps_inside_ = step.root < end_root && inside() + 1 < steps_.size() ? steps_inside_ + 1 : 0;
  detect_end();
  if (!end_ && trials_ >= most_trials) end_at(steps_[inside()].distance, Limit::failure);
}

void ProfileWalk::detect_end() {
  const std::size_t n = inside();
  const Step& in = steps_[n];
  if (in.distance >= room_ - 1e-9) return end_at(room_, Limit::bound);
  if (n + 1 == steps_.size()) return;
  const Step& out = steps_[n + 1];
  const double gap = out.distance - in.distance;
  const bool is_narrow = gap < 0.01 * std::min(out.distance, 1.0);
  if (std::isinf(out.root)) {
    if (is_narrow) end_at(in.distance, Limit::failure);
    return;
  }
  const double fraction = (end_root - in.root) / (out.root - in.root);
  const double distance = in.distance + fraction * gap;
  const bool is_close = n > 0 && (end_root - in.root) * (out.root - end_root) < 0.1 &&
                        std::min(fraction, 1 - fraction) * gap < 0.05 * distance;
  if (!is_close && !is_narrow) return;
  // If another unknown presses hard on its bound, it is that bound which sets the end.
  const double slope = 2 * end_root * (out.root - in.root) / gap;
  for (std::size_t other = 0; other < out.result.bound_multipliers.size(); ++other) {
    const double added =
        out.result.bound_multipliers[other] - steps_[0].result.bound_multipliers[other];
    if (added > first_order_.inflation * std::max(2.0, 0.1 * slope))
      return end_at(distance, Limit::other_bound, other);
  }
  // A jump in the profile is no sound end, since good fits that were missed may lie beyond it.
  const bool is_sound = out.result.converged && (is_close || out.root - in.root < 1);
  end_at(distance, is_sound ? Limit::data : Limit::failure);
}

void ProfileWalk::end_at(double distance, Limit limit, std::size_t other) {
  end_ = {origin_ + direction_ * distance, limit, other};
}

std::vector<std::pair<double, double>> ProfileWalk::points() const {
  std::vector<std::pair<double, double>> found;
  for (const Step& step : steps_) {
    if (std::isfinite(step.root))
      found.emplace_back(origin_ + direction_ * step.distance, step.root * step.root);
  }
  return found;
}

}  // namespace filapol
