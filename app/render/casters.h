// The instances that cast shadows, sorted by speed, with a hierarchy of boxes over each sort.
#pragma once

#include <functional>
#include <vector>

#include "shade/material/material_program.h"
#include "tessellate/instance.h"

namespace olema {

struct Caster {
  const Instance* instance;
  const MaterialProgram* material;
  Box3f box{};       ///< Over the whole shutter, in the space of SurfacePoints::position.
  float travel = 0;  ///< In scene units.
};

/// Casters that move about as far as each other, and so need as many moments of the shutter. Immutable.
class CasterGroup {
 public:
  /// Finds the casters' boxes and travel. Those that stand still come first, if there are any.
  static std::vector<CasterGroup> sort(std::vector<Caster> casters);

  [[nodiscard]] const std::vector<Caster>& casters() const { return casters_; }
  [[nodiscard]] const Box3f& box() const { return boxes_[1]; }
  /// Visits the casters whose boxes may pass a test that any larger box passes too.
  void forEachWithin(const std::function<bool(const Box3f&)>& test,
                     const std::function<void(const Caster&)>& visit) const {
    descend(1, 0, casters_.size(), test, visit);
  }

 private:
  explicit CasterGroup(std::vector<Caster> casters);

  void build(size_t node, size_t begin, size_t end);
  void descend(size_t node, size_t begin, size_t end, const std::function<bool(const Box3f&)>& test,
               const std::function<void(const Caster&)>& visit) const;

  std::vector<Caster> casters_;
  std::vector<Box3f> boxes_;  ///< Node n has the children 2n and 2n + 1, which halve its casters.
};

}  // namespace olema
