// The olema program: runs one command, and turns whatever stops it into a message and an exit status.
#include <cstdio>
#include <cstdlib>
#include <new>

#include "app/command_line.h"
#include "app/output/signals.h"
#include "app/sequence/progress.h"
#include "core/error.h"

namespace {

constexpr int kCouldNotFinish = 1;
constexpr int kBadInput = 2;

}  // namespace

int main(int argc, char** argv) {
  int status = EXIT_SUCCESS;
  try {
    olema::handleSignals();
    olema::runCommandLine({argv + 1, argv + argc});
  } catch (const olema::InputError& error) {
    olema::printMessage(error.what());
    status = kBadInput;
  } catch (const std::bad_alloc&) {
    std::fputs("olema: out of memory\n", stderr);
    status = kCouldNotFinish;
  } catch (const std::exception& error) {
    olema::printMessage(std::string("olema: ") + error.what());
    status = kCouldNotFinish;
  }
  // Every file is closed, and the system takes back threads and memory faster than destructors would.
  std::fflush(stdout);
  std::_Exit(status);
}
