// What the first pass of adaptive antialiasing leaves for the second to split, so that it need not start from the
// roots.
#pragma once

#include <vector>

#include "tessellate/split/splitter.h"

namespace olema {

/// Parts of instances, with copies of their patches. Its memory is bounded.
class Backlog {
 public:
  void clear();
  void add(const Splitter::Part& part);

  /// Whether too much was added. The backlog is then empty, and the second pass must split everything again.
  [[nodiscard]] bool overflowed() const { return overflowed_; }
  /// Gives `splitter` every part that is not hidden.
  void requeue(Splitter& splitter, const Splitter::IsHidden& isHidden) const;

 private:
  struct Entry {
    ScreenBound bound;
    int instance, node, patchCount;
  };

  std::vector<Entry> entries_;
  std::vector<Patch> patches_;  ///< Of one entry after another.
  bool overflowed_ = false;
};

}  // namespace olema
