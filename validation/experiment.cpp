#include <array>

#include "exact/closed_form.h"
#include "io/input/case_file.h"
#include "solver/steady/steady.h"
#include "studies/target.h"
#include "validation/paper.h"

namespace filapol {
namespace {

Result observables_of(const Cell& cell) {
  if (has_closed_form(cell)) return {cell, closed_form_observables(*cell.paper)};
  return SteadyState(cell, default_tolerance(cell), Communicator::self()).observables();
}

}  // namespace

PaperExperiment::PaperExperiment(std::string_view shipped_name,
                                 std::initializer_list<Setting> changes)
    : specification_(shipped_case(shipped_name).specification.with(changes)) {}

PaperExperiment PaperExperiment::with(std::string_view key, double value) const {
  PaperExperiment changed = *this;
  changed.specification_.override_with(std::array{Setting{std::string(key), value}});
  return changed;
}

Result PaperExperiment::result() const {
  const Parameters p = parameters();
  return has_closed_form(p) ? closed_form(p)
                            : solve_steady(p, default_tolerance(p) / 100, Communicator::self());
}

Values PaperExperiment::values() const {
  return values_of(observables_of(specification_.resolve()).observables);
}

double PaperExperiment::adjust(std::string_view key, Observable id, double value) const {
  return find_target(specification_, {id, value, std::string(key)}, observables_of).adjusted.value;
}

}  // namespace filapol
