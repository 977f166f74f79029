// Gives libFuzzer the target that OLEMA_FUZZ_TARGET names.
#include <tbb/global_control.h>

#include <cstdint>
#include <cstdlib>
#include <stdexcept>

#include "tests/fuzz/targets.h"

namespace {

const olema::FuzzTarget& chosenTarget() {
  const char* name = std::getenv("OLEMA_FUZZ_TARGET");
  for (const olema::FuzzTarget& target : olema::fuzzTargets()) {
    if (name != nullptr && target.name == name) return target;
  }
  throw std::invalid_argument("OLEMA_FUZZ_TARGET must name a folder of tests/fuzz/seeds");
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  // On one thread, an input always covers the same branches.
  static const tbb::global_control kOneThread(tbb::global_control::max_allowed_parallelism, 1);
  static const olema::FuzzTarget& target = chosenTarget();
  olema::isAccepted(target, {reinterpret_cast<const char*>(data), size});
  return 0;
}
