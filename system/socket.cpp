#include "system/socket.h"

#include <array>
#include <cerrno>
#include <span>

#include <poll.h>
#include <sys/socket.h>

namespace filapol {
namespace {

/// Repeats a call of send or recv until all the bytes have passed.
template <class Byte, class Call>
bool pass_all(std::span<Byte> bytes, const Call& call) {
  while (!bytes.empty()) {
    const ssize_t passed = call(bytes.data(), bytes.size());
    if (passed < 0 && errno == EINTR) continue;
    if (passed <= 0) return false;
    bytes = bytes.subspan(passed);
  }
  return true;
}

}  // namespace

std::pair<Socket, Descriptor> Socket::open() {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    throw_system_error("cannot open a socket");
  return {Socket(Descriptor(ends[0], "a socket")), Descriptor(ends[1], "a socket")};
}

bool Socket::send(std::string_view message) const {
  const std::size_t size = message.size();
  std::string framed(reinterpret_cast<const char*>(&size), sizeof size);
  return pass_all(std::span(framed.append(message)), [&](const char* data, std::size_t count) {
    return ::send(descriptor_.get(), data, count, MSG_NOSIGNAL);
  });
}

std::optional<std::string> Socket::receive() const {
  const auto read = [&](void* data, std::size_t count) {
    return recv(descriptor_.get(), data, count, 0);
  };
  std::size_t size = 0;
  if (!pass_all(std::as_writable_bytes(std::span(&size, 1)), read)) return std::nullopt;
  std::string message(size, '\0');
  if (!pass_all(std::span(message), read)) return std::nullopt;
  return message;
}

// It fails only if there is no connection left to close.
void Socket::hang_up() const noexcept { static_cast<void>(shutdown(descriptor_.get(), SHUT_RDWR)); }

bool Socket::is_hung_up() const {
  pollfd question{descriptor_.get(), POLLRDHUP, 0};
  return poll(&question, 1, 0) > 0;
}

}  // namespace filapol
