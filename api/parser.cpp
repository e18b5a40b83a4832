#include "api/parser.h"

namespace filapol {

const std::vector<OptionInfo>& Parser::options(std::string_view command) {
  const auto known = options_.find(command);
  return (known != options_.end() ? known : options_.emplace(command, options_of(command)).first)
      ->second;
}

Request Parser::parse(const std::string& command, std::vector<std::string> words) {
  words.insert(words.begin(), {command, "case"});
  if (words != last_words_) {
    last_request_ = parse_command_line(words);
    last_words_ = std::move(words);
  }
  return last_request_;
}

}  // namespace filapol
