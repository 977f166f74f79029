// The olema program: runs one command, and turns whatever stops it into a message and an exit status.
#include <alloca.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <new>
#include <string_view>

#include "app/cli/command_line.h"
#include "app/file/signals.h"
#include "app/library/progress.h"
#include "core/error.h"

namespace {

constexpr int kCouldNotFinish = 1;
constexpr int kBadInput = 2;

constexpr const char* kOutOfMemory = "olema: out of memory\n";

/// Says what the exception being handled means, and returns the exit status.
int reportFailure() {
  try {
    throw;
  } catch (const olema::InputError& error) {
    olema::printMessage(error.what());
    return kBadInput;
  } catch (const std::bad_alloc&) {
    std::fputs(kOutOfMemory, stderr);
  } catch (const std::exception& error) {
    // TBB has no type for it.
    if (std::string_view(error.what()).starts_with("pthread_create")) {
      std::fputs("olema: cannot start a thread: out of memory, or past a limit on threads; try fewer --threads\n",
                 stderr);
    } else {
      olema::printMessage(std::string("olema: ") + error.what());
    }
  }
  return kCouldNotFinish;
}

/// Nothing can catch what is thrown inside a destructor, or as one of TBB's threads starts another.
[[noreturn]] void exitOnUncaught() {
  olema::undoEverything();
  if (!std::current_exception()) std::abort();
  std::_Exit(reportFailure());
}

/// At once, since unwinding takes memory too, and not every library lets an exception through.
[[noreturn]] void exitOutOfMemory() {
  olema::undoEverything();
  std::fputs(kOutOfMemory, stderr);
  std::_Exit(kCouldNotFinish);
}

/// The main thread's stack grows as it is used, and crashes if memory has run out by then. This claims its addresses.
[[gnu::noinline]] void reserveStack() {
  rlimit limit{};
  getrlimit(RLIMIT_STACK, &limit);
  const size_t size = std::min<size_t>(4 << 20, limit.rlim_cur / 2);
  void* room = mmap(nullptr, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (room == MAP_FAILED) exitOutOfMemory();
  munmap(room, size);
  *static_cast<volatile char*>(alloca(size)) = 0;
}

}  // namespace

int main(int argc, char** argv) {
  int status = EXIT_SUCCESS;
  std::set_terminate(exitOnUncaught);
  std::set_new_handler(exitOutOfMemory);
  reserveStack();
  try {
    olema::handleSignals();
    olema::runCommandLine({argv + 1, argv + argc});
  } catch (const std::exception&) {
    status = reportFailure();
  }
  // Every file is closed, and the system takes back threads and memory faster than destructors would.
  std::fflush(stdout);
  std::_Exit(status);
}
