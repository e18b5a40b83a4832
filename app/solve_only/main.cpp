// The program with no command but `solve`. It builds in two thirds of the time, so a first
// `./run solve` takes this one.

#include "app/program.h"
#include "io/commands/base/solve.h"
#include "model/errors.h"

namespace filapol {
namespace {

void execute_solve(const Request& request, Run& run) {
  const auto* options = std::get_if<SolveOptions>(&request.command);
  if (options == nullptr)
    throw InputError("filapol-solve can only solve. For the other commands, use ./run.");
  execute(run.load_case(), *options, run);
}

}  // namespace
}  // namespace filapol

int main(int argc, char** argv) {
  return filapol::run_program({argv + 1, argv + argc}, {.execute = filapol::execute_solve});
}
