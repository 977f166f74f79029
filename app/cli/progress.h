// What the user is told while a job runs, on standard error.
#pragma once

#include <mutex>
#include <string>

#include "app/library/clock.h"

namespace olema {

/// Prints a line, in place of any progress bar.
void printMessage(const std::string& message);

/// Such as `0.25 s`, `3:07` or `1:02:03`.
std::string formatDuration(double seconds);

/// A bar on a terminal, and one line a frame elsewhere. May be used from several threads.
class Progress {
 public:
  /// `subject` is what is being made.
  Progress(std::string subject, size_t frameCount, bool quiet);

  /// Adds a fraction of one frame's work. Each frame's fractions come to 1.
  void advance(double fraction);
  /// Says what a long frame is busy with.
  void beginStep(const std::string& step);
  void frameDone(int frame, const std::string& remark);
  void erase() const;
  /// Replaces the bar by a summary.
  void finish() const;

 private:
  enum class Style { kSilent, kLines, kBar };

  [[nodiscard]] std::string status() const;

  std::string subject_, step_;
  size_t frameCount_;
  Style style_;
  Clock::time_point start_ = Clock::now();

  std::mutex mutex_;
  Clock::time_point lastDrawn_;
  size_t framesDone_ = 0;
  double workDone_ = 0;  ///< In frames, counting those under way.
};

}  // namespace olema
