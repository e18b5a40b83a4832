#include "frontend/command.h"

#include <fmt/format.h>

#include "io/input/fit_file.h"
#include "io/input/settings.h"
#include "io/store/file_names.h"
#include "model/errors.h"
#include "text/strings.h"

namespace filapol {
namespace {

/// In the order of AnyRequest.
constexpr std::array command_names{
    SolveReport::command,    ExactReport::command,       SimulateReport::command,
    EvolveReport::command,   SweepReport::command,       BranchReport::command,
    OptimizeReport::command, UncertaintyReport::command, FitReport::command,
    CompareReport::command,  ConvergeReport::command,    ValidateReport::command};

template <std::size_t n = 0>
AnyRequest empty_request(std::string_view name) {
  if constexpr (n < command_names.size())
    return name == command_names[n] ? AnyRequest(std::in_place_index<n>)
                                    : empty_request<n + 1>(name);
  throw std::logic_error("there is no such command");
}

std::string_view option_of(const Argument& argument) {
  return std::string_view(argument.name).substr(0, argument.name.find('.'));
}

/// One for each time that the program would need the option. Each is named after its key, if any.
std::vector<Argument> occurrences(const Option& option, const Argument& argument) {
  if (argument.name != option.name) {
    if (!option.takes_key())
      throw InputError(
          fmt::format("{} takes no key, as in {}.", option.dashed(), excerpt(argument.name)));
    return {{argument.name.substr(option.name.size() + 1), argument.value}};
  }
  const auto* list = argument.value.as<Value::List>();
  if (list == nullptr || option.is_flag() || (option.separator != 0 && !option.takes_key()))
    return {{"", argument.value}};
  std::vector<Argument> all;
  for (const Value& item : *list) all.push_back({"", item});
  return all;
}

void read_occurrence(const Option& option, Argument given, Input& input,
                     std::span<const Network* const> networks) {
  if (option.is_flag() && given.value.as<bool>() == nullptr)
    throw InputError(fmt::format("{} is either true or false.", option.name));
  std::string text;
  if (option.takes_key() && given.name.empty()) {
    text = text_of(given.value, option.dashed());
    const bool is_key_alone = option.example.empty() && text.find('=') == std::string::npos;
    given =
        is_key_alone ? Argument{text, {}} : split_assignment(text, option.dashed(), option.example);
  }
  option.read({option.dashed(), given.name, given.value, input, text, networks});
}

std::string as_word(const Option& option, const Argument& given) {
  if (given.value.as<Table>() != nullptr) return points_file_name;
  if (given.value.as<std::shared_ptr<const AnyReport>>() != nullptr) return initial_file_name;
  std::string word = given.name.empty() ? "" : given.name + "=";
  const auto* list = given.value.as<Value::List>();
  if (list == nullptr) return word + text_of(given.value, option.name);
  for (const Value& item : *list) {
    if (&item != list->data()) word += option.separator;
    word += text_of(item, option.name);
  }
  return word;
}

}  // namespace

std::string Option::dashed() const { return "--" + replace_all(name, "_", "-"); }

std::vector<std::string_view> Command::names() {
  return {command_names.begin(), command_names.end()};
}

Command::Command(std::string_view command_name) : request(empty_request(command_name)) {
  name = command_names.at(request.index());
  declare_options();
}

const Option* Command::find_option(std::string_view keyword) const {
  const auto found = std::ranges::find(options_, keyword, &Option::name);
  return found != options_.end() ? &*found : nullptr;
}

bool Command::takes_case() const {
  return name != CompareReport::command && name != ValidateReport::command;
}

void Command::set_case(const Case& cell, Input& input, std::optional<FitInput> data) {
  title = cell.title;
  case_name_ = cell.name;
  network_ = cell.specification.shared_network();
  input.warnings.insert(input.warnings.begin(), cell.warnings.begin(), cell.warnings.end());
  if (auto* fit = std::get_if<FitRequest>(&request)) {
    fit->input =
        data ? std::move(*data) : load_fit(cell, input.quantities, input.warnings, input.files);
    return;
  }
  const auto set_cell = [&](auto& asked) {
    if constexpr (requires { asked.cell; }) asked.cell = cell.specification;
  };
  std::visit(set_cell, request);
  if (!cell.fit_file) return;
  input.warnings.push_back(
      {"fit_ignored",
       "this case has the tables of a fit, which only `filapol fit` reads. These are the values "
       "that a fit would start from. The fitted ones are in its result, as best.toml."});
}

std::vector<const Network*> Command::networks() const {
  const auto* comparison = std::get_if<CompareRequest>(&request);
  if (comparison == nullptr || comparison->results.empty()) return {network_.get()};
  std::vector<const Network*> all;
  for (const NamedResult& result : comparison->results)
    all.push_back(&result.report->common().network());
  return all;
}

void Command::set_options(std::span<const Argument> arguments, Input& input) {
  const std::vector<const Network*> known = networks();
  // In the order of their declaration, so that the order in which they are given changes nothing.
  for (const Option& option : options_) {
    int count = 0;
    for (const Argument& argument : arguments) {
      if (option_of(argument) != option.name) continue;
      for (Argument& given : occurrences(option, argument)) {
        if (++count > 1 && !option.repeats && !option.is_flag())
          throw InputError(fmt::format("{} is given twice. Keep one of the two.", option.dashed()));
        read_occurrence(option, std::move(given), input, known);
      }
    }
  }
  if (folder.resume && !folder.output)
    throw InputError("--resume requires --output. Name the folder of the unfinished run.");
  if (folder.resume && folder.force)
    throw InputError("--force excludes --resume. Either start the run again, or go on with it.");
}

std::vector<std::string> Command::as_words(std::span<const Argument> arguments) const {
  std::vector<std::string> words;
  for (const Argument& argument : arguments) {
    if (is_listed(argument.name, "output force resume")) continue;
    const Option& option = *find_option(option_of(argument));
    for (const Argument& given : occurrences(option, argument)) {
      if (option.is_flag()) {
        if (*given.value.as<bool>()) words.push_back(option.dashed());
      } else if (const std::string word = as_word(option, given); word.starts_with('-')) {
        words.push_back(option.dashed() + "=" + word);
      } else {
        append(words, {option.dashed(), word});
      }
    }
  }
  return words;
}

std::string Command::folder_stem() const {
  const auto* validation = std::get_if<ValidateRequest>(&request);
  const std::string subject = takes_case()        ? case_name_
                              : !validation       ? "results"
                              : validation->quick ? "quick"
                                                  : "full";
  return fmt::format("{}-{}", subject, name);
}

}  // namespace filapol
