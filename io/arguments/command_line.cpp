#include "io/arguments/command_line.h"

#include <algorithm>

#include <fmt/format.h>

#include "io/arguments/grammar.h"
#include "io/base/text.h"
#include "model/errors.h"

namespace filapol {
namespace {

void require_known_command(const std::string& word) {
  const std::vector<std::string_view> names = command_names();
  if (word.starts_with('-') || std::ranges::count(names, word) > 0) return;
  throw InputError(fmt::format("unknown command '{}'; {}", excerpt(word), suggestion(word, names)));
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
    const std::vector<OptionInfo> options = options_of(command.get_name());
    std::vector<std::string_view> names(options.size());
    std::ranges::transform(options, names.begin(), &OptionInfo::name);
    return fmt::format("{} has no option {}; {}", command.get_name(), excerpt(typed),
                       suggestion(typed, names));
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

Request parse_own_words(std::vector<std::string> words) {
  const std::string first = words.empty() ? "-" : words.front();
  require_known_command(first);
  Request request;
  const std::unique_ptr<CLI::App> app = grammar(request, first.starts_with('-') ? "" : first);
  std::ranges::reverse(words);
  try {
    app->parse(words);
  } catch (const CLI::CallForVersion& version) {
    return {{}, Answer{std::string(version.what()) + "\n"}};
  } catch (const CLI::Success&) {
    return {{}, Answer{help_of(*app)}};
  } catch (const CLI::ParseError& error) {
    throw InputError(explain(error, *app));
  }
  if (app->get_subcommands().empty()) throw InputError("name a command.\n\n" + help_of(*app));
  request.common.command = app->get_subcommands().front()->get_name();
  return request;
}

}  // namespace

Request parse_command_line(const std::vector<std::string>& arguments) {
  const auto divider = std::ranges::find(arguments, "--");
  Request request = parse_own_words({arguments.begin(), divider});
  if (divider != arguments.end()) request.common.petsc.assign(divider + 1, arguments.end());
  request.common.command_line = repeatable_command(arguments);
  return request;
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

std::vector<OptionInfo> options_of(std::string_view command) {
  Request unused;
  const std::unique_ptr<CLI::App> app = grammar(unused, command);
  std::vector<OptionInfo> options;
  for (const CLI::Option* option : app->get_subcommand(0)->get_options()) {
    if (option->nonpositional())
      options.push_back({option->get_name(), option->get_items_expected_max() == 0});
  }
  return options;
}

std::vector<std::string> commands_with(const std::string& option) {
  std::vector<std::string> owners;
  for (const std::string_view command : command_names()) {
    if (std::ranges::count(options_of(command), option, &OptionInfo::name) > 0)
      owners.emplace_back(command);
  }
  return owners;
}

}  // namespace filapol
