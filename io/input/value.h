#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "model/table.h"

namespace filapol {

struct AnyReport;

/// What a user has given for an option or a key, before its meaning is known. From the command line
/// it is always a text. From Python or C++, numbers and arrays stay what they are.
struct Value {
  using List = std::vector<Value>;

  std::variant<bool, std::int64_t, double, std::string, List, Table,
               std::shared_ptr<const AnyReport>>
      held;

  template <class Type>
  [[nodiscard]] const Type* as() const {
    return std::get_if<Type>(&held);
  }
};

/// A value under its name, which may have a key after a dot, as "vary.D_B" does.
struct Argument {
  std::string name;
  Value value;
};

}  // namespace filapol
