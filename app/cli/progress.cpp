#include "app/cli/progress.h"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace olema {
namespace {

constexpr std::string_view kEraseLine = "\r\033[K";
constexpr double kSecondsBetweenDrawings = 0.1;
constexpr int kBarWidth = 30;

bool onTerminal() {
  const char* kind = std::getenv("TERM");
  return isatty(STDERR_FILENO) == 1 && (kind == nullptr || std::string_view(kind) != "dumb");
}

/// A line that wrapped could not be erased.
std::string fitTerminal(const std::string& line) {
  winsize size{};
  ioctl(STDERR_FILENO, TIOCGWINSZ, &size);
  return size.ws_col > 0 ? line.substr(0, size.ws_col - 1) : line;
}

/// Unlike fmt::print, this does not throw: a render goes on when nobody is listening.
void show(const std::string& text) {
  std::fputs(fmt::format("{}{}", onTerminal() ? kEraseLine : "", text).c_str(), stderr);
}

}  // namespace

void printMessage(const std::string& message) { show(message.ends_with('\n') ? message : message + '\n'); }

std::string formatDuration(double seconds) {
  if (seconds < 60) return fmt::format("{:.{}f} s", seconds, seconds < 10 ? 2 : 0);
  const long whole = std::lround(seconds);
  if (whole < 3600) return fmt::format("{}:{:02}", whole / 60, whole % 60);
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

Progress::Progress(std::string subject, size_t frameCount, bool quiet)
    : subject_(std::move(subject)),
      frameCount_(frameCount),
      style_(quiet ? Style::kSilent : (onTerminal() ? Style::kBar : Style::kLines)) {}

void Progress::advance(double fraction) {
  const std::lock_guard lock(mutex_);
  workDone_ += fraction;
  if (style_ != Style::kBar || secondsSince(lastDrawn_) < kSecondsBetweenDrawings) return;
  lastDrawn_ = Clock::now();
  const double done = std::clamp(workDone_ / double(frameCount_), 0.0, 1.0);
  const std::string filled(size_t(done * kBarWidth), '=');
  show(fitTerminal(fmt::format("[{:<{}}] {:3}%  {}", filled, kBarWidth, int(100 * done), status())));
}

void Progress::beginStep(const std::string& step) {
  if (style_ == Style::kLines) printMessage(step);
  {
    const std::lock_guard lock(mutex_);
    step_ = step;
    lastDrawn_ = {};
  }
  advance(0);
}

void Progress::frameDone(int frame, const std::string& remark) {
  const std::lock_guard lock(mutex_);
  ++framesDone_;
  if (style_ != Style::kLines) return;
  printMessage(fmt::format("frame {}: {}{}", frame, remark, frameCount_ > 1 ? " (" + status() + ")" : ""));
}

void Progress::erase() const {
  if (style_ == Style::kBar) show("");
}

void Progress::finish() const {
  if (style_ != Style::kBar) return;
  const std::string frames = frameCount_ > 1 ? fmt::format(", {} frames,", frameCount_) : "";
  printMessage(fmt::format("wrote {}{} in {}", subject_, frames, formatDuration(secondsSince(start_))));
}

std::string Progress::status() const {
  std::string text = !step_.empty() && style_ == Style::kBar ? step_
                     : frameCount_ > 1                       ? fmt::format("{} of {} frames", framesDone_, frameCount_)
                                                             : subject_;
  if (workDone_ > 0 && framesDone_ < frameCount_) {
    const double workLeft = std::max(double(frameCount_) - workDone_, 0.0);
    text += fmt::format(", {} left", formatDuration(secondsSince(start_) * workLeft / workDone_));
  }
  return text;
}

}  // namespace olema
