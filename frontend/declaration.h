#pragma once

#include <limits>

#include "frontend/command.h"
#include "io/input/ranges.h"

namespace filapol {

/// Collects the options of a command. Each is declared with the member of the request that it fills
/// in, and its help, which has the default in brackets.
class Declaration {
 public:
  explicit Declaration(Command& command) : command_(command) {}

  void introduce(const char* purpose, const char* examples);
  [[nodiscard]] auto& input_copies() const { return command_.input_copies; }

  // The kinds of option.
  void add(Option option) { options.push_back(std::move(option)); }
  void flag(const char* name, bool& member, const char* help);
  void number(const char* name, auto& member, const char* help) {
    quantity(name, "NUMBER", kind::number, member, help);
  }
  void time(const char* name, auto& member, const char* help) {
    quantity(name, "TIME", kind::time, member, help);
  }
  void length(const char* name, auto& member, const char* help) {
    quantity(name, "LENGTH", kind::length, member, help);
  }

  void count(const char* name, auto& member, const char* help, std::uint64_t least,
             std::uint64_t most = std::numeric_limits<int>::max()) {
    add({name, "COUNT", help, [=, &member](const Given& given) {
           member = read_count(given.value, least, most, given.option);
         }});
  }

  /// One of two words, for the first or the second value of an enum or a bool.
  template <class Member>
  void choice(const char* name, Member& member, const std::array<std::string, 2>& words,
              const char* help) {
    add({name, words[0] + "|" + words[1], help,
         [=, &member](const Given& given) { member = Member(index_of_choice(given, words)); }});
  }

  /// KEY=VALUES, for any number of keys of the case. The given option then includes the key.
  void for_keys(const char* name, const char* placeholder, const char* help, char separator,
                const char* example, const std::function<void(const Key&, const Given&)>& read);

  // The options that several commands have.
  void threads(std::optional<int>& member);
  void seed(std::uint64_t& member);
  void starts(int& member);
  void scans(ScanRequest& member);
  void protein(Specification& member);
  void times(std::vector<double>& member, const char* help);
  void target(std::optional<Target>& member);
  void plots(std::vector<Plot>& member);

  std::vector<Option> options;

 private:
  void quantity(const char* name, const char* placeholder, const Kind& kind, auto& member,
                const char* help) {
    add({name, placeholder, help, [&kind, &member](const Given& given) {
           member = read_number(given.value, kind, given.option, given.input.quantities);
         }});
  }
  static int index_of_choice(const Given& given, const std::array<std::string, 2>& words);

  Command& command_;
};

}  // namespace filapol
