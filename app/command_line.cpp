#include "app/command_line.h"

#include <algorithm>

#include <CLI/CLI.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/input/case_file.h"
#include "io/input/settings.h"
#include "model/errors.h"
#include "text/strings.h"

namespace filapol {
namespace {

constexpr std::string_view show = "show";

std::vector<std::string_view> all_commands() {
  std::vector<std::string_view> names = Command::names();
  names.push_back(show);
  return names;
}

void introduce(CLI::App& app, const std::string& purpose, const std::string& examples) {
  app.description(purpose);
  app.footer("Examples:\n" + examples);
}

/// CLI11 only collects the texts. They are read, like any other client's values, by the Command.
void add_option(CLI::App& app, const Option& option, std::vector<Argument>& arguments) {
  const std::string names = option.name == "output" ? "-o,--output" : option.dashed();
  if (option.is_flag()) {
    app.add_flag_callback(
        names,
        [&arguments, name = option.name] {
          arguments.push_back({name, {true}});
        },
        option.help);
    return;
  }
  const auto collect = [&arguments, name = option.name](const CLI::results_t& texts) {
    for (const std::string& text : texts) arguments.push_back({name, {text}});
    return true;
  };
  app.add_option(names, collect, option.help)->type_name(option.placeholder)->take_all();
}

void add_command(CLI::App& app, std::string_view name, CommandLine& line) {
  app.add_flag("--json", line.json, "Print one JSON object instead of text");
  app.add_flag("-q,--quiet", line.quiet, "Print no progress");
  if (name == show) {
    introduce(app, "Summary of a stored result",
              "  filapol show results/baseline-solve-1 --json\n"
              "  filapol show results/baseline-solve-1 --figures pdf");
    app.add_option("RESULT", line.subject, "A result folder, or its result.h5")->required();
    add_option(app, {"figures", "FORMAT", figures_help}, line.options);
    return;
  }
  const Command command(name);
  introduce(app, command.purpose, command.examples);
  if (name == CompareReport::command)
    app.add_option("RESULTS", line.results, "Two or more result folders")->required();
  if (command.takes_case()) {
    app.add_option(
           "CASE", line.subject,
           name == FitReport::command
               ? "A case file with the tables [fit] and [[data]]"
               : fmt::format("A case file, {}or one of {}",
                             name == UncertaintyReport::command ? "the folder of a fit, " : "",
                             fmt::join(shipped_case_names(), ", ")))
        ->required();
    app.add_option("--set", line.assignments, "Change a parameter, or the shape; may be repeated")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    app.add_option("--catalyst", line.catalyst,
                   "Run a ParaView pipeline: a script, render, extract or live")
        ->type_name("SCRIPT");
  }
  for (const Option& option : command.options()) add_option(app, option, line.options);
  app.add_flag("--no-files", line.no_files, "Write no files")->excludes("--output");
}

/// With one command, or for an empty name with all. Parsing fills in the line.
std::unique_ptr<CLI::App> grammar(CommandLine& line, std::string_view only) {
  auto app = std::make_unique<CLI::App>(
      "filapol: how strongly a filament polarizes a cell, and at what cost", "filapol");
  const std::string version = fmt::format("filapol {}", program_version());
  app->set_version_flag("--version", version);
  app->require_subcommand(0, 1);
  app->footer(
      "Start with:  filapol solve baseline\n"
      "A case may also declare its own states and reactions, as in:  filapol solve cycle\n"
      "A command's own --help lists its options. Those after -- go to PETSc.\n"
      "Exit status: 0 done; 1 failed, or missed its tolerance or limits; 2 bad input; "
      "130 interrupted.");
  for (const std::string_view name : all_commands()) {
    if (!only.empty() && name != only) continue;
    CLI::App& command = *app->add_subcommand(std::string(name));
    command.set_version_flag("--version", version);
    add_command(command, name, line);
  }
  return app;
}

std::vector<std::string> commands_with(const std::string& option) {
  CommandLine unused;
  const std::unique_ptr<CLI::App> app = grammar(unused, "");
  std::vector<std::string> owners;
  for (const std::string_view name : all_commands()) {
    if (app->get_subcommand(std::string(name))->get_option_no_throw(option) != nullptr)
      owners.emplace_back(name);
  }
  return owners;
}

std::string explain(const CLI::ParseError& error, const CLI::App& app) {
  if (app.get_subcommands().empty()) return fmt::format("{}. See filapol --help.", error.what());
  const CLI::App& command = *app.get_subcommands().front();
  for (const std::string& extra : command.remaining()) {
    if (!extra.starts_with("--")) continue;
    const std::string typed = extra.substr(0, extra.find('='));
    if (const std::vector<std::string> owners = commands_with(typed); !owners.empty()) {
      return fmt::format("{} has no option {}, which belongs to {}. See filapol {} --help.",
                         command.get_name(), typed, in_words(owners), owners.front());
    }
    std::vector<std::string> names;
    for (const CLI::Option* option : command.get_options())
      if (option->nonpositional()) names.push_back(option->get_name());
    return fmt::format(
        "{} has no option {}; {}", command.get_name(), excerpt(typed),
        suggestion(typed, std::vector<std::string_view>(names.begin(), names.end())));
  }
  return fmt::format("{}. See filapol {} --help.", printable(error.what()), command.get_name());
}

/// From 2.5 on, CLI11 would set a footer's examples as running text.
std::string help_of(CLI::App& app) {
  CLI::App& asked = app.get_subcommands().empty() ? app : *app.get_subcommands().front();
  const std::string footer = asked.get_footer();
  app.footer(std::string());
  asked.footer(std::string());
  const std::string options = app.help();
  return fmt::format("{}\n\n{}\n", options.substr(0, options.find_last_not_of('\n') + 1), footer);
}

void parse_own_words(std::vector<std::string> words, CommandLine& line) {
  const std::string first = words.empty() || words.front().starts_with('-') ? "" : words.front();
  if (const std::vector<std::string_view> names = all_commands();
      !first.empty() && std::ranges::count(names, first) == 0)
    throw InputError(
        fmt::format("unknown command '{}'; {}", excerpt(first), suggestion(first, names)));
  const std::unique_ptr<CLI::App> app = grammar(line, first);
  std::ranges::reverse(words);
  try {
    app->parse(words);
    if (app->get_subcommands().empty()) throw InputError("name a command.\n\n" + help_of(*app));
    line.command = app->get_subcommands().front()->get_name();
  } catch (const CLI::CallForVersion& version) {
    line.answer = std::string(version.what()) + "\n";
  } catch (const CLI::Success&) {
    line.answer = help_of(*app);
  } catch (const CLI::ParseError& error) {
    throw InputError(explain(error, *app));
  }
}

std::string repeatable_command(const std::vector<std::string>& arguments) {
  std::string line = "filapol";
  const auto divider = std::ranges::find(arguments, "--");
  for (auto word = arguments.begin(); word != divider; ++word) {
    const auto leads = [&](std::string_view start) { return word->starts_with(start); };
    if (is_listed(*word, "-o -qo --output") && word + 1 != divider)
      ++word;
    else if (!is_listed(*word, "--force --resume") && !leads("--output=") && !leads("-o") &&
             !leads("-qo"))
      line += " " + shell_word(*word);
  }
  for (auto word = divider; word != arguments.end(); ++word) line += " " + shell_word(*word);
  return line;
}

}  // namespace

CommandLine parse_command_line(const std::vector<std::string>& arguments) {
  const auto divider = std::ranges::find(arguments, "--");
  CommandLine line{.repeatable = repeatable_command(arguments)};
  parse_own_words({arguments.begin(), divider}, line);
  if (divider != arguments.end()) line.petsc.assign(divider + 1, arguments.end());
  return line;
}

}  // namespace filapol
