#pragma once

#include <map>
#include <span>

#include "io/input/quantity.h"
#include "io/input/refusal.h"
#include "io/input/value.h"
#include "model/specification.h"

namespace filapol {

/// A key with its value, from a TOML file or from a program's arguments. The keys of cases and fits
/// are read from these, so that both sources get the same checks. Every failure is an InputError
/// that starts with `origin`.
struct KeyEntry {
  enum class Form { single, list, table };

  std::string name;
  std::string origin;  ///< a file and a line, or the name of an argument
  Form form = Form::single;
  /// No key takes a Table, so that stands for the value of a list, of a table, and of a TOML date.
  Value value{Table{}};
  std::vector<KeyEntry> items;  ///< of a list or a table, in the order in which they were given

  template <class... Args>
  [[noreturn]] void refuse(fmt::format_string<Args...> message, Args&&... args) const {
    refuse_at(origin, message, std::forward<Args>(args)...);
  }

  /// The value if it is a text, and otherwise an empty one.
  [[nodiscard]] std::string text_or_empty() const;
  /// The value if it is a number without a unit.
  [[nodiscard]] std::optional<double> bare_number() const;

  [[nodiscard]] const std::string& read_text() const;
  /// A number, or a text with a number and its unit, as the value of `meant`.
  [[nodiscard]] double read_number(const Key& meant, QuantityReader& quantities) const;
  [[nodiscard]] const std::vector<KeyEntry>& read_table() const;
  /// The items of a table by their names in `known`, in any letter case. Other names are refused.
  [[nodiscard]] std::map<std::string_view, const KeyEntry*> known_items(
      std::span<const std::string_view> known) const;

  /// The value in TOML, on one line.
  [[nodiscard]] std::string as_toml() const;
};

/// The keys of a TOML file, as a table. `name` names the file in messages.
KeyEntry parse_toml(std::string_view text, const std::string& name);

/// A program's arguments as a table. A name such as "parameters.k_MB" makes an inner table.
/// Without an `origin`, each entry has its own whole name as one.
KeyEntry table_of_arguments(std::span<const Argument> arguments, const std::string& origin);

/// A text in quotes, as TOML has it.
std::string toml_string(std::string_view text);

}  // namespace filapol
