#include "app/output/signals.h"

#include <csignal>
#include <cstdlib>
#include <mutex>
#include <thread>

namespace olema {
namespace {

std::mutex undosMutex;
std::list<std::function<void()>> undos;

// A thread of its own answers however busy the others are, and may take locks, which a handler may not.
void exitOnSignal(sigset_t signals) {
  int number = 0;
  sigwait(&signals, &number);
  undosMutex.lock();  // For good: nothing new may begin.
  for (const auto& undo : undos) undo();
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
  std::thread(exitOnSignal, signals).detach();
}

UndoOnSignal::UndoOnSignal(const std::function<void()>& action, std::function<void()> undo) {
  const std::lock_guard lock(undosMutex);
  action();
  entry_ = undos.insert(undos.begin(), std::move(undo));
}

UndoOnSignal::~UndoOnSignal() {
  const std::lock_guard lock(undosMutex);
  undos.erase(entry_);
}

}  // namespace olema
