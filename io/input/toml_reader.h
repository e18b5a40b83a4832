#pragma once

#include <map>

#include <toml++/toml.h>

#include "io/input/quantity.h"
#include "model/specification.h"

namespace filapol {

/// A TOML file that a user wrote. Every failure is an InputError that starts with its name and a
/// line number.
class TomlReader {
 public:
  struct Entry {
    const toml::key& key;
    const toml::node& node;
  };
  using Entries = std::map<std::string_view, Entry>;

  /// `origins` stand in for the name and the number of each line.
  TomlReader(std::string_view text, std::string name, QuantityReader& quantities,
             std::vector<std::string> origins = {});

  [[nodiscard]] const toml::table& document() const { return document_; }
  [[nodiscard]] QuantityReader& quantities() const { return quantities_; }

  [[nodiscard]] std::string origin(std::size_t line) const;
  [[nodiscard]] std::string origin(const toml::key& key) const {
    return origin(key.source().begin.line);
  }
  [[noreturn]] void refuse(const toml::key& key, std::string_view message) const;

  /// By their proper names, in whatever letter case they were written. Others are refused.
  [[nodiscard]] Entries known_entries(const toml::table& table,
                                      std::span<const std::string_view> known) const;
  /// As they stand in the file.
  [[nodiscard]] static std::vector<Entry> in_order(const toml::table& table);

  [[nodiscard]] const toml::table& read_table(const toml::key& key, const toml::node& node) const;
  [[nodiscard]] std::string read_string(const toml::key& key, const toml::node& node) const;
  /// A number, or one with its unit in quotes, as the value of `meant`.
  [[nodiscard]] double read_number(const toml::key& key, const toml::node& node,
                                   const Key& meant) const;

 private:
  std::string name_;
  std::vector<std::string> origins_;
  QuantityReader& quantities_;
  toml::table document_;
};

/// In quotes.
std::string toml_string(std::string_view text);

/// A string, a number, a truth value, or an array or table of those, on one line.
std::string toml_value(const toml::node& node);

}  // namespace filapol
