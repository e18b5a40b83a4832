#include "app/program.h"
#include "studies/crew.h"
#include "validation/validation.h"

namespace filapol {
namespace {

void execute_any(const Request& request, Run& run) {
  const auto dispatch = [&]<class Options>(const Options& options) {
    if constexpr (requires { execute(run.load_case(), options, run); })
      execute(run.load_case(), options, run);
    else if constexpr (requires { execute(options, run); })
      execute(options, run);
    else  // `run_program` has seen to these
      static_assert(std::is_same_v<Options, Answer> || std::is_same_v<Options, ShowOptions>);
  };
  std::visit(dispatch, request.command);
}

}  // namespace
}  // namespace filapol

int main(int argc, char** argv) {
  return filapol::run_program({argv + 1, argv + argc},
                              {.execute = filapol::execute_any, .serve = filapol::serve_as_worker});
}
