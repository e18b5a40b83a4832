#include "app/program.h"

#include <new>
#include <optional>

#include "io/arguments/command_line.h"
#include "io/store/hdf5.h"
#include "io/store/result_file.h"
#include "model/errors.h"

namespace filapol {
namespace {

/// Starts MPI and PETSc only if the request needs them, and turns exceptions into an exit status.
class Program {
 public:
  int run(const std::vector<std::string>& arguments, const Commands& commands) {
    try {
      if (commands.serve && !arguments.empty() && arguments.front() == worker_flag) {
        commands.serve({arguments.begin() + 1, arguments.end()});
        return done;
      }
      handle_interrupts();
      hdf5::start();
      const Request request = parse(arguments);
      if (const auto* answer = std::get_if<Answer>(&request.command)) {
        console().print(answer->text);
        return done;
      }
      if (const auto* options = std::get_if<ShowOptions>(&request.command))
        return show(*options, request.common);
      return compute(request, commands);
    } catch (const InputError& error) {
      return give_up(error.what(), bad_input);
    } catch (const Interrupted& error) {
      return give_up(error.what(), interrupted_status);
    } catch (const std::bad_alloc&) {
      return give_up("out of memory. Ask for less, or use more machines.", failed);
    } catch (const std::exception& error) {
      return give_up(error.what(), failed);
    }
  }

 private:
  /// Of the ranks of a launch, only the first does.
  [[nodiscard]] bool speaks() const {
    return session_ ? Communicator::world().is_root() : !launch_.is_managed || launch_.task == 0;
  }
  [[nodiscard]] Console console() const { return {output_, speaks(), false}; }

  Request parse(const std::vector<std::string>& arguments) {
    try {
      return parse_command_line(arguments);
    } catch (const InputError&) {
      // Or the first rank to end could take down the one that tells of it.
      if (launch_.is_managed) session_.emplace();
      throw;
    }
  }

  int show(const ShowOptions& options, const CommonOptions& common) {
    if (!speaks()) return done;
    const StoredResult stored(options.result);
    try {
      print_summary(console(), common.json, stored.summary(), stored.listing());
    } catch (const Json::exception& error) {
      throw InputError(damaged_summary(options.result, error));
    }
    return done;
  }

  int compute(const Request& request, const Commands& commands) {
    const CommonOptions& common = request.common;
    if (common.json || !common.catalyst) StandardOutput::keep_for_results();  // a script may print
    session_.emplace();
    require_joined(launch_, Communicator::world().part().count);
    session_->start_petsc(common.petsc);
    QuantityReader quantities;
    Run run(common, *session_, output_, quantities);
    commands.execute(request, run);
    return run.end();
  }

  int give_up(std::string_view message, int status) {
    if (!session_ || session_->all_have_failed()) {
      console().error(message);
      return status;
    }
    Console(output_, true, false).error(message);
    session_->abort(status);
    return status;
  }

  StandardOutput output_;
  Launch launch_ = find_launch();
  std::optional<Session> session_;
};

}  // namespace

int run_program(const std::vector<std::string>& arguments, const Commands& commands) {
  return Program().run(arguments, commands);
}

}  // namespace filapol
