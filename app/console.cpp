#include "app/console.h"

#include <algorithm>
#include <cstdio>
#include <string>

#include <unistd.h>

namespace filapol {

void Console::print(std::string_view text) const {
  if (speaks_) output_.write(text);
}

void Console::note(std::string_view line) const {
  if (!quiet_) say("", line);
}

void Console::warn(std::string_view line) const { say("filapol: warning: ", line); }

void Console::error(std::string_view line) const { say("filapol: error: ", line); }

void Console::status(std::string_view line) const {
  if (!is_terminal() && line.empty()) return;
  if (!quiet_) say("", line, is_terminal() ? "" : "\n");
}

bool Console::is_terminal() { return isatty(STDERR_FILENO) == 1; }

bool Console::shows_both_streams() const { return is_terminal() && output_.is_terminal(); }

void Console::say(std::string_view label, std::string_view line, std::string_view end) const {
  if (!speaks_) return;
  std::string text = is_terminal() ? "\r\033[K" : "";  // clears a status line
  // If standard error is gone, there is nowhere to say so.
  static_cast<void>(std::fputs(text.append(label).append(line).append(end).c_str(), stderr));
}

Progress::~Progress() {
  if (shown_) console_.status("");
}

void Progress::update(double fraction_done, std::optional<double> known_left,
                      std::string_view detail) {
  pace_.update(fraction_done, known_left);
  const double now = pace_.seconds();
  if (now < next_showing_) return;
  next_showing_ = now + (Console::is_terminal() ? 0.2 : std::clamp(now, 5.0, 300.0));
  console_.status(pace_.bar(detail));
  shown_ = true;
}

}  // namespace filapol
