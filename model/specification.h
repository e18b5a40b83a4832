#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/cell.h"

namespace filapol {

/// The value that a key has in this cell.
double value_of_key(const Cell& cell, std::string_view name);

/// Parameters as the user stated them: some directly, and some through a stand-in, which then holds
/// while the others change. Every failure is an InputError that starts with the origin of the
/// setting at fault.
class Specification {
 public:
  /// With nothing set yet.
  Specification() : Specification(Network::paper()) {}
  explicit Specification(std::shared_ptr<const Network> network) : network_(std::move(network)) {}
  explicit Specification(const Cell& cell);

  /// Adds settings that were written in one place. Each replaces whatever set its parameter.
  void override_with(std::span<const Setting> place);

  [[nodiscard]] Specification with(std::span<const Setting> place) const;

  /// The same settings for a network that has all of this one's parameters, and perhaps more.
  [[nodiscard]] Specification on(std::shared_ptr<const Network> wider) const {
    Specification moved = *this;
    moved.network_ = std::move(wider);
    return moved;
  }

  [[nodiscard]] const Network& network() const { return *network_; }
  [[nodiscard]] const std::shared_ptr<const Network>& shared_network() const { return network_; }
  [[nodiscard]] Shape shape() const { return shape_; }
  [[nodiscard]] bool mirror() const { return mirror_; }

  /// Chooses the protein that scans and bleaches see, by its position in the network.
  void observe(int protein) { observed_ = protein; }

  /// The setting that determines each parameter, in the order of the network's keys.
  [[nodiscard]] std::vector<Setting> settings() const;

  /// The settings that stand in for a parameter, which are groups and measurements.
  [[nodiscard]] std::vector<Setting> stand_in_settings() const;

  [[nodiscard]] bool sets(std::string_view parameter) const {
    return by_parameter_.contains(parameter);
  }

  /// The parameters that nothing sets.
  [[nodiscard]] std::vector<std::string_view> missing() const;

  /// Works out the parameters, and checks that they are admissible. None may be `missing`.
  [[nodiscard]] Cell resolve() const;

  /// Lets cereal send it to another process.
  template <class Archive>
  void serialize(Archive& archive) {
    archive(network_, by_parameter_, places_, shape_, mirror_, observed_);
  }

 private:
  [[nodiscard]] Parameters resolve_paper() const;
  [[nodiscard]] Cell resolve_declared() const;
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
  std::shared_ptr<const Network> network_;
  std::map<std::string, Entry, std::less<>> by_parameter_;
  int places_ = 0;
  Shape shape_ = Shape::dish;
  bool mirror_ = true;
  int observed_ = 0;
};

}  // namespace filapol
