#include "model/formula.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numbers>

#include <fmt/format.h>

#include "model/errors.h"

namespace filapol {
namespace {

using Operation = Formula::Operation;

constexpr std::array<std::pair<std::string_view, Operation>, 4> formula_functions{
    {{"exp", Operation::exp},
     {"log", Operation::log},
     {"ln", Operation::log},
     {"sqrt", Operation::sqrt}}};

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

bool is_letter_or_digit(char c) { return is_letter(c) || (c >= '0' && c <= '9'); }

/// The slopes of an operation's `result` in its two operands.
std::array<double, 2> slopes_of(Operation operation, double a, double b, double result) {
  switch (operation) {
    case Operation::multiply: return {b, a};
    case Operation::divide: return {1 / b, result / b};
    case Operation::power: return {b * std::pow(a, b - 1), result * std::log(std::abs(a))};
    case Operation::negate: return {1, 0};
    case Operation::exp: return {result, 0};
    case Operation::log: return {1 / a, 0};
    case Operation::sqrt: return {0.5 / result, 0};
    default: return {1, 1};
  }
}

}  // namespace

/// By recursive descent.
class Formula::Parser {
 public:
  explicit Parser(Formula& formula) : formula_(formula), rest_(formula.text_) {}

  void parse() {
    sum();
    if (take(")")) throw InputError("has a ) without its (. Check its brackets.");
    if (!rest_.empty()) refuse_here("an operator, such as * or +,");
  }

 private:
  [[noreturn]] void refuse_here(std::string_view wanted) const {
    constexpr std::string_view advice =
        "A formula has numbers, names, + - * / ^, brackets, exp, log, sqrt and pi.";
    if (rest_.empty()) throw InputError(fmt::format("lacks {} at its end. {}", wanted, advice));
    throw InputError(fmt::format("lacks {} before character {}. {}", wanted,
                                 formula_.text_.size() - rest_.size() + 1, advice));
  }

  void skip_spaces() { rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size())); }

  bool take(std::string_view mark) {
    skip_spaces();
    if (!rest_.starts_with(mark)) return false;
    rest_.remove_prefix(mark.size());
    return true;
  }

  /// The name that comes next, which is empty if something else does.
  std::string_view next_name() {
    skip_spaces();
    if (rest_.empty() || !is_letter(rest_[0])) return {};
    const auto is_part = [](char c) { return is_letter_or_digit(c) || c == '.'; };
    return rest_.substr(0, std::ranges::find_if_not(rest_, is_part) - rest_.begin());
  }

  template <class Number>
  std::errc take_number(Number& number) {
    const auto [end, status] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), number);
    rest_.remove_prefix(end - rest_.data());
    return status;
  }

  void emit(const Node& node) { formula_.nodes_.push_back(node); }

  void sum() {
    product();
    for (bool adds = false; (adds = take("+")) || take("-");) {
      product();
      emit({adds ? Operation::add : Operation::subtract});
    }
  }

  void product() {
    signed_power();
    for (bool multiplies = false; (multiplies = take("*")) || take("/");) {
      signed_power();
      emit({multiplies ? Operation::multiply : Operation::divide});
    }
  }

  void signed_power() {
    if (++depth_ > deepest_nesting) {
      throw InputError(fmt::format(
          "is nested more than {} deep. Give some of its parts names under [parameters].",
          deepest_nesting));
    }
    if (const bool negates = take("-"); negates || take("+")) {
      signed_power();
      if (negates) emit({Operation::negate});
    } else if (atom(); take("^") || take("**")) {
      signed_power();
      emit({Operation::power});
    }
    --depth_;
  }

  void bracket() {
    if (!take("(")) refuse_here("a (");
    sum();
    if (!take(")")) refuse_here("a ) or an operator");
  }

  void atom() {
    const std::string_view name = next_name();
    if (name.empty()) return rest_.starts_with('(') ? bracket() : quantity();
    take(name);
    if (name == "pi" || name == "inf")
      return emit({Operation::number, name == "pi" ? std::numbers::pi : INFINITY});
    for (const auto& [function, operation] : formula_functions) {
      if (name != function) continue;
      bracket();
      return emit({operation});
    }
    if (take("("))
      throw InputError(
          "calls an unknown function. There are exp, log and sqrt; a product needs *.");
    std::vector<std::string>& names = formula_.names_;
    const auto position = std::ranges::find(names, name) - names.begin();
    if (position == std::ssize(names)) names.emplace_back(name);
    emit({.operation = Operation::name, .name = int(position)});
  }

  void quantity() {
    Node node{Operation::number};
    const std::errc status = take_number(node.number);
    if (status == std::errc::result_out_of_range)
      throw InputError("has a number beyond the range of double precision. Check its exponent.");
    if (status != std::errc{}) refuse_here("a number or a name");
    for (const auto& [symbol, member] :
         {std::pair{"um", &Dimension::length}, {"s", &Dimension::time}}) {
      if (next_name() != symbol) continue;
      take(symbol);
      signed char power = 1;
      if (take("^") && take_number(power) != std::errc{}) refuse_here("a small whole power");
      node.unit = node.unit.value_or(Dimension{});
      *node.unit.*member = +power;
    }
    emit(node);
  }

  Formula& formula_;
  std::string_view rest_;
  int depth_ = 0;
};

