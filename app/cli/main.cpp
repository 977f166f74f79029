// The olema program: runs one command, and turns whatever stops it into a message and an exit status.
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <new>
#include <string>

#include "app/cli/command_line.h"
#include "app/cli/progress.h"
#include "app/cli/signals.h"
#include "app/file/undo.h"
#include "core/error.h"

// For jemalloc. Faulting small pages in one by one took a tenth of a textured frame's time.
extern "C" const char* const malloc_conf = "thp:always";  // NOLINT(readability-identifier-naming)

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
    olema::printMessage(std::string("olema: ") + error.what());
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

}  // namespace

int main(int argc, char** argv) {
  int status = EXIT_SUCCESS;
  std::set_terminate(exitOnUncaught);
  std::set_new_handler(exitOutOfMemory);
  try {
    olema::handleSignals();
    olema::runCommandLine({argv + 1, argv + argc});
  } catch (const std::exception&) {
    status = reportFailure();
  }
  olema::undoEverything();  // A scene that is kept until now may have a temporary folder.
  // Every file is closed, and the system takes back threads and memory faster than destructors would.
  std::fflush(stdout);
  std::_Exit(status);
}
