#include "app/library/memory_use.h"

#include <malloc.h>

#include <fstream>
#include <string>

namespace olema {

// getrusage would also count the memory of the program that started this one.
int64_t peakMemoryBytes() {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") {
  }
  int64_t kilobytes = 0;
  status >> kilobytes;
  return kilobytes * 1024;
}

bool resetPeakMemory() {
  constexpr char kResetPeak = '5';  // See clear_refs in proc(5).
  malloc_trim(0);
  return bool(std::ofstream("/proc/self/clear_refs") << kResetPeak << std::flush);
}

}  // namespace olema
