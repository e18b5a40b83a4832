#include "app/program.h"

#include <new>
#include <optional>

#include "app/program_front_end.h"
#include "frontend/compared_results.h"
#include "frontend/fitted_case.h"
#include "io/input/ranges.h"
#include "io/input/settings.h"
#include "io/report/save.h"
#include "io/store/hdf5.h"
#include "io/store/stored_result.h"
#include "model/errors.h"
#include "solver/runtime/launch.h"
#include "studies/worker_pool.h"

namespace filapol {
namespace {

/// Starts MPI and PETSc only if the request needs them, and turns exceptions into an exit status.
class Program {
 public:
  int run(const std::vector<std::string>& arguments) {
    try {
      if (!arguments.empty() && arguments.front() == worker_flag) {
        serve_as_worker({arguments.begin() + 1, arguments.end()});
        return done;
      }
      handle_interrupts();
      const CommandLine line = parse(arguments);
      if (!line.no_files) hdf5::start();
      if (!line.command.empty() && line.command != "show") return compute(line);
      if (!line.command.empty()) return speaks() ? show(line) : done;
      console().print(line.answer);
      return done;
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
  /// Of the ranks of a launch, only the first prints.
  [[nodiscard]] bool speaks() const {
    return session_ ? Communicator::world().is_root() : !launch_.is_managed || launch_.task == 0;
  }
  [[nodiscard]] Console console() const { return {output_, speaks(), false}; }

  CommandLine parse(const std::vector<std::string>& arguments) {
    try {
      return parse_command_line(arguments);
    } catch (const InputError&) {
      // Without MPI, the launcher could kill the rank that prints the error when another one ends.
      if (launch_.is_managed) session_.emplace();
      throw;
    }
  }

  [[nodiscard]] int show(const CommandLine& line) const {
    std::vector<PictureFormat> formats;
    for (const Argument& option : line.options)
      append(formats, read_picture_formats(option.value, "--figures"));
    print_report(console(), line.json, open_result(line.subject, false), line.subject);
    if (formats.empty()) return done;
    if (!std::filesystem::is_directory(line.subject))
      throw InputError("--figures writes into the result's folder. Name that in place of a file.");
    ResultFolder folder(line.subject, IfOccupied::take_over);
    const Warnings warnings = add_pictures(folder, formats);
    for (const Warning& warning : warnings) console().warn(warning.message);
    return std::ranges::count(warnings, "figure_missing", &Warning::code) > 0 ? failed : done;
  }

  int compute(const CommandLine& line) {
    if (line.json || !line.catalyst) StandardOutput::keep_for_results();  // a script may print
    session_.emplace();
    require_joined(launch_, Communicator::world().part().count);
    session_->start_petsc(line.petsc);

    QuantityReader quantities;
    Input input{quantities, files_read_by_root(Communicator::world())};
    Command command(line.command);
    if (command.takes_case()) {
      std::vector<Argument> changes;
      for (const std::string& text : line.assignments)
        changes.push_back(split_assignment(text, "--set", "D_B=10"));
      const bool has_spread = std::ranges::count(line.options, "spread", &Argument::name) > 0;
      if (command.name == UncertaintyReport::command &&
          names_a_fit(line.subject, has_spread, input))
        set_fit(command, std::make_shared<const AnyReport>(open_result(line.subject, false)),
                changes, input);
      else
        command.set_case(load_case(line.subject, quantities, changes, input.files), input);
    }
    if (line.results.empty())
      command.set_options(line.options, input);
    else
      set_results(command, open_to_compare(line.results), line.options, input);
    command.folder.no_files = line.no_files;

    return ProgramFrontEnd(command, line, *session_, output_).carry_out(input.warnings);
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

int run_program(const std::vector<std::string>& arguments) { return Program().run(arguments); }

}  // namespace filapol
