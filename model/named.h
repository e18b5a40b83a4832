#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace filapol {

/// A few values by name, in the order in which they were added.
template <class Value>
struct Named : std::vector<std::pair<std::string, Value>> {
  using std::vector<std::pair<std::string, Value>>::vector;

  /// Null if there is none of that name.
  [[nodiscard]] const Value* find(std::string_view name) const {
    for (const auto& entry : *this)
      if (entry.first == name) return &entry.second;
    return nullptr;
  }
  [[nodiscard]] bool contains(std::string_view name) const { return find(name) != nullptr; }

  [[nodiscard]] const Value& at(std::string_view name) const {
    if (const Value* found = find(name)) return *found;
    throw std::out_of_range("the result lacks " + std::string(name));
  }

  /// Adds the name if it is new.
  Value& operator[](std::string_view name) {
    if (const Value* found = find(name)) return const_cast<Value&>(*found);
    return this->emplace_back(name, Value{}).second;
  }

  /// Adds the other's values, which replace any of the same name.
  void update(const Named& other) {
    for (const auto& [name, value] : other) (*this)[name] = value;
  }

  [[nodiscard]] std::vector<std::string> names() const {
    std::vector<std::string> all;
    for (const auto& entry : *this) all.push_back(entry.first);
    return all;
  }
};

}  // namespace filapol
