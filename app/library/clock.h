// Wall-clock time.
#pragma once

#include <chrono>

namespace olema {

using Clock = std::chrono::steady_clock;

inline double secondsSince(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

}  // namespace olema
