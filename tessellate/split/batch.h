// What passes from the splitter to the dicer.
#pragma once

#include <vector>

#include "tessellate/instance.h"
#include "tessellate/split/patch.h"

namespace olema {

/// A displaced lattice is evaluated one point farther all round, which gives its border's normals.
inline int apronOf(const Instance& instance) { return instance.displacement() ? 1 : 0; }

/// Patches of one instance that can be diced, and whose lattices fit one grid together. Single quads come last.
struct Batch {
  int instance = 0;
  std::vector<Patch> patches;
};

}  // namespace olema
