#include "api/call.h"

#include "io/arguments/command_line.h"
#include "solver/runtime/cancellation.h"
#include "studies/base/pace.h"
#include "validation/validation.h"

namespace filapol {
namespace {

/// The library's side of a command. It keeps the result in memory, and in a folder if one is named.
class LibraryFront : public Front {
 public:
  LibraryFront(const CommonOptions& options, const Turn& turn, const v3::Watch& watch, Depth depth)
      : Front(options.command, options.command_line, options.folder, Communicator::self(),
              turn.quantities()),
        turn_(turn),
        watch_(watch),
        depth_(depth) {}

  /// Runs a command, and passes on whatever the watch throws.
  RunOutcome run(const std::function<void()>& command) {
    try {
      const CancellationCheck lookout([this] { look(); });
      command();
    } catch (const Cancelled&) {
      if (!thrown_) throw;
    }
    if (thrown_) std::rethrow_exception(thrown_);
    return std::move(outcome_);
  }

  void note(std::string_view line) override { detail_ = line; }
  void progress(double fraction, std::optional<double> left, std::string_view detail) override {
    pace_.update(fraction, left);
    detail_ = detail;
  }
  std::vector<double> resume(std::string_view meshes) override {
    return folder().load_checkpoint(meshes);
  }
  void pause(const State& state) override {
    folder().offer_checkpoint(state);
    CancellationCheck::poll();
  }

  bool begin(const std::string& case_name, const Json& summary,
             const std::vector<std::string>& goals) override {
    if (folder().claim(case_name, summary, goals)) return true;
    outcome_.contents = Contents::of_folder(folder().path());
    return false;
  }
  [[nodiscard]] bool keeps_profiles() const override { return depth_ >= Depth::profiles; }
  void finish(Json summary, double seconds, const Products& products) override {
    close_summary(summary, seconds);
    try {
      for (const std::string& line : folder().save(summary, products))
        outcome_.of_folder.push_back({"file_renamed", line});
    } catch (const std::runtime_error& error) {
      outcome_.not_saved = error.what();
    }
    outcome_.contents = keeps_profiles() ? Contents::of_run(std::move(summary), products)
                                         : Contents{std::move(summary)};
    if (depth_ == Depth::figures) outcome_.contents.keep_figures(products);
  }

  [[nodiscard]] WorkerPlan workers(std::optional<int> cores) const override {
    return {cores, worker_command()};
  }
  [[nodiscard]] bool is_watched() const override { return false; }
  void show(const Parameters& /*p*/, const Profiles& /*profiles*/,
            const Scene& /*scene*/) override {}

 private:
  void announce(const Warning& /*warning*/) override {}

  void look() {
    try {
      const ThreadLocale hosts(turn_.hosts_locale());
      if (watch_ && !thrown_)
        watch_({pace_.seconds(), pace_.fraction(), pace_.seconds_left(), pace_.bar(detail_)});
    } catch (...) {
      thrown_ = std::current_exception();
    }
    if (thrown_) throw Cancelled();
  }

  const Turn& turn_;
  const v3::Watch& watch_;
  Depth depth_;
  Pace pace_;
  std::string detail_;
  std::exception_ptr thrown_;
  RunOutcome outcome_;
};

}  // namespace

Request Call::parse(const Order& order) const {
  Request request = turn_.parser().parse(order.command, order.words);
  std::vector<std::string> words{order.command, order.cell.argument};
  for (const std::string& assignment : order.cell.assignments)
    words.insert(words.end(), {"--set", assignment});
  words.insert(words.end(), order.words.begin(), order.words.end());
  request.common.command_line = repeatable_command(words);
  return request;
}

RunOutcome Call::run(Request request, const std::optional<Case>& problem, const v3::Watch& watch,
                     Depth depth) const {
  FolderOptions& folder = request.common.folder;
  folder.no_files = !folder.output;
  // Another thread may change the working folder meanwhile.
  if (folder.output) folder.output = std::filesystem::absolute(*folder.output).string();
  if (auto* solve = std::get_if<SolveOptions>(&request.command))
    solve->with_limit = depth > Depth::observables;
  const Computation computation(turn_);
  LibraryFront front(request.common, turn_, watch, depth);
  if (problem) front.warn_about(*problem);
  const auto dispatch = [&](const auto& options) {
    if constexpr (requires { execute(options, front); })
      execute(options, front);
    else if constexpr (requires { execute(*problem, options, front); })
      execute(problem.value(), options, front);
  };
  return front.run([&] { std::visit(dispatch, request.command); });
}

}  // namespace filapol
