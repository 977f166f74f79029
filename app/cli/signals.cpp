#include "app/cli/signals.h"

#include <csignal>
#include <cstdlib>
#include <thread>

#include "app/file/undo.h"

namespace olema {
namespace {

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
  std::thread(exitOnSignal, signals).detach();
}

}  // namespace olema
