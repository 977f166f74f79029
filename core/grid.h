// Micropolygons on their way from the dicer to a rasterizer.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "core/projection.h"
#include "core/surface_points.h"

namespace olema {

/// Up to kMaxLanes quads whose corners lie at the same offsets from consecutive vertices, so that plain loads fetch
/// them. A quad's corners are a, b = a + across, c = a + diagonal and d = a + down, counter-clockwise from the front.
/// It is drawn as the triangles abc and acd; an offset of 0 leaves one triangle.
struct QuadRun {
  static constexpr int kMaxOffset = 127;

  uint16_t first;  ///< Corner a of the first quad.
  uint16_t lanes;  ///< Bit i is set if vertex `first + i` is a quad's corner a.
  uint8_t across, diagonal, down;
};

using QuadCorners = std::array<int, 4>;

/// How many times and points of the lens an object's blur is worth drawing at.
struct ViewBudget {
  float most = std::numeric_limits<float>::max();
  /// For motion and defocus together, whose lumps would show once more samples had lowered the noise.
  float scale = 1;
};

/// Lattices of micropolygons from one object, packed together so that small faces still fill vectors.
struct Grid {
  static constexpr int kColumnSize = sizeof(Column) / sizeof(float);

  [[nodiscard]] int motionSteps() const { return keyCount - 1; }
  /// Whether its vertices' times depend on their rows.
  [[nodiscard]] bool rolls(const Projection& projection) const { return keyCount > 1 && projection.scan().rolls(); }
  [[nodiscard]] bool isExposedAt(float time) const { return time >= exposure.low && time < exposure.high; }
  [[nodiscard]] Rgba* frontColors() { return colors.data(); }
  [[nodiscard]] Rgba* backColors() { return colors.data() + kColumnSize; }

  /// Calls `visit` with the corners a, b, c and d of one quad after another. Kernels take whole runs instead.
  template <class Visit>
  void forEachQuad(Visit visit) const {
    for (const QuadRun& run : runs) {
      for (uint32_t lanes = run.lanes; lanes != 0; lanes &= lanes - 1) {
        const int a = run.first + std::countr_zero(lanes);
        visit(QuadCorners{a, a + run.across, a + run.diagonal, a + run.down});
      }
    }
  }
  /// What a transform can take back to the world. A grid that stands still has its one key at all times.
  [[nodiscard]] const Column3& unwarpedKey(int key) const {
    return (unwarpedKeys.empty() ? keys : unwarpedKeys)[std::min(key, keyCount - 1)];
  }
  /// Where a vertex is at a fraction of the shutter below 1.
  [[nodiscard]] Vec3f vertexAt(int vertex, float time) const {
    const float steps = time * float(motionSteps());
    const Vec3f from = pointOf(keys[int(steps)], vertex),
                to = pointOf(keys[std::min(int(steps) + 1, motionSteps())], vertex);
    return from + (to - from) * (steps - std::floor(steps));
  }

  int vertexCount = 0;
  int quadCount = 0;
  std::vector<QuadRun> runs;

  /// Raster-space positions at even times from the shutter's opening to its closing; one key if nothing moves.
  /// The last vertex is repeated to the end of its vector. Keys past `keyCount` are spare memory.
  std::vector<Column3> keys;
  int keyCount = 0;
  std::vector<Column3> unwarpedKeys;  ///< Empty if the camera has no warp.

  alignas(64) std::array<Rgba, 2 * kColumnSize> colors;
  /// The samples' times at which it is drawn, without the last. It is all of them unless it moves.
  Interval exposure{0, 1};
  int slices = 1;  ///< That the shutter is cut into, of which `exposure` is one.
  bool doubleSided = true;
  bool mirrored = false;  ///< The transform turns counter-clockwise into clockwise.

  // Set by `measureGrid`.
  ScreenBound bound;
  Interval depth;
  float reach = 0;         ///< The largest |x| or |y| of any key.
  float motionPixels = 0;  ///< About how far a vertex travels on the screen while one row is exposed.
  /// For each vertex, about how many different times and points of the lens its blur needs if it is to show no copies;
  /// and their range. The column is set only if that goes above 0.
  Column viewsNeeded;
  Interval viewsRange;
  ViewBudget viewBudget;  ///< Set before they are measured.
  /// The same for its motion alone or its defocus alone, whichever needs fewer; and its range.
  Column lesserViews;
  Interval lesserViewsRange;
  float backBias = 1;  ///< As the projection has it.
  /// Under a rolling shutter, how many vertices may at some time follow the scan down the screen nearly as fast as it
  /// goes, or faster; and -1 for each of those, 0 for the others. The column is set only if the grid `rolls`.
  int outrunning = 0;
  ColumnOf<int32_t> outruns;
};

/// Before it is measured.
void warpGrid(Grid& grid, const Warp& warp);
/// Pads the keys, and sets the fields that describe them.
void measureGrid(Grid& grid, const Projection& projection);

}  // namespace olema
