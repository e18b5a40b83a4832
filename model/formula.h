#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/estimate.h"
#include "model/keys.h"

namespace filapol {

/// Arithmetic on numbers and names, as a case writes it:
///
///     sum      = product { ( "+" | "-" ) product }
///     product  = signed { ( "*" | "/" ) signed }
///     signed   = ( "+" | "-" ) signed | atom [ "^" signed ]
///     atom     = quantity | "pi" | "inf" | name | [ "exp" | "log" | "sqrt" ] "(" sum ")"
///     quantity = number [ "um" [ "^" integer ] ] [ "s" [ "^" integer ] ]
///
/// A name may have one dot, as "bound.center" does. Readers turn all other units into these two.
class Formula {
 public:
  static constexpr int deepest_nesting = 64;
  static constexpr std::size_t most_characters = 2000;

  enum class Operation {
    number,
    name,
    add,
    subtract,
    multiply,
    divide,
    power,
    negate,
    exp,
    log,
    sqrt
  };

  struct Node {
    Operation operation{};
    double number{};
    std::optional<Dimension> unit;  ///< of a number, if it was written with one
    int name{};                     ///< its position in `names`
  };

  /// The number 0.
  Formula() = default;

  /// Throws InputError, with a sentence that continues `KEY = "TEXT" `.
  explicit Formula(std::string_view text);

  [[nodiscard]] const std::string& text() const { return text_; }

  /// In postfix order.
  [[nodiscard]] std::span<const Node> nodes() const { return nodes_; }

  /// Each once, in the order in which they first appear.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  /// Says where the value of each name will stand among the `values` of `evaluate`.
  void bind(const std::function<int(const std::string&)>& slot_of);
  [[nodiscard]] std::span<const int> slots() const { return slots_; }

  /// With numbers in place of the names that these values are for. The slots of the others then
  /// count from `first_other`.
  [[nodiscard]] Formula with_values(std::span<const double> values, int first_other) const;

  [[nodiscard]] double evaluate(std::span<const double> values) const;

  /// With a bound on the error, to first order in the errors of the values.
  [[nodiscard]] Estimate evaluate(std::span<const Estimate> values) const;

  /// Evaluates it over any type. `leaf` takes a Node, and `apply` an Operation with its operands.
  /// An operation that has one operand gets it twice.
  template <class Number, class Leaf, class Apply>
  Number fold(const Leaf& leaf, const Apply& apply) const {
    std::vector<Number> stack;
    stack.reserve(nodes_.size() / 2 + 1);
    for (const Node& node : nodes_) {
      if (node.operation <= Operation::name) {
        stack.push_back(leaf(node));
        continue;
      }
      const Number last = stack.back();
      if (node.operation <= Operation::power) stack.pop_back();
      stack.back() = apply(node.operation, stack.back(), last);
    }
    return stack.back();
  }

 private:
  class Parser;

  std::string text_ = "0";
  std::vector<Node> nodes_{Node{}};
  std::vector<std::string> names_;
  std::vector<int> slots_;
};

/// The result of an operation on plain numbers.
double operate(Formula::Operation operation, double a, double b);

/// Whether a word is made of ASCII letters, digits and underscores, and starts with no digit.
bool is_identifier(std::string_view word);

/// Whether formulas give this word a meaning of their own.
bool is_reserved_word(std::string_view word);

}  // namespace filapol
