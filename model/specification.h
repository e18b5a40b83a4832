#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/parameters.h"

namespace filapol {

/// Something that can be set: a parameter, or a group or a measurement that stands in for one.
struct Key {
  std::string_view name;
  Kind kind;
  Range range;
  std::string_view meaning;
  std::string_view parameter;  ///< the one that it sets
};

/// The parameters, then their stand-ins.
std::span<const Key> all_keys();

/// The key of exactly this name, which must exist.
const Key& key_named(std::string_view name);

/// The value that a key has for these parameters.
double value_of_key(const Parameters& p, std::string_view name);

/// The name of the one setting that is not a Key, since its value is a Shape and not a number.
inline constexpr std::string_view shape_key = "shape";

struct Setting {
  std::string_view key;
  double value{};
  std::string origin;  ///< where it was written, such as "cell.toml:7", for messages
};

/// Parameters as the user stated them: some directly, and some through a stand-in, which then holds
/// while the others change. Every failure is an InputError that starts with the origin of the
/// setting at fault.
class Specification {
 public:
  Specification() = default;
  explicit Specification(const Parameters& p);

  /// Adds settings that were written in one place. Each replaces whatever set its parameter.
  void override_with(std::span<const Setting> place);

  [[nodiscard]] Specification with(std::span<const Setting> place) const;

  [[nodiscard]] Shape shape() const { return shape_; }
  /// The setting that determines each parameter, in the order of `parameter_table`.
  [[nodiscard]] std::vector<Setting> settings() const;

  /// The settings that stand in for a parameter, which are groups and measurements.
  [[nodiscard]] std::vector<Setting> stand_in_settings() const;

  [[nodiscard]] bool sets(std::string_view parameter) const {
    return by_parameter_.contains(parameter);
  }

  /// The parameters that nothing sets.
  [[nodiscard]] std::vector<std::string_view> missing() const;

  /// Works out the parameters, and checks that they are admissible. None may be `missing`.
  [[nodiscard]] Parameters resolve() const;

  /// Lets cereal send it to another process.
  template <class Archive>
  void serialize(Archive& archive) {
    archive(by_parameter_, places_, shape_);
  }

 private:
  void place_numbers(std::span<const Setting> place);
  void place_delta(std::span<const Setting> place, const Setting& delta);
  [[nodiscard]] bool is_set_by(std::string_view parameter, std::string_view key) const;

  struct Entry {
    Setting setting;
    int place{};  ///< counts up, so that a message can blame the latest of several settings

    template <class Archive>
    void serialize(Archive& archive) {
      archive(setting, place);
    }
  };
  std::map<std::string_view, Entry> by_parameter_;
  int places_ = 0;
  Shape shape_ = Shape::dish;
};

}  // namespace filapol
