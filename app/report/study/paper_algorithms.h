// The three algorithms of Fatahalian et al. 2009, section 3, one sample test at a time. They draw nothing: they record
// which tests they make, for counting.
#pragma once

#include <cstdint>
#include <vector>

#include "app/report/study/workload.h"

namespace olema {

/// Every sample test of a run, grouped by the box that called for it. A box is the work that one vector lane takes on.
struct Trace {
  [[nodiscard]] int boxCount() const { return int(boxStarts.size()) - 1; }
  [[nodiscard]] int micropolygons() const { return boxCount() / boxesPerMicropolygon; }
  [[nodiscard]] int64_t tests() const { return int64_t(isHit.size()); }
  [[nodiscard]] int64_t hits() const { return std::ranges::count(isHit, 1); }

  int boxesPerMicropolygon = 1;
  std::vector<uint8_t> isHit;
  std::vector<size_t> boxStarts{0};  ///< In `isHit`; the last is its size.
};

/// One box, grown to whole stamps of `stamp` by `stamp` samples.
Trace traceNoMotion(const Workload& workload, int stamp);
/// A box of whole pixels for each stratum of time and lens.
Trace traceInterval(const Workload& workload);
/// A box of whole tiles for each tuple. The pattern is interleaved, and its tiles divide its period.
Trace traceInterleave(const Workload& workload);

}  // namespace olema
