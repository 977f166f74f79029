// Random patterns on the whole-number lattice. They hash each cell's coordinates, so they need no tables or gathers.
#if defined(OLEMA_SHADE_NOISE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_SHADE_NOISE_INL_H
#undef OLEMA_SHADE_NOISE_INL_H
#else
#define OLEMA_SHADE_NOISE_INL_H
#endif

#include "core/simd/simd-inl.h"
#include "shade/expression/maths-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// The cell that holds a point, and the random vectors of the cells around it.
class LatticeCell {
 public:
  /// The components of a random vector lie between minus and plus this. Callers scale once, after summing.
  static constexpr float kRandomRange = 0x1p31F;

  HWY_INLINE explicit LatticeCell(const Float3& p) {
    const Float3 corner{floor(p.x), floor(p.y), floor(p.z)};
    offset_ = p - corner;
    key_ = cellIndex(corner.x) * kStrideX + cellIndex(corner.y) * kStrideY + cellIndex(corner.z) * kStrideZ;
  }

  /// From the corner of the cell that lies (i, j, k) cells away, to the point.
  [[nodiscard]] HWY_INLINE Float3 offsetFrom(int i, int j, int k) const {
    return offset_ - Float3{float(i), float(j), float(k)};
  }

  [[nodiscard]] HWY_INLINE Float3 randomVector(int i, int j, int k) const {
    Int hash = key_ + Int(kSalt + i * kStrideX + j * kStrideY + k * kStrideZ);
    hash = (hash ^ shiftInZeros(hash, 16)) * kMixer;
    hash = (hash ^ shiftInZeros(hash, 15)) * kMixer;
    hash = hash ^ shiftInZeros(hash, 16);
    return {toFloat(hash), toFloat(hash << 11), toFloat(hash << 22)};
  }

 private:
  /// Targets disagree on what a float beyond 32 bits converts to.
  HWY_INLINE static Int cellIndex(Float corner) { return roundToInt(clamp(corner, -0x1p30F, 0x1p30F)); }

  // Odd numbers with irregular bits. The salt and the three strides add up to less than 2^31.
  static constexpr int32_t kStrideX = 501125321, kStrideY = 374761393, kStrideZ = 668265263, kSalt = 198491317;
  static constexpr int32_t kMixer = 1720413743;

  Float3 offset_;
  Int key_;
};

/// Stretches gradient noise so that its rare peaks reach 1.
constexpr float kNoiseGain = 1.25F;

/// No slope of `noise` along an axis is steeper. The worst case is a cell's centre, where the blend's slope is 15/8:
/// the gradients along that axis give 15/8 - 1, and those along each of the other two 15/8.
constexpr float kNoiseSlope = kNoiseGain * (3 * 15.0F / 8 - 1);

/// Rises from 0 to 1 with no slope or curvature at either end, so that displaced normals show no lattice.
HWY_INLINE Float quinticBlend(Float t) { return t * t * t * polynomial(t, 10., -15., 6.); }

HWY_INLINE Float noiseAlongEdge(const LatticeCell& cell, int j, int k, Float blend) {
  return lerp(dot(cell.randomVector(0, j, k), cell.offsetFrom(0, j, k)),
              dot(cell.randomVector(1, j, k), cell.offsetFrom(1, j, k)), blend);
}

/// Perlin's gradient noise, from -1 to 1.
HWY_INLINE Float noise(const Float3& p) {
  const LatticeCell cell(p);
  const Float3 offset = cell.offsetFrom(0, 0, 0);
  const Float x = quinticBlend(offset.x), y = quinticBlend(offset.y), z = quinticBlend(offset.z);
  const Float near = lerp(noiseAlongEdge(cell, 0, 0, x), noiseAlongEdge(cell, 1, 0, x), y);
  const Float far = lerp(noiseAlongEdge(cell, 0, 1, x), noiseAlongEdge(cell, 1, 1, x), y);
  return confine(lerp(near, far, z) * (kNoiseGain / LatticeCell::kRandomRange), -1.0F, 1.0F);
}

/// The distance to the nearest of a random point in each cell. Capping it at 1 makes 27 cells enough to search.
HWY_INLINE Float voronoi(const Float3& p) {
  const LatticeCell cell(p);
  Float nearest = 1.0F;
  for (int k = -1; k <= 1; ++k) {
    for (int j = -1; j <= 1; ++j) {
      for (int i = -1; i <= 1; ++i) {
        const Float3 fromCentre = cell.offsetFrom(i, j, k) - Float3{0.5F, 0.5F, 0.5F};
        const Float3 fromPoint = fma(cell.randomVector(i, j, k), 0.5F / LatticeCell::kRandomRange, fromCentre);
        const Float squared = dot(fromPoint, fromPoint);
        nearest = select(nearest < squared, nearest, squared);
      }
    }
  }
  return sqrt(nearest);
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
