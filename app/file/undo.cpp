#include "app/file/undo.h"

#include <mutex>

namespace olema {
namespace {

std::recursive_mutex undosMutex;
std::list<std::function<void()>> undos;

}  // namespace

void undoEverything() {
  undosMutex.lock();  // For good: nothing new may begin.
  for (const auto& undo : undos) undo();
}

PendingUndo::PendingUndo(const std::function<void()>& action, std::function<void()> undo) {
  std::list<std::function<void()>> own;  // So that memory cannot run out once the action is done.
  entry_ = own.insert(own.begin(), std::move(undo));
  const std::lock_guard lock(undosMutex);
  action();
  undos.splice(undos.begin(), own);
}

PendingUndo::~PendingUndo() {
  const std::lock_guard lock(undosMutex);
  undos.erase(entry_);
}

}  // namespace olema
