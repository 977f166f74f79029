// How much memory this process has held.
#pragma once

#include <cstdint>

namespace olema {

int64_t peakMemoryBytes();

/// Gives free memory back to the system, and makes what is still held the peak. False if the system does not allow it.
bool resetPeakMemory();

}  // namespace olema
