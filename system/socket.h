#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "system/descriptor.h"

namespace filapol {

/// One end of a socket that carries whole messages between two processes.
class Socket {
 public:
  explicit Socket(Descriptor descriptor) : descriptor_(std::move(descriptor)) {}
  /// Makes a connected pair: this process's end, and the descriptor to give to a child.
  static std::pair<Socket, Descriptor> open();

  /// Returns false if the other end is gone.
  [[nodiscard]] bool send(std::string_view message) const;
  /// Waits for a message. There is none if the other end is gone.
  [[nodiscard]] std::optional<std::string> receive() const;

  /// Closes it for both ends, and so wakes any thread that waits on it.
  void hang_up() const noexcept;
  [[nodiscard]] bool is_hung_up() const;

 private:
  Descriptor descriptor_;
};

}  // namespace filapol
