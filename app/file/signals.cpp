#include "app/file/signals.h"

#include <csignal>
#include <cstdlib>
#include <mutex>
#include <system_error>
#include <thread>

namespace olema {
namespace {

std::recursive_mutex undosMutex;
std::list<std::function<void()>> undos;

// A thread of its own answers however busy the others are, and may take locks, which a handler may not.
void exitOnSignal(sigset_t signals) {
  int number = 0;
  sigwait(&signals, &number);
  undoEverything();
  std::_Exit(128 + number);
}

}  // namespace

void handleSignals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);

  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction inherited {};
    sigaction(number, nullptr, &inherited);
    if (inherited.sa_handler != SIG_IGN) sigaddset(&signals, number);  // As under nohup.
  }
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  try {
    std::thread(exitOnSignal, signals).detach();
  } catch (const std::system_error& error) {
    throw std::system_error(error.code(), "pthread_create");
  }
}

void undoEverything() {
  undosMutex.lock();  // For good: nothing new may begin.
  for (const auto& undo : undos) undo();
}

UndoOnSignal::UndoOnSignal(const std::function<void()>& action, std::function<void()> undo) {
  std::list<std::function<void()>> own;  // So that memory cannot run out once the action is done.
  entry_ = own.insert(own.begin(), std::move(undo));
  const std::lock_guard lock(undosMutex);
  action();
  undos.splice(undos.begin(), own);
}

UndoOnSignal::~UndoOnSignal() {
  const std::lock_guard lock(undosMutex);
  undos.erase(entry_);
}

}  // namespace olema
