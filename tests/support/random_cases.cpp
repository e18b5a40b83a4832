#include "support/random_cases.h"

#include <rapidcheck.h>

#include "io/store/json.h"
#include "solver/steady/fixed_mesh.h"
#include "solver/steady/steady.h"
#include "validation/reference_tables.h"

namespace filapol::test {

Parameters baseline() { return reference_case("baseline_DB60").parameters(); }

Parameters small_box() { return reference_case("small_box").parameters(); }

Parameters small_rod() { return reference_case("small_box", Shape::rod).parameters(); }

Parameters with_delta(Parameters p, double value) {
  p.u_MF = value * p.u_FM * p.u_BF * p.k_MB / (p.k_FB * p.u_BM);
  return p;
}

Result solve(const Cell& cell, double tolerance) {
  return SteadyState(cell, tolerance, Communicator::self()).observables();
}

Result solve_with_profiles(const Cell& cell, double tolerance) {
  return solve_steady(cell, tolerance, Communicator::self());
}

Result solve_steady_on(const Cell& cell, MeshSize size, const Communicator& processes) {
  return solve_on_mesh(
      size, SteadyState(cell, reference_tolerance(cell, size), Communicator::self()), processes);
}

double draw_uniform(double from, double to) {
  constexpr int steps = 1'000'000'000;
  // RapidCheck would otherwise start with small numbers only.
  return from +
         (to - from) * *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, steps)) / steps;
}

double draw_logarithmic(double from, double to) {
  return std::exp(draw_uniform(std::log(from), std::log(to)));
}

Parameters draw_case(double factor) {
  Parameters p = baseline();
  for (const ParameterInfo& info : paper_parameters) {
    p.*info.member *= draw_logarithmic(1 / factor, factor);
  }
  p.R += p.r;
  p.v_F *= *rc::gen::element(1, 1, 0, -1);
  p.shape = *rc::gen::element(Shape::dish, Shape::rod);
  RC_LOG() << name_of(p.shape) << " " << encode(named_parameters(p)).dump() << "\n";
  return p;
}

}  // namespace filapol::test
