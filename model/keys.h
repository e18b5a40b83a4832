#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

// The numbers of a case that can be set, and their units.

namespace filapol {

/// Powers of length and time.
struct Dimension {
  int length{};
  int time{};

  bool operator==(const Dimension&) const = default;
};

/// Of names to whole powers, such as "a^2/(b c)", or "1" if all powers are 0.
std::string product_of(const std::vector<std::pair<std::string, int>>& factors);

/// In µm and s, such as "um^2/s", "1/(um s)" or "1". `energy` is a power of k_BT.
std::string unit_of(Dimension dimension, int energy = 0);

/// The same as it follows a number in a Formula, such as "um^2 s^-1" or "um^0".
std::string in_formula(Dimension dimension);

/// A dimension together with the names that people know it by.
struct Kind {
  Dimension dimension;
  std::string_view name;
  std::string_view unit;  ///< empty if it is not known, and then any unit is taken to µm and s
  /// Whether a molar concentration may stand for 1/µm³ in its unit.
  bool takes_moles = false;
};

namespace kind {
inline constexpr Kind number{{0, 0}, "a pure number", "1", true};
inline constexpr Kind length{{1, 0}, "a length", "um"};
inline constexpr Kind diffusivity{{2, -1}, "a diffusion constant", "um^2/s"};
inline constexpr Kind velocity{{1, -1}, "a velocity", "um/s"};
inline constexpr Kind line_density{{-1, 0}, "a number per length", "1/um"};
inline constexpr Kind concentration{{-3, 0}, "a molar concentration", "nM", true};
inline constexpr Kind landing_rate{
    {2, -1}, "a rate per length and concentration", "1/(um nM s)", true};
inline constexpr Kind time{{0, 1}, "a time", "s"};
inline constexpr Kind rate{{0, -1}, "a rate", "1/s"};
inline constexpr Kind unknown{{0, 0}, "a number in um and s", "", true};
}  // namespace kind

/// The values that a parameter may take.
enum class Range { positive, positive_or_infinite, non_negative, any_sign };

/// Something that can be set: a parameter, or a group or a measurement that stands in for one. Its
/// texts belong to its Network.
struct Key {
  std::string_view name;
  Kind kind;
  Range range;
  std::string_view meaning;
  std::string_view parameter;  ///< the one that it sets
};

// The two settings that are no Key, since their values are a Shape and a truth value.
inline constexpr std::string_view shape_key = "shape";
inline constexpr std::string_view mirror_key = "mirror";

inline bool is_of_shape(std::string_view key) { return key == shape_key || key == mirror_key; }

struct Setting {
  Setting() = default;
  Setting(std::string_view name, double number, std::string place = {})
      : key(name), value(number), origin(std::move(place)) {}

  std::string key;
  double value{};
  std::string origin;  ///< where it was written, such as "cell.toml:7", for messages
};

}  // namespace filapol
