// The colour and depth of hits. One formula serves a single hit and a vector of them.
#if defined(OLEMA_RASTER_FRAGMENT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_FRAGMENT_INL_H
#undef OLEMA_RASTER_FRAGMENT_INL_H
#else
#define OLEMA_RASTER_FRAGMENT_INL_H
#endif

#include <cstring>

#include "raster/kernel/coverage-inl.h"
#include "raster/kernel/depth_test-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// A flat micropolygon has the colour of the middle of its diagonal, which both its triangles share.
constexpr float kFlatToC = 0.5F;

/// Red, green, blue and inverse depth of one point, in one register.
#if OLEMA_X86
struct Fragment {
  static HWY_INLINE Fragment of(const float* color, const float& inverseDepth) {
    return {_mm_blend_ps(_mm_load_ps(color), _mm_broadcast_ss(&inverseDepth), 8)};
  }
  /// Adds a fraction of the step between two others.
  [[nodiscard]] HWY_INLINE Fragment plus(Fragment from, Fragment to, float fraction) const {
    return {_mm_fmadd_ps(to.raw - from.raw, _mm_set1_ps(fraction), raw)};
  }

  __m128 raw;
};
#else
struct Fragment {
  static HWY_INLINE Fragment of(const float* color, const float& inverseDepth) {
    return {{color[0], color[1], color[2], inverseDepth}};
  }
  [[nodiscard]] HWY_INLINE Fragment plus(Fragment from, Fragment to, float fraction) const {
    Fragment sum;
    for (int i = 0; i < 4; ++i) sum.raw[i] = firstLane(fma(to.raw[i] - from.raw[i], fraction, raw[i]));
    return sum;
  }

  std::array<float, 4> raw;
};
#endif

HWY_INLINE void interpolate(Fragment a, Fragment m, Fragment c, float toM, float toC, bool flat, StoredSample& result) {
  const Fragment smooth = a.plus(a, m, toM).plus(a, c, toC);
  std::memcpy(&result, &smooth, sizeof result);
  if (!flat) return;
  const Fragment middle = a.plus(a, c, kFlatToC);
  std::memcpy(&result, &middle, 3 * sizeof(float));
}

/// One value at the corners of a triangle in each lane.
struct Corners {
  [[nodiscard]] HWY_INLINE Float mix(const Weights& weights) const { return weights.step(a, m - a, c - a); }

  Float a, m, c;
};

/// The same for a hit in each lane. `color(channel)` gives Corners.
template <class Color>
HWY_INLINE Float4 interpolate(const Weights& weights, bool flat, Color color, const Corners& inverseDepth) {
  Weights ofColor{flat ? 0.0F : weights.toM, flat ? kFlatToC : weights.toC};
  return {color(0).mix(ofColor), color(1).mix(ofColor), color(2).mix(ofColor), inverseDepth.mix(weights)};
}

/// Every kernel does this last, and so to the same bits.
HWY_INLINE Float4 withBackBias(const Grid& grid, Mask back, const Float4& hits) {
  return {hits.x, hits.y, hits.z, select(back, hits.w * grid.backBias, hits.w)};
}

/// A grid's colours with a column for each channel, so that plain loads fetch a corner of a vector of quads.
struct ColorColumns {
  HWY_INLINE explicit ColorColumns(const Grid& grid) {
    for (int side = 0; side < (grid.doubleSided ? 2 : 1); ++side) {
      for (int i = 0; i < grid.vertexCount; i += kLanes) {
        hn::Vec<FloatTag> r, g, b, alpha;
        hn::LoadInterleaved4(FloatTag(), &grid.colors[side * Grid::kColumnSize + i].r, r, g, b, alpha);
        store(Float3{r, g, b}, sides[side], i);
      }
    }
  }

  [[nodiscard]] HWY_INLINE Float at(Mask back, int channel, int vertex) const {
    return select(back, load(&sides[1][channel][vertex]), load(&sides[0][channel][vertex]));
  }

  std::array<Column3, 2> sides;  ///< Front, then back.
};

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
