#include "support/random_networks.h"

#include <sstream>

#include <fmt/format.h>
#include <rapidcheck.h>

#include "io/store/json.h"
#include "support/random_cases.h"

namespace filapol::test {
namespace {

int draw_below(int count) { return int(draw_uniform(0, count)); }

std::string draw_number(double from, double to) {
  return fmt::format("{:.3g}", draw_logarithmic(from, to));
}

/// In the range that leaves each state a fair share of the protein.
std::string draw_rate(Compartment from, Compartment to) {
  if (from == to || to == Compartment::bulk) return draw_number(0.05, 2);
  return to == Compartment::filament ? draw_number(1, 50) : draw_number(0.02, 0.5);
}

NetworkText::Reaction draw_reaction(const DrawnNetwork& network, int from, int to) {
  const auto& [source, a] = network.text.states.data()[from];
  const auto& [target, b] = network.text.states.data()[to];
  NetworkText::Reaction reaction{source + " <-> " + target, draw_rate(a.in, b.in),
                                 draw_rate(b.in, a.in)};
  const bool is_at_tip = a.in != b.in && a.in != Compartment::bulk && b.in != Compartment::bulk;
  const bool is_on_membrane = a.in == Compartment::membrane || b.in == Compartment::membrane;
  if (const int form = draw_below(6); form < 3 && !is_at_tip) {
    const double end = is_on_membrane ? membrane_end(network.geometry) : network.geometry.L;
    reaction.zone[zone_names.at(form)] = draw_number(0.1 * end, 0.9 * end);
  }
  return reaction;
}

DrawnNetwork logged(const DrawnNetwork& network) {
  const auto& [text, geometry] = network;
  RC_LOG() << name_of(geometry.shape) << " r=" << geometry.r << " R=" << geometry.R
           << " L=" << geometry.L << " " << encode(text).dump() << "\n";
  return network;
}

}  // namespace

Cell cell_of(const NetworkText& text, const Geometry& geometry) {
  const auto network = std::make_shared<const Network>(text);
  std::vector<std::optional<double>> given{geometry.r, geometry.R, geometry.L};
  given.resize(network->parameters().size());
  return {network, given, geometry.shape, geometry.mirror};
}

DrawnNetwork draw_network(bool driven) {
  DrawnNetwork network{{}, {0, draw_uniform(1, 3), draw_uniform(1, 4), Shape(draw_below(2))}};
  auto& [text, geometry] = network;
  const int states = 2 + draw_below(4);
  for (int n = 0; n < states; ++n) {
    NetworkText::State& state =
        text.states[fmt::format("state{}", n)] = {Compartment(draw_below(3))};
    state.D = state.in == Compartment::bulk ? draw_number(0.5, 20) : draw_number(0.02, 0.5);
    if (state.in == Compartment::bulk && draw_below(6) == 0) state.D = "inf";
    if (state.in != Compartment::filament) continue;
    geometry.r = 0.0125;
    if (driven) state.v = fmt::format("{:.3g}", draw_uniform(-0.3, 0.5));
  }
  for (int n = 1; n < states; ++n)
    text.reactions[fmt::format("tree{}", n)] = draw_reaction(network, draw_below(n), n);
  for (int n = draw_below(2); n < 2; ++n) {
    const int from = draw_below(states);
    NetworkText::Reaction& chord = text.reactions[fmt::format("chord{}", n)] =
        draw_reaction(network, from, (from + 1 + draw_below(states - 1)) % states);
    chord.backward = balanced_rate;
    if (driven) chord.drive = draw_number(0.5, 10);
  }
  return logged(network);
}

DrawnNetwork draw_nonlinear_network(bool driven) {
  DrawnNetwork network = draw_network(driven);
  NetworkText& text = network.text;
  text.proteins = {{"A", {draw_number(30, 3000)}}, {"B", {draw_number(30, 3000)}}};
  const Compartment place = text.states.at("state0").in;
  const std::string D = text.states.at("state0").D;
  const double typical = 300 / size_of(place, network.geometry);
  if (driven && place == Compartment::filament && draw_below(2) == 0)
    text.states["state0"].capacity = fmt::to_string(12 * typical);
  text.states["partner"] = {.in = place, .D = D, .of = {"B"}};
  text.states["dimer"] = {.in = place, .D = D, .of = {"B", "B"}};
  text.states["pair"] = {.in = place, .D = "0.3", .of = {"A", "B"}};
  const auto second_order = [&] { return draw_number(0.1 / typical, 3 / typical); };
  text.reactions["pairing"] = {"state0 + partner <-> pair", second_order(), draw_number(0.1, 2)};
  text.reactions["doubling"] = {"2 partner <-> dimer", second_order(), draw_number(0.1, 2)};
  text.reactions["trading"] = {
      "state0 + dimer <-> pair + partner",
      fmt::format("{} * pair^2 / ({} + pair^2)", second_order(),
                  draw_number(0.01 * typical * typical, typical * typical)),
      std::string(balanced_rate),
      {},
      driven ? draw_number(0.5, 5) : ""};
  return logged(network);
}

void check_fewer(int divisor, const std::function<void()>& property) {
  rc::detail::TestParams settings = rc::detail::configuration().testParams;
  settings.maxSuccess /= divisor;
  const rc::detail::TestResult result =
      rc::detail::checkTestable([&] { property(); }, rc::detail::TestMetadata{}, settings);
  if (result.is<rc::detail::SuccessResult>()) return;
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  FAIL() << message.str();
}

}  // namespace filapol::test