Formula::Formula(std::string_view text) : text_(text) {
  nodes_.clear();
  if (text.size() > most_characters) {
    throw InputError(fmt::format(
        "is longer than {} characters. Give some of its parts names under [parameters].",
        most_characters));
  }
  Parser(*this).parse();
}

void Formula::bind(const std::function<int(const std::string&)>& slot_of) {
  slots_.resize(names_.size());
  std::ranges::transform(names_, slots_.begin(), slot_of);
}

Formula Formula::with_values(std::span<const double> values, int first_other) const {
  Formula rest = *this;
  rest.names_.clear();
  rest.slots_.clear();
  std::vector<int> positions;  // of each name among those that are left
  for (std::size_t n = 0; n < names_.size(); ++n) {
    positions.push_back(int(rest.names_.size()));
    if (slots_[n] < first_other) continue;
    rest.names_.push_back(names_[n]);
    rest.slots_.push_back(slots_[n] - first_other);
  }
  for (Node& node : rest.nodes_) {
    if (node.operation != Operation::name) continue;
    if (const int slot = slots_[node.name]; slot < first_other)
      node = {Operation::number, values[slot]};
    else
      node.name = positions[node.name];
  }
  return rest;
}

double Formula::evaluate(std::span<const double> values) const {
  const auto leaf = [&](const Node& node) {
    return node.operation == Operation::name ? values[slots_.at(node.name)] : node.number;
  };
  return nodes_.size() == 1 ? leaf(nodes_[0]) : fold<double>(leaf, operate);
}

Estimate Formula::evaluate(std::span<const Estimate> values) const {
  const auto leaf = [&](const Node& node) {
    return node.operation == Operation::name ? values[slots_.at(node.name)] : Estimate{node.number};
  };
  return fold<Estimate>(leaf, [](Operation operation, Estimate a, Estimate b) {
    const double result = operate(operation, a.value, b.value);
    const auto [in_a, in_b] = slopes_of(operation, a.value, b.value, result);
    const auto effect = [](double slope, double error) {
      return slope == 0 || error == 0 ? 0 : std::abs(slope) * error;
    };
    return Estimate{result, effect(in_a, a.error) + effect(in_b, b.error)};
  });
}

double operate(Operation operation, double a, double b) {
  switch (operation) {
    case Operation::add: return a + b;
    case Operation::subtract: return a - b;
    case Operation::multiply: return a * b;
    case Operation::divide: return a / b;
    case Operation::power: return std::pow(a, b);
    case Operation::negate: return -a;
    case Operation::exp: return std::exp(a);
    case Operation::log: return std::log(a);
    case Operation::sqrt: return std::sqrt(a);
    default: return a;
  }
}

bool is_identifier(std::string_view word) {
  return !word.empty() && is_letter(word[0]) && std::ranges::all_of(word, is_letter_or_digit);
}

bool is_reserved_word(std::string_view word) {
  return word == "pi" || word == "inf" ||
         std::ranges::any_of(formula_functions, [&](const auto& f) { return f.first == word; });
}

}  // namespace filapol
