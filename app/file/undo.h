// Takes back half-made work when the program must end without unwinding.
#pragma once

#include <functional>
#include <list>

namespace olema {

/// Runs every PendingUndo, newest first, and blocks any new one for good. The caller must then end the program.
void undoEverything();

/// While it lives, `undoEverything` takes back something that the program did, such as making a temporary file.
class PendingUndo {
 public:
  /// Runs `action` now, so that `undoEverything` cannot come between it and the promise to `undo` it.
  PendingUndo(const std::function<void()>& action, std::function<void()> undo);
  ~PendingUndo();
  PendingUndo(const PendingUndo&) = delete;
  PendingUndo& operator=(const PendingUndo&) = delete;

 private:
  std::list<std::function<void()>>::iterator entry_;
};

}  // namespace olema
