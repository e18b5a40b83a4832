#include "model/equation.h"

#include <algorithm>

#include "model/errors.h"
#include "model/formula.h"

namespace filapol {
namespace {

[[noreturn]] void refuse_equation() {
  throw InputError(
      R"(is not an equation. Write states on both sides of one arrow, as in "free -> bound" or )"
      R"("free <-> bound".)");
}

std::string_view without_spaces(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  return text.substr(0, text.find_last_not_of(' ') + 1);
}

/// A side that is empty or "0" has no states.
std::vector<std::string> states_on(std::string_view side) {
  std::vector<std::string> states;
  if (without_spaces(side).empty() || without_spaces(side) == "0") return states;
  for (std::size_t start = 0, end = 0; start <= side.size(); start = end + 1) {
    end = std::min(side.find('+', start), side.size());
    std::string_view term = without_spaces(side.substr(start, end - start));
    const bool has_coefficient = !term.empty() && term[0] >= '1' && term[0] <= '9';
    const int count = has_coefficient ? term[0] - '0' : 1;
    if (has_coefficient) term = without_spaces(term.substr(1));
    if (!is_identifier(term)) refuse_equation();
    states.insert(states.end(), count, std::string(term));
  }
  return states;
}

}  // namespace

Equation::Equation(std::string_view text) {
  const std::size_t arrow = text.find("->");
  if (arrow == std::string_view::npos) refuse_equation();
  is_reversible = text.substr(0, arrow).ends_with('<');
  reactants = states_on(text.substr(0, arrow - (is_reversible ? 1 : 0)));
  products = states_on(text.substr(arrow + 2));
}

}  // namespace filapol
