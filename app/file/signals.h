// Ends the program at once on a signal, and leaves nothing half made.
#pragma once

#include <functional>
#include <list>

namespace olema {

/// From now on SIGINT, SIGTERM and SIGHUP run every UndoOnSignal, newest first, and exit with 128 plus the signal's
/// number. A closed pipe or a file size limit becomes a failed write. Call it before any other thread starts.
void handleSignals();

/// Runs every UndoOnSignal, as a signal does. The caller must then end the program.
void undoEverything();

/// While it lives, a signal takes back something that the program did, such as making a temporary file.
class UndoOnSignal {
 public:
  /// Runs `action` now, so that no signal can come between it and the promise to `undo` it on another thread.
  UndoOnSignal(const std::function<void()>& action, std::function<void()> undo);
  ~UndoOnSignal();
  UndoOnSignal(const UndoOnSignal&) = delete;
  UndoOnSignal& operator=(const UndoOnSignal&) = delete;

 private:
  std::list<std::function<void()>>::iterator entry_;
};

}  // namespace olema
