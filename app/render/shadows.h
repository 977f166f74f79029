// A frame's shadow maps.
#pragma once

#include "app/render/casters.h"
#include "core/shadow_map.h"

namespace olema {

/// Tiles are drawn by the first thread that needs them, so a map costs only what the picture shows of it. Threads share
/// it. The casters' instances and materials must outlive it.
class Shadows {
 public:
  /// Past `mostBytes`, the tiles that were used longest ago are dropped, and drawn again if need be.
  Shadows(const std::vector<ShadowView>& views, std::vector<Caster> casters, size_t mostBytes);
  Shadows(const Shadows&) = delete;
  ~Shadows();

  /// One for each view.
  [[nodiscard]] std::span<const Shadow> all() const { return shadows_; }

 private:
  class Map;
  class TileCache;

  std::vector<CasterGroup> groups_;
  std::unique_ptr<TileCache> cache_;
  std::vector<Shadow> shadows_;
};

}  // namespace olema
