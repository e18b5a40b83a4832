#include "app/standard_output.h"

#include <cstdio>

#include <fcntl.h>
#include <unistd.h>

namespace filapol {

// If it is closed, writing will say so.
StandardOutput::StandardOutput()
    : copy_(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1), "standard output") {}

void StandardOutput::write(std::string_view text) const {
  static_cast<void>(std::fflush(stdout));  // what others have printed comes first, if it can
  while (!text.empty()) {
    const ssize_t written = ::write(copy_.get(), text.data(), text.size());
    if (written < 0) throw_system_error("cannot write to standard output");
    text.remove_prefix(written);
  }
}

bool StandardOutput::is_terminal() const { return isatty(copy_.get()) == 1; }

void StandardOutput::keep_for_results() {
  if (dup2(STDERR_FILENO, STDOUT_FILENO) >= 0) return;
  const Descriptor nowhere("/dev/null", O_WRONLY);  // standard error is closed
  if (dup2(nowhere.get(), STDOUT_FILENO) < 0) throw_system_error("dup2");
}

}  // namespace filapol
